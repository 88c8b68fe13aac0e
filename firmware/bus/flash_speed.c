#include "firmware/bus/flash_speed.h"

#include "hardware/structs/dma.h"
#include "hardware/structs/ssi.h"

/* Nothing here may call a function in flash. */
#define IN_RAM __attribute__((section(".time_critical.flash_speed"), noinline))

enum {
    FAST_DIVIDER = 2,
    /* In cycles. One of the two suits any round trip of up to 15 ns. */
    FIRST_SAMPLE_DELAY = 1,
    LAST_SAMPLE_DELAY = 2,
    CHECKED_WORDS = 512, /* the boot stage itself: dense, and always there */
    HASH_FACTOR = 0x01000193,
    CONTINUOUS_READ = 0xA0,
};

IN_RAM static void disable_ssi(void)
{
    while (ssi_hw->sr & SSI_SR_BUSY_BITS) {
    }
    ssi_hw->ssienr = 0;
}

IN_RAM static void set_clock(uint32_t divider, uint32_t sample_delay)
{
    disable_ssi();
    ssi_hw->baudr = divider;
    ssi_hw->rx_sample_dly = sample_delay;
    ssi_hw->ssienr = 1;
}

/* It reads as the bus loop does, past the cache. */
IN_RAM static uint32_t hash_of_flash(void)
{
    const volatile uint32_t *words = (const volatile uint32_t *)XIP_NOCACHE_NOALLOC_BASE;
    uint32_t hash = 0;
    for (uint32_t i = 0; i < CHECKED_WORDS; i++) {
        hash = (hash ^ words[i]) * HASH_FACTOR;
        hash ^= hash >> 16;
    }
    return hash;
}

IN_RAM void flash_speed_raise(void)
{
    uint32_t slow_divider = ssi_hw->baudr;
    uint32_t slow_delay = ssi_hw->rx_sample_dly;
    uint32_t expected = hash_of_flash();
    for (uint32_t delay = FIRST_SAMPLE_DELAY; delay <= LAST_SAMPLE_DELAY; delay++) {
        set_clock(FAST_DIVIDER, delay);
        if (hash_of_flash() == expected) {
            return;
        }
    }
    set_clock(slow_divider, slow_delay);
}

IN_RAM static void set_length(uint32_t words, uint32_t dma_control)
{
    disable_ssi();
    ssi_hw->ctrlr1 = words - 1;
    ssi_hw->dmacr = dma_control;
    ssi_hw->ssienr = 1;
}

IN_RAM void flash_speed_burst(uint32_t offset, uint32_t words, uint32_t channel)
{
    set_length(words, SSI_DMACR_RDMAE_BITS);
    ssi_hw->dr0 = offset << 8 | CONTINUOUS_READ;
    while (dma_hw->ch[channel].ctrl_trig & DMA_CH0_CTRL_TRIG_BUSY_BITS) {
    }
    set_length(1, 0);
}
