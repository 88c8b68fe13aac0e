/*
 * Listens to the MSX's switched I/O ports, and never drives them. A write to port 40h selects a
 * device, which then has port 41h. Two concern the default engine:
 *
 *   08h   Panasonic's. Clearing bit 0 puts an MSX2+ at 5.37 MHz. The guard must see a fast read
 *         before it acts, which is too late if the program that switches runs from flash.
 *   DBh   Ours: the margin probe.
 */
#ifndef FIRMWARE_BUS_SWITCHED_IO_H
#define FIRMWARE_BUS_SWITCHED_IO_H

#include "cart/bus/bus_map.h"

void switched_io_init(struct bus_map *map);

#endif
