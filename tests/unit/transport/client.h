/* Whole commands through the ATA device or the bridge, as a careful Z80 driver gives them. */
#ifndef TESTS_UNIT_TRANSPORT_CLIENT_H
#define TESTS_UNIT_TRANSPORT_CLIENT_H

#include <stdbool.h>
#include <stdint.h>

enum client_kind {
    CLIENT_ATA,
    CLIENT_BRIDGE,
    CLIENT_BRIDGE_BY_SECTOR,
    CLIENT_KINDS,
};

struct client_command {
    enum client_kind kind;
    bool is_write;
    uint32_t lba, count;
    uint8_t *data;
    uint32_t leave_after; /* bytes, after which the client walks away; or UINT32_MAX */
};

/* Waits for the stick, as a driver does when the MSX starts. */
void client_start(void);
/* Returns how many sectors, from the first on, the device has reported as good. */
uint32_t client_run(const struct client_command *command);

#endif
