"""Scores loadrom's guess, and openMSX's, on the homebrew ROMs in $DAYBREAK_OUTSIDE/homebrew.

Run alone, it also names each ROM that either gets wrong.
"""

import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from support.corpus import Sample, Verdict, read_corpus, recognise, unknown_form, without_signature
from support.mappers import KINDS
from support.openmsx import run_openmsx
from table import HEADING, Row, outside_file

RUN_SECONDS = 10
LEAST_RUNNING = 0.99
OUR_NAMES = {kind.openmsx: name for name, kind in KINDS.items() if kind.openmsx}

# For a plain ROM, openMSX's choice of a start shows in which page has the file's first bytes.
ASK_OPENMSX = """
foreach {file start} {%s} {
    carta $file
    set type [dict get [machine_info device $file] mappertype]
    set input [open $file rb]
    set first [read $input 64]
    close $input
    set shown [debug read_block {slotted memory} [expr {0x40000 + $start}] 64]
    say "$type [string equal $first $shown]"
}
"""


@dataclass
class Score:
    sample: Sample
    ours: Verdict
    ours_runs: bool
    theirs: str
    theirs_runs: bool


def guesses_of_openmsx(samples: list[Sample], folder: Path) -> list[str]:
    words = []
    for index, sample in enumerate(samples):
        (folder / f"{index}.rom").write_bytes(unknown_form(sample.rom))
        words.append(f"{index}.rom 0x{sample.true_type.partition('@')[2] or 0}")
    said = run_openmsx(folder, seconds=0.01, at_start=ASK_OPENMSX % " ".join(words)).said
    guesses = []
    for sample, line in zip(samples, said, strict=True):
        name, is_in_place = line.split()
        is_right_plain = name not in OUR_NAMES and "@" in sample.true_type and is_in_place == "1"
        guesses.append(sample.true_type if is_right_plain else OUR_NAMES.get(name, name))
    return guesses


def runs_as(sample: Sample, guess: str, folder: Path) -> bool:
    """The true type runs. Another does if it leaves the same video memory in openMSX."""
    if guess == sample.true_type:
        return True
    names = [KINDS[name].openmsx if name in KINDS else "Mirrored" + name.partition("@")[2]
             for name in (guess, sample.true_type)]
    if not all(names):
        return False
    guessed, true = (run_openmsx(folder, sample.rom, name, machine="msx2+", seconds=RUN_SECONDS)
                     for name in names)
    return bool(guessed.vram == true.vram)


def score(samples: list[Sample]) -> list[Score]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        scores = []
        for sample, theirs in zip(samples, guesses_of_openmsx(samples, folder)):
            sample.rom = without_signature(sample.rom)
            ours = recognise(sample.rom, folder)
            scores.append(Score(sample, ours, runs_as(sample, ours.types[0], folder), theirs,
                                runs_as(sample, theirs, folder)))
        return scores


def rows_for(part: str, scores: list[Score]) -> Iterable[Row]:
    def row(what: str, count: int, target: str, is_met: bool) -> Row:
        return Row(f"Guessing, {part} ROMs: {what}", f"of {len(scores)}", {"default": count},
                   target, is_met)

    wrong = [one for one in scores if one.ours.types[0] != one.sample.true_type]
    running = sum(one.ours_runs for one in scores)
    their_running = sum(one.theirs_runs for one in scores)
    their_right = sum(one.theirs == one.sample.true_type for one in scores)
    silent = sum(not one.ours_runs and not one.ours.is_doubtful for one in wrong)
    missing = sum(one.sample.true_type not in one.ours.types[:3] for one in scores)
    yield row("a type that runs", running, f"99%; openMSX has {their_running}",
              running >= LEAST_RUNNING * len(scores) and running > their_running)
    yield row("the true type", len(scores) - len(wrong), f"over openMSX's {their_right}",
              len(scores) - len(wrong) > their_right)
    yield row("does not run, with no warning", silent, "none", silent == 0)
    yield row("true type not in the first three", missing, "none", missing == 0)
    yield row("with a warning", sum(one.ours.is_doubtful for one in scores), "", True)


def measure(names_misses: bool = False) -> Iterable[Row]:
    folder = outside_file("homebrew")
    scores = score(read_corpus(folder)) if folder else []
    for part in sorted({one.sample.part for one in scores}):
        yield from rows_for(part, [one for one in scores if one.sample.part == part])
    for one in scores if names_misses else ():
        if {one.ours.types[0], one.theirs} != {one.sample.true_type}:
            print(f"{one.sample.part}, {one.sample.source}: {one.sample.true_type}; "
                  f"ours {one.ours.types}, runs: {one.ours_runs}; "
                  f"openMSX {one.theirs}, runs: {one.theirs_runs}")


if __name__ == "__main__":
    print(HEADING)
    for result in measure(names_misses=True):
        print(result)
