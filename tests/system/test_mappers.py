"""Every ROM mapper, at the pins, against the reference."""

import pytest

from support.mappers import KINDS, differences, random_cycles
from support.pins import Pins
from support.timing import ALL_AT_ONCE
from support.tools import KB, pack

SIZES = [(name, size) for name, kind in KINDS.items() for size in kind.sizes_kb]
COMMON = ("konami", "konami-scc", "ascii8", "ascii16", "neo8", "neo16")
# Some of their writes hold a Z80 that is faster than 5.7 MHz.
BRAKED = {"ascii16x", "wizardry", "game-master2", *(name for name in KINDS if "sram" in name)}
# Their bank switch ends in time only for an opcode. test_timing_turbo.py has that limit.
LONG_SWITCHES = {"neo8", "neo16", "ascii16x", "cross-blaim"}
WINDOW_EDGES = [first + offset for first in range(0, 0x10000, 0x2000) for offset in (0, 0x1FFF)]


def cartridge(folder, rng, name, size_kb, *options):
    """The image of a random ROM, and the reference with the same ROM."""
    rom = rng.randbytes(size_kb * KB)
    return pack(folder, "-t", name, *options, rom=rom), KINDS[name].model(rom)


def fetches_after_writes(cycle, before):
    """A Z80 reads data straight after a write only to take an interrupt in mode 2."""
    return not (cycle[0] == "read" and before[0] in ("write", "out"))


def play_random(image, rng, mapper, *options, **limits):
    cycles, answers = random_cycles(rng, mapper, 3000, **limits)
    with Pins(image, *options) as pins:
        pins.show_speed()
        assert differences(cycles, pins.play(cycles), answers) == []
    return pins.report()


def assert_shows(pins, mapper):
    assert (pins.play(("read", address) for address in WINDOW_EDGES)
            == bytes(map(mapper.read, WINDOW_EDGES)))


@pytest.mark.parametrize("name, size_kb", SIZES)
def test_random_cycles_match_with_no_wait(tmp_path, rng, name, size_kb):
    image, mapper = cartridge(tmp_path, rng, name, size_kb)
    report = play_random(image, rng, mapper)
    assert (report.added_waits, report.max_wait_ns) == (0, 0)


@pytest.mark.parametrize("name, size_kb", SIZES)
def test_random_cycles_match_at_5_mhz(tmp_path, rng, name, size_kb):
    image, mapper = cartridge(tmp_path, rng, name, size_kb)
    report = play_random(image, rng, mapper, "--mhz", 5.37)
    assert report.added_waits == 0 or size_kb > 192


@pytest.mark.parametrize("name, size_kb", [size for size in SIZES if size[1] <= 192])
def test_random_cycles_match_at_7_mhz_from_sram(tmp_path, rng, name, size_kb):
    image, mapper = cartridge(tmp_path, rng, name, size_kb)
    limits = {"allowed": fetches_after_writes} if name in LONG_SWITCHES else {}
    report = play_random(image, rng, mapper, "--mhz", 7.16, **limits)
    assert report.added_waits == 0 or name in BRAKED


@pytest.mark.parametrize("name, size_kb", [size for size in SIZES if size[1] > 192])
def test_flash_with_every_delay_at_once_and_at_7_mhz(tmp_path, rng, name, size_kb):
    image, mapper = cartridge(tmp_path, rng, name, size_kb)
    report = play_random(image, rng, mapper, *ALL_AT_ONCE, allowed=fetches_after_writes)
    assert report.added_waits == 0
    play_random(image, rng, KINDS[name].model(mapper.rom), "--mhz", 7.16,
                allowed=fetches_after_writes)


@pytest.mark.parametrize("name", KINDS)
def test_classic_engine_matches(tmp_path, rng, name):
    image, mapper = cartridge(tmp_path, rng, name, KINDS[name].sizes_kb[-1], "--classic")
    assert play_random(image, rng, mapper).max_wait_ns <= 2000


