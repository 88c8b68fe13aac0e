"""The menu's row for the sound card, and its settings as a game then hears them."""

import pytest

from support.sound import (MARK_PORT, PSG_MIXER, SCC_SWITCHES, SHOW_SCC, SQUARE_LEVEL, Recording,
                           player_rom, psg_note, scc_note)
from support.sticks import Stick
from support.tools import as_file, cartsim, pack

IN_THE_MENU = ("--machine", "msx1", "--quick-boot", "--seconds", 4, "--expect", "F1 Help")


@pytest.fixture(scope="module")
def image(tmp_path_factory):
    """Its one game plays 999 Hz on the SCC and 2797 Hz on the PSG."""
    folder = tmp_path_factory.mktemp("menu")
    rom = player_rom(folder, [SHOW_SCC, *scc_note(0, 111), (SCC_SWITCHES, 1), (PSG_MIXER, 0xBE),
                              *psg_note(0, 40)])
    return pack(folder, "--menu", as_file(rom, folder / "Tones.KonSCC.rom"))


@pytest.mark.parametrize("card, text", [
    (("--usb-sound-card", "pcm2704"), "USB Audio DAC"),
    (("--usb-sound-card", "class-2"), "not Audio Class 1"),
    (("--usb-sound-card", "24-bit"), "no usable format"),
    (("--usb-sound-card", "microphone"), "it only records"),
    (("--usb-sound-quirk", "hang"), "no answer"),
    (("--usb-sound-quirk", "junk-name"), "[2J A name that")],
    ids=["usable", "class-2", "24-bit", "microphone", "hang", "junk-name"])
def test_the_settings_name_the_card_or_its_fault(tmp_path, image, card, text):
    report = cartsim(image, "--usb-sound", tmp_path / "card.wav", *card, *IN_THE_MENU,
                     "--press", "f3", "--expect", text)
    assert report.usb["sound"]["packets"] == 0


def test_the_row_follows_a_card_that_comes_and_goes_beside_a_stick(tmp_path, image):
    Stick(tmp_path / "stick.img")
    cartsim(image, "--usb", tmp_path / "stick.img", "--usb-sound", tmp_path / "card.wav",
            "--usb-sound-at", "1,1.9", *IN_THE_MENU, "--press", "f3", "--expect", "none found",
            "--expect", "USB Audio Device", "--expect", "none found")


def test_a_game_is_played_with_the_settings(tmp_path, image):
    cartsim(image, "--usb-sound", tmp_path / "card.wav", *IN_THE_MENU,
            "--press", "f3,left,left,down,right", "--expect", "50%", "--expect", "Off",
            "--press", "esc,return", "--expect-out", MARK_PORT, "--wait", 0.2)
    recording = Recording.of(tmp_path / "card.wav")
    end = recording.part(recording.seconds - 0.11, 0.1)
    assert end.level() == pytest.approx(SQUARE_LEVEL - 5.8, abs=0.2)  # (50 / 70) squared
    assert end.level(2700, 2900) < 20
