// The ESP8266 has one UART that can receive, and both the PC and the MyoBridge need it.
//
// It stays with the PC until a bridge is heard, and then with the bridge. It goes back to the PC
// to deliver output, between the bridge's bursts; and whenever the PC sends a byte, which is lost,
// until the PC has been silent for 250 ms. The bridge is spoken to on the second, send-only UART.
#pragma once

#include <stddef.h>
#include <stdint.h>

void shared_uart_start();

// Call between polls of the device.
void shared_uart_arbitrate();

// As ms_port and ms_bridge_line want them.
size_t read_pc(void *, uint8_t *bytes, size_t capacity);
void write_pc(void *, const uint8_t *bytes, size_t size);
int read_bridge(void *);
void write_bridge(void *, const uint8_t *bytes, size_t size);
