#include "image/crc32.h"

#include "image/bytes.h"

#define POLYNOMIAL    0x04C11DB7u
#define SHIFT(crc)    ((crc) << 1 ^ ((crc) >> 31 ? POLYNOMIAL : 0))
#define NIBBLE(value) SHIFT(SHIFT(SHIFT(SHIFT((uint32_t)(value) << 28))))

/* A nibble at a time: the firmware has no RAM to spare for a byte table. */
static const uint32_t remainders[16] = {
    NIBBLE(0), NIBBLE(1), NIBBLE(2),  NIBBLE(3),  NIBBLE(4),  NIBBLE(5),  NIBBLE(6),  NIBBLE(7),
    NIBBLE(8), NIBBLE(9), NIBBLE(10), NIBBLE(11), NIBBLE(12), NIBBLE(13), NIBBLE(14), NIBBLE(15),
};

uint32_t crc32_add(uint32_t crc, const uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        crc ^= (uint32_t)bytes[i] << 24;
        crc = crc << 4 ^ remainders[crc >> 28];
        crc = crc << 4 ^ remainders[crc >> 28];
    }
    return crc;
}

uint32_t crc32_zip_add(uint32_t crc, const uint8_t *bytes, size_t size)
{
    static const uint32_t of_nibble[16] = {
        0x00000000, 0x1DB71064, 0x3B6E20C8, 0x26D930AC, 0x76DC4190, 0x6B6B51F4,
        0x4DB26158, 0x5005713C, 0xEDB88320, 0xF00F9344, 0xD6D6A3E8, 0xCB61B38C,
        0x9B64C2B0, 0x86D3D2D4, 0xA00AE278, 0xBDBDF21C,
    };
    crc = ~crc;
    for (size_t i = 0; i < size; i++) {
        crc ^= bytes[i];
        crc = crc >> 4 ^ of_nibble[crc & 15];
        crc = crc >> 4 ^ of_nibble[crc & 15];
    }
    return ~crc;
}

bool boot2_is_valid(const uint8_t boot2[BOOT2_SIZE])
{
    return crc32_add(CRC32_START, boot2, BOOT2_SIZE - 4) == get_le32(boot2 + BOOT2_SIZE - 4);
}
