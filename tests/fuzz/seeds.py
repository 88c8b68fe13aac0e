"""Writes the first inputs of a fuzz target, if it has any here: seeds.py NAME FOLDER"""

import gzip
import struct
import sys
import tempfile
import zipfile
from pathlib import Path

from support import stick_files
from support.loadrom import database_of, header, make_rom, zip_of
from support.patches import bps_of, ips_of
from support.tools import KB
from support.volumes import make_volume


def archive():
    rom = make_rom(64)
    yield gzip.compress(rom) * 2
    yield zip_of({"a/é.rom": rom, "b.bin": rom, "c.dsk": b""})
    yield zip_of({"s/a.KoeiSRAM8.rom": rom, "s/t/b.rom": make_rom(32), "s/a.sram": bytes(8 * KB),
                  "s/t/b.ips": ips_of(40, b"longer"), "s/a.bps": bps_of(rom, make_rom(48))})
    member = zipfile.ZipInfo("x.rom")
    member.extra = b"up\x0A\0\1\0\0\0\0y.rom"
    zipfile.ZIP64_LIMIT = 10
    yield zip_of({"readme": b"read me first", member: rom})


def database():
    yield database_of((b"a", "Page2"), (b"b", "ASCII8"), title="&#233;&amp;&#x41;")
    yield (b"<?xml?><softwaredb><!-- --><![CDATA[ ]]><software><title>T</title><dump><megarom>"
           b"<type>Normal</type><start>0x8000</start><hash>" + b"a" * 40 + b"</hash></megarom>"
           b"</dump></software></softwaredb>")


def rom():
    code = b"\x32\x00\x60\x21\x00\x70\x77\x22\x00\x50\x22\x00\x60"
    for name in (b"x.rom", b"x.PL-48.rom", b"x [ASCII8].rom.gz"):
        for signature in (b"", b"ROM_16P2", b"ROM_NEO8"):
            for size in (15, 47, 127):
                start = (header() + signature + code).ljust(KB, b"\0")
                yield name + b"\n" + start + bytes([0xFF, size, 1])
    yield b"x\n\xFF\x10\x00" + header(init=0, text=0x8010) + b"\xFF\x20\x01"
    yield b"x.zip\n" + zip_of({"a.Konami.rom": make_rom(64)}).replace(b"\xFF", b"\xFF\0\xFF")


def ips():
    yield b"PATCH\0\0\5\0\2ab\0\2\x60\0\0\1\0x\0\0\1\0\1cEOF\0\3\0"


def bps():
    source = bytes(number % 256 for number in range(600))  # as in patch_fuzz.h
    yield stick_files.bps(source, source[:300] + b"new")
    # 16 bytes: four from each kind of action. Its checksums are for the target to mend.
    yield b"BPS1\x58\x83\x90\x80\x8C\x8Dabcd\x8E\x84\x8F\x80" + bytes(12)


def info():
    label = b"Daybreak" + struct.pack("<4I", 280, 0, 0, 0)
    record = struct.pack("<50sBII", b"Game", 5, 16, 59) + header()
    yield label + record
    yield record


def record():
    return (bytes(256) + seed for seed in info())


def uf2():
    yield b"".join(
        struct.pack("<8I476xI", 0x0A324655, 0x9E5D5157, 0x2000, 0x10000000 + 256 * number, 256,
                    number, 2, 0xE48BFF56, 0x0AB16F30) for number in range(2))


def descriptors():
    heading = bytes([9, 2, 32, 0, 1, 1, 0, 0x80, 50])
    yield heading + bytes([9, 4, 0, 0, 2, 8, 6, 0x50, 0, 7, 5, 0x81, 2, 64, 0, 0,
                           7, 5, 2, 2, 64, 0, 0])
    yield heading + bytes([9, 4, 0, 0, 1, 9, 0, 0, 0, 7, 5, 0x81, 3, 1, 0, 255])


def scsi():
    before_capacity = bytes(17)
    sense = bytes([0, 0, 14, 0xF0, 0, 3, 0, 0, 0, 5, 10, 0, 0, 0, 0, 0x11, 0, 0])
    for block_size in (512, 4096):
        mount = before_capacity + b"\0\x08" + struct.pack(">II", 999, block_size) + bytes(5)
        for operation in range(3):
            yield mount + bytes([operation, 3, 5]) + bytes(60)
            yield mount + bytes([operation, 3, 5, 0, 4, 0, 1]) + sense + bytes(60)


def stick_rom():
    game, other = stick_files.rom(600, 1), stick_files.rom(700, 2)
    for file in (game, gzip.compress(game), gzip.compress(game + bytes(70 * KB)),
                 stick_files.zipped({"a.rom": game, "b.rom": other}, comment=b"c"),
                 stick_files.zipped({"a": game}, zipfile.ZIP_STORED, wide=True)):
        for patch in (b"", stick_files.ips(other), stick_files.bps(game, other)):
            yield struct.pack("<H", len(file)) + file + patch


def volume():
    game = stick_files.rom(16, 1)
    files = {"A folder with a long name/B/\u9b54.rom": game + bytes(5000), "c.gz":
             gzip.compress(game), "c.ips": stick_files.ips(game), "d.dsk": b"d"}
    with tempfile.TemporaryDirectory() as folder:
        for kind, table, megabytes in (("fat12", None, 1), ("fat16", "gpt", 16),
                                       ("fat32", "mbr", 34), ("exfat", "mbr", 4)):
            stick = make_volume(Path(folder, kind), files, kind, table, megabytes,
                                fragmented=kind == "exfat").path.read_bytes()
            parts = ((at // 32, stick[at:at + 32]) for at in range(0, len(stick), 32))
            yield b"".join(struct.pack("<I", at) + part for at, part in parts if any(part))


def sound_card():
    """A headset with a mixer and a feedback endpoint; then the same with a range of rates."""
    control = bytes([9, 2, 0, 1, 2, 1, 0, 0x80, 50, 9, 4, 0, 0, 0, 1, 1, 0, 0,
                     12, 0x24, 2, 1, 1, 1, 0, 2, 3, 0, 0, 0,
                     13, 0x24, 4, 15, 2, 1, 13, 2, 3, 0, 0, 0, 0,
                     10, 0x24, 6, 9, 15, 1, 1, 2, 2, 0, 9, 0x24, 3, 6, 1, 3, 0, 9, 0])
    for rate_count in (2, 0):
        yield control + bytes([9, 4, 1, 1, 2, 1, 2, 0, 0, 7, 0x24, 1, 1, 1, 1, 0,
                               14, 0x24, 2, 1, 2, 2, 16, rate_count, 0x44, 0xAC, 0, 0x80, 0xBB, 0,
                               9, 5, 1, 5, 200, 0, 1, 0, 0x82, 7, 0x25, 1, 1, 0, 0, 0,
                               9, 5, 0x82, 1, 3, 0, 1, 5, 0])


SEEDS = {seeds.__name__: seeds
         for seeds in (archive, bps, database, descriptors, info, ips, record, rom, scsi,
                       sound_card, stick_rom, uf2, volume)}

if __name__ == "__main__":
    for number, seed in enumerate(SEEDS.get(sys.argv[1], list)()):
        Path(sys.argv[2], f"seed-{number}").write_bytes(seed)
