#include "loadrom/selftest_rom.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cart/rom/rom_types.h"
#include "image/bytes.h"
#include "loadrom/selftest_mappers.h"

extern const uint8_t selftest_program[];
extern const size_t selftest_program_size;

/* The plan of a block, as in z80/selftest/layout.inc. */
enum {
    KB = 1024,
    BLOCK_SIZE = 8 * KB,
    SETTINGS_OFFSET = 0x10,
    OPCODE_LOOP_OFFSET = 0x1E00,
    OPCODE_LOOP_SIZE = 0x100,
    BLOCK_NUMBER_OFFSET = 0x1FFA,
    BLOCK_BALANCE_OFFSET = 0x1FFC,
    BLOCK_END_OFFSET = 0x1FFE,
    BLOCK_SUM_START = 0xDA7B,
    BLOCK_SUM_RUN_SIZE = 64,
    PROGRAM_ADDRESS = 0x4000,
    MAPPER_NAME_SIZE = 30,
};

/* The settings, as in z80/selftest/settings.asm. */
enum feature {
    WAITS_EXPECTED = 1 << 0,
    HAS_IDE = 1 << 1,
    HAS_RAM = 1 << 2,
    HAS_READ_BACK = 1 << 3,
    HAS_BRIDGE = 1 << 4,
};

struct window_settings {
    uint8_t address_high;
    uint8_t first_bank;
    uint8_t last_bank[2];
    uint8_t bank[2];
    uint8_t bank_register[2];
};

struct settings {
    uint8_t features;
    uint8_t register_kind;
    uint8_t blocks_in_bank;
    uint8_t window_count;
    uint8_t bank_count[2];
    struct window_settings windows[SELFTEST_MOST_WINDOWS];
    char mapper_name[MAPPER_NAME_SIZE];
    uint8_t sram_register[2];
    uint8_t sram_address[2];
    uint8_t sram_bank;
};

/* The plain types share one name, so the size tells them apart. */
static uint8_t choose_type(const struct image_contents *contents)
{
    switch (contents->type) {
    case 0:
        return IMAGE_KONAMI_SCC;
    case IMAGE_PLAIN16:
    case IMAGE_PLAIN32:
    case IMAGE_PLAIN64:
        return contents->rom_size == 16 * KB ? IMAGE_PLAIN16 : IMAGE_PLAIN32;
    default:
        return contents->type;
    }
}

static const char *title_of(uint8_t type)
{
    const struct rom_type *rom_type = rom_type_by_id(type);
    return rom_type ? rom_type->title : "Sunrise IDE";
}

static const char *size_refusal(const struct selftest_mapper *mapper, uint32_t size)
{
    static char text[120];
    const unsigned bank_kb = mapper->shape->bank_kb;

    if (size >= mapper->least_kb * (uint32_t)KB && size <= mapper->most_kb * (uint32_t)KB &&
        size % (bank_kb * KB) == 0) {
        return NULL;
    }
    if (mapper->type == IMAGE_PLAIN32) {
        return "the plain self-test is 16 or 32 KB";
    }
    if (mapper->least_kb == mapper->most_kb) {
        (void)snprintf(text, sizeof text, "the %s self-test is always %d KB",
                       title_of(mapper->type), mapper->most_kb);
    } else {
        (void)snprintf(text, sizeof text, "the %s self-test is %d to %d KB, in steps of %u KB",
                       title_of(mapper->type), mapper->least_kb, mapper->most_kb, bank_kb);
    }
    return text;
}

static uint8_t features_of(const struct image_contents *contents, bool waits_expected)
{
    const bool has_ram = contents->type == IMAGE_SUNRISE_MAPPER;
    const bool has_ide = has_ram || contents->type == IMAGE_SUNRISE;
    return (waits_expected ? WAITS_EXPECTED : 0) | (has_ide ? HAS_IDE : 0) |
           (has_ram ? HAS_RAM : 0) | (contents->options & IMAGE_NO_READBACK ? 0 : HAS_READ_BACK) |
           (contents->options & IMAGE_BRIDGE ? HAS_BRIDGE : 0);
}

/* Windows that can show any bank start on different ones. */
static struct window_settings describe_window(const struct selftest_shape *shape, size_t index,
                                              uint16_t bank_count)
{
    const struct selftest_window *window = &shape->windows[index];
    struct window_settings settings = {window->address >> 8, window->first_bank, {0}, {0}, {0}};
    uint16_t last = window->bank_register ? bank_count - 1 : window->first_bank;
    if (window->last_bank && window->last_bank < last) {
        last = window->last_bank;
    }
    const bool shows_any = window->first_bank == 0 && shape->register_kind != HALVED_REGISTER;

    put_le16(settings.last_bank, last);
    put_le16(settings.bank, shows_any ? index % (last + 1u) : window->first_bank);
    put_le16(settings.bank_register, window->bank_register);
    return settings;
}

