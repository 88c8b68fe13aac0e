"""The UF2 against cartsim's sound cards. Any late, missing or wrong packet fails a test."""

import pytest

from support.mappers import KINDS, differences
from support.pins import Pins
from support.saves import PROMISE, Game
from support.scc import scc_cycles
from support.selftest import findings
from support.sound import (CLOCK_HZ, PSG_ENVELOPE, PSG_MIXER, PSG_SHAPE, PSG_VOLUMES, SCC_SWITCHES,
                           SHOW_SCC, SQUARE, SQUARE_LEVEL, Recording, play_on_pins, psg_note,
                           scc_note, word)
from support.sticks import Stick
from support.tools import KB, THOROUGH, cartsim, pack

ALONE, ON_A_HUB = 0.4, 1.5  # seconds until a card plays
VARIANTS = ["isochronous-times-out,start-lost-after-stop",
            "start-lost-until-frame,no-reset-on-connect"]
SCC_HZ, PSG_HZ = CLOCK_HZ / 32 / 112, CLOCK_HZ / 32 / 40
SCC_TONE = [SHOW_SCC, *scc_note(0, 111), (SCC_SWITCHES, 1)]
PSG_TONE = [(PSG_MIXER, 0xBE), *psg_note(0, 40)]


def play(folder, program, *options, packing=(), kind="konami-scc", size_kb=128):
    image = pack(folder, "-t", kind, *packing, rom=bytes(size_kb * KB))
    with Pins(image, "--usb-sound", folder / "card.wav", *options) as pins:
        play_on_pins(pins, program)
    return Recording.of(folder / "card.wav"), pins.report().usb


def assert_plays_the_tone(recording, ppm=0, decibels=0):
    end = recording.part(recording.seconds - 0.1, 0.09)
    assert end.pitch() * (1 + ppm * 1e-6) == pytest.approx(SCC_HZ, rel=1e-4)
    assert end.level() == pytest.approx(SQUARE_LEVEL + decibels, abs=0.2)


@pytest.mark.parametrize("card, setting, rate", [
    ("cm108", 1, 48000), ("pcm2704", 1, 48000), ("cm106", 2, 48000),
    ("rate-per-setting", 3, 48000), ("asynchronous", 2, 48000), ("mono-44k", 1, 44100)])
def test_each_card_is_set_up_and_plays(tmp_path, card, setting, rate):
    recording, usb = play(tmp_path, [*SCC_TONE, 1000 * ALONE + 100], "--usb-sound-card", card,
                          "--usb-sound-ppm", 0)
    sound = usb["sound"]
    assert (sound["setting"], sound["rate"], sound["muted"]) == (setting, rate, False)
    assert -1 <= sound["decibels"] <= 0
    assert_plays_the_tone(recording, decibels=sound["decibels"])


@pytest.mark.parametrize("card", [
    ("--usb-sound-card", "class-2"), ("--usb-sound-card", "24-bit"),
    ("--usb-sound-card", "microphone"), ("--usb-sound-quirk", "hang")], ids=lambda card: card[1])
def test_a_card_that_cannot_be_used_gets_no_packet(tmp_path, card):
    assert play(tmp_path, [*SCC_TONE, 2500], *card)[1]["sound"]["packets"] == 0


@pytest.mark.parametrize("ppm, quirks", [
    (5000, ()), (-5000, ()), (1000, ("--usb-sound-quirk", "junk-feedback")),
    (0, ("--usb-sound-quirk", "no-feedback,stall-controls,junk-name"))])
def test_the_stream_follows_a_card_s_own_clock(tmp_path, ppm, quirks):
    """Without feedback, the card's buffer would run over within 0.5 s."""
    recording, _ = play(tmp_path, [*SCC_TONE, 1000], "--usb-sound-card", "asynchronous",
                        "--usb-sound-ppm", ppm, *quirks)
    assert_plays_the_tone(recording, ppm)


@pytest.mark.parametrize("variants", VARIANTS)
def test_other_readings_of_the_data_sheet(tmp_path, variants):
    recording, _ = play(tmp_path, [*SCC_TONE, 1000 * ON_A_HUB], "--usb-hub", "--usb-sound-card",
                        "asynchronous", "--usb-variant", variants)
    assert_plays_the_tone(recording, 300)


def test_a_card_plays_beside_a_stick_and_a_keyboard(tmp_path):
    Stick(tmp_path / "stick.img")
    recording, usb = play(tmp_path, [*SCC_TONE, 2500], "--usb", tmp_path / "stick.img",
                          "--usb-hub", "--usb-keyboard-at", 1.5)
    assert usb["configured"] and usb["keyboard_configured"]
    assert usb["sound"]["streams"] == 1 and usb["sound"]["first_packet_seconds"] < 1.5
    assert_plays_the_tone(recording)


