/* An opcode is decoded by its fields: xx yyy zzz, where yyy is also pp q. */
#include "recognise/z80_step.h"

enum {
    PREFIX_IX = 0xDD,
    PREFIX_IY = 0xFD,
    HALT = 0x76,
    SP_OR_AF = Z80_AT_HL, /* the fourth pair in opcodes */
    RST_SYNCHR = 0x08,    /* BIOS calls that take their arguments from the bytes that follow */
    RST_CALLF = 0x30,
    RST_INTERRUPT = 0x38,
};

enum alu_operation {
    ADD,
    ADC,
    SUB,
    SBC,
    AND,
    XOR,
    OR,
    CP
};

struct decoder {
    struct z80_registers *registers;
    struct z80_step *step;
    const uint8_t *next;
    unsigned hl; /* or IX or IY, after a prefix */
};

static inline int32_t get(const struct z80_registers *registers, unsigned which)
{
    return registers->known >> which & 1 ? registers->values[which] : Z80_UNKNOWN;
}

/* Any negative value is unknown. */
static inline void set(struct z80_registers *registers, unsigned which, int32_t value)
{
    unsigned bit = 1u << which;
    registers->values[which] = (uint8_t)value;
    registers->known = (uint16_t)(value < 0 ? registers->known & ~bit : registers->known | bit);
}

int32_t z80_pair(const struct z80_registers *registers, enum z80_register high)
{
    bool known = (registers->known >> high & 3) == 3 && high != (enum z80_register)SP_OR_AF;
    return known ? registers->values[high] << 8 | registers->values[high + 1] : Z80_UNKNOWN;
}

static void set_pair(struct z80_registers *registers, unsigned high, int32_t value)
{
    if (high != SP_OR_AF) {
        set(registers, high, value < 0 ? value : value >> 8 & 0xFF);
        set(registers, high + 1, value < 0 ? value : value & 0xFF);
    }
}

static inline int32_t add(int32_t value, int32_t amount, int32_t mask)
{
    return value < 0 ? Z80_UNKNOWN : (value + amount) & mask;
}

static inline int32_t take_word(struct decoder *decoder)
{
    decoder->next += 2;
    return decoder->next[-2] | decoder->next[-1] << 8;
}

static inline unsigned pair_of(const struct decoder *decoder, unsigned opcode)
{
    unsigned high = opcode >> 3 & 6;
    return high == Z80_H ? decoder->hl : high;
}

static inline void access(struct decoder *decoder, enum z80_access kind, int32_t address,
                          int32_t value)
{
    decoder->step->access = (uint8_t)kind;
    decoder->step->address = address;
    decoder->step->value = value;
}

/* A bank register is 2 KB wide, so fast code sets only the high byte of its address. */
static int32_t pointer(const struct z80_registers *registers, unsigned high)
{
    int32_t top = get(registers, high);
    int32_t low = get(registers, high + 1);
    return top < 0 ? Z80_UNKNOWN : top << 8 | (low < 0 ? 0 : low);
}

/* (HL), or (IX+d). */
static int32_t take_memory_operand(struct decoder *decoder)
{
    int32_t displacement = decoder->hl == Z80_H ? 0 : (int8_t)*decoder->next++;
    return add(pointer(decoder->registers, decoder->hl), displacement, 0xFFFF);
}

/* After a prefix, H and L stand for the halves of the index register. */
static inline unsigned half(const struct decoder *decoder, unsigned which)
{
    return (which & 6) == Z80_H ? decoder->hl + (which & 1) : which;
}

static int32_t take_operand(struct decoder *decoder, unsigned which)
{
    if (which != Z80_AT_HL) {
        return get(decoder->registers, half(decoder, which));
    }
    access(decoder, Z80_READS, take_memory_operand(decoder), Z80_UNKNOWN);
    return Z80_UNKNOWN;
}