def test_rom_that_fills_the_flash(tmp_path, rng):
    image, mapper = cartridge(tmp_path, rng, "neo16", 16 * KB - 64)
    assert play_random(image, rng, mapper).added_waits == 0


@pytest.mark.parametrize("name", COMMON)
def test_every_window_and_mirror_before_any_write(tmp_path, rng, name):
    image, mapper = cartridge(tmp_path, rng, name, 128)
    with Pins(image) as pins:
        assert_shows(pins, mapper)


@pytest.mark.parametrize("bank, shown", [(32, 32), (33, 32), (64, 0), (255, 32)])
def test_33_banks_wrap(tmp_path, rng, bank, shown):
    rom = rng.randbytes(33 * 8 * KB)
    with Pins(pack(tmp_path, "-t", "ascii8", rom=rom)) as pins:
        pins.write(0x6000, bank)
        assert pins.read_block(0x4000, 16) == rom[shown * 8 * KB:][:16]


@pytest.mark.parametrize("engine", [(), ("--classic",)])
def test_no_write_is_lost_in_a_burst(tmp_path, rng, engine):
    """Each burst's first write is the only one to its register, and its last decides another."""
    image, mapper = cartridge(tmp_path, rng, "neo8", 2048, *engine)
    with Pins(image) as pins:
        for length in (*range(2, 24), 1000):
            registers = [0x5000] + [rng.randrange(0x5800, 0x8000, 2) for _ in range(length - 1)]
            for register in registers:
                value = rng.randrange(256)
                pins.write(register, value)
                mapper.write(register, value)
            assert_shows(pins, mapper)


def test_banks_survive_a_bus_that_stands_still(tmp_path, rng):
    image, mapper = cartridge(tmp_path, rng, "ascii16", 512)
    with Pins(image) as pins:
        pins.write(0x7000, 21)
        mapper.write(0x7000, 21)
        pins.stop(10)
        assert_shows(pins, mapper)
    assert pins.report().added_waits == 0


@pytest.mark.parametrize("length", [0.001, 0.005, 0.3])
def test_reset_restores_the_banks(tmp_path, rng, length):
    image, mapper = cartridge(tmp_path, rng, "konami-scc", 512)
    with Pins(image) as pins:
        pins.play(("write", register, 40) for register in (0x5000, 0x7000, 0x9000, 0xB000))
        assert pins.read_block(0x4000, 16) == mapper.rom[40 * 8 * KB:][:16]
        pins.reset(length)
        assert_shows(pins, mapper)


PLAIN = [(8, 0x0000), (8, 0x4000), (8, 0x8000), (16, 0x0000), (16, 0x4000), (16, 0x8000),
         (32, 0x0000), (32, 0x4000), (32, 0x8000), (48, 0x0000), (48, 0x4000), (64, 0x0000)]


@pytest.mark.parametrize("size_kb, start", PLAIN)
def test_plain_rom_sits_at_its_start(tmp_path, rng, size_kb, start):
    rom = rng.randbytes(size_kb * KB)
    image = pack(tmp_path, "-t", "plain", "--start", hex(start), "--no-mirror", rom=rom)
    memory = (b"\xff" * start + rom).ljust(64 * KB, b"\xff")
    with Pins(image) as pins:
        pins.play(("write", address, 1) for address in range(0x4000, 0xC000, 0x800))
        assert (pins.play(("read", address) for address in WINDOW_EDGES)
                == bytes(memory[address] for address in WINDOW_EDGES))


@pytest.mark.parametrize("size_kb, start", [plain for plain in PLAIN if plain[0] <= 32])
def test_small_plain_rom_is_mirrored(tmp_path, rng, size_kb, start):
    rom = rng.randbytes(size_kb * KB)
    with Pins(pack(tmp_path, "-t", "plain", "--start", hex(start), rom=rom)) as pins:
        assert (pins.play(("read", address) for address in WINDOW_EDGES)
                == bytes(rom[(address - start) % len(rom)] for address in WINDOW_EDGES))
