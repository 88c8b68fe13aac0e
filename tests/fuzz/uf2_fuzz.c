/* The input is a UF2 file, for a flash so small that addresses wrap. */
#include "image/image.h"
#include "image/uf2.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static uint8_t flash[4096];
    size_t end;
    enum uf2_status status = uf2_load(data, size, flash, sizeof flash, &end);
    require(uf2_status_text(status) != NULL);
    require(end <= IMAGE_FLASH_LIMIT && end % UF2_PAYLOAD_SIZE == 0);
    require(status != UF2_OK || (end > 0 && uf2_has_magic(data, size)));
    return 0;
}
