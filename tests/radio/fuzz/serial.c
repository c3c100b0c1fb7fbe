/* Whatever comes from the PC, the fake board's rules hold and the device still answers. */
#include "check.h"
#include "fake_board.h"

#include <string.h>

static const uint8_t *unread, *unread_end;

/* In place of the fake board's own, which carry only text, and only so much of it. */
static size_t read_bytes(void *context, uint8_t *bytes, size_t capacity) {
    (void)context;
    size_t size = 0;
    while (size < capacity && unread < unread_end) {
        bytes[size++] = *unread++;
    }
    return size;
}

static void check_output(void *context, const uint8_t *bytes, size_t size) {
    (void)context;
    for (size_t i = 0; i < size; i++) {
        CHECK((bytes[i] >= ' ' && bytes[i] <= '~') || bytes[i] == '\r' || bytes[i] == '\n');
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fake_unbox();
    const ms_port ordinary = fake.port;
    fake.port.read = read_bytes;
    fake.port.write = check_output;
    fake_boot(UINT32_MAX - 100, NULL);
    unread = data;
    unread_end = data + size;

    /* A second more is time enough for an aim to reach a limit. */
    for (unsigned idle_ms = 0; idle_ms < 1000; idle_ms += unread == unread_end ? 20 : 0) {
        ms_device_poll(&fake.device, fake.now_ms += 20);
    }
    fake.port = ordinary;
    CHECK(strstr(fake_type("$\n7 hello\n"), "$7 ok ") != NULL);
    return 0;
}
