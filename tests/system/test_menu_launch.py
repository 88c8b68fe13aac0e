"""A game that the menu starts cannot tell that there was one."""

from collections import namedtuple
from pathlib import Path

import pytest

from support.menu import AT_50_HZ, AT_60_HZ, START, WAIT_FOR_MENU, WITH_TURBO, pack_menu, use_menu
from support.programs import DONE_PORT, TRACE_PORT, program_rom, run_until_done
from support.tools import KB, TEST_BIOS, assemble, cartsim, pack, thorough

TRACE = ("--trace-port", TRACE_PORT)
UNTIL_DONE = ("--expect-out", DONE_PORT)
STRICT = ("--bios", TEST_BIOS)
IS_50_HZ = 2
TURN_T_STATES = 37

Seen = namedtuple("Seen", "tag register_9 handed frame_t_states")


def inspector(folder, header_at=0x4000, init_at=0x4010, tag=1, size=32 * KB):
    code = assemble(folder, Path(__file__).with_name("inspector.asm"), HEADER_AT=header_at,
                    INIT_AT=init_at, TAG=tag, TRACE=TRACE_PORT, DONE=DONE_PORT)
    return code.ljust(size, b"\xFF")


def seen(report):
    traced = report.traced
    return Seen(traced[0], traced[1], traced[2:-2].hex(" ", -2),
                int.from_bytes(traced[-2:], "little") * TURN_T_STATES)


def hertz(what, mhz=3.579545):
    return round(mhz * 1e6 / what.frame_t_states, -1)


def play(image, *options):
    return use_menu(image, *TRACE, *options, *START, *UNTIL_DONE)


@pytest.mark.parametrize("machine", [
    ("--machine", "msx1", "--ram", 16), (*STRICT, "--slot", 2),
    thorough(("--machine", "msx1", "--ram", 8)), thorough(("--machine", "msx2")),
    thorough(("--machine", "msx2+", "--slot", 2, "--buffered-slot", "--refresh-select")),
    thorough(("--mhz", 7.16)),
], ids=lambda options: " ".join(Path(str(word)).name for word in options))
def test_the_game_gets_the_registers_and_slots_that_it_gets_alone(tmp_path, machine):
    rom = inspector(tmp_path)
    alone = run_until_done(pack(tmp_path, rom=rom), *machine)
    report = play(pack_menu(tmp_path, {"Game.rom": rom}), *machine)
    assert seen(report)[:3] == seen(alone)[:3]
    assert (report.restarts, report.added_waits, report.ports_driven) == (1, 0, [])


@pytest.mark.parametrize("header_at, init_at", [
    (0x4000, 0x4004), (0x8000, 0xB000), thorough(0x4000, 0x40FF), thorough(0x4000, 0x5F00),
    thorough(0x4000, 0x7000), thorough(0x4000, 0x9000)], ids=hex)
def test_60_hz_is_set_after_the_restart_and_leaves_no_other_trace(tmp_path, header_at, init_at):
    rom = inspector(tmp_path, header_at, init_at, size=0xC000 - header_at)
    alone = seen(run_until_done(pack(tmp_path, rom=rom)))
    ours = seen(play(pack_menu(tmp_path, {"Game.rom": rom}), *AT_60_HZ))
    assert (hertz(alone), hertz(ours)) == (50, 60)
    assert alone.register_9 & IS_50_HZ and ours.register_9 == alone.register_9 - IS_50_HZ
    assert ours.handed == alone.handed


def test_turbo_reaches_a_game_in_flash_and_an_msx1_is_left_alone(tmp_path):
    rom = inspector(tmp_path, size=256 * KB)
    image = pack_menu(tmp_path, {"Game.ASC-16.rom": rom})
    chip = ("--flash-file", tmp_path / "flash.bin", "--flash-size", "2M")
    fast = play(image, *chip, "--machine", "msx2+", "--panasonic", *WITH_TURBO, *AT_60_HZ)
    assert fast.t_states / fast.seconds > 3.58e6 and fast.added_waits > 0
    assert not seen(fast).register_9 & IS_50_HZ

    # Register 9 of an MSX1's VDP is register 1, so a write to it would end the frame interrupt.
    msx1 = play(image, *chip, "--machine", "msx1")
    assert (hertz(seen(msx1)), msx1.added_waits) == (50, 0)


HOOKS_AND_RETURNS = """
        org 4000h
        db "AB"
        dw init
        ds 12
init:   push iy
        pop af
        ld (0FEDBh),a
        ld hl,later
        ld (0FEDCh),hl
        ld a,0F7h
        ld (0FEDAh),a
        ret
later:  out (DONE),a
        jr $
"""


@pytest.mark.parametrize("steps", [STRICT, thorough(AT_50_HZ)], ids=["strict", "prelude"])
def test_a_game_may_hook_h_stke_and_return(tmp_path, steps):
    rom = assemble(tmp_path, HOOKS_AND_RETURNS, DONE=DONE_PORT).ljust(32 * KB, b"\xFF")
    assert play(pack_menu(tmp_path, {"Game.rom": rom}), *steps).restarts == 1


