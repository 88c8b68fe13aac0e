/* Turns the terminal's events into a queue of key presses, and repeats the keys that move. */
#ifndef MENU_TERMINAL_INPUT_H
#define MENU_TERMINAL_INPUT_H

#include "menu/terminal/terminal.h"

/* Printable ASCII stands for itself. */
enum key {
    KEY_NONE,
    KEY_UP,
    KEY_DOWN,
    KEY_LEFT,
    KEY_RIGHT,
    KEY_RETURN, /* or button A */
    KEY_BUTTON_B,
    KEY_ESCAPE,
    KEY_BACKSPACE,
    KEY_HOME,
    KEY_HELP,
    KEY_OPTIONS,
    KEY_SETTINGS,
    KEY_LEAVE,
};

enum {
    INPUT_QUEUE_SIZE = 64
};

struct input {
    uint32_t frames;     /* since the menu started */
    uint32_t deaf_until; /* presses before this frame are dropped */

    uint8_t states[INPUTS];
    uint8_t queue[INPUT_QUEUE_SIZE];
    uint32_t first, count;

    uint8_t held_key, held_input;
    uint32_t held_since, next_repeat;
};

void input_poll(struct input *input, struct terminal *terminal);

/* These two give KEY_NONE if no key waits. */
uint8_t input_peek(const struct input *input);
uint8_t input_take(struct input *input);

void input_flush(struct input *input);

/* Whether a key that cancels is anywhere in the queue. If so, the queue is emptied. */
bool input_take_cancel(struct input *input);

static inline bool key_is_character(uint8_t key)
{
    return key >= ' ' && key <= '~';
}

static inline bool key_is_cancel(uint8_t key)
{
    return key == KEY_ESCAPE || key == KEY_BUTTON_B;
}

#endif
