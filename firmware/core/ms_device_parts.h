/* How the files that make up the device call one another. Not for ports. */
#ifndef MS_DEVICE_PARTS_H
#define MS_DEVICE_PARTS_H

#include "ms_device.h"

enum { MS_LOG_DECISIONS = 1, MS_LOG_PULSES = 2, MS_LOG_RAW = 4, MS_LOG_THESIS = 8 };
#define MS_LOG_RECORDING (MS_LOG_RAW | MS_LOG_THESIS)

#define MS_NO_VERDICT 0xFF

static inline bool ms_device_is_replaying(const ms_device *device) {
    return device->world != &device->real;
}

/* ms_device.c */

/* Everything that the world's clock drives. Returns true if the armband sent samples. */
bool ms_device_tick(ms_device *device);
bool ms_device_take_sample(ms_device *device, const int8_t sample[MS_CHANNELS], bool from_pc);
void ms_device_drive(ms_device *device, ms_world *world);

/* Stop the stand where it is, and forget the votes that moved it. */
void ms_device_hold(ms_device *device);

/* Steer with a pushed image, or with NULL the flashed one. */
void ms_device_use(ms_device *device, const void *image, const ms_refit *refit);
void ms_device_use_stored(ms_device *device);

/* ms_tuning.c: calibration, push and restore, which all end in the store */

void ms_tuning_calibrate(ms_device *device);
void ms_tuning_cancel(ms_device *device);
bool ms_tuning_forget(ms_device *device);
void ms_tuning_tick(ms_device *device);

/* ms_report.c: what the board says unasked */

void ms_report_state(ms_device *device);
void ms_report_sample(ms_device *device, const int8_t sample[MS_CHANNELS]);
void ms_report_decision(ms_device *device);
void ms_report_pulses(ms_device *device);
void ms_report_event(ms_device *device, const char *word);
void ms_report_put_state(ms_device *device);
void ms_report_put_action(ms_device *device, const char *key, uint8_t class_index);
void ms_report_put_verdict(ms_device *device, const char *key);

/* ms_replay.c */

void ms_replay_end(ms_device *device);

/* ms_commands.c */

void ms_commands_run(ms_device *device);

/* A command returns NULL, or one word for what went wrong. A query begins its own reply. */
typedef const char *ms_command(ms_device *device);
ms_command ms_query_hello, ms_query_model, ms_query_limits, ms_query_status;
ms_command ms_tuning_push, ms_tuning_data, ms_tuning_commit;
ms_command ms_replay_begin, ms_replay_step, ms_replay_wait, ms_replay_bridge, ms_replay_button,
    ms_replay_profile;

#define MS_BAD_FIELDS "bad-fields"
#define MS_NOT_STORED "not-stored"
#define MS_OUT_OF_ORDER "out-of-order"

void ms_command_begin_reply(ms_device *device);

#endif
