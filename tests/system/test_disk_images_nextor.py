"""Disk images on a stick, under the real Nextor."""

from pathlib import Path

import pytest

from support.disk_images import blank_floppy, choose, make_image, run_menu, system_files
from support.disks import SECTOR, Disk
from support.nextor import PROMPT, pack_nextor
from support.openmsx import run_openmsx
from support.tools import THOROUGH, assemble, cartsim, outside
from support.volumes import make_volume

TEXT_SECTOR = 1400
STICKS = [("fat32", "msx1"), ("exfat", "msx2")] + THOROUGH * [("fat32", "msx2"), ("exfat", "msx1")]


@pytest.fixture
def menu(tmp_path):
    return pack_nextor(tmp_path, "--menu")


def with_sector(floppy, sector, text):
    return floppy[:sector * SECTOR] + text.ljust(SECTOR, b"\0") + floppy[(sector + 1) * SECTOR:]


@pytest.mark.parametrize("kind, machine", STICKS)
def test_a_two_disk_program_changes_disks(tmp_path, menu, kind, machine):
    blank = blank_floppy(assemble(tmp_path, Path(__file__).with_name("two_disks.asm")))
    one, two = "Saga (Disk 1 of 2).dsk", "Saga (Disk 2 of 2).dsk"
    floppies = {one: with_sector(blank, TEXT_SECTOR, b"first$"),
                two: with_sector(blank, TEXT_SECTOR, b"second$")}
    stick = make_volume(tmp_path / "stick.img", floppies, kind, megabytes=160, cluster=2048,
                        fragmented=True, read_only=[one])
    run_menu(menu, stick, "--machine", machine, *choose("Saga"), "--expect", "first",
             "--type", " ", "--expect", "first protected",
             "--hold", "2", "--expect", "second written")
    assert stick.files() == {one: floppies[one],
                             two: with_sector(floppies[two], TEXT_SECTOR + 1, b"second$")}
    stick.check()


@pytest.mark.parametrize("kind, machine", STICKS)
def test_a_self_booting_game_starts(tmp_path, menu, kind, machine):
    files = {"Game.dsk": outside("msxgl/dsk/DOS0_s_game.dsk")}
    run_menu(menu, make_volume(tmp_path / "stick.img", files, kind), "--machine", machine,
             *choose("Game"), "--expect", "GAME SAMPLE")


@pytest.mark.parametrize("kind, machine", STICKS)
def test_a_boot_sector_with_code_where_a_partition_table_would_be(tmp_path, rng, menu, kind,
                                                                  machine):
    copies_its_second_half = assemble(tmp_path, """
        ld hl,(0F351h)
        inc h
        ld bc,2Ch
        otir
        out (2Dh),a
        db 18h,0FEh""")
    floppy = blank_floppy(copies_its_second_half.ljust(226, b"\0") + rng.randbytes(256))
    report = run_menu(menu, make_volume(tmp_path / "stick.img", {"Game.dsk": floppy}, kind),
                      "--machine", machine, "--trace-port", 0x2C, *choose("Game"),
                      "--expect-out", 0x2D)
    assert report.traced == floppy[256:SECTOR]


@pytest.mark.parametrize("kind, machine", STICKS)
def test_nextor_copies_files_in_an_image_that_the_menu_made(tmp_path, rng, menu, kind, machine):
    content = rng.randbytes(40_000)
    files = {**system_files(), "Work/Data/A.BIN": content,
             "Work/AUTOEXEC.BAT": b"COPY DATA\\A.BIN B.BIN\r\nECHO Copied\r\n"}
    stick = make_volume(tmp_path / "stick.img", files, kind)
    old_files = stick.files()
    run_menu(menu, stick, *make_image("Work"))
    run_menu(menu, stick, "--machine", machine, *choose("Nextor"), "--expect", "Copied",
             "--expect", PROMPT)

    stick.check()
    new_files = stick.files()
    made = Disk(tmp_path / "made.dsk")
    made.path.write_bytes(new_files.pop("Work.dsk"))
    made.check()
    assert made.read("B.BIN") == content and new_files == old_files


def test_nextor_offers_to_make_an_image(tmp_path, menu):
    stick = make_volume(tmp_path / "stick.img", system_files(), "exfat")
    run_menu(menu, stick, *choose("Nextor"), "--expect", "Make an image", "--press", "return",
             "--expect", "How large?", "--press", "return", "--expect", PROMPT)


@pytest.mark.parametrize("sizes, drive", [("4M", "virtual_drive"), ("4M 2M", "virtual_drive1")])
def test_an_image_that_openmsx_made_boots(tmp_path, menu, sizes, drive):
    (tmp_path / "files").mkdir()
    for name, path in system_files().items():
        (tmp_path / "files" / name).write_bytes(path.read_bytes())
    run_openmsx(tmp_path, seconds=0.1, at_start=f"""
        diskmanipulator create hd.dsk {sizes}
        virtual_drive hd.dsk
        diskmanipulator import {drive} files""")
    stick = make_volume(tmp_path / "stick.img", {"Hard.dsk": tmp_path / "hd.dsk"})
    run_menu(menu, stick, *choose("Hard"), "--expect", PROMPT)


@pytest.mark.parametrize("options", ["-s", "-m", "--bridge"])
def test_nextor_alone_says_why_it_cannot_read_a_stick(tmp_path, options):
    stick = make_volume(tmp_path / "stick.img", system_files())
    cartsim(pack_nextor(tmp_path, options), "--quick-boot", "--usb", stick,
            "--expect", "whose format is FAT32", "--expect", "use a hard-disk image")
