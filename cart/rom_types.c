#include "cart/rom_types.h"

#include "cart/rom_decoders.h"
#include "cart/rom_mapper.h"
#include "image/image.h"

#define KB(count)    ((uint32_t)(count) << 10)
#define MAPPING(...) (&(const struct rom_mapping){__VA_ARGS__})

static const struct rom_mapping plain = {.bank_bits = ROM_8K};

const struct rom_type rom_types[] = {
    {
        .id = IMAGE_PLAIN16,
        .name = "plain",
        .title = "Plain 16 KB",
        .tags = "PL-16 PLA-16",
        .traits = ROM_PLAIN,
        .usual_start = 0x4000,
        .max_size = KB(16),
        .mapping = &plain,
    },
    {
        .id = IMAGE_PLAIN32,
        .name = "plain",
        .title = "Plain 32 KB",
        .tags = "PL-32 PLA-32",
        .traits = ROM_PLAIN,
        .usual_start = 0x4000,
        .max_size = KB(32),
        .mapping = &plain,
    },
    {
        .id = IMAGE_LINEAR48,
        .name = "linear48",
        .title = "Linear 48 KB",
        .tags = "Linear Linear0 PL-48 PLN-48",
        .traits = ROM_PLAIN,
        .max_size = KB(48),
        .mapping = &plain,
    },
    {
        .id = IMAGE_PLAIN64,
        .name = "plain",
        .title = "Plain 64 KB",
        .tags = "PL-64 PLN-64",
        .traits = ROM_PLAIN,
        .max_size = KB(64),
        .mapping = &plain,
    },
    {
        .id = IMAGE_KONAMI,
        .name = "konami",
        .title = "Konami",
        .tags = "Konami Konami4",
        .signatures = "ROM_KON4",
        .database_names = "Konami Konami4",
        .max_size = KB(2048),
        .mapping =
            MAPPING(ROM_8K, .wrap_mask = 31, .reset_banks = {0, 1, 2, 3}, .layout = "01012323",
                    .registers = "............111122223333........", .decoder = rom_decode_bank),
    },
    {
        .id = IMAGE_KONAMI_SCC,
        .name = "konami-scc",
        .title = "Konami SCC",
        .tags = "KonSCC KonamiSCC Konami5",
        .signatures = "ROM_KON5",
        .database_names = "KonamiSCC SCC Konami5",
        .traits = ROM_SCC,
        .max_size = KB(2048),
        .mapping =
            MAPPING(ROM_8K, .reset_banks = {0, 1, 2, 3}, .layout = "23012301",
                    .registers = "..........0...1...2...3.........", .decoder = rom_decode_bank),
    },
    {
        .id = IMAGE_ASCII8,
        .name = "ascii8",
        .title = "ASCII8",
        .tags = "ASC-08 ASCII8",
        .signatures = "ROM_ASC8",
        .database_names = "ASCII8",
        .max_size = KB(2048),
        .mapping =
            MAPPING(ROM_8K, .layout = "..0123..", .registers = "............0123................",
                    .decoder = rom_decode_bank),
    },
    {
        .id = IMAGE_ASCII16,
        .name = "ascii16",
        .title = "ASCII16",
        .tags = "ASC-16 ASCII16",
        .signatures = "ROM_AS16",
        .database_names = "ASCII16",
        .max_size = KB(4096),
        .mapping =
            MAPPING(ROM_16K, .layout = "..0011..", .registers = "............0.1.................",
                    .decoder = rom_decode_bank),
    },
    {
        .id = IMAGE_NEO8,
        .name = "neo8",
        .title = "NEO8",
        .tags = "NEO-8 NEO8",
        .signatures = "ROM_NEO8",
        .database_names = "NEO-8",
        .max_size = KB(32768),
        .mapping =
            MAPPING(ROM_8K, .layout = "012345..", .registers = "..012345..012345..012345..012345",
                    .decoder = rom_decode_neo),
    },
    {
        .id = IMAGE_NEO16,
        .name = "neo16",
        .title = "NEO16",
        .tags = "NEO-16 NEO16",
        .signatures = "ROM_NE16",
        .database_names = "NEO-16",
        .max_size = KB(65536),
        .mapping =
            MAPPING(ROM_16K, .layout = "001122..", .registers = "..0.1.2...0.1.2...0.1.2...0.1.2.",
                    .decoder = rom_decode_neo),
    },
};

const size_t rom_type_count = sizeof rom_types / sizeof rom_types[0];

uint32_t rom_type_bank_size(const struct rom_type *type)
{
    return 1u << type->mapping->bank_bits;
}

const struct rom_type *rom_type_by_id(uint8_t id)
{
    for (size_t i = 0; i < rom_type_count; i++) {
        if (rom_types[i].id == id) {
            return &rom_types[i];
        }
    }
    return NULL;
}
