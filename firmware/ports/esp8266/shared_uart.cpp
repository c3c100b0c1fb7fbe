#include "shared_uart.h"

#include "built_in.h"

#include <Arduino.h>

namespace {

const uint8_t PC_TX_PIN = 1;
const uint8_t PC_RX_PIN = 3;
const uint8_t BRIDGE_RX_PIN = 13;

const uint32_t PC_SILENCE_MS = 250;
const uint32_t END_OF_BURST_US = 2000;
const unsigned TWO_BYTES_US = 180;
const size_t RECEIVE_BUFFER_BYTES = 1024;

bool with_bridge;
volatile bool pc_knocked;
volatile bool bridge_knocked; // once is enough: it says that there is a bridge
bool pc_is_talking;
uint32_t pc_heard_ms;
uint32_t bridge_heard_us;
uint8_t outbox[512];
size_t outbox_size;

void IRAM_ATTR on_pc_edge() {
    pc_knocked = true;
}

void IRAM_ATTR on_bridge_edge() {
    bridge_knocked = true;
}

void watch(uint8_t pin, void (*on_edge)()) {
    pinMode(pin, INPUT_PULLUP);
    attachInterrupt(pin, on_edge, FALLING);
}

// A swap in the middle of a byte makes a false one.
void swap_pins() {
    Serial.swap();
    with_bridge = !with_bridge;
    delayMicroseconds(TWO_BYTES_US);
    while (Serial.read() >= 0) {
    }
}

void note_pc() {
    pc_is_talking = true;
    pc_heard_ms = millis();
}

void turn_to_pc() {
    detachInterrupt(PC_RX_PIN);
    swap_pins();
    if (pc_knocked) {
        pc_knocked = false;
        note_pc();
    }
    Serial.write(outbox, outbox_size);
    outbox_size = 0;
}

void turn_to_bridge() {
    Serial.flush();
    if (Serial.available() > 0) {
        return;
    }
    detachInterrupt(BRIDGE_RX_PIN);
    swap_pins();
    pinMode(PC_TX_PIN, INPUT_PULLUP); // an idle line, not a floating one
    watch(PC_RX_PIN, on_pc_edge);
}

} // namespace

void shared_uart_start() {
    Serial.setRxBufferSize(RECEIVE_BUFFER_BYTES);
    Serial.begin(MS_BRIDGE_BAUD);
    Serial1.begin(MS_BRIDGE_BAUD);
    watch(BRIDGE_RX_PIN, on_bridge_edge);
}

void shared_uart_arbitrate() {
    if (Serial.available() > 0) {
        return; // these bytes belong to whoever has the UART now
    }
    if (pc_is_talking && millis() - pc_heard_ms >= PC_SILENCE_MS) {
        pc_is_talking = false;
    }
    if (with_bridge) {
        const bool between_bursts = micros() - bridge_heard_us >= END_OF_BURST_US;
        if (pc_knocked || (outbox_size > 0 && between_bursts)) {
            turn_to_pc();
        }
    } else if (bridge_knocked && !pc_is_talking) {
        turn_to_bridge();
    }
}

size_t read_pc(void *, uint8_t *bytes, size_t capacity) {
    const size_t size = with_bridge ? 0 : Serial.read(bytes, capacity);
    if (size > 0) {
        note_pc();
    }
    return size;
}

void write_pc(void *, const uint8_t *bytes, size_t size) {
    if (with_bridge && size > sizeof outbox - outbox_size) {
        turn_to_pc();
    }
    if (with_bridge) {
        memcpy(outbox + outbox_size, bytes, size);
        outbox_size += size;
    } else {
        Serial.write(bytes, size);
    }
}

int read_bridge(void *) {
    const int byte = with_bridge ? Serial.read() : -1;
    if (byte >= 0) {
        bridge_heard_us = micros();
    }
    return byte;
}

void write_bridge(void *, const uint8_t *bytes, size_t size) {
    Serial1.write(bytes, size);
}
