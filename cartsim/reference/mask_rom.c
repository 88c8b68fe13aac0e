#include "cartsim/reference/mask_rom.h"

#include <string.h>

enum {
    NOTHING = 0xFF,
    SMALL_BANK = 0x2000,
    PAGE = MASK_ROM_PAGE_SIZE,
    KONAMI_BANK_MASK = 31,

    SUNRISE_CONTROL = 0x4104,
    SUBSLOT_REGISTER = 0xFFFF,
    ROM_SUBSLOT = 0,
    RAM_SUBSLOT = 1,
    FIRST_SEGMENT_PORT = 0xFC,
    SEGMENT_BITS = 0x0F
};

void mask_rom_reset(struct mask_rom *rom)
{
    memset(rom->banks, 0, sizeof rom->banks);
    if (rom->mapper == MASK_ROM_KONAMI || rom->mapper == MASK_ROM_KONAMI_SCC) {
        for (int bank = 0; bank < 4; bank++) {
            rom->banks[PAGE / SMALL_BANK + bank] = bank;
        }
    }
    for (int page = 0; page < 4; page++) {
        rom->segments[page] = 3 - page;
    }
    rom->subslots = 0;
    rom->ide_shown = false;
    instant_ide_reset(&rom->ide);
}

uint16_t mask_rom_usual_start(const uint8_t *bytes, size_t size)
{
    if (size > (size_t)2 * PAGE || (size > PAGE && bytes[0] != 'A')) {
        return 0;
    }
    bool starts_in_page_2 = size >= 4 && size <= PAGE && bytes[3] * 0x100 / PAGE == 2;
    return starts_in_page_2 ? 2 * PAGE : PAGE;
}

static bool is_in_middle_pages(uint16_t address)
{
    return address >= PAGE && address < 3 * PAGE;
}

static uint8_t read_bank(const struct mask_rom *rom, uint16_t address, size_t bank_size)
{
    size_t count = (rom->size + bank_size - 1) / bank_size;
    size_t bank = rom->banks[address / bank_size];
    if (bank >= count) {
        bank &= rom->mapper == MASK_ROM_KONAMI ? KONAMI_BANK_MASK : count - 1;
    }
    size_t offset = bank * bank_size + address % bank_size;
    return offset < rom->size ? rom->bytes[offset] : NOTHING;
}

static uint8_t read_sunrise(struct mask_rom *rom, uint16_t address)
{
    if (rom->ide_shown && instant_ide_decodes(address)) {
        return instant_ide_read(&rom->ide, address);
    }
    return address / PAGE == 1 ? read_bank(rom, address, PAGE) : NOTHING;
}

static void write_sunrise(struct mask_rom *rom, uint16_t address, uint8_t value)
{
    if (address == SUNRISE_CONTROL) {
        rom->ide_shown = value & 1;
        rom->banks[1] = (value >> 7 & 1) | (value >> 5 & 2) | (value >> 3 & 4);
    } else if (rom->ide_shown && instant_ide_decodes(address)) {
        instant_ide_write(&rom->ide, address, value);
    }
}

static int subslot_of(const struct mask_rom *rom, uint16_t address)
{
    return rom->subslots >> (address / PAGE * 2) & 3;
}

static uint8_t *ram_at(struct mask_rom *rom, uint16_t address)
{
    return &rom->ram[rom->segments[address / PAGE] % MASK_ROM_SEGMENTS][address % PAGE];
}

static uint8_t read_expanded(struct mask_rom *rom, uint16_t address)
{
    if (address == SUBSLOT_REGISTER) {
        return (uint8_t)~rom->subslots;
    }
    if (subslot_of(rom, address) == RAM_SUBSLOT) {
        return *ram_at(rom, address);
    }
    return subslot_of(rom, address) == ROM_SUBSLOT ? read_sunrise(rom, address) : NOTHING;
}

static void write_expanded(struct mask_rom *rom, uint16_t address, uint8_t value)
{
    if (address == SUBSLOT_REGISTER) {
        rom->subslots = value;
    } else if (subslot_of(rom, address) == RAM_SUBSLOT) {
        *ram_at(rom, address) = value;
    } else if (subslot_of(rom, address) == ROM_SUBSLOT) {
        write_sunrise(rom, address, value);
    }
}

