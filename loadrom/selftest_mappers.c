#include "loadrom/selftest_mappers.h"

#include "image/image.h"

/* clang-format off */
#define FIXED(address, bank)      {address, 0, bank, 0}
#define SWITCHED(address, by)     {address, by, 0, 0}
#define RANGED(address, by, first, last) {address, by, first, last}

static const struct selftest_shape
    plain16 = {16, BYTE_REGISTER, 1, {FIXED(0x4000, 0)}},
    plain32 = {16, BYTE_REGISTER, 2, {FIXED(0x8000, 1), FIXED(0x4000, 0)}},
    linear48 = {16, BYTE_REGISTER, 3, {FIXED(0x8000, 2), FIXED(0x4000, 1), FIXED(0x0000, 0)}},
    konami = {8, BYTE_REGISTER, 4, {
        SWITCHED(0xA000, 0xA000), SWITCHED(0x8000, 0x8000), SWITCHED(0x6000, 0x6000),
        FIXED(0x4000, 0)}},
    /* Bank 63 at 8000h would show the SCC's registers. */
    konami_scc = {8, BYTE_REGISTER, 4, {
        SWITCHED(0xA000, 0xB000), RANGED(0x8000, 0x9000, 0, 62), SWITCHED(0x6000, 0x7000),
        SWITCHED(0x4000, 0x5000)}},
    ascii8 = {8, BYTE_REGISTER, 4, {
        SWITCHED(0xA000, 0x7800), SWITCHED(0x8000, 0x7000), SWITCHED(0x6000, 0x6800),
        SWITCHED(0x4000, 0x6000)}},
    ascii16 = {16, BYTE_REGISTER, 2, {SWITCHED(0x8000, 0x7000), SWITCHED(0x4000, 0x6000)}},
    ascii16x = {16, ADDRESS_REGISTER, 2, {SWITCHED(0x8000, 0x7000), SWITCHED(0x4000, 0x6000)}},
    neo8 = {8, WORD_REGISTER, 6, {
        SWITCHED(0xA000, 0x7800), SWITCHED(0x8000, 0x7000), SWITCHED(0x6000, 0x6800),
        SWITCHED(0x4000, 0x6000), SWITCHED(0x2000, 0x5800), SWITCHED(0x0000, 0x5000)}},
    neo16 = {16, WORD_REGISTER, 3, {
        SWITCHED(0x8000, 0x7000), SWITCHED(0x4000, 0x6000), SWITCHED(0x0000, 0x5000)}},
    generic8 = {8, BYTE_REGISTER, 4, {
        SWITCHED(0xA000, 0xA000), SWITCHED(0x8000, 0x8000), SWITCHED(0x6000, 0x6000),
        SWITCHED(0x4000, 0x4000)}},
    generic16 = {16, BYTE_REGISTER, 2, {SWITCHED(0x8000, 0x8000), SWITCHED(0x4000, 0x4000)}},
    r_type = {16, BYTE_REGISTER, 2, {SWITCHED(0x8000, 0x7000), FIXED(0x4000, 23)}},
    cross_blaim = {16, BYTE_REGISTER, 2, {RANGED(0x8000, 0x4045, 1, 3), FIXED(0x4000, 0)}},
    harry_fox = {16, HALVED_REGISTER, 2, {
        RANGED(0x8000, 0x7000, 1, 3), RANGED(0x4000, 0x6000, 0, 2)}},
    super_swangi = {16, DOUBLED_REGISTER, 2, {SWITCHED(0x8000, 0x8000), FIXED(0x4000, 0)}},
    zemina80 = {8, BYTE_REGISTER, 4, {
        SWITCHED(0xA000, 0x4003), SWITCHED(0x8000, 0x4002), SWITCHED(0x6000, 0x4001),
        SWITCHED(0x4000, 0x4000)}},
    zemina90 = {16, PORT_REGISTER, 1, {SWITCHED(0x4000, 0x77)}},
    zemina126 = {16, BYTE_REGISTER, 2, {SWITCHED(0x8000, 0x4001), SWITCHED(0x4000, 0x4000)}},
    holy_quran = {8, BYTE_REGISTER, 4, {
        SWITCHED(0xA000, 0x5C00), SWITCHED(0x8000, 0x5800), SWITCHED(0x6000, 0x5400),
        SWITCHED(0x4000, 0x5000)}},
    wonder_kid = {16, BYTE_REGISTER, 2, {SWITCHED(0x8000, 0x8000), FIXED(0x4000, 0)}},
    sunrise = {16, REVERSED_REGISTER, 1, {SWITCHED(0x4000, 0x4104)}};

