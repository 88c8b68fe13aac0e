#include "recognise/overdump.h"

#include <stdbool.h>
#include <string.h>

#include "recognise/units.h"

enum {
    SMALLEST_CHIP = 8 * KB,
    LONGEST_TRAILER = 1 * KB,
    CPM_END_OF_FILE = 0x1A
};

struct bytes overdump_without_trailer(struct bytes rom)
{
    size_t trailer = rom.size % SMALLEST_CHIP;
    rom.size -= rom.size > SMALLEST_CHIP && trailer <= LONGEST_TRAILER ? trailer : 0;
    return rom;
}

bool overdump_repeats(struct bytes rom, size_t size)
{
    return rom.size > size && memcmp(rom.data, rom.data + size, rom.size - size) == 0;
}

/* Chips hold a power of two, and some cartridges have a second of half the size. */
static size_t next_smaller_size(size_t size)
{
    size_t power = SMALLEST_CHIP;
    while (power * 2 < size) {
        power *= 2;
    }
    size_t two_chips = power + power / 2;
    return two_chips < size && two_chips % SMALLEST_CHIP == 0 ? two_chips : power;
}

static bool adds_nothing(struct bytes rom, size_t from)
{
    const uint8_t *tail = rom.data + from;
    size_t size = rom.size - from;
    bool blank = (*tail == 0xFF || *tail == 0 || *tail == CPM_END_OF_FILE) &&
                 memcmp(tail, tail + 1, size - 1) == 0;
    return blank || overdump_repeats(rom, from);
}

struct bytes overdump_shorten(struct bytes rom)
{
    /* Two steps down is half the size, where a copy would start. */
    size_t size = rom.size;
    for (int step = 0; step < 2 && size > SMALLEST_CHIP; step++) {
        size = next_smaller_size(size);
        if (adds_nothing(rom, size)) {
            return (struct bytes){rom.data, size};
        }
    }
    return rom;
}

struct bytes overdump_shortest(struct bytes rom)
{
    for (size_t longer = SIZE_MAX; rom.size < longer;) {
        longer = rom.size;
        rom = overdump_shorten(rom);
    }
    return rom;
}

struct bytes overdump_fit(struct bytes rom, size_t size)
{
    struct bytes part = rom.size > size ? overdump_without_trailer(rom) : rom;
    while (part.size > size) {
        struct bytes shorter = overdump_shorten(part);
        if (shorter.size == part.size) {
            return rom;
        }
        part = shorter;
    }
    return part;
}
