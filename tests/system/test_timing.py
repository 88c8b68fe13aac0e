"""Pins each mode's wait states and tightest margin, so that a slower bus loop fails."""

import pytest

from support.mappers import KINDS, differences, random_cycles
from support.pins import Pins
from support.tools import KB, pack

SRAM, FLASH = 128, 1024
LATE_SLOT = ("--timing", "sltsl-delay=80")
CLASSIC_LATE_SLOT = ("--timing", "sltsl-delay=65")  # its /WAIT must follow /SLTSL
SLOW_SHIFTERS = ("--timing", "sltsl-rise=300,iorq-rise=300")


def play(folder, rng, size_kb, *options, packing=(), count=4000):
    rom = rng.randbytes(size_kb * KB)
    cycles, answers = random_cycles(rng, KINDS["ascii8"].model(rom), count,
                                    lambda cycle, _: 0x4000 <= cycle[1] < 0xC000)
    for _ in range(count // 4):
        cycles.insert(rng.randrange(len(cycles)), rng.choice(
            [("other-read", 0x4000, 0x5A), ("other-write", 0x6000, 7), ("out", 0x98, 1)]))
    with Pins(pack(folder, "-t", "ascii8", *packing, rom=rom), *options) as pins:
        pins.show_speed()
        assert differences(cycles, pins.play(cycles), answers) == []
    return pins.report()


@pytest.mark.parametrize("size_kb, mhz, waits, margin_ns", [
    (SRAM, 3.579545, (0, 0), 260),
    (SRAM, 5.37, (0, 0), 100),
    (SRAM, 7.16, (0, 0), 25),
    (FLASH, 3.579545, (0, 0), 20),
    (FLASH, 5.37, (1, 2), 100),
])
@pytest.mark.parametrize("machine", [(), LATE_SLOT, ("--refresh-select",), ("--edges", "early")],
                         ids=["worst", "late-slot", "refresh-select", "early"])
def test_default_engine(tmp_path, rng, size_kb, mhz, waits, margin_ns, machine):
    report = play(tmp_path, rng, size_kb, "--mhz", mhz, *machine)
    assert report.waits_a_read == waits
    assert report.min_margin_ns >= margin_ns
    assert (report.chip["system_hz"], report.chip["flash_hz"]) == (200_000_000, 100_000_000)


@pytest.mark.parametrize("size_kb, waits, margin_ns", [(SRAM, (1, 2), 260),
                                                       (FLASH, (2.4, 3.4), 260)])
@pytest.mark.parametrize("machine", [(), CLASSIC_LATE_SLOT, SLOW_SHIFTERS, ("--refresh-select",)],
                         ids=["worst", "late-slot", "slow-shifters", "refresh-select"])
def test_classic_engine(tmp_path, rng, size_kb, waits, margin_ns, machine):
    report = play(tmp_path, rng, size_kb, *machine, packing=["--classic"])
    opcode, data = report.waits_a_read
    assert opcode <= waits[0] and data <= waits[1]
    assert report.min_margin_ns >= margin_ns
    assert report.chip["flash_hz"] == 50_000_000


@pytest.mark.parametrize("size_kb", [SRAM, FLASH])
@pytest.mark.parametrize("machine", [SLOW_SHIFTERS, ("--other-wait", "2:3")])
def test_slow_shifters_and_another_device_s_waits(tmp_path, rng, size_kb, machine):
    assert play(tmp_path, rng, size_kb, *machine).added_waits == 0


@pytest.mark.parametrize("size_kb, fastest", [(SRAM, 7.16), (FLASH, 5.37)])
def test_every_clock_in_between(tmp_path, rng, size_kb, fastest):
    for tenths in range(30, int(fastest * 10) + 1):
        play(tmp_path, rng, size_kb, "--mhz", tenths / 10, count=400)


# How far each assumed delay may be from its guess before the default engine fails, at 3.58 MHz.
@pytest.mark.parametrize("delay", ["sltsl-delay=100", "sltsl-rise=300", "iorq-rise=300",
                                   "shifter-fall=40", "pad=15", "release=30", "address-hold=0"])
@pytest.mark.parametrize("size_kb", [SRAM, FLASH])
def test_margin_against_each_assumed_delay(tmp_path, rng, size_kb, delay):
    assert play(tmp_path, rng, size_kb, "--timing", delay).added_waits == 0


@pytest.mark.parametrize("extra_cycles", [-2, 1, 2, 3, 4, 5, 6, 11, 20])
def test_slower_flash_hardware_costs_a_wait_and_never_a_late_byte(tmp_path, rng, extra_cycles):
    report = play(tmp_path, rng, FLASH, "--assume", f"ssi-start-cycles={2 + extra_cycles}")
    assert report.waits_a_read == (0, int(extra_cycles > 4))


def test_a_program_in_flash_can_switch_a_panasonic_to_turbo(tmp_path, rng):
    rom = rng.randbytes(FLASH * KB)
    with Pins(pack(tmp_path, "-t", "ascii8", rom=rom)) as pins:
        assert pins.play([("out", 0x40, 1), ("out", 0x41, 0), ("out", 0x40, 8), ("out", 0x41, 1),
                          ("fetch", 0x4000, 4)]) == rom[:4]
        assert pins.report().added_waits == 0
        assert pins.play([("out", 0x41, 0), ("mhz", 5.37), ("fetch", 0x4000, 4)]) == rom[:4]


def test_turbo_waits_stay_in_the_pages_that_show_flash(tmp_path, rng):
    with Pins(pack(tmp_path, "-t", "ascii8", rom=rng.randbytes(FLASH * KB)), "--mhz", 5.37) as pins:
        pins.play(("other-read", address, 0) for address in (0x0000, 0x3FFF, 0xC000, 0xFFFF) * 9)
        pins.play(("in", port) for port in range(256))
    assert sum(pins.report().waits.values()) == 0


@pytest.mark.parametrize("name, size_kb", [("plain", 32), ("ascii8", 192), ("manbow2", 512),
                                           ("hamaraja-night", 512), ("ascii16x", 8192),
                                           ("neo16", 16 * KB - 64)])
def test_first_answer_within_25_ms_of_reset(tmp_path, rng, name, size_kb):
    image = pack(tmp_path, "-t", name, rom=b"AB\x10\x40" + rng.randbytes(size_kb * KB - 4))
    with Pins(image, "--boot-delay", 0, boot=0) as pins:
        assert pins.poll(0x4000, 0xFF, ord("A"), seconds=0.1) == ord("A")
    assert pins.report().first_answer_seconds <= 0.025