/* A ROM of 256 KB is too large for the RP2040's RAM, and so tests serving from flash. */
static const struct selftest_mapper mappers[] = {
    /*                    least usual   most */
    {IMAGE_PLAIN16,          16,   16,    16, &plain16},
    {IMAGE_PLAIN32,          32,   32,    32, &plain32},
    {IMAGE_LINEAR48,         48,   48,    48, &linear48},
    {IMAGE_KONAMI,           32,  128,  2048, &konami},
    {IMAGE_KONAMI_SCC,       32,  128,  2048, &konami_scc},
    {IMAGE_ASCII8,           32,  256,  2048, &ascii8},
    {IMAGE_ASCII16,          32,  256,  4096, &ascii16},
    {IMAGE_NEO8,             32,  256, 16384, &neo8},
    {IMAGE_NEO16,            32,  256, 16384, &neo16},
    {IMAGE_SUNRISE,         128,  128,   128, &sunrise},
    {IMAGE_SUNRISE_MAPPER,  128,  128,   128, &sunrise},
    {IMAGE_GENERIC8,         32,  256,  2048, &generic8},
    {IMAGE_GENERIC16,        32,  256,  4096, &generic16},
    {IMAGE_ASCII16X,         32,  256, 16384, &ascii16x},
    {IMAGE_MANBOW2,         512,  512,   512, &konami_scc},
    {IMAGE_HAMARAJA_NIGHT,  512,  512,   512, &konami_scc},
    {IMAGE_ASCII8_SRAM2,     32,  256,  1024, &ascii8},
    {IMAGE_ASCII8_SRAM8,     32,  256,  1024, &ascii8},
    {IMAGE_ASCII8_SRAM32,    32,  256,  1024, &ascii8},
    {IMAGE_KOEI_SRAM8,       32,  256,  1024, &ascii8},
    {IMAGE_KOEI_SRAM32,      32,  256,  1024, &ascii8},
    {IMAGE_WIZARDRY,         32,  256,  1024, &ascii8},
    {IMAGE_ASCII16_SRAM2,    32,  256,   256, &ascii16},
    {IMAGE_ASCII16_SRAM8,    32,  256,   256, &ascii16},
    {IMAGE_GAME_MASTER2,    128,  128,   128, &konami},
    {IMAGE_R_TYPE,          384,  384,   384, &r_type},
    {IMAGE_CROSS_BLAIM,      64,   64,    64, &cross_blaim},
    {IMAGE_HARRY_FOX,        64,   64,    64, &harry_fox},
    {IMAGE_SUPER_SWANGI,     32,   64,  2048, &super_swangi},
    {IMAGE_MSX_WRITE,        32,  256,  4096, &ascii16},
    {IMAGE_MAJUTSUSHI,       32,  128,  2048, &konami},
    {IMAGE_SYNTHESIZER,      32,   32,    32, &plain32},
    {IMAGE_PLAYBALL,         32,   32,    32, &plain32},
    {IMAGE_ZEMINA80,         32,  256,  2048, &zemina80},
    {IMAGE_ZEMINA90,         32,  256,  1024, &zemina90},
    {IMAGE_ZEMINA126,        32,  256,  4096, &zemina126},
    {IMAGE_YAMANOOTO,        32,  256,  2048, &konami_scc},
    {IMAGE_KONAMI_ULTIMATE,  32,  256,  2048, &konami_scc},
    {IMAGE_RBSC_FLASH,       32,  256,  2048, &konami_scc},
    {IMAGE_HOLY_QURAN,       32,  256,  2048, &holy_quran},
    {IMAGE_WONDER_KID,       32,  256,  4096, &wonder_kid},
    {IMAGE_NETTOU_YAKYUU,    32,  256,  1024, &ascii8},
    {IMAGE_ARC,              32,   32,    32, &plain32},
    {IMAGE_NAMCO,            32,   32,    32, &plain32},
};
/* clang-format on */

const struct selftest_mapper *selftest_mapper_by_type(uint8_t type)
{
    for (size_t i = 0; i < sizeof mappers / sizeof *mappers; i++) {
        if (mappers[i].type == type) {
            return &mappers[i];
        }
    }
    return NULL;
}

struct selftest_sram selftest_sram_of(uint8_t type, uint16_t bank_count)
{
    switch (type) {
    case IMAGE_ASCII8_SRAM2:
    case IMAGE_ASCII8_SRAM8:
    case IMAGE_ASCII8_SRAM32:
    case IMAGE_KOEI_SRAM8:
    case IMAGE_KOEI_SRAM32:
        return (struct selftest_sram){0x7000, 0x8000, (uint8_t)bank_count};
    case IMAGE_WIZARDRY:
        return (struct selftest_sram){0x7000, 0x8000, 0x80};
    case IMAGE_ASCII16_SRAM2:
    case IMAGE_ASCII16_SRAM8:
        return (struct selftest_sram){0x7000, 0x8000, 0x10};
    case IMAGE_GAME_MASTER2:
        return (struct selftest_sram){0xA000, 0xB000, 0x10};
    default:
        return (struct selftest_sram){0};
    }
}
