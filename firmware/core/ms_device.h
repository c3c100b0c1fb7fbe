/* The whole firmware. A port calls ms_device_init once, then ms_device_poll for ever. */
#ifndef MS_DEVICE_H
#define MS_DEVICE_H

#include "ms_link.h"
#include "ms_port.h"
#include "ms_selftest.h"
#include "ms_steer.h"

#ifdef __cplusplus
extern "C" {
#endif

/* What was built in. MS_FIRMWARE fills it from the generated headers. */
typedef struct {
    const char *board; /* the PlatformIO environment: one word */
    const void *model;
    size_t model_size;
    const ms_selftest *selftest;
    const ms_settings *settings;
    ms_engine engine; /* runs the flashed model's net in place of the core's, or NULL */
} ms_firmware;

#define MS_FIRMWARE(board, engine)                                                                 \
    {(board), &myosteer_model, sizeof myosteer_model, &myosteer_selftest, &myosteer_settings,      \
     (engine)}

typedef struct {
    const ms_port *port;
} ms_device;

/* The pointers must outlive `device`. With no `radio`, EMG comes from the PC alone. */
void ms_device_init(ms_device *device, const ms_port *port, const ms_firmware *firmware,
                    const ms_radio *radio, uint32_t now_ms);

/* Call at least every 5 ms. Returns false if nothing arrived, so that the caller may nap. */
bool ms_device_poll(ms_device *device, uint32_t now_ms);

#ifdef __cplusplus
}
#endif

#endif
