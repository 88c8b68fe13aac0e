"""The boot race, and Nextor on the cartridge's mapper RAM."""

import pytest

from support import nextor
from support.programs import program_rom, run_until_done
from support.tools import KB, TEST_BIOS, THOROUGH, assemble, pack

STRICT = ("--bios", TEST_BIOS, "--reject", "BIOS stopped")
BIOSES = {"strict-msx1": (*STRICT, "--machine", "msx1"),
          "strict-msx2": (*STRICT, "--machine", "msx2", "--ram", 128),
          "cbios-msx1": ("--machine", "msx1"),
          "cbios-msx2": ("--machine", "msx2", "--ram", 64)}
on_each_bios = pytest.mark.parametrize("bios", BIOSES.values(), ids=BIOSES)

# The BIOS probes in its first milliseconds, and the firmware needs about 10 more to start.
DELAYS_MS = range(0, 201, 5) if THOROUGH else (0, 1, 15, 60, 200)

# Says whether the BIOS knows that our slot is expanded, then times a loop in the cartridge's RAM.
IN_MAPPER_RAM = """
        ld a,(0FCC1h + 1)
        and 80h
        out (TRACE),a
        ld a,91h - 0Ch          ; slot 1-1
        ld h,80h
        call 0024h
        di
        ld a,11
        out (0FEh),a
        ld hl,routine
        ld de,8000h
        ld bc,routine_end - routine
        ldir
        ld (8100h),sp
        ld sp,0C000h
        call 8000h
        ld sp,(8100h)
"""
ROUTINE = """
routine:
        ld b,0
        ld hl,1
        out (TRACE),a
again:  push hl
        ex (sp),hl
        pop de
        inc hl
        djnz again
        ld a,e
        out (TRACE),a
        ret
routine_end:
"""
ROUTINE_T_STATES = 256 * (12 + 20 + 11 + 7 + 14) - 5 + 5 + 12
Z80_HZ = 3_579_545


def image_with(folder, code, data, *options):
    """Has the program in Nextor's place."""
    rom = program_rom(folder, code, data)
    rom.write_bytes(rom.read_bytes().ljust(128 * KB, b"\xff"))
    return pack(folder, "-m", "--nextor", rom, *options)


@pytest.fixture
def image(tmp_path):
    return image_with(tmp_path, IN_MAPPER_RAM, ROUTINE)


def assert_came_up(report, boots=1):
    assert (report.traced[-3], report.traced[-1]) == (0x80, 0)
    assert (1 <= report.restarts <= boots, report.added_waits) == (True, 0)


@on_each_bios
@pytest.mark.parametrize("delay_ms", DELAYS_MS)
def test_comes_up_with_one_restart_at_any_boot_delay(image, bios, delay_ms):
    assert_came_up(run_until_done(image, *bios, "--boot-delay", delay_ms / 1000))


def test_comes_up_on_an_msx2_plus(image):
    assert_came_up(run_until_done(image, "--machine", "msx2+"))


@on_each_bios
def test_comes_up_after_a_reset_at_any_moment(image, rng, bios):
    length = run_until_done(image, *bios).seconds
    for _ in range(2):
        reset = f"{rng.uniform(0, length - 0.002):.6f}:{rng.choice((0.001, 0.01, 0.1))}"
        assert_came_up(run_until_done(image, *bios, "--reset", reset), boots=2)


def test_code_and_stack_run_at_full_speed_from_mapper_ram(image):
    start, end = run_until_done(image, *BIOSES["strict-msx1"]).trace_seconds[-2:]
    assert round((end - start) * Z80_HZ) == ROUTINE_T_STATES


READ_BACK = """
        ld a,5
        out (0FEh),a
        in a,(0FEh)
        out (TRACE),a
        ld a,21
        out (0FEh),a
        in a,(0FEh)
        out (TRACE),a
"""


@pytest.mark.parametrize("ram_kb, options, answers", [
    (64, (), (0xF5, 0xF5)), (128, (), (0xF5, 0xF5)), (128, ("--no-readback",), (0xFD, 0xFD)),
    (512, (), (0xE5, 0xF5)), (512, ("--no-readback",), (0xE5, 0xF5))])
def test_read_back_beside_another_mapper(tmp_path, ram_kb, options, answers):
    """Where both drive the bus, a low bit wins."""
    image = image_with(tmp_path, READ_BACK, "", *options)
    report = run_until_done(image, "--ram", ram_kb, "--buffered-slot")
    assert report.traced == bytes(answers)
    assert report.ports_driven == ([] if options else [0xFE])


# Sends each mapper's slot and number of segments to a port that Nextor does not write to.
LIST_PORT = 0x2D
LIST_MAPPERS = f"""
        org 100h
        xor a
        ld de,0401h
        call 0FFCAh
next:   ld a,(hl)
        or a
        ret z
        ld bc,{2 * 256 + LIST_PORT}
        otir
        ld de,6
        add hl,de
        jr next
"""
OUR_RAM_SLOT = 0x85

MACHINES = [("msx1", 64), ("msx2", 64), ("msx2", 128), ("msx2", 256), ("msx2", 512)]


@pytest.mark.parametrize("machine, ram_kb", MACHINES)
def test_nextor_s_ram_disk_gives_a_file_back(tmp_path, rng, machine, ram_kb):
    # DOS takes 6 segments of all the mappers together, and COMMAND2.COM one.
    ram_disk_kb = 192 - 7 * 16 + (ram_kb if ram_kb > 64 else 0)
    content = rng.randbytes(int(ram_disk_kb * 0.9) * KB)
    files = {"A.BIN": content, "LIST.COM": assemble(tmp_path, LIST_MAPPERS)}
    disk = nextor.system_disk(tmp_path, "LIST", "RAMDISK 4064", "RAMDISK", "COPY A.BIN H:",
                              "COPY H:A.BIN B.BIN", files=files)
    report = nextor.boot(nextor.pack_nextor(tmp_path, "-m"), disk, "--machine", machine,
                         "--ram", ram_kb, "--trace-port", LIST_PORT, seconds=120)
    assert dict(zip(report.traced[::2], report.traced[1::2]))[OUR_RAM_SLOT] == 12
    assert f"RAM disk is {ram_disk_kb}K" in report.text
    assert disk.read("B.BIN") == content
    assert (report.restarts, report.added_waits) == (1, 0)


@on_each_bios
@pytest.mark.parametrize("delay_ms", DELAYS_MS[::4])
def test_nextor_boots_at_any_boot_delay_and_after_a_reset(tmp_path, rng, bios, delay_ms):
    nextor.boot(nextor.pack_nextor(tmp_path, "-m"), nextor.system_disk(tmp_path), *bios,
                "--boot-delay", delay_ms / 1000, "--reset", f"{rng.uniform(0.1, 3.5):.6f}")
