#include "menu/disks/disks.h"

#include <stddef.h>
#include <string.h>

#include "menu/dialogs.h"
#include "menu/disks/disk_start.h"
#include "menu/disks/hard_disk.h"
#include "menu/disks/system_files.h"
#include "menu/mappers.h"
#include "menu/text.h"
#include "recognise/sha1.h"

#define DISKS_OF(member, pointer)                                                                  \
    ((struct disks *)(void *)((char *)(pointer)-offsetof(struct disks, member)))

static bool is_image(const struct menu_choice *choice)
{
    return choice->entry.kind == MENU_FLOPPY || choice->entry.kind == MENU_HARD_DISK;
}

static bool prepare(struct stick_disk_hook *hook, struct menu *menu, const char *path,
                    enum menu_entry_kind kind, struct menu_game *game)
{
    struct directory_entry nextor;
    if (!directory_source_find_kind(DISKS_OF(prepare_hook, hook)->packed, DIRECTORY_NEXTOR,
                                    &nextor)) {
        menu_tell(menu, "Disks need Nextor", path_name(path),
                  "The cartridge was flashed without it. Flash it again, with Nextor's ROM added "
                  "on the page or given to loadrom --menu --nextor.");
        return false;
    }
    game->contents = nextor.contents;
    /* A floppy runs under DOS 1, which needs no mapper, and some games fail in an expanded slot. */
    game->contents.type = kind == MENU_FLOPPY ? IMAGE_SUNRISE : mappers_for_nextor(menu);
    sha1_of((const uint8_t *)path, strlen(path), game->contents.sha1);
    return true;
}

/* Returns NULL, after saying so, if the stick has gone. `choice` gives the path, unless NULL. */
static struct disk_workspace *borrow_workspace(struct disks *disks, struct menu *menu,
                                               const struct menu_choice *choice)
{
    const char *path = choice ? stick_path(disks->stick, choice) : "";
    struct volume *volume = stick_volume(disks->stick);
    if (!path || !volume) {
        menu_tell(menu, "The stick was pulled out", NULL, "Put it back, and try again.");
        return NULL;
    }
    struct disk_workspace *work = stick_borrow_scratch(disks->stick);
    work->menu = menu;
    path_set(work->path, path);
    image_file_init(&work->image, volume);
    return work;
}

static bool start(struct menu_start_hook *hook, struct menu *menu, struct menu_choice *choice)
{
    struct disks *disks = DISKS_OF(start_hook, hook);
    const bool is_nextor = choice->entry.kind == MENU_NEXTOR;
    if (!is_image(choice) && !(is_nextor && stick_await(disks->stick, menu))) {
        return true;
    }
    struct disk_workspace *work = borrow_workspace(disks, menu, is_nextor ? NULL : choice);
    if (!work) {
        return false;
    }
    const enum disk_start outcome = is_nextor ? disk_start_nextor(work)
                                    : choice->entry.kind == MENU_FLOPPY
                                        ? disk_start_floppy(work)
                                        : disk_start_hard_disk(work);
    if (outcome == DISK_START_MAPPED) {
        disk_map_seal(&work->image.map);
        *disks->map = &work->image.map;
        choice->game.contents.options |= IMAGE_DISK_MAP;
    } else if (is_nextor) {
        stick_note_change(disks->stick); /* it may have made an image */
    }
    return outcome != DISK_START_NOT;
}

static void report(const struct disk_workspace *work, const char *title, const char *path,
                   const char *advice)
{
    char text[MENU_TEXT_SIZE] = "";
    if (work->copy.left_out) {
        text_add_number(text, sizeof text, work->copy.left_out);
        text_add(text, sizeof text,
                 " of its files or folders could not be copied, because of their names.\n");
    }
    text_add(text, sizeof text, advice);
    menu_tell(work->menu, title, path_name(path), text);
}

static bool can_make(struct menu_command *command, const struct menu_choice *choice)
{
    return choice->entry.kind == MENU_FOLDER &&
           stick_holds(DISKS_OF(make_command, command)->stick, choice);
}

static void make(struct menu_command *command, struct menu *menu, const struct menu_choice *choice)
{
    struct disks *disks = DISKS_OF(make_command, command);
    struct disk_workspace *work = borrow_workspace(disks, menu, choice);
    if (!work) {
        return;
    }
    const char *problem = hard_disk_make(work, true);
    if (!problem) {
        const char *missing = system_files_missing(VOLUME_IMAGE_ROOT);
        report(work, "The image is ready", work->path,
               missing ? missing : "Start it from the list. The folder is unchanged.");
    } else if (problem != hard_disk_cancelled) {
        menu_tell(menu, "No image was made", path_name(work->path), problem);
    }
    stick_note_change(disks->stick);
}

static bool can_unpack(struct menu_command *command, const struct menu_choice *choice)
{
    return is_image(choice) && stick_holds(DISKS_OF(unpack_command, command)->stick, choice);
}

static void unpack(struct menu_command *command, struct menu *menu,
                   const struct menu_choice *choice)
{
    struct disks *disks = DISKS_OF(unpack_command, command);
    struct disk_workspace *work = borrow_workspace(disks, menu, choice);
    if (!work) {
        return;
    }
    const char *problem = hard_disk_unpack(work);
    if (problem) {
        menu_tell(menu, "It was not all unpacked", path_name(work->path), problem);
    } else {
        report(work, "The folder is ready", work->folder, "The image is unchanged.");
    }
    stick_note_change(disks->stick);
}

static bool is_floppy(struct menu_command *command, const struct menu_choice *choice)
{
    (void)command;
    return choice->entry.kind == MENU_FLOPPY;
}

void disks_add(struct disks *disks, struct menu *menu)
{
    disks->prepare_hook.prepare = prepare;
    disks->start_hook.run = start;
    disks->make_command = (struct menu_command){
        .place = MENU_ON_OPTIONS,
        .label = "Make a hard-disk image",
        .help = "Copies this folder into a disk for Nextor.",
        .applies = can_make,
        .run = make,
    };
    disks->unpack_command = (struct menu_command){
        .place = MENU_ON_OPTIONS,
        .label = "Unpack into a new folder",
        .help = "Copies its files to the stick, where a PC can read them.",
        .applies = can_unpack,
        .run = unpack,
    };
    disks->keys_row = (struct menu_command){
        .place = MENU_ON_OPTIONS,
        .label = "Changing disks",
        .help = "Hold 1, 2, 3... while the game reads the next disk.",
        .applies = is_floppy,
    };
    stick_set_disk_hook(disks->stick, &disks->prepare_hook);
    menu_add_start_hook(menu, &disks->start_hook);
    menu_add_command(menu, &disks->make_command);
    menu_add_command(menu, &disks->unpack_command);
    menu_add_command(menu, &disks->keys_row);
}
