#include "cart/rom/psg_listener.h"

#include "sound/registers.h"

enum {
    ADDRESS_PORT = 0xA0,
    DATA_PORT = 0xA1,
};

static void choose(void *device, uint32_t port, uint32_t value)
{
    (void)port;
    ((struct psg_listener *)device)->chosen = SOUND_PSG + value % SOUND_PSG_REGISTERS;
}

static void write_register(void *device, uint32_t port, uint32_t value)
{
    (void)port;
    const struct psg_listener *psg = device;
    *psg->listener = sound_write(psg->chosen, value);
}

void psg_listener_init(struct psg_listener *psg, struct bus_map *map, volatile uint32_t *listener)
{
    *psg = (struct psg_listener){
        .chosen = SOUND_PSG, .chooser = {choose, psg}, .writer = {write_register, psg}};
    psg->listener = listener;
    map->port_writers[ADDRESS_PORT] = &psg->chooser;
    map->port_writers[DATA_PORT] = &psg->writer;
}
