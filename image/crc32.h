/* The two CRC-32s that Daybreak meets. */
#ifndef IMAGE_CRC32_H
#define IMAGE_CRC32_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define CRC32_START 0xFFFFFFFFu

enum {
    BOOT2_SIZE = 256
};

/* CRC-32/MPEG-2, which the RP2040's boot ROM checks boot2 with. Start with CRC32_START. */
uint32_t crc32_add(uint32_t crc, const uint8_t *bytes, size_t size);

/* That of zip, gzip and BPS. Start with 0. */
uint32_t crc32_zip_add(uint32_t crc, const uint8_t *bytes, size_t size);

bool boot2_is_valid(const uint8_t boot2[BOOT2_SIZE]);

#endif
