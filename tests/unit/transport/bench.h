/* One stick under storage/scsi_disk.h, and the verbs of the tests that drive it by hand. */
#ifndef TESTS_UNIT_TRANSPORT_BENCH_H
#define TESTS_UNIT_TRANSPORT_BENCH_H

#include "tests/support/unit.h"
#include "tests/unit/transport/shadow.h"
#include "tests/unit/transport/socket.h"

/* Places in a command block, and SCSI opcodes. */
enum {
    AT_LUN = 13,
    AT_OPCODE = 15,
    REQUEST_SENSE = 0x03,
    INQUIRY = 0x12,
    MODE_SENSE = 0x1A,
    START_UNIT = 0x1B,
    WRITE = 0x2A,
};

extern struct socket port;
extern struct shadow media;
extern struct usb_bus_config config; /* for the next plug_in */
extern struct disk *const disk;
extern struct disk_transfer transfer;
extern sector_bytes data[SHADOW_SECTORS];
extern uint32_t granted; /* how many sectors of `data` the transfer may use so far */

int set_up(void **state);
int tear_down(void **state);
#define CASE(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

void plug_in(void);
void rest(uint64_t span);
void await_state(enum disk_state state);
const struct stick_statistics *statistics(void);

/* Fills `data` with new contents, and starts the transfer. */
void begin(enum disk_operation operation, uint32_t lba, uint32_t count);
enum disk_result finish(void);
enum disk_result run(enum disk_operation operation, uint32_t lba, uint32_t count);
/* The transfer succeeds, and `data` then equals the stick's sectors. */
void assert_moves(enum disk_operation operation, uint32_t lba, uint32_t count);

void arm(enum usb_fault_kind kind, uint32_t after_packets, uint64_t length);
void spoil(enum usb_fault_kind kind, uint32_t lba);
/* Takes the medium away with this fault, and returns the number of the one that comes back. */
uint32_t medium_after(enum usb_fault_kind kind);
/* Whether this packet is the data of such a command. */
bool answers(const struct usb_packet *packet, uint8_t opcode);

#endif
