#include "firmware/core1.h"

#include "pico/multicore.h"

/* A program may ask for a larger stack than scratch X holds. It then goes with the other data. */
#ifdef CORE1_STACK_SIZE
#define STACK_PLACE
#else
#define CORE1_STACK_SIZE 4096
#define STACK_PLACE      __attribute__((section(".stack1")))
#endif

STACK_PLACE static _Alignas(8) uint32_t core1_stack[CORE1_STACK_SIZE / sizeof(uint32_t)];

void core1_start(void)
{
    multicore_launch_core1_with_stack(core1_main, core1_stack, sizeof core1_stack);
}
