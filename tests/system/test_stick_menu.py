"""ROMs from a stick, through the UF2. tests/unit/stick/ has the many cases, on the host."""

import gzip
from itertools import cycle

import pytest

from support import stick_menu
from support.stick_files import ips, rom, zipped
from support.stick_menu import FINISHED, STARTED, self_sending_rom
from support.tools import KB, MB, cartsim, outside, pack, thorough
from support.volumes import make_volume

START = ("--expect", "Game", "--press", "return")
CACHE_END_IN_2_MB, SETTINGS_SIZE = 1600 * KB, 64 * KB


def run_menu(image, *steps, seconds=7, **options):
    return stick_menu.run_menu(image, *steps, "--seconds", seconds, **options)


@pytest.fixture(scope="module")
def image(tmp_path_factory):
    return pack(tmp_path_factory.mktemp("menu"), "--menu")


def files_of(form, game):
    return {"plain": {"Game.ASCII16.rom": game},
            "zip": {"Game.zip": zipped({"readme.txt": b"x", "Game [ASCII16].rom": game})},
            "patch": {"Game.ASCII16.rom.gz": gzip.compress(rom(8 * KB, 7)),
                      "Game.ASCII16.ips": ips(game)}}[form]


@pytest.mark.parametrize("kind, table, form, size", [
    ("exfat", "gpt", "patch", 16 * KB),
    thorough("fat12", None, "plain", 128 * KB),
    thorough("fat16", "mbr", "zip", 128 * KB),
    thorough("fat32", "gpt", "plain", 256 * KB),  # served from flash
    thorough("exfat", None, "zip", 256 * KB)])
def test_a_fragmented_file_gives_the_same_bytes_at_the_pins(tmp_path, image, kind, table, form,
                                                            size):
    game = self_sending_rom(tmp_path, size)
    stick = make_volume(tmp_path / "stick.img", files_of(form, game), kind, table, fragmented=True)
    before = stick.digest()
    report = run_menu(image, *START, *FINISHED, stick=stick)
    assert report.traced == game
    assert report.added_waits == 0
    assert stick.digest() == before


def test_a_rom_is_kept_through_a_usb_fault_and_then_needs_no_stick(tmp_path, image):
    game, flash = self_sending_rom(tmp_path, 32 * KB), tmp_path / "flash"
    stick = make_volume(tmp_path / "stick.img", files_of("plain", game), fragmented=True)
    report = run_menu(image, *START, *STARTED, "--flash-size", "2M", "--usb-fault",
                      "phase-error@read12+3", stick=stick, flash=flash)
    assert report.flash["erases"] > 0
    report = run_menu(image, *START, *FINISHED, flash=flash)
    assert report.traced == game
    assert report.flash["erases"] == 0


def test_files_join_and_leave_the_list_with_the_stick(tmp_path, image):
    stick = make_volume(tmp_path / "stick.img", {"Café/Game.rom": b"x"}, "exfat")
    report = run_menu(image, "--expect", "Cafe", "--press", "return", "--expect", "Game",
                      "--usb-fault", "unplug@0", "--usb-fault", "replug@0.5", "--usb-fault",
                      "unplug@1.1", "--wait", 0.8, stick=stick)
    assert report.steps[0]["seconds"] < 0.5 < report.steps[1]["seconds"]
    assert "Game" not in report.text and "Cafe" not in report.text


def test_ntfs_is_named(tmp_path, image):
    stick = make_volume(tmp_path / "stick.img", kind="exfat")
    with open(stick.path, "r+b") as file:
        file.seek(stick.offset + 3)
        file.write(b"NTFS    ")
    run_menu(image, "--expect", "The stick has NTFS.", stick=stick)


TARGETS = ["8K_P2", "32K", "48K_ISR", "64K", "ASCII8_128K", "ASCII16_256K", "KONAMI_128K",
           "KONAMI_SCC_256K", "NEO8_256K", "NEO16_256K"]


