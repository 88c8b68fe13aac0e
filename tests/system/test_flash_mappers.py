"""The flash chips of ASCII16-X and Manbow 2, at the pins, against AMD's command set."""

import pytest

from support.pins import Pins
from support.tools import KB, pack

TOGGLE, FAILED = 0x40, 0x20


class Flash:
    """A driver that, like a game's, runs from RAM while the chip is busy."""

    def __init__(self, pins):
        self.pins = pins

    def write(self, address, value):
        self.pins.play([("write", address, value), ("other-read", 0xC000, 0)])

    def command(self, value, address=None):
        self.write(self.unlock[0], 0xAA)
        self.write(self.unlock[1], 0x55)
        self.write(address or self.unlock[0], value)

    def program(self, offset, value):
        address = self.reach(offset)
        self.command(0xA0)
        self.write(address, value)
        self.reach(offset)  # the write may have switched the bank too
        return self.pins.poll(address, 0x80, value & 0x80, seconds=0.05)

    def erase(self, offset):
        address = self.reach(offset)
        self.command(0x80)
        self.command(0x30, address)
        self.await_erase(address)

    def await_erase(self, address):
        first, second = self.pins.play([("read", address), ("other-read", 0xC000, 0)] * 2)
        assert (first ^ second, first & 0x80) == (TOGGLE, 0)
        assert self.pins.poll(address, 0x80, 0x80) & 0x80

    def read(self, offset, count=1):
        return self.pins.read_block(self.reach(offset), count)


class Ascii16X(Flash):
    name, unlock = "ascii16x", (0x4AAA, 0x4555)

    def reach(self, offset):
        bank = offset // (16 * KB)
        self.write(0x7000 + (bank & 0xF00), bank & 0xFF)
        return 0x8000 + offset % (16 * KB)


