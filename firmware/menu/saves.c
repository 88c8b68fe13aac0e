#include "firmware/menu/saves.h"

#include <string.h>

#include "firmware/xip.h"
#include "hardware/regs/addressmap.h"
#include "image/programs.h"
#include "menu/saves/saves_menu.h"
#include "menu/stick/state.h"

/* From program.ld. The linker gives a number as the address of a symbol. */
extern char overlay_start[], overlay_end[], overlay_place_in_program[];

_Static_assert(offsetof(struct stick, memory) == 0, "the overlay is linked to run there");
_Static_assert(sizeof(struct save_desk) <= STICK_SCRATCH_SIZE / 2, "it has the second half");

static struct saves_menu saves;
static const struct directory *directory;

/* The menu's RAM has no room for the code that works on saves, nor for its data. So both go in the
 * stick's scratch, the code as an overlay: see menu.cmake. */
static struct save_desk *borrow_desk(void)
{
    uint8_t *scratch = stick_borrow_scratch(saves.stick);
    struct image_label label;
    struct program program;
    image_find_label((const uint8_t *)XIP_BASE, saves.image_end, &label);
    programs_find(&label, xip_read, NULL, 1u << PROGRAM_MENU, &program);
    xip_copy(overlay_start, program.offset + (uintptr_t)overlay_place_in_program,
             (uintptr_t)overlay_end - (uintptr_t)overlay_start);
    return (struct save_desk *)(scratch + STICK_SCRATCH_SIZE / 2);
}

static uint32_t find_rom(const uint8_t sha1[IMAGE_SHA1_SIZE])
{
    union {
        struct cache_record record;
        struct directory_entry entry;
    } found;
    struct rom_cache *cache = &saves.stick->cache;
    const uint32_t slot = rom_cache_find_hash(cache, CACHE_AT_SHA1, sha1);
    if (slot != ROM_CACHE_NO_SLOT) {
        rom_cache_read(cache, slot, &found.record);
        return found.record.place.offset;
    }
    for (uint32_t index = 0; index < directory->count; index++) {
        if (directory_read(directory, index, &found.entry) &&
            memcmp(found.entry.contents.sha1, sha1, IMAGE_SHA1_SIZE) == 0) {
            return found.entry.contents.rom_offset;
        }
    }
    return 0;
}

void saves_start(struct menu *menu, const struct directory_source *packed, struct stick *stick)
{
    directory = &packed->directory;
    saves.image_end = stick->board.image_end;
    saves.fits_in_sram = packed->platform->fits_in_sram;
    saves.borrow_desk = borrow_desk;
    saves.find_rom = find_rom;
    saves.menu = menu;
    saves.flash = packed->platform->flash;
    saves.stick = stick;
    saves_menu_add(&saves);
}
