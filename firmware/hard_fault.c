/* The SDK's handler is in flash, and a fetch from there would break the bus loop's own reads. */
#include "hardware/sync.h"

void isr_hardfault(void);

/* Stops the core that faulted. If that is core 1, the bus is still served. */
void isr_hardfault(void)
{
    for (;;) {
        __wfi();
    }
}
