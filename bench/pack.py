"""Times loadrom on a 15 MB ROM, and measures its peak memory.

The figures are the host's, not simulated, and include syncing the UF2 file to disk.
"""

import random
import statistics
import subprocess
import tempfile
import time
import zipfile
from collections.abc import Iterable
from pathlib import Path

from support.tools import LOADROM
from table import Row

MB = 1 << 20
ROM_SIZE = 15 * MB
RUNS = 5
MOST_SECONDS = 1.0
MOST_MEGABYTES = 100

HEADER = b"AB\x18\x40".ljust(16, b"\0")
BANK_WRITES = b"\x22\x00\x50\x22\x00\x60\x22\x00\x70" * 64


def write_inputs(folder: Path) -> dict[str, Path]:
    """The ROMs that take longest: with no signature, all of each is hashed and searched."""
    noise = random.Random(1).randbytes(ROM_SIZE).translate(bytes(range(128, 256)) * 2)
    rom = (HEADER + BANK_WRITES + noise)[:ROM_SIZE]
    (folder / "full.rom").write_bytes(rom)
    (folder / "padded.rom").write_bytes(rom[:MB].ljust(ROM_SIZE, b"\xFF"))
    with zipfile.ZipFile(folder / "full.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as file:
        file.writestr("full.rom", rom)
    return {"15 MB ROM": folder / "full.rom",
            "15 MB ROM, zipped": folder / "full.zip",
            "15 MB ROM, mostly blank": folder / "padded.rom"}


def pack_once(rom: Path) -> tuple[float, float]:
    # GNU time, because a child of ours would count our own memory as its peak.
    command = ["time", "-f", "%M", str(LOADROM), str(rom), "-o", str(rom.with_suffix(".uf2"))]
    start = time.perf_counter()
    kilobytes = subprocess.run(command, capture_output=True, check=True).stderr
    return time.perf_counter() - start, int(kilobytes) / 1024


def measure() -> Iterable[Row]:
    """The median time and the largest peak, for each kind of input."""
    with tempfile.TemporaryDirectory() as folder:
        for work, rom in write_inputs(Path(folder)).items():
            times, peaks = zip(*(pack_once(rom) for _ in range(RUNS)))
            for unit, figure, most in (("s of host time", statistics.median(times), MOST_SECONDS),
                                       ("MB of memory", max(peaks), MOST_MEGABYTES)):
                yield Row(f"`loadrom`: {work}", unit, {"default": figure}, f"under {most:g}",
                          figure < most)
