#include "recognise/nextor_rom.h"

#include "recognise/units.h"

#define LD_AT_4104_A "\x32\x04\x41"

enum {
    BANK_SIZE = 16 * KB,
    SMALLEST_KERNEL = 7 * BANK_SIZE,
    PAGING_ROUTINE_SIZE = 48
};

static struct span first_bank(struct bytes rom)
{
    return (struct span){(const char *)rom.data, rom.size < BANK_SIZE ? 0 : BANK_SIZE};
}

bool nextor_rom_is(struct bytes rom)
{
    return rom.size >= SMALLEST_KERNEL && text_contains_any_case(first_bank(rom), "nextor kernel");
}

bool nextor_rom_pages_like_sunrise(struct bytes rom)
{
    for (struct span left = first_bank(rom); left.length > 0; span_advance(&left, 1)) {
        if (span_take(&left, LD_AT_4104_A)) {
            return true;
        }
    }
    return false;
}

/* Later ones call themselves "Sunrise compatible IDE driver". */
bool nextor_rom_has_impatient_driver(struct bytes rom)
{
    return text_contains_any_case((struct span){(const char *)rom.data, rom.size},
                                  "sunrise ide driver v");
}

struct bytes nextor_rom_paging_routine(struct bytes rom)
{
    return (struct bytes){rom.data + BANK_SIZE - PAGING_ROUTINE_SIZE, PAGING_ROUTINE_SIZE};
}
