"""Made-up ROMs for loadrom, and a reading of its output that shares no code with it."""

import hashlib
import io
import json
import random
import struct
import subprocess
import zipfile
from collections import namedtuple

from support.tools import KB, LOADROM

BANK_REGISTERS = {
    "konami": [0x6000, 0x8000, 0xA000],
    "konami-scc": [0x5000, 0x7000, 0x9000, 0xB000],
    "ascii8": [0x6000, 0x6800, 0x7000, 0x7800],
    "ascii16": [0x6000, 0x77FF],
}

# All that loadrom asks of a file before it replaces it: a UF2 block's first two words.
EARLIER_IMAGE = b"UF2\nWQ]\x9Ean earlier image"

Record = namedtuple("Record", "name type offset rom firmware after")


def header(init=0x4010, statement=0, device=0, text=0):
    return b"AB" + struct.pack("<4H6x", init, statement, device, text)


def filler(size, seed=0):
    """Bytes that never repeat and hold no Z80 store instruction."""
    return random.Random(seed).randbytes(size).translate(bytes(b | 0x80 for b in range(256)))


def make_rom(size, start=header(), at=0, writes=(), seed=0):
    """A ROM with `start` at offset `at`, and an LD (nn),A for each address in `writes`."""
    rom = bytearray(filler(size, seed))
    code = start + b"".join(b"\x32" + struct.pack("<H", address) for address in writes)
    rom[at:at + len(code)] = code
    return bytes(rom)


def mega_rom(mapper, size=128 * KB, seed=0):
    return make_rom(size, writes=BANK_REGISTERS[mapper] * 3, seed=seed)


def nextor_rom(paging=b"\x32\x04\x41", seed=0):
    """Its first bank is full of writes that look like Konami's, and ends in the real ones."""
    rom = make_rom(128 * KB, header() + b"Nextor kernel version 3.0", seed=seed,
                   writes=BANK_REGISTERS["konami"] * 9)
    return rom[:0x3FD0] + paging + rom[0x3FD0 + len(paging):]


def zip_of(members, method=zipfile.ZIP_DEFLATED):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", method) as archive:
        for name, contents in members.items():
            archive.writestr(name, contents)
    return data.getvalue()


def database_of(*dumps, title="Known", system="MSX"):
    """openMSX's newer layout, for pairs of a ROM and its type."""
    rows = "".join(f'<rom sha1="{hashlib.sha1(rom).hexdigest()}" type="{kind}" />\n'
                   for rom, kind in dumps)
    return (f'<softwaredb>\n<software title="{title}" system="{system}">\n{rows}</software>\n'
            '</softwaredb>\n').encode()


def boot2_checksum(data):
    """CRC-32 with no reflection and no final inversion, as the boot ROM has it."""
    crc = 0xFFFFFFFF
    for byte in data:
        crc ^= byte << 24
        for _ in range(8):
            crc = (crc << 1 ^ (0x04C11DB7 if crc >> 31 else 0)) & 0xFFFFFFFF
    return struct.pack("<I", crc)


def other_firmware(size=1001):
    boot2 = filler(252, seed=2)
    return boot2 + boot2_checksum(boot2) + filler(size - 256, seed=3)


def read_flash(uf2):
    """The flash contents, after the checks that the RP2040's boot ROM makes."""
    data = uf2.read_bytes()
    count, left_over = divmod(len(data), 512)
    assert left_over == 0
    flash = bytearray()
    for number in range(count):
        block = data[number * 512:number * 512 + 512]
        assert struct.unpack_from("<8I", block) == (
            0x0A324655, 0x9E5D5157, 0x2000, 0x10000000 + number * 256, 256, number, count,
            0xE48BFF56)
        assert struct.unpack_from("<I", block, 508) == (0x0AB16F30,)
        flash += block[32:288]
    assert flash[252:256] == boot2_checksum(flash[:252])
    return bytes(flash)


def read_record(uf2, firmware_size=None):
    flash = read_flash(uf2)
    if firmware_size is None:
        (firmware_size,) = struct.unpack_from("<I", flash, flash.index(b"Daybreak") + 8)
    name, record_type, size, offset = struct.unpack_from("<50sBII", flash, firmware_size)
    rest = flash[firmware_size + 59:]
    return Record(name.rstrip(b"\0"), record_type, offset, rest[:size], flash[:firmware_size],
                  rest[size:])


class Bench:
    """Runs loadrom in a folder of its own."""

    def __init__(self, folder, program=LOADROM):
        self.folder = folder
        self.program = program
        self.output = folder / "loadrom.uf2"

    def put(self, name, contents):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(contents)
        return name

    def move_program(self, folder):
        """From now on runs a copy, which has nothing beside it."""
        self.program = self.folder / self.put(f"{folder}/loadrom", self.program.read_bytes())
        self.program.chmod(0o755)

    def boot_drive(self, name="RPI-RP2", board="RPI-RP2"):
        info = f"UF2 Bootloader v3.0\nModel: Raspberry Pi\nBoard-ID: {board}\n"
        return (self.folder / self.put(f"{name}/INFO_UF2.TXT", info.encode())).parent

    def run(self, *arguments, **keywords):
        return subprocess.run([self.program, *arguments], cwd=self.folder, capture_output=True,
                              timeout=120, **keywords)

    def text(self, *arguments):
        result = self.run(*arguments)
        assert result.returncode == 0, result.stderr
        return result.stdout.decode()

    def report(self, *arguments):
        return json.loads(self.text("--json", *arguments))

    def pack(self, rom, *arguments, name="x.rom"):
        return self.report(*arguments, "--", self.put(name, rom))

    def record(self, firmware_size=None):
        return read_record(self.output, firmware_size)

    def refusal(self, *arguments, status=2, **keywords):
        """Returns the message, having checked that no file was touched."""
        self.output.write_bytes(EARLIER_IMAGE)
        before = sorted(self.folder.iterdir())
        result = self.run(*arguments, **keywords)
        assert (result.returncode, result.stdout) == (status, b""), result.stderr
        assert self.output.read_bytes() == EARLIER_IMAGE
        assert sorted(self.folder.iterdir()) == before
        return result.stderr.decode(errors="replace")
