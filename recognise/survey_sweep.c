#include "recognise/survey_path.h"

#include "image/bytes.h"

enum opcode {
    LD_BC_NN = 0x01,
    LD_DE_NN = 0x11,
    LD_HL_NN = 0x21,
    LD_AT_NN_HL = 0x22,
    LD_AT_NN_A = 0x32,
    LD_A_N = 0x3E,
    XOR_A = 0xAF,
    PREFIX_IX = 0xDD,
    PREFIX_IY = 0xFD,
};

enum {
    MOST_STEPS_TO_WRITE = 5,
    STEPS_AFTER_WRITE = 6,
    STEPS_TO_USE = 12,
    /* A look takes a few dozen steps. Pictures can be full of what looks like a write. */
    BYTES_PER_LOOK = 1024,
    LEAST_LOOKS = 32,
    ADDRESS_SIZE = 2,
};

#define NO_WRITE SIZE_MAX

/* The instructions with an address in them, from which a write may come. */
static const bool names_address[256] = {
    [LD_BC_NN] = true,    [LD_DE_NN] = true,   [LD_HL_NN] = true,
    [LD_AT_NN_HL] = true, [LD_AT_NN_A] = true,
};

/* Takes in a prefix, or the instruction that loads the bank number. */
static size_t start_of_sequence(struct bytes rom, size_t offset)
{
    uint8_t before = offset >= 1 ? rom.data[offset - 1] : 0;
    if (offset >= 2 && rom.data[offset - 2] == LD_A_N) {
        return offset - 2;
    }
    return offset - (before == XOR_A || before == PREFIX_IX || before == PREFIX_IY);
}

static bool writes(const struct z80_step *step)
{
    return step->access == Z80_WRITES || step->access == Z80_WRITES_WORD;
}

static bool ends_sequence(const struct z80_step *step)
{
    return step->flow == Z80_JUMPS || step->flow == Z80_RETURNS;
}

/* Pictures and tables repeat themselves, and are rich in bytes that make senseless code. */
static bool goes_on_like_code(struct path *path, struct bytes rom, size_t offset)
{
    unsigned stores = 0;
    for (unsigned steps = 0; steps < STEPS_AFTER_WRITE && offset < rom.size; steps++) {
        struct z80_step step;
        path_decode(path, rom, offset, &step);
        /* Nothing but a mapper or an SCC takes writes below 8000h. */
        bool stores_in_rom = writes(&step) && step.address >= 0 && step.address < 0x8000 &&
                             target_at(step.address) == NO_TARGET;
        stores = writes(&step) && step.length == 1 ? stores + 1 : 0;
        if (step.is_pointless || step.flow == Z80_IS_INVALID || stores_in_rom || stores > 1) {
            return false;
        }
        if (ends_sequence(&step) || step.flow == Z80_CALLS) {
            break;
        }
        offset += step.length;
    }
    return true;
}

/* Returns the offset of the instruction that writes to `address`, or NO_WRITE. */
static size_t find_write(struct bytes rom, size_t offset, int32_t address)
{
    struct path path = {0};
    for (unsigned steps = 0; steps < MOST_STEPS_TO_WRITE && offset < rom.size; steps++) {
        struct z80_step step;
        path_decode(&path, rom, offset, &step);
        if (writes(&step) && step.address == address) {
            return goes_on_like_code(&path, rom, offset + step.length) ? offset : NO_WRITE;
        }
        if (step.is_pointless || step.flow != Z80_GOES_ON) {
            break;
        }
        offset += step.length;
    }
    return NO_WRITE;
}

static void record_sequence(struct survey *survey, struct bytes rom, size_t offset, size_t write)
{
    struct path path = {0};
    for (unsigned steps = 0; steps < STEPS_TO_USE && offset < rom.size; steps++) {
        struct z80_step step;
        path_decode(&path, rom, offset, &step);
        /* Other writes have a look of their own. */
        if (offset == write || !writes(&step)) {
            path_record(&path, &step, offset == write ? SIGHTING_SWEPT : SIGHTING_AGAIN, survey);
        }
        if (ends_sequence(&step) || step.flow == Z80_CALLS || step.flow == Z80_IS_INVALID) {
            break;
        }
        offset += step.length;
    }
}

/* An address starts with 00h, or ends a range with FDh to FFh. */
__attribute__((always_inline)) static inline bool may_name_register(const uint8_t *at)
{
    return names_address[at[0]] && (uint8_t)(at[1] + 3) <= 3 && at[2] >= 0x40;
}

/* The sweep's inner loop, which is faster in a function of its own. */
__attribute__((noinline)) static const uint8_t *next_address(const uint8_t *at, const uint8_t *end)
{
    do {
        if (may_name_register(at)) {
            break;
        }
    } while (++at != end);
    return at;
}

static void look_at(struct survey *survey, struct bytes rom, size_t offset, int32_t address)
{
    size_t start = start_of_sequence(rom, offset);
    size_t write = find_write(rom, start, address);
    if (write != NO_WRITE) {
        record_sequence(survey, rom, start, write);
    }
}

void survey_sweep(struct survey *survey, struct bytes rom, struct recognition_workspace *workspace)
{
    const size_t end = rom.size < ADDRESS_SIZE ? 0 : rom.size - ADDRESS_SIZE;
    size_t looks = 0;
    for (size_t offset = 0; offset < end; offset++) {
        offset = (size_t)(next_address(rom.data + offset, rom.data + end) - rom.data);
        int32_t address = offset < end ? get_le16(rom.data + offset + 1) : Z80_UNKNOWN;
        if (target_at(address) == NO_TARGET || was_followed(workspace, offset) ||
            was_followed(workspace, offset - 1)) {
            continue;
        }
        look_at(survey, rom, offset, address);
        /* Looks are earned as the sweep goes, so that a picture cannot use up those of later code.
         */
        if (++looks > LEAST_LOOKS + offset / BYTES_PER_LOOK) {
            offset = (looks - LEAST_LOOKS) * BYTES_PER_LOOK - 1;
        }
    }
}
