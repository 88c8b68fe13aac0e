/*
 * The state machines that own D0-D7 and /BUSDIR: all of PIO0. bus.pio has their programs.
 * Also included from assembly.
 */
#ifndef FIRMWARE_BUS_BUS_PIO_H
#define FIRMWARE_BUS_BUS_PIO_H

#define SM_DATA_LATCH    0
#define SM_READ_GATE     1
#define SM_PORT_ANSWER   2
#define SM_WRITE_CAPTURE 3
#define SM_ALL_DATA      0xF

#define READ_ENDED_FLAG 0 /* read_gate sets it whenever /RD has risen */

#ifndef __ASSEMBLER__

#include "hardware/pio.h"

#define DATA_PIO pio0

/* Leaves the bus alone, without even the pull-downs that the pads wake up with. */
void bus_pio_release_pads(void);

/* Loads the machines. The engine starts them, once it can answer them. */
void bus_pio_init(void);

/* For the margin probe, from a write hook. Bytes below 8000h come 2 cycles late after the first
 * call, and one more cycle after each further call. The others come 2 cycles late. */
void bus_pio_answer_later(void);
void bus_pio_answer_on_time(void);

#endif
#endif
