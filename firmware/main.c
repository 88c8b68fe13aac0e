/* Builds the cartridge that the image asks for, and hands it to the bus engine. */
#include <string.h>

#include "cart/rom_mapper.h"
#include "cart/rom_types.h"
#include "firmware/bus_pio.h"
#include "firmware/engine.h"
#include "firmware/rom_loader.h"
#include "hardware/structs/busctrl.h"
#include "hardware/sync.h"

enum {
    CARTRIDGE_MEMORY_SIZE = 192 << 10,
    LARGEST_BANK = 16 << 10
};

static uint8_t cartridge_memory[CARTRIDGE_MEMORY_SIZE];
static struct bus_map map;
static struct rom_mapper rom_mapper;

static _Noreturn void leave_the_bus_alone(void)
{
    for (;;) {
        __wfi();
    }
}

int main(void)
{
    bus_pio_release_pads();
    struct image_contents contents;
    if (rom_loader_open(&contents) != IMAGE_OK) {
        leave_the_bus_alone();
    }
    const struct rom_type *type = rom_type_by_id(contents.type);
    if (!type || contents.rom_size > type->max_size) {
        leave_the_bus_alone();
    }

    struct rom_source source = {
        .location = engine_flash_location(contents.rom_offset),
        .size = contents.rom_size,
        .plain_start = contents.has_extension ? contents.plain_start : type->usual_start,
        .plain_mirrors = !(contents.options & IMAGE_NOT_MIRRORED),
    };
    bool serves_flash = contents.rom_size > sizeof cartridge_memory;
    if (!serves_flash) {
        if (!rom_loader_copy(&contents, cartridge_memory)) {
            leave_the_bus_alone();
        }
        memset(cartridge_memory + contents.rom_size, 0xFF, -contents.rom_size % LARGEST_BANK);
        source.location = (bus_location)cartridge_memory;
    }
    bus_map_init(&map);
    rom_mapper_init(&rom_mapper, &map, type->mapping, &source);

    busctrl_hw->priority = BUSCTRL_BUS_PRIORITY_PROC0_BITS;
    bus_pio_init(serves_flash);
    engine_run(&map);
}
