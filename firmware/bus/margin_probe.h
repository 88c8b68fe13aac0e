/*
 * Lets a Z80 program measure how much time our answers have to spare, by making them later until
 * it reads a wrong byte. docs/programming/margin-probe.md has the protocol.
 */
#ifndef FIRMWARE_BUS_MARGIN_PROBE_H
#define FIRMWARE_BUS_MARGIN_PROBE_H

#include "cart/bus/bus_map.h"

/* Asks the flash for its ID, so nothing else may be using it. */
void margin_probe_describe_flash(void);

/* From write hooks: a write to the probe's port, and the selection of any device. */
void margin_probe_write(struct bus_map *map, uint32_t value);
void margin_probe_close(struct bus_map *map);

#endif
