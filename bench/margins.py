"""Measures how long before it is due the latest byte is on the bus. All is simulated.

    PYTHONPATH=tests python3 bench/margins.py
"""

import random
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path

from support.timing import ALL_AT_ONCE, FLASH, SRAM, Traffic, some_delays
from table import HEADING, Row, engine_options

COMBINATIONS = 50
Machine = Sequence[object]


def combinations() -> list[Machine]:
    rng = random.Random(1)
    return [some_delays(rng) for _ in range(COMBINATIONS)]


# The work, the ROM's size, the machines of which the worst counts, and the target.
WORK: list[tuple[str, int, list[Machine], int]] = [
    ("Margin, 128 KB ROM", SRAM, [()], 260),
    ("Margin, 1 MB ROM", FLASH, [()], 60),
    ("The same in a buffered slot", FLASH, [("--buffered-slot",)], 30),
    ("The same, with slow pads and a slow SSI too", FLASH, [ALL_AT_ONCE], 0),
    (f"The same, the worst of {COMBINATIONS} combinations of all delays", FLASH, combinations(), 0),
    ("Margin at 7.16 MHz, 128 KB ROM", SRAM, [("--mhz", 7.16)], 30),
]


def least_margin(column: str, size_kb: int, machines: list[Machine]) -> float | str:
    """A margin that the default engine buys with wait states does not count."""
    with tempfile.TemporaryDirectory() as folder:
        traffic = Traffic(Path(folder), random.Random(1), size_kb, *engine_options(column))
        try:
            reports = [traffic.play(*machine, count=2000) for machine in machines]
        except AssertionError:
            return "wrong bytes"
    if column == "default" and any(report.added_waits for report in reports):
        return "waits"
    return float(min(report.min_margin_ns for report in reports))


def measure(columns: Sequence[str]) -> Iterable[Row]:
    for work, size_kb, machines, least in WORK:
        figures = {column: least_margin(column, size_kb, machines)
                   for column in columns if column in ("default", "classic")}
        ours = figures["default"]
        yield Row(work, "ns", figures, f"at least {least}",
                  isinstance(ours, float) and ours >= least)


if __name__ == "__main__":
    print(HEADING, *measure(["default", "classic"]), sep="\n")
