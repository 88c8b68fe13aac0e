"""The ideal cartridge, which the benchmark takes for the limit, does the same work as ours."""

import pytest

from support.disks import SECTOR
from support.mappers import KINDS, random_cycles
from support.pins import Pins
from support.tools import KB

CONTROL, DATA, ERROR, COUNT, STATUS = 0x4104, 0x7C00, 0x7E01, 0x7E02, 0x7E07
READY, WANTS_DATA, FAILED = 0x50, 0x58, 0x51


def ideal(folder, content, kind, *options):
    (folder / "ideal.rom").write_bytes(content)
    return Pins(folder / "ideal.rom", "--mask-rom", kind, *options)


@pytest.mark.parametrize("kind", ["konami", "konami-scc", "ascii8", "ascii16", "neo8", "neo16"])
def test_a_mapper_matches_the_reference(tmp_path, rng, kind):
    for size in KINDS[kind].sizes_kb:
        rom = rng.randbytes(size * KB)
        cycles, answers = random_cycles(rng, KINDS[kind].model(rom), 3000)
        with ideal(tmp_path, rom, kind) as pins:
            assert pins.play(cycles) == answers


@pytest.mark.parametrize("header, size, kind, start", [
    (b"AB\x10\x40", 16, "plain", 0x4000), (b"AB\x10\x80", 16, "plain", 0x8000),
    (b"AB\x10\x80", 32, "plain", 0x4000), (b"\xF3\xC3", 48, "plain", 0),
    (b"AB\x10\x40", 16, "plain:0", 0)])
def test_a_plain_rom_finds_its_place(tmp_path, header, size, kind, start):
    rom = header.ljust(size * KB, b"\0")
    with ideal(tmp_path, rom, kind) as pins:
        assert pins.read_block(0, 64 * KB) == (b"\xFF" * start + rom).ljust(64 * KB, b"\xFF")


def test_the_instant_disk_reads_and_writes_its_file(tmp_path, rng):
    disk, old, new = tmp_path / "disk.img", rng.randbytes(8 * SECTOR), rng.randbytes(SECTOR)
    disk.write_bytes(old)
    with ideal(tmp_path, bytes(128 * KB), "sunrise", "--disk", disk) as pins:
        def command(code, sector, count):
            pins.write(COUNT, bytes([count, sector, 0, 0, 0xE0, code]))
            return pins.read(STATUS)

        pins.write(CONTROL, 1)
        assert command(0x20, 2, 2) == WANTS_DATA
        assert pins.read_block(DATA, SECTOR) + pins.read_block(DATA, SECTOR) == old[1024:2048]
        assert pins.read(STATUS) == READY
        assert command(0x30, 7, 1) == WANTS_DATA
        pins.write(DATA, new)
        assert (command(0x30, 7, 2), pins.read(ERROR)) == (FAILED, 0x10)
    assert disk.read_bytes() == old[:7 * SECTOR] + new


def test_the_ideal_memory_mapper_has_12_segments(tmp_path):
    with ideal(tmp_path, bytes(128 * KB), "sunrise-mapper") as pins:
        assert [pins.inp(port) for port in range(0xFC, 0x100)] == [0xF3, 0xF2, 0xF1, 0xF0]
        pins.write(0xFFFF, 0x10)
        assert pins.read(0xFFFF) == 0xEF
        pins.play(cycle for segment in range(16)
                  for cycle in [("out", 0xFE, segment), ("write", 0x8000, segment)])
        assert list(pins.play(cycle for segment in range(12)
                              for cycle in [("out", 0xFE, segment), ("read", 0x8000)])) == [
            12, 13, 14, 15, *range(4, 12)]
