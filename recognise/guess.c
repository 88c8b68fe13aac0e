#include "recognise/guess.h"

#include <stdbool.h>

#include "image/bytes.h"
#include "image/image.h"
#include "recognise/nextor_rom.h"
#include "recognise/units.h"

enum opcode {
    LD_HL_NN = 0x21,
    LD_AT_NN_HL = 0x22,
    LD_AT_NN_A = 0x32,
    LD_AT_HL_N = 0x36,
    LD_AT_HL_A = 0x77,
};

enum {
    /* Every mapper's registers start on a multiple of 2 KB. */
    RANGE_SIZE = 2 * KB,
    RANGE_COUNT = 64 * KB / RANGE_SIZE,
    MOST_REGISTERS = 6,

    /* A write that a mapper explains outweighs a register that the ROM never writes. */
    WRITE_SCORE = 2,
    UNUSED_REGISTER_SCORE = -1,
    /* Beside this many writes to one register, a lone write to another is just data. */
    MANY_WRITES = 12,
    /* A lead of one write, or of this fraction of the score, is close. */
    CLOSE_FRACTION = 8,
};

struct writes {
    unsigned bytes[RANGE_COUNT];
    unsigned words[RANGE_COUNT];
    unsigned range_ends; /* those to 67FFh and 77FFh, a habit of ASCII16 programs */
};

/* Of two with the same score, the earlier wins. */
static const struct suspect {
    enum image_type id;
    bool word_registers;
    uint16_t registers[MOST_REGISTERS];
} candidates[] = {
    {IMAGE_ASCII16, false, {0x6000, 0x7000}},
    {IMAGE_ASCII8, false, {0x6000, 0x6800, 0x7000, 0x7800}},
    {IMAGE_KONAMI_SCC, false, {0x5000, 0x7000, 0x9000, 0xB000}},
    {IMAGE_KONAMI, false, {0x4000, 0x6000, 0x8000, 0xA000}},
    {IMAGE_ASCII16X, false, {0x6000, 0x7000}},
    {IMAGE_NEO16, true, {0x5000, 0x6000, 0x7000}},
    {IMAGE_NEO8, true, {0x5000, 0x5800, 0x6000, 0x6800, 0x7000, 0x7800}},
};

static void count_byte_write(struct writes *writes, uint16_t address)
{
    bool range_end = address == 0x67FF || address == 0x77FF;
    writes->range_ends += range_end;
    writes->bytes[address / RANGE_SIZE] += range_end || address % RANGE_SIZE == 0;
}

static void forget_lone_writes(unsigned counts[RANGE_COUNT], unsigned most)
{
    for (size_t range = 0; most >= MANY_WRITES && range < RANGE_COUNT; range++) {
        counts[range] = counts[range] == 1 ? 0 : counts[range];
    }
}

static struct writes find_writes(struct bytes rom)
{
    struct writes writes = {0};
    for (size_t at = 0; at + 3 < rom.size; at++) {
        const uint8_t *code = rom.data + at;
        uint16_t address = get_le16(code + 1);
        if (code[0] == LD_AT_NN_A ||
            (code[0] == LD_HL_NN && (code[3] == LD_AT_HL_A || code[3] == LD_AT_HL_N))) {
            count_byte_write(&writes, address);
        } else if (code[0] == LD_AT_NN_HL) {
            writes.words[address / RANGE_SIZE] += address % RANGE_SIZE == 0;
        }
    }
    unsigned most = 0;
    for (size_t range = 0x4000 / RANGE_SIZE; range < 0xC000 / RANGE_SIZE; range++) {
        most = writes.bytes[range] > most ? writes.bytes[range] : most;
    }
    forget_lone_writes(writes.bytes, most);
    return writes;
}

struct standing {
    const struct rom_type *type;
    int score;
    unsigned registers;
    struct evidence evidence;
};

static struct standing judge(const struct suspect *candidate, const struct writes *writes)
{
    const unsigned *counts = candidate->word_registers ? writes->words : writes->bytes;
    struct standing standing = {.type = rom_type_by_id(candidate->id),
                                .evidence.source = DETECTED_BY_BANK_WRITES};
    for (size_t i = 0; i < MOST_REGISTERS && candidate->registers[i]; i++) {
        unsigned count = counts[candidate->registers[i] / RANGE_SIZE];
        standing.score += count ? (int)count * WRITE_SCORE : UNUSED_REGISTER_SCORE;
        standing.registers += count > 0;
        standing.evidence.writes += count;
        standing.evidence.registers |= (uint32_t)(count > 0)
                                       << candidate->registers[i] / RANGE_SIZE;
    }
    if (candidate->id == IMAGE_ASCII16 || candidate->id == IMAGE_ASCII16X) {
        standing.score += (int)writes->range_ends;
    }
    return standing;
}

static bool is_possible(const struct suspect *candidate, struct standing standing, size_t size)
{
    /* ASCII16-X is written like ASCII16, so only the size can speak for it. */
    if (candidate->id == IMAGE_ASCII16X && size <= rom_type_by_id(IMAGE_ASCII16)->max_size) {
        return false;
    }
    /* Pictures are full of words that look like one such write. */
    unsigned registers_needed = candidate->word_registers ? 2 : 1;
    return standing.type && size <= standing.type->max_size &&
           standing.registers >= registers_needed;
}

struct guess guess_mapper(struct bytes rom)
{
    struct writes writes = find_writes(nextor_rom_is(rom) ? nextor_rom_paging_routine(rom) : rom);
    struct standing best = {0};
    struct standing second = {0};
    for (size_t i = 0; i < sizeof candidates / sizeof *candidates; i++) {
        struct standing standing = judge(&candidates[i], &writes);
        if (!is_possible(&candidates[i], standing, rom.size)) {
            continue;
        }
        if (!best.type || standing.score > best.score) {
            second = best;
            best = standing;
        } else if (!second.type || standing.score > second.score) {
            second = standing;
        }
    }
    int lead = best.score - second.score;
    bool close = lead <= WRITE_SCORE || lead <= best.score / CLOSE_FRACTION;
    return (struct guess){best.type, close ? second.type : NULL, best.registers, best.evidence,
                          second.evidence};
}
