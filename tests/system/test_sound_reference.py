"""The same ROM in cartsim and in openMSX: the card must play what `soundlog` records."""

import math
import random
from itertools import accumulate

import pytest

from support.sound import (CHANNELS, MOST_DISTANCE, PSG_ENVELOPE, PSG_MIXER, PSG_NOISE, PSG_SHAPE,
                           PSG_VOLUMES, SCC_DEFORMATION, SCC_PERIODS, SCC_SWITCHES, SCC_VOLUMES,
                           SHOW_SCC, SQUARE, player_rom, psg_note, record, record_in_openmsx,
                           scc_note, scc_wave, spectral_distance, word)
from support.tools import SEED, THOROUGH, pack

STEP_MS = 150
SILENCE = [(SCC_SWITCHES, 0), (PSG_MIXER, 0xBF), *((PSG_VOLUMES + each, 0) for each in range(3))]


class Comparison:
    """Plays steps, each a list of writes that STEP_MS follow, in both."""

    def __init__(self, folder, steps):
        program = [SHOW_SCC, *SILENCE, *(item for step in steps for item in (*step, STEP_MS))]
        self.rom = player_rom(folder, program)
        self.starts = starts_of(steps)
        self.seconds = self.starts[-1] + STEP_MS / 1000 + 0.01
        self.theirs = record_in_openmsx(folder, self.rom, self.seconds)
        self.ours = record(folder, pack(folder, "-t", "konami-scc", rom=self.rom), self.seconds)

    def step(self, number, theirs=None):
        """Ours and theirs, without the step's edges. How an edge sounds depends on the chips'
        phases, which are not defined: there openMSX is as far from itself as from us."""
        return (each.part(self.starts[number] + 0.02, 0.12)
                for each in (self.ours, theirs or self.theirs))

    def assert_same_level(self, number):
        ours, theirs = self.step(number)
        print(f"step {number}: {theirs.level():.1f} dB, ours {ours.level() - theirs.level():+.2f}")
        assert theirs.level() > 40 and ours.level() == pytest.approx(theirs.level(), abs=1)

    def assert_same_note(self, number):
        self.assert_same_level(number)
        ours, theirs = self.step(number)
        error = ours.pitch(near=theirs.pitch()) / theirs.pitch() - 1
        print(f"step {number}: {theirs.pitch():.1f} Hz, ours {error:+.4%}")
        assert abs(error) < 0.001


def starts_of(steps):
    """When each step's writes are over. The player takes 29 us for one."""
    return [number * STEP_MS * 0.001004 + writes * 29e-6
            for number, writes in enumerate(accumulate(map(len, steps)))]


def random_wave(rng):
    """A few harmonics, at the full height."""
    parts = [(number, rng.random() / number, rng.random())
             for number in (1, *rng.sample(range(2, 12), 3))]
    wave = [sum(size * math.sin(2 * math.pi * (number * at / 32 + phase))
                for number, size, phase in parts) for at in range(32)]
    return bytes(round(127 * sample / max(map(abs, wave))) % 256 for sample in wave)


def alone(rng, chip, channel):
    period, volume = round(20 * 50 ** rng.random()), rng.randint(5, 15)
    if chip == "SCC":
        return [*SILENCE, *scc_note(channel, period, volume, random_wave(rng)),
                (SCC_SWITCHES, 1 << channel)]
    return [*SILENCE, *psg_note(channel, period, volume), (PSG_MIXER, 0xBF ^ 1 << channel)]


def chord(rng):
    """No two notes are so near that they beat."""
    periods = rng.sample([round(53 * 1.21 ** step) for step in range(13)], len(CHANNELS))
    writes = [(SCC_SWITCHES, 0x1F), (PSG_MIXER, 0xB8)]
    for (chip, channel), period in zip(CHANNELS, periods):
        writes += (scc_note(channel, period, rng.randint(11, 15), random_wave(rng)) if chip == "SCC"
                   else psg_note(channel, period, rng.randint(12, 14)))
    return writes


@pytest.mark.parametrize("seed", range(SEED, SEED + (10 if THOROUGH else 1)))
def test_a_seeded_program_on_both_chips(tmp_path, seed):
    rng = random.Random(seed)
    steps = [*(alone(rng, *channel) for channel in CHANNELS), *(chord(rng) for _ in range(4))]
    both = Comparison(tmp_path, steps)
    for number in range(len(CHANNELS)):
        both.assert_same_note(number)

    def distance_from(theirs):
        return max(spectral_distance(*both.step(number, theirs))
                   for number in range(len(CHANNELS), len(steps)))

    without_one = [distance_from(record_in_openmsx(tmp_path, both.rom, both.seconds, muted=channel))
                   for channel in CHANNELS]
    print(f"distance {distance_from(both.theirs):.3f}; without a channel {min(without_one):.3f}")
    assert distance_from(both.theirs) < MOST_DISTANCE < min(without_one)


