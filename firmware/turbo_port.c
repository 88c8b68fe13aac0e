#include "firmware/turbo_port.h"

#include "firmware/bus_pio.h"

enum {
    MAKER_PORT = 0x40,
    SPEED_PORT = 0x41,
    PANASONIC = 0x08,
    SLOW = 0x01,
};

static uint32_t arm_instruction;
static uint32_t maker;

void turbo_port_arm_guard(void)
{
    if (arm_instruction) {
        pio_sm_exec(WAIT_PIO, SM_READ_WAIT, arm_instruction);
    }
}

static void hear_write(void *device, uint32_t port, uint32_t value)
{
    (void)device;
    if (port == MAKER_PORT) {
        maker = value;
    } else if (maker == PANASONIC && !(value & SLOW)) {
        turbo_port_arm_guard();
    }
}

void turbo_port_init(struct bus_map *map, uint32_t arm_guard)
{
    static const struct bus_writer writer = {.write = hear_write};
    arm_instruction = arm_guard;
    map->port_writers[MAKER_PORT] = map->port_writers[SPEED_PORT] = &writer;
}
