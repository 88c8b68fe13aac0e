/* Reads openMSX's software database into the table that recognise/database.h describes. */
#ifndef LOADROM_DATABASE_H
#define LOADROM_DATABASE_H

#include "loadrom/blob.h"
#include "loadrom/failure.h"
#include "recognise/database.h"

enum {
    DATABASE_LARGEST_XML = 32 * MB
};

/* Takes softwaredb.xml in either of its layouts, and adds its dumps to the end of `table`. */
bool database_parse(struct blob xml, const char *path, struct blob *table, struct failure *failure);

#endif
