"""Folders and ROMs on a stick, in the menu. Run it alone to get only these rows."""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from support import stick_menu
from support.stick_files import zipped
from support.tools import KB, MB, Report, pack
from support.volumes import make_volume
from table import HEADING, Row

# In seconds: the typical times of a W25Q128JV, which cartsim has too.
BLOCK_ERASE, PAGE_PROGRAM = 0.15, 0.0004
LARGE = 2 * MB


def row(work: str, unit: str, figure: float, most: float) -> Row:
    return Row(work, unit, {"default": figure}, f"at most {most:g}", figure <= most)


def from_return_to_last_step(report: Report) -> float:
    return float(report.steps[-1]["seconds"] - report.steps[-3]["seconds"])


def listing_seconds(folder: Path, image: Path, count: int) -> float:
    """The names are in no order, and share their first 20 letters."""
    name = "All/Adventure of Castle {} (1987)(Some Soft).rom"
    stick = make_volume(folder / "names.img", kind="exfat", cluster=32 * KB, files={
        name.format(i * 7919 % count): b"" for i in range(count)})
    return from_return_to_last_step(stick_menu.run_menu(
        image, "--expect", "All", "--press", "return", "--expect", "Castle 0 ", stick=stick))


def starting_seconds(image: Path, stick: object = None, flash: Path | None = None) -> float:
    return from_return_to_last_step(stick_menu.run_menu(
        image, "--expect", "Game", "--press", "return", *stick_menu.STARTED, stick=stick,
        flash=flash))


def measure_roms(folder: Path, image: Path) -> Iterator[Row]:
    """A ROM is ready when it takes no longer to start than a small one that is packed."""
    packed = pack(folder, "--menu", name="Game", rom=stick_menu.self_sending_rom(folder, 16 * KB))
    restart = min(starting_seconds(packed, flash=folder / "packed.flash") for _ in range(2))

    def ready_seconds(name: str, contents: bytes) -> tuple[float, float]:
        stick = make_volume(folder / "roms.img", {name: contents}, megabytes=300, cluster=4 * KB)
        flash = folder / f"{name}-{len(contents)}.flash"
        first, again = (starting_seconds(image, stick, flash) - restart for _ in range(2))
        return first, again

    first, again = ready_seconds("Game.rom", stick_menu.self_sending_rom(folder, 128 * KB))
    yield row("A 128 KB ROM from a stick is ready, in a new cartridge", "s", first, 1)
    yield row("The same, already in flash", "s", again, 0.2)
    large = stick_menu.self_sending_rom(folder, LARGE)
    chip = LARGE // (64 * KB) * BLOCK_ERASE + LARGE // 256 * PAGE_PROGRAM
    unit = "times the chip's erase and program time"
    first, again = ready_seconds("Game.rom", large)
    yield row("A 2 MB ROM from a stick is ready", unit, first / chip, 1.15)
    yield row("The same, already in flash", "s", again, 0.2)
    first, again = ready_seconds("Game.zip", zipped({"Game.rom": large}))
    yield row("The same from a zip archive", unit, first / chip, 1.15)


def measure() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        image = pack(folder, "--menu")
        small, large = (listing_seconds(folder, image, count) for count in (1000, 10000))
        yield row("A stick's folder of 1,000 long names is listed", "s", small, 1)
        yield row("One of 10,000", "times as long", large / small, 12)
        yield from measure_roms(folder, image)


def main() -> int:
    print(HEADING)
    missed = 0
    for line in measure():
        print(line, flush=True)
        missed += not line.meets_target
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