uint8_t mask_rom_read(struct mask_rom *rom, uint16_t address)
{
    bool in_middle = is_in_middle_pages(address);
    switch (rom->mapper) {
    case MASK_ROM_PLAIN:
        address -= rom->start;
        return address < rom->size ? rom->bytes[address] : NOTHING;
    case MASK_ROM_KONAMI:
        return read_bank(rom, in_middle ? address : address ^ PAGE, SMALL_BANK);
    case MASK_ROM_KONAMI_SCC:
        return read_bank(rom, in_middle ? address : address ^ 2 * PAGE, SMALL_BANK);
    case MASK_ROM_ASCII8:
        return in_middle ? read_bank(rom, address, SMALL_BANK) : NOTHING;
    case MASK_ROM_ASCII16:
        return in_middle ? read_bank(rom, address, PAGE) : NOTHING;
    case MASK_ROM_NEO8:
        return address < 3 * PAGE ? read_bank(rom, address, SMALL_BANK) : NOTHING;
    case MASK_ROM_NEO16:
        return address < 3 * PAGE ? read_bank(rom, address, PAGE) : NOTHING;
    case MASK_ROM_SUNRISE:
        return read_sunrise(rom, address);
    case MASK_ROM_SUNRISE_MAPPER:
        return read_expanded(rom, address);
    }
    return NOTHING;
}

static void write_neo(uint16_t *bank, uint16_t address, uint8_t value)
{
    *bank = address & 1 ? (*bank & 0x00FF) | (value & 0x0F) << 8 : (*bank & 0x0F00) | value;
}

void mask_rom_write(struct mask_rom *rom, uint16_t address, uint8_t value)
{
    /* Bank registers are 2 KB ranges; a page has eight, and 5000h and 6000h are its 2nd and 4th. */
    int range = address % PAGE / 0x800;
    bool in_page_1 = address / PAGE == 1;
    switch (rom->mapper) {
    case MASK_ROM_PLAIN:
        break;
    case MASK_ROM_KONAMI:
        if (is_in_middle_pages(address) && address >= PAGE + SMALL_BANK) {
            rom->banks[address / SMALL_BANK] = value;
        }
        break;
    case MASK_ROM_KONAMI_SCC:
        if (is_in_middle_pages(address) && range % 4 == 2) {
            rom->banks[address / SMALL_BANK] = value;
        }
        break;
    case MASK_ROM_ASCII8:
        if (in_page_1 && range >= 4) {
            rom->banks[range - 2] = value;
        }
        break;
    case MASK_ROM_ASCII16:
        if (in_page_1 && range >= 4 && range % 2 == 0) {
            rom->banks[range / 2 - 1] = value;
        }
        break;
    case MASK_ROM_NEO8:
        if (range >= 2) {
            write_neo(&rom->banks[range - 2], address, value);
        }
        break;
    case MASK_ROM_NEO16:
        if (range >= 2 && range % 2 == 0) {
            write_neo(&rom->banks[range / 2 - 1], address, value);
        }
        break;
    case MASK_ROM_SUNRISE:
        write_sunrise(rom, address, value);
        break;
    case MASK_ROM_SUNRISE_MAPPER:
        write_expanded(rom, address, value);
        break;
    }
}

uint8_t mask_rom_in(const struct mask_rom *rom, uint8_t port)
{
    if (rom->mapper != MASK_ROM_SUNRISE_MAPPER || port < FIRST_SEGMENT_PORT) {
        return NOTHING;
    }
    return rom->segments[port - FIRST_SEGMENT_PORT] | (uint8_t)~SEGMENT_BITS;
}

void mask_rom_out(struct mask_rom *rom, uint8_t port, uint8_t value)
{
    if (port >= FIRST_SEGMENT_PORT) {
        rom->segments[port - FIRST_SEGMENT_PORT] = value & SEGMENT_BITS;
    }
}
