"""What each ROM mapper does, written apart from the firmware's table so that it can judge it.

A mapper keeps, for each 4 KB of the address space, the bytes that show there.
"""

from dataclasses import dataclass

from support.scc import Scc, SccI
from support.tools import KB

PIECE = 4 * KB
NOTHING = b"\xff" * PIECE


class Mapper:
    bank_size = 8 * KB
    at_reset = {}  # address: bank
    pages = (0, 1, 2, 3)  # which page's banks each 16 KB shows
    ports = ()
    needs_fetch = False  # after a write, as any Z80 makes unless it writes to its stack

    def __init__(self, rom):
        self.rom = rom
        self.banks = len(rom) // self.bank_size
        self.view = [(NOTHING, 0, PIECE)] * 16
        for address, bank in self.at_reset.items():
            self.show(address, bank)

    def show_bytes(self, address, store, offset, period, size=None):
        """`period` bytes of `store` repeat through the bank that `address` is in."""
        size = size or self.bank_size
        first = address - address % size
        for piece in range(0, size, PIECE):
            self.view[(first + piece) // PIECE] = (store, offset + piece % period,
                                                   min(period, PIECE))

    def wrapped(self, bank):
        return bank if bank < self.banks else bank & (self.banks - 1)

    def show(self, address, bank):
        bank = self.wrapped(bank)
        if bank < self.banks:
            self.show_bytes(address, self.rom, bank * self.bank_size, self.bank_size)
        else:
            self.hide(address)

    def hide(self, address):
        self.show_bytes(address, NOTHING, 0, PIECE)

    def read(self, address):
        address = self.pages[address // 0x4000] * 0x4000 + address % 0x4000
        store, offset, period = self.view[address // PIECE]
        return store[offset + address % period]

    def depends_on_time(self, address):
        return False

    def needs_code_in_ram(self, address):
        """Whether the fetch after a write there must be from elsewhere: see docs/mappers.md."""
        return False

    def write(self, address, value):
        pass

    def poke(self, address, value):
        store, offset, period = self.view[address // PIECE]
        if isinstance(store, bytearray):
            store[offset + address % period] = value


FOUR_IN_ORDER = {0x4000: 0, 0x6000: 1, 0x8000: 2, 0xA000: 3}
TWO_IN_ORDER = {0x4000: 0, 0x8000: 1}


class Generic8(Mapper):
    at_reset = FOUR_IN_ORDER

    def write(self, address, value):
        if 0x4000 <= address < 0xC000:
            self.show(address, value)


class Generic16(Generic8):
    bank_size = 16 * KB
    at_reset = TWO_IN_ORDER


class Konami(Mapper):
    pages = (1, 1, 2, 2)
    at_reset = FOUR_IN_ORDER

    def wrapped(self, bank):
        return bank if bank < self.banks else bank % 32

    def write(self, address, value):
        if 0x6000 <= address < 0xC000:
            self.show(address, value)


class KonamiScc(Mapper):
    pages = (2, 1, 2, 1)
    at_reset = FOUR_IN_ORDER

    def __init__(self, rom):
        super().__init__(rom)
        self.scc = Scc()
        self.shows_scc = False

    def is_scc(self, address):
        return self.shows_scc and address & 0xF800 == 0x9800

    def read(self, address):
        return self.scc.read(address % 256) if self.is_scc(address) else super().read(address)

    def depends_on_time(self, address):
        return self.is_scc(address) and self.scc.depends_on_time(address % 256)

    def write(self, address, value):
        if self.is_scc(address):
            self.scc.write(address % 256, value)
        if address & 0xF800 == 0x9000:
            self.shows_scc = value % 64 == 63
        if address & 0xF800 in (0x5000, 0x7000, 0x9000, 0xB000):
            self.show(address, value)


class Ascii8(Mapper):
    at_reset = dict.fromkeys(FOUR_IN_ORDER, 0)
    registers = {0x6000: 0x4000, 0x6800: 0x6000, 0x7000: 0x8000, 0x7800: 0xA000}

    def write(self, address, value):
        if address & 0xF800 in self.registers:
            self.switch(self.registers[address & 0xF800], value)

    def switch(self, window, value):
        self.show(window, value)


class Ascii16(Ascii8):
    bank_size = 16 * KB
    at_reset = dict.fromkeys(TWO_IN_ORDER, 0)
    registers = {0x6000: 0x4000, 0x7000: 0x8000}


class MsxWrite(Ascii16):
    def write(self, address, value):
        super().write({0x6FFF: 0x6000, 0x7FFF: 0x7000}.get(address, address), value)


class Neo8(Mapper):
    at_reset = dict.fromkeys(range(0, 0xC000, 0x2000), 0)
    registers = {0x1000 + 0x800 * index: 0x2000 * index for index in range(6)}

    def __init__(self, rom):
        super().__init__(rom)
        self.halves = {window: [0, 0] for window in self.at_reset}

    def write(self, address, value):
        window = self.registers.get(address & 0x3800)
        if window is not None:
            self.halves[window][address % 2] = value
            low, high = self.halves[window]
            self.show(window, high % 16 * 256 + low)


class Neo16(Neo8):
    bank_size = 16 * KB
    at_reset = dict.fromkeys((0x0000, 0x4000, 0x8000), 0)
    registers = {0x1000: 0x0000, 0x2000: 0x4000, 0x3000: 0x8000}


def ascii8_with_sram(size, select=None, writes_page_1=False):
    class Ascii8Sram(Ascii8):
        def __init__(self, rom):
            super().__init__(rom)
            self.sram = bytearray(b"\xff" * size)

        def switch(self, window, value):
            if value & (select or self.banks):
                self.show_bytes(window, self.sram, value * 8 * KB % size, min(size, 8 * KB))
            else:
                self.show(window, value)

        def write(self, address, value):
            super().write(address, value)
            if address >= 0x8000 or (writes_page_1 and address < 0x6000):
                self.poke(address, value)

    return Ascii8Sram


def ascii16_with_sram(size):
    class Ascii16Sram(Ascii16):
        def __init__(self, rom):
            super().__init__(rom)
            self.sram = bytearray(b"\xff" * size)

        def switch(self, window, value):
            if value == 0x10:
                self.show_bytes(window, self.sram, 0, size)
            else:
                self.show(window, value)

        def write(self, address, value):
            super().write(address, value)
            if address >= 0x8000:
                self.poke(address, value)

    return Ascii16Sram


class GameMaster2(Mapper):
    at_reset = FOUR_IN_ORDER

    def __init__(self, rom):
        super().__init__(rom)
        self.sram = bytearray(b"\xff" * 8 * KB)
        self.half = 0

    def write(self, address, value):
        if address // PIECE in (0x6, 0x8, 0xA):
            if value & 0x10:
                self.half = PIECE if value & 0x20 else 0
                self.show_bytes(address, self.sram, self.half, PIECE)
            else:
                self.show(address, value % 16)
        elif address // PIECE == 0xB and self.view[0xB][0] is self.sram:
            self.sram[self.half + address % PIECE] = value


class RType(Mapper):
    bank_size = 16 * KB
    at_reset = {0x4000: 23, 0x8000: 0}

    def write(self, address, value):
        if 0x4000 <= address < 0x8000:
            self.show(0x8000, 16 + value % 8 if value & 16 else value % 16)


class CrossBlaim(Mapper):
    bank_size = 16 * KB
    at_reset = {0x0000: 1, 0x4000: 0, 0x8000: 1, 0xC000: 1}

    def write(self, address, value):
        bank = max(value % 4, 1)
        self.show(0x8000, bank)
        for outer in (0x0000, 0xC000):
            if bank == 1:
                self.show(outer, 1)
            else:
                self.hide(outer)


class Plain32(Mapper):
    bank_size = 16 * KB
    at_reset = TWO_IN_ORDER


class HarryFox(Plain32):
    def write(self, address, value):
        if address // PIECE == 6:
            self.show(0x4000, [0, 2][value % 2])
        elif address // PIECE == 7:
            self.show(0x8000, [1, 3][value % 2])


class SuperSwangi(Ascii16):
    def write(self, address, value):
        if address == 0x8000:
            self.show(0x8000, value // 2)


class Playball(Plain32):
    def read(self, address):
        return 0xFF if address == 0xBFFF else super().read(address)


class Zemina80(Mapper):
    at_reset = FOUR_IN_ORDER

    def write(self, address, value):
        if address - 0x4000 in range(len(self.at_reset)):
            self.show(0x4000 + (address - 0x4000) * self.bank_size, value)


class Zemina126(Zemina80):
    bank_size = 16 * KB
    at_reset = TWO_IN_ORDER


class Zemina90(Mapper):
    at_reset = {0x4000: 0, 0x6000: 1, 0x8000: 0, 0xA000: 1}
    ports = (0x77,)

    def out(self, port, value):
        mode, page = divmod(value, 64)
        first = page // 2 * 4 if mode == 2 else page * 2
        order = {2: (0, 1, 2, 3), 3: (0, 1, 1, 0)}.get(mode, (0, 1, 0, 1))
        for window, bank in zip(FOUR_IN_ORDER, order):
            self.show(window, first + bank)


class Zemina25(Mapper):
    pages = (0, 1, 2, 1)
    at_reset = {0x0000: 63, 0x2000: 63, 0x4000: 63, 0x6000: 62, 0x8000: 61, 0xA000: 60}

    def write(self, address, value):
        if address == 0:
            for window, step in FOUR_IN_ORDER.items():
                self.show(window, (value - step) % 64)


class Korean128(Mapper):
    at_reset = FOUR_IN_ORDER

    def write(self, address, value):
        if address == 0x6000:
            for window, step in FOUR_IN_ORDER.items():
                self.show(window, value ^ step)


class RetroHard31(Plain32):
    pages = (2, 1, 2, 1)
    ports = (0x94,)

    def out(self, port, value):
        for window, half in TWO_IN_ORDER.items():
            self.show(window, value % 32 * 2 + half)


class AlAlamiah30(RetroHard31):
    pages = (1, 2, 1, 2)
    ports = tuple(range(8))
    is_locked = False

    def out(self, port, value):
        if not self.is_locked:
            super().out(port, value)
            self.is_locked = bool(value & 32)


class Matra(Mapper):
    at_reset = FOUR_IN_ORDER
    needs_fetch = True
    offset = 0  # negative: locked

    def __init__(self, rom):
        self.shown = {}
        super().__init__(rom)

    def show(self, address, bank):
        self.shown[address & 0xE000] = bank
        super().show(address, bank)

    def write(self, address, value):
        if address == 0xBA00:
            self.offset = value - 2
            for window, bank in self.shown.items():
                self.show(window, bank + max(self.offset, 0))
        elif self.offset >= 0 and address in (0x5000, 0x6000, 0x8000, 0xA000):
            self.show(address, value + self.offset)


class HolyQuran(Mapper):
    at_reset = dict.fromkeys(FOUR_IN_ORDER, 0)

    def write(self, address, value):
        if address // PIECE == 5:
            self.show(0x4000 + address % PIECE // KB * 0x2000, value)


class WonderKid(Mapper):
    bank_size = 16 * KB
    at_reset = {0x0000: 0, 0x4000: 0, 0x8000: 2}

    def write(self, address, value):
        if 0x8000 <= address < 0xC000:
            self.show(0x8000, value)


class Namco(Mapper):
    pages = (1, 1, 2, 2)

    def __init__(self, rom):
        self.at_reset = {window: step * len(rom) // (32 * KB)
                         for window, step in FOUR_IN_ORDER.items()}
        super().__init__(rom)


class NettouYakyuu(Ascii8):
    def switch(self, window, value):
        if value >= 0x80:
            self.hide(window)
        else:
            self.show(window, value)


class FlashMapper(Mapper):
    """Only its banks. test_flash_mappers.py tests the chip's commands."""

    chip_size = 0

    def __init__(self, rom):
        super().__init__(rom.ljust(self.chip_size, b"\xff"))


class Manbow2(FlashMapper, KonamiScc):
    chip_size = 512 * KB
    pages = Mapper.pages


class RbscFlash(FlashMapper):
    chip_size = 2048 * KB
    at_reset = FOUR_IN_ORDER

    def write(self, address, value):
        if address & 0xF800 in (0x5000, 0x7000, 0x9000, 0xB000):
            self.show(address, value)


class Ascii16X(FlashMapper):
    pages = (2, 1, 2, 1)
    chip_size = 8192 * KB
    bank_size = 16 * KB
    at_reset = TWO_IN_ORDER

    def write(self, address, value):
        if address % 0x4000 >= 0x2000:
            self.show(0x8000 if address // PIECE % 2 else 0x4000, address // 256 % 16 * 256 + value)


class Multicart(FlashMapper):
    """What the Yamanooto and the Konami Ultimate Collection share."""

    chip_size = 8192 * KB
    at_reset = FOUR_IN_ORDER
    needs_fetch = True
    mode = offset = scc_mode = 0

    def __init__(self, rom):
        super().__init__(rom)
        self.written = dict(FOUR_IN_ORDER)
        self.scc = SccI()

    def is_scc(self, address):
        if self.scc_mode & 0x20:
            return address & 0xF800 == 0xB800 and self.written[0xA000] >= 0x80
        return address & 0xF800 == 0x9800 and self.written[0x8000] % 64 == 63

    def read(self, address):
        return self.scc.read(address % 256) if self.is_scc(address) else super().read(address)

    def depends_on_time(self, address):
        return self.is_scc(address) and self.scc.depends_on_time(address % 256)

    def set_scc_mode(self, value):
        self.scc_mode = value
        self.scc.is_in_own_mode = bool(value & 0x20)


class Yamanooto(Multicart):
    pages = (2, 1, 2, 1)
    configuration = 0

    def is_scc(self, address):
        return not self.configuration & 8 and super().is_scc(address)

    def write(self, address, value):
        if address == 0x7FFF:
            self.mode = value
        elif address == 0x7FFE and self.mode & 1:
            self.offset = value
        elif address == 0x7FFD and self.mode & 1:
            self.configuration = value
        if self.mode & 0x10:
            return
        is_konami = self.configuration & 8
        window = address & 0xE000 if 0x4000 <= address < 0xC000 else address & 0xE000 ^ 0x8000
        is_register = window != 0x4000 if is_konami else address & 0x1800 == 0x1000
        if is_register and not self.configuration & 1:
            self.written[window] = value
            self.show(window, (value + self.offset * 4 + self.configuration // 16 % 4) % 1024)
        elif address in (0xBFFE, 0xBFFF):
            if not is_konami:
                self.set_scc_mode(value)
        elif self.is_scc(address):
            self.scc.write(address % 256, value)


class KonamiUltimate(Multicart):
    def needs_code_in_ram(self, address):
        return self.mode & 0x10 or address in (0x7FFE, 0x7FFF)

    def is_scc(self, address):
        return not self.scc_mode & 0x10 and super().is_scc(address)

    def is_register(self, address):
        if not self.mode & 0x20:
            return address & 0x1800 == 0x1000
        return address >= 0x6000 or (address & 0xF800 == 0x5000 and not self.mode & 8)

    def write(self, address, value):
        if self.is_scc(address) and address < 0xBFFE:
            self.scc.write(address % 256, value)
            return
        if address == 0x7FFF and not self.mode & 4:
            self.mode = value
        elif address == 0x7FFE and not self.mode & 4:
            self.offset = value
        if 0x4000 <= address < 0xC000 and not self.mode & 2:
            if self.is_register(address):
                self.written[address & 0xE000] = value
            if address >= 0xBFFE:
                self.set_scc_mode(value)
        for window, bank in self.written.items():
            self.show(window, self.mode // 64 * 256 + (bank + self.offset) % 256)


@dataclass
class Kind:
    model: type
    openmsx: str  # its name there; empty where Debian's openMSX is too old
    sizes_kb: tuple  # one that fits in SRAM and one that does not, where both exist


KINDS = {
    "konami": Kind(Konami, "Konami", (128, 264)),
    "konami-scc": Kind(KonamiScc, "KonamiSCC", (128, 264)),
    "ascii8": Kind(Ascii8, "ASCII8", (192, 264)),
    "ascii16": Kind(Ascii16, "ASCII16", (112, 528)),
    "neo8": Kind(Neo8, "", (104, 2056)),
    "neo16": Kind(Neo16, "", (128, 4112)),
    "generic8": Kind(Generic8, "8kB", (128, 256)),
    "generic16": Kind(Generic16, "16kB", (128, 272)),
    "ascii16x": Kind(Ascii16X, "", (64, 4112)),
    "manbow2": Kind(Manbow2, "Manbow2", (512,)),
    "hamaraja-night": Kind(Manbow2, "HamarajaNight", (512,)),
    "ascii8-sram2": Kind(ascii8_with_sram(2 * KB), "ASCII8SRAM2", (128, 256)),
    "ascii8-sram8": Kind(ascii8_with_sram(8 * KB), "ASCII8SRAM8", (128, 256)),
    "ascii8-sram32": Kind(ascii8_with_sram(32 * KB), "ASCII8SRAM32", (128, 256)),
    "koei-sram8": Kind(ascii8_with_sram(8 * KB, writes_page_1=True), "KoeiSRAM8", (128, 256)),
    "koei-sram32": Kind(ascii8_with_sram(32 * KB, writes_page_1=True), "KoeiSRAM32", (128, 1024)),
    "wizardry": Kind(ascii8_with_sram(8 * KB, select=0x80), "Wizardry", (128, 512)),
    "ascii16-sram2": Kind(ascii16_with_sram(2 * KB), "ASCII16SRAM2", (128, 256)),
    "ascii16-sram8": Kind(ascii16_with_sram(8 * KB), "ASCII16SRAM8", (128, 256)),
    "game-master2": Kind(GameMaster2, "GameMaster2", (128,)),
    "r-type": Kind(RType, "R-Type", (384,)),
    "cross-blaim": Kind(CrossBlaim, "CrossBlaim", (64,)),
    "harry-fox": Kind(HarryFox, "HarryFox", (64,)),
    "super-swangi": Kind(SuperSwangi, "SuperSwangi", (128,)),
    "msx-write": Kind(MsxWrite, "MSXWrite", (128, 512)),
    "majutsushi": Kind(Konami, "Majutsushi", (128,)),
    "synthesizer": Kind(Plain32, "Synthesizer", (32,)),
    "playball": Kind(Playball, "PlayBall", (32,)),
    "zemina80": Kind(Zemina80, "Zemina80in1", (128, 512)),
    "zemina90": Kind(Zemina90, "Zemina90in1", (1024,)),
    "zemina126": Kind(Zemina126, "Zemina126in1", (128, 2048)),
    "zemina25": Kind(Zemina25, "", (512,)),
    "korean128": Kind(Korean128, "", (1024,)),
    "al-alamiah30": Kind(AlAlamiah30, "", (1024,)),
    "retrohard31": Kind(RetroHard31, "", (1024,)),
    "matra": Kind(Matra, "", (512,)),
    "holy-quran": Kind(HolyQuran, "AlQuranDecoded", (1024,)),
    "wonder-kid": Kind(WonderKid, "", (128,)),
    "arc": Kind(Plain32, "Arc", (32,)),
    "nettou-yakyuu": Kind(NettouYakyuu, "NettouYakyuu", (256,)),
    "rbsc-flash": Kind(RbscFlash, "RBSC_Flash_KonamiSCC", (2048,)),
    "namco": Kind(Namco, "", (16, 32)),
    "yamanooto": Kind(Yamanooto, "", (2056,)),
    "konami-ultimate": Kind(KonamiUltimate, "KonamiUltimateCollection", (2056,)),
}

# Where mappers decode single addresses, which a random one would hardly ever hit.
SPECIAL_ADDRESSES = (0x0000, 0x4000, 0x4001, 0x4002, 0x4003, 0x4004, 0x6FFF, 0x7FFD, 0x7FFF, 0x8000,
                     0x8001, 0xBA00, 0xBFFF)


def random_address(rng):
    """Often at the edge of a 2 KB range, and with few offsets, so that SRAM is read back."""
    if rng.random() < 0.15:
        return rng.choice(SPECIAL_ADDRESSES)
    start = rng.randrange(0x4000, 0xC000, 0x800) if rng.random() < 0.8 else rng.randrange(32) << 11
    return start + rng.choice((0, 1, 0x7FE, 0x7FF, rng.randrange(0x800)))


def fetches_code_after_write(cycle, before):
    """The fetch is not from where an SCC can be."""
    return before[0] != "write" or (cycle[0] == "fetch" and cycle[1] & 0xD800 != 0x9800)


def random_cycles(rng, mapper, count, allowed=lambda cycle, before: True):
    """Returns bus cycles for Pins.play, and the bytes that `mapper` answers them with."""
    cycles, answers = [], bytearray()
    kinds = ("read", "read", "fetch", "write", "write") + ("out",) * len(mapper.ports)
    while len(cycles) < count:
        kind = rng.choice(kinds)
        value = rng.choice((rng.randrange(256), rng.randrange(mapper.banks + 2) % 256, 0x10, 0xAA))
        address = rng.choice(mapper.ports) if kind == "out" else random_address(rng)
        cycle = (kind, address, value) if kind in ("write", "out") else (kind, address)
        if not allowed(cycle, cycles[-1] if cycles else ("idle",)):
            continue
        if mapper.needs_fetch and cycles and not fetches_code_after_write(cycle, cycles[-1]):
            continue
        if kind in ("read", "fetch") and mapper.depends_on_time(cycle[1]):
            continue
        cycles.append(cycle)
        if kind in ("write", "out"):
            is_from_ram = mapper.needs_code_in_ram(cycle[1])
            getattr(mapper, kind)(*cycle[1:])
            if is_from_ram:
                cycles.append(("other-read", 0, 0))
        else:
            answers.append(mapper.read(cycle[1]))
    return cycles, bytes(answers)


def differences(cycles, got, expected):
    """The first few reads that differ, in words."""
    reads = [(index, cycle) for index, cycle in enumerate(cycles)
             if cycle[0] in ("read", "fetch", "in")]
    assert len(got) == len(expected) == len(reads)
    return [f"cycle {index}: {cycle[0]} {cycle[1]:04X}h gave {byte:02X}h, not {right:02X}h"
            for (index, cycle), byte, right in zip(reads, got, expected) if byte != right][:6]
