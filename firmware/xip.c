#include "firmware/xip.h"

#include <string.h>

#include "firmware/bus/flash_speed.h"
#include "hardware/dma.h"
#include "hardware/structs/ssi.h"
#include "hardware/structs/xip_ctrl.h"
#include "image/crc32.h"

enum {
    COPY_CHANNEL = 0,
    WORD_SIZE = 4,
    CRC_BURST_WORDS = 256,
};

void xip_read(void *flash, uint32_t offset, void *to, size_t size)
{
    (void)flash;
    uint8_t *bytes = to;
    for (size_t i = 0; i < size; i++) {
        bytes[i] = ((const uint8_t *)XIP_BASE)[offset + i];
    }
}

/* The sniffer adds the bytes to its CRC. */
static void copy_bytes(uint8_t *to, const uint8_t *from, uint32_t size)
{
    dma_channel_config config = dma_channel_get_default_config(COPY_CHANNEL);
    channel_config_set_transfer_data_size(&config, DMA_SIZE_8);
    channel_config_set_write_increment(&config, true);
    channel_config_set_sniff_enable(&config, true);
    dma_channel_configure(COPY_CHANNEL, &config, to, from, size, size > 0);
    dma_channel_wait_for_finish_blocking(COPY_CHANNEL);
}

static void copy_words(void *to, uint32_t offset, uint32_t words)
{
    dma_channel_config config = dma_channel_get_default_config(COPY_CHANNEL);
    channel_config_set_read_increment(&config, false);
    channel_config_set_write_increment(&config, true);
    channel_config_set_bswap(&config, true);
    channel_config_set_dreq(&config, DREQ_XIP_SSIRX);
    dma_channel_configure(COPY_CHANNEL, &config, to, &ssi_hw->dr0, words, true);
    flash_speed_burst(offset, words, COPY_CHANNEL);
}

static void start_crc(void)
{
    dma_sniffer_enable(COPY_CHANNEL, DMA_SNIFF_CTRL_CALC_VALUE_CRC32, false);
    dma_sniffer_set_data_accumulator(CRC32_START);
}

/* A burst must start on a word of flash, so its bytes are then moved down into their places. */
uint32_t xip_copy(void *to, uint32_t offset, uint32_t size)
{
    uint8_t *bytes = to;
    start_crc();
    if ((uintptr_t)bytes % WORD_SIZE == 0 && size >= WORD_SIZE) {
        uint32_t skipped = offset % WORD_SIZE;
        uint32_t copied = size - size % WORD_SIZE - skipped;
        copy_words(bytes, offset - skipped, size / WORD_SIZE);
        copy_bytes(bytes, bytes + skipped, copied);
        bytes += copied;
        offset += copied;
        size -= copied;
    }
    copy_bytes(bytes, (const uint8_t *)XIP_BASE + offset, size);
    return dma_sniffer_get_data_accumulator();
}

uint32_t xip_crc(uint32_t offset, uint32_t size)
{
    uint32_t burst[CRC_BURST_WORDS];
    start_crc();
    for (uint32_t count; size > 0; offset += count, size -= count) {
        uint32_t skipped = offset % WORD_SIZE;
        count = MIN(size, sizeof burst - skipped);
        copy_words(burst, offset - skipped, (skipped + count + WORD_SIZE - 1) / WORD_SIZE);
        copy_bytes((uint8_t *)burst, (uint8_t *)burst + skipped, count);
    }
    return dma_sniffer_get_data_accumulator();
}

void xip_cache_becomes_ram(void)
{
    hw_clear_bits(&xip_ctrl_hw->ctrl, XIP_CTRL_EN_BITS);
    memset((void *)XIP_SRAM_BASE, 0, XIP_CACHE_SIZE);
}

void xip_cache_resume(void *keep)
{
    memcpy(keep, (const void *)XIP_SRAM_BASE, XIP_CACHE_SIZE);
    xip_ctrl_hw->flush = 1;
    (void)xip_ctrl_hw->flush; /* waits for the flush to end */
    hw_set_bits(&xip_ctrl_hw->ctrl, XIP_CTRL_EN_BITS);
}

void xip_cache_suspend(const void *keep)
{
    hw_clear_bits(&xip_ctrl_hw->ctrl, XIP_CTRL_EN_BITS);
    memcpy((void *)XIP_SRAM_BASE, keep, XIP_CACHE_SIZE);
}
