#include "loadrom/dump.h"

#include "loadrom/files.h"
#include "loadrom/foreign.h"

bool dump_unpack(struct dump *dump, struct blob file, size_t limit, struct failure *failure)
{
    dump->rom = file;
    const char *other_kind = foreign_kind(dump->rom, dump->path);
    if (other_kind) {
        return refuse(failure, "%s is %s", dump->path, other_kind);
    }
    if (dump->rom.size > limit) {
        return refuse(failure, "%s is too large: the flash holds %zu KB (--flash-size).",
                      dump->path, limit / KB);
    }
    return true;
}

bool dump_read(struct dump *dump, size_t limit, struct failure *failure)
{
    return file_read(dump->path, limit, &dump->rom, failure) &&
           dump_unpack(dump, dump->rom, limit, failure);
}
