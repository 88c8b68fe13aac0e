"""Disk images on a stick, at the pins, with a stand-in for Nextor."""

from pathlib import Path

import pytest

from support.disk_images import choose, hard_disk, make_image, run_menu
from support.disks import SECTOR, make_disk
from support.programs import DONE_PORT, TRACE_PORT
from support.tools import KB, MB, THOROUGH, as_file, assemble, cartsim, pack
from support.volumes import make_volume

RUN = 3
SYSTEM = {"NEXTOR.SYS": b"1", "COMMAND2.COM": b"2"}
MADE_UP_SECTORS = 2


def pack_walker(folder, sectors, step):
    rom = assemble(folder, Path(__file__).with_name("sector_walker.asm"), LAST=sectors, STEP=step,
                   RUN=RUN)
    return pack(folder, "--menu", "--nextor", as_file(rom.ljust(128 * KB), folder / "walker.rom"))


def walk(image, stick, name, *steps):
    """For each run: its first byte, and whether its read and its write failed."""
    traced = run_menu(image, stick, "--trace-port", TRACE_PORT, *choose(name), *steps,
                      "--expect-out", DONE_PORT).traced
    return [tuple(traced[at:at + 3]) for at in range(0, len(traced), 3)]


def after_walk(content, starts):
    changed = bytearray(content)
    for start in starts:
        for sector in range(start, start + RUN):
            changed[sector * SECTOR] ^= 0xFF
    return bytes(changed)


def changed_sectors(before, after):
    return sum(before[at:at + SECTOR] != after[at:at + SECTOR]
               for at in range(0, len(before), SECTOR))


@pytest.mark.parametrize("kind, table, ram", [("fat32", "mbr", 512), ("exfat", "gpt", 64)])
def test_writes_reach_a_hard_disk_in_1280_pieces_and_nothing_else(tmp_path, rng, kind, table, ram):
    sectors, step = 2560, 211
    disk = bytearray(rng.randbytes(sectors * SECTOR))
    other = {"Other.txt": rng.randbytes(5000)}
    stick = make_volume(tmp_path / "stick.img", {"Work.dsk": bytes(disk), **other}, kind, table,
                        megabytes=80, cluster=KB, fragmented=True)
    before = stick.path.read_bytes()
    runs = walk(pack_walker(tmp_path, sectors, step), stick, "Work", "--ram", ram,
                "--expect", "Start BASIC", "--press", "return")

    starts = range(0, sectors, step)
    assert runs[:-1] == [(disk[start * SECTOR], 0, 0) for start in starts]
    assert runs[-1][1:] == (1, 1)
    assert stick.files() == {"Work.dsk": after_walk(disk, starts), **other}
    assert changed_sectors(before, stick.path.read_bytes()) == len(starts) * RUN
    stick.check()


def test_a_games_floppies_follow_each_other_and_a_read_only_one_is_protected(tmp_path, rng):
    size, step = 100, 20
    floppies = {f"Quest (Disk {number} of 3).dsk": rng.randbytes(size * SECTOR)
                for number in (3, 1, 2)}
    first, second, third = sorted(floppies)
    stick = make_volume(tmp_path / "stick.img", {**floppies, "Quiz.dsk": bytes(SECTOR)},
                        read_only=[second], fragmented=True)
    runs = walk(pack_walker(tmp_path, 3 * size, step), stick, "Quest")

    starts = range(step - MADE_UP_SECTORS, size - RUN, step)
    all_three = bytes(MADE_UP_SECTORS * SECTOR) + b"".join(map(floppies.get, sorted(floppies)))
    assert [run[:2] for run in runs[1:-1]] == [
        (all_three[start * SECTOR], 0) for start in range(step, 3 * size, step)]
    # The first run has the made-up sectors, and the last is past the end.
    assert [run[2] for run in runs] == [1] + [0] * 4 + [1] * 6 + [0] * 4 + [1]
    assert stick.files() == {first: after_walk(floppies[first], starts), second: floppies[second],
                             third: after_walk(floppies[third], starts), "Quiz.dsk": bytes(SECTOR)}


def test_another_stick_in_its_place_is_not_written(tmp_path, rng):
    files = {"Work.dsk": hard_disk(tmp_path, SYSTEM)}
    stick = make_volume(tmp_path / "stick.img", files)
    spare = make_volume(tmp_path / "spare.img", files, "exfat")
    image = pack_walker(tmp_path, 8192, 40)
    digest = spare.digest()
    runs = walk(image, stick, "Work", "--usb-spare", spare, "--usb-fault", "swap@write3+0")
    assert runs[0][1:] == (0, 0) and runs[-2][1:] == (1, 1)
    assert spare.digest() == digest


@pytest.fixture(scope="module")
def menu(tmp_path_factory):
    return pack_walker(tmp_path_factory.mktemp("menu"), 1, 1)


@pytest.mark.parametrize("content, cause", [
    (bytes(1400 * SECTOR), "1,300 pieces"), (bytes(1000), "whole 512-byte")], ids=["pieces", "cut"])
