/*
 * Known dumps, from openMSX's software database, by their SHA-1. There are two forms.
 *
 * The table has names, and is loadrom's. Of two rows for one dump, the first counts:
 *
 *   | SHA-1, 20 bytes | system | 0 | type, as openMSX spells it | 0 | title | 0 |
 *
 * The index is made from the table, for the cartridge, which searches it where it lies in flash.
 * docs/programming/database-index.md has every byte.
 */
#ifndef RECOGNISE_DATABASE_H
#define RECOGNISE_DATABASE_H

#include "cart/rom/rom_types.h"
#include "recognise/placement.h"
#include "recognise/sha1.h"

enum dump_kind {
    DUMP_SERVED,
    DUMP_UNTYPED, /* the database knows only its title */
    DUMP_LACKING_HARDWARE,
    DUMP_OTHER_SYSTEM,
};

struct known_dump {
    enum dump_kind kind;
    const struct rom_type *type; /* NULL unless it is served */
    struct placement placement;  /* of a plain ROM */
    /* These point into the table. From the index they are NULL. */
    const char *system;
    const char *type_name;
    const char *title;
};

/* A zeroed one knows no dumps. */
struct database {
    bool (*find)(struct bytes data, const uint8_t sha1[SHA1_SIZE], struct known_dump *dump);
    struct bytes data;
};

struct database database_of_table(struct bytes table);

/* An index that is cut short, or of another version, knows no dumps. */
struct database database_of_index(struct bytes index);

bool database_find(struct database database, const uint8_t sha1[SHA1_SIZE],
                   struct known_dump *dump);

/* The room that database_make_index needs: about 8 bytes a dump. */
size_t database_index_capacity(struct bytes table);

/* Returns the index's size. */
size_t database_make_index(struct bytes table, uint8_t *index);

#endif
