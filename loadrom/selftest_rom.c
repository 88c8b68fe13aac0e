#include "loadrom/selftest_rom.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "image/bytes.h"

extern const uint8_t selftest_program[];
extern const size_t selftest_program_size;

/* The plan of a block, as in z80/selftest/layout.inc. */
enum {
    KB = 1024,
    BLOCK_SIZE = 8 * KB,
    SETTINGS_OFFSET = 0x10,
    OPCODE_LOOP_OFFSET = 0x1E00,
    OPCODE_LOOP_SIZE = 0x100,
    BLOCK_NUMBER_OFFSET = 0x1FFC,
    BLOCK_BALANCE_OFFSET = 0x1FFE,
    BLOCK_SUM_START = 0xDA7B,
    BLOCK_SUM_RUN_SIZE = 64,
    PROGRAM_ADDRESS = 0x4000,
};

/* The settings, as in z80/selftest/settings.asm. */
enum {
    MOST_WINDOWS = 6
};

enum feature {
    WAITS_EXPECTED = 1 << 0,
};

enum register_kind {
    BYTE_REGISTER,
    WORD_REGISTER,
};

struct settings {
    uint8_t features;
    uint8_t register_kind;
    uint8_t blocks_in_bank;
    uint8_t window_count;
    uint8_t bank_count[2];
    struct {
        uint8_t address_high;
        uint8_t fixed_bank;
        uint8_t bank_register[2];
    } windows[MOST_WINDOWS];
    char mapper_name[32];
};

/* A mapper as a Z80 program sees it. This is deliberately not taken from the firmware's table,
 * which is what the self-test checks. */
struct mapper {
    const char *title;
    uint8_t type;
    uint8_t register_kind;
    uint16_t bank_kb, least_kb, usual_kb, most_kb;
    /* From the top down. One with no register is fixed, counting banks from the lowest. */
    struct {
        uint16_t address, bank_register;
    } windows[MOST_WINDOWS];
    uint8_t window_count;
};

/* clang-format off */
static const struct mapper mappers[] = {
    /* The first is the default. */
    {"Konami SCC", IMAGE_KONAMI_SCC, BYTE_REGISTER, 8, 32, 128, 256,
     {{0xA000, 0xB000}, {0x8000, 0x9000}, {0x6000, 0x7000}, {0x4000, 0x5000}}, 4},
    {"Konami", IMAGE_KONAMI, BYTE_REGISTER, 8, 32, 128, 256,
     {{0xA000, 0xA000}, {0x8000, 0x8000}, {0x6000, 0x6000}, {0x4000, 0}}, 4},
    {"ASCII8", IMAGE_ASCII8, BYTE_REGISTER, 8, 32, 256, 2 * KB,
     {{0xA000, 0x7800}, {0x8000, 0x7000}, {0x6000, 0x6800}, {0x4000, 0x6000}}, 4},
    {"ASCII16", IMAGE_ASCII16, BYTE_REGISTER, 16, 32, 256, 4 * KB,
     {{0x8000, 0x7000}, {0x4000, 0x6000}}, 2},
    {"NEO8", IMAGE_NEO8, WORD_REGISTER, 8, 32, 256, 16 * KB,
     {{0xA000, 0x7800}, {0x8000, 0x7000}, {0x6000, 0x6800}, {0x4000, 0x6000}, {0x2000, 0x5800},
      {0x0000, 0x5000}}, 6},
    {"NEO16", IMAGE_NEO16, WORD_REGISTER, 16, 32, 256, 16 * KB,
     {{0x8000, 0x7000}, {0x4000, 0x6000}, {0x0000, 0x5000}}, 3},
    {"Plain", IMAGE_PLAIN32, BYTE_REGISTER, 16, 32, 32, 32, {{0x8000, 0}, {0x4000, 0}}, 2},
    {"Plain", IMAGE_PLAIN16, BYTE_REGISTER, 16, 16, 16, 16, {{0x4000, 0}}, 1},
    {"Linear", IMAGE_LINEAR48, BYTE_REGISTER, 16, 48, 48, 48,
     {{0x8000, 0}, {0x4000, 0}, {0x0000, 0}}, 3},
};
/* clang-format on */

static const struct mapper *find_mapper(uint8_t type, uint32_t size)
{
    /* The plain types share one name, so the size tells them apart. */
    if (type == IMAGE_PLAIN16 || type == IMAGE_PLAIN32) {
        type = size == 16 * KB ? IMAGE_PLAIN16 : IMAGE_PLAIN32;
    }
    for (size_t i = 0; i < sizeof mappers / sizeof *mappers; i++) {
        if (type == 0 || mappers[i].type == type) {
            return &mappers[i];
        }
    }
    return NULL;
}

