/* The input is a zip or gzip archive. */
#include "loadrom/dump.h"
#include "tests/fuzz/fuzz.h"

enum {
    FLASH_SIZE = 128 * KB
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct dump dump = {.path = "x", .rom = blob_copy(data, size)};
    struct failure failure = {0};
    bool good = dump_unpack(&dump, FLASH_SIZE, &failure);
    require(good ? dump.rom.size > 0 : failure.status == STATUS_REFUSED);
    require(dump.rom.size <= FLASH_SIZE + 1 || dump.rom.size == size); /* never unpacked further */
    blob_free(&dump.rom);
    return 0;
}
