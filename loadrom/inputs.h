/*
 * The files that an image is made from: ROMs, patches and saves, with archives unpacked.
 * A file that cannot be used stays in the list, with the reason.
 *
 *   inputs_add, for each file -> plan_make -> plan_pack        (see plan.h)
 */
#ifndef LOADROM_INPUTS_H
#define LOADROM_INPUTS_H

#include "cart/rom/rom_types.h"
#include "image/image.h"
#include "loadrom/source.h"
#include "recognise/sha1.h"

enum {
    INPUTS_MOST_BYTES_READ = 512 * MB
};

enum input_kind {
    INPUT_ROM, /* or whatever is not clearly something else */
    INPUT_PATCH,
    INPUT_SAVE,
    INPUT_UNUSABLE,
    INPUT_UNREAD, /* came when the list was far past what any image holds: only `size` counts */
};

enum input_origin {
    ORIGIN_NAMED,  /* an argument, a dropped file, or the ROM of such an archive */
    ORIGIN_FOUND,  /* in a folder, or beside the ROM in an archive */
    ORIGIN_OPTION, /* --patch or --save: for the only ROM, whatever its name */
};

/* Inputs with the same bytes share one of these. */
struct content {
    struct blob blob;
    uint8_t sha1[SHA1_SIZE];
    size_t users;
};

/* All text is printable, and belongs to the input. */
struct input {
    uint32_t id; /* not 0, and never used again */
    enum input_kind kind;
    enum input_origin origin;
    char *path;
    char *member; /* NULL unless the file is a zip archive */
    char *title;  /* for messages: the member and the path */
    char *name;   /* for the menu */
    char *stem;   /* the same of `path`, which differs for a member */
    char *folder; /* in the menu: "" or "Konami/1987" */
    uint64_t size;
    size_t bytes_read;                  /* whether or not they were kept */
    struct content *content;            /* of a ROM, a patch or a save */
    const struct rom_type *chosen_type; /* the user may set this */
    char *problem;                      /* why it is left out: the cause, then the cure */

    /* plan_make sets these, and the problem of an input that has content. */
    struct input *patch, *save; /* of a ROM */
    struct input *rom;          /* of a patch or a save */
    bool is_game;               /* `game` is up to date */
    struct game *game;          /* of a ROM; see game.h */
};

/* The caller sets the first two, and zeroes the rest. */
struct inputs {
    size_t largest_rom; /* the flash's size */
    size_t most_bytes;  /* to keep in memory; files that come after these are not read */

    struct input **items;
    size_t count;
    size_t content_count, content_bytes;
    size_t bytes_read;
    uint32_t last_id;
    bool has_folder;
};

/* Where a file comes from. */
struct input_place {
    const char *path;
    const char *below_folder;  /* the end of `path` after the folder that was named; or NULL */
    const char *wanted_member; /* NULL: all the ROMs of a zip archive */
    enum input_kind option;    /* INPUT_PATCH or INPUT_SAVE, if such an option named the file */
};

void inputs_add(struct inputs *inputs, const struct input_place *place, struct source *file);

/* For a file that cannot be opened. */
void inputs_add_unusable(struct inputs *inputs, const struct input_place *place,
                         const char *problem);

/* Both return NULL if there is none. */
struct input *inputs_with_id(const struct inputs *inputs, uint32_t id);
struct input *inputs_first(const struct inputs *inputs, enum input_kind kind);

size_t inputs_count(const struct inputs *inputs, enum input_kind kind);
void inputs_remove(struct inputs *inputs, struct input *input);
void inputs_remove_all(struct inputs *inputs);

static inline struct bytes input_bytes(const struct input *input)
{
    return blob_bytes(input->content->blob);
}

/* Takes printf's arguments, and is false. */
PRINTF_LIKE(2) bool input_reject(struct input *input, const char *format, ...);
void input_clear_problem(struct input *input);

/* The rest is for unpack.c and archive.c, which fill the list. */

/* Adds an unusable input, which has yet to get its problem or its content. */
struct input *inputs_append(struct inputs *inputs, const struct input_place *place,
                            const char *member);

/* Moves the input down into the menu's folders of these names, with '/' between them. */
void input_enter_folders(struct input *input, struct span path);

/* Copies and rejects take no memory, but they do take time. */
void inputs_count_read(struct inputs *inputs, struct input *input, size_t size);
bool inputs_are_overfull(const struct inputs *inputs);

/* Takes over `contents`. */
void inputs_keep(struct inputs *inputs, struct input *input, enum input_kind kind,
                 struct blob contents);

#endif
