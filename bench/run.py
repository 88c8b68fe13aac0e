"""Prints the benchmark as a Markdown table, and exits 1 if a target is missed.

    run.py [classic] [published]

The default engine and the limit are always measured; the arguments add their columns.
"""

import sys
from itertools import chain

import bus
import collection
import disk
import disk_image
import guess_speed
import margins
import menu
import pack
import recognition
import saves
import sound
import stick
from table import HEADING, PUBLISHED, outside_file


def main() -> int:
    others = sys.argv[1:]
    if not set(others) <= {"classic", "published"}:
        print(__doc__, file=sys.stderr)
        return 2
    print("Simulated, except where a row says host time, real time or memory.")
    if "published" in others and not outside_file(PUBLISHED):
        others.remove("published")
        print(f"No column for the published firmware: {PUBLISHED} is not in $DAYBREAK_OUTSIDE.")
    if not disk.has_nextor():
        print("No rows for the disk: Nextor is not in $DAYBREAK_OUTSIDE.")
    columns = ["default", *others, "limit"]

    print(f"\n{HEADING}")
    missed = 0
    for row in chain(bus.measure(columns), margins.measure(columns),
                     disk.measure(columns) if disk.has_nextor() else (),
                     disk_image.measure(),
                     menu.measure(), stick.measure(), saves.measure(columns),
                     sound.measure(), pack.measure(), collection.measure(),
                     recognition.measure(), guess_speed.measure()):
        print(row, flush=True)
        missed += not row.meets_target
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
