#include "cart/expanded_slot.h"

enum {
    SUBSLOT_REGISTER = 0xFFFF,
    FIRST_SUBSLOTS = 0x10,
    LOW_BIT_OF_EACH_PAGE = 0x55,
    PAGE_1_BITS = 0x0C,
    NO_PAGE = RAM_PAGES,

    /* As in z80/restart.asm. No search for RAM writes here. */
    EXPAND_ADDRESS = 0x7FF7,
    EXPAND_KEY = 0xDB,
};

/* Not inlined, so that the far more common writes save fewer registers. */
__attribute__((noinline)) static void select_subslots(struct expanded_slot *slot, uint32_t value)
{
    slot->map->override_value = ~value;
    ram_mapper_show(&slot->ram, value & ~(value >> 1) & LOW_BIT_OF_EACH_PAGE);
    if (value & PAGE_1_BITS) {
        slot->sunrise_page = NO_PAGE;
        sunrise_hide(slot->sunrise);
    } else {
        slot->sunrise_page = 1;
        sunrise_show(slot->sunrise);
    }
}

static void write_expanded(void *device, uint32_t address, uint32_t value)
{
    struct expanded_slot *slot = device;
    if (address >> RAM_PAGE_BITS == slot->sunrise_page) {
        sunrise_write(slot->sunrise, address, value);
    } else if (address == SUBSLOT_REGISTER) {
        select_subslots(slot, value);
    } else {
        ram_mapper_write(&slot->ram, address, value);
    }
}

static void write_plain(void *device, uint32_t address, uint32_t value)
{
    struct expanded_slot *slot = device;
    if (address == EXPAND_ADDRESS && value == EXPAND_KEY) {
        slot->map->memory_writer.write = write_expanded;
        select_subslots(slot, FIRST_SUBSLOTS);
    }
}

void expanded_slot_init(struct expanded_slot *slot, struct bus_map *map, struct sunrise *sunrise,
                        const uint8_t *restart_rom, size_t restart_rom_size)
{
    slot->map = map;
    slot->sunrise = sunrise;
    expanded_slot_rom_window(slot)->base = (bus_location)restart_rom;
    expanded_slot_rom_window(slot)->mask = (uint32_t)restart_rom_size - 1;
    map->memory_writer = (struct bus_writer){write_plain, slot};
    map->override_address = SUBSLOT_REGISTER;
    map->override_value = 0xFF;
}
