/* A bus with disks in memory, and the plainest host that can drive it, a packet at a time. */
#ifndef TESTS_UNIT_CARTSIM_USB_RIG_H
#define TESTS_UNIT_CARTSIM_USB_RIG_H

#include "cartsim/usb/bus.h"
#include "tests/support/unit.h"

enum {
    SECTOR = 512,
    DISK_SIZE = 64 * SECTOR,
    STICK_ADDRESS = 5,
    HUB_ADDRESS = 9,
};

/* What a command can come to: the first three are the status wrapper's own values. */
enum outcome {
    PASSED,
    FAILED,
    PHASE_ERROR,
    BROKEN, /* no valid status wrapper came */
};

struct rig {
    struct usb_bus_config config;
    struct usb_faults faults;
    struct usb_bus bus;
    uint8_t disks[USB_STICKS][DISK_SIZE];

    uint64_t now;
    uint8_t address;
    bool low_speed;
    bool toggles[USB_IN + 1][USB_ENDPOINTS];

    uint8_t lun;
    uint32_t tag, residue;
    unsigned moved;
    uint8_t data[DISK_SIZE];

    unsigned violations;
    const char *rule; /* the last that was broken */
};

extern struct rig rig;

/* Default settings with one stick. Change `rig.config`, then plug in or start. */
int rig_set_up(void **state);
/* Fails a test that has left a violation unclaimed. */
int rig_tear_down(void **state);
#define RIG_TEST(test) cmocka_unit_test_setup_teardown(test, rig_set_up, rig_tear_down)

void rig_add_disk(enum usb_stick_role role);
void rig_plug_in(void);
void rig_wait(uint64_t span);
void rig_reset_bus(void);
/* Gives the device at address 0 this address, configures it, and talks to it from now on. */
void rig_enumerate(uint8_t address);
/* All of the above, and takes the stick's first UNIT ATTENTION. */
void rig_start(void);
void rig_claim_violation(const char *rule);

/* One packet, repeated through up to 20 ms of NAKs. `length` goes in for OUT and out for IN. */
enum usb_reply rig_packet(enum usb_token token, uint8_t endpoint, uint8_t *data, unsigned *length);
/* Returns how many bytes came into `rig.data`, or USB_REFUSED. */
int rig_request(uint16_t code, uint16_t value, uint16_t index, uint16_t length);
void rig_clear_halt(enum usb_token token);
void rig_reset_recovery(void);

/* The three stages of a command, with data in `rig.data`. */
enum usb_reply rig_send_command(const uint8_t cdb[static 16], enum usb_token way, uint32_t length);
enum usb_reply rig_move_data(enum usb_token way, uint32_t length);
enum outcome rig_take_status(void);
enum outcome rig_command(const uint8_t cdb[static 16], enum usb_token way, uint32_t length);

#define CDB(...)               ((const uint8_t[16]){__VA_ARGS__})
#define READ_10(block, count)  CDB(0x28, 0, 0, 0, 0, block, 0, 0, count)
#define WRITE_10(block, count) CDB(0x2A, 0, 0, 0, 0, block, 0, 0, count)

enum outcome rig_test_unit_ready(void);
enum outcome rig_read(uint8_t block, uint8_t count);
/* Fills the blocks with `value`. */
enum outcome rig_write(uint8_t block, uint8_t count, uint8_t value);
/* Key, ASC and ASCQ, a byte each. */
uint32_t rig_sense(void);

#endif
