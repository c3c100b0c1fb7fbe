/* Each `void test_...(void)` is a test. run.c calls the one that pytest names. */
#ifndef CHECK_H
#define CHECK_H

#include <stdio.h>
#include <stdlib.h>

#define CHECK(condition) CHECK_EQUAL(!!(condition), 1)
#define CHECK_EQUAL(actual, expected) check((long)(actual), (long)(expected), #actual, __LINE__)

static inline void check(long actual, long expected, const char *what, int line) {
    if (actual != expected) {
        fprintf(stderr, "line %d: %s is %ld, not %ld\n", line, what, actual, expected);
        abort();
    }
}

#endif