@pytest.mark.parametrize("name, kind", [("16K", "fat32"), *(
    thorough(name, kind) for name, kind in zip(TARGETS, cycle(["exfat", "fat32"])))])
def test_an_msxgl_rom_shows_what_it_shows_when_packed(tmp_path, image, name, kind):
    game = outside(f"msxgl/targets/s_target_ROM_{name}.rom").read_bytes()
    stick = make_volume(tmp_path / "stick.img", {"Game.rom": game}, kind)
    steps = ("--quick-boot", "--expect", "F1:ASCII", "--wait", 0.1)
    alone = cartsim(pack(tmp_path, rom=game), *steps)
    report = cartsim(image, "--usb", stick, *START, *steps, "--seconds", 6)
    assert report.screen[1:] == alone.screen[1:]  # the first line has a spinner
    assert report.added_waits == 0


class Cartridge:
    """An image with a packed ROM, in a flash whose free part is full of other data."""

    def __init__(self, folder):
        self.image = pack(folder, "--menu", rom=rom(16 * KB, 3), name="Packed")
        self.flash = folder / "flash"
        self.flash.write_bytes(rom(2 * MB, 5))
        run_menu(self.image, flash=self.flash)
        self.before = self.flash.read_bytes()
        self.game = self_sending_rom(folder, 32 * KB)
        self.stick, self.spare = (
            make_volume(folder / name, files_of("plain", contents), fragmented=True)
            for name, contents in (("stick.img", self.game), ("spare.img", rom(32 * KB, 9))))
        self.digest = self.stick.digest()
        report = self.copy(*STARTED)
        self.began, self.ended = report.steps[2]["seconds"], report.flash["last_change_seconds"]

    def copy(self, *options, seconds=3):
        self.flash.write_bytes(self.before)
        return run_menu(self.image, "--expect", "Game", "--press", "up", "--press", "return",
                        "--usb-spare", self.spare, *options, stick=self.stick, flash=self.flash,
                        seconds=seconds, check=False)

    def moment(self, share):
        return self.began + share * (self.ended - self.began)

    def assert_unharmed(self, report):
        assert report.fault is None and report.violations == []
        assert self.game.startswith(report.traced)
        after = self.flash.read_bytes()
        start = CACHE_END_IN_2_MB - 3 * 64 * KB  # a block for the ROM, and the catalogue
        for part in (slice(start), slice(CACHE_END_IN_2_MB, -SETTINGS_SIZE)):
            assert after[part] == self.before[part]
        report = run_menu(self.image, "--expect", "Game", "--type", "game\r", *FINISHED,
                          stick=self.stick, flash=self.flash)
        assert report.traced == self.game
        assert self.stick.digest() == self.digest


@pytest.fixture(scope="module")
def cartridge(tmp_path_factory):
    return Cartridge(tmp_path_factory.mktemp("cartridge"))


@pytest.mark.parametrize("event, share", [("--power-cut", 0.5), *(
    thorough(event, step / 15)
    for step, event in zip(range(1, 15), cycle(["--power-cut", "--reset"])))])
def test_a_cut_or_a_reset_during_a_copy_harms_nothing(cartridge, event, share):
    at = cartridge.moment(share)
    report = cartridge.copy(*STARTED, event, at, seconds=at + 0.3)
    assert report.traced == b""
    cartridge.assert_unharmed(report)


FAULTS = ["stall", "phase-error", "short-data", "toggle", "crc", "read-error", "unit-attention",
          "swap", "unplug", "unplug"]


@pytest.mark.parametrize("fault, share", [
    thorough(fault, share) for fault, share in zip(FAULTS, cycle([0.08, 0.2]))])
def test_a_pull_or_a_usb_fault_during_a_copy_harms_nothing(cartridge, fault, share):
    report = cartridge.copy(*FINISHED, "--usb-fault", f"{fault}@{cartridge.moment(share)}",
                            seconds=cartridge.ended + 1.2)
    assert report.usb["faults_injected"] == 1
    assert report.traced == cartridge.game or "Cannot start" in report.text
    cartridge.assert_unharmed(report)
