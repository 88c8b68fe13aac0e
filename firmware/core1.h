#ifndef FIRMWARE_CORE1_H
#define FIRMWARE_CORE1_H

/* A program that uses core 1 defines this. ram_budget.py bounds that core's stack from here. */
_Noreturn void core1_main(void);

void core1_start(void);

#endif
