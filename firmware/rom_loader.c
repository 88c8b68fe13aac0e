#include "firmware/rom_loader.h"

#include <string.h>

#include "cart/ram/ram_mapper.h"
#include "firmware/bus/engine.h"
#include "firmware/job.h"
#include "firmware/xip.h"
#include "hardware/regs/addressmap.h"

enum {
    LARGEST_BANK = 16 << 10
};

#ifndef CARTRIDGE_MEMORY_SIZE
#define CARTRIDGE_MEMORY_SIZE RAM_MAPPER_SIZE
#endif

/* A copy of the ROM, then the devices' RAM. program.ld places it by its name. */
static _Alignas(uint32_t) uint8_t cartridge_memory[CARTRIDGE_MEMORY_SIZE];

static void copy_from_flash(void *to, const uint8_t *from, uint32_t size)
{
    xip_copy(to, (uintptr_t)from - XIP_BASE, size);
}

static struct rom_source rom_in_flash(const struct image_contents *contents)
{
    return (struct rom_source){
        .location = engine_flash_location(contents->rom_offset),
        .bytes = (const uint8_t *)XIP_BASE + contents->rom_offset,
        .size = contents->rom_size,
        .ram = cartridge_memory,
        .ram_size = sizeof cartridge_memory,
        .copy = copy_from_flash,
    };
}

struct rom_source rom_loader_place(const struct image_contents *contents, uint32_t ram_size)
{
    if (launch.reason == LAUNCH_DAMAGED) {
        job_say_that_the_rom_is_damaged();
    }
    uint32_t size = contents->rom_size;
    uint32_t whole_banks = (size + LARGEST_BANK - 1) & -LARGEST_BANK;
    if (whole_banks + ram_size > sizeof cartridge_memory) {
        return rom_in_flash(contents);
    }
    uint32_t crc = xip_copy(cartridge_memory, contents->rom_offset, size);
    if (contents->has_extension && crc != contents->rom_crc) {
        job_say_that_the_rom_is_damaged();
    }
    memset(cartridge_memory + size, 0xFF, whole_banks - size);
    return (struct rom_source){
        .location = (bus_location)cartridge_memory,
        .bytes = cartridge_memory,
        .size = size,
        .ram = cartridge_memory + whole_banks,
        .ram_size = sizeof cartridge_memory - whole_banks,
    };
}

bool rom_loader_is_in_flash(const struct rom_source *source)
{
    return source->bytes != cartridge_memory;
}