static void calculate(struct z80_registers *registers, enum alu_operation operation, int32_t value)
{
    int32_t a = get(registers, Z80_A);
    if (operation == CP) {
        return;
    }
    if (a < 0 || value < 0 || operation == ADC || operation == SBC) {
        a = Z80_UNKNOWN;
    } else if (operation <= SUB) {
        a = (operation == ADD ? a + value : a - value) & 0xFF;
    } else {
        a = operation == AND ? a & value : operation == XOR ? a ^ value : a | value;
    }
    set(registers, Z80_A, a);
}

static void branch(struct decoder *decoder, enum z80_flow flow, int32_t target)
{
    decoder->step->flow = (uint8_t)flow;
    decoder->step->target = target;
}

static void decode_relative_jump(struct decoder *decoder, unsigned opcode, uint16_t pc)
{
    if (opcode == 0x00) { /* NOP */
        decoder->step->is_pointless = true;
    } else if (opcode == 0x08) { /* EX AF,AF' */
        set(decoder->registers, Z80_A, Z80_UNKNOWN);
    } else {
        if (opcode == 0x10) { /* DJNZ */
            set(decoder->registers, Z80_B, Z80_UNKNOWN);
        }
        branch(decoder, opcode == 0x18 ? Z80_JUMPS : Z80_MAY_JUMP,
               (pc + 2 + (int8_t)*decoder->next++) & 0xFFFF);
    }
}

/* LD between A or HL and (BC), (DE) or (nn). */
static void decode_indirect_load(struct decoder *decoder, unsigned opcode)
{
    struct z80_registers *registers = decoder->registers;
    int32_t address = opcode & 0x20 ? take_word(decoder) : pointer(registers, opcode >> 3 & 2);
    bool is_word = (opcode & 0x30) == 0x20;
    if (!(opcode & 8)) {
        access(decoder, is_word ? Z80_WRITES_WORD : Z80_WRITES, address,
               is_word ? z80_pair(registers, decoder->hl) : get(registers, Z80_A));
        return;
    }
    access(decoder, Z80_READS, address, Z80_UNKNOWN);
    if (is_word) {
        set_pair(registers, decoder->hl, Z80_UNKNOWN);
    } else {
        set(registers, Z80_A, Z80_UNKNOWN);
    }
}

static void decode_pair_load_or_add(struct decoder *decoder, unsigned opcode)
{
    struct z80_registers *registers = decoder->registers;
    unsigned pair = pair_of(decoder, opcode);
    if (!(opcode & 8)) {
        set_pair(registers, pair, take_word(decoder));
        decoder->step->moves_stack = pair == SP_OR_AF;
        return;
    }
    int32_t amount = z80_pair(registers, pair);
    int32_t sum = amount < 0 ? Z80_UNKNOWN : add(z80_pair(registers, decoder->hl), amount, 0xFFFF);
    set_pair(registers, decoder->hl, sum);
}

static void decode_first_quarter(struct decoder *decoder, unsigned opcode, uint16_t pc)
{
    struct z80_registers *registers = decoder->registers;
    unsigned y = opcode >> 3;
    switch (opcode & 7) {
    case 0:
        decode_relative_jump(decoder, opcode, pc);
        break;
    case 1:
        decode_pair_load_or_add(decoder, opcode);
        break;
    case 2:
        decode_indirect_load(decoder, opcode);
        break;
    case 3: { /* INC and DEC of a pair */
        unsigned pair = pair_of(decoder, opcode);
        set_pair(registers, pair, add(z80_pair(registers, pair), y & 1 ? -1 : 1, 0xFFFF));
        break;
    }
    case 4: /* INC */
    case 5: /* DEC */
        set(registers, half(decoder, y), add(take_operand(decoder, y), opcode & 1 ? -1 : 1, 0xFF));
        break;
    case 6: /* LD r,n */
        if (y == Z80_AT_HL) {
            int32_t address = take_memory_operand(decoder);
            access(decoder, Z80_WRITES, address, *decoder->next++);
        } else {
            set(registers, half(decoder, y), *decoder->next++);
        }
        break;
    default: /* rotations, DAA and CPL change A; SCF and CCF do not */
        set(registers, Z80_A, y < 6 ? Z80_UNKNOWN : get(registers, Z80_A));
        break;
    }
}

