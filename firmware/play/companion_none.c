#include "firmware/play/companion.h"

void companion_start(const struct image_contents *contents, struct rom_mapper *mapper)
{
    (void)contents;
    (void)mapper;
}
