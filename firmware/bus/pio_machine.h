/* A PIO program that has been loaded, on its way to a state machine. */
#ifndef FIRMWARE_BUS_PIO_MACHINE_H
#define FIRMWARE_BUS_PIO_MACHINE_H

#include "hardware/pio.h"

struct pio_machine {
    PIO pio;
    uint offset; /* of the program */
    pio_sm_config config;
};

static inline struct pio_machine pio_machine_load(PIO pio, const pio_program_t *program,
                                                  pio_sm_config (*default_config)(uint offset))
{
    uint offset = (uint)pio_add_program(pio, program);
    return (struct pio_machine){pio, offset, default_config(offset)};
}

#define PIO_MACHINE_LOAD(pio, name)                                                                \
    pio_machine_load(pio, &name##_program, name##_program_get_default_config)

/* Sets the state machine up to begin at the program's instruction `entry`, but does not start it.
 */
static inline void pio_machine_place(const struct pio_machine *machine, uint sm, uint entry)
{
    pio_sm_init(machine->pio, sm, machine->offset + entry, &machine->config);
}

#endif