static void decode_load(struct decoder *decoder, unsigned opcode)
{
    unsigned to = opcode >> 3 & 7;
    unsigned from = opcode & 7;
    if (to == from) {
        decoder->step->is_pointless = opcode != HALT;
    } else if (to == Z80_AT_HL) {
        access(decoder, Z80_WRITES, take_memory_operand(decoder), get(decoder->registers, from));
    } else {
        set(decoder->registers, from == Z80_AT_HL ? to : half(decoder, to),
            take_operand(decoder, from));
    }
}

static void decode_arithmetic(struct decoder *decoder, unsigned opcode)
{
    enum alu_operation operation = opcode >> 3 & 7;
    if ((opcode & 7) == Z80_A && (operation == XOR || operation == SUB)) {
        set(decoder->registers, Z80_A, 0);
    } else {
        calculate(decoder->registers, operation, take_operand(decoder, opcode & 7));
    }
}

/* After the prefix CBh. */
static void decode_bits(struct decoder *decoder)
{
    if (decoder->hl != Z80_H) {
        take_operand(decoder, Z80_AT_HL);
        decoder->next++;
        return;
    }
    unsigned opcode = *decoder->next++;
    int32_t value = take_operand(decoder, opcode & 7);
    int32_t bit = 1 << (opcode >> 3 & 7);
    int32_t results[] = {Z80_UNKNOWN, value, value & ~bit, value | bit}; /* shifts, BIT, RES, SET */
    set(decoder->registers, opcode & 7, results[opcode >> 6]);
}

/* After the prefix EDh. */
static void decode_extended(struct decoder *decoder)
{
    struct z80_registers *registers = decoder->registers;
    unsigned opcode = *decoder->next++;
    unsigned pair = opcode >> 3 & 6;
    if ((opcode & 0xE4) == 0xA0) { /* block instructions */
        bool copies = opcode == 0xB0;
        bool reads = (opcode & 3) != 2;
        access(decoder,
               copies  ? Z80_COPIES
               : reads ? Z80_READS
                       : Z80_NO_ACCESS,
               pointer(registers, Z80_H), Z80_UNKNOWN);
        registers->known &= copies ? 0xFFFF : 0xFFFF << Z80_AT_HL;
    } else if ((opcode & 0xCF) == 0x43) { /* LD (nn),rr */
        access(decoder, Z80_WRITES_WORD, take_word(decoder), z80_pair(registers, pair));
    } else if ((opcode & 0xCF) == 0x4B) { /* LD rr,(nn) */
        access(decoder, Z80_READS, take_word(decoder), Z80_UNKNOWN);
        set_pair(registers, pair, Z80_UNKNOWN);
        decoder->step->moves_stack = pair == SP_OR_AF;
    } else if ((opcode & 0xC7) == 0x45) { /* RETI, RETN */
        branch(decoder, Z80_RETURNS, Z80_UNKNOWN);
    } else if ((opcode & 0xC7) == 0x40) { /* IN r,(C) */
        set(registers, opcode >> 3 & 7, Z80_UNKNOWN);
    } else if ((opcode & 0xC0) == 0x40 || (opcode & 0xC5) == 0xC1) { /* or the R800's products */
        bool is_harmless = (opcode & 0xC7) == 0x41 || (opcode & 0xC7) == 0x46; /* OUT, IM */
        registers->known = is_harmless ? registers->known : 0;
    } else {
        branch(decoder, Z80_IS_INVALID, Z80_UNKNOWN);
    }
}

static void decode_restart(struct decoder *decoder, unsigned address)
{
    /* Zero would restart the MSX, and FFh is what blank ROM holds. */
    bool is_invalid = address == 0 || address == RST_INTERRUPT;
    branch(decoder, is_invalid ? Z80_IS_INVALID : Z80_CALLS, (int32_t)address);
    decoder->next += address == RST_CALLF ? 3 : address == RST_SYNCHR;
}

