#include "firmware/sound/stream.h"

#include "firmware/sound/isochronous.h"
#include "firmware/usb/epx.h"
#include "hardware/structs/timer.h"
#include "sound/card_setup.h"

/* Times from a frame's start. Each leaves room for a late call and for the steps that follow it. */
enum {
    FRAME_US = 1000,
    LATEST_SHARING_US = 400,
    SHARING_ENDS_US = 500,
    LATEST_ARMING_US = 550,
    SURELY_ARMED_US = 950,
    LOST_START_US = FRAME_US + 200, /* the largest packet is over 140 us into its frame */
    LATEST_RESTART_US = FRAME_US + 700,
    LOST_PACKET_US = 2500,
};

enum {
    /* A START_TRANS after a STOP_TRANS may be lost until the next frame begins. */
    REST_US = FRAME_US + 100,
    BYTES_IN_2_US = 3, /* at 12 Mbit/s */
    FEEDBACK_SIZE = 4,
    /* Until so many packets have gone, the frames' times are not known well enough to share EPX. */
    SETTLING_PACKETS = 8,
};

enum state {
    STOPPED,
    RESTING,
    SENDING,
    READING_FEEDBACK,
    SHARING,
    AWAITING_MIXER,
};

static struct {
    enum state state;
    uint32_t frame_us; /* when the present frame began, at the latest */
    uint32_t packet_size;
    uint32_t packets, feedback_due;
    bool may_lose_start; /* EPX may have been stopped in this frame */
    bool has_samples;
    uint8_t address;
    struct audio_output output;
    struct mixer_frame samples;
} stream;

static const struct write_log *mixer_log;
static uint32_t mixer_volume;
static struct mixer mixer;

static uint32_t time_in_frame(void)
{
    return timer_hw->timerawl - stream.frame_us;
}

static void send(enum isochronous_time time)
{
    isochronous_send(stream.address, stream.output.endpoint, stream.packet_size, time);
}

static void rest(void)
{
    stream.packets = stream.feedback_due = 0;
    stream.may_lose_start = false;
    stream.frame_us = timer_hw->timerawl;
    stream.state = RESTING;
}

static void arm_packet(void)
{
    if (!stream.has_samples) {
        mixer_drop(&mixer, &stream.samples);
    }
    const struct mixer_frame *frame = &stream.samples;
    volatile uint16_t *to = isochronous_buffer();
    for (uint32_t i = 0; i < frame->count; i++) {
        *to++ = (uint16_t)frame->samples[i];
        if (stream.output.channels == 2) {
            *to++ = (uint16_t)frame->samples[i];
        }
    }
    stream.packet_size = frame->count * stream.output.channels * AUDIO_SAMPLE_SIZE;
    send(ISOCHRONOUS_NEXT_FRAME);
    stream.may_lose_start &= time_in_frame() < SURELY_ARMED_US;
    stream.has_samples = false;
    stream.state = SENDING;
}

/* The controller does not tell the time within a frame. But a frame began at least a packet's
 * length before that packet was seen to be done, and frames are 1 ms apart. The earlier of the two
 * bounds is kept, and a microsecond a frame allows for drift. */
static void note_frame(void)
{
    const uint32_t latest = timer_hw->timerawl - 2 * stream.packet_size / BYTES_IN_2_US;
    const uint32_t expected = stream.frame_us + FRAME_US + 1;
    const bool is_earlier = stream.packets++ == 0 || (int32_t)(latest - expected) < 0;
    stream.frame_us = is_earlier ? latest : latest - (latest - expected) % FRAME_US;
}

static void follow_packet(void)
{
    isochronous_finish();
    note_frame();
    stream.may_lose_start = false;
    stream.state = AWAITING_MIXER;
    if (stream.packets < SETTLING_PACKETS || time_in_frame() > LATEST_SHARING_US) {
        return;
    }
    /* Feedback takes the even frames only, so that neither can shut the other out. */
    if (stream.output.feedback_endpoint && stream.packets % 2 == 0 &&
        (int32_t)(stream.packets - stream.feedback_due) >= 0) {
        stream.feedback_due = stream.packets + stream.output.feedback_interval_ms;
        isochronous_receive(stream.address, stream.output.feedback_endpoint, FEEDBACK_SIZE);
        stream.state = READING_FEEDBACK;
    } else if (epx_has_work()) {
        epx_resume();
        stream.state = SHARING;
    }
}

static void poll_feedback(void)
{
    if (isochronous_is_done()) {
        const size_t size = isochronous_finish();
        const uint32_t rate = card_feedback_rate(&stream.output, isochronous_buffer(), size);
        if (rate) {
            mixer_set_rate(&mixer, rate);
        }
        stream.state = AWAITING_MIXER;
    } else if (time_in_frame() >= SHARING_ENDS_US) {
        isochronous_cancel();
        stream.may_lose_start = true;
        stream.state = AWAITING_MIXER;
    }
}

static bool mix(void)
{
    if (stream.has_samples || !mixer_is_due(&mixer)) {
        return false;
    }
    stream.has_samples = mixer_work(&mixer, &stream.samples);
    return true;
}

/* Returns false while the packet is still to go. */
static bool poll_packet(void)
{
    const uint32_t us = time_in_frame();
    if (isochronous_is_done()) {
        follow_packet();
    } else if (us > LOST_PACKET_US) {
        isochronous_cancel();
        rest();
    } else if (stream.may_lose_start && us > LOST_START_US && us < LATEST_RESTART_US) {
        stream.may_lose_start = false;
        send(ISOCHRONOUS_NOW);
    }
    return stream.state != SENDING;
}

bool stream_poll(void)
{
    switch (stream.state) {
    case STOPPED:
        return false;
    case RESTING:
        if (time_in_frame() > REST_US) {
            stream.frame_us = timer_hw->timerawl;
            arm_packet();
        }
        break;
    case SENDING:
        if (!poll_packet()) {
            return mix() || stream.may_lose_start;
        }
        break;
    case READING_FEEDBACK:
        poll_feedback();
        break;
    case SHARING:
        if (!epx_has_work() || time_in_frame() >= SHARING_ENDS_US) {
            epx_suspend();
            stream.may_lose_start = true;
            stream.state = AWAITING_MIXER;
        }
        break;
    case AWAITING_MIXER:
        break;
    }
    if (stream.state == AWAITING_MIXER) {
        if (stream.has_samples || time_in_frame() >= LATEST_ARMING_US) {
            arm_packet();
        } else {
            mix();
        }
    }
    return true;
}

void stream_init(const struct write_log *log, uint32_t volume)
{
    mixer_log = log;
    mixer_volume = volume;
}

void stream_start(uint8_t address, const struct audio_output *output)
{
    mixer_init(&mixer, mixer_log, mixer_rate_of(output->hertz), mixer_volume);
    stream.address = address;
    stream.output = *output;
    stream.has_samples = false;
    epx_suspend();
    rest();
}

void stream_stop(void)
{
    if (stream.state == SENDING || stream.state == READING_FEEDBACK) {
        isochronous_cancel();
    }
    if (stream.state != STOPPED && stream.state != SHARING) {
        epx_resume();
    }
    stream.state = STOPPED;
}

bool stream_has_time(void)
{
    return stream.state == STOPPED || stream.state == RESTING || stream.state == SENDING;
}
