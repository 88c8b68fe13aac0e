/* Every timing of the chip that its documentation leaves open. Cycles are those of clk_sys;
 * clocks are those of the flash. */
#ifndef CARTSIM_RP2040_ASSUMPTIONS_H
#define CARTSIM_RP2040_ASSUMPTIONS_H

#include <stdint.h>

struct rp2040_assumptions {
    uint32_t apb_read_waits, apb_write_waits; /* added to the 2 cycles of a load or store */
    uint32_t ssi_read_waits, ssi_write_waits;

    uint32_t ssi_start_cycles;    /* from a request to chip select, at a divider of 2 */
    uint32_t ssi_select_clocks;   /* from chip select to the first clock */
    uint32_t ssi_receive_cycles;  /* from a frame's last clock to the FIFO, plus RX_SAMPLE_DLY */
    uint32_t ssi_deselect_clocks; /* from the last clock to the next chip select */
    uint32_t xip_miss_cycles;     /* the cache's own share of a miss */
    uint32_t flash_round_trip_ps; /* from the SSI's falling clock to valid data back at the SSI */
    uint32_t flash_top_mhz;       /* above this clock the chip gives wrong data */
    uint32_t flash_program_us;    /* a whole page, and the most that a part of one takes */
    uint32_t flash_first_byte_us, flash_next_byte_ns;
    uint32_t flash_erase_us, flash_block_erase_us, flash_status_write_us;

    uint32_t dma_start_cycles; /* from a trigger or a request to the read */
    uint32_t dma_write_cycles; /* from the read to the write's effect */

    uint32_t exception_return_cycles; /* after the instruction that returns */
    uint32_t wake_cycles;             /* from an event to the end of WFE or WFI */
    uint32_t rom_float_cycles;

    uint32_t rosc_hz;
    uint32_t pll_lock_us;
    uint32_t regulator_settle_us;
};

extern const struct rp2040_assumptions rp2040_default_assumptions;

#endif
