/*
 * openMSX's software database, which names the mapper of a dump by its SHA-1.
 *
 * Its XML is boiled down to a table, of one row for each dump:
 *
 *   | SHA-1, 20 bytes | system | 0 | type | 0 | title | 0 |
 */
#ifndef LOADROM_DATABASE_H
#define LOADROM_DATABASE_H

#include "loadrom/blob.h"
#include "loadrom/failure.h"
#include "loadrom/platform.h"

/* The strings point into the table. */
struct known_dump {
    const char *system;
    const char *type; /* as openMSX spells it; a plain ROM's ends in its start, if that is known */
    const char *title;
};

/* Both take softwaredb.xml in either of its layouts, and add its dumps to the end of `table`. */
bool database_parse(struct blob xml, const char *path, struct blob *table, struct failure *failure);
bool database_read(const char *path, struct blob *table, struct failure *failure);

/* Finds the first row that has this hash. */
bool database_find(struct blob table, const uint8_t sha1[SHA1_SIZE], struct known_dump *dump);

#endif
