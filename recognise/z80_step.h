/*
 * Steps through Z80 code without running it: a register is either a known constant or unknown.
 * Flags and memory are never known, so both ways of every branch are open.
 */
#ifndef RECOGNISE_Z80_STEP_H
#define RECOGNISE_Z80_STEP_H

#include <stdbool.h>
#include <stdint.h>

enum {
    Z80_LONGEST_INSTRUCTION = 4,
    Z80_UNKNOWN = -1,
};

/* The first eight are numbered as in opcodes. A pair goes by its high half. */
enum z80_register {
    Z80_B,
    Z80_C,
    Z80_D,
    Z80_E,
    Z80_H,
    Z80_L,
    Z80_AT_HL,
    Z80_A,
    Z80_IXH,
    Z80_IXL,
    Z80_IYH,
    Z80_IYL,
    Z80_REGISTER_COUNT
};

struct z80_registers {
    uint8_t values[Z80_REGISTER_COUNT];
    uint16_t known; /* a bit for each */
};

enum z80_flow {
    Z80_GOES_ON,
    Z80_JUMPS,
    Z80_MAY_JUMP,
    Z80_CALLS,
    Z80_RETURNS,
    Z80_MAY_RETURN,
    Z80_IS_INVALID, /* no program has this, so these bytes are data */
};

enum z80_access {
    Z80_NO_ACCESS,
    Z80_READS,
    Z80_WRITES,
    Z80_WRITES_WORD,
    Z80_COPIES, /* BC bytes from HL to DE */
};

struct z80_step {
    uint8_t length;
    uint8_t flow;   /* enum z80_flow */
    uint8_t access; /* enum z80_access */
    int8_t pushed;  /* words; -1 for POP */
    bool moves_stack;
    bool is_pointless; /* NOP, LD B,B and the like: rare in code, common in data */
    int32_t target;    /* of a jump or call, or Z80_UNKNOWN */
    int32_t address;   /* of the access, or Z80_UNKNOWN. An unknown low byte counts as 0 */
    int32_t value;     /* that is written, or Z80_UNKNOWN */
};

/* Decodes the instruction at `pc`, and applies it to the registers. After Z80_COPIES they still
 * hold the operands. */
void z80_step(struct z80_registers *registers, const uint8_t code[Z80_LONGEST_INSTRUCTION],
              uint16_t pc, struct z80_step *step);

/* Returns Z80_UNKNOWN unless both halves are known. */
int32_t z80_pair(const struct z80_registers *registers, enum z80_register high);

#endif
