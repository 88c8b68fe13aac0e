#include "firmware/flash/flash_driver.h"

#include <string.h>

#include "hardware/structs/io_qspi.h"
#include "hardware/structs/ssi.h"
#include "hardware/structs/xip_ctrl.h"
#include "image/bytes.h"

enum command {
    PAGE_PROGRAM = 0x02,
    READ_STATUS = 0x05,
    WRITE_ENABLE = 0x06,
    SECTOR_ERASE = 0x20,
    READ_JEDEC_ID = 0x9F,
    BLOCK_ERASE = 0xD8,
    QUAD_READ = 0xEB,
};

/* The byte after a quad read's address says whether the next transfer starts with an address too.
 */
enum read_mode {
    CONTINUOUS = 0xA0,
    NOT_CONTINUOUS = 0xFF,
};

enum {
    STATUS_BUSY = 1,
    WORD_SIZE = 4,
    FIFO_WORDS = 16, /* no read is longer, so an interrupt cannot make the FIFO overflow */
    SMALLEST_SIZE_BITS = 16,
    LARGEST_SIZE_BITS = 24,
    COMPARED_BYTES = 64,
};

#define FRAMES(bits, lines, direction)                                                             \
    (((bits)-1) << SSI_CTRLR0_DFS_32_LSB |                                                         \
     SSI_CTRLR0_SPI_FRF_VALUE_##lines << SSI_CTRLR0_SPI_FRF_LSB |                                  \
     SSI_CTRLR0_TMOD_VALUE_##direction << SSI_CTRLR0_TMOD_LSB)

/* 32 bits of address and mode, then 4 dummy clocks. */
#define QUAD_HEADER(instruction, type)                                                             \
    (8 << SSI_SPI_CTRLR0_ADDR_L_LSB | 4 << SSI_SPI_CTRLR0_WAIT_CYCLES_LSB |                        \
     SSI_SPI_CTRLR0_INST_L_VALUE_##instruction << SSI_SPI_CTRLR0_INST_L_LSB |                      \
     SSI_SPI_CTRLR0_TRANS_TYPE_VALUE_##type << SSI_SPI_CTRLR0_TRANS_TYPE_LSB)

struct ssi_setup {
    uint32_t ctrlr0, ctrlr1, spi_ctrlr0;
};

static struct ssi_setup found;
static bool is_changing;

static void set_up(uint32_t ctrlr0, uint32_t ctrlr1, uint32_t spi_ctrlr0)
{
    ssi_hw->ssienr = 0; /* also empties the FIFOs */
    ssi_hw->ctrlr0 = ctrlr0;
    ssi_hw->ctrlr1 = ctrlr1;
    ssi_hw->spi_ctrlr0 = spi_ctrlr0;
    ssi_hw->ssienr = 1;
}

static void wait_until_sent(void)
{
    while ((ssi_hw->sr & (SSI_SR_TFE_BITS | SSI_SR_BUSY_BITS)) != SSI_SR_TFE_BITS) {
        tight_loop_contents();
    }
}

static void borrow_ssi(void)
{
    wait_until_sent();
    found = (struct ssi_setup){ssi_hw->ctrlr0, ssi_hw->ctrlr1, ssi_hw->spi_ctrlr0};
}

static void return_ssi(void)
{
    wait_until_sent();
    set_up(found.ctrlr0, found.ctrlr1, found.spi_ctrlr0);
}

static uint32_t receive(void)
{
    while (ssi_hw->rxflr == 0) {
        tight_loop_contents();
    }
    return ssi_hw->dr0;
}

static void set_up_quad_read(uint32_t words)
{
    set_up(FRAMES(32, QUAD, EEPROM_READ), words - 1, QUAD_HEADER(NONE, 2C2A));
}

static void leave_read_mode(void)
{
    borrow_ssi();
    set_up_quad_read(1);
    ssi_hw->dr0 = NOT_CONTINUOUS;
    receive();
    wait_until_sent();
}

static void enter_read_mode(void)
{
    set_up(FRAMES(32, QUAD, EEPROM_READ), 0, QUAD_HEADER(8B, 1C2A));
    ssi_hw->dr0 = QUAD_READ;
    ssi_hw->dr0 = CONTINUOUS;
    receive();
    return_ssi();
}

/* Left to itself, the SSI would end a command whenever an interrupt let its FIFO run dry. */
static void force_select(uint32_t override)
{
    io_rw_32 *control = &io_qspi_hw->io[1].ctrl;
    hw_write_masked(control, override << IO_QSPI_GPIO_QSPI_SS_CTRL_OUTOVER_LSB,
                    IO_QSPI_GPIO_QSPI_SS_CTRL_OUTOVER_BITS);
    (void)*control; /* the write has now reached the pin */
}

static void begin_command(uint32_t frames)
{
    set_up(frames, 0, 0);
    force_select(IO_QSPI_GPIO_QSPI_SS_CTRL_OUTOVER_VALUE_LOW);
}

static void end_command(void)
{
    wait_until_sent();
    force_select(IO_QSPI_GPIO_QSPI_SS_CTRL_OUTOVER_VALUE_NORMAL);
}

/* Returns the reply, first byte highest. */
static uint32_t short_command(enum command command, uint32_t reply_size)
{
    uint32_t reply = 0;
    begin_command(FRAMES(8, STD, TX_AND_RX));
    ssi_hw->dr0 = command;
    receive();
    for (uint32_t i = 0; i < reply_size; i++) {
        ssi_hw->dr0 = 0;
        reply = reply << 8 | (uint8_t)receive();
    }
    end_command();
    return reply;
}

static void begin_change(enum command command, uint32_t offset)
{
    leave_read_mode();
    short_command(WRITE_ENABLE, 0);
    begin_command(FRAMES(32, STD, TX_ONLY));
    ssi_hw->dr0 = (uint32_t)command << 24 | offset;
    is_changing = true;
}

static void send(uint32_t word)
{
    while (!(ssi_hw->sr & SSI_SR_TFNF_BITS)) {
        tight_loop_contents();
    }
    ssi_hw->dr0 = word;
}

/* A last word is filled up with FFh, which programs nothing. */
static void begin_program(struct flash_device *device, uint32_t offset, const void *from,
                          uint32_t size)
{
    (void)device;
    const uint8_t *bytes = from;
    begin_change(PAGE_PROGRAM, offset);
    for (; size >= WORD_SIZE; size -= WORD_SIZE, bytes += WORD_SIZE) {
        send(get_be32(bytes));
    }
    if (size > 0) {
        uint8_t last[WORD_SIZE] = {0xFF, 0xFF, 0xFF, 0xFF};
        memcpy(last, bytes, size);
        send(get_be32(last));
    }
    end_command();
}

static void begin_erase(struct flash_device *device, uint32_t offset, uint32_t size)
{
    (void)device;
    begin_change(size == NOR_BLOCK_SIZE ? BLOCK_ERASE : SECTOR_ERASE, offset);
    end_command();
}

/* While the cache is off, a program may be using it as RAM. */
static void flush_cache(void)
{
    if (xip_ctrl_hw->ctrl & XIP_CTRL_EN_BITS) {
        xip_ctrl_hw->flush = 1;
        (void)xip_ctrl_hw->flush; /* waits for the flush to end */
    }
}

static bool is_busy(struct flash_device *device)
{
    (void)device;
    if (is_changing && !(short_command(READ_STATUS, 1) & STATUS_BUSY)) {
        is_changing = false;
        enter_read_mode();
        flush_cache();
    }
    return is_changing;
}

static void read_words(uint32_t offset, uint32_t *words, uint32_t count)
{
    set_up_quad_read(count);
    ssi_hw->dr0 = offset << 8 | CONTINUOUS;
    for (uint32_t *end = words + count; words != end;) {
        for (uint32_t ready = ssi_hw->rxflr; ready > 0; ready--) {
            *words++ = __builtin_bswap32(ssi_hw->dr0);
        }
    }
    wait_until_sent();
}

/* Quad reads must start on a multiple of 4. */
static void read_bytes(struct flash_device *device, uint32_t offset, void *to, uint32_t size)
{
    (void)device;
    borrow_ssi();
    for (uint8_t *bytes = to; size > 0;) {
        uint32_t words[FIFO_WORDS];
        uint32_t skipped = offset % WORD_SIZE;
        uint32_t count = MIN(size, sizeof words - skipped);
        if ((skipped | count | (uintptr_t)bytes) % WORD_SIZE == 0) {
            read_words(offset, (uint32_t *)bytes, count / WORD_SIZE);
        } else {
            read_words(offset - skipped, words, (skipped + count + WORD_SIZE - 1) / WORD_SIZE);
            memcpy(bytes, (const uint8_t *)words + skipped, count);
        }
        offset += count;
        bytes += count;
        size -= count;
    }
    return_ssi();
}

uint32_t flash_driver_jedec_id(void)
{
    leave_read_mode();
    uint32_t id = short_command(READ_JEDEC_ID, 3);
    enter_read_mode();
    return id;
}

/* The ID's last byte is the size as a power of two, but relabelled chips overstate it. Addresses
 * wrap at the true size, so boot2 shows again there. */
static uint32_t find_size(void)
{
    uint32_t claimed_bits = (uint8_t)flash_driver_jedec_id();
    if (claimed_bits < SMALLEST_SIZE_BITS || claimed_bits > LARGEST_SIZE_BITS) {
        claimed_bits = LARGEST_SIZE_BITS;
    }
    uint8_t start[COMPARED_BYTES], there[COMPARED_BYTES];
    read_bytes(NULL, 0, start, sizeof start);
    uint32_t size = 1u << claimed_bits;
    for (; size > 1u << SMALLEST_SIZE_BITS; size /= 2) {
        read_bytes(NULL, size / 2, there, sizeof there);
        if (memcmp(start, there, sizeof start) != 0) {
            break;
        }
    }
    return size;
}

struct flash_device *flash_driver_open(void)
{
    static struct flash_device device = {
        .read = read_bytes,
        .program = flash_program_by_pages,
        .erase = flash_erase_by_blocks,
        .begin_program = begin_program,
        .begin_erase = begin_erase,
        .is_busy = is_busy,
    };
    if (device.size == 0) {
        device.size = find_size();
    }
    return &device;
}
