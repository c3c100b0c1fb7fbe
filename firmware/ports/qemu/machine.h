/* What differs between QEMU's two machines. Each starts by setting a stack and calling main. */
#ifndef MACHINE_H
#define MACHINE_H

#include <stdint.h>

extern const char machine_name[];
extern const uint32_t machine_clocks_per_ms;

void machine_init(void);

/* A register of the 16550 UART. */
volatile uint8_t *machine_uart(unsigned index);

uint32_t machine_clock(void);

/* It keeps step with instructions when QEMU runs with -icount. */
uint32_t machine_ticks(void *context);

/* Sleep until a byte arrives, or for this long at most. */
void machine_nap(uint32_t clocks);

#endif
