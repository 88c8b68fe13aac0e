/* The mappers as a Z80 program sees them. This is deliberately not taken from the firmware's table,
 * which is what the self-test checks. */
#ifndef LOADROM_SELFTEST_MAPPERS_H
#define LOADROM_SELFTEST_MAPPERS_H

#include <stdint.h>

enum {
    SELFTEST_MOST_WINDOWS = 6
};

/* How a register takes a bank number, in the order of z80/selftest/bank_registers.asm. */
enum register_kind {
    BYTE_REGISTER,
    WORD_REGISTER,     /* the high byte at the next address */
    ADDRESS_REGISTER,  /* the high byte in the address's */
    DOUBLED_REGISTER,  /* twice the number */
    HALVED_REGISTER,   /* half the number; a window shows only even banks, or only odd ones */
    PORT_REGISTER,     /* an I/O port */
    REVERSED_REGISTER, /* bit 0 in bit 7, and so on */
};

struct selftest_window {
    uint16_t address;
    uint16_t bank_register; /* 0: it always shows first_bank */
    uint8_t first_bank;
    uint8_t last_bank; /* 0: the ROM's last */
};

struct selftest_shape {
    uint8_t bank_kb;
    uint8_t register_kind;
    uint8_t window_count;
    /* Wait states are measured in the first. One is at 4000h. */
    struct selftest_window windows[SELFTEST_MOST_WINDOWS];
};

struct selftest_mapper {
    uint8_t type; /* enum image_type */
    uint16_t least_kb, usual_kb, most_kb;
    const struct selftest_shape *shape;
};

/* Returns NULL for a type that has no self-test. */
const struct selftest_mapper *selftest_mapper_by_type(uint8_t type);

/* How to show a type's SRAM. */
struct selftest_sram {
    uint16_t bank_register; /* 0: it has none */
    uint16_t address;
    uint8_t bank;
};

struct selftest_sram selftest_sram_of(uint8_t type, uint16_t bank_count);

#endif
