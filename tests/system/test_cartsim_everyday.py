"""cartsim with odd names, failing files, and screens that are not plain text."""

import json
import os
import shlex
import subprocess

import pytest

from support import nextor
from support.pins import Pins
from support.programs import DONE_PORT, program_rom, run_program, run_until_done
from support.tools import CARTSIM, KB, TEST_BIOS, outside, pack, run

CONTROLS = ["\x1b[2J", "\u009b2J", "\x07", "\r", "\u202e", os.fsdecode(b"\x9b")]


def output_of(*arguments):
    result = subprocess.run([CARTSIM, *map(str, arguments)], capture_output=True)
    return result.stdout.decode(), result.stderr.decode()


@pytest.mark.parametrize("control", CONTROLS, ids=ascii)
@pytest.mark.parametrize("as_json", [[], ["--json"]])
def test_names_and_arguments_stay_text(tmp_path, control, as_json):
    rom = program_rom(tmp_path, "")
    text = f"é{control}z"
    quick = [rom, "--mask-rom", "plain", "--bios", TEST_BIOS, "--seconds", 0.01]
    for arguments in ([tmp_path / text], [f"--{text}"], [*quick, "--expect", text],
                      [*quick, "--screenshot", tmp_path / text / "a.png"]):
        out, errors = output_of(*as_json, *arguments)
        assert "é?" in errors and control not in out + errors
        assert not as_json or isinstance(json.loads(out), dict)


def set_mode(register_0, register_1):
    return "".join(f" ld a,{byte}\n out (99h),a\n" for byte in (register_0, 0x80, register_1, 0x81))


@pytest.mark.parametrize("screen, register_0, register_1", [
    (3, 0x00, 0x48), (4, 0x04, 0x40), (5, 0x06, 0x40), (6, 0x08, 0x40), (7, 0x0A, 0x40),
    (8, 0x0E, 0x40)])
def test_a_screen_that_cannot_be_drawn_is_named(tmp_path, screen, register_0, register_1):
    rom = program_rom(tmp_path, set_mode(register_0, register_1)).rename(tmp_path / "It's.rom")
    result = run(CARTSIM, rom, "--mask-rom", "plain", "--quick-boot", "--expect-out", DONE_PORT)
    assert result.returncode == 0 and f"cannot draw screen {screen}" in result.stdout
    assert shlex.split(result.stderr.split("run: ")[1]) == [
        "openmsx", "-machine", "C-BIOS_MSX2", "-cart", str(rom)]


def test_the_command_for_openmsx_has_the_images_name_and_type(tmp_path):
    rom = program_rom(tmp_path, set_mode(0x06, 0x40)).read_bytes().ljust(64 * KB)
    report = run_until_done(pack(tmp_path, "-t", "ascii16", rom=rom, name="Space"))
    assert "-cart 'Space.rom' -romtype ASCII16" in report.errors


def test_a_screen_that_can_be_drawn_gets_no_note(tmp_path):
    assert run_program(program_rom(tmp_path, "")).errors == ""


def test_the_bioss_letters_are_read_from_a_bitmap(tmp_path):
    code = """
        call 0072h      ; screen 2
        ld de,9*256+16
        ld hl,text
next:   ld a,(hl)
        or a
        jr z,drawn
        push hl
        push de
        ld l,a
        ld h,0
        add hl,hl
        add hl,hl
        add hl,hl
        ld bc,(4)       ; the font
        add hl,bc
        ld bc,8
        call 005Ch
        pop hl
        ld de,8
        add hl,de
        ex de,hl
        pop hl
        inc hl
        jr next
drawn:
"""
    report = run_program(program_rom(tmp_path, code, 'text: db "A:>dir",0'), "--wait", 0.01)
    assert [line for line in report.screen if line] == ["  A:>dir"] == [report.screen[9]]


def test_the_dos_prompt_is_read_on_rainbios(tmp_path):
    nextor.boot(outside(nextor.KERNEL), nextor.system_disk(tmp_path), "--mask-rom", "sunrise",
                "--bios", outside("rainbios_msx2.rom"),
                "--sub-rom", outside("rainbios_msx2_sub.rom"))


def test_a_disk_that_cannot_be_written_is_an_error(tmp_path):
    """A file that is cut short fails as a hole on a full file system does, and needs no mount."""
    rom, disk = tmp_path / "ide.rom", tmp_path / "disk.img"
    rom.write_bytes(bytes(128 * KB))
    disk.write_bytes(bytes(64 * KB))
    script = subprocess.Popen(
        [CARTSIM, rom, "--mask-rom", "sunrise", "--disk", disk, "--cycles", "-"],
        stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    print("read 0x4000", file=script.stdin, flush=True)
    script.stdout.readline()
    os.truncate(disk, 0)
    _, errors = script.communicate(
        "write 0x4104 1\nwrite 0x7E02 1 0 0 0 0xE0 0x30\nwrite 0x7C00 1 2\n")
    assert script.returncode == 1 and "disk.img: the file system is full" in errors


def test_a_stick_whose_file_fails_is_an_error(tmp_path):
    stick = tmp_path / "stick.img"
    stick.write_bytes(bytes(64 * KB))
    with Pins(pack(tmp_path, "--bridge", "-t", "plain", rom=bytes(32 * KB)), "--usb", stick,
              check=False) as pins:
        pins.read_block(0x4000, 1)
        os.truncate(stick, 0)
        pins.stop(1.5)
    assert pins.report().exit_code == 1 and "stick.img: Input/output error" in pins.report().errors


def test_quick_boot_leaves_the_logos_ram_unwritten_as_the_manual_says(tmp_path):
    rom = program_rom(tmp_path, "")
    assert run_program(rom, "--peek", "0xC001:64").peeked == [b"\xff" * 64]
    full = run(CARTSIM, rom, "--mask-rom", "plain", "--json", "--expect-out", DONE_PORT,
               "--peek", "0xC001:64")
    assert json.loads(full.stdout)["steps"][1]["bytes"] != "FF" * 64
