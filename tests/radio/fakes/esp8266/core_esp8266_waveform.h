#pragma once

#include <stdint.h>

void enablePhaseLockedWaveform();
int startWaveform(uint8_t pin, uint32_t high_us, uint32_t low_us);
int stopWaveform(uint8_t pin);
