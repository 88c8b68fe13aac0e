#include "cart/rom/sram_mappers.h"

#include <string.h>

enum {
    REGION_SIZE = 1 << ROM_REGION_BITS,
    ASCII16_SRAM_BANK = 0x10,
};

enum game_master2 {
    GM2_BANK_BITS = 0x0F,
    GM2_SHOW_SRAM = 0x10,
    GM2_UPPER_HALF = 0x20,
    GM2_HALF_SIZE = 0x1000,
    GM2_WRITE_AREA = 0xB000,
    GM2_WINDOW_AT_A000 = 3,
    GM2_WINDOW_FOR_WRITES = 4, /* on no address: it keeps the half that was chosen last */
};

BUS_INLINE bool shows_sram(const struct rom_mapper *mapper, const struct rom_window *window)
{
    return window->bus.base - mapper->sram < mapper->sram_size;
}

BUS_INLINE void write_through(const struct rom_window *window, uint32_t address, uint32_t value)
{
    *(uint8_t *)(window->bus.base + (address & window->bus.mask)) = (uint8_t)value;
}

static void decode(void *device, uint32_t address, uint32_t value)
{
    const struct rom_mapper *mapper = device;
    struct rom_window *window = rom_register_at(mapper, address);
    if (window) {
        rom_show(window, mapper->views[value]);
        return;
    }
    window = mapper->writable[address >> ROM_REGION_BITS];
    if (window && shows_sram(mapper, window)) {
        write_through(window, address, value);
    }
}

static void decode_game_master2(void *device, uint32_t address, uint32_t value)
{
    struct rom_mapper *mapper = device;
    struct rom_window *window = rom_register_at(mapper, address);
    if (window) {
        struct bus_view view = mapper->views[value];
        rom_show(window, view);
        if (value & GM2_SHOW_SRAM) {
            rom_show(&mapper->windows[GM2_WINDOW_FOR_WRITES], view);
        }
    } else if (address / GM2_HALF_SIZE == GM2_WRITE_AREA / GM2_HALF_SIZE &&
               shows_sram(mapper, &mapper->windows[GM2_WINDOW_AT_A000])) {
        write_through(&mapper->windows[GM2_WINDOW_FOR_WRITES], address, value);
    }
}

static struct rom_mapper *add_sram(const struct rom_setup *setup, bus_write_hook *decoder)
{
    struct rom_mapper *mapper = setup->mapper;
    const char *writable = setup->mapping->writable;
    mapper->sram_size = setup->mapping->ram_size;
    mapper->sram = (bus_location)memset(setup->source->ram, 0xFF, mapper->sram_size);
    for (uint32_t region = 0; writable && region < ROM_REGIONS; region++) {
        mapper->writable[region] = rom_window_named(mapper, writable[region]);
    }
    setup->map->memory_writer = (struct bus_writer){decoder, mapper};
    return mapper;
}

void sram_add_to_ascii8(const struct rom_setup *setup)
{
    struct rom_mapper *mapper = add_sram(setup, decode);
    uint32_t select =
        setup->mapping->sram_select ? setup->mapping->sram_select : mapper->bank_count;
    uint32_t mask = mapper->sram_size - 1;
    for (uint32_t value = 0; value < ROM_REGISTER_VALUES; value++) {
        if (value & select) {
            mapper->views[value] =
                (struct bus_view){mapper->sram + (value * REGION_SIZE & mask), mask % REGION_SIZE};
        }
    }
}

void sram_add_to_ascii16(const struct rom_setup *setup)
{
    struct rom_mapper *mapper = add_sram(setup, decode);
    mapper->views[ASCII16_SRAM_BANK] = (struct bus_view){mapper->sram, mapper->sram_size - 1};
}

void sram_add_to_game_master2(const struct rom_setup *setup)
{
    struct rom_mapper *mapper = add_sram(setup, decode_game_master2);
    for (uint32_t value = 0; value < ROM_REGISTER_VALUES; value++) {
        bus_location half = mapper->sram + (value & GM2_UPPER_HALF ? GM2_HALF_SIZE : 0);
        mapper->views[value] = value & GM2_SHOW_SRAM ? (struct bus_view){half, GM2_HALF_SIZE - 1}
                                                     : mapper->views[value & GM2_BANK_BITS];
    }
}
