#include "firmware/bus/bus_hold.h"

#include <stdatomic.h>

#include "firmware/bus/wait_pio.h"
#include "firmware/pins.h"
#include "hardware/irq.h"
#include "hardware/structs/sio.h"

enum {
    /* Enough for the bus loop to finish any cycle, with its hook, or to answer a new one. */
    SETTLE_CYCLES = SYS_CLK_MHZ,
    LOOKS_FOR_A_READ = 256, /* about 10 us */
    DOORBELL = PIO_INTR_SM0_BITS,
};

static atomic_bool is_allowed, is_wanted, is_parked;

/* The SDK's name for the handler of PIO1_IRQ_0, which only core 0 enables and core 1 forces. */
void isr_irq9(void);
_Static_assert(PIO1_IRQ_0 == 9, "the handler's name has the number");

void isr_irq9(void)
{
    if (is_wanted) {
        is_parked = true;
        while (is_wanted) {
            tight_loop_contents();
        }
        is_parked = false;
    }
}

void bus_hold_allow(void)
{
    irq_set_enabled(PIO1_IRQ_0, true);
    is_allowed = true;
}

/* /WAIT then falls as that read ends, far from any moment at which the Z80 samples it. */
static void await_a_read(void)
{
    for (uint32_t look = 0; look < LOOKS_FOR_A_READ && sio_hw->gpio_in & 1u << PIN_RD; look++) {
        tight_loop_contents();
    }
}

/* /WAIT alone is not enough: on a bus that stood still, a first read could begin at any time. */
void bus_hold_begin(void)
{
    while (!is_allowed) {
        tight_loop_contents();
    }
    await_a_read();
    wait_pio_freeze();
    busy_wait_at_least_cycles(SETTLE_CYCLES);
    is_wanted = true;
    WAIT_PIO->intf0 = DOORBELL;
    while (!is_parked) {
        tight_loop_contents();
    }
    WAIT_PIO->intf0 = 0;
}

void bus_hold_end(void)
{
    is_wanted = false;
    busy_wait_at_least_cycles(SETTLE_CYCLES);
    wait_pio_thaw();
}
