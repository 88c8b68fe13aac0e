"""The self-test of the memory mapper. Faults that the firmware cannot be made to have are caused
in openMSX."""

import pytest

from support.disks import make_disk
from support.selftest import (NO_WAITS, after_access, run_on_openmsx_sunrise, run_selftest,
                              selftest_rom)
from support.tools import TEST_BIOS, as_file, cartsim, pack

GOOD_RAM = {"RAM": "192 KB, march test good", "Subslots": "good", "Ports": "read-back good",
            "In RAM": NO_WAITS}


@pytest.fixture
def stick(tmp_path):
    return make_disk(tmp_path / "stick.img")


@pytest.mark.parametrize("options, machine, ports", [
    ([], ["--machine", "msx1", "--buffered-slot"], "read-back good"),
    ([], ["--ram", 512], "another mapper answers too"),
    (["--no-readback", "--bridge"], [], "read-back is turned off"),
])
def test_the_firmware_passes(tmp_path, stick, options, machine, ports):
    report = run_selftest(pack(tmp_path, "--selftest", "-m", *options), *machine, "--usb", stick)
    assert report.findings.items() >= {
        **GOOD_RAM, "Slot": "1-0", "Ports": ports, "Stick": "cartsim Simulated stick"}.items()


def test_waits_are_counted_even_from_inside_the_cartridges_ram(tmp_path):
    rom = as_file(selftest_rom(tmp_path, "-m"), tmp_path / "x.rom")
    report = cartsim(pack(tmp_path, "-m", "--classic", "--nextor", rom), "--bios", TEST_BIOS,
                     "--ram", 16, "--expect", "opcode", "--wait", 0.01)
    assert "50 Hz, 3.58 MHz" in report.text and "BAD: opcode 1.00" in report.text


def test_a_cartridge_without_the_mapper_fails(tmp_path, stick):
    rom = as_file(selftest_rom(tmp_path, "-m"), tmp_path / "x.rom")
    report = run_selftest(rom, "--mask-rom", "sunrise", "--disk", stick, verdict="FAIL")
    assert report.findings["RAM"] == "BAD: the slot is not expanded"


def test_missing_read_back_fails(tmp_path, stick):
    rom = as_file(selftest_rom(tmp_path, "-m"), tmp_path / "x.rom")
    report = run_selftest(pack(tmp_path, "-m", "--no-readback", "--nextor", rom),
                          "--machine", "msx1", "--usb", stick, verdict="FAIL")
    assert report.findings["Ports"] == "BAD: read-back is wrong"


def mapper_in_openmsx(folder, script="", size_kb=192, internal_ram=True):
    return run_on_openmsx_sunrise(folder, script, size_kb, internal_ram, seconds=7)


@pytest.mark.parametrize("internal_ram", [True, False])
def test_it_passes_wherever_the_bios_puts_page_3(tmp_path, internal_ram):
    found = mapper_in_openmsx(tmp_path, internal_ram=internal_ram)
    assert found.items() >= {**GOOD_RAM, "verdict": "PASS"}.items()


@pytest.mark.parametrize("size_kb", [128, 256])
def test_the_wrong_size_fails(tmp_path, size_kb):
    found = mapper_in_openmsx(tmp_path, size_kb=size_kb)
    assert (found["RAM"], found["verdict"]) == (f"BAD: {size_kb} KB, not 192", "FAIL")


@pytest.mark.parametrize("segment, offset, fault, internal_ram", [
    (11, 0x3FFF, "debug write mapper $cell [expr {[debug read mapper $cell] | 1}]", True),
    (5, 0x0000, "debug write mapper $cell [expr {[debug read mapper $cell] & 0x7F}]", True),
    (0, 0x2345, "debug write mapper $cell 0", False),
    (7, 0x1000, "debug write mapper [expr {$cell + 256}] [debug read mapper $cell]", True),
], ids=["stuck-high", "stuck-low", "under-the-program", "two-addresses-in-one"])
def test_a_bad_cell_fails(tmp_path, segment, offset, fault, internal_ram):
    script = f"set cell {segment * 0x4000 + offset}" + after_access(
        "write_mem", 0x8000 + offset, fault, f"[debug read MapperIO 2] % 16 == {segment}")
    found = mapper_in_openmsx(tmp_path, script, internal_ram=internal_ram)
    assert (found["RAM"], found["verdict"]) == (f"192 KB, BAD: segment {segment}", "FAIL")


@pytest.mark.parametrize("script, heading, finding", [
    (after_access("read_mem", 0xFFFF, "reg A [expr {[reg A] | 0x40}]", "[reg PC] >= 0x8000"),
     "Subslots", "BAD: FFFFh reads wrong"),
    (after_access("write_io", 0xFD, "debug write MapperIO 1 2"),
     "Subslots", "BAD: wrong segment in a page"),
    (after_access("read_io", 0xFF, "reg A 0xFF"), "Ports", "BAD: read-back is wrong"),
], ids=["subslot-bit", "deaf-port", "silent-port"])
def test_bad_switching_fails(tmp_path, script, heading, finding):
    found = mapper_in_openmsx(tmp_path, script)
    assert (found[heading], found["verdict"]) == (finding, "FAIL")
