"""Sticks as they come from a shop or a PC: made by sfdisk, mkfs.fat, mkfs.exfat and mtools."""

import hashlib
import os
import shutil
import struct
import tempfile
from dataclasses import dataclass
from pathlib import Path

from support import disks
from support.exfat import HIDDEN, READ_ONLY, Exfat
from support.tools import MB, succeed

ENVIRONMENT = {**disks.ENVIRONMENT, "LC_ALL": "C.UTF-8"}
USUAL_MEGABYTES = {"fat12": 8, "fat16": 32, "fat32": 64, "exfat": 64}
MBR_TYPES = {"fat12": "1", "fat16": "e", "fat32": "c", "exfat": "7"}
BASIC_DATA = "EBD0A0A2-B9E5-4433-87C0-68B6B72699C7"
PARTITION_START = MB


def copy_sparsely(source, start, size, target, offset):
    """Copies part of a file that is mostly holes, without filling them."""
    with open(source, "rb", 0) as reader, open(target, "r+b", 0) as writer:
        at = start
        while at < start + size:
            try:
                at = os.lseek(reader.fileno(), at, os.SEEK_DATA)
            except OSError:
                return
            data = os.pread(reader.fileno(), max(0, min(MB, start + size - at)), at)
            if data.strip(b"\0"):
                os.pwrite(writer.fileno(), data, offset + at - start)
            at += MB


def as_tree(files):
    tree = {}
    for path, content in files.items():
        *folders, name = path.split("/")
        branch = tree
        for folder in folders:
            branch = branch.setdefault(folder, {})
        if name:
            branch[name] = content.read_bytes() if isinstance(content, Path) else content
    return tree


def write_tree(folder, tree):
    for name, content in tree.items():
        if isinstance(content, dict):
            (folder / name).mkdir()
            write_tree(folder / name, content)
        else:
            (folder / name).write_bytes(content)


@dataclass
class Volume:
    """Its `str` is its path, so that it can be given to --usb as it is."""

    path: Path
    kind: str
    offset: int
    size: int

    def __str__(self):
        return str(self.path)

    def mtools(self, tool, *arguments):
        return succeed(tool, "-i", f"{self.path}@@{self.offset}", *arguments, env=ENVIRONMENT)

    def _mark_every_other_cluster(self, old, new):
        """In each FAT, replaces `old` with `new` in the odd entries. Both are masked to fit."""
        bits = int(self.kind[3:])
        mask = (1 << min(bits, 28)) - 1
        with open(self.path, "r+b") as image:
            image.seek(self.offset)
            boot = image.read(512)
            cluster, reserved, count, root, total, size = struct.unpack_from("<BHBHHxH", boot, 13)
            total = total or struct.unpack_from("<I", boot, 32)[0]
            size = size or struct.unpack_from("<I", boot, 36)[0]
            clusters = (total - reserved - count * size - root // 16) // cluster
            image.seek(self.offset + reserved * 512)
            table = bytearray(image.read(size * 512) + bytes(4))
            for index in range(3, min(clusters + 2, 40000), 2):
                at, shift = divmod(index * bits, 8)
                word, = struct.unpack_from("<I", table, at)
                if word >> shift & mask == old & mask:
                    struct.pack_into("<I", table, at, word ^ ((old ^ new) & mask) << shift)
            image.seek(self.offset + reserved * 512)
            image.write(table[:-4] * count)

    def add(self, files, fragmented=False, read_only=(), hidden=()):
        """`files` maps paths to bytes or to files; a path that ends in a slash is a folder.

        With `fragmented`, each cluster is a piece of its own. On exFAT, names in the top folder
        must be new.
        """
        tree = as_tree(files)
        if self.kind == "exfat":
            attributes = {**dict.fromkeys(read_only, READ_ONLY), **dict.fromkeys(hidden, HIDDEN)}
            with open(self.path, "r+b") as image:
                Exfat(image, self.offset).add(tree, fragmented, attributes)
            return
        bad_cluster = -9  # ...FF7h: mtools steps over those
        if fragmented:
            self._mark_every_other_cluster(0, bad_cluster)
        with tempfile.TemporaryDirectory(dir=self.path.parent) as folder:
            write_tree(Path(folder), tree)
            if tree:
                self.mtools("mcopy", "-s", "-o", *(Path(folder) / name for name in tree), "::")
        if fragmented:
            self._mark_every_other_cluster(bad_cluster, 0)
        for flag, paths in (("+r", read_only), ("+h", hidden)):
            for path in paths:
                self.mtools("mattrib", flag, f"::{path}")

    def files(self):
        """Every file's path and bytes."""
        if self.kind == "exfat":
            with open(self.path, "rb") as image:
                return Exfat(image, self.offset).files()
        with tempfile.TemporaryDirectory(dir=self.path.parent) as folder:
            self.mtools("mcopy", "-s", "-n", "::/", folder)
            return {str(path.relative_to(folder)): path.read_bytes()
                    for path in Path(folder).rglob("*") if path.is_file()}

    def digest(self):
        with open(self.path, "rb") as image:
            return hashlib.file_digest(image, "sha1").hexdigest()

    def check(self):
        """Fails the test unless fsck finds the volume clean."""
        alone = self.path.with_suffix(".volume")
        alone.touch()
        os.truncate(alone, self.size)
        copy_sparsely(self.path, self.offset, self.size, alone, 0)
        succeed("fsck.exfat" if self.kind == "exfat" else "fsck.fat", "-n", alone, env=ENVIRONMENT)
        alone.unlink()


def make_volume(path, files=None, kind="fat32", table="mbr", megabytes=None, cluster=None,
                **options):
    """`kind` is fat12, fat16, fat32 or exfat; `table` is mbr, gpt or None; `cluster` is in bytes.

    `files` and `options` are those of Volume.add.
    """
    size = (megabytes or USUAL_MEGABYTES[kind]) * MB
    volume = Volume(path, kind, PARTITION_START if table else 0, size)
    alone = path.with_suffix(".volume")
    alone.write_bytes(b"")
    os.truncate(alone, size)
    if kind == "exfat":
        succeed("mkfs.exfat", *(["-c", cluster] if cluster else []), alone, env=ENVIRONMENT)
    else:
        succeed("mkfs.fat", "-F", kind[3:], "--invariant",
                *(["-s", cluster // 512] if cluster else []), alone, env=ENVIRONMENT)
    if table:
        path.write_bytes(b"")
        os.truncate(path, size + 2 * PARTITION_START)
        label, code = ("gpt", BASIC_DATA) if table == "gpt" else ("dos", MBR_TYPES[kind])
        succeed("sfdisk", "--no-reread", "--no-tell-kernel", "--label", label, path,
                env=ENVIRONMENT, input=f"{PARTITION_START // 512},{size // 512},{code}\n")
        copy_sparsely(alone, 0, size, path, volume.offset)
        alone.unlink()
    else:
        shutil.move(alone, path)
    volume.add(files or {}, **options)
    return volume
