#include <string.h>

#include "image/flash_layout.h"
#include "menu/dialogs.h"
#include "menu/stick/state.h"

_Static_assert(STICK_SCRATCH_SIZE == (int)NOR_BLOCK_SIZE &&
                   STICK_SCRATCH_SIZE == (int)INFLATE_WINDOW_SIZE,
               "one buffer holds a block for the flash, and is the window that it is unpacked in");

bool stick_wait(void *context)
{
    struct stick *stick = context;
    stick->board.poll_usb();
    const bool goes_on = stick_poll_menu(stick);
    stick->board.sleep();
    return goes_on;
}

bool stick_poll_menu(struct stick *stick)
{
    if (stick->progress.title) {
        stick->progress.is_cancelled |=
            !menu_progress(stick->menu, stick->progress.title, stick->progress.subject,
                           stick->progress.done, stick->progress.total);
        return !stick->progress.is_cancelled;
    }
    menu_poll(stick->menu);
    return !(stick->is_in_background && menu_is_waiting(stick->menu));
}

void stick_init(struct stick *stick, struct rom_job *job, struct menu *menu,
                const struct stick_board *board)
{
    memset(&stick->board, 0, sizeof *stick - offsetof(struct stick, board));
    stick->board = *board;
    stick->job = job;
    stick->menu = menu;
    volume_init(&stick->volume, board->disk, stick_wait, stick);
    folder_init(&stick->folder, &stick->volume, stick->memory, sizeof stick->memory);
    rom_cache_open(&stick->cache, board->flash,
                   flash_layout_for(board->flash->size, board->image_end).rom_cache);
    kept_source_init(stick);
    files_source_init(stick);
    menu_add_source(menu, &stick->files);
    /* Last, or its folder would push the marked file down when the first ROM is copied. */
    menu_add_source(menu, &stick->kept);
}

void stick_set_disk_hook(struct stick *stick, struct stick_disk_hook *hook)
{
    stick->disk_hook = hook;
}

struct volume *stick_volume(struct stick *stick)
{
    return stick->is_open && volume_is_mounted(&stick->volume) ? &stick->volume : NULL;
}

struct volume *stick_await(struct stick *stick, struct menu *menu)
{
    files_follow_the_stick(stick);
    while (files_are_coming(stick) && menu_progress(menu, "Waiting for the stick", NULL, 0, 1)) {
        stick->board.poll_usb();
        stick->board.sleep();
        files_follow_the_stick(stick);
    }
    return stick_volume(stick);
}

bool stick_holds(const struct stick *stick, const struct menu_choice *choice)
{
    return choice && choice->source == &stick->files && volume_is_mounted(&stick->volume);
}

const char *stick_path(struct stick *stick, const struct menu_choice *choice)
{
    return stick_holds(stick, choice) && files_find_path(stick, choice->index) == FR_OK
               ? stick->path
               : NULL;
}

void *stick_borrow_scratch(struct stick *stick)
{
    folder_forget(&stick->folder);
    return stick->memory;
}

void stick_note_change(struct stick *stick)
{
    folder_forget(&stick->folder);
    stick->folder.has_changed = true;
}
