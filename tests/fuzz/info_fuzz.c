/* The input is what follows boot2 in flash. It goes to --info as a well-formed UF2 file. */
#include "image/bytes.h"
#include "image/crc32.h"
#include "image/uf2.h"
#include "loadrom/inspect.h"
#include "loadrom/text.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    uint8_t boot2[BOOT2_SIZE] = {0};
    put_le32(boot2 + BOOT2_SIZE - 4, crc32_add(CRC32_START, boot2, BOOT2_SIZE - 4));
    struct blob flash = blob_copy(boot2, sizeof boot2);
    blob_append(&flash, data, size);
    struct blob file = {0};
    blob_resize(&file, uf2_block_count(flash.size) * UF2_BLOCK_SIZE);
    for (uint32_t block = 0; block < uf2_block_count(flash.size); block++) {
        uf2_encode_block(file.bytes + block * UF2_BLOCK_SIZE, flash.bytes, flash.size, block);
    }

    struct blob image = {0};
    struct report report = {0};
    struct failure failure;
    struct source source = source_in_memory(blob_bytes(file));
    if (inspect_uf2(&source, "x", IMAGE_FLASH_LIMIT, &image, &report, &failure)) {
        require(report.flash_used <= image.size && report.size <= image.size);
        struct blob text = {0};
        report_write_text(&report, true, &text);
        require(text_is_valid((struct span){(const char *)text.bytes, text.size}));
        blob_free(&text);
    }
    report_free(&report);
    blob_free(&image);
    blob_free(&file);
    blob_free(&flash);
    return 0;
}
