#include "cart/rom/rom_types.h"

#include "cart/rom/flash_mappers.h"
#include "cart/rom/multicarts.h"
#include "cart/rom/rom_decoders.h"
#include "cart/rom/rom_mapper.h"
#include "cart/rom/sram_mappers.h"
#include "image/image.h"

#define KB(count)    ((uint32_t)(count) << 10)
#define MAPPING(...) (&(const struct rom_mapping){__VA_ARGS__})

/* What several mappers have in common. */
#define FOUR_8K_BANKS .bank_bits = ROM_8K, .layout = "..0123.."
#define TWO_16K_BANKS .bank_bits = ROM_16K, .layout = "..0011.."
#define IN_ORDER      .reset_banks = {0, 1, 2, 3}
#define ASCII8        FOUR_8K_BANKS, .registers = "............0123................"
#define ASCII16       TWO_16K_BANKS, .registers = "............0.1................."
#define ASCII8_SRAM   ASCII8, .extra = sram_add_to_ascii8
#define ASCII16_SRAM  ASCII16, .extra = sram_add_to_ascii16, .writable = "....11.."
#define PAGE_2        .writable = "....23.."
#define KOEI_PAGES    .writable = "..0.23.."

/* clang-format off */
static const struct rom_mapping plain = {.bank_bits = ROM_8K};
static const struct rom_mapping konami = {
    .bank_bits = ROM_8K, .wrap_mask = 31, IN_ORDER, .layout = "01012323",
    .registers = "............111122223333........", .decoder = rom_decode_bank};

