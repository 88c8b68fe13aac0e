/*
 * Tells the owner why Nextor cannot read the stick. Nextor itself would start BASIC without a word.
 *
 * The notice is a small ROM at 8000h, which the BIOS starts just after Nextor's driver has waited
 * for the stick. It reads FFh, as an empty page does, until core 1 has found such a stick.
 */
#ifndef CART_STICK_NOTICE_H
#define CART_STICK_NOTICE_H

#include "cart/bus/bus_map.h"
#include "storage/fingerprint.h"

enum {
    STICK_NOTICE_ADDRESS = 0x8000,
    STICK_NOTICE_SIZE = 256,
};

struct stick_notice {
    uint8_t rom[STICK_NOTICE_SIZE];
    bool awaits_boot_sector;
};

/* Returns what to show at STICK_NOTICE_ADDRESS. */
struct bus_view stick_notice_init(struct stick_notice *notice);

/* Core 1: looks at the sectors that a mount reads. */
void stick_notice_examine(struct stick_notice *notice, enum fingerprint_sector which,
                          const uint8_t *sector);

#endif
