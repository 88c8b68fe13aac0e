"""Other people's SCC programs, in cartsim and in openMSX."""

from itertools import product

import numpy
import pytest

from support.sound import (CHANNELS, MOST_DISTANCE, Recording, pitch_error, record_in_openmsx,
                           spectral_distance)
from support.tools import KB, THOROUGH, assemble, cartsim, outside, pack

SECONDS = 5 if THOROUGH else 1.2
HOLD_C = "keymatrixdown 3 1"  # the sample player's first sample
AT_FIRST_SCC_CONTROL = "debug set_watchpoint -once write_mem {0x9880 0x988F} {} begin"


def tracker_music(folder):
    return outside("msxgl/samples/s_trilo.rom").read_bytes()


def sample_player(folder):
    """It wants an ASCII8 mapper and an SCC beside it, so its bank registers are moved."""
    rom = outside("scc/sccplay3c.rom").read_bytes()
    code = rom[:8 * KB]
    for ascii8, konami in ((0x70, 0x90), (0x60, 0x50), (0x68, 0x70), (0x78, 0xB0)):
        code = code.replace(bytes([0x32, 0, ascii8]), bytes([0x32, 0, konami]))
    return code + rom[8 * KB:]


def speech(folder):
    """It returns to BASIC, to be called with USR. C-BIOS has no BASIC, so this makes the calls."""
    rom = bytearray(outside("scc/sccLOFI_1c.rom").read_bytes())
    caller = assemble(folder, """
                org 5FC0h
                ld hl,0
        next:   push hl
                ld (0F7F8h),hl
                ld a,2
                ld (0F663h),a
                ld hl,(0F39Ah)
                call usr
                ei
                ld b,40
        pause:  halt
                djnz pause
                pop hl
                inc hl
                jr next
        usr:    jp (hl)
    """)
    rom[0x1FC0:0x1FC0 + len(caller)] = caller
    return bytes(rom).replace(bytes.fromhex("061E7610FDC9"), bytes.fromhex("C3C05F000000"), 1)


def weights(mix, channels):
    """The factors by which the channels' spectrograms best add up to the mix's."""
    parts = numpy.array([channel.spectrogram().ravel() for channel in channels]).T
    scale = 1 / numpy.sqrt(parts.sum(axis=1) + 1)  # or else the loudest band would decide alone
    return numpy.linalg.lstsq(parts * scale[:, None], mix.spectrogram().ravel() * scale, None)[0]


def with_nearest_phases(channels, mix, ours):
    """Chance decides whether a PSG tone starts high or low, and in unison with another channel that
    changes the sum. So each of the PSG's channels may be turned over."""
    choices = ([samples * sign for samples, sign in zip(channels, (1, 1, 1, 1, 1, *signs))]
               for signs in product((1, -1), repeat=3))
    return min(choices, key=lambda each: spectral_distance(ours, Recording(sum(each), mix.rate)))


@pytest.mark.parametrize("program", [tracker_music, sample_player, speech])
def test_the_card_plays_what_openmsx_records(tmp_path, program):
    rom = program(tmp_path)
    report = cartsim(pack(tmp_path, "-t", "konami-scc", rom=rom), "--machine", "msx1",
                     "--quick-boot", "--usb-sound", tmp_path / "card.wav", "--hold", "c",
                     "--wait", SECONDS + 0.8)
    assert report.added_waits == 0
    ours = Recording.of(tmp_path / "card.wav")
    ours = ours.part(ours.onset(500), SECONDS)

    whole, *muted = (record_in_openmsx(tmp_path, rom, SECONDS + 0.3, muted=channel,
                                       start=AT_FIRST_SCC_CONTROL, script=HOLD_C)
                     for channel in (None, *CHANNELS))
    theirs, *muted = (each.part(whole.onset(500), SECONDS) for each in (whole, *muted))
    alone = with_nearest_phases([theirs.samples - each.samples for each in muted], theirs, ours)
    theirs = Recording(sum(alone), theirs.rate)
    heard = [(channel, Recording(theirs.samples - channel.samples, theirs.rate), share)
             for channel in (Recording(samples, theirs.rate) for samples in alone)
             if (share := channel.spectrogram().sum() / theirs.spectrogram().sum()) > 0.001]
    channels = [channel for channel, _, _ in heard]

    pitch_errors = [abs(pitch_error(mine, window))
                    for mine, window in zip(ours.windows(0.4)[::2], theirs.windows(0.4)[::2])
                    if window.level() > 40]
    gains = 10 * numpy.log10(weights(ours, channels) / weights(theirs, channels))
    distance = spectral_distance(ours, theirs)
    print(f"pitch {max(pitch_errors):.2%}; levels {gains.round(2)} dB; distance {distance:.3f}")
    assert max(pitch_errors) < 0.001
    sharp = Recording(ours.samples, ours.rate * 1.002)
    assert pitch_error(sharp.part(0, 0.5), theirs.part(0, 0.5)) > 0.001
    assert abs(gains).max() < 1
    assert distance < MOST_DISTANCE

    # A missing channel would show in its weight, and in the distance unless it is very quiet.
    for number, (_, rest, share) in enumerate(heard):
        print(f"without {share:.1%} of the power: {spectral_distance(rest, theirs):.2f}")
        assert weights(rest, channels)[number] < 0.5
        assert spectral_distance(rest, theirs) > MOST_DISTANCE or share < 0.03
