"""Z80s faster than 3.58 MHz: when waits begin, where they stay, and what cannot be served."""

import pytest

from support.disk_drivers import Bridge
from support.mappers import KINDS, differences
from support.pins import Pins
from support.timing import ALL_AT_ONCE, FLASH, SRAM, Traffic
from support.tools import KB, pack

FASTEST = ("--mhz", 7.16)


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


@pytest.mark.parametrize("extra_cycles", [0, 1, 4, 40])
def test_a_slow_iorq_does_not_rob_the_next_opcode_of_its_waits(tmp_path, rng, extra_cycles):
    traffic = Traffic(tmp_path, rng, FLASH)
    cycles = [cycle for at in range(100) for cycle in (("out", 0x98, 1), ("fetch", 0x4000 + at))]
    with Pins(traffic.image, "--mhz", 5.37, "--timing", "iorq-rise=300,pad=7",
              "--assume", f"ssi-start-cycles={2 + extra_cycles}") as pins:
        pins.show_speed()
        assert pins.play(cycles) == traffic.rom[:100]


@pytest.mark.parametrize("mhz", [3.58, 5.37, 6, 6.5, 7.16])
def test_zemina90_from_sram(tmp_path, rng, mhz):
    report = Traffic(tmp_path, rng, SRAM, kind="zemina90").play("--mhz", mhz, count=1000)
    assert report.added_waits == 0 or mhz > 5.37


@pytest.mark.parametrize("name, size_kb", [("ascii8", FLASH), ("neo16", FLASH), ("manbow2", 512),
                                           ("koei-sram32", 192)])  # its SRAM displaces the ROM
@pytest.mark.parametrize("machine", [(), ("--edges", "early"), ("--refresh-select",),
                                     ("--other-wait", "2:3")], ids=" ".join)
def test_flash_at_7_mhz(tmp_path, rng, name, size_kb, machine):
    report = Traffic(tmp_path, rng, size_kb, kind=name).play(*FASTEST, *machine, count=1000)
    assert report.waits["data"] > 0


@pytest.mark.parametrize("mhz", [3.58, 4.5, 5.37, 5.6, 6, 6.5])
def test_flash_waits_serve_a_buffered_slot_at_any_clock(tmp_path, rng, mhz):
    Traffic(tmp_path, rng, FLASH, "--flash-waits").play("--mhz", mhz, "--buffered-slot", count=1000)


@pytest.mark.parametrize("mhz", [4, 5.37, 6.3, 7.16])
def test_the_end_of_a_brake_does_not_end_a_read_s_waits(tmp_path, rng, mhz):
    """LDIR, for one, idles after its write, so the next read can begin as the brake ends."""
    traffic = Traffic(tmp_path, rng, 256, kind="ascii8-sram8")
    cycles, answers = [("write", 0x7000, 0xFF), ("fetch", 0x4000)], traffic.rom[:1]
    for at in range(400):
        cycles += [("write", 0x8000, 0), ("idle", 1 + at % 9),
                   ("fetch" if at % 2 else "read", 0x4000 + at)]
        answers += traffic.rom[at:at + 1]
    with Pins(traffic.image, "--mhz", mhz) as pins:
        pins.show_speed()
        assert differences(cycles, pins.play(cycles), answers) == []


def test_flash_waits_bear_a_hardware_turbo_switch(tmp_path, rng):
    traffic = Traffic(tmp_path, rng, FLASH, "--flash-waits")
    with Pins(traffic.image) as pins:
        for mhz in (5.37, 3.58, 7.16):
            assert pins.play([("mhz", mhz), ("read", 0x4000, 4)]) == traffic.rom[:4]


def interrupt_in_mode_2(stack, address):
    """The Z80 pushes its address, reads a vector at once, and runs the handler."""
    return [("acknowledge",),
            ("write", stack - 1, address >> 8), ("write", stack - 2, address % 256),
            ("read", 0x4010), ("read", 0x4011), ("fetch", 0x4020),
            ("read", stack - 2), ("read", stack - 1)]


