#include "menu/terminal/prelude.h"

#include <string.h>

#include "cart/rom/rom_mapper.h"
#include "cart/rom/rom_types.h"
#include "image/bytes.h"

enum {
    PAGE_SIZE = 0x4000,
    PAGE_1 = 0x4000,
    PAGE_2 = 0x8000,
    PAGE_3 = 0xC000,
    BLOCK_SIZE = 1 << BUS_BLOCK_BITS,
    HEADER_INIT = 2,
    HEADER_FIXED_SIZE = 4, /* "AB" and INIT. Some games start their code in the rest. */
    NOWHERE = UINT32_MAX >> 1,

    /* Offsets in the page of the entry. */
    CODE_PLACE = 0x1000,
    OTHER_CODE_PLACE = 0x3000,
    MAILBOX_PLACE = TERMINAL_MAILBOX % PAGE_SIZE,
    CODE_ADDRESS_FIELD = 2,

    JP = 0xC3,
    RET = 0xC9,
};

/* z80/menu/prelude.asm */
extern const uint8_t prelude_code[];
extern const size_t prelude_code_size;

static uint32_t rom_offset_at(const struct image_contents *contents, uint32_t address)
{
    if (image_has_sunrise(contents)) {
        return address - PAGE_1 < PAGE_SIZE ? address - PAGE_1 : NOWHERE;
    }
    const struct rom_mapping *mapping = rom_type_by_id(contents->type)->mapping;
    uint32_t bank_size = 1u << mapping->bank_bits;
    uint32_t bank_count = (contents->rom_size + bank_size - 1) >> mapping->bank_bits;
    uint32_t region = address >> ROM_REGION_BITS;
    uint32_t bank = region - (contents->plain_start >> ROM_REGION_BITS);
    if (mapping->layout) {
        if (mapping->layout[region] == '.') {
            return NOWHERE;
        }
        uint32_t window = mapping->layout[region] - '0';
        bool is_doubled_dump = contents->type == IMAGE_NAMCO && bank_count > 2;
        bank = is_doubled_dump ? window : mapping->reset_banks[window];
    } else if (bank >= bank_count && contents->options & IMAGE_NOT_MIRRORED) {
        return NOWHERE;
    }
    bool is_flash_chip = mapping->ram_size > 0 && !mapping->registers; /* blank past the ROM */
    if (bank >= bank_count && !is_flash_chip) {
        bank &= mapping->wrap_mask ? mapping->wrap_mask : bank_count - 1;
    }
    return bank < bank_count ? bank * bank_size + address % bank_size : NOWHERE;
}

uint8_t prelude_peek(struct flash_device *flash, const struct image_contents *contents,
                     uint16_t address)
{
    uint8_t byte = 0xFF;
    uint32_t offset = rom_offset_at(contents, address);
    if (offset < contents->rom_size) {
        flash->read(flash, contents->rom_offset + offset, &byte, 1);
    }
    return byte;
}

static void peek_bytes(struct flash_device *flash, const struct image_contents *contents,
                       uint32_t address, uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        bytes[i] = prelude_peek(flash, contents, (uint16_t)(address + i));
    }
}

static bool find_header(struct prelude *prelude, struct flash_device *flash,
                        const struct image_contents *contents)
{
    for (uint32_t address = PAGE_1; address <= PAGE_2; address += PAGE_SIZE) {
        peek_bytes(flash, contents, address, prelude->header, sizeof prelude->header);
        if (memcmp(prelude->header, "AB", 2) == 0) {
            prelude->header_at = (uint16_t)address;
            return true;
        }
    }
    return false;
}

/* The BIOS selects only INIT's page, so the jump and the watched bytes must fit in that. */
static bool can_be_entered(uint32_t init)
{
    return init >= PAGE_1 && init < PAGE_3 && init % PAGE_SIZE >= HEADER_FIXED_SIZE &&
           init % PAGE_SIZE <= PAGE_SIZE - sizeof((struct prelude_arguments){0}.watched);
}

bool prelude_plan(struct prelude *prelude, struct flash_device *flash,
                  const struct image_contents *contents, uint8_t hertz, enum prelude_turbo turbo)
{
    *prelude = (struct prelude){.arguments = {.hertz = hertz, .turbo = turbo}};
    if ((!hertz && !turbo) || !find_header(prelude, flash, contents)) {
        return false;
    }
    struct prelude_arguments *arguments = &prelude->arguments;
    uint16_t init = get_le16(prelude->header + HEADER_INIT);
    uint16_t watched_at = init ? init : prelude->header_at;
    prelude->entry = init ? init : prelude->header_at + PRELUDE_HEADER_SIZE;
    put_le16(prelude->header + HEADER_INIT, prelude->entry);

    arguments->exit[0] = init ? JP : RET;
    put_le16(arguments->exit + 1, init);
    put_le16(arguments->watched_at, watched_at);
    peek_bytes(flash, contents, watched_at, arguments->watched, sizeof arguments->watched);
    return can_be_entered(prelude->entry);
}

/* Builds a ROM that is nearly all holes, in blocks of the terminal's buffer. */
struct sparse_rom {
    struct terminal *terminal;
    struct bus_window *windows;
    size_t used;
};

static void put_bytes(struct sparse_rom *rom, uint32_t address, const void *bytes, size_t size)
{
    struct bus_map *map = rom->terminal->map;
    for (size_t i = 0; i < size; i++, address++) {
        if (map->memory[address / BLOCK_SIZE] == &bus_unmapped) {
            uint8_t *block =
                memset(rom->terminal->commands + rom->used * BLOCK_SIZE, 0xFF, BLOCK_SIZE);
            struct bus_window *window = &rom->windows[rom->used++];
            bus_show(window, (struct bus_view){(bus_location)block, BLOCK_SIZE - 1});
            bus_map_route(map, address, address, window);
        }
        uint8_t *block = (uint8_t *)map->memory[address / BLOCK_SIZE]->base;
        block[address % BLOCK_SIZE] = ((const uint8_t *)bytes)[i];
    }
}

void prelude_show(struct prelude *prelude, struct terminal *terminal)
{
    uint32_t page = prelude->entry & -PAGE_SIZE;
    uint32_t code = page + (prelude->entry - page < PAGE_SIZE / 2 ? OTHER_CODE_PLACE : CODE_PLACE);
    uint8_t jump[] = {JP, (uint8_t)code, (uint8_t)(code >> 8)};
    put_le16(prelude->arguments.mailbox_at,
             (uint16_t)(page + MAILBOX_PLACE + offsetof(struct mailbox, has_left)));
    terminal->mailbox_block = (page + MAILBOX_PLACE) >> BUS_BLOCK_BITS;
    terminal->mailbox.has_left = 0;

    struct sparse_rom rom = {terminal, prelude->windows, 0};
    bus_map_route(terminal->map, PAGE_1, PAGE_3 - 1, &bus_unmapped);
    put_bytes(&rom, prelude->header_at, prelude->header, sizeof prelude->header);
    put_bytes(&rom, prelude->entry, jump, sizeof jump);
    put_bytes(&rom, code, prelude_code, prelude_code_size);
    put_bytes(&rom, code + CODE_ADDRESS_FIELD, jump + 1, 2);
    put_bytes(&rom, code + prelude_code_size, &prelude->arguments, sizeof prelude->arguments);
}