@pytest.mark.parametrize("hub", [(), ("--usb-hub",)], ids=["alone", "hub"])
def test_a_card_may_come_and_go_and_joins_in_without_a_click(tmp_path, hub):
    """The PSG holds a level that would be a jump of 8,000, if it were not faded in."""
    held_level = [(PSG_MIXER, 0xBF), (PSG_VOLUMES, 15)]
    recording, usb = play(tmp_path, [*held_level, 2200, *SCC_TONE, 150], *hub,
                          "--usb-sound-at", "0.6,1.3,1.5")
    assert usb["sound"]["streams"] == 2
    assert abs(recording.part(0, 2.25).samples).max() < 3
    assert_plays_the_tone(recording)


@pytest.mark.parametrize("run", range(100 if THOROUGH else 3))
def test_any_mix_of_devices_and_times_ends_in_sound(tmp_path, rng, run):
    rng.seed(f"{rng.random()} {run}")
    Stick(tmp_path / "stick.img")
    times = sorted(round(rng.uniform(0, 1.2), 6) for _ in range(rng.choice((1, 3, 5))))
    options = ["--usb-sound-at", ",".join(map(str, times)), "--usb-sound-ppm", 0,
               "--usb-sound-card", rng.choice(("cm108", "pcm2704", "cm106", "asynchronous"))]
    for option in (("--usb", tmp_path / "stick.img"),
                   ("--usb-keyboard-at", rng.randint(1, 20) / 10),
                   ("--usb-hub-interval", rng.choice((1, 12, 255))),
                   ("--usb-variant", rng.choice(VARIANTS))):
        options += option * rng.randrange(2)
    print(*options)
    recording, usb = play(tmp_path, [*SCC_TONE, 1000 * (times[-1] + ON_A_HUB + 1)], *options)
    assert_plays_the_tone(recording, decibels=usb["sound"]["decibels"])


@pytest.mark.parametrize("card, plays", [
    (("--usb-hub-interval", 1), True), (("--usb-sound-quirk", "hang"), False),
    (("--usb-sound-at", "0,1.2,1.25,1.6,1.62"), True)], ids=["playing", "hanging", "loose"])
def test_a_save_and_a_card_do_not_disturb_each_other(tmp_path, rng, card, plays):
    """The hardest case: the ROM is served from the slowest flash, which must take the save."""
    game, save = Game("manbow2", 448), rng.randbytes(8 * KB)  # its writable sector is blank
    with Pins(pack(tmp_path, "-t", game.name, rom=game.rom), "--flash-file", tmp_path / "flash.bin",
              "--flash-size", "2M", "--flash-times", "worst", "--usb-sound", tmp_path / "card.wav",
              *card) as pins:
        game.write(pins, 0, save)
        play_on_pins(pins, [*SCC_TONE, 1000 * PROMISE])
    assert game.stored_in(tmp_path / "flash.bin")[:len(save)] == save
    if plays:
        assert_plays_the_tone(Recording.of(tmp_path / "card.wav"))


@pytest.mark.parametrize("packing, scc_db, psg_db", [
    ((), 0, 0), (("--volume", 35), -12, -12), (("--no-psg",), 0, None),
    (("--volume", 0), None, None)])
def test_loadrom_s_options(tmp_path, packing, scc_db, psg_db):
    recording, _ = play(tmp_path, [1000 * ALONE, *SCC_TONE, 150, (SCC_SWITCHES, 0), *PSG_TONE, 250],
                        packing=packing)
    scc, psg = (recording.part(ALONE + start, 0.1).level() for start in (0.14, 0.38))
    assert scc < 0 if scc_db is None else scc == pytest.approx(SQUARE_LEVEL + scc_db, abs=0.3)
    assert psg < 0 if psg_db is None else psg == pytest.approx(SQUARE_LEVEL + 1.8 + psg_db, abs=0.3)


@pytest.mark.parametrize("kind, size_kb, program, hertz", [
    ("manbow2", 512, SCC_TONE, SCC_HZ), ("hamaraja-night", 512, SCC_TONE, SCC_HZ),
    ("ascii8", 1024, SCC_TONE + PSG_TONE, PSG_HZ)])
def test_other_types_play_the_chips_that_they_have(tmp_path, kind, size_kb, program, hertz):
    recording, _ = play(tmp_path, [*program, 1000 * ALONE + 100], kind=kind, size_kb=size_kb)
    end = recording.part(recording.seconds - 0.1, 0.09)
    assert end.pitch() == pytest.approx(hertz, rel=1e-4)


@pytest.mark.parametrize("kind", ["yamanooto", "konami-ultimate"])
def test_an_scc_i_in_its_own_mode_has_a_fifth_wave(tmp_path, kind):
    """The fourth wave is written last, and is silence."""
    writes = [(0xBFFE, 0x20), (0xB000, 0x80), *enumerate(SQUARE, 0xB880),
              *enumerate(bytes(32), 0xB860), *word(0xB8A6, 50), *word(0xB8A8, 111), (0xB8AF, 0x18)]
    with Pins(pack(tmp_path, "-t", kind, rom=bytes(512 * KB)), "--usb-sound", tmp_path / "card.wav",
              boot=ALONE) as pins:
        pins.play(cycle for write in writes for cycle in (("write", *write), ("fetch", 0x4000)))
        pins.stop(0.15)
    assert_plays_the_tone(Recording.of(tmp_path / "card.wav"))


