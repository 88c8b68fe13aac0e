/* For the program whose ROMs cannot save. It leaves them all 192 KB of the cartridge's memory. */
#include "firmware/saves/saving.h"

void saving_init(const struct image_contents *contents, const struct rom_mapper *mapper,
                 const struct rom_source *source)
{
    (void)contents;
    (void)mapper;
    (void)source;
}

bool saving_is_on(void)
{
    return false;
}

void saving_begin(void)
{
}

bool saving_poll(void)
{
    return false;
}
