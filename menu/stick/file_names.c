#include "menu/stick/file_names.h"

#include <string.h>

#include "image/crc32.h"
#include "menu/names.h"
#include "recognise/types.h"

#define PATCH_EXTENSIONS "ips bps"
#define STEM_EXTENSIONS  ROM_EXTENSIONS " bin " ARCHIVE_EXTENSIONS " " PATCH_EXTENSIONS

enum {
    SMALLEST_HARD_DISK = 1 << 20, /* some floppies have more than 80 tracks */
};

static uint8_t lower(char character)
{
    return (uint8_t)(character >= 'A' && character <= 'Z' ? character - 'A' + 'a' : character);
}

static bool same_letters(const char *one, const char *other, size_t length)
{
    while (length && lower(*one++) == lower(*other++)) {
        length--;
    }
    return length == 0;
}

/* Windows marks its folders as hidden, but a copy of the stick made elsewhere loses the mark. */
bool stick_is_litter(const char *name)
{
    static const char *const names[] = {
        "System Volume Information",
        "$RECYCLE.BIN",
        "RECYCLER",
        "RECYCLED",
        "FOUND.000",
        "Thumbs.db",
        "desktop.ini",
        "__MACOSX",
        "LOST.DIR",
        "lost+found",
    };
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        if (same_letters(name, names[i], strlen(names[i]) + 1)) {
            return true;
        }
    }
    return name[0] == '.';
}

static bool is_hidden(const FILINFO *file)
{
    return file->fattrib & (AM_HID | AM_SYS) || stick_is_litter(file->fname);
}

/* The name's length without its extension, if that is on the list. */
static size_t without_extension(const char *name, size_t length, const char *list)
{
    for (struct span listed; text_next_word(&list, &listed);) {
        if (length > listed.length + 1 && name[length - listed.length - 1] == '.' &&
            same_letters(name + length - listed.length, listed.start, listed.length)) {
            return length - listed.length - 1;
        }
    }
    return length;
}

bool file_has_extension(const char *name, const char *list)
{
    const size_t length = strlen(name);
    return without_extension(name, length, list) < length;
}

bool stick_lists(const FILINFO *file, enum menu_entry_kind *kind)
{
    if (file->fattrib & AM_DIR) {
        *kind = MENU_FOLDER;
    } else if (file_has_extension(file->fname, ROM_EXTENSIONS " bin " ARCHIVE_EXTENSIONS)) {
        *kind = MENU_ROM;
    } else if (file_has_extension(file->fname, "dsk") && file->fsize < SMALLEST_HARD_DISK) {
        *kind = MENU_FLOPPY;
    } else if (file_has_extension(file->fname, "dsk img hdd")) {
        *kind = MENU_HARD_DISK;
    } else {
        return false;
    }
    return !is_hidden(file);
}

void file_shown_name(char shown[MENU_NAME_SIZE], const char *name, enum menu_entry_kind kind)
{
    struct span part = span_of(name);
    if (kind == MENU_ROM) {
        part = name_without_tags(name);
    } else if (kind != MENU_FOLDER) {
        part.length = without_extension(name, part.length, "dsk img hdd");
    }
    char bare[3 * MENU_NAME_SIZE]; /* UTF-8 has up to three bytes for a letter */
    const size_t length = part.length < sizeof bare ? part.length : sizeof bare - 1;
    memcpy(bare, part.start, length);
    bare[length] = '\0';
    menu_plain_name(shown, MENU_NAME_SIZE, bare);
}

uint32_t file_stamp(const FILINFO *file)
{
    const uint32_t date = (uint32_t)file->fdate << 16 | file->ftime;
    return crc32_add(date, (const uint8_t *)file->fname, strlen(file->fname)) +
           (uint32_t)file->fsize;
}

bool file_is_patch(const FILINFO *file)
{
    return !(file->fattrib & AM_DIR) && file_has_extension(file->fname, PATCH_EXTENSIONS) &&
           !is_hidden(file);
}

static size_t stem_length(const char *name)
{
    size_t length = strlen(name);
    for (size_t shorter; (shorter = without_extension(name, length, STEM_EXTENSIONS)) < length;) {
        length = shorter;
    }
    return length;
}

bool file_stems_match(const char *one, const char *other)
{
    const size_t length = stem_length(one);
    return length == stem_length(other) && same_letters(one, other, length);
}

uint32_t file_stem_hash(const char *name)
{
    uint32_t hash = CRC32_START;
    for (size_t i = 0, length = stem_length(name); i < length; i++) {
        hash = crc32_add(hash, &(uint8_t){lower(name[i])}, 1);
    }
    return hash;
}
