#include "ms_refit.h"

#include "ms_math.h"

static uint32_t squared_distance(const int8_t *a, const int8_t *b) {
    uint32_t sum = 0;
    for (unsigned i = 0; i < MS_INPUTS; i++) {
        sum += (uint32_t)((a[i] - b[i]) * (a[i] - b[i]));
    }
    return sum;
}

void ms_refit_run(const ms_refit *refit, uint8_t class_count, uint8_t rest_class,
                  const int8_t inputs[MS_INPUTS], uint16_t level, int8_t *logits) {
    (void)level;
    for (unsigned i = 0; i < class_count; i++) {
        const int8_t *prototype = i == rest_class ? refit->rests[0] : refit->gestures[i];
        const uint32_t distance = squared_distance(inputs, prototype) >> 8;
        logits[i] = (int8_t)ms_clamp(INT8_MAX - (int32_t)distance, INT8_MIN, INT8_MAX);
    }
}
