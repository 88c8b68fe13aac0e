/* What needs no second opinion. tests/system/test_sound_reference.py compares with openMSX. */
#include <math.h>
#include <string.h>

#include "sound/mixer.h"
#include "tests/support/unit.h"

#define CLOCK_HZ 3579545.0

enum {
    HERTZ = 48000,
    WINDOW = 4096,
    SCC_VOLUME = SOUND_CONTROLS + SCC_FIRST_VOLUME,
    SCC_ON = SOUND_CONTROLS + SCC_SWITCHES,
    PSG_MIXER = SOUND_PSG + 7,
    PSG_VOLUME = SOUND_PSG + 8,
};

static struct {
    uint32_t now_us;
    struct write_log log;
    struct mixer mixer;
    int16_t samples[HERTZ];
    size_t count;
} rig;

static void write_register(uint32_t index, uint32_t value)
{
    write_log_add(&rig.log, sound_write(index, value));
}

static void keep(const struct mixer_frame *frame)
{
    assert_in_range(frame->count, 43, 49);
    rig.count = rig.count + frame->count > HERTZ ? 0 : rig.count;
    memcpy(rig.samples + rig.count, frame->samples, frame->count * sizeof *frame->samples);
    rig.count += frame->count;
}

static void run(uint32_t us)
{
    for (struct mixer_frame frame; us--; rig.now_us++) {
        while (mixer_is_due(&rig.mixer)) {
            if (mixer_work(&rig.mixer, &frame)) {
                keep(&frame);
            }
        }
    }
}

static void start(uint32_t hertz, uint32_t volume)
{
    memset(&rig, 0, sizeof rig);
    rig.now_us = UINT32_MAX - 20000; /* every test sees the clock wrap */
    write_log_init(&rig.log, &rig.now_us);
    mixer_init(&rig.mixer, &rig.log, mixer_rate_of(hertz), volume);
}

static void play_scc_square(uint32_t period)
{
    for (uint32_t i = 0; i < SOUND_WAVE_SIZE; i++) {
        write_register(SOUND_WAVES + i, i < SOUND_WAVE_SIZE / 2 ? 0x7F : 0x80);
    }
    write_register(SOUND_CONTROLS, period & 0xFF);
    write_register(SOUND_CONTROLS + 1, period >> 8);
    write_register(SCC_VOLUME, 15);
    write_register(SCC_ON, 1);
}

static void play_psg_square(uint32_t period)
{
    write_register(SOUND_PSG, period & 0xFF);
    write_register(SOUND_PSG + 1, period >> 8);
    write_register(PSG_MIXER, 0xBE);
    write_register(PSG_VOLUME, 15);
}

/* Of the latest samples, under a Blackman-Harris window. `frequency` is in cycles a sample. */
static double amplitude_at(double frequency)
{
    static double window[WINDOW];
    for (unsigned i = 0; i < WINDOW && window[WINDOW - 1] == 0; i++) {
        const double angle = 2 * M_PI * i / WINDOW;
        window[i] =
            0.35875 - 0.48829 * cos(angle) + 0.14128 * cos(2 * angle) - 0.01168 * cos(3 * angle);
    }
    const double turn = 2 * cos(2 * M_PI * frequency); /* Goertzel's recurrence */
    double last = 0, before = 0;
    for (unsigned i = 0; i < WINDOW; i++) {
        const double next = rig.samples[rig.count - WINDOW + i] * window[i] + turn * last - before;
        before = last;
        last = next;
    }
    return sqrt(last * last + before * before - turn * last * before) * 2 / (0.35875 * WINDOW);
}

/* The loudest sound from 100 Hz to 16 kHz that is no harmonic, in dB against `reference`. */
static double loudest_alias(double pitch, uint32_t hertz, double reference)
{
    double loudest = 1e-9;
    for (unsigned frequency = 100; frequency < 16000; frequency += 20) {
        if (fabs(remainder(frequency, pitch)) > 60) {
            loudest = fmax(loudest, amplitude_at((double)frequency / hertz));
        }
    }
    return 20 * log10(loudest / reference);
}

static int largest_jump(size_t first)
{
    int largest = 0;
    for (size_t i = first + 1; i < rig.count; i++) {
        const int jump = abs(rig.samples[i] - rig.samples[i - 1]);
        largest = jump > largest ? jump : largest;
    }
    return largest;
}

TEST(high_notes_do_not_alias)
{
    static const uint32_t rates[] = {44100, 48000},
                          periods[] = {1, 4, 5, 7, 10, 11, 13, 17, 23, 37};
    double worst = -INFINITY;
    for (size_t i = 0; i < 4 * sizeof periods / sizeof *periods; i++) {
        const uint32_t hertz = rates[i % 2], period = periods[i / 4];
        const bool is_scc = i / 2 % 2;
        start(hertz, MIXER_OPENMSX_VOLUME);
        (is_scc ? play_scc_square : play_psg_square)(period - is_scc);
        run(400000);
        const double pitch = CLOCK_HZ / 32 / period;
        const double fundamental = 4 / M_PI * 28 * (is_scc ? 119.5 : 128 * 21 / 9.0 / 2);
        worst = fmax(worst, loudest_alias(pitch, hertz, fundamental));
        if (period >= 10) {
            assert_true(fabs(20 * log10(amplitude_at(pitch / hertz) / fundamental)) < 0.3);
        }
    }
    print_message("the loudest alias is at %.1f dB\n", worst);
    assert_true(worst < -55);
}

