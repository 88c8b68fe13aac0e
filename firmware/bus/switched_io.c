#include "firmware/bus/switched_io.h"

#include "firmware/bus/margin_probe.h"
#include "firmware/bus/wait_pio.h"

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
    uint32_t before = selected;
    selected = value;
    if (value == MARGIN_PROBE && before != MARGIN_PROBE) {
        margin_probe_open(map);
    } else if (value != MARGIN_PROBE && before == MARGIN_PROBE) {
        margin_probe_close(map);
    }
}

static void control_device(void *device, uint32_t port, uint32_t value)
{
    (void)device;
    (void)port;
    if (selected == PANASONIC && !(value & PANASONIC_SLOW)) {
        wait_pio_arm_guard();
    } else if (selected == MARGIN_PROBE) {
        margin_probe_write(value);
    }
}

void switched_io_init(struct bus_map *map)
{
    static struct bus_writer selector = {.write = select_device};
    static const struct bus_writer controller = {.write = control_device};
    selector.device = map;
    map->port_writers[DEVICE_PORT] = &selector;
    map->port_writers[CONTROL_PORT] = &controller;
}
