/*
 * Keeps a sound card supplied with one packet in every USB frame, and shares EPX with the rest.
 *
 *   0 us        150                     500     550                       1000
 *   SOF | packet | feedback, or epx.h's | latest | the next packet waits | SOF
 *                  transfers, if any      arming   for the frame's start
 *
 * Usually nothing else needs EPX, and the next packet is armed as soon as the last has gone. The
 * mixer then works on the one after. Nothing here waits for the card.
 */
#ifndef FIRMWARE_SOUND_STREAM_H
#define FIRMWARE_SOUND_STREAM_H

#include "sound/audio_descriptors.h"
#include "sound/mixer.h"

/* `log` must outlive the stream. `volume` is in percent. */
void stream_init(const struct write_log *log, uint32_t volume);

void stream_start(uint8_t address, const struct audio_output *output);
void stream_stop(void);

/* Takes a step of at most about 250 us. Returns true if it should be called again before the core
 * sleeps. */
bool stream_poll(void);

/* Whether other work may take 500 us now. Otherwise it must stay under 50 us. */
bool stream_has_time(void);

#endif
