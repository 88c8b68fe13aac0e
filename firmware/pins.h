/* The PicoVerse 2040's wiring. Also included from assembly. */
#ifndef FIRMWARE_PINS_H
#define FIRMWARE_PINS_H

#define PIN_A0     0
#define PIN_D0     16
#define PIN_RD     24
#define PIN_WR     25
#define PIN_IORQ   26 /* this one and those below pass a level shifter: they rise slowly */
#define PIN_SLTSL  27
#define PIN_WAIT   28 /* shared with other cartridges: only ever pulled low, or floating */
#define PIN_BUSDIR 29 /* likewise */
#define PIN_COUNT  30

#define DATA_PINS 8

#endif
