"""The test BIOS is as unforgiving as it claims, so that passing on it means something."""

import pytest

from support.broken_firmware import broken_image
from support.programs import program_rom, run_program
from support.tools import TEST_BIOS, cartsim

EXPTBL, BOTTOM = 0xFCC1, 0xFC48


def boot_with_mapper(folder, code, *options):
    """Runs `code` from subslot 0 of an ideal cartridge that has RAM in subslot 1."""
    return run_program(program_rom(folder, code), "--mask-rom", "sunrise-mapper", "--bios",
                       TEST_BIOS, *options)


@pytest.mark.parametrize("machine, expanded", [
    ("msx1", [0, 128, 0, 0]), ("msx2", [0, 128, 0, 128])])
def test_it_finds_the_expanded_slots(tmp_path, machine, expanded):
    report = boot_with_mapper(tmp_path, "", "--machine", machine, "--peek", f"{EXPTBL}:4")
    assert report.peeked == [bytes(expanded)]


def test_the_cartridges_ram_becomes_the_systems(tmp_path):
    report = boot_with_mapper(tmp_path, " in a,(0A8h)\n out (TRACE),a", "--peek", 0xFFFF)
    assert report.traced == bytes([0b01_01_01_00])
    assert report.peeked == [bytes([0b01_01_00_00 ^ 0xFF])]


@pytest.mark.parametrize("ram, bottom", [(8, 0xE0), (16, 0xC0), (64, 0x80)])
def test_it_sizes_the_ram(tmp_path, ram, bottom):
    report = run_program(program_rom(tmp_path, ""), "--bios", TEST_BIOS, "--machine", "msx1",
                         "--ram", ram, "--peek", BOTTOM + 1)
    assert report.peeked == [bytes([bottom])]


def test_it_has_chosen_its_slots_within_2_ms(tmp_path):
    report = boot_with_mapper(tmp_path, "", "--trace-port", 0xA8)
    assert [time for time in report.trace_seconds if 0.002 < time < 0.3] == []
    assert min(report.trace_seconds) < 0.0001


@pytest.mark.parametrize("port", range(0xFC, 0x100))
def test_it_never_sets_up_a_mapper(tmp_path, port):
    assert boot_with_mapper(tmp_path, "", "--trace-port", port).traced == b""


def test_it_freezes_on_a_slot_that_changes_after_the_probe(tmp_path):
    report = cartsim(broken_image(tmp_path, "EXPANDS_LATE"), "--bios", TEST_BIOS, "--seconds", 0.35)
    assert "a slot has changed" in report.text


def test_a_missing_service_is_named(tmp_path):
    report = cartsim(program_rom(tmp_path, " call 0093h"), "--mask-rom", "plain", "--bios",
                     TEST_BIOS, "--seconds", 0.5)
    assert "no service at 0093" in report.text
