#include "ms_steer.h"

#include "ms_math.h"

/* Effort runs from 0 at half the level of an ordinary hold to 255 at about 1.5 times it. */
#define EFFORT_PER_STEP 5

static void show_motion(ms_steer *steer) {
    steer->decision.angles[MS_PAN] = steer->motion.angles[MS_PAN];
    steer->decision.angles[MS_TILT] = steer->motion.angles[MS_TILT];
    steer->decision.locked = steer->motion.locked;
}

static void forget_votes(ms_steer *steer) {
    ms_vote_clear(&steer->vote);
    ms_majority_clear(&steer->majority);
    ms_motion_stop(&steer->motion);
    steer->decision.gesture = MS_NO_GESTURE;
    steer->decision.effort = 0;
}

void ms_steer_init(ms_steer *steer, const ms_model *model, const ms_settings *settings) {
    steer->decision = (ms_decision){0};
    steer->model = model;
    steer->refit = model->refit;
    steer->engine = NULL;
    steer->samples_seen = 0;
    ms_motion_init(&steer->motion, settings);
    ms_steer_halt(steer);
    show_motion(steer);
}

void ms_steer_use_refit(ms_steer *steer, const ms_refit *refit) {
    const ms_model_header *header = steer->model->header;
    const bool usable = refit && ms_refit_suits(header->class_count, header->rest_class);
    steer->refit = usable ? refit : steer->model->refit;
    forget_votes(steer);
}

void ms_steer_use_engine(ms_steer *steer, ms_engine engine) {
    steer->engine = engine;
}

void ms_steer_halt(ms_steer *steer) {
    ms_window_init(&steer->window, steer->model->header->window);
    steer->samples_to_wait = steer->window.length;
    forget_votes(steer);
}

void ms_steer_place(ms_steer *steer, const int16_t angles[MS_AXES]) {
    ms_motion_place(&steer->motion, angles);
    show_motion(steer);
}

static bool classify(ms_steer *steer) {
    const ms_model_header *header = steer->model->header;
    ms_decision *decision = &steer->decision;
    if (steer->refit) {
        ms_refit_run(steer->refit, header->class_count, header->rest_class, decision->inputs,
                     decision->level, decision->logits);
    } else if (!steer->engine) {
        ms_net_run(&steer->model->net, decision->inputs, decision->logits);
    } else if (!steer->engine(decision->inputs, decision->logits)) {
        return false;
    }
    uint8_t top = 0;
    for (uint8_t i = 1; i < header->class_count; i++) {
        top = decision->logits[i] > decision->logits[top] ? i : top;
    }
    decision->raw = top;
    return true;
}

static uint8_t vote(ms_steer *steer) {
    const ms_model_header *header = steer->model->header;
    const ms_decision *decision = &steer->decision;
    if (header->recipe == MS_RECIPE_THESIS) {
        const bool counts = decision->gate_open && decision->raw != header->rest_class;
        return ms_majority_vote(&steer->majority, counts ? decision->raw : MS_NO_GESTURE,
                                header->hop * MS_SAMPLE_MS);
    }
    const ms_ballot ballot = {decision->logits,
                              steer->refit ? MS_REFIT_LOGIT_SCALE : header->logit_scale,
                              decision->raw, decision->gate_open};
    return ms_vote_cast(&steer->vote, header, &ballot);
}

static uint8_t effort(const ms_steer *steer, uint8_t gesture) {
    const uint16_t ordinary = steer->refit ? steer->refit->hold_levels[gesture]
                                           : steer->model->classes[gesture].hold_level;
    const int32_t steps = ms_log2(steer->decision.level | 1U) - ms_log2(ordinary | 1U);
    return (uint8_t)ms_clamp((steps + MS_OCTAVE) * EFFORT_PER_STEP, 0, UINT8_MAX);
}

static void decide(ms_steer *steer) {
    const ms_model_header *header = steer->model->header;
    ms_decision *decision = &steer->decision;
    decision->sample = steer->samples_seen;
    decision->level = header->recipe == MS_RECIPE_THESIS
                          ? ms_features_thesis(&steer->window, decision->inputs)
                          : ms_features_log(&steer->window, decision->inputs);
    decision->gate_open = decision->level > (steer->refit ? steer->refit->gate : header->gate);
    decision->bad_signal = ms_window_bad_signal(&steer->window);
    if (!classify(steer) || decision->bad_signal) {
        forget_votes(steer);
        return;
    }

    const uint8_t gesture = vote(steer);
    const bool resting = gesture == MS_NO_GESTURE;
    decision->gesture = gesture;
    decision->effort = resting ? 0 : effort(steer, gesture);
    ms_motion_step(&steer->motion, header,
                   resting ? MS_ACTION_NONE : ms_model_class_action(steer->model, gesture),
                   decision->effort);
    show_motion(steer);
}

bool ms_steer_push(ms_steer *steer, const int8_t sample[MS_CHANNELS]) {
    steer->samples_seen++;
    ms_window_push(&steer->window, sample);
    if (--steer->samples_to_wait) {
        return false;
    }
    steer->samples_to_wait = steer->model->header->hop;
    decide(steer);
    return true;
}
