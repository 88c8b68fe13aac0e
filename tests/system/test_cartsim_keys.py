"""Keys by name, held keys, the joysticks and Panasonic's turbo."""

import pytest

from support.programs import TRACE_PORT, program_rom, run_program
from support.tools import CARTSIM, cartsim, run

# Reports each change of what `read` leaves in A.
WATCH = """
        ld d,0FFh
again:  {read}
        cp d
        jr z,again
        ld d,a
        out (TRACE),a
        jr again
"""
KEY_ROW = "ld a,{}\n out (0AAh),a\n in a,(0A9h)"
JOYSTICK = ("ld a,15\n out (0A0h),a\n ld a,{}\n out (0A1h),a\n"
            " ld a,14\n out (0A0h),a\n in a,(0A2h)\n or 0C0h")


def changes(tmp_path, read, *steps):
    rom = program_rom(tmp_path, WATCH.format(read=read))
    report = cartsim(rom, "--mask-rom", "plain", "--machine", "msx1", "--quick-boot",
                     "--trace-port", TRACE_PORT, "--wait", 1, *steps, "--wait", 0.01)
    return [~value & 0xFF for value in report.traced]


@pytest.mark.parametrize("row, keys, bits", [(6, "f1,F3,shift", [0x20, 0x80, 0x01]),
                                             (7, "f5,return", [0x02, 0x80]),
                                             (8, "down,space", [0x40, 0x01]), (2, "a", [0x40])])
def test_keys_are_pressed_by_name(tmp_path, row, keys, bits):
    assert changes(tmp_path, KEY_ROW.format(row), "--press", keys) == \
        [value for bit in bits for value in (bit, 0)]


def test_a_held_key_stays_down_while_others_are_pressed(tmp_path):
    assert changes(tmp_path, KEY_ROW.format(8), "--hold", "up", "--press", "space",
                   "--release", "up") == [0x20, 0x21, 0x20, 0]


@pytest.mark.parametrize("control, moves", [(0x0F, "up,right,b"), (0x4F, "2:up,2:right,2:b")])
def test_each_port_has_a_joystick(tmp_path, control, moves):
    assert changes(tmp_path, JOYSTICK.format(control), "--joystick", moves) == [1, 0, 8, 0, 32, 0]


def test_a_joystick_shows_in_its_own_port_only(tmp_path):
    assert changes(tmp_path, JOYSTICK.format(0x0F), "--hold", "joystick2-a,joystick-left") == [4]


def test_a_psg_that_pulls_the_buttons_low_reads_them_as_pressed(tmp_path):
    assert changes(tmp_path, JOYSTICK.format(0x0C)) == [0x30]


@pytest.mark.parametrize("option, value", [("--press", "f6"), ("--press", ""), ("--hold", "a,,b"),
                                           ("--joystick", "fire"), ("--joystick", "3:a")])
def test_unknown_names_are_refused(tmp_path, option, value):
    result = run(CARTSIM, tmp_path / "any.uf2", option, value)
    assert result.returncode == 2 and option in result.stderr


@pytest.mark.parametrize("options, maker, speed", [([], 0xFF, 1), (["--panasonic"], 0xF7, 1.5)])
def test_panasonic_turbo(tmp_path, options, maker, speed):
    timed = "in a,(40h)\n out (TRACE),a\n ld b,0\n djnz $\n out (TRACE),a\n"
    rom = program_rom(tmp_path, f"ld a,8\n out (40h),a\n {timed} xor a\n out (41h),a\n {timed}")
    report = run_program(rom, "--machine", "msx1", *options)
    times = report.trace_seconds
    assert report.traced[0] == maker
    assert (times[1] - times[0]) / (times[3] - times[2]) == pytest.approx(speed, rel=0.01)