static bool is_plain(const struct mapper *mapper)
{
    return mapper->windows[0].bank_register == 0;
}

static uint16_t lowest_address(const struct mapper *mapper)
{
    return mapper->windows[mapper->window_count - 1].address;
}

static const char *size_refusal(const struct mapper *mapper, uint32_t size)
{
    static char text[120];

    if (size >= mapper->least_kb * (uint32_t)KB && size <= mapper->most_kb * (uint32_t)KB &&
        size % (mapper->bank_kb * (uint32_t)KB) == 0) {
        return NULL;
    }
    if (mapper->type == IMAGE_PLAIN32) {
        return "the plain self-test is 16 or 32 KB";
    }
    if (mapper->least_kb == mapper->most_kb) {
        (void)snprintf(text, sizeof text, "the %s self-test is always %d KB", mapper->title,
                       mapper->most_kb);
    } else {
        (void)snprintf(text, sizeof text, "the %s self-test is %d to %d KB, in steps of %d KB",
                       mapper->title, mapper->least_kb, mapper->most_kb, mapper->bank_kb);
    }
    return text;
}

static void write_settings(uint8_t *program, const struct mapper *mapper, uint32_t size,
                           uint8_t features)
{
    const uint32_t bank_size = mapper->bank_kb * (uint32_t)KB;
    struct settings settings = {
        .features = features,
        .register_kind = mapper->register_kind,
        .blocks_in_bank = (uint8_t)(bank_size / BLOCK_SIZE),
        .window_count = mapper->window_count,
    };

    put_le16(settings.bank_count, (uint16_t)(size / bank_size));
    for (size_t i = 0; i < mapper->window_count; i++) {
        const uint32_t address = mapper->windows[i].address;

        settings.windows[i].address_high = (uint8_t)(address >> 8);
        settings.windows[i].fixed_bank = (uint8_t)((address - lowest_address(mapper)) / bank_size);
        put_le16(settings.windows[i].bank_register, mapper->windows[i].bank_register);
    }
    (void)snprintf(settings.mapper_name, sizeof settings.mapper_name, "%s, %u KB", mapper->title,
                   (unsigned)(size / KB));
    memcpy(program + SETTINGS_OFFSET, &settings, sizeof settings);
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

/* Gives a block its timing loop and number, and a last word that makes the Z80's sum of it 0. */
static void seal_block(uint8_t *block, uint16_t number)
{
    uint16_t sum = BLOCK_SUM_START;

    memcpy(block + OPCODE_LOOP_OFFSET, selftest_program + OPCODE_LOOP_OFFSET, OPCODE_LOOP_SIZE);
    put_le16(block + BLOCK_NUMBER_OFFSET, number);
    for (size_t at = 0; at < BLOCK_BALANCE_OFFSET; at += 2) {
        if (at != 0 && at % BLOCK_SUM_RUN_SIZE == 0) {
            sum = (uint16_t)(sum << 1 | sum >> 15);
        }
        sum = (uint16_t)(sum + get_le16(block + at));
    }
    put_le16(block + BLOCK_BALANCE_OFFSET, (uint16_t)-sum);
}

const char *selftest_rom_make(struct image_contents *contents, bool waits_expected, uint8_t **rom)
{
    const struct mapper *mapper = find_mapper(contents->type, contents->rom_size);
    if (!mapper) {
        return "the self-test knows only the types plain, linear48, konami, konami-scc, ascii8, "
               "ascii16, neo8 and neo16";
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

    const uint16_t start = is_plain(mapper) ? lowest_address(mapper) : PROGRAM_ADDRESS;
    uint8_t *program = bytes + (PROGRAM_ADDRESS - start);
    fill_with_noise(bytes, size);
    memcpy(program, selftest_program, selftest_program_size);
    write_settings(program, mapper, size, waits_expected ? WAITS_EXPECTED : 0);
    for (size_t block = 0; block < size / BLOCK_SIZE; block++) {
        seal_block(bytes + block * BLOCK_SIZE, (uint16_t)block);
    }

    (void)snprintf(contents->name, sizeof contents->name, "Daybreak self-test");
    contents->type = mapper->type;
    contents->rom_size = size;
    contents->plain_start = is_plain(mapper) ? start : 0;
    *rom = bytes;
    return NULL;
}
