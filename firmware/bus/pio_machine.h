/* A PIO program that has been loaded, on its way to a state machine. */
#ifndef FIRMWARE_BUS_PIO_MACHINE_H
#define FIRMWARE_BUS_PIO_MACHINE_H

#include "hardware/pio.h"

struct pio_machine {
    PIO pio;
    uint offset; /* of the program */
    pio_sm_config config;
};

/* pioasm's NAME_program_get_default_config would take 50 bytes for each program. */
#define PIO_MACHINE_LOAD(machine, pio, name)                                                       \
    pio_machine_load(machine, pio, &name##_program, name##_wrap_target, name##_wrap)

void pio_machine_load(struct pio_machine *machine, PIO pio, const pio_program_t *program,
                      uint wrap_target, uint wrap);

/* For a program that says `.side_set 1 opt pindirs`. */
void pio_machine_side_sets(struct pio_machine *machine, uint pin);

/* Sets the state machine up to begin at the program's instruction `entry`, but does not start it.
 */
void pio_machine_place(const struct pio_machine *machine, uint sm, uint entry);

#endif
