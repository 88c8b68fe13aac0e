#include "menu/stick/wording.h"

#include "menu/text.h"

/* `parts` ends with NULL. */
static void join(char *to, size_t capacity, const char *const *parts)
{
    for (to[0] = '\0'; *parts; parts++) {
        text_add(to, capacity, *parts);
    }
}

#define JOIN(to, capacity, ...) join(to, capacity, (const char *const[]){__VA_ARGS__, NULL})

void word_volume_state(char *to, size_t capacity, const struct volume *volume)
{
    const char *name = file_system_name(volume->partition.boot.file_system);
    switch (volume->state) {
    case VOLUME_UNFORMATTED:
        JOIN(to, capacity, "No FAT or exFAT volume was\nfound on the stick.");
        break;
    case VOLUME_UNSUPPORTED:
        JOIN(to, capacity, "The stick has ", name, ".\nUse FAT32 or exFAT instead.");
        break;
    case VOLUME_DAMAGED:
        JOIN(to, capacity, "The stick's ", name, " is damaged.\nCheck it on a PC.");
        break;
    case VOLUME_UNREADABLE:
        JOIN(to, capacity, "The stick cannot be read.\nPlug it in again.");
        break;
    case VOLUME_ABSENT:
    case VOLUME_MOUNTED:
        to[0] = '\0';
        break;
    }
}

void word_lack_of_room(char *to, size_t capacity, uint32_t needed, uint32_t room, bool is_patched)
{
    JOIN(to, capacity, is_patched ? "To be patched, this ROM needs " : "This ROM needs ");
    text_add_size(to, capacity, needed);
    text_add(to, capacity, " of flash, and the cartridge has ");
    text_add_size(to, capacity, room);
    text_add(to, capacity, " for ROMs from a stick. ");
    text_add(to, capacity,
             is_patched ? "Patch it on a PC."
                        : "Pack fewer ROMs into the cartridge, or pack this one alone.");
}

void word_patch_failure(char *to, size_t capacity, const char *name, const char *cause)
{
    JOIN(to, capacity, name, " ", cause);
}

const char *archive_status_text(enum archive_status status)
{
    switch (status) {
    case ARCHIVE_ENCRYPTED:
        return "The archive has a password. Unpack it on a PC.";
    case ARCHIVE_OTHER_METHOD:
        return "The archive is not compressed with deflate. Unpack it on a PC.";
    default:
        return "The archive is damaged. Copy or download it again.";
    }
}
