#include "check.h"

#include <dlfcn.h>

int main(int count, char **arguments) {
    CHECK_EQUAL(count, 2);
    void (*test)(void) = (void (*)(void))dlsym(dlopen(NULL, RTLD_NOW), arguments[1]);
    CHECK(test != NULL);
    test();
}
