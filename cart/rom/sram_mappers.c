#include "cart/rom/sram_mappers.h"

#include <stdatomic.h>
#include <string.h>

enum {
    REGION_SIZE = 1 << ROM_REGION_BITS,
    ASCII16_SRAM_BANK = 0x10,
};

_Static_assert(ROM_SRAM_LOG == UINT8_MAX + 1, "the log's index is the count's low byte");

enum game_master2 {
    GM2_BANK_BITS = 0x0F,
    GM2_SHOW_SRAM = 0x10,
    GM2_UPPER_HALF = 0x20,
    GM2_HALF_BITS = 12,
    GM2_HALF_SIZE = 1 << GM2_HALF_BITS,
    GM2_WRITE_AREA = 0xB000,
};

/* The other core relies on the order of these stores: see saves/play/sram_memory.h. */
BUS_INLINE void store(struct rom_mapper *mapper, bus_location offset, uint32_t value)
{
    *(uint8_t *)(mapper->sram + offset) = (uint8_t)value;
    atomic_signal_fence(memory_order_release);
    uint32_t count = mapper->sram_writes;
    mapper->sram_log[(uint8_t)count] = (uint32_t)offset;
    mapper->sram_writes = count + 1;
}

static void decode(void *device, uint32_t address, uint32_t value)
{
    struct rom_mapper *mapper = device;
    struct rom_window *window = rom_register_at(mapper, address);
    if (window) {
        rom_show(window, mapper->views[value]);
        return;
    }
    rom_brake(mapper);
    const struct bus_window *shown = mapper->writable[address >> ROM_REGION_BITS];
    bus_location offset = shown->base + (address & shown->mask) - mapper->sram;
    if (offset < mapper->sram_size) {
        store(mapper, offset, value);
    }
}

/* Writes go to the half that any window chose last, for as long as their own window shows SRAM. */
static void decode_game_master2(void *device, uint32_t address, uint32_t value)
{
    struct rom_mapper *mapper = device;
    rom_brake(mapper);
    if (address >> GM2_HALF_BITS == GM2_WRITE_AREA >> GM2_HALF_BITS) {
        const struct bus_window *shown = mapper->writable[GM2_WRITE_AREA >> ROM_REGION_BITS];
        if (shown->base - mapper->sram < mapper->sram_size) {
            store(mapper, mapper->sram_half + (address & shown->mask), value);
        }
        return;
    }
    struct rom_window *window = rom_register_at(mapper, address);
    if (window) {
        if (value & GM2_SHOW_SRAM) {
            mapper->sram_half = value & GM2_UPPER_HALF ? GM2_HALF_SIZE : 0;
        }
        rom_show(window, mapper->views[value]);
    }
}

static struct rom_mapper *add_sram(const struct rom_setup *setup, bus_write_hook *decoder)
{
    struct rom_mapper *mapper = setup->mapper;
    const char *writable = setup->mapping->writable;
    mapper->sram_size = setup->mapping->ram_size;
    mapper->sram = (bus_location)memset(setup->source->ram, 0xFF, mapper->sram_size);
    for (uint32_t region = 0; region < ROM_REGIONS; region++) {
        const struct rom_window *window =
            rom_window_named(mapper, writable ? writable[region] : '.');
        mapper->writable[region] = window ? &window->bus : &bus_unmapped;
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
    mapper->writable[GM2_WRITE_AREA >> ROM_REGION_BITS] =
        setup->map->memory[GM2_WRITE_AREA >> BUS_BLOCK_BITS];
    for (uint32_t value = 0; value < ROM_REGISTER_VALUES; value++) {
        bus_location half = mapper->sram + (value & GM2_UPPER_HALF ? GM2_HALF_SIZE : 0);
        mapper->views[value] = value & GM2_SHOW_SRAM ? (struct bus_view){half, GM2_HALF_SIZE - 1}
                                                     : mapper->views[value & GM2_BANK_BITS];
    }
}
