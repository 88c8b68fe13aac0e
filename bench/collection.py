"""Times loadrom and the browser page on a collection that fills the flash, and on far too much.

The figures are the host's, not simulated. Each time ends when the UF2 file is on the disk.
"""

import random
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterable
from pathlib import Path

from pack import BANK_WRITES, HEADER, MOST_MEGABYTES, RUNS
from support.page import Page, start_browser
from support.tools import LOADROM
from table import HEADING, Row

KB = 1 << 10
# In KB. With the menu, they leave less than 1 MB of the 16 free.
SIZES = [16, 32, 32, 32, 48, 128, 128, 128, 256, 512] * 12
TOO_MANY = 20_000
MOST_SECONDS = 2.0
MOST_TIMES_SLOWER = 3.0

# Presses the button as soon as the files are chosen, and notes when that was.
PRESS_AT_ONCE = """document.addEventListener("change", () => {
    window.started = Date.now() / 1000;
    document.getElementById("download").click();
})"""


def write_roms(folder: Path, sizes: Iterable[int]) -> Path:
    """They all differ, and no database or signature saves recognition any work."""
    folder.mkdir()
    generator = random.Random(1)
    for number, size in enumerate(sizes):
        code = HEADER + (BANK_WRITES if size > 48 else b"")
        rom = code + generator.randbytes(size * KB - len(code))
        (folder / f"Game {number}.rom").write_bytes(rom)
    return folder


def run_loadrom(folder: Path, expected_status: int) -> tuple[float, float]:
    command = ["time", "-f", "%M", str(LOADROM), folder.name]
    start = time.perf_counter()
    result = subprocess.run(command, capture_output=True, cwd=folder.parent)
    seconds = time.perf_counter() - start
    assert result.returncode == expected_status, result.stderr
    return seconds, int(result.stderr.split()[-1]) / KB


def run_page(page: Page, folder: Path) -> float:
    page.browser.execute_script(PRESS_AT_ONCE)
    page.start_choosing(folder)
    page.wait_for_download()
    seconds: float = time.time() - page.browser.execute_script("return started")
    assert len(page.downloaded()) > 2 * sum(SIZES) * KB
    return seconds


def limit_rows(work: str, runs: list[tuple[float, float]]) -> Iterable[Row]:
    times, peaks = zip(*runs)
    for unit, figure, most in (("s of host time", statistics.median(times), MOST_SECONDS),
                               ("MB of memory", max(peaks), MOST_MEGABYTES)):
        yield Row(f"`loadrom`: {work}", unit, {"default": figure}, f"under {most:g}", figure < most)


def measure() -> Iterable[Row]:
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        full = write_roms(work / "full", SIZES)
        with start_browser(work / "profile") as browser:
            # In turns, so that other work on the host slows both alike.
            runs = [(run_loadrom(full, 0), run_page(Page(browser, work / "downloads"), full))
                    for _ in range(RUNS)]
        yield from limit_rows(f"{len(SIZES)} ROMs that fill 16 MB", [run[0] for run in runs])
        page = statistics.median(run[1] for run in runs)
        most = MOST_TIMES_SLOWER * statistics.median(run[0][0] for run in runs)
        yield Row("The browser page: the same ROMs", "s of host time", {"default": page},
                  f"at most {most:.2f}: three times `loadrom`'s", page <= most)

        many = write_roms(work / "many", [8] * TOO_MANY)
        yield from limit_rows(f"refusing {TOO_MANY:,} ROMs",
                              [run_loadrom(many, 2) for _ in range(RUNS)])


if __name__ == "__main__":
    print(HEADING, *measure(), sep="\n")
