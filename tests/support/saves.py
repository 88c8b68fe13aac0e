"""Games that save: as a Z80 program, and as bus cycles."""

import random
import struct
from dataclasses import dataclass

from support.mappers import KINDS
from support.programs import DONE_PORT, TRACE_PORT
from support.save_store import stored_save
from support.tools import KB, MB, ROOT, assemble, cartsim

CHUNK = 2 * KB
BANK = 8 * KB
OPCODE_IN_RAM = ("other-read", 0xC000, 0)
REST_OF_FETCH = ("idle", 2)  # an opcode fetch takes 5 T-states, and that read only 3
MODE_REGISTER, WRITES_FLASH = 0x7FFF, 0x10
PROMISE = 2.0  # seconds for each 8 KB


@dataclass(frozen=True)
class Saver:
    """A type's save memory. The games use `size` bytes of it, from `first`."""
    size: int
    rom_kb: tuple = (64, 256)  # served from SRAM, and from flash
    first: int = 0
    chip_size: int = 0  # of a cartridge's own flash


SAVERS = {
    "ascii8-sram2": Saver(2 * KB),
    "ascii8-sram8": Saver(8 * KB),
    "ascii8-sram32": Saver(32 * KB),
    "koei-sram8": Saver(8 * KB),
    "koei-sram32": Saver(32 * KB),
    "wizardry": Saver(8 * KB),
    "ascii16-sram2": Saver(2 * KB),
    "ascii16-sram8": Saver(8 * KB),
    "game-master2": Saver(8 * KB, (128,)),
    "manbow2": Saver(64 * KB, (64, 512), 448 * KB, 512 * KB),
    "hamaraja-night": Saver(128 * KB, (32, 512), 256 * KB, 512 * KB),
    "ascii16x": Saver(8 * KB, (64, 512), 256 * KB, 8 * MB),
    "yamanooto": Saver(8 * KB, (64, 512), 256 * KB, 8 * MB),
    "konami-ultimate": Saver(8 * KB, (64, 512), 256 * KB, 8 * MB),
    "rbsc-flash": Saver(8 * KB, (64, 512), 256 * KB, 2 * MB),
}
EVERY_PLACE = [(name, kb) for name, saver in SAVERS.items() for kb in saver.rom_kb]


def numbered_save(number, size):
    """What tests/system/saving_game.asm writes."""
    return bytes((number + at // 256 + at) % 256 for at in range(size))


class Game:
    def __init__(self, name, rom_kb, seed=0):
        self.name, self.saver, self.size = name, SAVERS[name], SAVERS[name].size
        self.is_flash = bool(self.saver.chip_size)
        self.rom_in_flash = rom_kb >= 256
        self.unlock = (0x4AAA, 0x4554) if self.saver.chip_size == 8 * MB else (0x4555, 0x42AA)
        self.has_mode = name in ("yamanooto", "konami-ultimate")
        self.openmsx = KINDS[name].openmsx
        self.rom = b"AB\x10\x40".ljust(16, b"\0") + random.Random(seed).randbytes(rom_kb * KB - 16)

    def place(self, offset):
        """The register and the bank that show an offset, and its address then."""
        offset += self.saver.first
        if self.name == "ascii16x":
            return 0x7000, offset // (2 * BANK), 0x8000 + offset % (2 * BANK)
        if self.is_flash:
            return 0xB000, offset // BANK, 0xA000 + offset % BANK
        if self.name == "game-master2":
            return 0xA000, 0x10 + 0x20 * (offset // 0x1000), 0xB000 + offset % 0x1000
        select = {"wizardry": 0x80}.get(self.name, len(self.rom) // BANK)
        return 0x7000, 0x10 if "16" in self.name else select + offset // BANK, \
            0x8000 + offset % BANK

    def show(self, offset):
        """The cycles that show an offset and let it be written, and its address then."""
        register, bank, address = self.place(offset)
        cycles = [("write", register, bank)]
        if self.has_mode:
            cycles = [("write", MODE_REGISTER, 0), OPCODE_IN_RAM, *cycles, OPCODE_IN_RAM,
                      ("write", MODE_REGISTER, WRITES_FLASH), OPCODE_IN_RAM]
        return cycles, address

    def with_program(self, folder, size=None, never_stops=False):
        """Makes the ROM the Z80 game, which writes the first `size` bytes."""
        program = assemble(folder, ROOT / "tests/system/saving_game.asm",
                           IS_FLASH=int(self.is_flash), NEVER_STOPS=int(never_stops),
                           HAS_MODE=int(self.has_mode),
                           UNLOCK_1=self.unlock[0], UNLOCK_2=self.unlock[1])
        for offset in range(0, size or self.size, CHUNK):
            register, bank, address = self.place(offset)
            program += struct.pack("<HBBB", register, bank, address >> 8, offset % (64 * KB) == 0)
        program += bytes(5)
        self.rom = program + self.rom[len(program):]
        return self

    def new_memory(self):
        """All of the save memory, as a new cartridge has it."""
        rom = self.rom if self.is_flash else b""
        return rom.ljust(self.saver.chip_size or self.size, b"\xff")

    def used_part(self, memory):
        return memory[self.saver.first:self.saver.first + self.size]

    def stored_in(self, flash_file):
        memory = stored_save(flash_file.read_bytes(), self.rom, self.new_memory())
        return memory and self.used_part(memory)

    def command(self, *values):
        first, second = self.unlock
        return [("write", first, 0xAA), OPCODE_IN_RAM, ("write", second, 0x55), OPCODE_IN_RAM,
                ("write", *values), OPCODE_IN_RAM]

    def erase(self, pins, offset):
        """The 64 KB sector that starts there."""
        showing, address = self.show(offset)
        pins.play([*showing, *self.command(self.unlock[0], 0x80),
                   *self.command(address, 0x30), REST_OF_FETCH])
        assert pins.poll(address, 0xFF, 0xFF) == 0xFF

    def write(self, pins, offset, data):
        """A flash chip's bytes must be erased."""
        cycles = []
        while data:
            showing, address = self.show(offset)
            count = 1 if self.is_flash else CHUNK - offset % CHUNK
            cycles += showing
            cycles += self.command(self.unlock[0], 0xA0) if self.is_flash else []
            cycles += [("write", address, data[:count]), OPCODE_IN_RAM][:1 + self.is_flash]
            offset, data = offset + count, data[count:]
        pins.play(cycles)

    def read(self, pins, size=None):
        cycles = []
        for offset in range(0, size or self.size, CHUNK):
            showing, address = self.show(offset)
            cycles += [*showing, ("read", address, CHUNK)]
        return pins.play(cycles)


def run_game(image, *options, check=True):
    """Runs the Z80 game until it has saved. Steps among `options` come after that."""
    return cartsim(image, "--quick-boot", "--machine", "msx1", "--trace-port", TRACE_PORT,
                   "--expect-out", DONE_PORT, *options, check=check)
