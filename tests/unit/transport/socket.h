/*
 * A USB socket on the host: cartsim's stick, with its faults, behind storage/pipes.h. It stands in
 * for firmware/usb/, and treats packets as that does. Behind a hub, it resets the whole bus for any
 * port reset.
 */
#ifndef TESTS_UNIT_TRANSPORT_SOCKET_H
#define TESTS_UNIT_TRANSPORT_SOCKET_H

#include "cartsim/usb/bus.h"
#include "storage/scsi_disk.h"

struct socket_transfer {
    enum usb_token token;
    uint8_t endpoint;
    uint8_t *data;
    uint16_t size, moved;
    unsigned failures;
};

struct socket {
    struct pipes pipes;
    struct usb_bus bus;
    struct usb_faults faults;
    struct scsi_disk disk;
    uint64_t now;

    /* If set, sees each bulk packet first, and may change it: a stick with other habits. */
    void (*tamper)(struct usb_packet *packet);
    uint8_t command[BOT_CBW_SIZE]; /* the latest */
    char violation[200];           /* the first rule that the host broke, or "" */

    /* Private. */
    bool is_enumerating, is_port_empty;
    unsigned hub_step;
    uint32_t connections;
    uint64_t enumerate_at, wire_free_at, hub_poll_at;
    uint8_t address, control_packet_size, setup[PIPES_SETUP_SIZE];
    bool toggles[2], control_toggle;
    struct socket_transfer stages[3];
    unsigned stage, stage_count;
    enum pipe_status status;
};

void socket_init(struct socket *socket, struct usb_bus_config config);
/* What a reset of the MSX does: the stick keeps its power and its state, and the host forgets. */
void socket_reboot(struct socket *socket);

/* Moves the wire and the disk on to `now`. Returns true if either is at work, not just waiting. */
bool socket_poll(struct socket *socket, uint64_t now);

#endif
