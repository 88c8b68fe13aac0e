#include "cart/bus/bus_map.h"

const uint8_t bus_open = 0xFF;
const struct bus_window bus_unmapped = {.base = (bus_location)&bus_open};

void bus_ignore_write(void *device, uint32_t address, uint32_t value)
{
    (void)device;
    (void)address;
    (void)value;
}

static void never_stall(uint32_t microseconds)
{
    (void)microseconds;
}

void bus_map_init(struct bus_map *map)
{
    static uint32_t no_brake;
    *map = (struct bus_map){
        .memory_writer = {.write = bus_ignore_write},
        .override_address = BUS_NO_OVERRIDE,
        .stall = never_stall,
        .brake = &no_brake,
    };
    bus_map_route(map, 0x0000, 0xFFFF, &bus_unmapped);
}

void bus_map_route(struct bus_map *map, uint32_t first, uint32_t last,
                   const struct bus_window *window)
{
    for (uint32_t block = first >> BUS_BLOCK_BITS; block <= last >> BUS_BLOCK_BITS; block++) {
        map->memory[block] = window;
    }
}

void bus_map_idle(struct bus_map *map)
{
    if (map->background) {
        map->background(map->background_device);
    }
}

static uint8_t read_window(struct bus_map *map, const struct bus_window *window, uint32_t address)
{
    uint8_t value = bus_window_byte(window, address);
    if (window->after_read) {
        window->after_read(window->device, address);
    } else {
        bus_map_idle(map);
    }
    return value;
}

uint8_t bus_map_read(struct bus_map *map, uint16_t address)
{
    uint8_t value = read_window(map, map->memory[address >> BUS_BLOCK_BITS], address);
    return address == map->override_address ? (uint8_t)map->override_value : value;
}

void bus_map_write(struct bus_map *map, uint16_t address, uint8_t value)
{
    map->memory_writer.write(map->memory_writer.device, address, value);
}

bool bus_map_read_port(struct bus_map *map, uint8_t port, uint8_t *value)
{
    if (!map->ports[port]) {
        bus_map_idle(map);
        return false;
    }
    *value = read_window(map, map->ports[port], port);
    return true;
}

void bus_map_write_port(struct bus_map *map, uint8_t port, uint8_t value)
{
    const struct bus_writer *writer = map->port_writers[port];
    if (writer) {
        writer->write(writer->device, port, value);
    }
}
