#include "cart/ram/expanded_slot.h"

enum {
    SUBSLOT_REGISTER = 0xFFFF,
    FIRST_SUBSLOTS = 0x10,
    PAGE_1_BITS = 0x0C,

    /* As in z80/restart.asm. No search for RAM writes here. */
    EXPAND_ADDRESS = 0x7FF7,
    EXPAND_KEY = 0xDB,
};

BUS_INLINE void select_subslots(struct expanded_slot *slot, uint32_t value)
{
    *slot->map->brake = BUS_BRAKE;
    struct ram_mapper *ram = &slot->ram;
    uint32_t ram_pages = value & ~(value >> 1);
    slot->map->override_value = ~value;
    ram->shown = ram_pages;
    ram_mapper_show_page(ram, ram_pages, 0);
    ram_mapper_show_page(ram, ram_pages, 2);
    ram_mapper_show_page(ram, ram_pages, 3);
    if (value & PAGE_1_BITS) {
        ram_mapper_show_page(ram, ram_pages, 1);
        sunrise_hide(slot->sunrise);
    } else {
        sunrise_show(slot->sunrise);
    }
}

static void write_expanded(void *device, uint32_t address, uint32_t value)
{
    struct expanded_slot *slot = device;
    if (address == SUBSLOT_REGISTER) {
        select_subslots(slot, value);
    } else if (address >> BUS_PAGE_BITS == 1 && !(~slot->map->override_value & PAGE_1_BITS)) {
        *slot->map->brake = BUS_BRAKE;
        sunrise_write(slot->sunrise, address, value);
    } else {
        ram_mapper_write(&slot->ram, address, value);
    }
}

static void write_plain(void *device, uint32_t address, uint32_t value)
{
    struct expanded_slot *slot = device;
    if (address == EXPAND_ADDRESS && value == EXPAND_KEY) {
        slot->map->memory_writer.write = write_expanded;
        write_expanded(slot, SUBSLOT_REGISTER, FIRST_SUBSLOTS);
    }
}

void expanded_slot_init(struct expanded_slot *slot, struct bus_map *map, struct sunrise *sunrise,
                        const uint8_t *restart_rom, size_t restart_rom_size)
{
    slot->map = map;
    slot->sunrise = sunrise;
    bus_show(expanded_slot_rom_window(slot),
             (struct bus_view){(bus_location)restart_rom, (uint32_t)restart_rom_size - 1});
    map->memory_writer = (struct bus_writer){write_plain, slot};
    map->override_address = SUBSLOT_REGISTER;
    map->override_value = 0xFF;
}