/* A program plays a sine through the PSG's volume or the SCC's wave, at its own uneven pace. */
TEST(writes_take_effect_at_their_times)
{
    uint64_t seed = random_seed();
    start(HERTZ, MIXER_OPENMSX_VOLUME);
    write_register(SCC_VOLUME, 15);
    write_register(SCC_ON, 1);
    for (uint32_t us = 0, step; us < 200000; us += step) {
        step = 15 + random_below(&seed, 10);
        const double middle = (us + step / 2.0) * 1e-6;
        write_register(SOUND_WAVES, (uint8_t)lround(127 * sin(2 * M_PI * 1234 * middle)));
        write_register(SOUND_CONTROLS, 0);
        run(step);
    }
    const double amplitude = amplitude_at(1234.0 / HERTZ);
    assert_true(fabs(amplitude / (28 * 119) - 1) < 0.02);
    assert_true(loudest_alias(1234, HERTZ, amplitude) < -50);
}

TEST(the_pitch_follows_the_card_s_clock)
{
    start(HERTZ, MIXER_OPENMSX_VOLUME);
    play_scc_square(27);
    run(10000);
    mixer_set_rate(&rig.mixer, mixer_rate_of(48480));
    run(200000);
    assert_true(amplitude_at(CLOCK_HZ / 32 / 28 / 48480) > 4200);
    assert_true(amplitude_at(CLOCK_HZ / 32 / 28 / HERTZ) < 100);
}

TEST(the_volume_goes_with_its_square_and_clips_without_wrapping)
{
    double amplitudes[3];
    for (uint32_t i = 0; i < 3; i++) {
        start(HERTZ, 35 * i);
        play_psg_square(100);
        run(200000);
        amplitudes[i] = amplitude_at(CLOCK_HZ / 3200 / HERTZ);
    }
    assert_true(amplitudes[0] == 0 && fabs(amplitudes[2] / amplitudes[1] - 4) < 0.01);

    start(HERTZ, 100);
    run(50000);
    write_register(PSG_MIXER, 0xBF);
    for (uint32_t i = 0; i < PSG_CHANNELS; i++) {
        write_register(PSG_VOLUME + i, 15);
    }
    run(3000);
    assert_int_equal(rig.samples[rig.count - 1], INT16_MAX);
}

static void hold_a_high_level(void)
{
    write_register(PSG_MIXER, 0xBF);
    write_register(PSG_VOLUME, 15);
}

static void drop_3_frames(void)
{
    for (unsigned i = 0; i < 3; i++) {
        struct mixer_frame frame;
        mixer_drop(&rig.mixer, &frame);
        keep(&frame);
    }
}

TEST(starting_and_dropping_make_no_click)
{
    start(HERTZ, MIXER_OPENMSX_VOLUME);
    hold_a_high_level(); /* a jump of 8,000, if it were not faded in */
    drop_3_frames();
    run(20000);
    assert_in_range(largest_jump(0), 0, 1);

    write_register(PSG_VOLUME, 0);
    run(3000);
    const size_t first = rig.count;
    drop_3_frames();
    run(20000);
    assert_in_range(largest_jump(first), 1, 20);
}

TEST(a_mixer_that_falls_behind_catches_up_with_the_chips_state)
{
    for (unsigned is_log_overrun = 0; is_log_overrun < 2; is_log_overrun++) {
        start(HERTZ, MIXER_OPENMSX_VOLUME);
        run(50000);
        play_scc_square(99);
        for (unsigned i = 0; i < 2 * WRITE_LOG_SIZE * is_log_overrun; i++) {
            write_register(SOUND_PSG + 15, i & 0xFF);
        }
        rig.now_us += is_log_overrun ? 0 : 70000; /* more than an entry's time can tell */
        const size_t before = rig.count;
        run(150000);
        assert_in_range(rig.count - before, 149 * 48, 153 * 48);
        assert_true(amplitude_at(CLOCK_HZ / 3200 / HERTZ) > 4200);
    }
}

/* The sanitizers watch the buffers' ends and the arithmetic. */
TEST(any_writes_leave_silence_silent)
{
    uint64_t seed = random_seed();
    start(44100, 100);
    for (uint32_t i = 0; i < scaled(100000); i++) {
        const uint32_t index = random_below(&seed, 2) ? random_below(&seed, SOUND_REGISTERS)
                                                      : SOUND_CONTROLS + random_below(&seed, 0x31);
        write_register(index, random_next(&seed) >> (24 + random_below(&seed, 9)) % 32 & 0xFF);
        run(random_below(&seed, 30));
        if (i % 1000 == 0) {
            mixer_set_rate(&rig.mixer, mixer_rate_of(43400 + random_below(&seed, 5400)));
        }
    }
    write_register(SCC_ON, 0);
    for (uint32_t i = 0; i < PSG_CHANNELS; i++) {
        write_register(PSG_VOLUME + i, 0);
    }
    run(300000);
    assert_int_equal(rig.mixer.steps.level, 0);
    assert_int_equal(rig.samples[rig.count - 1], 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(high_notes_do_not_alias),
        cmocka_unit_test(writes_take_effect_at_their_times),
        cmocka_unit_test(the_pitch_follows_the_card_s_clock),
        cmocka_unit_test(the_volume_goes_with_its_square_and_clips_without_wrapping),
        cmocka_unit_test(starting_and_dropping_make_no_click),
        cmocka_unit_test(a_mixer_that_falls_behind_catches_up_with_the_chips_state),
        cmocka_unit_test(any_writes_leave_silence_silent),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
