/* The examples that disk_devices_test runs before its random traffic. */
#ifndef TESTS_UNIT_DISK_CASES_H
#define TESTS_UNIT_DISK_CASES_H

#include "tests/unit/disk/rig.h"

static inline int with_new_rig(void **state)
{
    (void)state;
    rig_init(1, BLOCK_STREAMED);
    rig_wait_ms(1);
    return 0;
}

#define CASE(name) cmocka_unit_test_setup(name, with_new_rig)

/* Each returns how many failed. */
int run_ata_cases(void);
int run_bridge_cases(void);

#endif