class Manbow2(Flash):
    name, unlock = "manbow2", (0x4555, 0x42AA)

    def reach(self, offset):
        self.write(0xB000, offset // (8 * KB))
        return 0xA000 + offset % (8 * KB)


class HamarajaNight(Manbow2):
    name = "hamaraja-night"


@pytest.fixture(params=[(), ("--classic",)], ids=["default", "classic"])
def plug(request, tmp_path, rng):
    """Returns a driver and the ROM. The default engine must have added no wait in the end."""
    opened = []

    def plug(driver, size_kb):
        rom = rng.randbytes(size_kb * KB)
        opened.append(Pins(pack(tmp_path, "-t", driver.name, *request.param, rom=rom)))
        return driver(opened[-1]), rom

    yield plug
    assert opened[0].close().added_waits == 0 or request.param


def test_ascii16x_names_its_chip(plug):
    flash, rom = plug(Ascii16X, 256)
    flash.command(0x90)
    assert [flash.read(offset)[0] for offset in (0, 2, 4, 0x1C, 0x1E)] == [1, 0x7E, 0, 0x10, 0]
    flash.write(0x40AA, 0x98)
    table = flash.read(0, 0x80)[::2]
    assert (table[0x10:0x13], table[0x27]) == (b"QRY", 23)
    assert table[0x2C:0x35] == bytes([2, 7, 0, 0x20, 0, 126, 0, 0, 1])
    flash.write(0x4000, 0xF0)
    assert flash.read(0, 16) == rom[:16]


def test_manbow2_names_its_chip_and_its_protected_sectors(plug):
    flash, rom = plug(Manbow2, 512)
    flash.command(0x90)
    assert (flash.read(0x60000, 3), flash.read(0x70000, 3)) == (b"\x01\xa4\x01", b"\x01\xa4\x00")
    flash.command(0xF0)
    assert flash.read(0x70000, 16) == rom[0x70000:][:16]


SAVES = [(Ascii16X, 64, 0x6000, 8), (Ascii16X, 512, 0x2000, 8), (Ascii16X, 512, 0x30000, 64),
         (Manbow2, 512, 0x70000, 64), (HamarajaNight, 512, 0x50000, 64)]


@pytest.mark.parametrize("driver, size_kb, sector, sector_kb", SAVES)
def test_program_clears_bits_and_erase_sets_one_sector(plug, rng, driver, size_kb, sector,
                                                       sector_kb):
    flash, rom = plug(driver, size_kb)
    chip = bytearray(rom.ljust(8192 * KB, b"\xff") if driver is Ascii16X else rom * 2)
    end = sector + sector_kb * KB
    offsets = [sector, end - 1, sector + 0x1234]

    def assert_right():
        for first in (sector - 32, sector, sector + 0x1220, end - 32, end):
            assert flash.read(first, 32) == chip[first:first + 32]

    for _ in range(2):
        for offset in offsets:
            chip[offset] &= rng.randrange(256)
            assert flash.program(offset, chip[offset]) == chip[offset]
        assert_right()
        flash.erase(sector + 0x100)
        chip[sector:end] = b"\xff" * sector_kb * KB
        assert_right()


def test_the_rest_of_a_programmed_page_is_kept(plug):
    flash, rom = plug(Ascii16X, 512)
    flash.program(0x42001, 0)
    assert flash.read(0x42000, 8 * KB) == rom[0x42000:0x42001] + b"\0" + rom[0x42002:0x44000]


def test_sectors_can_be_erased_together_and_so_can_the_chip(plug):
    flash, rom = plug(Ascii16X, 512)
    flash.program(0x7F0000, 0x12)
    flash.write(0x6000, 4)
    flash.reach(0x20000)
    flash.command(0x80)
    flash.command(0x30, 0x4000)
    flash.write(0x8000, 0x30)
    flash.await_erase(0x8000)
    assert ([flash.read(offset) for offset in (0x10000, 0x2FFFF, 0x30000, 0x7F0000)]
            == [b"\xff", b"\xff", rom[0x30000:0x30001], b"\x12"])
    flash.command(0x80)
    flash.command(0x10)
    flash.await_erase(0x8000)
    assert flash.read(0x30000, 4) + flash.read(0x7F0000, 4) == b"\xff" * 8


def test_protected_sectors_keep_the_game(plug):
    flash, rom = plug(Manbow2, 512)
    address = flash.reach(0x60000)
    flash.command(0xA0)
    flash.write(address, 0)
    flash.command(0x80)
    flash.command(0x30, address)
    flash.pins.read_block(address, 16)
    assert flash.read(0x60000, 16) == rom[0x60000:][:16]


def test_a_broken_sequence_does_nothing(plug):
    flash, rom = plug(Ascii16X, 512)
    for address, value in ((0x4AAA, 0xAA), (0x4557, 0x55), (0x4AAA, 0xA0), (0x4000, 0)):
        flash.write(address, value)
    assert flash.read(0, 16) == rom[:16]


def test_program_fails_when_ram_is_full_and_an_erase_makes_room(plug, request):
    flash, _ = plug(Ascii16X, 512)
    room_kb = 176 if "classic" in request.node.name else 160
    *pages, last = range(0x100000, 0x100000 + room_kb * KB + 1, 8 * KB)
    assert {flash.program(page, 0x55) for page in pages} == {0x55}
    assert flash.program(last, 0x55) & ~TOGGLE == 0x80 | FAILED
    flash.write(0x4000, 0xF0)
    flash.erase(pages[0])
    assert flash.program(last, 0x55) == 0x55
    assert flash.read(last, 3) + flash.read(pages[8]) == b"\x55\xff\xff\x55"


def test_a_reset_before_the_save_is_stored_brings_the_old_bytes_back(plug):
    flash, rom = plug(Manbow2, 512)
    flash.erase(0x70000)
    flash.pins.reset()
    assert flash.read(0x70000, 16) == rom[0x70000:][:16]
