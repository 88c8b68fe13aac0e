"""Times the disk under the real Nextor: PYTHONPATH=tests disk.py [COLUMN...]

Nextor's files, and the published firmware's loadrom.bin, come from $DAYBREAK_OUTSIDE. All times
are simulated, apart from the host's time to the prompt.
"""

import os
import random
import sys
import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from support.nextor import KERNEL, boot, pack_nextor, system_disk
from support.tools import assemble

COLUMNS = ("default", "classic", "peer", "limit")
MARK_PORT = 0x2D
BLOCKS = 8
FILE_KIB = BLOCKS * 32
MOST_HOST_SECONDS = 30


@dataclass(frozen=True)
class Setup:
    loadrom: tuple[str, ...]
    cartsim: tuple[str, ...]
    ideal: str | None  # the --mask-rom that is its limit


# With 64 KB inside the MSX, the cartridge's mapper is the RAM that DOS uses.
SETUPS = {
    "-s": Setup(("-s",), (), "sunrise"),
    "-m": Setup(("-m",), ("--ram", "64"), "sunrise-mapper"),
    "--bridge": Setup(("--bridge",), (), None),
}


@dataclass(frozen=True)
class Times:
    """Seconds for FILE_KIB."""

    read: float
    write: float
    copy: float


@dataclass
class Row:
    work: str
    unit: str
    figures: dict[str, float]  # by column
    target: str
    meets_target: bool


def outside_file(name: str) -> Path | None:
    folder = os.environ.get("DAYBREAK_OUTSIDE")
    return Path(folder, name) if folder and Path(folder, name).exists() else None


def has_nextor() -> bool:
    return all(map(outside_file, (KERNEL, "NEXTOR.SYS", "COMMAND2.COM")))


def time_dos(folder: Path, image: Path, options: Iterable[str]) -> Times:
    content = random.Random(0).randbytes(FILE_KIB << 10)
    program = assemble(folder, Path(__file__).with_name("dos_speed.asm"), MARK_PORT=MARK_PORT,
                       BLOCKS=BLOCKS)
    disk = system_disk(folder, "SPEED", "ECHO COPYING", "COPY SOURCE.BIN COPY.BIN", "ECHO COPIED",
                       files={"SOURCE.BIN": content, "SPEED.COM": program}, fat=16)
    report = boot(image, disk, "--trace-port", MARK_PORT, *options, seconds=200, check=False,
                  before=("--expect", "COPYING", "--expect", "COPIED"))
    if report.failure or disk.read("COPY.BIN") != content:
        raise RuntimeError(f"the copy failed: {report.errors}{report.text}")
    marks = report.trace_seconds
    return Times(marks[1] - marks[0], marks[3] - marks[2],
                 report.steps[1]["seconds"] - report.steps[0]["seconds"])


def time_column(setup: Setup, column: str) -> Times | None:
    """None where there is nothing to measure."""
    peer = outside_file("loadrom.bin")
    if (column in ("peer", "limit") and not setup.ideal) or (column == "peer" and not peer):
        return None
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if column == "limit":
            return time_dos(folder, Path(str(outside_file(KERNEL))),
                            ("--mask-rom", str(setup.ideal), *setup.cartsim))
        engine = {"default": (), "classic": ("--classic",), "peer": ("--firmware", str(peer))}
        return time_dos(folder, pack_nextor(folder, *setup.loadrom, *engine[column]), setup.cartsim)


def rows_of(name: str, times: dict[str, Times], yardstick: Times) -> Iterable[Row]:
    has_limit = SETUPS[name].ideal is not None
    for field, work in (("read", "DOS reads of 32 KB"), ("write", "DOS writes of 32 KB"),
                        ("copy", f"COPY of {FILE_KIB} KiB")):
        seconds = {column: getattr(each, field) for column, each in times.items()}
        share = getattr(yardstick, field) / seconds["default"]
        least = 0.95 if has_limit and field == "read" else 0.90
        speeds = {column: FILE_KIB / each for column, each in seconds.items()}
        yield Row(f"{work}, `{name}`", *(("s", seconds) if field == "copy" else ("KiB/s", speeds)),
                  f"{share:.1%} of {'the limit' if has_limit else '`-s`'} (at least {least:.0%})",
                  share >= least)


def measure_dos(columns: Sequence[str] = COLUMNS) -> list[Row]:
    """The default engine and the limit are always measured: the targets need them."""
    wanted = [column for column in COLUMNS if column in {*columns, "default", "limit"}]
    rows: list[Row] = []
    times: dict[str, dict[str, Times]] = {}
    for name, setup in SETUPS.items():
        times[name] = {column: result for column in wanted
                       if (result := time_column(setup, column))}
        rows += rows_of(name, times[name], times[name].get("limit", times["-s"]["default"]))
    return rows


def measure_boot() -> Row:
    """Processor time, which other work on the host disturbs less than the clock's."""
    with tempfile.TemporaryDirectory() as name:
        image, disk = pack_nextor(Path(name), "-s"), system_disk(Path(name))
        before = os.times()
        boot(image, disk, quick=False)
        after = os.times()
    seconds = (after.children_user + after.children_system
               - before.children_user - before.children_system)
    return Row("`cartsim`: Nextor from reset to the prompt", "s of host time", {"default": seconds},
               f"at most {MOST_HOST_SECONDS} s", seconds <= MOST_HOST_SECONDS)


def measure(columns: Sequence[str] = COLUMNS) -> list[Row]:
    """No rows without Nextor."""
    return [*measure_dos(columns), measure_boot()] if has_nextor() else []


def main() -> int:
    columns = sys.argv[1:] or COLUMNS
    if not has_nextor() or not set(columns) <= set(COLUMNS):
        print(f"{__doc__}Columns: {', '.join(COLUMNS)}", file=sys.stderr)
        return 2
    rows = measure(columns)
    print(f"| Work | {' | '.join(COLUMNS)} | Target |\n{'|---' * (len(COLUMNS) + 2)}|")
    for row in rows:
        digits = 2 if row.unit == "s" else 1
        cells = [f"{row.figures[column]:.{digits}f}" if column in row.figures else ""
                 for column in COLUMNS]
        print(f"| {row.work} ({row.unit}) | {' | '.join(cells)} | {row.target} |")
    return 0 if all(row.meets_target for row in rows) else 1


if __name__ == "__main__":
    sys.exit(main())
