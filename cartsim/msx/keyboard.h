/* The international key matrix, and a typist who holds each key until the program has seen it. */
#ifndef CARTSIM_MSX_KEYBOARD_H
#define CARTSIM_MSX_KEYBOARD_H

#include <stdbool.h>
#include <stdint.h>

struct keyboard_key {
    uint8_t row, bit;
    bool with_shift, with_control;
};

struct keyboard {
    const char *text; /* what follows the current key; NULL when all is typed */
    struct keyboard_key key;
    bool is_down;
    uint64_t since;
    unsigned scans; /* of the key's row, since it last moved */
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