def test_a_basic_program_is_found_as_one_even_with_a_prelude(tmp_path):
    """C-BIOS has no BASIC, but notes in SLTATR which pages have a program."""
    rom = (b"AB" + bytes(6) + b"\x10\x80" + bytes(6) + b"\0\0\0").ljust(16 * KB, b"\0")
    look = ("--wait", 0.9, "--peek", "0xFCC9:64", "--peek", "0xFFE8")
    alone = cartsim(pack(tmp_path, rom=rom), "--quick-boot", *look)
    ours = use_menu(pack_menu(tmp_path, {"Game.rom": rom}), *AT_60_HZ, *START, *look)
    assert any(alone.peeked[0]) and ours.peeked[0] == alone.peeked[0]
    assert (ours.text, ours.restarts) == (alone.text, 1)
    assert not ours.peeked[1][0] & IS_50_HZ


# Puts a cartridge in page 2's RAM, as games do that copy themselves there.
LEAVES_A_HEADER = """
        ld hl,ghost
        ld de,8000h
        ld bc,16
        ldir
"""
GHOST = """
ghost:  db "AB"
        dw 8004h
        ld a,0EEh
        out (TRACE),a
        jr $
"""


def test_reset_returns_to_the_menu_and_no_header_is_left_in_ram(tmp_path):
    rom = program_rom(tmp_path, LEAVES_A_HEADER, GHOST).read_bytes()
    image = pack_menu(tmp_path, {"A.rom": inspector(tmp_path), "Ghost.rom": rom})
    report = use_menu(image, *STRICT, *TRACE, "--reset", 1.1, "--press", "down", *START,
                      *UNTIL_DONE, *WAIT_FOR_MENU, "--expect", "2/2", "--peek", "0x8000:2",
                      "--press", "f5", "--expect", "nothing to run", seconds=2.5)
    assert (report.peeked, report.traced) == ([b"AB"], b"")


def test_the_logo_is_skipped_through_the_bios(tmp_path):
    """The BIOS is given an inverted port F4h, which a direct write would get wrong."""
    bios = bytearray(TEST_BIOS.read_bytes())
    bios[0x2D] = 2
    bios[0x17A:0x180] = b"\xAF\xC9\x00" b"\xC3\x90\x01"  # RDRES: XOR A; RET.  WRRES: JP 0190h
    bios[0x190:0x194] = b"\x2F\xD3\xF4\xC9"  # CPL; OUT (0F4h),A; RET
    (tmp_path / "inverted.rom").write_bytes(bios)
    report = use_menu(pack_menu(tmp_path, {"Game.rom": inspector(tmp_path)}), "--bios",
                      tmp_path / "inverted.rom", "--trace-port", 0xF4, *START, *UNTIL_DONE)
    assert report.traced == b"\x7F"


def test_a_turbo_r_gets_its_r800_through_the_bios(tmp_path):
    """cartsim has no R800, so this BIOS only reports the call."""
    bios = bytearray(TEST_BIOS.read_bytes())
    bios[0x2D] = 3
    bios[0x17A:0x183] = b"\xC9\0\0" b"\xC9\0\0" b"\xD3\x2D\xC9"  # CHGCPU: OUT (2Dh),A; RET
    (tmp_path / "turbo-r.rom").write_bytes(bios)
    report = use_menu(pack_menu(tmp_path, {"Game.rom": inspector(tmp_path)}), "--bios",
                      tmp_path / "turbo-r.rom", "--trace-port", 0x2D, *WITH_TURBO, *START,
                      *UNTIL_DONE)
    assert report.traced == b"\x81"


SUMS_BANKS = """
        ld b,16
bank:   ld a,b
        ld (6800h),a
        ld a,(7FFFh)
        out (TRACE),a
        djnz bank
"""


def test_a_chosen_mapper_is_served_with_the_waits_and_margin_of_a_rom_alone(tmp_path, rng):
    rom = program_rom(tmp_path, SUMS_BANKS).read_bytes()[:8 * KB] + rng.randbytes(248 * KB)
    alone = run_until_done(pack(tmp_path, "-t", "ascii8", rom=rom), "--machine", "msx1")
    ours = play(pack_menu(tmp_path, {"Game.KonSCC.rom": rom}), "--machine", "msx1",
                "--press", "f2,down,right", "--expect", "ASCII8", "--press", "esc")
    assert len(set(alone.traced)) > 8 and ours.traced == alone.traced
    assert (ours.added_waits, alone.added_waits) == (0, 0)
    assert ours.min_margin_ns == pytest.approx(alone.min_margin_ns, abs=10)


@pytest.mark.parametrize("delay", [*map(thorough, (0.001, 0.0137, 0.024, 0.1))])
def test_the_prelude_waits_for_a_slow_boot_rom(tmp_path, delay):
    image = pack_menu(tmp_path, {"Game.rom": inspector(tmp_path)})
    assert hertz(seen(play(image, "--boot-delay", delay, *AT_60_HZ))) == 60