def test_a_write_is_heard_within_10_ms(tmp_path):
    recording, _ = play(tmp_path, [1000 * ALONE, *PSG_TONE, 20])
    assert 0 < recording.onset() - 0.1 - ALONE < 0.01


def test_the_psg_s_ports_are_never_driven(tmp_path):
    with Pins(pack(tmp_path, "-t", "konami-scc", rom=bytes(128 * KB))) as pins:
        pins.play([("out", 0xA0, 8), ("out", 0xA1, 5)])
        assert pins.play([("in", port) for port in range(0xA0, 0xA4)]) == b"\xff" * 4


def test_the_self_test_plays_a_scale_on_each_chip(tmp_path):
    report = cartsim(pack(tmp_path, "--selftest", "--selftest-size", 32), "--machine", "msx1",
                     "--quick-boot", "--usb-sound", tmp_path / "card.wav", "--expect", "PASS",
                     "--wait", 3.7)
    assert findings(report.screen)["Sound"] == "scales on PSG, then SCC"
    recording = Recording.of(tmp_path / "card.wav")
    notes = [recording.part(recording.onset() + 0.2 * number + 0.04, 0.12) for number in range(18)]
    major = [261.6 * 2 ** (semitones / 12) for semitones in (0, 2, 4, 5, 7, 9, 11, 12)]
    for first, has_even_harmonics in ((0, False), (9, True)):  # a square wave, then a sawtooth
        assert [note.pitch() for note in notes[first:first + 8]] == pytest.approx(major, rel=0.003)
        assert (notes[first].level(480, 570) > 40) == has_even_harmonics
        assert notes[first + 8].level() < 30


# Every counter of both chips at its fastest.
HARDEST = [SHOW_SCC, (SCC_SWITCHES, 0x1F), (PSG_MIXER, 0x80), *word(PSG_ENVELOPE, 0),
           (PSG_SHAPE, 0x0E),
           *(write for channel in range(3) for write in psg_note(channel, 5, 16)),
           *(write for channel in range(5)
             for write in scc_note(channel, 9, samples=b"\x7f\x80" * 16))]


def test_too_much_work_drops_sound_but_no_frame(tmp_path):
    image = pack(tmp_path, "-t", "konami-scc", rom=bytes(128 * KB))
    quiet = [(PSG_VOLUMES + channel, 0) for channel in range(3)]
    with Pins(image, "--usb-sound", tmp_path / "card.wav", "--mhz", 7.16) as pins:
        play_on_pins(pins, [1000 * ALONE, *HARDEST, 30])
        pins.play([("write", 0x9800, 0x7F), ("idle", 20)] * 10000)  # as LDIR does
        play_on_pins(pins, [*quiet, *SCC_TONE])
        pins.play([("write", 0x9840, b"ab"), ("idle", 6)] * 10000)  # as PUSH does
        pins.stop(0.15)
    assert_plays_the_tone(Recording.of(tmp_path / "card.wav"))


@pytest.mark.parametrize("size_kb, mhz, margin_ns", [
    (128, 3.58, 260), (128, 7.16, 25), (512, 3.58, 60), (512, 5.37, 100)])
def test_a_busy_card_changes_no_wait_and_no_margin(tmp_path, rng, size_kb, mhz, margin_ns):
    """The margins are those that test_timing.py asks of a mapper with no sound."""
    rom = rng.randbytes(size_kb * KB)
    model = KINDS["konami-scc"].model(rom)
    for address, value in HARDEST:
        model.write(address, value)
    cycles, answers = scc_cycles(rng, model, 6000, lambda cycle, before: not (
        cycle[0] == "read" and before[0] == "write"))
    for at in range(len(cycles) - 1, 0, -7):
        if cycles[at][0] == "fetch":
            cycles.insert(at, ("out", 0xA0 + at % 2, at % 251))

    def run(packing, options):
        with Pins(pack(tmp_path, "-t", "konami-scc", *packing, rom=rom), "--mhz", mhz, *options,
                  boot=ALONE) as pins:
            pins.show_speed()
            play_on_pins(pins, HARDEST)
            assert differences(cycles, pins.play(cycles), answers) == []
        return pins.report()

    quiet, sounding = run(["--no-psg"], []), run([], ["--usb-sound", tmp_path / "card.wav"])
    assert sounding.usb["sound"]["packets"] > 100
    assert sounding.waits_a_read == quiet.waits_a_read
    assert sounding.added_waits == 0 or mhz == 5.37
    assert min(sounding.min_margin_ns, quiet.min_margin_ns) >= margin_ns
    assert sounding.min_margin_ns == pytest.approx(quiet.min_margin_ns, abs=5)  # a cycle
