#include "firmware/turbo_port.h"

#include "firmware/bus_pio.h"

enum {
    MAKER_PORT = 0x40,
    SPEED_PORT = 0x41,
    PANASONIC = 0x08,
    SLOW = 0x01,
};

struct turbo_port {
    uint32_t maker;
    uint32_t arm_guard;
    struct bus_writer writer;
};

static void hear_write(void *device, uint32_t port, uint32_t value)
{
    struct turbo_port *turbo = device;
    if (port == MAKER_PORT) {
        turbo->maker = value;
    } else if (turbo->maker == PANASONIC && !(value & SLOW)) {
        pio_sm_exec(WAIT_PIO, SM_READ_WAIT, turbo->arm_guard);
    }
}

void turbo_port_init(struct bus_map *map, uint32_t arm_guard)
{
    static struct turbo_port turbo;
    turbo = (struct turbo_port){.arm_guard = arm_guard, .writer = {hear_write, &turbo}};
    map->port_writers[MAKER_PORT] = map->port_writers[SPEED_PORT] = &turbo.writer;
}