def test_an_image_that_cannot_be_served_is_explained(tmp_path, menu, content, cause):
    stick = make_volume(tmp_path / "stick.img", {"Game.dsk": content}, cluster=512, fragmented=True)
    report = run_menu(menu, stick, *choose("Game"), "--expect", "cannot be started", "--wait", 0.2)
    assert cause in " ".join(report.text.split())


def test_a_disk_without_nextor_is_explained(tmp_path):
    stick = make_volume(tmp_path / "stick.img", {"Game.dsk": bytes(SECTOR)})
    image = pack(tmp_path, "--menu")
    if b"Nextor\xff" in image.read_bytes():
        pytest.skip("needs a build that has no Nextor built in")
    run_menu(image, stick, *choose("Game"), "--expect", "Disks need Nextor")


@pytest.mark.parametrize("present, missing", [
    ([], "NEXTOR.SYS and COMMAND2.COM are"), (["NEXTOR.SYS"], "COMMAND2.COM is")])
def test_missing_system_files_are_named(tmp_path, menu, present, missing):
    files = dict.fromkeys(present, b"1")
    for stick in (make_volume(tmp_path / "a.img", {"Disk.dsk": hard_disk(tmp_path, files)}),
                  make_disk(tmp_path / "b.img", files, fat=16)):
        report = run_menu(menu, stick, *choose("Nextor"), "--expect", "Start BASIC", "--wait", 0.2)
        assert missing in " ".join(report.text.split())


def test_the_menu_makes_an_image_and_unpacks_it(tmp_path, rng, menu):
    files = {"Work/Notes/A long name.txt": rng.randbytes(3000), **SYSTEM}
    stick = make_volume(tmp_path / "stick.img", files, "exfat")
    run_menu(menu, stick, *make_image("Work"))
    made = stick.files()["Work.dsk"]
    assert len(made) == 32 * MB
    run_menu(menu, stick, "--expect", "F1 Help", "--expect", "Work", "--type", "Work",
             "--press", "down,f2", "--expect", "Unpack into", "--press", "up,up,up,up,return",
             "--expect", "The folder is ready")
    unpacked = {f"Work 2/{name.removeprefix('Work/')}": content for name, content in files.items()}
    assert stick.files() == {**files, "Work.dsk": made, **unpacked}
    stick.check()


@pytest.mark.parametrize("kind", ["fat32", "exfat"] if THOROUGH else ["exfat"])
def test_a_mishap_while_the_menu_writes_harms_no_file(tmp_path, rng, menu, kind):
    """tests/unit/disk_images/ sweeps every sector; this has the real USB driver beneath."""
    files = {"Work/A.BIN": rng.randbytes(30_000), "Other.txt": rng.randbytes(3000), **SYSTEM}
    *start, _, done = make_image("Work")
    stick = make_volume(tmp_path / "stick.img", files, kind)
    whole = run_menu(menu, stick, *start, "--expect", done)
    began, ended = whole.steps[-3]["seconds"], whole.steps[-1]["seconds"]
    mishaps = [("--power-cut", "{}"), ("--reset", "{}"), ("--usb-fault", "unplug@{}"),
               ("--usb-fault", "stall@{}")]
    count = 16 if THOROUGH else 1
    for index in range(count):
        option, form = mishaps[index % len(mishaps)]
        moment = began + (ended - began) * (index + rng.random()) / count
        stick = make_volume(tmp_path / "stick.img", files, kind)
        report = run_menu(menu, stick, option, form.format(f"{moment:.4f}"), *start,
                          "--expect", done, seconds=ended + 0.6, check=False)
        assert not report.violations and not report.fault
        assert files.items() <= stick.files().items()


RETURNS_WHEN_READY = """
        org 4000h
        db "AB"
        dw start
        ds 12
start:  ld a,1
        ld (4104h),a
        ld hl,7E07h
        ld (hl),90h
busy:   bit 7,(hl)
        jr nz,busy
        ret
"""


@pytest.mark.parametrize("option, layout, cause, cure", [
    ("-s", ("fat32", "mbr"), "FAT32", "loadrom --menu"),
    ("-m", ("exfat", None), "exFAT", "loadrom --menu"),
    ("-s", ("fat16", "gpt"), "GPT", "loadrom --menu"),
    ("-s", None, "unknown", "FAT16 on a PC."),
    ("-m", ("fat16", "mbr"), None, None)])
def test_a_stick_that_nextor_cannot_read_gets_a_notice(tmp_path, option, layout, cause, cure):
    stick = tmp_path / "stick.img"
    make_volume(stick, {}, *layout) if layout else stick.write_bytes(bytes(MB))
    rom = as_file(assemble(tmp_path, RETURNS_WHEN_READY).ljust(128 * KB), tmp_path / "n.rom")
    steps = ["--expect", cure, "--wait", 0.3, "--hold", "space"] if cause else []
    report = cartsim(pack(tmp_path, option, "--nextor", rom), "--quick-boot", "--usb", stick,
                     "--machine", "msx1", *steps, "--expect", "No cartridge", "--seconds", 5)
    assert report.text.count("Nextor cannot read") == bool(cause)
    assert not cause or f"whose format is {cause}." in report.text
