/* QEMU's `lx60-nommu` machine, with the ESP8266's CPU. */
#include "machine.h"

#define UART 0x9D050020U
#define UART_STRIDE 4
#define INTERRUPTS_MASKED 1U
#define WAKE_ON_TIMER_OR_UART 0x41U

const char machine_name[] = "qemu-lx106";
const uint32_t machine_clocks_per_ms = 40000;

extern const char vectors[];

/* The handler only disables interrupts, at the cost of a2. So they are masked outside a nap, which
 * QEMU may end a few instructions before it calls the handler. */
__asm__(".pushsection .start, \"ax\"\n"
        ".global vectors, start\n"
        "vectors:\n"
        ".org 0x30\n"
        "       movi a2, 0\n"
        "       wsr a2, intenable\n"
        "       rfe\n"
        ".align 4\n"
        ".literal_position\n"
        "start: movi a1, stack_top\n"
        "       call0 main\n"
        ".popsection");

void machine_init(void) {
    __asm__ volatile("wsr %0, vecbase; wsr %1, ps; rsync" : : "r"(vectors), "r"(INTERRUPTS_MASKED));
}

volatile uint8_t *machine_uart(unsigned index) {
    return (volatile uint8_t *)(UART + UART_STRIDE * index);
}

uint32_t machine_clock(void) {
    uint32_t clocks = 0;
    __asm__ volatile("rsr %0, ccount" : "=r"(clocks));
    return clocks;
}

uint32_t machine_ticks(void *context) {
    (void)context;
    return machine_clock();
}

/* If the alarm's time passes before it is set, it would be 107 s until the next chance. */
void machine_nap(uint32_t clocks) {
    const uint32_t start = machine_clock();
    __asm__ volatile("wsr %0, ccompare0; esync" : : "r"(start + clocks));
    if (machine_clock() - start < clocks) {
        __asm__ volatile("wsr %0, intenable; waiti 0; rsil a2, 1"
                         :
                         : "r"(WAKE_ON_TIMER_OR_UART)
                         : "a2");
    }
}
