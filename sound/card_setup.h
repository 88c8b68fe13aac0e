/*
 * The control requests that find out whether a USB device is a sound card, and get it ready.
 *
 *   configuration --> name --> alternate setting --> rate --> volumes --> mutes
 *
 * The caller makes each request in turn. A card may refuse its name, volumes and mutes.
 */
#ifndef SOUND_CARD_SETUP_H
#define SOUND_CARD_SETUP_H

#include "sound/audio_descriptors.h"

enum {
    CARD_REQUEST_SIZE = 8,
    CARD_DATA_SIZE = 1024, /* more of a configuration than this is not read */
    CARD_NAME_SIZE = 31,
};

/* What the owner is told. */
struct card_report {
    enum audio_verdict verdict; /* AUDIO_NOT_A_CARD: there is none */
    char name[CARD_NAME_SIZE];
};

struct card_setup {
    /* The results, once card_setup_next has returned false. */
    enum audio_verdict verdict;
    struct audio_output output;
    char name[CARD_NAME_SIZE]; /* printable ASCII; empty if the card has none */

    uint8_t request[CARD_REQUEST_SIZE];
    uint8_t data[CARD_DATA_SIZE]; /* to send or to receive, as long as the request says */

    uint8_t stage, failures;
    uint8_t control; /* counts through the feature units' channels */
    uint8_t name_index;
    uint16_t language, configuration_size;
    int16_t least_volume, most_volume;
};

void card_setup_begin(struct card_setup *setup);
/* Fills in `request`, and `data` if the request sends any. Returns false when all is done. */
bool card_setup_next(struct card_setup *setup);
/* `size` is how many bytes came into `data`. */
void card_setup_take(struct card_setup *setup, bool succeeded, size_t size);

/* Samples a frame, as mixer.h counts them, from a packet of the feedback endpoint. Returns 0 if the
 * packet makes no sense for this output. */
uint32_t card_feedback_rate(const struct audio_output *output, const uint8_t *packet, size_t size);

#endif
