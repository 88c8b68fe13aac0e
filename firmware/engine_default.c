/* The default engine answers in time instead of asserting /WAIT. bus_loop.S is its heart. */
#include "firmware/bus_loop.h"
#include "firmware/bus_pio.h"
#include "firmware/engine.h"
#include "firmware/turbo_port.h"
#include "hardware/structs/ssi.h"
#include "hardware/structs/systick.h"

enum {
    /* With more than this, a byte from flash would be late for a 3.58 MHz Z80. */
    MOST_FLASH_CYCLES = 53,
    TIMING_ATTEMPTS = 4,
};

#define AT(type, field, offset) _Static_assert(offsetof(struct type, field) == (offset), #field)
AT(bus_map, memory_writer, MAP_MEMORY_WRITER);
AT(bus_map, background, MAP_BACKGROUND);
AT(bus_map, background_device, MAP_BACKGROUND + 4);
AT(bus_map, override_address, MAP_OVERRIDE_ADDRESS);
AT(bus_map, override_value, MAP_OVERRIDE_VALUE);
AT(bus_map, memory, MAP_MEMORY);
AT(bus_map, ports, MAP_PORTS);
AT(bus_map, port_writers, MAP_PORT_WRITERS);
AT(bus_window, after_read, WINDOW_AFTER_READ);
AT(bus_window, device, WINDOW_AFTER_READ + 4);

bus_location engine_flash_location(uint32_t offset)
{
    return BUS_IN_FLASH + offset;
}

/* boot2 left the chip in continuous quad read. Only the size of a frame changes, which ends XIP. */
static void read_flash_by_the_byte(void)
{
    ssi_hw->ssienr = 0;
    ssi_hw->ctrlr0 = (ssi_hw->ctrlr0 & ~SSI_CTRLR0_DFS_32_BITS) | 7 << SSI_CTRLR0_DFS_32_LSB;
    ssi_hw->ssienr = 1;
}

static uint8_t fetch(bus_location location)
{
    if (!(location & BUS_IN_FLASH)) {
        return *(const uint8_t *)location;
    }
    ssi_hw->dr0 = location << 8 | FLASH_CONTINUOUS_READ;
    while (ssi_hw->rxflr == 0) {
        tight_loop_contents();
    }
    return (uint8_t)ssi_hw->dr0;
}

/* No data sheet gives the SSI's latency, so measure it. Returns the best `skip` for bus_loop. */
static uint32_t tune_flash_reads(void)
{
    systick_hw->rvr = M0PLUS_SYST_RVR_BITS;
    systick_hw->cvr = 0;
    systick_hw->csr = M0PLUS_SYST_CSR_CLKSOURCE_BITS | M0PLUS_SYST_CSR_ENABLE_BITS;
    uint32_t best_skip = 0;
    uint32_t best_cycles = UINT32_MAX;
    for (uint32_t skip = 0; skip < 2 * FLASH_POLL_CYCLES; skip += 2) {
        uint32_t cycles = 0;
        for (int attempt = 0; attempt < TIMING_ATTEMPTS; attempt++) {
            uint32_t taken = bus_loop_time_flash(skip);
            cycles = taken > cycles ? taken : cycles;
        }
        if (cycles < best_cycles) {
            best_cycles = cycles;
            best_skip = skip;
        }
    }
    systick_hw->csr = 0;
    if (best_cycles > MOST_FLASH_CYCLES) {
        turbo_port_arm_guard();
    }
    return best_skip;
}

void engine_run(struct bus_map *map)
{
    map->fetch = fetch;
    map->stall = bus_pio_stall;
    read_flash_by_the_byte();
    bus_loop(map, tune_flash_reads());
}
