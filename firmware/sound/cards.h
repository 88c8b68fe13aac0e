/*
 * Looks at each USB device that is neither a hub nor a stick, until one is a sound card that can be
 * used. That is then the card until it is unplugged.
 */
#ifndef FIRMWARE_SOUND_CARDS_H
#define FIRMWARE_SOUND_CARDS_H

#include "sound/card_setup.h"

struct card_player {
    void (*start)(uint8_t address, const struct audio_output *output);
    void (*stop)(void);
};

/* Before host_start. With no player, a card is set up and reported, but gets no packet. */
void cards_init(const struct card_player *player);

/* Returns true if it did something. */
bool cards_poll(void);

/* The card, or else the device that came nearest to being one. */
const struct card_report *cards_report(void);

#endif
