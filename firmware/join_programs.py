"""Joins the boot stage and the programs into a firmware, as image/programs.h describes it.

    join_programs.py FIRMWARE.bin BOOT.bin JOB=PROGRAM.bin...

Each PROGRAM.bin has its ELF file beside it.
"""

import struct
import sys
from pathlib import Path

JOBS = ["play", "play_bridge", "disk", "menu", "play_saving"]  # enum program_id
LABEL_MAGIC = b"Daybreak"
POLYNOMIAL = 0x04C11DB7
LOADABLE_SEGMENT = 1


def remainder(byte: int) -> int:
    crc = byte << 24
    for _ in range(8):
        crc = (crc << 1 ^ (POLYNOMIAL if crc >> 31 else 0)) & 0xFFFFFFFF
    return crc


REMAINDERS = [remainder(byte) for byte in range(256)]


def crc32(data: bytes) -> int:
    """The one of image/crc32.h, which Python's library lacks."""
    crc = 0xFFFFFFFF
    for byte in data:
        crc = (crc << 8 & 0xFFFFFFFF) ^ REMAINDERS[crc >> 24 ^ byte]
    return crc


def load_address(elf: bytes) -> int:
    """The lowest address that a segment has bytes for, where objcopy starts the binary."""
    (table,) = struct.unpack_from("<I", elf, 28)
    row_size, rows = struct.unpack_from("<2H", elf, 42)
    segments = [struct.unpack_from("<5I", elf, table + row * row_size) for row in range(rows)]
    return int(min(address for kind, _, _, address, size in segments
                   if kind == LOADABLE_SEGMENT and size))


def with_header(job: str, binary: Path) -> bytes:
    program = binary.read_bytes()
    address = load_address(binary.with_suffix(".elf").read_bytes())
    return struct.pack("<4I", JOBS.index(job), len(program), address, crc32(program)) + program


def main() -> None:
    output, boot, *programs = sys.argv[1:]
    firmware = bytearray(Path(boot).read_bytes())
    for job, _, path in (program.partition("=") for program in programs):
        firmware += with_header(job, Path(path))
    struct.pack_into("<I", firmware, firmware.index(LABEL_MAGIC) + len(LABEL_MAGIC), len(firmware))
    Path(output).write_bytes(firmware)


if __name__ == "__main__":
    main()
