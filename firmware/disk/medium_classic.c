#include "firmware/disk/medium.h"

struct bus_view medium_choose(const struct image_contents *contents)
{
    (void)contents;
    return BUS_NOTHING;
}
