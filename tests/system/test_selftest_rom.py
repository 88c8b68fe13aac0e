"""The self-test of a ROM cartridge: banks and wait states."""

import re

import pytest

from support.selftest import NO_WAITS, run_in_openmsx, run_selftest, selftest_rom
from support.tools import KB, LOADROM, THOROUGH, as_file, cartsim, pack, run

thorough = pytest.mark.skipif(not THOROUGH, reason="slow; set $DAYBREAK_THOROUGH")

# Our name: openMSX's, the size in KB when none is asked for, and the size of a bank.
TYPES = {
    "plain": ("Page12", 32, 16),
    "linear48": ("Page012", 48, 16),
    "konami": ("Konami", 128, 8),
    "konami-scc": ("KonamiSCC", 128, 8),
    "ascii8": ("ASCII8", 256, 8),
    "ascii16": ("ASCII16", 256, 16),
    "neo8": (None, 256, 8),
    "neo16": (None, 256, 16),
    "generic8": ("8kB", 256, 8),
    "generic16": ("16kB", 256, 16),
    "ascii16x": (None, 256, 16),
    "manbow2": ("Manbow2", 512, 8),
    "hamaraja-night": ("HamarajaNight", 512, 8),
    "ascii8-sram2": ("ASCII8SRAM2", 256, 8),
    "ascii8-sram8": ("ASCII8SRAM8", 256, 8),
    "ascii8-sram32": ("ASCII8SRAM32", 256, 8),
    "koei-sram8": ("KoeiSRAM8", 256, 8),
    "koei-sram32": ("KoeiSRAM32", 256, 8),
    "wizardry": ("Wizardry", 256, 8),
    "ascii16-sram2": ("ASCII16SRAM2", 256, 16),
    "ascii16-sram8": ("ASCII16SRAM8", 256, 16),
    "game-master2": ("GameMaster2", 128, 8),
    "r-type": ("R-Type", 384, 16),
    "cross-blaim": ("CrossBlaim", 64, 16),
    "harry-fox": ("HarryFox", 64, 16),
    "super-swangi": ("SuperSwangi", 64, 16),
    "msx-write": ("MSXWrite", 256, 16),
    "majutsushi": ("Majutsushi", 128, 8),
    "synthesizer": ("Synthesizer", 32, 16),
    "playball": ("PlayBall", 32, 16),
    "zemina80": ("Zemina80in1", 256, 8),
    "zemina90": ("Zemina90in1", 256, 16),
    "zemina126": ("Zemina126in1", 256, 16),
    "yamanooto": (None, 256, 8),
    "konami-ultimate": (None, 256, 8),
    "rbsc-flash": (None, 256, 8),
    "holy-quran": ("AlQuranDecoded", 256, 8),
    "wonder-kid": (None, 256, 16),
    "nettou-yakyuu": (None, 256, 8),
    "arc": ("Arc", 32, 16),
    "namco": (None, 32, 16),
}
# Their registers fit none of the self-test's kinds.
MULTICARTS = ["al-alamiah30", "korean128", "matra", "retrohard31", "zemina25"]


def all_good(size_kb, bank_kb):
    return f"{size_kb // bank_kb} of {bank_kb} KB, all good"


def test_every_type_of_loadrom_is_listed_here():
    refusal = run(LOADROM, "--selftest", "-t", "none").stderr
    listed = re.findall(r"[a-z0-9-]+", refusal.split("The types are:")[1])
    assert set(listed) == {*TYPES, *MULTICARTS}


@pytest.mark.parametrize("name", MULTICARTS)
def test_a_type_with_no_self_test_is_refused(tmp_path, name):
    result = run(LOADROM, "--selftest", "-t", name, "-o", tmp_path / "x.uf2")
    assert result.returncode == 2 and "the self-test does not know this type" in result.stderr


def test_the_default_says_what_it_finds(tmp_path):
    assert run_selftest(pack(tmp_path, "--selftest")).findings == {
        "Machine": "MSX2, 50 Hz, 3.58 MHz",
        "Slot": "1",
        "Mapper": "Konami SCC",
        "Banks": "16 of 8 KB, all good",
        "Waits": NO_WAITS,
        "Margin": "280 ns; flash EF4018, 100 MHz",
        "Sound": "scales on PSG, then SCC",
        "Starts": "counted with -t ascii8-sram8",
        "verdict": "PASS",
    }


@pytest.mark.parametrize("name", [name if name in ("ascii16x", "neo8") else
                                  pytest.param(name, marks=thorough) for name in TYPES])
def test_each_type_passes_on_the_firmware(tmp_path, name):
    report = run_selftest(pack(tmp_path, "--selftest", "-t", name))
    assert report.findings["Banks"] == all_good(*TYPES[name][1:])


def test_it_counts_its_starts(tmp_path):
    image = pack(tmp_path, "--selftest", "-t", "ascii8-sram8", "--selftest-size", 32)
    chip = ("--machine", "msx1", "--flash-file", tmp_path / "flash.bin", "--flash-size", "2M")
    cartsim(image, "--quick-boot", *chip, "--expect", "Starts   1, saved", "--wait", 1.1)
    assert run_selftest(image, *chip).findings["Starts"] == "2, saved within 2 s"