/* The opcodes from C0h on that form no column. */
static void decode_single(struct decoder *decoder, unsigned opcode)
{
    struct z80_registers *registers = decoder->registers;
    switch (opcode) {
    case 0xC3: /* JP nn */
        branch(decoder, Z80_JUMPS, take_word(decoder));
        break;
    case 0xC9: /* RET */
        branch(decoder, Z80_RETURNS, Z80_UNKNOWN);
        break;
    case 0xCB:
        decode_bits(decoder);
        break;
    case 0xCD: /* CALL nn */
        branch(decoder, Z80_CALLS, take_word(decoder));
        break;
    case 0xD3: /* OUT (n),A */
    case 0xDB: /* IN A,(n) */
        set(registers, Z80_A, opcode & 8 ? Z80_UNKNOWN : get(registers, Z80_A));
        decoder->next++;
        break;
    case 0xD9: /* EXX */
        registers->known &= 0xFFFF << Z80_AT_HL;
        break;
    case 0xE3: /* EX (SP),HL */
        set_pair(registers, decoder->hl, Z80_UNKNOWN);
        decoder->step->moves_stack = true;
        break;
    case 0xE9: /* JP (HL) */
        branch(decoder, Z80_JUMPS, z80_pair(registers, decoder->hl));
        break;
    case 0xEB: /* EX DE,HL */
        for (unsigned i = 0; i < 2; i++) {
            int32_t value = get(registers, Z80_D + i);
            set(registers, Z80_D + i, get(registers, Z80_H + i));
            set(registers, Z80_H + i, value);
        }
        break;
    case 0xED:
        decode_extended(decoder);
        break;
    case 0xF9: /* LD SP,HL */
        decoder->step->moves_stack = true;
        break;
    default: /* DI, EI */
        break;
    }
}

static void decode_last_quarter(struct decoder *decoder, unsigned opcode)
{
    unsigned z = opcode & 7;
    if (z == 0) {
        branch(decoder, Z80_MAY_RETURN, Z80_UNKNOWN);
    } else if (z == 2 || z == 4) {
        branch(decoder, z == 2 ? Z80_MAY_JUMP : Z80_CALLS, take_word(decoder));
    } else if (z == 6) {
        calculate(decoder->registers, opcode >> 3 & 7, *decoder->next++);
    } else if (z == 7) {
        decode_restart(decoder, opcode & 0x38);
    } else if ((opcode & 0xF) == 5) { /* PUSH */
        decoder->step->pushed = 1;
    } else if ((opcode & 0xF) == 1) { /* POP */
        unsigned pair = pair_of(decoder, opcode);
        set(decoder->registers, pair, Z80_UNKNOWN);
        set(decoder->registers, pair + 1, Z80_UNKNOWN);
        decoder->step->pushed = -1;
    } else {
        decode_single(decoder, opcode);
    }
}

static inline bool is_index_prefix(unsigned opcode)
{
    return opcode == PREFIX_IX || opcode == PREFIX_IY;
}

void z80_step(struct z80_registers *registers, const uint8_t code[Z80_LONGEST_INSTRUCTION],
              uint16_t pc, struct z80_step *step)
{
    struct decoder decoder = {registers, step, code, Z80_H};
    step->flow = Z80_GOES_ON;
    step->access = Z80_NO_ACCESS;
    step->pushed = 0;
    step->moves_stack = step->is_pointless = false;

    unsigned opcode = *decoder.next++;
    if (is_index_prefix(opcode)) {
        decoder.hl = opcode == PREFIX_IX ? Z80_IXH : Z80_IYH;
        opcode = *decoder.next++;
        pc++;
        if (is_index_prefix(opcode) || opcode == 0xED || (opcode & 0xC7) == 0xC7) {
            branch(&decoder, Z80_IS_INVALID, Z80_UNKNOWN);
            step->length = 1;
            return;
        }
    }
    if (opcode < 0x40) {
        decode_first_quarter(&decoder, opcode, pc);
    } else if (opcode < 0x80) {
        decode_load(&decoder, opcode);
    } else if (opcode < 0xC0) {
        decode_arithmetic(&decoder, opcode);
    } else {
        decode_last_quarter(&decoder, opcode);
    }
    step->length = (uint8_t)(decoder.next - code);
}
