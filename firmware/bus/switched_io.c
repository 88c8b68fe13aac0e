#include "firmware/bus/switched_io.h"

#include "firmware/bus/guard_pio.h"
#include "firmware/bus/margin_probe.h"

enum {
    DEVICE_PORT = 0x40,
    CONTROL_PORT = 0x41,
    PANASONIC = 0x08,
    PANASONIC_SLOW = 0x01,
    MARGIN_PROBE = 0xDB,
};

static uint32_t selected;

static void select_device(void *map, uint32_t port, uint32_t value)
{
    (void)port;
    selected = value;
    margin_probe_close(map);
}

static void control_device(void *map, uint32_t port, uint32_t value)
{
    (void)port;
    if (selected == PANASONIC && !(value & PANASONIC_SLOW)) {
        guard_pio_arm();
    } else if (selected == MARGIN_PROBE) {
        margin_probe_write(map, value);
    }
}

void switched_io_init(struct bus_map *map)
{
    static struct bus_writer selector = {.write = select_device};
    static struct bus_writer controller = {.write = control_device};
    selector.device = controller.device = map;
    map->port_writers[DEVICE_PORT] = &selector;
    map->port_writers[CONTROL_PORT] = &controller;
}
