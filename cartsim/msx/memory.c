#include "cartsim/msx/memory.h"

enum {
    BIOS_SLOT = 0,
    RAM_SLOT = 3,
    SUB_ROM_SUBSLOT = 0,
    RAM_SUBSLOT = 2,
    LOGO_PAGE = 2,
    SUBSLOT_REGISTER = 0xFFFF,
    EMPTY = 0xFF
};

void memory_reset(struct memory *memory)
{
    memory->slots = memory->subslots = 0;
    /* An MSX1's BIOS knows no mapper, so one in such a machine must start out as plain RAM. */
    for (int page = 0; page < 4; page++) {
        memory->segments[page] = 3 - page;
    }
}

bool memory_has_mapper(const struct memory *memory)
{
    return memory->ram_size > MEMORY_PLAIN_LIMIT;
}

static size_t segment_mask(const struct memory *memory)
{
    return memory->ram_size / MEMORY_PAGE_SIZE - 1;
}

uint8_t memory_read_segment(const struct memory *memory, unsigned page)
{
    return (uint8_t)(memory->segments[page] | ~segment_mask(memory));
}

static unsigned subslot_at(const struct memory *memory, uint16_t address)
{
    return memory->subslots >> (address / MEMORY_PAGE_SIZE * 2) & 3;
}

/* For an address in slot 3. NULL if there is no RAM. */
static uint8_t *ram_at(const struct memory *memory, uint16_t address)
{
    if (memory->is_expanded && subslot_at(memory, address) != RAM_SUBSLOT) {
        return NULL;
    }
    if (memory_has_mapper(memory)) {
        size_t segment = memory->segments[address / MEMORY_PAGE_SIZE] & segment_mask(memory);
        return &memory->ram[segment * MEMORY_PAGE_SIZE + address % MEMORY_PAGE_SIZE];
    }
    size_t bottom = MEMORY_PLAIN_LIMIT - memory->ram_size;
    return address >= bottom ? &memory->ram[address - bottom] : NULL;
}

uint8_t memory_read(const struct memory *memory, uint16_t address)
{
    unsigned slot = memory_slot_at(memory, address);
    unsigned page = address / MEMORY_PAGE_SIZE;
    if (slot == BIOS_SLOT && page <= LOGO_PAGE) {
        return page == LOGO_PAGE ? memory->logo[address % MEMORY_PAGE_SIZE] : memory->bios[address];
    }
    if (slot != RAM_SLOT) {
        return EMPTY;
    }
    if (memory->is_expanded && address == SUBSLOT_REGISTER) {
        return (uint8_t)~memory->subslots;
    }
    if (memory->is_expanded && page == 0 && subslot_at(memory, address) == SUB_ROM_SUBSLOT) {
        return memory->sub_rom[address];
    }
    const uint8_t *byte = ram_at(memory, address);
    return byte ? *byte : EMPTY;
}

void memory_write(struct memory *memory, uint16_t address, uint8_t value)
{
    if (memory_slot_at(memory, address) != RAM_SLOT) {
        return;
    }
    uint8_t *byte = memory->is_expanded && address == SUBSLOT_REGISTER ? &memory->subslots
                                                                       : ram_at(memory, address);
    if (byte) {
        *byte = value;
    }
}
