/* The SDK's handler is a breakpoint, which locks the core up when no debugger is attached. */
#include "hardware/sync.h"

void isr_hardfault(void);

/* Stops the core that faulted. If that is core 1, the bus is still served. */
void isr_hardfault(void)
{
    for (;;) {
        __wfi();
    }
}