static void write_settings(uint8_t *program, const struct selftest_shape *shape,
                           const struct image_contents *contents, bool waits_expected)
{
    const uint16_t bank_count = contents->rom_size / KB / shape->bank_kb;
    struct settings settings = {
        .features = features_of(contents, waits_expected),
        .register_kind = shape->register_kind,
        .blocks_in_bank = shape->bank_kb * KB / BLOCK_SIZE,
        .window_count = shape->window_count,
    };

    const struct selftest_sram sram = selftest_sram_of(contents->type, bank_count);
    put_le16(settings.sram_register, sram.bank_register);
    put_le16(settings.sram_address, sram.address);
    settings.sram_bank = sram.bank;
    put_le16(settings.bank_count, bank_count);
    for (size_t i = 0; i < shape->window_count; i++) {
        settings.windows[i] = describe_window(shape, i, bank_count);
    }
    (void)snprintf(settings.mapper_name, sizeof settings.mapper_name, "%s",
                   title_of(contents->type));
    memcpy(program + SETTINGS_OFFSET, &settings, sizeof settings);
}

/* The program goes in the bank that shows at its address after a reset. */
static size_t program_offset(const struct selftest_shape *shape)
{
    const struct selftest_window *window = shape->windows;
    while (window->address != PROGRAM_ADDRESS) {
        window++;
    }
    return (size_t)window->first_bank * shape->bank_kb * KB;
}

/* Marsaglia's xorshift. No block may start like a cartridge, or the BIOS would call it. */
static void fill_with_noise(uint8_t *rom, uint32_t size)
{
    uint32_t noise = BLOCK_SUM_START;

    for (uint32_t at = 0; at < size; at += sizeof noise) {
        noise ^= noise << 13;
        noise ^= noise >> 17;
        noise ^= noise << 5;
        put_le32(rom + at, at % BLOCK_SIZE == 0 ? 0 : noise);
    }
}

/* Gives a block its timing loop, its number, and a word that makes the Z80's sum of it 0.
 * It ends in FFh because one cartridge has a register there that reads so. */
static void seal_block(uint8_t *block, uint16_t number)
{
    uint16_t sum = BLOCK_SUM_START;

    memcpy(block + OPCODE_LOOP_OFFSET, selftest_program + OPCODE_LOOP_OFFSET, OPCODE_LOOP_SIZE);
    put_le16(block + BLOCK_NUMBER_OFFSET, number);
    put_le16(block + BLOCK_BALANCE_OFFSET, 0);
    put_le16(block + BLOCK_END_OFFSET, 0xFFFF);
    for (size_t at = 0; at < BLOCK_SIZE; at += 2) {
        if (at != 0 && at % BLOCK_SUM_RUN_SIZE == 0) {
            sum = (uint16_t)(sum << 1 | sum >> 15);
        }
        sum = (uint16_t)(sum + get_le16(block + at));
    }
    put_le16(block + BLOCK_BALANCE_OFFSET, (uint16_t)-sum);
}

const char *selftest_rom_make(struct image_contents *contents, bool waits_expected, uint8_t **rom)
{
    const struct selftest_mapper *mapper = selftest_mapper_by_type(choose_type(contents));
    if (!mapper) {
        return "the self-test does not know this type";
    }
    const uint32_t size = contents->rom_size ? contents->rom_size : mapper->usual_kb * (uint32_t)KB;
    const char *refusal = size_refusal(mapper, size);
    if (refusal) {
        return refusal;
    }
    uint8_t *bytes = malloc(size);
    if (!bytes) {
        return "there is not enough memory for the self-test ROM";
    }

    const struct rom_type *type = rom_type_by_id(mapper->type);
    (void)snprintf(contents->name, sizeof contents->name, "Daybreak self-test");
    contents->type = mapper->type;
    contents->rom_size = size;
    contents->plain_start = type ? type->usual_start : 0;

    uint8_t *program = bytes + program_offset(mapper->shape);
    fill_with_noise(bytes, size);
    memcpy(program, selftest_program, selftest_program_size);
    write_settings(program, mapper->shape, contents, waits_expected);
    for (size_t block = 0; block < size / BLOCK_SIZE; block++) {
        seal_block(bytes + block * BLOCK_SIZE, (uint16_t)block);
    }
    *rom = bytes;
    return NULL;
}
