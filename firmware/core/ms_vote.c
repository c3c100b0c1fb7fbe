#include "ms_vote.h"

#include "ms_math.h"

#define CERTAIN 32768
#define PERCENT(share) ((share)*CERTAIN / 100)

#define START_AT PERCENT(60)
#define STOP_AT PERCENT(10)
#define FADE_PER_SAMPLE 4 /* in steps of MS_OCTAVE: old evidence halves in 40 ms */

/* Letting go often fires the opposite muscle, so just after one gesture another needs more. */
#define WARY_MS 800
#define WARY_START_AT PERCENT(95)

void ms_vote_clear(ms_vote *vote) {
    for (unsigned i = 0; i < MS_MAX_CLASSES; i++) {
        vote->beliefs[i] = 0;
    }
    vote->wary_ms = 0;
    vote->command = MS_NO_GESTURE;
    vote->last_gesture = MS_NO_GESTURE;
}

static void update_beliefs(ms_vote *vote, const ms_model_header *model, const ms_ballot *ballot) {
    uint16_t odds[MS_MAX_CLASSES];
    uint32_t total = 0;
    for (unsigned i = 0; i < model->class_count; i++) {
        const uint32_t behind = (uint32_t)(ballot->logits[ballot->top_class] - ballot->logits[i]);
        odds[i] = (uint16_t)ms_decay((behind * ballot->logit_scale) >> 8);
        total += odds[i];
    }
    const uint32_t kept = ms_decay(FADE_PER_SAMPLE * model->hop);
    const uint32_t weight = ballot->gate_open ? ms_divide((CERTAIN - kept) * CERTAIN, total) : 0;
    for (unsigned i = 0; i < model->class_count; i++) {
        vote->beliefs[i] = (uint16_t)((vote->beliefs[i] * kept + odds[i] * weight) / CERTAIN);
    }
}

static uint8_t gesture_to_start(const ms_vote *vote, const ms_model_header *model) {
    for (uint8_t i = 0; i < model->class_count; i++) {
        const bool may_be_rebound = vote->wary_ms && i != vote->last_gesture;
        if (i != model->rest_class &&
            vote->beliefs[i] > (may_be_rebound ? WARY_START_AT : START_AT)) {
            return i;
        }
    }
    return MS_NO_GESTURE;
}

uint8_t ms_vote_cast(ms_vote *vote, const ms_model_header *model, const ms_ballot *ballot) {
    update_beliefs(vote, model, ballot);
    if (vote->command == MS_NO_GESTURE || vote->beliefs[vote->command] < STOP_AT) {
        vote->command = gesture_to_start(vote, model);
    }
    if (vote->command == MS_NO_GESTURE) {
        vote->wary_ms = (uint16_t)ms_clamp(vote->wary_ms - model->hop * MS_SAMPLE_MS, 0, WARY_MS);
    } else {
        vote->wary_ms = WARY_MS;
        vote->last_gesture = vote->command;
    }
    return vote->command;
}