def test_noise_envelopes_and_deformed_periods(tmp_path, rng):
    def envelope(shape, period, mixer):
        return [*SILENCE, *psg_note(0, 60, 0x10), (PSG_MIXER, mixer), *word(PSG_ENVELOPE, period),
                (PSG_SHAPE, shape)]

    def deformed(bits, period):
        return [*SILENCE, (SCC_DEFORMATION, bits), *scc_note(0, period), (SCC_SWITCHES, 1)]

    notes = [envelope(8, rng.randint(10, 40), 0xBF), envelope(14, rng.randint(10, 40), 0xBF),
             deformed(1, 0xE42), deformed(2, 0xE42)]
    decays = [envelope(shape, 1000, 0xBE) for shape in (0, 4, 11, 13)]
    noises = [[*SILENCE, (PSG_NOISE, period), (PSG_VOLUMES, 15), (PSG_MIXER, 0xB7)]
              for period in (1, rng.randint(5, 31))]
    both = Comparison(tmp_path, notes + decays + noises)
    for number in range(len(notes + decays + noises)):
        (both.assert_same_note if number < len(notes) else both.assert_same_level)(number)
        if number < len(notes + decays):
            assert spectral_distance(*both.step(number)) < MOST_DISTANCE


# What users of other cartridges with an SCC have reported.

@pytest.fixture(scope="module")
def reports(tmp_path_factory):
    def all_five(periods, wave):
        return [(SCC_SWITCHES, 0x1F), *(write for channel, period in enumerate(periods)
                                        for write in scc_note(channel, period, 15, wave))]

    sawtooth = bytes(range(0, 256, 8))
    drum = [(PSG_NOISE, 12), (PSG_VOLUMES + 2, 14), (PSG_MIXER, 0x9F)]
    steps = {
        "at reset": [],
        "switched on at reset": [(SCC_SWITCHES, 0x1F)],
        "period 9": [*SILENCE, *scc_note(0, 9), (SCC_SWITCHES, 1)],
        "periods under 9": all_five((0, 1, 5, 7, 8), SQUARE),
        "fourth": [*SILENCE, *scc_note(3, 200, 15, sawtooth), (SCC_SWITCHES, 0x08)],
        "fifth": [*word(SCC_PERIODS + 8, 200), (SCC_SWITCHES, 0x10),
                  *((0x98A0 + at, value) for at, value in enumerate(SQUARE))],
        "on by the mirrors": [*((at + 0x700, value) for at, value in scc_wave(1, sawtooth)),
                              *word(SCC_PERIODS + 0x312, 150), (SCC_SWITCHES + 0x10, 2)],
        "off by a mirror": [(SCC_VOLUMES + 0x511, 0)],
        "drum": drum,
        "drum under the SCC": all_five((500, 630, 760, 890, 1120), random_wave(random.Random(1))),
    }
    return Comparison(tmp_path_factory.mktemp("reports"), list(steps.values())), list(steps).index


def test_no_channel_is_missing_and_the_fifth_has_the_fourth_s_wave(reports):
    """The seeded programs play each channel alone."""
    both, step = reports
    both.assert_same_note(step("fifth"))
    (fourth, _), (fifth, _) = both.step(step("fourth")), both.step(step("fifth"))
    assert spectral_distance(fifth, fourth) < MOST_DISTANCE


@pytest.mark.parametrize("name", ["at reset", "switched on at reset", "periods under 9",
                                  "off by a mirror"])
def test_there_is_no_constant_tone(reports, name):
    both, step = reports
    ours, theirs = both.step(step(name))
    assert ours.level() < 20 and theirs.level() < 20


@pytest.mark.parametrize("name", ["period 9", "on by the mirrors"])
def test_the_least_period_and_the_mirrors_do_sound(reports, name):
    both, step = reports
    both.assert_same_note(step(name))


def test_the_psg_s_drums_are_not_lost_under_the_scc(reports):
    both, step = reports
    both.assert_same_level(step("drum"))
    ours, theirs = (each.level(3000, 15000) - each.level(60, 1000)
                    for each in both.step(step("drum under the SCC")))
    assert ours == pytest.approx(theirs, abs=1)
