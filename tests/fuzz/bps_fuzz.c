/* The input is a BPS patch. It is tried as it is, and again with the source's checksum and its own
 * made right, since no mutation would get past those. */
#include <zlib.h>

#include "image/bytes.h"
#include "tests/fuzz/patch_fuzz.h"

enum {
    SOURCE_CRC_FROM_END = 12,
    PATCH_CRC_FROM_END = 4,
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_patch((struct bytes){data, size});
    if (size < SOURCE_CRC_FROM_END) {
        return 0;
    }
    uint8_t *mended = memcpy(malloc(size), data, size);
    struct bytes source = fuzz_source();
    put_le32(mended + size - SOURCE_CRC_FROM_END, (uint32_t)crc32_z(0, source.data, source.size));
    size_t covered = size - PATCH_CRC_FROM_END;
    put_le32(mended + covered, (uint32_t)crc32_z(0, mended, covered));
    fuzz_patch((struct bytes){mended, size});
    free(mended);
    return 0;
}
