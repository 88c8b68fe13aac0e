#include "firmware/play/companion.h"

void companion_start(const struct image_contents *contents)
{
    (void)contents;
}
