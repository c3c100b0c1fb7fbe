// ESP32, ESP32-C3 and ESP32-S3.
#include "built_in.h"
#include "myosteer_settings.h"
#include "nimble_radio.h"

#include <Arduino.h>
#include <driver/ledc.h>
#include <esp_partition.h>
#include <esp_task_wdt.h>

// A C3 or S3 board may wire its socket to the UART, or straight to the chip: serve both.
#define HAS_NATIVE_USB (ARDUINO_USB_MODE && !ARDUINO_USB_CDC_ON_BOOT)

namespace {

const uint32_t BAUD = 115200;
const size_t SERIAL_BUFFER_BYTES = 1024;
const uint32_t WATCHDOG_S = 2;
const size_t SLOT_BYTES = 16384;

const int SERVO_PINS[MS_AXES] = {MYOSTEER_PAN_PIN, MYOSTEER_TILT_PIN};
const uint32_t SERVO_HZ = 50;
const uint32_t SERVO_PERIOD_US = 1000000 / SERVO_HZ;
const ledc_timer_bit_t DUTY_BITS = LEDC_TIMER_14_BIT; // the most that a C3 or S3 has

const esp_partition_t *partition;
ms_port port;
ms_device device;

size_t read_pc(void *, uint8_t *bytes, size_t capacity) {
#if HAS_NATIVE_USB
    if (USBSerial.available() > 0) {
        return USBSerial.read(bytes, capacity);
    }
#endif
    return Serial.read(bytes, capacity);
}

void write_pc(void *, const uint8_t *bytes, size_t size) {
#if HAS_NATIVE_USB
    USBSerial.write(bytes, size);
#endif
    Serial.write(bytes, size);
}

void start_serial() {
#if HAS_NATIVE_USB
    USBSerial.setRxBufferSize(SERIAL_BUFFER_BYTES);
    USBSerial.setTxBufferSize(SERIAL_BUFFER_BYTES);
    USBSerial.setTxTimeoutMs(2); // when nobody reads; 0 would mean for ever
    USBSerial.begin();
#endif
    Serial.setRxBufferSize(SERIAL_BUFFER_BYTES);
    Serial.setTxBufferSize(SERIAL_BUFFER_BYTES);
    Serial.begin(BAUD);
}

// LEDC takes up a new duty at the end of a period, so no pulse is ever cut short.
void set_pulse(void *, uint8_t axis, uint16_t microseconds) {
    const ledc_channel_t channel = static_cast<ledc_channel_t>(axis);
    const uint32_t scaled = static_cast<uint32_t>(microseconds) << DUTY_BITS;
    ledc_set_duty(LEDC_LOW_SPEED_MODE, channel, (scaled + SERVO_PERIOD_US / 2) / SERVO_PERIOD_US);
    ledc_update_duty(LEDC_LOW_SPEED_MODE, channel);
}

void start_servos() {
    ledc_timer_config_t timer = {};
    timer.speed_mode = LEDC_LOW_SPEED_MODE;
    timer.duty_resolution = DUTY_BITS;
    timer.timer_num = LEDC_TIMER_0;
    timer.freq_hz = SERVO_HZ;
    timer.clk_cfg = LEDC_AUTO_CLK;
    ESP_ERROR_CHECK(ledc_timer_config(&timer));
    for (int axis = 0; axis < MS_AXES; axis++) {
        ledc_channel_config_t output = {};
        output.gpio_num = SERVO_PINS[axis];
        output.speed_mode = LEDC_LOW_SPEED_MODE;
        output.channel = static_cast<ledc_channel_t>(axis);
        output.timer_sel = LEDC_TIMER_0;
        ESP_ERROR_CHECK(ledc_channel_config(&output));
    }
}

void set_led(void *, bool lit) {
    digitalWrite(MYOSTEER_LED_PIN, lit ? HIGH : LOW);
}

bool button_is_down(void *) {
    return digitalRead(MYOSTEER_BUTTON_PIN) == LOW;
}

void feed_watchdog(void *) {
    esp_task_wdt_reset();
}

uint32_t cpu_cycles(void *) {
    return ESP.getCycleCount();
}

bool erase_slot(void *, uint8_t slot) {
    return esp_partition_erase_range(partition, slot * SLOT_BYTES, SLOT_BYTES) == ESP_OK;
}

bool program_slot(void *, uint8_t slot, size_t offset, const uint32_t *words, size_t count) {
    const size_t size = count * sizeof *words;
    return esp_partition_write(partition, slot * SLOT_BYTES + offset, words, size) == ESP_OK;
}

// Without the partition the stand still steers, but keeps nothing.
void map_slots() {
    partition = esp_partition_find_first(ESP_PARTITION_TYPE_DATA, ESP_PARTITION_SUBTYPE_DATA_SPIFFS,
                                         nullptr);
    const void *mapped = nullptr;
    spi_flash_mmap_handle_t handle = 0;
    if (partition != nullptr &&
        esp_partition_mmap(partition, 0, MS_SLOTS * SLOT_BYTES, SPI_FLASH_MMAP_DATA, &mapped,
                           &handle) == ESP_OK) {
        for (int slot = 0; slot < MS_SLOTS; slot++) {
            port.slots[slot] = static_cast<const uint8_t *>(mapped) + slot * SLOT_BYTES;
        }
        port.slot_size = SLOT_BYTES;
    }
}

} // namespace

void setup() {
    start_servos();
    start_serial();
    map_slots();
    pinMode(MYOSTEER_LED_PIN, OUTPUT);
    pinMode(MYOSTEER_BUTTON_PIN, INPUT_PULLUP);
    ESP_ERROR_CHECK(esp_task_wdt_init(WATCHDOG_S, /*panic=*/true));
    ESP_ERROR_CHECK(esp_task_wdt_add(nullptr));

    port.read = read_pc;
    port.write = write_pc;
    port.set_pulse = set_pulse;
    port.set_led = set_led;
    port.button_is_down = button_is_down;
    port.feed_watchdog = feed_watchdog;
    port.ticks = cpu_cycles;
    port.ticks_per_us = getCpuFrequencyMhz();
    port.erase = erase_slot;
    port.program = program_slot;
    const ms_radio *radio = nimble_radio_start(MYOSTEER_ARMBAND_ADDRESS);
    ms_device_init(&device, &port, &built_in, radio, millis());
}

void loop() {
    if (!ms_device_poll(&device, millis())) {
        delay(1);
    }
}
