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
#ifndef CART_ATA_H
#define CART_ATA_H

#include "cart/ata_drive.h"
#include "cart/bus_map.h"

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
        struct ata_order order;
        uint32_t order_word;
    };
    uint8_t *cursor;
    uintptr_t end;
    uint32_t reads_waited; /* Z80 reads since BSY was set */
    struct bus_map *map;
    struct block_queue *queue;
    struct block_client client;
    struct ata_drive drive; /* core 1's */
};

void ata_init(struct ata *ata, struct bus_map *map, struct block_queue *queue);

/* Hooks, with the ata as their device. A read's byte was in `data` or `registers`. */
bus_read_hook ata_data_was_read;
bus_read_hook ata_register_was_read;

/* The verbs below are inline, or end the hook that calls them, to fit its budget. */

void ata_write_register(struct ata *ata, uint32_t offset, uint32_t value);
void ata_await_next_sector(struct ata *ata);

static inline void ata_write_data(struct ata *ata, uint32_t low, uint32_t high)
{
    if (ata->phase == ATA_WRITING) {
        uint8_t *cursor = ata->cursor;
        uintptr_t end = ata->end;
        ata->cursor = cursor + 2;
        cursor[0] = (uint8_t)low;
        cursor[1] = (uint8_t)high;
        if ((uintptr_t)cursor + 2 == end) {
            ata_await_next_sector(ata);
        }
    } else if (ata->phase == ATA_WAITING) {
        ata->order.missed |= ATA_MISSED_STEP;
    }
}

#endif
