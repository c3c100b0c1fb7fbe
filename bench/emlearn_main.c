/* One inference of emlearn's net on QEMU's rv32 machine. Prints the instructions that it took. */
#include "emlearn_net.h"

#include <stdint.h>

#define UART (*(volatile char *)0x10000000)
#define POWER (*(volatile uint32_t *)0x100000)
#define POWER_OFF 0x5555

static uint32_t instructions(void) {
    uint32_t count;
    __asm__ volatile("csrr %0, minstret" : "=r"(count) : : "memory");
    return count;
}

static void print(uint32_t number) {
    if (number >= 10) {
        print(number / 10);
    }
    UART = (char)('0' + number % 10);
}

int main(void) {
    static const float inputs[16] = {INPUTS};
    const uint32_t before = instructions();
    const EmlError error = eml_net_infer(&net, inputs, 16);
    const uint32_t taken = instructions() - before;
    if (error == EmlOk) {
        print(taken);
    }
    POWER = POWER_OFF;
    return 0;
}