const struct rom_type rom_types[] = {
    {IMAGE_PLAIN16, "plain", "Plain 16 KB", KB(16), &plain,
     .traits = ROM_PLAIN, .usual_start = 0x4000, .tags = "PL-16 PLA-16"},
    {IMAGE_PLAIN32, "plain", "Plain 32 KB", KB(32), &plain,
     .traits = ROM_PLAIN, .usual_start = 0x4000, .tags = "PL-32 PLA-32"},
    {IMAGE_LINEAR48, "linear48", "Linear 48 KB", KB(48), &plain,
     .traits = ROM_PLAIN, .tags = "Linear Linear0 PL-48 PLN-48"},
    {IMAGE_PLAIN64, "plain", "Plain 64 KB", KB(64), &plain,
     .traits = ROM_PLAIN, .tags = "PL-64 PLN-64"},

    {IMAGE_KONAMI, "konami", "Konami", KB(2048), &konami,
     .tags = "Konami Konami4", .signatures = "ROM_KON4", .database_names = "Konami Konami4"},
    {IMAGE_KONAMI_SCC, "konami-scc", "Konami SCC", KB(2048),
     MAPPING(.bank_bits = ROM_8K, IN_ORDER, .layout = "23012301",
             .registers = "..........0...1...2...3.........", .extra = scc_add_to_konami),
     .traits = ROM_SCC, .tags = "KonSCC KonamiSCC Konami5", .signatures = "ROM_KON5",
     .database_names = "KonamiSCC SCC Konami5"},
    {IMAGE_ASCII8, "ascii8", "ASCII8", KB(2048), MAPPING(ASCII8, .decoder = rom_decode_bank),
     .tags = "ASC-08 ASC-8 ASCII8", .signatures = "ROM_ASC8", .database_names = "ASCII8"},
    {IMAGE_ASCII16, "ascii16", "ASCII16", KB(4096), MAPPING(ASCII16, .decoder = rom_decode_bank),
     .tags = "ASC-16 ASCII16", .signatures = "ROM_AS16", .database_names = "ASCII16"},
    {IMAGE_NEO8, "neo8", "NEO8", KB(32768),
     MAPPING(.bank_bits = ROM_8K, .layout = "012345..",
             .registers = "..012345..012345..012345..012345", .decoder = rom_decode_neo),
     .tags = "NEO-8 NEO8", .signatures = "ROM_NEO8", .database_names = "NEO-8"},
    {IMAGE_NEO16, "neo16", "NEO16", KB(65536),
     MAPPING(.bank_bits = ROM_16K, .layout = "001122..",
             .registers = "..0.1.2...0.1.2...0.1.2...0.1.2.", .decoder = rom_decode_neo),
     .tags = "NEO-16 NEO16", .signatures = "ROM_NE16", .database_names = "NEO-16"},
    {IMAGE_GENERIC8, "generic8", "Generic 8 KB", KB(2048),
     MAPPING(FOUR_8K_BANKS, IN_ORDER,
             .registers = "........0000111122223333........", .decoder = rom_decode_bank),
     .tags = "Generic8", .database_names = "8kB GenericKonami"},
    {IMAGE_GENERIC16, "generic16", "Generic 16 KB", KB(4096),
     MAPPING(TWO_16K_BANKS, IN_ORDER,
             .registers = "........0000000011111111........", .decoder = rom_decode_bank),
     .tags = "Generic16", .database_names = "16kB"},

    /* With flash. Their RAM holds a whole sector, and Hamaraja Night's two, beside the tables. */
    {IMAGE_ASCII16X, "ascii16x", "ASCII16-X", KB(16384),
     MAPPING(.bank_bits = ROM_8K, IN_ORDER, .layout = "23012301",
             .extra = flash_add_ascii16x, .ram_size = KB(96)),
     .traits = ROM_SAVES, .tags = "ASC-16X ASC16X ASCII16X ASCII16-X", .signatures = "ASCII16X",
     .database_names = "ASCII16-X"},
    {IMAGE_MANBOW2, "manbow2", "Manbow 2", KB(512),
     MAPPING(FOUR_8K_BANKS, IN_ORDER, .extra = flash_add_manbow2, .ram_size = KB(80)),
     .traits = ROM_SAVES | ROM_SCC, .tags = "MANBW2 MANBOW2",
     .database_names = "Manbow2 Manbow2_2"},
    {IMAGE_HAMARAJA_NIGHT, "hamaraja-night", "Best of Hamaraja Night", KB(512),
     MAPPING(FOUR_8K_BANKS, IN_ORDER, .extra = flash_add_hamaraja_night, .ram_size = KB(144)),
     .traits = ROM_SAVES | ROM_SCC, .tags = "HamarajaNight", .database_names = "HamarajaNight"},
    {IMAGE_RBSC_FLASH, "rbsc-flash", "RBSC flash", KB(2048),
     MAPPING(FOUR_8K_BANKS, IN_ORDER, .extra = flash_add_rbsc, .ram_size = KB(96)),
     .traits = ROM_SAVES, .database_names = "RBSC_Flash_KonamiSCC"},
    {IMAGE_YAMANOOTO, "yamanooto", "Yamanooto", KB(8192),
     MAPPING(.bank_bits = ROM_8K, IN_ORDER, .layout = "23012301",
             .extra = multicart_add_yamanooto, .ram_size = KB(96)),
     .traits = ROM_SAVES | ROM_SCC, .signatures = "ROM_YAM8", .database_names = "Yamanooto"},
    {IMAGE_KONAMI_ULTIMATE, "konami-ultimate", "Konami Ultimate Collection", KB(8192),
     MAPPING(FOUR_8K_BANKS, IN_ORDER, .extra = multicart_add_konami_ultimate, .ram_size = KB(96)),
     .traits = ROM_SAVES | ROM_SCC, .tags = "KUC", .database_names = "KonamiUltimateCollection"},

    /* With SRAM. */
    {IMAGE_ASCII8_SRAM2, "ascii8-sram2", "ASCII8 with 2 KB SRAM", KB(1024),
     MAPPING(ASCII8_SRAM, PAGE_2, .ram_size = KB(2)),
     .traits = ROM_SAVES, .tags = "ASCII8SRAM2", .database_names = "ASCII8SRAM2"},
    {IMAGE_ASCII8_SRAM8, "ascii8-sram8", "ASCII8 with 8 KB SRAM", KB(1024),
     MAPPING(ASCII8_SRAM, PAGE_2, .ram_size = KB(8)),
     .traits = ROM_SAVES, .tags = "ASCII8SRAM8", .database_names = "ASCII8SRAM8"},
    {IMAGE_ASCII8_SRAM32, "ascii8-sram32", "ASCII8 with 32 KB SRAM", KB(1024),
     MAPPING(ASCII8_SRAM, PAGE_2, .ram_size = KB(32)),
     .traits = ROM_SAVES, .tags = "ASCII8SRAM32", .database_names = "ASCII8SRAM32"},
    {IMAGE_KOEI_SRAM8, "koei-sram8", "Koei with 8 KB SRAM", KB(1024),
     MAPPING(ASCII8_SRAM, KOEI_PAGES, .ram_size = KB(8)),
     .traits = ROM_SAVES, .tags = "KoeiSRAM8", .database_names = "KoeiSRAM8"},
    {IMAGE_KOEI_SRAM32, "koei-sram32", "Koei with 32 KB SRAM", KB(1024),
     MAPPING(ASCII8_SRAM, KOEI_PAGES, .ram_size = KB(32)),
     .traits = ROM_SAVES, .tags = "KoeiSRAM32", .database_names = "KoeiSRAM32"},
    {IMAGE_WIZARDRY, "wizardry", "Wizardry", KB(1024),
     MAPPING(ASCII8_SRAM, PAGE_2, .ram_size = KB(8), .sram_select = 0x80),
     .traits = ROM_SAVES, .database_names = "Wizardry"},
    {IMAGE_ASCII16_SRAM2, "ascii16-sram2", "ASCII16 with 2 KB SRAM", KB(4096),
     MAPPING(ASCII16_SRAM, .ram_size = KB(2)),
     .traits = ROM_SAVES, .tags = "ASCII16SRAM2", .database_names = "ASCII16SRAM2"},
    {IMAGE_ASCII16_SRAM8, "ascii16-sram8", "ASCII16 with 8 KB SRAM", KB(4096),
     MAPPING(ASCII16_SRAM, .ram_size = KB(8)),
     .traits = ROM_SAVES, .tags = "ASCII16SRAM8", .database_names = "ASCII16SRAM8"},
    {IMAGE_GAME_MASTER2, "game-master2", "Game Master 2", KB(128),
     MAPPING(FOUR_8K_BANKS, IN_ORDER, .registers = "............11..22..33..........",
             .extra = sram_add_to_game_master2, .ram_size = KB(8)),
     .traits = ROM_SAVES, .tags = "GameMaster2", .database_names = "GameMaster2 RC755"},

    /* One cartridge each. Those named after a game have no tag: a hack may use another mapper. */
    {IMAGE_R_TYPE, "r-type", "R-Type", KB(512),
     MAPPING(TWO_16K_BANKS, .reset_banks = {0x17, 0},
             .registers = "........11111111................", .decoder = rom_decode_r_type),
     .database_names = "R-Type"},
    {IMAGE_CROSS_BLAIM, "cross-blaim", "Cross Blaim", KB(64),
     MAPPING(.bank_bits = ROM_16K, .reset_banks = {0, 1, 1}, .layout = "22001122",
             .decoder = rom_decode_cross_blaim),
     .database_names = "CrossBlaim"},
    {IMAGE_HARRY_FOX, "harry-fox", "Harry Fox", KB(64),
     MAPPING(TWO_16K_BANKS, IN_ORDER,
             .registers = "............0011................", .decoder = rom_decode_harry_fox),
     .database_names = "HarryFox"},
    {IMAGE_SUPER_SWANGI, "super-swangi", "Super Swangi", KB(2048),
     MAPPING(TWO_16K_BANKS, .decoder = rom_decode_super_swangi), .database_names = "SuperSwangi"},
    {IMAGE_MSX_WRITE, "msx-write", "MSX-Write", KB(4096),
     MAPPING(ASCII16, .decoder = rom_decode_msx_write), .database_names = "MSXWrite"},
    {IMAGE_MAJUTSUSHI, "majutsushi", "Hai no Majutsushi", KB(2048), &konami,
     .traits = ROM_SOUND, .database_names = "Majutsushi"},
    {IMAGE_SYNTHESIZER, "synthesizer", "Konami's Synthesizer", KB(32),
     MAPPING(TWO_16K_BANKS, IN_ORDER), .traits = ROM_SOUND, .database_names = "Synthesizer"},
    {IMAGE_PLAYBALL, "playball", "Playball", KB(32),
     MAPPING(TWO_16K_BANKS, IN_ORDER, .extra = rom_add_playball_status),
     .traits = ROM_SOUND, .database_names = "PlayBall"},
    {IMAGE_ZEMINA80, "zemina80", "Zemina 80-in-1", KB(2048),
     MAPPING(FOUR_8K_BANKS, IN_ORDER, .decoder = rom_decode_zemina),
     .tags = "Zemina80in1", .database_names = "Zemina80in1 Korean80in1"},
    {IMAGE_ZEMINA90, "zemina90", "Zemina 90-in-1", KB(1024),
     MAPPING(FOUR_8K_BANKS, .reset_banks = {0, 1, 0, 1}, .extra = rom_add_zemina90_port),
     .tags = "Zemina90in1", .database_names = "Zemina90in1 Korean90in1"},
    {IMAGE_ZEMINA126, "zemina126", "Zemina 126-in-1", KB(4096),
     MAPPING(TWO_16K_BANKS, IN_ORDER, .decoder = rom_decode_zemina),
     .tags = "Zemina126in1", .database_names = "Zemina126in1 Korean126in1"},
    {IMAGE_ZEMINA25, "zemina25", "Zemina 25-in-1", KB(512),
     MAPPING(.bank_bits = ROM_8K, .reset_banks = {63, 62, 61, 60, 63}, .layout = "44012301",
             .decoder = rom_decode_zemina25),
     .database_names = "Zemina25in1"},
    {IMAGE_KOREAN128, "korean128", "Korean 128-in-1", KB(2048),
     MAPPING(FOUR_8K_BANKS, IN_ORDER, .decoder = rom_decode_korean128),
     .database_names = "Korean128in1"},
    {IMAGE_AL_ALAMIAH30, "al-alamiah30", "Al Alamiah 30-in-1", KB(1024),
     MAPPING(.bank_bits = ROM_16K, IN_ORDER, .layout = "00110011",
             .extra = rom_add_al_alamiah_ports),
     .database_names = "AlAlamiah30-in-1"},
    {IMAGE_RETROHARD31, "retrohard31", "RetroHard 31-in-1", KB(1024),
     MAPPING(.bank_bits = ROM_16K, IN_ORDER, .layout = "11001100", .extra = rom_add_retrohard_port),
     .database_names = "RetroHardMultiCart31in1"},
    {IMAGE_MATRA_COMPILATION, "matra", "Matra compilation", KB(2048),
     MAPPING(FOUR_8K_BANKS, .reset_banks = {0, 1, 2, 3, 2}, .decoder = rom_decode_matra),
     .database_names = "MatraCompilation"},
    {IMAGE_HOLY_QURAN, "holy-quran", "Holy Quran, decrypted", KB(2048),
     MAPPING(FOUR_8K_BANKS, .decoder = rom_decode_holy_quran),
     .database_names = "AlQuranDecoded HolyQuran"},
    {IMAGE_WONDER_KID, "wonder-kid", "Wonder Kid", KB(4096),
     MAPPING(.bank_bits = ROM_16K, .reset_banks = {0, 2}, .layout = "000011..",
             .registers = "................11111111........", .decoder = rom_decode_bank),
     .database_names = "WonderKid"},
    {IMAGE_ARC, "arc", "Parallax's ARC", KB(32),
     MAPPING(TWO_16K_BANKS, IN_ORDER, .extra = rom_add_arc_port), .database_names = "Arc"},
    {IMAGE_NETTOU_YAKYUU, "nettou-yakyuu", "Moero!! Nettou Yakyuu '88", KB(1024),
     MAPPING(ASCII8, .decoder = rom_decode_bank, .extra = rom_add_nettou_yakyuu_player),
     .traits = ROM_SOUND, .database_names = "NettouYakyuu"},
    {IMAGE_NAMCO, "namco", "Namco", KB(32),
     MAPPING(.bank_bits = ROM_8K, .reset_banks = {0, 0, 1, 1}, .layout = "01012323",
             .extra = rom_add_namco_doubling),
     .database_names = "Namco"},
};
/* clang-format on */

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
