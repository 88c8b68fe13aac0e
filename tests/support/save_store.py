"""Reads the save store in a flash file, from docs/programming/save-store.md and nothing else."""

import hashlib
import struct
from dataclasses import dataclass

from support.tools import KB, MB

SECTOR = 4 * KB


@dataclass
class Sector:
    bytes: bytes
    sha1: bytes
    serial: int
    parent_serial: int
    parent_end: int
    parent: int


def fnv(data):
    value = 0x811C9DC5
    for byte in data:
        value = (value ^ byte) * 0x01000193 & 0xFFFFFFFF
    return value


def store_offsets(chip_size):
    """Where each sector is, by its number."""
    size = {2 * MB: 384 * KB, 4 * MB: 512 * KB}.get(chip_size, min(chip_size // 4, MB))
    top = chip_size - 64 * KB
    return range(top - SECTOR, top - size - 1, -SECTOR)


def read_sectors(chip):
    sectors = {}
    for number, offset in enumerate(store_offsets(len(chip))):
        data = chip[offset:offset + SECTOR]
        *fields, check = struct.unpack_from("<20sIIHBxI", data, 12)
        if data[:9] == b"Save\xff\xff\xff\xff\x01" and check == fnv(data[8:44]):
            sectors[number] = Sector(data, *fields)
    return sectors


def records(sector, end=SECTOR):
    """(kind, offset, bytes, where the record ends) for each; a commit only if it is a true one."""
    at = 48
    while at + 8 <= end:
        head = sector.bytes[at:at + 8]
        kind, offset, size = head[:1], *(int.from_bytes(head[i:i + 3], "little") for i in (1, 4))
        if kind in b"WI" and size <= 256:
            yield kind, offset, sector.bytes[at + 8:at + 8 + size], at
            at += -size % 4 + size
        elif kind == b"F":
            yield kind, offset, head[7:] * size, at
        elif kind != b"C":
            return
        elif offset == at and head[4:] == struct.pack(
                "<I", fnv(head[:4] + struct.pack("<I", sector.serial))):
            yield kind, 0, b"", at + 8
        at += 8


def chain_to(sectors, sector):
    """(sector, end) from the chain's start, or None if the sector ends no save."""
    ends = [end for kind, _, _, end in records(sector) if kind == b"C"]
    chain = [(sector, max(ends, default=0))]
    while ends and sector.parent_serial:
        parent = sectors.get(sector.parent)
        if not parent or parent.serial != sector.parent_serial:
            return None
        chain.insert(0, (parent, sector.parent_end))
        sector = parent
    return chain if ends else None


def stored_save(chip, rom, new_memory):
    """What the save makes of the memory of a new cartridge, or None if the ROM has no save."""
    sha1 = hashlib.sha1(rom).digest()
    sectors = {n: sector for n, sector in read_sectors(chip).items() if sector.sha1 == sha1}
    for last in sorted(sectors.values(), key=lambda sector: -sector.serial):
        if chain := chain_to(sectors, last):
            memory = bytearray(new_memory)
            for sector, end in chain:
                for kind, offset, data, _ in records(sector, end):
                    if kind in b"WF":
                        memory[offset:offset + len(data)] = data
            return bytes(memory)
    return None
