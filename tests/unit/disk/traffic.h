/* Random commands for the rig's devices, many of them given up halfway, against a plain array. */
#ifndef TESTS_UNIT_DISK_TRAFFIC_H
#define TESTS_UNIT_DISK_TRAFFIC_H

#include "tests/unit/disk/rig.h"

struct traffic {
    /* A write that was not confirmed leaves a sector at any version from one to the other. */
    uint32_t oldest[FAKE_SECTORS], newest[FAKE_SECTORS];
    uint32_t position; /* where the last command ended */
    bool may_fail;
    uint32_t completed, abandoned, failed;
    uint64_t seed;
};

void traffic_send_ata_command(struct traffic *traffic);
void traffic_send_bridge_command(struct traffic *traffic);
/* Looks inside the fake disk, which must be at rest. */
void traffic_check_disk(const struct traffic *traffic);

#endif
