#include "loadrom/nextor.h"

enum {
    NEXTOR_SIZE = 128 * KB
};

bool nextor_load(struct dump *dump, const struct options *options, struct report *report,
                 struct failure *failure)
{
    dump->path = report->source = options->nextor;
    if (!dump->path) {
        return refuse(failure, "name a Nextor ROM for the Sunrise IDE with --nextor FILE.");
    }
    if (!dump_read(dump, IMAGE_FLASH_LIMIT, failure)) {
        return false;
    }
    if (dump->rom.size != NEXTOR_SIZE) {
        return refuse(failure,
                      "%s is not a Nextor ROM for the Sunrise IDE: it has %zu bytes, not 128 KB.",
                      dump->path, dump->rom.size);
    }
    snprintf(report->contents.name, sizeof report->contents.name, "Nextor Sunrise IDE");
    return true;
}
