"""Times loadrom on a 15 MB ROM, and measures its peak memory: pack.py [BUILD_FOLDER]

The figures are the host's, not simulated, and include syncing the UF2 file to disk.
"""

import random
import statistics
import subprocess
import sys
import tempfile
import time
import zipfile
from dataclasses import dataclass
from pathlib import Path

MB = 1 << 20
ROM_SIZE = 15 * MB
RUNS = 5
MOST_SECONDS = 1.0
MOST_MEGABYTES = 100

HEADER = b"AB\x18\x40".ljust(16, b"\0")
BANK_WRITES = b"\x22\x00\x50\x22\x00\x60\x22\x00\x70" * 64


@dataclass
class Result:
    work: str
    seconds: float
    megabytes: float

    @property
    def meets_target(self) -> bool:
        return self.seconds < MOST_SECONDS and self.megabytes < MOST_MEGABYTES


def write_inputs(folder: Path) -> dict[str, Path]:
    """The ROMs that take longest: with no signature, all of each is hashed and searched."""
    noise = random.Random(1).randbytes(ROM_SIZE).translate(bytes(range(128, 256)) * 2)
    rom = (HEADER + BANK_WRITES + noise)[:ROM_SIZE]
    (folder / "full.rom").write_bytes(rom)
    (folder / "padded.rom").write_bytes(rom[:MB].ljust(ROM_SIZE, b"\xFF"))
    with zipfile.ZipFile(folder / "full.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as file:
        file.writestr("full.rom", rom)
    return {"15 MB ROM": folder / "full.rom",
            "the same in a zip archive": folder / "full.zip",
            "15 MB ROM, mostly blank": folder / "padded.rom"}


def pack_once(loadrom: Path, rom: Path) -> tuple[float, float]:
    # GNU time, because a child of ours would count our own memory as its peak.
    command = ["time", "-f", "%M", str(loadrom), str(rom), "-o", str(rom.with_suffix(".uf2"))]
    start = time.perf_counter()
    kilobytes = subprocess.run(command, capture_output=True, check=True).stderr
    return time.perf_counter() - start, int(kilobytes) / 1024


def measure(build: Path) -> list[Result]:
    """The median time and the largest peak, for each kind of input."""
    results = []
    with tempfile.TemporaryDirectory() as folder:
        for work, rom in write_inputs(Path(folder)).items():
            seconds, megabytes = zip(*(pack_once(build / "bin" / "loadrom", rom)
                                       for _ in range(RUNS)))
            results.append(Result(work, statistics.median(seconds), max(megabytes)))
    return results


def main() -> int:
    results = measure(Path(sys.argv[1] if len(sys.argv) > 1 else "build"))
    print(f"| loadrom packs | Host time (under {MOST_SECONDS:g} s) "
          f"| Peak memory (under {MOST_MEGABYTES} MB) |\n|---|---|---|")
    for result in results:
        print(f"| {result.work} | {result.seconds:.2f} s | {result.megabytes:.0f} MB |")
    return 0 if all(result.meets_target for result in results) else 1


if __name__ == "__main__":
    sys.exit(main())
