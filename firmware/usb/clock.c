#include "firmware/usb/clock.h"

#include "hardware/regs/intctrl.h"
#include "hardware/structs/nvic.h"
#include "hardware/structs/scb.h"
#include "hardware/structs/timer.h"
#include "hardware/sync.h"

enum {
    ALARM = 3,
    WAKERS = 1u << USBCTRL_IRQ | 1u << TIMER_IRQ_3,
    LONGEST_SLEEP_US = 2000,
    US_PER_MS = 1000,
};

void clock_init_sleep(void)
{
    (void)save_and_disable_interrupts();
    scb_hw->scr |= M0PLUS_SCR_SEVONPEND_BITS;
    hw_set_bits(&timer_hw->inte, 1u << ALARM);
}

uint32_t clock_ms(void)
{
    static uint32_t milliseconds, counted_us;
    for (const uint32_t now_us = timer_hw->timerawl; now_us - counted_us >= US_PER_MS;) {
        counted_us += US_PER_MS;
        milliseconds++;
    }
    return milliseconds;
}

void clock_sleep(void)
{
    timer_hw->alarm[ALARM] = timer_hw->timerawl + LONGEST_SLEEP_US;
    timer_hw->intr = 1u << ALARM;
    /* Only a change to "pending" is an event. A source that is still raised stays pending. */
    nvic_hw->icpr = WAKERS;
    if (!(nvic_hw->ispr & WAKERS)) {
        __wfe();
    }
}
