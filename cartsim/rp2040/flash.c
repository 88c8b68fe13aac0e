#include "cartsim/rp2040/flash.h"

#include <string.h>

#include "cartsim/rp2040/chip.h"

enum action {
    IGNORE,
    READ,
    PROGRAM,
    ERASE_SECTOR,
    ERASE_BLOCK,
    WRITE_ENABLE,
    WRITE_DISABLE,
    READ_STATUS_1,
    READ_STATUS_2,
    WRITE_STATUS,
    WRITE_STATUS_2,
    READ_JEDEC_ID,
    READ_UNIQUE_ID,
};

enum {
    PLAIN_READ = 0x03,
    PLAIN_READ_MAX_HZ = 50000000,
    CONTINUOUS_BITS = 0x30,
    CONTINUOUS = 0x20,
    STATUS_QUAD_ENABLE = 2,
    WINBOND = 0xEF,
    W25Q = 0x40,
};

struct rp_flash_command {
    uint8_t code, action;
    uint8_t address_lines, has_mode, dummy_clocks, data_lines;
};

static const struct rp_flash_command commands[] = {
    {0xFF, IGNORE, 0, false, 0, 1},        {PLAIN_READ, READ, 1, false, 0, 1},
    {0x0B, READ, 1, false, 8, 1},          {0x3B, READ, 1, false, 8, 2},
    {0x6B, READ, 1, false, 8, 4},          {0xBB, READ, 2, true, 0, 2},
    {0xEB, READ, 4, true, 4, 4},           {0x02, PROGRAM, 1, false, 0, 1},
    {0x20, ERASE_SECTOR, 1, false, 0, 1},  {0xD8, ERASE_BLOCK, 1, false, 0, 1},
    {0x06, WRITE_ENABLE, 0, false, 0, 1},  {0x04, WRITE_DISABLE, 0, false, 0, 1},
    {0x05, READ_STATUS_1, 0, false, 0, 1}, {0x35, READ_STATUS_2, 0, false, 0, 1},
    {0x01, WRITE_STATUS, 0, false, 0, 1},  {0x31, WRITE_STATUS_2, 0, false, 0, 1},
    {0x9F, READ_JEDEC_ID, 0, false, 0, 1}, {0x4B, READ_UNIQUE_ID, 0, false, 32, 1},
};

static const struct rp_flash_command *const ignored = &commands[0];

void rp_flash_init(struct rp2040 *chip)
{
    chip->flash = (struct rp_flash){
        .address_mask = (uint32_t)chip->config.flash_size - 1,
        .quad_enabled = true,
    };
}

static uint8_t next_byte_out(struct rp2040 *chip)
{
    struct rp_flash *flash = &chip->flash;
    uint32_t index = flash->data_bytes;
    switch (flash->command->action) {
    case READ:
        return chip->config.flash[(flash->address + index) & flash->address_mask];
    case READ_STATUS_1:
        return rp_flash_is_busy(chip) | (flash->write_enabled || rp_flash_is_busy(chip)) << 1;
    case READ_STATUS_2:
        return flash->quad_enabled ? STATUS_QUAD_ENABLE : 0;
    case READ_JEDEC_ID:
        return index == 0 ? WINBOND : index == 1 ? W25Q : __builtin_popcount(flash->address_mask);
    case READ_UNIQUE_ID:
        return (uint8_t)(0xD0 + index);
    default:
        return 0xFF;
    }
}

static void take_byte_in(struct rp2040 *chip, uint8_t byte)
{
    struct rp_flash *flash = &chip->flash;
    unsigned action = flash->write_enabled ? flash->command->action : IGNORE;
    if (action == PROGRAM) {
        if (flash->data_bytes == 0) {
            memset(flash->page, 0xFF, sizeof flash->page);
        }
        flash->page[(flash->address + flash->data_bytes) % RP_FLASH_PAGE] = byte;
    } else if ((action == WRITE_STATUS && flash->data_bytes == 1) || action == WRITE_STATUS_2) {
        flash->quad_enabled = byte & STATUS_QUAD_ENABLE;
    }
    flash->data_bytes++;
}

static const struct rp_flash_command *decode(struct rp2040 *chip, uint8_t code)
{
    for (const struct rp_flash_command *row = commands; row < commands + RP_COUNT(commands);
         row++) {
        if (row->code != code) {
            continue;
        }
        if (code == PLAIN_READ && rp_ssi_hz(chip) > PLAIN_READ_MAX_HZ) {
            rp_ssi_report(chip, "command 03h is rated for 50 MHz");
        }
        if (rp_flash_is_busy(chip) && row->action != READ_STATUS_1 &&
            row->action != READ_STATUS_2) {
            rp_fault(chip, "flash command %02Xh came while the chip was busy", code);
            return ignored;
        }
        return row->data_lines == 4 && !chip->flash.quad_enabled ? ignored : row;
    }
    rp_fault(chip, "flash command %02Xh is not modelled", code);
    return ignored;
}

