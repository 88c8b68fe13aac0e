#include "recognise/survey_path.h"

#include <string.h>

enum {
    TARGET_MASK = (1 << TARGET_BITS) - 1,
    PAGE_2 = 0x8000,
    PAGE_3 = 0xC000,
    SWITCH_LIFETIME = 24, /* instructions */
    LOW_VALUES = 8,
    LAST_RESET_BANK = 3,

    SCC_ENABLE_ADDRESS = 0x9000,
    SCC_ENABLE_VALUE = 0x3F,
    SCC_I_ENABLE_ADDRESS = 0xB000,
    SCC_I_ENABLE_VALUE = 0x80,
    SCC_I_MODE_ADDRESS = 0xBFFE,
    SCC_REGISTERS_HIGH = 0x98,
    SCC_I_REGISTERS_HIGH = 0xB8,
};

static bool is_range_end(int32_t address)
{
    return address == 0x67FF || address == 0x77FF;
}

int target_at(int32_t address)
{
    if (address < FIRST_TARGET_ADDRESS || address >= PAGE_3) {
        return NO_TARGET;
    }
    if (address >= 0x7FFD && address <= 0x7FFF) {
        return TARGET_7FFD + (address - 0x7FFD);
    }
    int32_t high = address >> 8;
    bool is_scc = high == SCC_REGISTERS_HIGH || high == SCC_I_REGISTERS_HIGH;
    /* NEO's registers have their high byte at the next address. */
    bool is_start = (address & TARGET_MASK) <= (address < PAGE_2 ? 1 : 0);
    return (is_start && !is_scc) || is_range_end(address)
               ? (address - FIRST_TARGET_ADDRESS) >> TARGET_BITS
               : NO_TARGET;
}

void path_decode(struct path *path, struct bytes rom, size_t offset, struct z80_step *step)
{
    const uint8_t *code = rom.data + offset;
    uint8_t last[Z80_LONGEST_INSTRUCTION];
    if (rom.size - offset < sizeof last) {
        memset(last, 0xFF, sizeof last);
        code = memcpy(last, code, rom.size - offset);
    }
    z80_step(&path->registers, code, path->pc, step);
}

static void count(uint16_t *counter, bool happened)
{
    *counter += happened && *counter < UINT16_MAX;
}

static uint8_t region_bit(int32_t address)
{
    return (uint8_t)(1 << (address >> REGION_BITS));
}

static void record_use(const struct path *path, int32_t address, struct survey *survey)
{
    if (!path->switched || address < FIRST_TARGET_ADDRESS || address >= PAGE_3 ||
        region_bit(address) == region_bit(path->pc)) {
        return;
    }
    struct target_writes *writes = survey->targets;
    for (unsigned left = path->switched; left; left >>= 1, writes++) {
        writes->then_used |= left & 1 ? region_bit(address) : 0;
    }
}

static void record_value(struct target_writes *writes, int32_t value, uint16_t pc)
{
    writes->has_known |= value >= 0;
    writes->has_unknown |= value < 0;
    writes->highest = value > writes->highest ? (uint16_t)value : writes->highest;
    writes->low_values |= value >= 0 && value < LOW_VALUES ? 1 << value : 0;
    for (int32_t bank = 0; value >= 0 && bank < 2; bank++) {
        writes->changed_from[bank] |= value != bank ? region_bit(pc) : 0;
    }
}

static bool is_for_scc(const struct z80_step *step)
{
    int32_t high = step->address >> 8;
    return (step->address == SCC_ENABLE_ADDRESS && step->value == SCC_ENABLE_VALUE) ||
           (step->address == SCC_I_ENABLE_ADDRESS && step->value == SCC_I_ENABLE_VALUE) ||
           (step->address | 1) == (SCC_I_MODE_ADDRESS | 1) || high == SCC_REGISTERS_HIGH ||
           high == SCC_I_REGISTERS_HIGH;
}

static void record_write(struct path *path, const struct z80_step *step, enum sighting sighting,
                         struct survey *survey)
{
    if (is_for_scc(step)) {
        survey->uses_scc = true;
        return;
    }
    /* To change a byte that was just read is to look for RAM. */
    if (step->address == path->last_read && step->value < 0) {
        return;
    }
    int target = target_at(step->address);
    if (target == NO_TARGET) {
        count(&survey->page_2_stores, sighting == SIGHTING_FOLLOWED && step->address >= PAGE_2);
        return;
    }
    struct target_writes *writes = &survey->targets[target];
    bool is_bank = target < BANK_TARGETS;
    bool is_high_byte = is_bank && (step->address & TARGET_MASK) == 1;
    count(&writes->followed, sighting == SIGHTING_FOLLOWED);
    count(&writes->swept, sighting == SIGHTING_SWEPT);
    if (sighting != SIGHTING_AGAIN) {
        count(&writes->words, is_high_byte || step->access == Z80_WRITES_WORD);
        count(&writes->at_end, is_range_end(step->address));
    }
    if (!is_high_byte) {
        record_value(writes, step->value, path->pc);
    }
    if (is_bank) {
        path->switched |= 1u << target;
        path->age = 0;
        path->last_written = (uint16_t)step->address;
        path->page_2_moved |=
            step->address >= 0x7000 && (step->value < 0 || step->value > LAST_RESET_BANK);
    }
}

void path_record(struct path *path, const struct z80_step *step, enum sighting sighting,
                 struct survey *survey)
{
    if (path->switched && ++path->age > SWITCH_LIFETIME) {
        path->switched = 0;
    }
    if (path->switched && (step->flow == Z80_CALLS || step->flow == Z80_JUMPS)) {
        record_use(path, step->target, survey);
        /* HL may be an argument, unless it is left over from the switch. */
        int32_t argument = z80_pair(&path->registers, Z80_H);
        record_use(path, argument == path->last_written ? Z80_UNKNOWN : argument, survey);
    }
    if (step->access == Z80_NO_ACCESS || step->address < FIRST_TARGET_ADDRESS ||
        step->address >= PAGE_3) {
        return;
    }
    if (step->access == Z80_WRITES || step->access == Z80_WRITES_WORD) {
        record_write(path, step, sighting, survey);
    } else {
        record_use(path, step->address, survey);
        survey->read |= sighting == SIGHTING_FOLLOWED ? region_bit(step->address) : 0;
        path->last_read = (uint16_t)step->address;
    }
}
