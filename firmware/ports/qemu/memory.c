/* The compiler may call these. Nothing else is linked in, not even libgcc, so a software division
 * or a float anywhere in the core fails the build. */
#include <stddef.h>
#include <stdint.h>

__attribute__((used)) void *memset(void *target, int value, size_t size) {
    for (size_t i = 0; i < size; i++) {
        ((uint8_t *)target)[i] = (uint8_t)value;
    }
    return target;
}

__attribute__((used)) void *memcpy(void *target, const void *source, size_t size) {
    for (size_t i = 0; i < size; i++) {
        ((uint8_t *)target)[i] = ((const uint8_t *)source)[i];
    }
    return target;
}
