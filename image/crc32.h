/* CRC-32/MPEG-2: the one that the RP2040's boot ROM checks boot2 with. */
#ifndef IMAGE_CRC32_H
#define IMAGE_CRC32_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define CRC32_START 0xFFFFFFFFu

enum {
    BOOT2_SIZE = 256
};

uint32_t crc32_add(uint32_t crc, const uint8_t *bytes, size_t size);

bool boot2_is_valid(const uint8_t boot2[BOOT2_SIZE]);

#endif
