/*
 * Lets a Z80 program measure how much time our answers have to spare, by making them later until
 * it reads a wrong byte. docs/programming/margin-probe.md has the protocol.
 */
#ifndef FIRMWARE_BUS_MARGIN_PROBE_H
#define FIRMWARE_BUS_MARGIN_PROBE_H

#include "cart/bus/bus_map.h"

/* Asks the flash for its ID, so nothing else may be using it. */
void margin_probe_describe_flash(void);

/* From write hooks. While the probe is open, its description shows at 4000h. */
void margin_probe_open(struct bus_map *map);
void margin_probe_write(uint32_t value);
void margin_probe_close(struct bus_map *map);

#endif