def test_an_sram_that_is_not_there_is_a_fault(tmp_path):
    findings = run_in_openmsx(tmp_path, selftest_rom(tmp_path, "-t", "ascii8-sram8"), "ASCII8",
                              seconds=12)
    assert findings["Starts"] == "BAD: the SRAM takes no writes"


@pytest.mark.parametrize("name", [name for name in TYPES if TYPES[name][0]])
def test_each_type_passes_in_openmsx(tmp_path, name):
    rom_type, size_kb, bank_kb = TYPES[name]
    found = run_in_openmsx(tmp_path, selftest_rom(tmp_path, "-t", name), rom_type,
                           machine="msx1", seconds=7)
    assert (found["Banks"], found["verdict"]) == (all_good(size_kb, bank_kb), "PASS")


@pytest.mark.parametrize("name, size_kb", [("plain", 16), ("konami-scc", 264), ("neo16", 4128)])
def test_other_sizes(tmp_path, name, size_kb):
    rom = selftest_rom(tmp_path, "-t", name, "--selftest-size", size_kb)
    report = run_selftest(as_file(rom, tmp_path / "x.rom"), "--mask-rom", name)
    assert report.findings["Banks"] == all_good(size_kb, TYPES[name][2])


@thorough
@pytest.mark.parametrize("name, size_kb", [("ascii16x", 4128), ("neo8", 2056)])
def test_bank_numbers_over_255_on_the_firmware(tmp_path, name, size_kb):
    report = run_selftest(pack(tmp_path, "--selftest", "-t", name, "--selftest-size", size_kb))
    assert report.findings["Banks"] == all_good(size_kb, TYPES[name][2])


@pytest.mark.parametrize("options, cause", [
    (["-t", "plain", "--selftest-size", 64], "16 or 32 KB"),
    (["-t", "ascii16", "--selftest-size", 40], "32 to 4096 KB, in steps of 16 KB"),
    (["-t", "ascii8", "--selftest-size", 4096], "32 to 2048 KB"),
    (["-s", "--selftest-size", 64], "always 128 KB"),
])
def test_an_impossible_size_is_refused(tmp_path, options, cause):
    result = run(LOADROM, "--selftest", *options, cwd=tmp_path)
    assert result.returncode == 2 and cause in result.stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("options, machine, slot", [
    (["--machine", "msx1", "--ram", 16, "--slot", 2], "MSX1, 50 Hz, 3.58 MHz", "2"),
    (["--machine", "msx2+", "--mhz", 5.369318], "MSX2+, 50 Hz, 5.37 MHz", "1"),
])
def test_it_names_the_machine(tmp_path, options, machine, slot):
    rom = as_file(selftest_rom(tmp_path, "-t", "plain"), tmp_path / "x.rom")
    found = run_selftest(rom, "--mask-rom", "plain", *options).findings
    assert (found["Machine"], found["Slot"]) == (machine, slot)


def test_a_60_hz_machine_and_a_slot_expander(tmp_path):
    rom = as_file(selftest_rom(tmp_path, "-t", "linear48"), tmp_path / "x.rom")
    found = run_in_openmsx(tmp_path, machine="C-BIOS_MSX2_JP", options=[
        "-exta", "slotexpander", "-cartd", rom, "-romtype", "Page012"])
    assert (found["Machine"], found["Slot"], found["Banks"], found["verdict"]) == (
        "MSX2, 60 Hz, 3.58 MHz", "1-1", all_good(48, 16), "PASS")


def test_too_little_ram_is_said_in_words(tmp_path):
    rom = as_file(selftest_rom(tmp_path), tmp_path / "x.rom")
    report = run_selftest(rom, "--mask-rom", "konami-scc", "--machine", "msx1", "--ram", 8,
                          verdict="FAIL")
    assert "needs 16 KB" in report.text


def test_the_wrong_mapper_fails(tmp_path):
    image = pack(tmp_path, "-t", "konami", rom=selftest_rom(tmp_path, "-t", "ascii8"))
    report = run_selftest(image, verdict="FAIL")
    assert report.findings["Banks"] == "BAD: bank 0 is not at A000h"


def test_one_wrong_bit_fails(tmp_path, rng):
    rom = bytearray(selftest_rom(tmp_path, "--selftest-size", 48))
    rom[5 * 8 * KB + rng.randrange(0x1FFA)] ^= 1 << rng.randrange(8)
    report = run_selftest(pack(tmp_path, "-t", "konami-scc", rom=rom), verdict="FAIL")
    assert report.findings["Banks"] == "BAD: bank 5 corrupt at 4000h"


def test_wait_states_fail_and_the_count_is_the_simulators(tmp_path):
    image = pack(tmp_path, "--classic", "-t", "plain", rom=selftest_rom(tmp_path, "-t", "plain"))
    report = run_selftest(image, verdict="FAIL")
    opcode, data = map(float, re.fullmatch(r"BAD: opcode (.*), data (.*)",
                                           report.findings["Waits"]).groups())
    assert opcode == pytest.approx(report.waits["opcode"] / report.fetches, abs=0.02)
    assert data == pytest.approx(report.waits["data"] / (report.reads - report.fetches), abs=0.02)


def test_wait_states_are_no_fault_with_the_classic_engine(tmp_path):
    report = run_selftest(pack(tmp_path, "--selftest", "--classic", "-t", "plain"))
    assert report.findings["Waits"] != NO_WAITS
