/*
 * The international key matrix, two joysticks, and a typist who holds each key until the program
 * has seen it. A joystick is one more row of the matrix, with the bits of the PSG's register 14.
 */
#ifndef CARTSIM_MSX_KEYBOARD_H
#define CARTSIM_MSX_KEYBOARD_H

#include <stdbool.h>
#include <stdint.h>

enum {
    KEYBOARD_JOYSTICK_ROW = 16, /* port 1; port 2 is the next */
    KEYBOARD_ROWS = 18
};

/* How a step's argument names its keys. */
enum keyboard_notation {
    /* Characters. \r and \n stand for Return, \e for Escape, \t for Tab and \\ for one backslash;
     * any other backslash is typed as it is. */
    KEYBOARD_TEXT,
    /* Names or single characters, with commas between: "f1,down,a,joystick-up,joystick2-b". */
    KEYBOARD_NAMES,
    /* The same for joysticks alone: "up,a" for port 1, "2:up,2:a" for port 2. */
    KEYBOARD_MOVES
};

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
    enum keyboard_notation notation;
    uint8_t held[KEYBOARD_ROWS]; /* a bit is set for each key that stays down */
};

/* Whether there is a key for all of `text`. */
bool keyboard_can_type(const char *text, enum keyboard_notation notation);

/* `text` must last until it is typed. */
void keyboard_type(struct keyboard *keyboard, uint64_t now, const char *text,
                   enum keyboard_notation notation);
void keyboard_run_until(struct keyboard *keyboard, uint64_t now);

/* Presses the keys, given as KEYBOARD_NAMES, for good; or lets them go. */
void keyboard_hold(struct keyboard *keyboard, const char *names, bool is_down);

/* A bit is low for each key that is down. */
uint8_t keyboard_read_row(struct keyboard *keyboard, unsigned row);

#endif
