#include "menu/terminal/input.h"

/* In frames. */
enum {
    REPEAT_DELAY = 18,
    SLOW_REPEAT = 4,
    FAST_REPEAT = 2,
    FAST_AFTER = 70,
};

static const uint8_t keys_by_bit[INPUTS][8] = {
    [INPUT_KEY_ROW_6] = {[5] = KEY_HELP, KEY_OPTIONS, KEY_SETTINGS}, /* F1 to F3 */
    /* F4, F5, ESC, TAB, STOP, BS, SELECT, RETURN */
    [INPUT_KEY_ROW_7] = {0, KEY_LEAVE, KEY_ESCAPE, KEY_OPTIONS, 0, KEY_BACKSPACE, KEY_OPTIONS,
                         KEY_RETURN},
    /* SPACE, HOME, INS, DEL and the cursor keys */
    [INPUT_KEY_ROW_8] = {0, KEY_HOME, 0, KEY_BACKSPACE, KEY_LEFT, KEY_UP, KEY_DOWN, KEY_RIGHT},
    [INPUT_DIRECTION] = {KEY_UP, KEY_RIGHT, KEY_DOWN, KEY_LEFT},
    [INPUT_BUTTONS] = {KEY_RETURN, KEY_BUTTON_B},
};

static bool repeats(uint8_t key)
{
    return key == KEY_UP || key == KEY_DOWN || key == KEY_LEFT || key == KEY_RIGHT;
}

static bool queue(struct input *input, uint8_t key)
{
    if (input->count == INPUT_QUEUE_SIZE || input->frames < input->deaf_until) {
        return false;
    }
    input->queue[(input->first + input->count++) % INPUT_QUEUE_SIZE] = key;
    return true;
}

static void press(struct input *input, uint8_t source, uint8_t key)
{
    input->held_key = queue(input, key) && repeats(key) ? key : KEY_NONE;
    input->held_input = source;
    input->held_since = input->frames;
    input->next_repeat = input->frames + REPEAT_DELAY;
}

/* A hand that slips to a diagonal means to go on as it was. */
static uint8_t direction_bits(uint8_t direction, uint8_t before)
{
    if (direction == 0 || direction > 8) {
        return 0;
    }
    return direction % 2 ? 1 << direction / 2 : before;
}

static void note_change(struct input *input, uint8_t source, uint8_t value)
{
    uint8_t before = input->states[source];
    uint8_t now = source == INPUT_DIRECTION ? direction_bits(value, before) : value;
    input->states[source] = now;
    for (unsigned bit = 0; bit < 8; bit++) {
        uint8_t key = keys_by_bit[source][bit];
        if (key == KEY_NONE || !((before ^ now) >> bit & 1)) {
            continue;
        }
        if (now >> bit & 1) {
            press(input, source, key);
        } else if (key == input->held_key && source == input->held_input) {
            input->held_key = KEY_NONE;
        }
    }
}

void input_poll(struct input *input, struct terminal *terminal)
{
    uint8_t frames = terminal->mailbox.frames;
    for (uint8_t source, value; terminal_take_event(terminal, &source, &value);) {
        if (source == INPUT_CHARACTER) {
            if (key_is_character(value)) {
                queue(input, value);
            }
        } else if (source < INPUTS) {
            note_change(input, source, value);
        }
    }
    input->frames += (uint8_t)(frames - input->frames);

    /* Repeats never pile up, so the mark stops when the key is let go. */
    if (input->held_key && input->count == 0 && input->frames >= input->next_repeat) {
        bool is_fast = input->frames - input->held_since >= FAST_AFTER;
        input->next_repeat = input->frames + (is_fast ? FAST_REPEAT : SLOW_REPEAT);
        queue(input, input->held_key);
    }
}

uint8_t input_peek(const struct input *input)
{
    return input->count ? input->queue[input->first] : KEY_NONE;
}

uint8_t input_take(struct input *input)
{
    uint8_t key = input_peek(input);
    if (key) {
        input->first = (input->first + 1) % INPUT_QUEUE_SIZE;
        input->count--;
    }
    return key;
}

void input_flush(struct input *input)
{
    input->count = 0;
    input->held_key = KEY_NONE;
}

bool input_take_cancel(struct input *input)
{
    for (uint32_t i = 0; i < input->count; i++) {
        if (key_is_cancel(input->queue[(input->first + i) % INPUT_QUEUE_SIZE])) {
            input_flush(input);
            return true;
        }
    }
    return false;
}
