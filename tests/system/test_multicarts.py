"""The Yamanooto and the Konami Ultimate Collection at the pins: their registers, SCC and flash.
Also the one port that another cartridge answers on.
"""

import pytest

from support.mappers import KINDS, differences, fetches_code_after_write
from support.pins import Pins
from support.scc import SCC_I_SWITCHES, scc_cycles
from support.tools import KB, MB, pack

NAMES = ("yamanooto", "konami-ultimate")
REGISTERS = (0x7FFD, 0x7FFE, 0x7FFF, 0xBFFE, 0x5000, 0x6000, 0x7000, 0x8000, 0x9000, 0xA000, 0xB000)
CODE_WINDOWS = (0x4000, 0x6000, 0x8000, 0xA000)
WINDOWS = (*CODE_WINDOWS, 0x9800, 0xB800)
WRITES_FLASH = 0x10


@pytest.fixture(scope="module", params=NAMES)
def cartridge(request, tmp_path_factory):
    """An image, and a maker of models. Each 8 KB of the ROM repeats its own two-byte number."""
    rom = b"".join(bank.to_bytes(2, "little") * 4 * KB for bank in range(4 * MB // (8 * KB)))
    image = pack(tmp_path_factory.mktemp("image"), "-t", request.param, rom=rom)
    return image, lambda: KINDS[request.param].model(rom)


def register_cycles(rng, mapper, count):
    """Every write is to a register, and leaves them unlocked. The next cycle looks at its work."""
    cycles, answers = [], bytearray()
    for _ in range(count):
        address = rng.choice(REGISTERS)
        value = rng.choice((rng.randrange(256), rng.randrange(256), 0xBF))
        value &= {0x7FFF: 0xE9, 0x7FFD: 0xF8}.get(address, 0xFF)
        fetch_from_ram = [("other-read", 0, 0)] if mapper.needs_code_in_ram(address) else []
        mapper.write(address, value)
        windows = (rng.choice(CODE_WINDOWS), *rng.sample(WINDOWS, len(WINDOWS)))
        reads = [window + rng.randrange(2) for window in windows]
        cycles += [("write", address, value), *fetch_from_ram,
                   *(("fetch", read) for read in reads)]
        answers += bytes(map(mapper.read, reads))
    return cycles, bytes(answers)


def scc_i_cycles(rng, mapper, count):
    return scc_cycles(rng, mapper, 4 * count, fetches_code_after_write, SCC_I_SWITCHES)


@pytest.mark.parametrize("make_cycles", [register_cycles, scc_i_cycles])
@pytest.mark.parametrize("mhz", [3.58, 5.37])
def test_cycles_match_the_reference(cartridge, rng, make_cycles, mhz):
    image, make_model = cartridge
    cycles, answers = make_cycles(rng, make_model(), 600)
    with Pins(image, "--mhz", mhz) as pins:
        pins.show_speed()
        assert differences(cycles, pins.play(cycles), answers) == []
    assert mhz > 4 or pins.report().added_waits == 0


def test_the_flash_takes_a_byte_only_when_it_is_enabled(cartridge):
    image, _ = cartridge
    program = [(0x4AAA, 0xAA), (0x4555, 0x55), (0x4AAA, 0xA0), (0xA400, 0x01)]

    def write_and_poll(pins, writes):
        for address, value in writes:
            pins.play([("write", address, value), ("other-read", 0, 0)])  # the code is in RAM
        return pins.poll(0xA400, 0, 1, seconds=0.1)

    with Pins(image) as pins:
        assert write_and_poll(pins, program) == 3
        assert write_and_poll(pins, [(0x7FFF, WRITES_FLASH), *program]) == 1
        assert write_and_poll(pins, [(0x7FFF, 0), (0xB000, 7)]) == 7
        assert write_and_poll(pins, [(0xB000, 3)]) == 1


def test_the_ultimate_collection_moves_its_windows_after_one_more_fetch(tmp_path, rng):
    rom = rng.randbytes(256 * KB)
    with Pins(pack(tmp_path, "-t", "konami-ultimate", rom=rom)) as pins:
        fetched = pins.play([("write", 0x7FFE, 5), ("fetch", 0x4000), ("fetch", 0x4000)])
    assert fetched == bytes([rom[0], rom[5 * 8 * KB]])


def test_arc_answers_its_copy_protection(tmp_path, rng):
    asks = [cycle for value in (0x35, 0x34, 0x35, 0x35, 0x35)
            for cycle in (("out", 0x7F, value), ("in", 0x7F))]
    with Pins(pack(tmp_path, "-t", "arc", rom=rng.randbytes(32 * KB))) as pins:
        assert pins.play(asks) == b"\xFF\xFF\xFF\xDA\xFF"