/* Enters the phase, or the first after it that the command has. */
static void enter(struct rp2040 *chip, enum rp_flash_phase phase)
{
    struct rp_flash *flash = &chip->flash;
    const struct rp_flash_command *command = flash->command;
    flash->incoming = 0;
    flash->outgoing = ~0u;
    flash->lines = command->address_lines;
    if (phase <= RP_FLASH_ADDRESS && command->address_lines != 0) {
        flash->phase = RP_FLASH_ADDRESS;
        flash->bits_left = 24;
    } else if (phase <= RP_FLASH_MODE && command->has_mode) {
        flash->phase = RP_FLASH_MODE;
        flash->bits_left = 8;
    } else if (phase <= RP_FLASH_DUMMY && command->dummy_clocks != 0) {
        flash->phase = RP_FLASH_DUMMY;
        flash->lines = command->data_lines;
        flash->bits_left = command->dummy_clocks * flash->lines;
    } else {
        flash->phase = RP_FLASH_DATA;
        flash->lines = command->data_lines;
        flash->bits_left = 8;
        flash->outgoing = next_byte_out(chip);
    }
}

/* Note 6 of the data sheet's AC characteristics. */
static void check_alignment(struct rp2040 *chip)
{
    struct rp_flash *flash = &chip->flash;
    if (flash->command->data_lines == 4 && flash->address % 4 != 0) {
        rp_violation(chip, "flash-alignment", "a quad read began at %06Xh, not at a multiple of 4",
                     flash->address);
    }
}

static void finish_phase(struct rp2040 *chip)
{
    struct rp_flash *flash = &chip->flash;
    if (flash->phase == RP_FLASH_COMMAND) {
        flash->command = decode(chip, (uint8_t)flash->incoming);
    } else if (flash->phase == RP_FLASH_ADDRESS) {
        flash->address = flash->incoming;
    } else if (flash->phase == RP_FLASH_MODE) {
        flash->continuous = (flash->incoming & CONTINUOUS_BITS) == CONTINUOUS;
    } else if (flash->phase == RP_FLASH_DUMMY) {
        check_alignment(chip);
    } else if (flash->phase == RP_FLASH_DATA) {
        take_byte_in(chip, (uint8_t)flash->incoming);
    }
    enter(chip, (enum rp_flash_phase)rp_min(flash->phase + 1, RP_FLASH_DATA));
}

/* At most what is left of the phase, on the phase's own lines. */
static uint32_t shift(struct rp2040 *chip, uint32_t in, unsigned bits)
{
    struct rp_flash *flash = &chip->flash;
    flash->bits_left -= bits;
    flash->incoming = (uint32_t)((uint64_t)flash->incoming << bits) | in;
    uint32_t out = rp_field(flash->outgoing, flash->bits_left, bits);
    if (flash->bits_left == 0) {
        finish_phase(chip);
    }
    return out;
}

/* One clock when the two sides disagree on the lines. A single line is IO0 in and IO1 out, and one
 * that nobody drives reads high. */
static uint32_t shift_at_odds(struct rp2040 *chip, uint32_t in, unsigned lines)
{
    unsigned own = chip->flash.lines;
    uint32_t out = shift(chip, (in | ~rp_low_bits(lines)) & rp_low_bits(own), own);
    out = own == 1 ? out << 1 | ~2u : out | ~rp_low_bits(own);
    return rp_field(out, lines == 1, lines);
}

uint32_t rp_flash_exchange(struct rp2040 *chip, uint32_t out, unsigned bits, unsigned lines)
{
    struct rp_flash *flash = &chip->flash;
    if (!flash->selected) {
        return rp_low_bits(bits);
    }
    uint64_t in = 0;
    while (bits >= lines) {
        bool agreed = lines == flash->lines;
        unsigned count = agreed ? rp_min(bits & -lines, flash->bits_left) : lines;
        bits -= count;
        uint32_t part = rp_field(out, bits, count);
        in = in << count | (agreed ? shift(chip, part, count) : shift_at_odds(chip, part, lines));
    }
    return (uint32_t)in;
}

static void finish_command(struct rp2040 *chip)
{
    struct rp_flash *flash = &chip->flash;
    unsigned action = flash->command->action;
    if (action == WRITE_ENABLE || action == WRITE_DISABLE) {
        flash->write_enabled = action == WRITE_ENABLE;
    }
    if (!flash->write_enabled) {
        return;
    }
    if (action == PROGRAM && flash->data_bytes > 0) {
        rp_flash_program(chip, flash->address, flash->page, flash->data_bytes);
    } else if (action == WRITE_STATUS || action == WRITE_STATUS_2) {
        rp_flash_write_status(chip);
    } else if ((action == ERASE_SECTOR || action == ERASE_BLOCK) && flash->data_bytes == 0) {
        rp_flash_erase(chip, flash->address,
                       action == ERASE_SECTOR ? RP_FLASH_SECTOR : RP_FLASH_BLOCK);
    } else {
        return;
    }
    flash->write_enabled = false;
}

void rp_flash_select(struct rp2040 *chip, bool selected)
{
    struct rp_flash *flash = &chip->flash;
    if (selected == flash->selected) {
        return;
    }
    flash->selected = selected;
    if (!selected) {
        if (flash->phase == RP_FLASH_DATA && flash->bits_left == 8) {
            finish_command(chip);
        }
        flash->data_bytes = 0;
    } else if (flash->continuous) {
        enter(chip, RP_FLASH_ADDRESS);
    } else {
        flash->phase = RP_FLASH_COMMAND;
        flash->lines = 1;
        flash->bits_left = 8;
        flash->incoming = 0;
        flash->outgoing = ~0u;
    }
}
