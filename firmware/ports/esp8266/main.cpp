// The D1 mini. It has no Bluetooth, so a MyoBridge module is its radio.
#include "built_in.h"
#include "myosteer_settings.h"
#include "shared_uart.h"

#include <Arduino.h>
#include <core_esp8266_waveform.h>
#include <flash_hal.h>

namespace {

const uint8_t SERVO_PINS[MS_AXES] = {MYOSTEER_PAN_PIN, MYOSTEER_TILT_PIN};
const uint32_t SERVO_PERIOD_US = 20000;
const uint32_t BRIDGE_RESET_MS = 5;
const size_t SLOT_BYTES = 8192;

// This flash lies beyond the part that the chip maps.
uint32_t mirrors[MS_SLOTS][SLOT_BYTES / sizeof(uint32_t)];
ms_port port;
ms_bridge bridge;
ms_device device;

void set_pulse(void *, uint8_t axis, uint16_t microseconds) {
    const uint8_t pin = SERVO_PINS[axis];
    if (microseconds > 0) {
        startWaveform(pin, microseconds, SERVO_PERIOD_US - microseconds);
        return;
    }
    // A pulse cut short is an order to move.
    while (digitalRead(pin) == HIGH) {
    }
    stopWaveform(pin);
    digitalWrite(pin, LOW);
}

void set_led(void *, bool lit) {
    digitalWrite(MYOSTEER_LED_PIN, lit ? HIGH : LOW);
}

bool button_is_down(void *) {
    return digitalRead(MYOSTEER_BUTTON_PIN) == LOW;
}

void feed_watchdog(void *) {
    ESP.wdtFeed();
}

uint32_t cpu_cycles(void *) {
    return ESP.getCycleCount();
}

// The slots are at the start of the file system's area, which nothing else here uses.
uint32_t slot_address(uint8_t slot) {
    return FS_PHYS_ADDR + slot * SLOT_BYTES;
}

// Reads back, so that the core sees what the flash really holds.
bool mirror(uint8_t slot, size_t offset, size_t size) {
    return ESP.flashRead(slot_address(slot) + offset, &mirrors[slot][offset / sizeof(uint32_t)],
                         size);
}

bool erase_slot(void *, uint8_t slot) {
    bool erased = true;
    for (size_t offset = 0; offset < SLOT_BYTES; offset += FLASH_SECTOR_SIZE) {
        erased = erased && ESP.flashEraseSector((slot_address(slot) + offset) / FLASH_SECTOR_SIZE);
    }
    return mirror(slot, 0, SLOT_BYTES) && erased;
}

bool program_slot(void *, uint8_t slot, size_t offset, const uint32_t *words, size_t count) {
    const size_t size = count * sizeof *words;
    const bool written = ESP.flashWrite(slot_address(slot) + offset, words, size);
    return mirror(slot, offset, size) && written;
}

// On a smaller flash chip these addresses would wrap round onto the firmware.
void load_slots() {
    bool loaded = slot_address(MS_SLOTS) <= ESP.getFlashChipRealSize();
    for (uint8_t slot = 0; slot < MS_SLOTS; slot++) {
        port.slots[slot] = mirrors[slot];
        loaded = loaded && mirror(slot, 0, SLOT_BYTES);
    }
    port.slot_size = loaded ? SLOT_BYTES : 0;
}

// The module pulls its own reset pin up.
void reset_bridge(void *) {
    pinMode(MYOSTEER_BRIDGE_RESET_PIN, OUTPUT);
    digitalWrite(MYOSTEER_BRIDGE_RESET_PIN, LOW);
    delay(BRIDGE_RESET_MS);
    pinMode(MYOSTEER_BRIDGE_RESET_PIN, INPUT);
}

const ms_bridge_line bridge_line = {nullptr, read_bridge, write_bridge, reset_bridge};

} // namespace

void setup() {
    // With the default generator, each change of a pulse would block for up to 20 ms.
    enablePhaseLockedWaveform();
    for (const uint8_t pin : SERVO_PINS) {
        pinMode(pin, OUTPUT);
        digitalWrite(pin, LOW);
    }
    pinMode(MYOSTEER_LED_PIN, OUTPUT);
    pinMode(MYOSTEER_BUTTON_PIN, INPUT_PULLUP);
    load_slots();
    shared_uart_start();
    reset_bridge(nullptr); // it has just heard our boot messages, which can jam its parser

    port.read = read_pc;
    port.write = write_pc;
    port.set_pulse = set_pulse;
    port.set_led = set_led;
    port.button_is_down = button_is_down;
    port.feed_watchdog = feed_watchdog;
    port.ticks = cpu_cycles;
    port.ticks_per_us = ESP.getCpuFreqMHz();
    port.erase = erase_slot;
    port.program = program_slot;
    ms_bridge_init(&bridge, &bridge_line);
    ms_device_init(&device, &port, &built_in, &bridge.radio, millis());
}

void loop() {
    ms_device_poll(&device, millis());
    shared_uart_arbitrate();
}
