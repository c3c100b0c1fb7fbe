/* A calibrated classifier: one prototype for each gesture, and several for rest. */
#ifndef MS_REFIT_H
#define MS_REFIT_H

#include "ms_limits.h"

#include <stdbool.h>
#include <stdint.h>

#define MS_REFIT_RESTS 8
#define MS_REFIT_LOGIT_SCALE 1477 /* eight logits to a factor of e */

/* Plain data, safe to use whatever its bytes hold. */
typedef struct {
    uint16_t gate;
    uint16_t hold_levels[MS_MAX_CALIBRATED_CLASSES];
    uint16_t rest_count;
    int8_t gestures[MS_MAX_CALIBRATED_CLASSES][MS_INPUTS];
    int8_t rests[MS_REFIT_RESTS][MS_INPUTS];
} ms_refit;

static inline bool ms_refit_suits(uint8_t class_count, uint8_t rest_class) {
    return class_count <= MS_MAX_CALIBRATED_CLASSES && rest_class < class_count;
}

void ms_refit_run(const ms_refit *refit, uint8_t class_count, uint8_t rest_class,
                  const int8_t inputs[MS_INPUTS], uint16_t level, int8_t *logits);

#endif
