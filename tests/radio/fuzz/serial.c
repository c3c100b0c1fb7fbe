/* Whatever comes from the PC, the servos keep to their limits and the board still answers. */
#include "../c/check.h"
#include "ms_device.h"
#include "myosteer_model.h"
#include "myosteer_settings.h"

#include <string.h>

#define SLOT_BYTES 4096

static const uint8_t *unread, *unread_end;
static uint32_t slots[MS_SLOTS][SLOT_BYTES / 4];
static char said[256];
static size_t said_size;

static size_t read_pc(void *context, uint8_t *bytes, size_t capacity) {
    size_t size = 0;
    while (size < capacity && unread < unread_end) {
        bytes[size++] = *unread++;
    }
    return size;
}

static void write_pc(void *context, const uint8_t *bytes, size_t size) {
    for (size_t i = 0; i < size && said_size < sizeof said - 1; i++) {
        said[said_size++] = (char)bytes[i];
    }
    said[said_size] = '\0';
}

static int pulse_at(const ms_axis_settings *axis, int angle) {
    return axis->min_pulse_us +
           (axis->max_pulse_us - axis->min_pulse_us) * angle / (180 * MS_DEGREE);
}

static void set_pulse(void *context, uint8_t index, uint16_t us) {
    const ms_axis_settings *axis = &myosteer_settings.axes[index];
    CHECK(us == 0 || us >= pulse_at(axis, axis->min_angle));
    CHECK(us <= pulse_at(axis, axis->max_angle) + 1);
}

static void set_led(void *context, bool lit) {
}

static bool button_is_down(void *context) {
    return false;
}

static void feed_watchdog(void *context) {
}

static uint32_t ticks(void *context) {
    return 0;
}

static bool erase(void *context, uint8_t slot) {
    memset(slots[slot], 0xFF, SLOT_BYTES);
    return true;
}

static bool program(void *context, uint8_t slot, size_t at, const uint32_t *words, size_t count) {
    CHECK(at % 4 == 0 && at + 4 * count <= SLOT_BYTES);
    for (size_t i = 0; i < count; i++) {
        slots[slot][at / 4 + i] &= words[i];
    }
    return true;
}

static void send(ms_device *device, const void *bytes, size_t size, uint32_t *now_ms) {
    unread = bytes;
    unread_end = unread + size;
    while (ms_device_poll(device, *now_ms += 20)) {
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const ms_firmware firmware = MS_FIRMWARE("fuzz", NULL);
    static const ms_port port = {.read = read_pc,
                                 .write = write_pc,
                                 .set_pulse = set_pulse,
                                 .set_led = set_led,
                                 .button_is_down = button_is_down,
                                 .feed_watchdog = feed_watchdog,
                                 .ticks = ticks,
                                 .slots = {slots[0], slots[1]},
                                 .slot_size = SLOT_BYTES,
                                 .erase = erase,
                                 .program = program};
    static ms_device device;
    uint32_t now_ms = UINT32_MAX - 100;
    memset(slots, 0xFF, sizeof slots);
    ms_device_init(&device, &port, &firmware, NULL, now_ms);
    send(&device, data, size, &now_ms);
    send(&device, "\n", 1, &now_ms);

    /* Long enough for an aim to carry the stand as far as it will go. */
    for (int i = 0; i < 50; i++) {
        send(&device, "", 0, &now_ms);
    }
    said_size = 0;
    send(&device, "7 hello\n", 8, &now_ms);
    CHECK(strstr(said, "$7 ok ") != NULL);
    return 0;
}
