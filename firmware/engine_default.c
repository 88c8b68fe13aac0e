/* The default engine answers in time instead of asserting /WAIT. bus_loop.S is its heart. */
#include "firmware/bus_loop.h"
#include "firmware/bus_pio.h"
#include "firmware/engine.h"
#include "hardware/structs/ssi.h"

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

void engine_run(struct bus_map *map)
{
    map->fetch = fetch;
    map->stall = bus_pio_stall;
    read_flash_by_the_byte();
    bus_loop(map);
}
