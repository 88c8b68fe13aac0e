/*
 * The state machines at the cartridge's pins. A pin has one owner:
 *
 *   PIO0  D0-D7, /BUSDIR   data_latch, read_gate, port_answer, write_capture
 *   PIO1  /WAIT            turbo_guard and page_filter, or wait_for_answer; stall
 *
 * Also included from assembly.
 */
#ifndef FIRMWARE_BUS_PIO_H
#define FIRMWARE_BUS_PIO_H

#define SM_DATA_LATCH    0
#define SM_READ_GATE     1
#define SM_PORT_ANSWER   2
#define SM_WRITE_CAPTURE 3
#define SM_ALL_DATA      0xF

#define READ_ENDED_FLAG 0 /* read_gate sets it whenever /RD has risen */

/* When several write the pin in one cycle, the highest number wins. */
#define SM_READ_WAIT   0
#define SM_PAGE_FILTER 1
#define SM_BRAKE       2 /* a second stall, for the page table's brake */
#define SM_STALL       3

#ifndef __ASSEMBLER__

#include "cart/bus/bus_map.h"
#include "hardware/pio.h"

#define DATA_PIO pio0
#define WAIT_PIO pio1

/* Leaves the bus alone, without even the pull-downs that the pads wake up with. */
void bus_pio_release_pads(void);

/* Loads the machines. The engine starts PIO0's and wait_for_answer, once it can answer them.
 * `flash_pages` has a bit for each 16 KB page that may show flash. */
void bus_pio_init(struct bus_map *map, uint32_t flash_pages);

/* A page table's `stall`. Inline, because bus_pio.c stays in flash. */
static inline void bus_pio_stall(uint32_t microseconds)
{
    pio_sm_put(WAIT_PIO, SM_STALL, microseconds * SYS_CLK_MHZ);
}

#endif
#endif
