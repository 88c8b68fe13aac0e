"""Disk images with a FAT file system, made and read back by dosfstools and mtools."""

import os
import struct
from dataclasses import dataclass
from pathlib import Path

from support.tools import succeed

SECTOR = 512
FIRST_PARTITION_SECTOR = 2048
PARTITION_TYPES = {12: 0x01, 16: 0x0E, 32: 0x0C}
USUAL_MEGABYTES = {12: 4, 16: 32, 32: 64}

ENVIRONMENT = {**os.environ, "PATH": os.environ["PATH"] + ":/usr/sbin:/sbin",
               "MTOOLS_SKIP_CHECK": "1", "SOURCE_DATE_EPOCH": "946684800"}


@dataclass
class Disk:
    """Its `str` is its path, so that it can be given to --usb as it is."""

    path: Path
    offset: int = 0  # of the file system, in bytes

    def __str__(self):
        return str(self.path)

    def _mtools(self, tool, *arguments):
        return succeed(tool, "-i", f"{self.path}@@{self.offset}", *arguments, env=ENVIRONMENT)

    def write(self, name, content):
        """Text gets DOS line ends."""
        if isinstance(content, str):
            content = content.replace("\n", "\r\n").encode()
        copy = self.path.with_suffix(".file")
        copy.write_bytes(content)
        self._mtools("mcopy", "-o", copy, f"::{name}")

    def read(self, name):
        copy = self.path.with_suffix(".file")
        self._mtools("mcopy", "-n", f"::{name}", copy)
        return copy.read_bytes()

    def names(self, folder=""):
        """What a folder holds, sorted. A folder's name ends in a slash."""
        lines = self._mtools("mdir", "-b", f"::/{folder}").splitlines()
        return sorted(line.removeprefix(f"::/{folder}").lstrip("/") for line in lines)

    def check(self):
        """Fails the test unless fsck.fat finds the file system clean."""
        volume = self.path.with_suffix(".volume")
        volume.write_bytes(self.path.read_bytes()[self.offset:])
        succeed("fsck.fat", "-n", volume, env=ENVIRONMENT)
        volume.unlink()


def _partition_table(fat, sectors):
    entry = struct.pack("<B3xB3xII", 0x80, PARTITION_TYPES[fat], FIRST_PARTITION_SECTOR, sectors)
    return bytes(446) + entry.ljust(64, b"\0") + b"\x55\xAA"


def make_disk(path, files=None, fat=12, megabytes=None, partitioned=False):
    """`files` maps names to bytes, text or paths."""
    size = (megabytes or USUAL_MEGABYTES[fat]) << 20
    disk = Disk(path, FIRST_PARTITION_SECTOR * SECTOR if partitioned else 0)
    with open(path, "wb") as image:
        if partitioned:
            image.write(_partition_table(fat, (size - disk.offset) // SECTOR))
        image.truncate(size)
    succeed("mkfs.fat", "-F", fat, "--invariant", "--offset", disk.offset // SECTOR, path,
            (size - disk.offset) // 1024, env=ENVIRONMENT)
    for name, content in (files or {}).items():
        disk.write(name, content.read_bytes() if isinstance(content, Path) else content)
    return disk
