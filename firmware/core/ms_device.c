#include "ms_device_parts.h"

/* Longer than the pauses between a stock MyoBridge's bursts; short enough that the last servo
 * frame is out within 200 ms of the last sample. */
#define GAP_MS 170
#define AIM_MS 1000
#define REPLAY_LAPSE_MS 60000
#define SECOND_MS 1000

void ms_device_hold(ms_device *device) {
    ms_servos_stop(&device->world->servos);
    if (!device->failed_selftest) {
        ms_steer_halt(&device->steer);
        ms_steer_place(&device->steer, device->world->servos.angles);
    }
}

void ms_device_use(ms_device *device, const void *image, const ms_refit *refit) {
    const ms_firmware *firmware = device->firmware;
    const bool pushed = image != NULL && ms_model_open(&device->model, image,
                                                       device->store.image_size) == MS_MODEL_OK;
    if (!pushed) {
        (void)ms_model_open(&device->model, firmware->model, firmware->model_size);
    }
    ms_steer_init(&device->steer, &device->model, firmware->settings);
    ms_steer_use_engine(&device->steer, pushed ? NULL : firmware->engine);
    ms_steer_use_refit(&device->steer, pushed || image == NULL ? refit : NULL);
    ms_device_hold(device);
}

void ms_device_use_stored(ms_device *device) {
    ms_device_use(device, device->store.image, device->store.refit);
}

/* Another engine computes in floats, so it is only asked to run. */
static bool passes_selftest(ms_model *model, const ms_firmware *firmware) {
    int8_t logits[MS_MAX_CLASSES];
    return ms_model_open(model, firmware->model, firmware->model_size) == MS_MODEL_OK &&
           ms_selftest_passes(model, firmware->selftest) &&
           (firmware->engine == NULL || firmware->engine(firmware->selftest->inputs[0], logits));
}

void ms_device_init(ms_device *device, const ms_port *port, const ms_firmware *firmware,
                    const ms_radio *radio, uint32_t now_ms) {
    *device = (ms_device){0};
    device->world = &device->real;
    device->port = port;
    device->firmware = firmware;
    device->verdict = MS_NO_VERDICT;
    device->state = UINT8_MAX;
    device->real.now_ms = device->second_ms = device->panel.changed_ms = now_ms;
    ms_wire_init(&device->wire, port);
    ms_link_init(&device->real.link, radio, now_ms);
    ms_servos_init(&device->real.servos, firmware->settings, now_ms);
    device->failed_selftest = !passes_selftest(&device->model, firmware);
    if (!device->failed_selftest) {
        ms_store_open(&device->store, port, device->model.header->checksum);
        ms_device_use_stored(device);
    }
    ms_report_event(device, "boot");
}

bool ms_device_take_sample(ms_device *device, const int8_t sample[MS_CHANNELS], bool from_pc) {
    if (device->flowing && from_pc != device->from_pc) {
        if (!from_pc) {
            return false; /* the PC outranks the armband */
        }
        ms_device_hold(device);
    }
    device->flowing = true;
    device->from_pc = from_pc;
    device->sample_ms = device->world->now_ms;
    device->samples_this_second++;
    if (device->logs & MS_LOG_RECORDING) {
        ms_report_sample(device, sample);
    }
    if (device->failed_selftest || !ms_steer_push(&device->steer, sample)) {
        return false;
    }

    const ms_decision *decision = &device->steer.decision;
    if (ms_coach_is_cueing(&device->coach)) {
        ms_calibration_observe(&device->coach.calibration, decision);
    }
    const bool steering = device->coach.phase == MS_COACH_IDLE && !device->aiming &&
                          !(device->logs & MS_LOG_RECORDING);
    ms_servos *servos = &device->world->servos;
    if (steering && !ms_servos_follow(servos, decision->angles)) {
        ms_steer_place(&device->steer, servos->targets);
    }
    if (device->logs & MS_LOG_DECISIONS) {
        ms_report_decision(device);
    }
    return true;
}

void ms_device_drive(ms_device *device, ms_world *world) {
    const unsigned changed = ms_servos_update(&world->servos, world->now_ms);
    if (changed == 0) {
        return;
    }
    for (uint8_t axis = 0; world == &device->real && axis < MS_AXES; axis++) {
        if (changed >> axis & 1) {
            device->port->set_pulse(device->port->context, axis, world->servos.pulses[axis]);
        }
    }
    if (world == device->world && (device->logs & MS_LOG_PULSES)) {
        ms_report_pulses(device);
    }
}

static void watch_clock(ms_device *device) {
    const uint32_t now_ms = device->world->now_ms;
    if (device->flowing && now_ms - device->sample_ms > GAP_MS) {
        device->flowing = false;
        if (!device->aiming) {
            ms_device_hold(device);
        }
    }
    if (device->aiming && now_ms - device->aimed_ms > AIM_MS) {
        device->aiming = false;
        ms_device_hold(device);
    }
    if (now_ms - device->second_ms >= SECOND_MS) {
        device->rate_hz =
            now_ms - device->second_ms < 2 * SECOND_MS ? device->samples_this_second : 0;
        device->samples_this_second = 0;
        device->second_ms = now_ms;
    }
}

/* During a replay the real armband is kept connected, but not listened to. */
static bool drain_link(ms_device *device, ms_world *world) {
    int8_t samples[MS_MYO_PACKET_SAMPLES][MS_CHANNELS];
    bool heard = false;
    while (ms_link_poll(&world->link, world->now_ms, samples)) {
        heard = true;
        for (unsigned i = 0; world == device->world && i < MS_MYO_PACKET_SAMPLES; i++) {
            (void)ms_device_take_sample(device, samples[i], false);
        }
    }
    return heard;
}

static void watch_button(ms_device *device) {
    const bool contact = ms_device_is_replaying(device)
                             ? device->replay.button_is_down
                             : device->port->button_is_down(device->port->context);
    const ms_press press = ms_panel_read_button(&device->panel, contact, device->world->now_ms);
    if (press == MS_PRESS_NONE || device->failed_selftest) {
        return;
    }
    if (press == MS_PRESS_LONG) {
        (void)ms_tuning_forget(device);
    } else if (ms_coach_is_cueing(&device->coach)) {
        ms_tuning_cancel(device);
    } else {
        ms_tuning_calibrate(device);
    }
}

bool ms_device_tick(ms_device *device) {
    watch_clock(device);
    const bool heard = drain_link(device, device->world);
    watch_button(device);
    if (device->coach.phase != MS_COACH_IDLE) {
        ms_tuning_tick(device);
    }
    ms_device_drive(device, device->world);
    ms_report_state(device);
    return heard;
}

static bool serve_pc(ms_device *device) {
    uint8_t bytes[32];
    const size_t size = device->port->read(device->port->context, bytes, sizeof bytes);
    for (size_t i = 0; i < size; i++) {
        if (ms_wire_receive(&device->wire, bytes[i])) {
            device->command_ms = device->real.now_ms;
            ms_commands_run(device);
        }
    }
    return size > 0;
}

bool ms_device_poll(ms_device *device, uint32_t now_ms) {
    device->port->feed_watchdog(device->port->context);
    device->real.now_ms = now_ms;
    bool busy = false;
    if (!ms_device_is_replaying(device)) {
        busy = ms_device_tick(device);
    } else if (now_ms - device->command_ms > REPLAY_LAPSE_MS) {
        ms_replay_end(device);
    } else {
        busy = drain_link(device, &device->real);
        ms_device_drive(device, &device->real);
    }
    return serve_pc(device) || busy;
}
