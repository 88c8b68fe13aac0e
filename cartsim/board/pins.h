/* How the PicoVerse 2040 wires the slot to the RP2040: one bit a GPIO. */
#ifndef CARTSIM_BOARD_PINS_H
#define CARTSIM_BOARD_PINS_H

enum {
    PINS_DATA_SHIFT = 16,
    PINS_ADDRESS = 0xFFFF,
    PINS_DATA = 0xFF << PINS_DATA_SHIFT,
    PIN_RD = 1 << 24,
    PIN_WR = 1 << 25,
    /* These four pass a level shifter, which falls fast and rises through a pull-up. */
    PIN_IORQ = 1 << 26,
    PIN_SLTSL = 1 << 27,
    PIN_WAIT = 1 << 28,
    PIN_BUSDIR = 1 << 29,

    PINS_ALL = (1 << 30) - 1,
    PINS_INPUT_ONLY = PINS_ADDRESS | PIN_RD | PIN_WR | PIN_IORQ | PIN_SLTSL,
};

#endif