# The write that shows writable memory, and the top of a stack there.
STACKS = {
    "ascii8-sram2": (0x7000, 0xFF, 0x8800), "ascii8-sram32": (0x7000, 0xFF, 0x8800),
    "koei-sram8": (0x7000, 0xFF, 0x8800), "wizardry": (0x7000, 0xFF, 0x8800),
    "ascii16-sram8": (0x7000, 0x10, 0x8800), "game-master2": (0xA000, 0x10, 0xB800),
    "konami-scc": (0x9000, 0x3F, 0x9840),
}


@pytest.mark.parametrize("name, size_kb, machine", [
    (name, size_kb, machine) for name in STACKS for size_kb in KINDS[name].sizes_kb
    for machine in (ALL_AT_ONCE, ("--mhz", 5.37), ("--mhz", 6.3), FASTEST)], ids=str)
def test_mode_2_with_the_stack_in_the_cartridge(tmp_path, rng, name, size_kb, machine):
    traffic = Traffic(tmp_path, rng, size_kb, kind=name)
    register, value, stack = STACKS[name]
    cycles, answers = [("write", register, value), ("fetch", 0x4000)], traffic.rom[:1]
    for address in rng.sample(range(0x10000), 40):
        cycles += interrupt_in_mode_2(stack, address)
        answers += traffic.rom[0x10:0x12] + traffic.rom[0x20:0x21] + address.to_bytes(2, "little")
    with Pins(traffic.image, *machine) as pins:
        pins.show_speed()
        assert differences(cycles, pins.play(cycles), answers) == []
    assert pins.report().added_waits == 0 or machine != ALL_AT_ONCE


def cannot(reason):
    """Each of these is a limit in docs/internals/timing.md."""
    return pytest.mark.xfail(reason=reason, strict=True, raises=AssertionError)


@cannot("its /RD pulse is an unbuffered slot's, but /WAIT is due before /RD has come through")
def test_flash_in_a_buffered_slot_at_5_mhz(tmp_path, rng):
    Traffic(tmp_path, rng, FLASH).play("--mhz", 5.37, "--buffered-slot", count=400)


@cannot("nothing announces the change, so the first fast read is not held")
def test_a_hardware_turbo_switch_under_a_program_in_flash(tmp_path, rng):
    traffic = Traffic(tmp_path, rng, FLASH)
    with Pins(traffic.image) as pins:
        assert pins.play([("mhz", 5.37), ("read", 0x4000, 4)]) == traffic.rom[:4]


@cannot("the buffers take 30 ns, and a port's byte has fewer to spare")
def test_ports_in_a_buffered_slot_at_7_mhz(tmp_path):
    with Pins(Bridge.pack(tmp_path), *FASTEST, "--buffered-slot") as pins:
        pins.play([("in", Bridge.CONTROL), ("fetch", 0x4000)] * 50)


@cannot("only a stack on the registers does this, and a brake would slow every bank switch")
@pytest.mark.parametrize("name", ["neo8", "ascii16x"])
def test_a_data_read_straight_after_a_long_register_write(tmp_path, rng, name):
    Traffic(tmp_path, rng, 64, kind=name).play(*FASTEST, count=8000)


@cannot("its /RD pulse is as long as that of a 3.58 MHz Z80 that needs no wait")
def test_3_7_mhz_with_every_delay_at_its_worst(tmp_path, rng):
    traffic = Traffic(tmp_path, rng, FLASH)
    for hundredths in range(366, 373):
        traffic.play("--mhz", hundredths / 100, *ALL_AT_ONCE, count=2000)


@cannot("that write also switches a bank, and its hook leaves less than the 60 ns")
def test_a_yamanooto_s_configuration_with_every_delay_at_its_worst(tmp_path, rng):
    with Pins(Traffic(tmp_path, rng, FLASH, kind="yamanooto").image, *ALL_AT_ONCE) as pins:
        pins.play([("write", 0x7FFF, 0x29), ("fetch", 0xB000), ("write", 0x7FFD, 0xAA),
                   ("fetch", 0xA7FE)] * 20)
