"""Pins each mode's wait states and tightest margin, so that a slower bus loop fails."""

import pytest

from support.pins import Pins
from support.timing import ALL_AT_ONCE, FLASH, SLOW_SSI, SRAM, STANDARD_MHZ, Traffic, some_delays
from support.tools import KB, SCALE, THOROUGH, pack

LATE_SLOT = ("--timing", "sltsl-delay=80")
CLASSIC_LATE_SLOT = ("--timing", "sltsl-delay=65")  # its /WAIT must follow /SLTSL
SLOW_SHIFTERS = ("--timing", "sltsl-rise=300,iorq-rise=300")


def play(folder, rng, size_kb, *options, packing=(), count=4000):
    return Traffic(folder, rng, size_kb, *packing).play(*options, count=count)


@pytest.mark.parametrize("size_kb, mhz, waits, margin_ns", [
    (SRAM, STANDARD_MHZ, (0, 0), 270),
    (SRAM, 5.37, (0, 0), 110),
    (SRAM, 7.16, (0, 0), 25),
    (FLASH, STANDARD_MHZ, (0, 0), 60),
    (FLASH, 5.37, (1, 2), 150),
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


def clocks(slowest, fastest, step):
    """From one to the other, in MHz, by hundredths."""
    return [each / 100 for each in range(slowest, fastest + 1, 1 if THOROUGH else step)]


@pytest.mark.parametrize("size_kb, fastest", [(SRAM, 716), (FLASH, 716)])
def test_every_clock_in_between(tmp_path, rng, size_kb, fastest):
    traffic = Traffic(tmp_path, rng, size_kb)
    for mhz in clocks(300, fastest, 10):
        traffic.play("--mhz", mhz, count=400)


@pytest.mark.parametrize("machine", [(), ("--buffered-slot",), ("--timing", "pad=10", *SLOW_SSI)],
                         ids=["plain", "buffered", "slow-chip"])
def test_every_clock_around_the_one_where_the_waits_begin(tmp_path, rng, machine):
    traffic = Traffic(tmp_path, rng, FLASH)
    waits = [traffic.play("--mhz", mhz, *machine, count=400).added_waits
             for mhz in clocks(366, 386, 1)]
    assert waits[0] == 0 < waits[-1]


@pytest.mark.parametrize("machine", [
    ("--timing", "rd=113,data-setup=62"), ("--timing", "pad=10", *SLOW_SSI), ("--timing", "rd=128"),
    ("--buffered-slot",), ALL_AT_ONCE, ("--timing", "rd=113,data-setup=62,pad=10", *SLOW_SSI),
    ("--timing", "rd=30"), ("--timing", "address-hold=108"),
], ids=" ".join)
def test_flash_needs_no_wait_on_a_slow_machine(tmp_path, rng, machine):
    assert play(tmp_path, rng, FLASH, *machine).added_waits == 0


@pytest.mark.parametrize("size_kb", [SRAM, FLASH])
def test_combinations_of_all_assumed_delays(tmp_path, rng, size_kb):
    traffic = Traffic(tmp_path, rng, size_kb)
    for _ in range(SCALE * (40 if size_kb == FLASH else 10)):
        machine = some_delays(rng)
        assert traffic.play(*machine, count=600).added_waits == 0, machine


def test_combinations_with_an_ssi_that_needs_waits(tmp_path, rng):
    traffic = Traffic(tmp_path, rng, FLASH)
    for _ in range(SCALE * 15):
        traffic.play(*some_delays(rng, extra_ssi_cycles=60), count=600)


@pytest.mark.parametrize("delay, waits", [("rd=200", (1, 2)),
                                          ("rd=113,data-setup=150", (0, 1))])
def test_flash_waits_serve_a_bus_that_is_too_slow(tmp_path, rng, delay, waits):
    report = play(tmp_path, rng, FLASH, "--timing", delay, packing=["--flash-waits"], count=1000)
    assert report.waits_a_read == waits


def test_flash_waits_leave_a_rom_in_sram_alone(tmp_path, rng):
    assert play(tmp_path, rng, SRAM, packing=["--flash-waits"], count=1000).added_waits == 0


@pytest.mark.parametrize("size_kb", [SRAM, FLASH])
@pytest.mark.parametrize("flash, mhz", [("flash-round-trip-ps=13000", 100),
                                        ("flash-top-mhz=80", 50)])
def test_flash_that_misreads_is_sampled_later_or_slowed(tmp_path, rng, size_kb, flash, mhz):
    report = play(tmp_path, rng, size_kb, "--assume", flash, count=1000)
    assert report.chip["flash_hz"] == mhz * 1_000_000
    assert (report.added_waits > 0) == (size_kb == FLASH and mhz == 50)


# How far each assumed delay may be from its guess before the default engine fails, at 3.58 MHz.
@pytest.mark.parametrize("delay", ["sltsl-delay=100", "sltsl-rise=300", "iorq-rise=300",
                                   "shifter-fall=40", "pad=15", "release=30", "address-hold=0"])
@pytest.mark.parametrize("size_kb", [SRAM, FLASH])
def test_margin_against_each_assumed_delay(tmp_path, rng, size_kb, delay):
    assert play(tmp_path, rng, size_kb, "--timing", delay).added_waits == 0


@pytest.mark.parametrize("extra_cycles, waits", [
    (-2, (0, 0)), (1, (0, 0)), (4, (0, 0)), (5, (0, 1)), (12, (0, 1)), (40, (1, 2)), (98, (2, 3))])
def test_slower_flash_costs_waits_and_never_a_late_byte(tmp_path, rng, extra_cycles, waits):
    slower = f"ssi-start-cycles={2 + extra_cycles}"
    report = play(tmp_path, rng, FLASH, "--assume", slower, count=1000)
    assert report.waits_a_read == waits


@pytest.mark.parametrize("name, first, second", [
    ("manbow2", 0x4555, 0x42AA), ("rbsc-flash", 0x4555, 0x42AA), ("ascii16x", 0x4AAA, 0x4554)])
def test_code_in_a_flash_chip_can_begin_to_unlock_it(tmp_path, rng, name, first, second):
    traffic = Traffic(tmp_path, rng, 512, kind=name)
    writes = [(first, 0xAA), (0x7000, 0), (first, 0xAA), (second, 0x55)]
    with Pins(traffic.image, *ALL_AT_ONCE) as pins:
        assert pins.play(cycle for write in writes for cycle in (
            ("write", *write), ("fetch", 0x4000))) == traffic.rom[:1] * len(writes)
    assert pins.report().added_waits == 0


@pytest.mark.parametrize("name, size_kb", [("plain", 32), ("ascii8", 192), ("manbow2", 512),
                                           ("hamaraja-night", 512), ("ascii16x", 8192),
                                           ("neo16", 16 * KB - 64)])
def test_first_answer_within_25_ms_of_reset(tmp_path, rng, name, size_kb):
    image = pack(tmp_path, "-t", name, rom=b"AB\x10\x40" + rng.randbytes(size_kb * KB - 4))
    with Pins(image, "--boot-delay", 0, boot=0) as pins:
        assert pins.poll(0x4000, 0xFF, ord("A"), seconds=0.1) == ord("A")
    assert pins.report().first_answer_seconds <= 0.025
