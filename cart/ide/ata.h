/*
 * An ATA master device, as core 0 sees it: the task file and a cursor through one sector.
 * What a command means is decided on core 1, in ata_drive.c.
 *
 *     offset   0      1         2      3      4      5      6      7         14
 *     read     data   error     count  sector cylinder      head   status    status
 *     write    data   feature   count  sector cylinder      head   command   control
 *
 *     IDLE --command--> WAITING --reply--> READING, WRITING or IDLE
 *                          ^--- end of a sector ---'
 *
 * Not modelled: a slave, interrupts, DMA, LBA48, ATAPI.
 */
#ifndef CART_IDE_ATA_H
#define CART_IDE_ATA_H

#include "cart/ide/ata_drive.h"

enum {
    ATA_REGISTERS = 16
};

/* Small fields first: a Cortex-M0+ reaches only the first 32 bytes in one instruction. */
struct ata {
    union {
        uint8_t registers[ATA_REGISTERS]; /* as read; [0] is the next data word's low byte */
        uint32_t register_words[2];
    };
    uint8_t data[2]; /* the next word's low byte, and the last word's high byte */
    uint8_t phase;   /* enum ata_phase */
    bool is_last;    /* this sector ends a read */
    union {
        struct ata_command command;
        uint32_t command_word;
        uint16_t code_and_flags; /* one store sets the first and clears the second */
    };
    uint8_t *cursor;
    uintptr_t end;
    struct disk_request request;
    struct ata_drive drive; /* core 1's */
};

void ata_init(struct ata *ata, struct bus_map *map, struct block_queue *queue);

/* Hooks, with the ata as their device. A read's byte was in `data` or `registers`. */
bus_read_hook ata_data_was_read;
bus_read_hook ata_register_was_read;

/* The rest is inline because a write hook has no time for a call. */

BUS_INLINE bool ata_is_busy(const struct ata *ata)
{
    return ata->phase & ATA_STATUS_BSY;
}

BUS_INLINE void ata_set_phase(struct ata *ata, enum ata_phase phase, uint32_t status)
{
    ata->phase = (uint8_t)phase;
    ata->registers[ATA_STATUS] = (uint8_t)status;
    ata->registers[ATA_ALTERNATE_STATUS] = (uint8_t)status;
}

BUS_INLINE void ata_set_next_low_byte(struct ata *ata, uint32_t value)
{
    ata->registers[ATA_DATA] = (uint8_t)value;
    ata->data[0] = (uint8_t)value;
}

BUS_INLINE void ata_abort(struct ata *ata)
{
    ata->registers[ATA_ERROR] = ATA_ERROR_ABRT;
    ata_set_phase(ata, ATA_IDLE, ATA_STATUS_READY | ATA_STATUS_ERR);
    ata_set_next_low_byte(ata, ATA_UNDRIVEN);
}

BUS_INLINE void ata_await_next_sector(struct ata *ata)
{
    disk_request_continue(&ata->request);
    ata_set_phase(ata, ATA_WAITING, ATA_STATUS_BSY);
}

BUS_INLINE void ata_write_data(struct ata *ata, uint32_t low, uint32_t high)
{
    if (ata->phase == ATA_WRITING) {
        uint8_t *cursor = ata->cursor;
        cursor[0] = (uint8_t)low;
        cursor[1] = (uint8_t)high;
        ata->cursor = cursor += 2;
        if ((uintptr_t)cursor == ata->end) {
            ata_await_next_sector(ata);
        }
    } else {
        ata->command.flags |= ata->phase == ATA_WAITING ? ATA_WRITTEN_WHILE_BUSY : 0;
    }
}

BUS_INLINE void ata_write_command(struct ata *ata, uint32_t command)
{
    if (ata_is_busy(ata)) {
        ata->command.flags |= ATA_WRITTEN_WHILE_BUSY;
    } else if ((ata->registers[ATA_HEAD] & ATA_HEAD_SLAVE) && command != ATA_EXECUTE_DIAGNOSTIC) {
        ata_abort(ata);
    } else {
        ata->code_and_flags = (uint16_t)command;
        disk_request_start(&ata->request);
        ata_set_phase(ata, ATA_WAITING, ATA_STATUS_BSY);
    }
}

BUS_INLINE void ata_leave_reset(struct ata *ata)
{
    ata->command.ignored_writes = 0;
    ata_put_signature(ata->registers);
    ata_set_phase(ata, ATA_IDLE, ATA_STATUS_READY);
}

BUS_INLINE void ata_write_control(struct ata *ata, uint32_t value)
{
    if (!(value & ATA_CONTROL_SRST)) {
        if (ata->phase == ATA_RESETTING) {
            ata_leave_reset(ata);
        }
        return;
    }
    if (ata->phase == ATA_WAITING) {
        disk_request_then(&ata->request, NULL);
    }
    ata_set_next_low_byte(ata, ATA_UNDRIVEN);
    ata_set_phase(ata, ATA_RESETTING, ATA_STATUS_BSY);
}

/* The sector count, and the four that hold an address. */
BUS_INLINE bool ata_is_address_register(uint32_t offset)
{
    return offset >= ATA_COUNT && offset <= ATA_HEAD;
}

BUS_INLINE void ata_write_register(struct ata *ata, uint32_t offset, uint32_t value)
{
    if (offset == ATA_COMMAND) {
        ata_write_command(ata, value);
    } else if (offset == ATA_CONTROL) {
        ata_write_control(ata, value);
    } else if (offset == ATA_DATA) {
        ata_write_data(ata, value, value);
    } else if (ata_is_address_register(offset) && !ata_is_busy(ata)) {
        ata->registers[offset] = (uint8_t)value;
        ata->command.ignored_writes &= ~(1u << offset);
    } else if (ata_is_address_register(offset)) {
        /* A driver that has timed out skips the head register and writes the rest. */
        ata->command.ignored_writes |= 1u << offset | 1u << ATA_HEAD;
    }
}

#endif
