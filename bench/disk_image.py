"""Times DOS's reads from a hard-disk image, against the same disk as a whole stick."""

import random
import tempfile
from collections.abc import Iterable
from pathlib import Path

import disk
from support.disk_images import choose, run_menu
from support.nextor import PROMPT, pack_nextor, system_disk
from support.tools import assemble
from support.volumes import make_volume
from table import HEADING, Row

LEAST_SHARE = 0.95


def read_speed(image: Path, stick: object) -> float:
    marks = run_menu(image, stick, "--trace-port", disk.MARK_PORT, *choose("Nextor"),
                     "--expect", PROMPT, seconds=30).trace_seconds
    return float(disk.FILE_KIB / (marks[1] - marks[0]))


def measure() -> Iterable[Row]:
    if not disk.has_nextor():
        return
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        image = pack_nextor(folder, "--menu")
        program = assemble(folder, Path(__file__).with_name("dos_speed.asm"),
                           MARK_PORT=disk.MARK_PORT, BLOCKS=disk.BLOCKS)
        content = random.Random(0).randbytes(disk.FILE_KIB << 10)
        inner = system_disk(folder, "SPEED", files={"SOURCE.BIN": content, "SPEED.COM": program},
                            megabytes=4)
        files = {"Disk.dsk": inner.path.read_bytes()}
        bare = read_speed(image, inner)
        for pieces, is_fragmented in (("one piece", False), ("1,024 pieces", True)):
            stick = make_volume(folder / "outer.img", files, "exfat", cluster=4096,
                                fragmented=is_fragmented)
            speed = read_speed(image, stick)
            yield Row(f"DOS reads of 32 KB, from an image in {pieces}", "KiB/s", {"default": speed},
                      f"{speed / bare:.1%} of the bare stick (at least {LEAST_SHARE:.0%})",
                      speed >= LEAST_SHARE * bare)


if __name__ == "__main__":
    print(HEADING, *measure(), sep="\n")
