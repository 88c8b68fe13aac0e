#include "firmware/rom_loader.h"

#include "hardware/dma.h"
#include "image/crc32.h"

#ifdef DAYBREAK_CLASSIC
#define ENGINE IMAGE_ENGINE_CLASSIC
#else
#define ENGINE IMAGE_ENGINE_DEFAULT
#endif

enum {
    COPY_CHANNEL = 0
};

/* The linker gives the size as the address of a symbol. */
extern const char firmware_size[];

/* Volatile, because loadrom changes it after the compiler has seen it. */
__attribute__((section(".image_label"))) static const volatile struct image_label label = {
    .magic = {IMAGE_LABEL_MAGIC},
    .firmware_size = (uintptr_t)firmware_size,
    .engine = ENGINE,
};

static void read_flash(void *flash, uint32_t offset, void *to, size_t size)
{
    (void)flash;
    uint8_t *bytes = to;
    for (size_t i = 0; i < size; i++) {
        bytes[i] = ((const uint8_t *)XIP_BASE)[offset + i];
    }
}

enum image_status rom_loader_open(struct image_contents *contents)
{
    struct image_label packed = label;
    return image_open(&packed, read_flash, NULL, contents);
}

/* The DMA's sniffer works out the CRC on the way, at no cost in time. */
bool rom_loader_copy(const struct image_contents *contents, uint8_t *to)
{
    dma_channel_config config = dma_channel_get_default_config(COPY_CHANNEL);
    channel_config_set_transfer_data_size(&config, DMA_SIZE_8);
    channel_config_set_write_increment(&config, true);
    channel_config_set_sniff_enable(&config, true);
    dma_sniffer_enable(COPY_CHANNEL, DMA_SNIFF_CTRL_CALC_VALUE_CRC32, false);
    dma_sniffer_set_data_accumulator(CRC32_START);
    dma_channel_configure(COPY_CHANNEL, &config, to,
                          (const void *)(XIP_BASE + contents->rom_offset), contents->rom_size,
                          true);
    dma_channel_wait_for_finish_blocking(COPY_CHANNEL);
    return !contents->has_extension || dma_sniffer_get_data_accumulator() == contents->rom_crc;
}
