#include "cartsim/rp2040/assumptions.h"

const struct rp2040_assumptions rp2040_default_assumptions = {
    .apb_read_waits = 2,
    .apb_write_waits = 3,
    .ssi_read_waits = 2, /* the SSI is an APB device too */
    .ssi_write_waits = 3,

    .ssi_start_cycles = 2,
    .ssi_select_clocks = 1,
    .ssi_receive_cycles = 2,
    .ssi_deselect_clocks = 2,
    .xip_miss_cycles = 2,
    .flash_round_trip_ps = 8000,
    .flash_top_mhz = 133,
    .flash_program_us = 400,
    .flash_first_byte_us = 30,
    .flash_next_byte_ns = 2500,
    .flash_erase_us = 45000,
    .flash_block_erase_us = 150000,
    .flash_status_write_us = 10000,

    .dma_start_cycles = 4,
    .dma_write_cycles = 3,

    .exception_return_cycles = 12,
    .wake_cycles = 4,
    .rom_float_cycles = 100,

    .rosc_hz = 6500000, /* the nominal figure; parts range from 1.8 to 12 MHz */
    .pll_lock_us = 100,
    .regulator_settle_us = 1000, /* what the SDK waits */
};
