/* QEMU's `virt` machine, with the ESP32-C3's instruction set. */
#include "machine.h"

#define REGISTER(address) (*(volatile uint32_t *)(address))
#define UART 0x10000000U
#define UART_INTERRUPT 10U
#define TIME_LOW REGISTER(0x0200BFF8U)
#define TIME_HIGH REGISTER(0x0200BFFCU)
#define ALARM_LOW REGISTER(0x02004000U)
#define ALARM_HIGH REGISTER(0x02004004U)
#define UART_PRIORITY REGISTER(0x0C000000U + 4 * UART_INTERRUPT)
#define ENABLED_INTERRUPTS REGISTER(0x0C002000U)
#define CLAIMED_INTERRUPT REGISTER(0x0C200004U)
#define WAKE_ON_TIMER_OR_DEVICE 0x880U

const char machine_name[] = "qemu-rv32";
const uint32_t machine_clocks_per_ms = 10000;

__asm__(".pushsection .start, \"ax\"\n"
        ".global start\n"
        "start: la sp, stack_top\n"
        "       j main\n"
        ".popsection");

/* Interrupts end a nap, but are never taken. */
void machine_init(void) {
    UART_PRIORITY = 1;
    ENABLED_INTERRUPTS = 1U << UART_INTERRUPT;
    __asm__ volatile("csrw mie, %0" : : "r"(WAKE_ON_TIMER_OR_DEVICE));
}

volatile uint8_t *machine_uart(unsigned index) {
    return (volatile uint8_t *)(UART + index);
}

uint32_t machine_clock(void) {
    return TIME_LOW;
}

uint32_t machine_ticks(void *context) {
    (void)context;
    uint32_t instructions = 0;
    __asm__ volatile("csrr %0, minstret" : "=r"(instructions));
    return instructions;
}

void machine_nap(uint32_t clocks) {
    const uint32_t high = TIME_HIGH;
    const uint32_t low = TIME_LOW + clocks;
    ALARM_LOW = low;
    ALARM_HIGH = high + (low < clocks);
    __asm__ volatile("wfi");
    const uint32_t interrupt = CLAIMED_INTERRUPT;
    CLAIMED_INTERRUPT = interrupt;
}
