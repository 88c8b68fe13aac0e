#include "firmware/bus/pio_machine.h"

enum {
    OPTIONAL_SIDE_SET_BITS = 2
};

void pio_machine_load(struct pio_machine *machine, PIO pio, const pio_program_t *program,
                      uint wrap_target, uint wrap)
{
    uint offset = (uint)pio_add_program(pio, program);
    *machine = (struct pio_machine){pio, offset, pio_get_default_sm_config()};
    sm_config_set_wrap(&machine->config, offset + wrap_target, offset + wrap);
}

void pio_machine_side_sets(struct pio_machine *machine, uint pin)
{
    sm_config_set_sideset(&machine->config, OPTIONAL_SIDE_SET_BITS, true, true);
    sm_config_set_sideset_pins(&machine->config, pin);
}

void pio_machine_place(const struct pio_machine *machine, uint sm, uint entry)
{
    pio_sm_init(machine->pio, sm, machine->offset + entry, &machine->config);
}
