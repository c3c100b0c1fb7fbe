/* The whole firmware. A port calls ms_device_init once, then ms_device_poll for ever. */
#ifndef MS_DEVICE_H
#define MS_DEVICE_H

#include "ms_bridge.h"
#include "ms_coach.h"
#include "ms_link.h"
#include "ms_panel.h"
#include "ms_port.h"
#include "ms_selftest.h"
#include "ms_servos.h"
#include "ms_steer.h"
#include "ms_store.h"
#include "ms_wire.h"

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
    {                                                                                              \
        (board), &myosteer_model, sizeof myosteer_model, &myosteer_selftest, &myosteer_settings,   \
            (engine)                                                                               \
    }

/* A clock, an armband and a stand: the real ones, or those of a replay. */
typedef struct {
    uint32_t now_ms;
    ms_link link;
    ms_servos servos;
} ms_world;

typedef struct {
    ms_world world;
    ms_bridge bridge; /* its module is played by the PC */
    ms_bridge_line line;
    const uint8_t *unread, *unread_end;
    bool button_is_down;
} ms_replay;

/* Private to the core. Each time is read only while its flag is set, and the flags lapse long
 * before the clock wraps. */
typedef struct {
    ms_world *world;
    const ms_port *port;
    const ms_firmware *firmware;
    uint32_t sample_ms, aimed_ms, command_ms, second_ms;
    bool flowing, from_pc, aiming, failed_selftest, lit;
    uint8_t state, logs, verdict;
    uint16_t rate_hz, samples_this_second, threshold;
    uint16_t push_size, pushed; /* bytes expected and received; both 0 outside a push */
    uint32_t tag, done_tag;     /* of the request in hand, and of the last action carried out */
    uint32_t samples_logged;
    int8_t last_samples[2][MS_CHANNELS];
    ms_wire wire;
    ms_model model;
    ms_store store;
    ms_panel panel;
    ms_world real;
    ms_replay replay;
    ms_steer steer;
    ms_coach coach;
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
