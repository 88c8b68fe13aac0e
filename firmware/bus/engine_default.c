/* The default engine answers in time instead of asserting /WAIT. bus_loop.S is its heart. */
#include "firmware/bus/bus_hold.h"
#include "firmware/bus/bus_loop.h"
#include "firmware/bus/bus_pio.h"
#include "firmware/bus/engine.h"
#include "firmware/bus/guard_pio.h"
#include "firmware/bus/margin_probe.h"
#include "firmware/bus/switched_io.h"
#include "firmware/bus/wait_pio.h"
#include "hardware/structs/systick.h"

enum {
    /* What a load from flash takes beyond one from SRAM, if the SSI is as fast as assumed. */
    ASSUMED_FLASH_CYCLES = 49,
    /* With more than this on top, a slow slot would get its byte late at 3.58 MHz. */
    MOST_EXTRA_CYCLES = 4,
    TIMING_ATTEMPTS = 16,
};

#define AT(type, field, offset) _Static_assert(offsetof(struct type, field) == (offset), #field)
AT(bus_map, memory_writer, 0);
AT(bus_map, background, MAP_BACKGROUND);
AT(bus_map, background_device, MAP_BACKGROUND + 4);
AT(bus_map, override_address, MAP_OVERRIDE_ADDRESS);
AT(bus_map, override_value, MAP_OVERRIDE_VALUE);
AT(bus_map, memory, MAP_MEMORY);
AT(bus_map, ports, MAP_PORTS);
AT(bus_map, port_writers, MAP_PORT_WRITERS);
AT(bus_window, after_read, WINDOW_AFTER_READ);
AT(bus_window, device, WINDOW_DEVICE);
AT(bus_writer, device, WRITER_DEVICE);

static uint32_t extra_flash_cycles;

/* Past the cache, every byte takes the same time: one aligned word of 20 flash clocks. */
bus_location engine_flash_location(uint32_t offset)
{
    return XIP_NOCACHE_NOALLOC_BASE + offset;
}

/* The SSI starts on an edge of its own clock, so the attempts begin at different phases of it. */
static uint32_t longest_load(bus_location location)
{
    uint32_t longest = 0;
    for (uint32_t attempt = 0; attempt < TIMING_ATTEMPTS; attempt++) {
        busy_wait_at_least_cycles(SYS_CLK_MHZ + 3 * attempt);
        uint32_t cycles = bus_loop_time_load(location + attempt);
        longest = MAX(longest, cycles & M0PLUS_SYST_CVR_BITS);
    }
    return longest;
}

/* No data sheet gives the SSI's latency, and the boot stage may have slowed the flash's clock. */
static uint32_t measure_extra_flash_cycles(void)
{
    systick_hw->rvr = M0PLUS_SYST_RVR_BITS;
    systick_hw->cvr = 0;
    systick_hw->csr = M0PLUS_SYST_CSR_CLKSOURCE_BITS | M0PLUS_SYST_CSR_ENABLE_BITS;
    uint32_t cycles = longest_load(engine_flash_location(0)) - longest_load(SRAM_BASE);
    systick_hw->csr = 0;
    return MAX(cycles, ASSUMED_FLASH_CYCLES) - ASSUMED_FLASH_CYCLES;
}

void engine_prepare(void)
{
    margin_probe_describe_flash();
    extra_flash_cycles = measure_extra_flash_cycles();
}

static void guard_flash(const struct bus_map *map, uint32_t flash_pages, bool flash_waits)
{
    guard_pio_init(map, flash_pages, extra_flash_cycles);
    if (flash_waits) {
        guard_pio_arm_early();
    } else if (extra_flash_cycles > MOST_EXTRA_CYCLES) {
        guard_pio_arm();
    }
    bus_hold_allow();
}

void engine_run(struct bus_map *map, uint32_t flash_pages, bool flash_waits)
{
    bus_pio_init();
    wait_pio_init(map);
    switched_io_init(map);
    if (flash_pages) {
        guard_flash(map, flash_pages, flash_waits);
    } else if (map->uses_brake) {
        wait_pio_watch_speed();
    }
    bus_loop(map, flash_pages != 0);
}
