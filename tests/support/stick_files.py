"""ROMs, archives and patches to put on a stick."""

import io
import struct
import zipfile
import zlib
from unittest import mock


def rom(size, seed):
    """No two of its banks are alike. tests/unit/stick/sticks.h knows these bytes too."""
    shifted = bytes(range(256)) * 2
    row = bytes(i * seed & 255 for i in range(251))
    rows = (row.translate(shifted[i & 255:][:256]) for i in range(size // 251 + 1))
    return b"AB\x10\x40".ljust(16, b"\0") + b"".join(rows)[16:size]


def zipped(members, method=zipfile.ZIP_DEFLATED, comment=b"", wide=False):
    file = io.BytesIO()
    with (mock.patch("zipfile.ZIP64_LIMIT", 10 if wide else zipfile.ZIP64_LIMIT),
          zipfile.ZipFile(file, "w", method) as archive):
        archive.comment = comment
        for name, data in members.items():
            archive.writestr(name, data)
    return file.getvalue()


def ips(target):
    return b"PATCH" + b"".join(
        at.to_bytes(3, "big") + len(target[at:at + 50000]).to_bytes(2, "big") +
        target[at:at + 50000] for at in range(0, len(target), 50000)) + b"EOF"


def bps(source, target):
    def number(value):
        return bytes([value | 0x80]) if value < 0x80 else (
            bytes([value & 0x7F]) + number((value >> 7) - 1))

    patch = (b"BPS1" + number(len(source)) + number(len(target)) + number(0) + number(15 << 2) +
             number((len(target) - 17) << 2 | 1) + target[16:] +
             struct.pack("<II", zlib.crc32(source), zlib.crc32(target)))
    return patch + struct.pack("<I", zlib.crc32(patch))


def flipped(data, at):
    return data[:at] + bytes([data[at] ^ 1]) + data[at:][1:]
