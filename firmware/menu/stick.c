#include "firmware/menu/stick.h"

#include "firmware/launch.h"
#include "firmware/menu/usb_disk.h"
#include "firmware/xip.h"
#include "hardware/regs/addressmap.h"
#include "menu/stick/state.h"

/* A disk image's map reaches the disk program in its scratch. */
OUTLASTS_RESTART static struct stick stick;
/* In scratch X, which is too small for this program's stack. */
__attribute__((section(".stack1"))) static struct rom_job job;

void *stick_idle_scratch(void)
{
    return stick.memory;
}

static void answer_keys(void)
{
    stick_poll_menu(&stick);
}

/* Recognition reads all of a ROM byte by byte, which is too slow without the cache. */
static bool recognise_with_cache(const struct recognition_query *query,
                                 struct recognition_workspace *workspace,
                                 struct recognition *result)
{
    _Static_assert(sizeof *workspace + XIP_CACHE_SIZE <= STICK_SCRATCH_SIZE, "they share it");
    void *keep = stick.memory + STICK_SCRATCH_SIZE - XIP_CACHE_SIZE;
    xip_cache_resume(keep);
    const bool is_recognised = recognise_rom(query, workspace, result);
    xip_cache_suspend(keep);
    return is_recognised;
}

struct stick *stick_start(struct menu *menu, struct menu_platform *platform,
                          const struct directory_source *packed)
{
    struct stick_board board = {
        .disk = usb_disk_start(answer_keys),
        .poll_usb = usb_disk_poll,
        .sleep = usb_disk_sleep,
        .flash = platform->flash,
        .flash_bytes = (const uint8_t *)XIP_BASE,
        .flash_crc = platform->crc,
        .recognise = recognise_with_cache,
        .image_end = launch.contents.image_end,
    };
    struct directory_entry entry;
    if (directory_source_find_kind(packed, DIRECTORY_DATABASE, &entry)) {
        board.database =
            (struct bytes){board.flash_bytes + entry.contents.rom_offset, entry.contents.rom_size};
        board.database_crc = entry.contents.rom_crc;
    }
    stick_init(&stick, &job, menu, &board);
    platform->sleep = usb_disk_sleep;
    return &stick;
}
