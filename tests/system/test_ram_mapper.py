"""The expanded slot and its mapper RAM, at the pins."""

import pytest

from support.mappers import differences
from support.pins import Pins
from support.timing import ALL_AT_ONCE, INSTANT_BUFFERS
from support.tools import KB, pack

SUBSLOTS = 0xFFFF
PORTS = range(0xFC, 0x100)
ALL_RAM = 0x55
SUNRISE_CONTROL = 0x4104


class Reference:
    """Knows only the RAM that was written. The IDE overlay stays off."""

    def __init__(self, rom):
        self.rom, self.rom_page = rom, 0
        self.subslots = 0x10
        self.registers = [3, 2, 1, 0]
        self.ram = {}

    def subslot(self, address):
        return self.subslots >> (address // 0x4000 * 2) & 3

    def cell(self, address):
        return self.registers[address // 0x4000] % 16 % 12, address % 0x4000

    def read(self, address):
        if address == SUBSLOTS:
            return 0xFF - self.subslots
        if self.subslot(address) == 1:
            return self.ram.get(self.cell(address))
        if self.subslot(address) == 0 and address // 0x4000 == 1:
            return self.rom[self.rom_page * 0x4000 + address % 0x4000]
        return 0xFF

    fetch = read

    def write(self, address, value):
        if address == SUBSLOTS:
            self.subslots = value
        elif self.subslot(address) == 1:
            self.ram[self.cell(address)] = value
        elif self.subslot(address) == 0 and address == SUNRISE_CONTROL:
            self.rom_page = int(f"{value >> 5:03b}"[::-1], 2)

    def out(self, port, value):
        if port in PORTS:
            self.registers[port - PORTS[0]] = value

    def inp(self, port):
        return 0xF0 | self.registers[port - PORTS[0]]


def random_cycle(rng):
    address = rng.randrange(0, 0x10000, 0x4000) + rng.choice((0, 0x104, 0x3C00, 0x3E07, 0x3FFF))
    value = rng.randrange(256)
    return rng.choices(
        [("read", address), ("fetch", address),
         ("write", address, value & 0xFE if address == SUNRISE_CONTROL else value),
         ("write", SUBSLOTS, rng.choice((value, value & 0x55, ALL_RAM))),
         ("other-write", address, value), ("other-read", address, value),
         ("out", rng.choice((*PORTS, 0xF8, 0x7E)), value), ("in", rng.choice(PORTS))],
        weights=(6, 6, 8, 1, 1, 1, 3, 1))[0]


def can_follow(before, kind):
    """A Z80 reads data straight after a write only to take an interrupt in mode 2, and then that
    write was to its stack, which is not on a register."""
    if before[0] != "write":
        return True
    return kind == "fetch" or (before[1] not in (SUBSLOTS, SUNRISE_CONTROL)
                               and kind not in ("in", "out"))


def random_cycles(rng, reference, count):
    cycles, answers = [("fetch", SUBSLOTS)], bytearray([reference.read(SUBSLOTS)])
    while len(cycles) < count:
        kind, *operands = cycle = random_cycle(rng)
        if not can_follow(cycles[-1], kind):
            continue
        act = getattr(reference, {"in": "inp"}.get(kind, kind), lambda *_: None)
        answer = act(*operands)
        if kind in ("read", "fetch", "in"):
            if answer is None:
                continue
            answers.append(answer)
        cycles.append(cycle)
    return cycles, bytes(answers)


def expand(pins):
    """What the restart ROM does."""
    pins.play([("write", 0x7FF7, 0xDB), ("other-read", 0xF000, 0xC7), ("idle", 8)])


@pytest.fixture
def rom(rng):
    return rng.randbytes(128 * KB)


@pytest.fixture
def build(tmp_path, rom):
    (tmp_path / "nextor.rom").write_bytes(rom)
    return lambda *options: pack(tmp_path, "-m", "--nextor", tmp_path / "nextor.rom", *options)


def play_random(image, rng, rom, *options):
    cycles, answers = random_cycles(rng, Reference(rom), 20000)
    with Pins(image, "--buffered-slot", *options) as pins:
        pins.show_speed()
        expand(pins)
        assert differences(cycles, pins.play(cycles), answers) == []
    assert (pins.report().ports_driven, pins.report().ports_stretched) == (list(PORTS), [])
    return pins.report()


@pytest.mark.parametrize("options", [(), ("--edges", "early"), ("--refresh-select",), ALL_AT_ONCE,
                                     ("--timing", "sltsl-delay=80,sltsl-rise=300,iorq-rise=300")])
def test_random_cycles_match_with_no_wait(build, rng, rom, options):
    assert play_random(build(), rng, rom, *options).added_waits == 0


@pytest.mark.parametrize("mhz", [5.37, 6.3, pytest.param(7.16, marks=pytest.mark.xfail(
    strict=True, raises=AssertionError, reason="FFFFh's second answer comes too late"))])
def test_random_cycles_match_in_turbo(build, rng, rom, mhz):
    play_random(build(), rng, rom, "--mhz", mhz, *INSTANT_BUFFERS)


def test_flash_waits_let_a_buffered_slot_run_at_5_mhz(build, rng, rom):
    play_random(build("--flash-waits"), rng, rom, "--mhz", 5.37)


def test_random_cycles_match_with_the_classic_engine(build, rng, rom):
    play_random(build("--classic"), rng, rom)


def test_twelve_segments_and_their_aliases(build):
    with Pins(build()) as pins:
        expand(pins)
        for segment in range(12):
            pins.play([("out", 0xFE, segment), ("write", 0x8000, segment + 100)])
        seen = pins.play(cycle for value in range(256)
                         for cycle in (("out", 0xFE, value), ("fetch", 0x8000)))
    assert list(seen) == [value % 16 % 12 + 100 for value in range(256)]


def test_the_slot_is_a_plain_rom_until_it_is_expanded_and_after_a_reset(build, rom):
    with Pins(build()) as pins:
        for _ in range(2):
            pins.play([("write", SUBSLOTS, 0xF0), ("write", 0x7FF7, 0x24), ("write", 0x8000, 1)])
            assert pins.read_block(0x4000, 2) == b"AB"
            assert (pins.read(SUBSLOTS), pins.read(0x8000)) == (0xFF, 0xFF)
            assert [pins.inp(port) for port in PORTS] == [0xF3, 0xF2, 0xF1, 0xF0]
            expand(pins)
            assert (pins.read(SUBSLOTS), pins.read_block(0x4000, 16)) == (0xEF, rom[:16])
            pins.out(0xFD, 9)
            pins.reset()


def test_no_other_port_is_driven(build):
    with Pins(build()) as pins:
        pins.play(("in", port) for port in range(256))
    assert (pins.report().ports_driven, pins.report().ports_stretched) == (list(PORTS), [])


def test_no_readback_leaves_the_ports_write_only(build):
    with Pins(build("--no-readback")) as pins:
        expand(pins)
        pins.play([("write", 0x8000, 1), ("out", 0xFE, 5), ("write", 0x8000, 2), ("in", 0xFE)])
        assert pins.play([("fetch", 0x8000), ("out", 0xFE, 1), ("fetch", 0x8000)]) == b"\2\1"
    assert pins.report().ports_driven == []
