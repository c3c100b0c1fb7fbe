/* Integer arithmetic for a CPU with no divider and no floats. */
#ifndef MS_MATH_H
#define MS_MATH_H

#include <stdint.h>

/* Logarithms are to base 2, in steps of 1/32: about 2%. */
#define MS_OCTAVE 32

/* Boards are built for size, and there the compiler would call even the smallest function. */
#ifdef __GNUC__
#define MS_INLINE static inline __attribute__((always_inline))
#else
#define MS_INLINE static inline
#endif

static inline int32_t ms_clamp(int32_t value, int32_t low, int32_t high) {
    if (value < low) {
        return low;
    }
    return value > high ? high : value;
}

static inline int8_t ms_saturate(int32_t value) {
    return (int8_t)ms_clamp(value, INT8_MIN, INT8_MAX);
}

MS_INLINE int32_t ms_abs(int32_t value) {
    return value < 0 ? -value : value;
}

/* Rounds down. `divisor` is from 1 to 2^31. */
uint32_t ms_divide(uint32_t dividend, uint32_t divisor);

/* The square root, rounded down, of a value under 2^22. */
int32_t ms_root(uint32_t value);

/* MS_OCTAVE * log2(value), to within one step, for values from 1 to 65535. */
int32_t ms_log2(uint32_t value);

/* 32768 * 2^(-steps / MS_OCTAVE), to within 1%. */
uint32_t ms_decay(uint32_t steps);

#endif
