/* The international key matrix, and a typist who holds each key until the program has seen it. */
#ifndef CARTSIM_MSX_KEYBOARD_H
#define CARTSIM_MSX_KEYBOARD_H

#include <stdbool.h>
#include <stdint.h>

struct keyboard_key {
    uint8_t row, bit;
    bool with_shift, with_control;
};

enum keyboard_phase {
    KEYBOARD_IDLE,
    KEYBOARD_BEFORE_FIRST_KEY,
    KEYBOARD_KEY_DOWN,
    KEYBOARD_BETWEEN_KEYS,
    KEYBOARD_AFTER_LAST_KEY
};

struct keyboard {
    enum keyboard_phase phase;
    uint64_t since;
    unsigned watched_row, scans; /* of that row, in this phase */
    struct keyboard_key key;     /* the one that is down, or next */
    const char *text;            /* what follows it */
};

/* Whether there is a key for every character. \r and \n stand for Return, \e for Escape, \t for Tab
 * and \\ for one backslash; any other backslash is typed as it is. */
bool keyboard_can_type(const char *text);

/* `text` must last until it is typed. */
void keyboard_type(struct keyboard *keyboard, uint64_t now, const char *text);
void keyboard_run_until(struct keyboard *keyboard, uint64_t now);

/* A bit is low for each key that is down. */
uint8_t keyboard_read_row(struct keyboard *keyboard, unsigned row);

#endif
