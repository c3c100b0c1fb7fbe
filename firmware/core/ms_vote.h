/* The default recipe's vote: smoothed class probabilities, with hysteresis. */
#ifndef MS_VOTE_H
#define MS_VOTE_H

#include "ms_model.h"

#include <stdbool.h>

typedef struct {
    uint16_t beliefs[MS_MAX_CLASSES];
    uint16_t wary_ms; /* time left in which another gesture may be only a rebound */
    uint8_t command, last_gesture;
} ms_vote;

typedef struct {
    const int8_t *logits;
    uint16_t logit_scale; /* one logit in 1/256 steps of MS_OCTAVE */
    uint8_t top_class;
    bool gate_open;
} ms_ballot;

void ms_vote_clear(ms_vote *vote);

/* Returns the command: a class, or MS_NO_GESTURE. */
uint8_t ms_vote_cast(ms_vote *vote, const ms_model_header *model, const ms_ballot *ballot);

#endif
