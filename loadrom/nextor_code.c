#include "loadrom/nextor_code.h"

#include <string.h>

#include "image/bytes.h"

extern const uint8_t media_check[];
extern const size_t media_check_size;

enum {
    BANK_SIZE = 0x4000,
    DRIVER_OFFSET = 0x100,
    DRIVER_PAGE = 0x4000,  /* where its bank runs */
    KERNEL_OFFSET = 0x100, /* in the kernel's bank, of the code that runs at address 0 */

    ANY = -1,
    JR = 0x18,
    LD_DE = 0x11,
    ADD_HL_DE = 0x19,
};

struct pattern {
    const short *bytes; /* or ANY */
    size_t size;
};

#define PATTERN(...)                                                                               \
    {                                                                                              \
        (const short[]){__VA_ARGS__}, sizeof((const short[]){__VA_ARGS__}) / sizeof(short)         \
    }
#define CALL 0xCD, ANY, ANY

/* Driver 0.1.7's loops: wait for DRQ, move a sector, count it, and jump back. */
static const struct pattern read_loop =
    PATTERN(CALL, 0xD8, 0x21, 0x00, 0x7C, CALL, 0xFD, 0x2D, 0xC2, ANY, ANY);
static const struct pattern write_loop =
    PATTERN(CALL, 0xD8, 0x11, 0x00, 0x7C, CALL, CALL, 0xD8, 0xFD, 0x2D, 0xC2, ANY, ANY);

/* Its two waits for BSY, each up to the jump back that a time-out ends. One counts its polls, and
 * the other reads a turbo R's timer. */
static const struct pattern counted_wait =
    PATTERN(0x3A, 0x07, 0x7E, 0xE6, 0x80, 0x28, 0x0E, 0xE3, 0xE3, 0x10);
static const struct pattern timed_wait = PATTERN(0x3A, 0x07, 0x7E, 0xE6, 0x80, 0x28, 0x0B, 0xDB,
                                                 0xE7, 0xFE, 0xFA, 0x38, 0xF3, 0xD3, 0xE6, 0x10);

/* The kernel's validation of a drive. It clears B, and so never reaches the code after this. */
static const struct pattern validation =
    PATTERN(0xE1, 0xE5, 0xE5, 0x01, 0x09, 0x00, 0x09, 0x7E, 0xE1, 0xB7, 0x28, 0x08, CALL, 0x3E,
            0x00, 0xE1, 0xD8, 0xE5, 0x05, 0x20, 0x6F);
/* Its test for a fixed drive, and the call of that before it moves a sector. */
static const struct pattern fixed_drive_test =
    PATTERN(0xE5, 0xDD, 0xE3, 0xC5, 0x47, 0xDD, 0x7E, 0x05, 0xE6, 0x05, 0xFE, 0x01);
static const struct pattern test_before_transfer =
    PATTERN(0x11, 0x09, 0x00, 0x19, 0x7E, 0xFE, 0x02, 0xE1, 0xC5, 0x38, 0x13, CALL);

enum {
    /* In `validation`. */
    AT_LD_BC = 3,
    AT_ADD_HL_BC = 6,
    AT_FIXED_TEST = 13,
    AT_ROOM = 20,
    /* In media_check.asm. */
    AT_SKIPS_MEDIA_CHECK = 2,
};

static bool matches(const uint8_t *code, struct pattern pattern)
{
    for (size_t i = 0; i < pattern.size; i++) {
        if (pattern.bytes[i] != ANY && pattern.bytes[i] != code[i]) {
            return false;
        }
    }
    return true;
}

/* Returns the first place in the bank, or 0: no routine starts there. */
static size_t find(const uint8_t *bank, struct pattern pattern)
{
    for (size_t at = 1; at + pattern.size <= BANK_SIZE; at++) {
        if (matches(bank + at, pattern)) {
            return at;
        }
    }
    return 0;
}

static bool is_driver_bank(const uint8_t *bank)
{
    static const char start_of_signature[] = "NEXTOR";
    return memcmp(bank + DRIVER_OFFSET, start_of_signature, sizeof start_of_signature - 1) == 0;
}

static bool has_loop(const uint8_t *bank, struct pattern loop)
{
    const size_t at = find(bank, loop);
    return at && get_le16(bank + at + loop.size - 2) == DRIVER_PAGE + at;
}

bool nextor_code_has_unknown_driver(struct bytes rom)
{
    for (size_t at = 0; at + BANK_SIZE <= rom.size; at += BANK_SIZE) {
        const uint8_t *bank = rom.data + at;
        if (is_driver_bank(bank)) {
            return !has_loop(bank, read_loop) || !has_loop(bank, write_loop);
        }
    }
    return false;
}

static void make_endless(uint8_t *bank, struct pattern wait)
{
    const size_t at = find(bank, wait);
    if (at) {
        bank[at + wait.size - 1] = JR;
    }
}

void nextor_code_remove_time_out(uint8_t *rom, size_t size)
{
    for (size_t at = 0; at + BANK_SIZE <= size; at += BANK_SIZE) {
        if (is_driver_bank(rom + at)) {
            make_endless(rom + at, counted_wait);
            make_endless(rom + at, timed_wait);
        }
    }
}

static void add_media_check(uint8_t *bank)
{
    const size_t start = find(bank, validation), test = find(bank, test_before_transfer);
    if (!start || !test || start + AT_ROOM + media_check_size > test) {
        return;
    }
    uint8_t *code = bank + start, *called = bank + test + test_before_transfer.size - 2;
    const uint16_t fixed_test = get_le16(code + AT_FIXED_TEST);
    if (get_le16(called) != fixed_test ||
        find(bank, fixed_drive_test) != (size_t)KERNEL_OFFSET + fixed_test) {
        return;
    }
    code[AT_LD_BC] = LD_DE;
    code[AT_ADD_HL_BC] = ADD_HL_DE;
    memcpy(code + AT_ROOM, media_check, media_check_size);
    put_le16(code + AT_ROOM + AT_SKIPS_MEDIA_CHECK + 1, fixed_test);
    put_le16(called, (uint16_t)(start - KERNEL_OFFSET + AT_ROOM + AT_SKIPS_MEDIA_CHECK));
}

void nextor_code_add_media_check(uint8_t *rom, size_t size)
{
    for (size_t at = 0; at + BANK_SIZE <= size; at += BANK_SIZE) {
        add_media_check(rom + at);
    }
}
