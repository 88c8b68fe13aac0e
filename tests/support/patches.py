"""IPS and BPS patches that change a few bytes."""

import struct
import zlib


def changed(rom, offset, data):
    return rom[:offset] + data + rom[offset + len(data):]


def ips_of(offset, data):
    return b"PATCH" + offset.to_bytes(3, "big") + len(data).to_bytes(2, "big") + data + b"EOF"


def bps_number(value):
    low, rest = value & 0x7F, value >> 7
    return bytes([low]) + bps_number(rest - 1) if rest else bytes([low | 0x80])


def bps_of(source, target):
    """One action, which holds all of the target."""
    patch = (b"BPS1" + bps_number(len(source)) + bps_number(len(target)) + bps_number(0)
             + bps_number((len(target) - 1) << 2 | 1) + target
             + struct.pack("<2I", zlib.crc32(source), zlib.crc32(target)))
    return patch + struct.pack("<I", zlib.crc32(patch))
