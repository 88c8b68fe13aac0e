"""The margin probe at the pins, and the self-test's row that uses it."""

import re

import pytest

from support.pins import Pins
from support.selftest import run_selftest, selftest_rom
from support.timing import ALL_AT_ONCE, FLASH, SRAM, Traffic
from support.tools import THOROUGH, as_file, pack

SELECT, OPEN, LATER, CLOSE = (("out", 0x40, 0xDB), ("out", 0x41, 0x4D), ("out", 0x41, 1),
                              ("out", 0x40, 0))
PROBED = 0x5000
STEP_NS = 5
# The loop sees /RD up to this much sooner or later, by where in its turn it is.
JITTER_NS = 25


def test_only_the_key_opens_it(tmp_path, rng):
    traffic = Traffic(tmp_path, rng, SRAM)
    start = [("fetch", 0x4000, 8)]
    with Pins(traffic.image) as pins:
        for device in range(256):
            assert pins.play([("out", 0x40, device), LATER, *start]) == traffic.rom[:8]
        assert pins.play([("out", 0x40, 8), OPEN, *start]) == traffic.rom[:8]
        assert pins.play([SELECT, OPEN, OPEN, *start]) == b"MP\x01\x05\xEF\x40\x18\x64"
        assert pins.play([CLOSE, *start]) == traffic.rom[:8]
    assert pins.report().ports_driven == []


@pytest.mark.parametrize("size_kb", [SRAM, FLASH])
@pytest.mark.parametrize("ending", [[CLOSE], [("reset", 0.01), ("stop", 0.1)]],
                         ids=["closed", "reset"])
def test_bytes_go_wrong_at_the_margin_and_recover(tmp_path, rng, size_kb, ending):
    traffic = Traffic(tmp_path, rng, size_kb)
    right = traffic.rom[PROBED - 0x4000:][:16]
    reads = [cycle for at in range(16)
             for cycle in (("other-read", 0xC000, 0),
                           ("idle", rng.randint(1, 9)), ("read", PROBED + at))]
    with Pins(traffic.image) as pins:
        assert pins.play([SELECT, OPEN, *reads]) == right
        margin = pins.report().min_margin_ns
        steps = next(steps for steps in range(2, 100) if pins.play([LATER, *reads]) != right)
        assert 0 < steps * STEP_NS - margin <= JITTER_NS
        assert pins.play([*ending, *reads]) == right
    assert pins.report().min_margin_ns >= margin - JITTER_NS


def test_cartsim_excuses_late_bytes_only_while_they_are_asked_for(tmp_path, rng):
    with Pins(Traffic(tmp_path, rng, FLASH).image, "--timing", "data-setup=200",
              check=False) as pins:
        pins.play([SELECT, OPEN, LATER, ("read", PROBED, 4)])
        assert pins.report().violations == []
        pins.play([SELECT, OPEN, ("read", PROBED, 4)])
    assert pins.report().rules_broken == {"data-late"}


def margin_row(folder, machine, *packing):
    image = pack(folder, "--selftest", *packing)
    report = run_selftest(image, "--machine", "msx1", *machine)
    margin, flash = re.fullmatch(r"(\d+) ns; flash (.*)", report.findings["Margin"]).groups()
    return int(margin), flash, report


SMALLEST_IN_FLASH = ("-t", "ascii16", "--selftest-size", 208)


def test_the_self_test_finds_the_simulator_s_margin_from_flash(tmp_path):
    margin, flash, report = margin_row(tmp_path, ALL_AT_ONCE, *SMALLEST_IN_FLASH)
    assert -STEP_NS <= margin - report.min_margin_ns <= JITTER_NS
    assert flash == "EF4018, 100 MHz"


def test_the_self_test_shows_another_machine_and_another_flash(tmp_path):
    machine = ("--timing", "data-setup=170", "--flash-size", "2M", "--assume", "flash-top-mhz=80")
    margin, flash, report = margin_row(tmp_path, machine, "-t", "plain", "--selftest-size", 16)
    assert -STEP_NS <= margin - report.min_margin_ns <= JITTER_NS
    assert flash == "EF4015, 50 MHz"


@pytest.mark.skipif(not THOROUGH, reason="slow; set $DAYBREAK_THOROUGH")
def test_flash_waits_are_no_fault_when_they_were_asked_for(tmp_path):
    margin, _, report = margin_row(tmp_path, (), "--flash-waits", *SMALLEST_IN_FLASH)
    assert report.findings["Waits"] == "opcode 0.00, data 1.00"
    assert margin > 200


def test_without_a_probe_the_self_test_says_so(tmp_path):
    rom = as_file(selftest_rom(tmp_path, "-t", "plain", "--selftest-size", 16), tmp_path / "x.rom")
    assert run_selftest(rom, "--mask-rom", "plain").findings["Margin"] == "not measured"
