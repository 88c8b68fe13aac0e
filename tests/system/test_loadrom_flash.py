"""--flash, to a folder that looks like the RP2040's drive. Every test names that folder with
--drive, so that a real board on this computer is left alone."""

import os
import pty
import re
import subprocess

import pytest

from support.loadrom import make_rom, mega_rom
from support.tools import KB, MB


@pytest.fixture
def bench(bench):
    bench.put("x.rom", mega_rom("ascii8", 512 * KB))
    return bench


def start(bench, *arguments, stderr=subprocess.PIPE):
    return subprocess.Popen([bench.program, "x.rom", "--drive", "RPI-RP2", *arguments],
                            cwd=bench.folder, stdout=subprocess.PIPE, stderr=stderr, text=True)


def test_the_drive_gets_what_the_file_gets(bench):
    drive = bench.boot_drive()
    assert bench.report("--flash", "x.rom", "--drive", "RPI-RP2")["drive"] == "RPI-RP2"
    assert (drive / "DAYBREAK.UF2").read_bytes() == bench.output.read_bytes()


def test_it_waits_with_a_hint(bench):
    with start(bench) as loadrom:
        assert "BOOTSEL" in loadrom.stderr.readline()
        bench.boot_drive()
        output, errors = loadrom.communicate()
    assert loadrom.returncode == 0 and "Flashed To: RPI-RP2" in output
    assert errors.endswith("#] 100%\n") and "\r" not in errors


def test_a_terminal_shows_the_bar_grow(bench):
    bench.boot_drive()
    ours, theirs = pty.openpty()
    with start(bench, stderr=theirs), open(ours, newline="") as terminal:
        shown = terminal.readline()
        while "100%" not in shown:
            shown += terminal.readline()
    os.close(theirs)
    percentages = [int(number) for number in re.findall(r"\rFlashing \[.{40}\] +(\d+)%", shown)]
    assert len(percentages) > 8 and percentages == sorted(percentages)


@pytest.mark.parametrize("board", ["RP2350", "SAMD21"])
def test_another_board_is_left_alone_and_the_file_is_kept(bench, board):
    drive = bench.boot_drive(board=board)
    result = bench.run("x.rom", "--drive", drive, "--wait", "0")
    assert result.returncode == 1 and b"no RPI-RP2 drive appeared" in result.stderr
    assert os.listdir(drive) == ["INFO_UF2.TXT"] and bench.record().type == 5


def test_a_copy_that_breaks_off_fails(bench):
    (bench.boot_drive() / "DAYBREAK.UF2").symlink_to("/dev/full")
    result = bench.run("x.rom", "--drive", "RPI-RP2")
    assert result.returncode == 1 and b"broke off" in result.stderr and b"100%" not in result.stderr


def test_a_finished_image_is_checked_and_copied(bench):
    drive = bench.boot_drive()
    bench.pack(make_rom(MB), "-t", "ascii8", "-o", "a.uf2")
    image = (bench.folder / "a.uf2").read_bytes()
    assert "lacks some" in bench.refusal(bench.put("cut.uf2", image[:-512]), "--drive", drive)
    assert "finished image" in bench.refusal("a.uf2", "--drive", drive, "--classic")
    assert "too large" in bench.refusal("a.uf2", "--drive", drive, "--flash-size", "1M")
    assert os.listdir(drive) == ["INFO_UF2.TXT"]
    assert bench.report("a.uf2", "--drive", drive)["output"] is None
    assert (drive / "DAYBREAK.UF2").read_bytes() == image
