#include "firmware/xip.h"

#include <string.h>

#include "hardware/dma.h"
#include "hardware/structs/xip_ctrl.h"
#include "image/crc32.h"

enum {
    COPY_CHANNEL = 0
};

void xip_read(void *flash, uint32_t offset, void *to, size_t size)
{
    (void)flash;
    uint8_t *bytes = to;
    for (size_t i = 0; i < size; i++) {
        bytes[i] = ((const uint8_t *)XIP_BASE)[offset + i];
    }
}

uint32_t xip_copy(void *to, uint32_t offset, uint32_t size)
{
    uint8_t discarded;
    dma_channel_config config = dma_channel_get_default_config(COPY_CHANNEL);
    channel_config_set_transfer_data_size(&config, DMA_SIZE_8);
    channel_config_set_write_increment(&config, to != NULL);
    channel_config_set_sniff_enable(&config, true);
    dma_sniffer_enable(COPY_CHANNEL, DMA_SNIFF_CTRL_CALC_VALUE_CRC32, false);
    dma_sniffer_set_data_accumulator(CRC32_START);
    dma_channel_configure(COPY_CHANNEL, &config, to ? to : &discarded,
                          (const void *)(XIP_BASE + offset), size, true);
    dma_channel_wait_for_finish_blocking(COPY_CHANNEL);
    return dma_sniffer_get_data_accumulator();
}

void xip_cache_becomes_ram(void)
{
    hw_clear_bits(&xip_ctrl_hw->ctrl, XIP_CTRL_EN_BITS);
    memset((void *)XIP_SRAM_BASE, 0, XIP_SRAM_END - XIP_SRAM_BASE);
}
