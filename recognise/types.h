/* Look-ups in the table of ROM types. Each returns NULL if no row matches. */
#ifndef RECOGNISE_TYPES_H
#define RECOGNISE_TYPES_H

#include "cart/rom/rom_types.h"
#include "recognise/span.h"

/* Takes a type's name, one of its tags, or what openMSX calls it. */
const struct rom_type *type_by_name(struct span name);
const struct rom_type *type_by_database_name(const char *name);
const struct rom_type *type_by_signature(struct span signature);

struct tag {
    const struct rom_type *type; /* NULL: there is none */
    uint32_t most_bytes;         /* PL-16 also states a size; "plain" does not */
    bool may_be_publisher;       /* Game [Konami].rom, Game.Konami.1984.rom; not Game.Konami.rom */
};

/* The last tag, or the last that can be no publisher: Game.ASC-08.rom or Game [ASCII8].rom.
 * `path` may be NULL. */
struct tag tag_in_file_name(const char *path);

/* A file's name without folder, extension and dotted tags. */
struct span name_without_tags(const char *path);

/* The first row from `type` on that has its name and holds `size` bytes, or else the last. */
const struct rom_type *type_for_size(const struct rom_type *type, size_t size);

/* Whether no earlier row has this one's name. */
bool type_is_first_of_name(const struct rom_type *type);

#endif
