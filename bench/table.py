"""The benchmark's table: one column for each firmware, and one for an ideal cartridge."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

COLUMNS = {"default": "Default", "classic": "`--classic`", "published": "Published firmware",
           "limit": "Limit"}
HEADING = f"| Work | {' | '.join(COLUMNS.values())} | Target |\n{'|---' * (len(COLUMNS) + 2)}|"
PUBLISHED = "loadrom.bin"


@dataclass
class Row:
    work: str
    unit: str
    figures: Mapping[str, float | str]  # by column
    target: str
    meets_target: bool

    def __str__(self) -> str:
        cells = [self.figures.get(column, "") for column in COLUMNS]
        texts = [cell if isinstance(cell, str) else f"{float(f'{cell:.3g}'):g}" for cell in cells]
        verdict = self.target if self.meets_target else f"**missed:** {self.target}"
        return f"| {self.work} ({self.unit}) | {' | '.join(texts)} | {verdict} |"


def outside_file(name: str) -> Path | None:
    folder = os.environ.get("DAYBREAK_OUTSIDE")
    return Path(folder, name) if folder and Path(folder, name).exists() else None


def children_seconds() -> float:
    """Processor time, which other work on the host disturbs less than the clock's."""
    return os.times().children_user + os.times().children_system


def engine_options(column: str) -> tuple[str, ...]:
    """For loadrom."""
    return {"default": (), "classic": ("--classic",),
            "published": ("--firmware", str(outside_file(PUBLISHED)))}[column]
