/*
 * The classic engine holds the Z80 with /WAIT on every read of our slot, and reads flash through
 * the XIP cache at 50 MHz. It is slower, and leans on less: the fall-back for real boards.
 * A Z80 faster than 3.58 MHz looks at /WAIT before /SLTSL reaches us, so it cannot serve one.
 */
#include "firmware/bus/bus_hold.h"
#include "firmware/bus/bus_pio.h"
#include "firmware/bus/engine.h"
#include "firmware/bus/wait_pio.h"
#include "firmware/pins.h"
#include "hardware/pio.h"
#include "hardware/structs/sio.h"

#define PIN(number) (1u << (number))

/* For a slow edge of the cycle before to pass. */
enum {
    SHIFTER_SETTLE_CYCLES = 18
};

void engine_prepare(void)
{
}

bus_location engine_flash_location(uint32_t offset)
{
    return XIP_BASE + offset;
}

static inline bool all_low(uint32_t pins, uint32_t wanted)
{
    return (pins & wanted) == 0;
}

static inline void tell_device(const struct bus_window *window, uint32_t address)
{
    if (window->after_read) {
        window->after_read(window->device, address);
    }
}

static inline void take_writes(struct bus_map *map)
{
    while (!pio_sm_is_rx_fifo_empty(DATA_PIO, SM_WRITE_CAPTURE)) {
        uint32_t pins = pio_sm_get(DATA_PIO, SM_WRITE_CAPTURE);
        if (all_low(pins, PIN(PIN_IORQ))) {
            bus_map_write_port(map, (uint8_t)pins, (uint8_t)(pins >> PIN_D0));
        } else if (all_low(pins, PIN(PIN_SLTSL))) {
            bus_map_write(map, (uint16_t)pins, (uint8_t)(pins >> PIN_D0));
        }
    }
}

static inline void serve_memory(struct bus_map *map)
{
    pio_sm_get(WAIT_PIO, SM_READ_WAIT);
    take_writes(map);
    bus_map_idle(map);

    uint32_t pins = sio_hw->gpio_in;
    uint32_t address = (uint16_t)pins;
    const struct bus_window *window = map->memory[address >> BUS_BLOCK_BITS];
    bool overridden = address == map->override_address;
    pio_sm_put(DATA_PIO, SM_DATA_LATCH,
               overridden ? map->override_value : bus_window_byte(window, address));
    pio_sm_put(WAIT_PIO, SM_READ_WAIT, 0);
    if (all_low(pins, PIN(PIN_SLTSL))) {
        tell_device(window, address);
    }
}

/* Ports are answered in time, since /WAIT would stretch those of other devices too. */
static inline void serve_port(struct bus_map *map)
{
    busy_wait_at_least_cycles(SHIFTER_SETTLE_CYCLES);
    uint32_t pins = sio_hw->gpio_in;
    uint32_t port = (uint8_t)pins;
    const struct bus_window *window = map->ports[port];
    if (!window || !all_low(pins, PIN(PIN_IORQ) | PIN(PIN_RD))) {
        return;
    }
    pio_sm_put(DATA_PIO, SM_PORT_ANSWER, bus_window_byte(window, port));
    tell_device(window, port);
    bus_map_idle(map);
    while (all_low(sio_hw->gpio_in, PIN(PIN_IORQ) | PIN(PIN_RD))) {
        tight_loop_contents();
    }
}

void engine_run(struct bus_map *map, uint32_t flash_pages, bool flash_waits)
{
    (void)flash_pages;
    (void)flash_waits;
    bus_pio_init();
    wait_pio_init(map);
    wait_pio_hold_every_read();
    pio_set_sm_mask_enabled(DATA_PIO, SM_ALL_DATA, true);
    pio_sm_set_enabled(WAIT_PIO, SM_READ_WAIT, true);
    bus_hold_allow();
    for (;;) {
        take_writes(map);
        if (!pio_sm_is_rx_fifo_empty(WAIT_PIO, SM_READ_WAIT)) {
            serve_memory(map);
        } else if (all_low(sio_hw->gpio_in, PIN(PIN_IORQ) | PIN(PIN_RD))) {
            serve_port(map);
        }
    }
}
