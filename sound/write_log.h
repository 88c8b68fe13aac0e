/*
 * The recent writes to the sound chips, with their times, and the state that they have led to.
 *
 *   an entry:   31        16 15       8 7       0
 *              | time in us | register |  value  |
 *
 * An interrupt handler adds to it and never waits: it overwrites what has not been read. A reader
 * that finds itself too far behind skips ahead, and takes the chips' present state instead.
 */
#ifndef SOUND_WRITE_LOG_H
#define SOUND_WRITE_LOG_H

#include "sound/registers.h"

enum {
    WRITE_LOG_SIZE = 1024,                    /* 6 ms of an LDIR */
    WRITE_LOG_READABLE = WRITE_LOG_SIZE - 32, /* more may come while an entry is being read */
};

struct write_log {
    const volatile uint32_t *clock; /* counts microseconds */
    volatile uint32_t count;        /* of all entries ever */
    /* By sound_register. Waves 4 and 5 are in their own places, the controls in their first. */
    volatile uint8_t registers[SOUND_REGISTERS];
    volatile uint32_t entries[WRITE_LOG_SIZE];
};

/* The chips are as at power-on. */
void write_log_init(struct write_log *log, const volatile uint32_t *clock);

/* Takes a sound_write. */
void write_log_add(struct write_log *log, uint32_t write);

struct log_entry {
    uint16_t time;
    uint8_t index, value;
};

/* Good only while `number` is less than WRITE_LOG_READABLE behind the count. */
static inline struct log_entry write_log_entry(const struct write_log *log, uint32_t number)
{
    const uint32_t entry = log->entries[number % WRITE_LOG_SIZE];
    return (struct log_entry){(uint16_t)(entry >> 16), (uint8_t)(entry >> 8), (uint8_t)entry};
}

#endif
