/*
 * The sticks that are plugged in, and which of them is the disk: the first that has a medium.
 *
 * A stick that is plugged in beside the disk is ignored until it is unplugged. If it took over when
 * the disk goes, the MSX would read it as the disk that it knew.
 */
#ifndef FIRMWARE_USB_STICKS_H
#define FIRMWARE_USB_STICKS_H

#include "storage/descriptors.h"
#include "storage/scsi_disk.h"

struct stick {
    struct pipes pipes;
    uint8_t address; /* 0: an empty record */
    uint8_t place;
    uint8_t control_packet_size, packet_sizes[2];
    bool toggles[2]; /* of the next packets, by pipe_direction */
};

/* Makes this a client of the host. */
void sticks_init(struct scsi_disk *disk);

bool sticks_in_use(void);

/* `is_expected`: more may be on their way. */
void sticks_poll(bool is_expected, uint32_t now_ms);

#endif
