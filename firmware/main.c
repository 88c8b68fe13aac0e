/* Builds the cartridge that the image asks for, and hands it to the bus engine. */
#include <string.h>

#include "cart/cartridge.h"
#include "firmware/bus_pio.h"
#include "firmware/engine.h"
#include "firmware/rom_loader.h"
#include "firmware/usb/usb_core.h"
#include "hardware/structs/busctrl.h"
#include "hardware/sync.h"

enum {
    LARGEST_BANK = 16 << 10
};

/* z80/damaged.asm */
extern const uint8_t damaged_rom[];
extern const size_t damaged_rom_size;

static _Alignas(uint32_t) uint8_t cartridge_memory[CARTRIDGE_MEMORY_SIZE];
static struct cartridge cartridge;

static _Noreturn void leave_the_bus_alone(void)
{
    for (;;) {
        __wfi();
    }
}

static uint32_t in_whole_banks(uint32_t size)
{
    return (size + LARGEST_BANK - 1) & -LARGEST_BANK;
}

/* For a ROM that has been copied to the start of the cartridge's memory. */
static struct rom_source rom_in_memory(uint32_t size)
{
    uint32_t taken = in_whole_banks(size);
    memset(cartridge_memory + size, 0xFF, taken - size);
    return (struct rom_source){
        .location = (bus_location)cartridge_memory,
        .bytes = cartridge_memory,
        .size = size,
        .ram = cartridge_memory + taken,
        .ram_size = sizeof cartridge_memory - taken,
    };
}

static struct rom_source rom_in_flash(const struct image_contents *contents)
{
    return (struct rom_source){
        .location = engine_flash_location(contents->rom_offset),
        .bytes = (const uint8_t *)XIP_BASE + contents->rom_offset,
        .size = contents->rom_size,
        .ram = cartridge_memory,
        .ram_size = sizeof cartridge_memory,
    };
}

static _Noreturn void serve(const struct image_contents *contents, struct rom_source source)
{
    cartridge_init(&cartridge, contents, &source);
    if (cartridge_needs_disk(contents)) {
        usb_core_start(&cartridge.queue);
    }
    busctrl_hw->priority = BUSCTRL_BUS_PRIORITY_PROC0_BITS;
    bus_pio_init(&cartridge.map,
                 source.bytes == cartridge_memory ? 0 : cartridge_rom_pages(contents));
    engine_run(&cartridge.map);
}

static _Noreturn void say_that_the_rom_is_damaged(void)
{
    struct image_contents message = {.type = IMAGE_PLAIN16, .options = IMAGE_NOT_MIRRORED};
    memcpy(cartridge_memory, damaged_rom, damaged_rom_size);
    serve(&message, rom_in_memory(damaged_rom_size));
}

int main(void)
{
    bus_pio_release_pads();
    struct image_contents contents;
    enum image_status status = rom_loader_open(&contents);
    if (status == IMAGE_NO_RECORD || !cartridge_is_possible(&contents)) {
        leave_the_bus_alone();
    }
    if (status == IMAGE_DAMAGED) {
        say_that_the_rom_is_damaged();
    }
    if (in_whole_banks(contents.rom_size) + cartridge_ram_size(&contents) > CARTRIDGE_MEMORY_SIZE) {
        serve(&contents, rom_in_flash(&contents));
    }
    if (!rom_loader_copy(&contents, cartridge_memory)) {
        say_that_the_rom_is_damaged();
    }
    serve(&contents, rom_in_memory(contents.rom_size));
}
