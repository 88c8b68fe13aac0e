"""Times the disk under the real Nextor.

Nextor's files, and the published firmware's loadrom.bin, come from $DAYBREAK_OUTSIDE. All times
are simulated, apart from the host's time to the prompt.
"""

import random
import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from support.nextor import KERNEL, boot, pack_nextor, system_disk
from support.tools import assemble
from table import Row, children_seconds, engine_options, outside_file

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
    if column in ("published", "limit") and not setup.ideal:
        return None
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if column == "limit":
            return time_dos(folder, Path(str(outside_file(KERNEL))),
                            ("--mask-rom", str(setup.ideal), *setup.cartsim))
        image = pack_nextor(folder, *setup.loadrom, *engine_options(column))
        return time_dos(folder, image, setup.cartsim)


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


def measure_boot() -> Row:
    with tempfile.TemporaryDirectory() as name:
        image, disk = pack_nextor(Path(name), "-s"), system_disk(Path(name))
        before = children_seconds()
        boot(image, disk, quick=False)
    seconds = children_seconds() - before
    return Row("`cartsim`: Nextor from reset to the prompt", "s of host time", {"default": seconds},
               f"at most {MOST_HOST_SECONDS}", seconds <= MOST_HOST_SECONDS)


def measure(columns: Sequence[str]) -> Iterable[Row]:
    times: dict[str, dict[str, Times]] = {}
    for name, setup in SETUPS.items():
        times[name] = {column: result for column in columns
                       if (result := time_column(setup, column))}
        yield from rows_of(name, times[name], times[name].get("limit", times["-s"]["default"]))
    yield measure_boot()
