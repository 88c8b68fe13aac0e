"""Times the menu with 2,000 entries in one folder, on a simulated MSX1 with a quick C-BIOS."""

import random
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path

from support.menu import AT_60_HZ, pack_menu, use_menu
from support.pins import Pins
from support.programs import DONE_PORT, program_rom, run_until_done
from support.tools import KB, Report
from table import HEADING, Row

ENTRIES = 2000
MSX1 = ("--machine", "msx1")
PUBLISHED_MENU_SECONDS = 0.82
FRAME_SECONDS = 0.02
PHASES = 4  # of a frame, at which keys go down
GAMES_KB = {"x medium": 128, "x large": 1024}
WORDS = ("Castle Dragon Space Night Quest Legend Metal Star Golden Magic Road Fighter Valley King "
         "Ninja Tower Return Empire Super Soccer").split()


def collection(folder: Path) -> Path:
    """The names are as long as real ones, and the directory has them in no helpful order."""
    rng = random.Random(1)
    program = program_rom(folder, "").read_bytes()[:8 * KB]
    roms = {f"{name}.ASC-16.rom": program + rng.randbytes(size * KB - len(program))
            for name, size in GAMES_KB.items()}
    roms["Zulu is last, and has a name that runs on to the end.rom"] = program
    while len(roms) < ENTRIES:
        title = " ".join(rng.sample(WORDS, rng.randint(2, 4)))
        roms[f"{rng.choice([title, title.lower()])} {rng.randint(1, 99)}.rom"] = program
    return Path(pack_menu(folder, roms))


def first_answer_ms(image: Path) -> float:
    with Pins(image, "--boot-delay", 0, boot=0) as pins:
        pins.poll(0x4000, 0xFF, ord("A"), seconds=0.2)
    return float(1000 * pins.report().first_answer_seconds)


def answer_times(report: Report) -> list[float]:
    """From each --hold to the end of the step after it."""
    return [after["seconds"] - step["seconds"]
            for step, after in zip(report.steps, report.steps[1:]) if step["step"] == "hold"]


def key(name: str, answer: str) -> tuple[str, ...]:
    return "--hold", name, "--expect", answer, "--release", name


def slowest_key_ms(image: Path) -> float:
    """Each answer is a text near the foot of the screen, which is drawn last."""
    steps: list[object] = []
    for phase in range(PHASES):
        pause = ("--wait", 3 * FRAME_SECONDS + phase * FRAME_SECONDS / PHASES)
        steps += [*pause, *key("z", "the end"), *pause, "--press", "esc",
                  *pause, *key("up", "the end"), *pause, *key("f1", "Press a key"), "--press",
                  "esc,home", *pause, *key("x", "1 MB"), "--press", "esc"]
    return 1000 * max(answer_times(use_menu(image, *MSX1, *steps, seconds=4.5)))


def start_ms(image: Path, name: str, machine: Sequence[str], steps: Sequence[str] = ()) -> float:
    """The slower of two phases of the frame, less what the BIOS takes to start a mask ROM."""
    bios = run_until_done(image.with_name("program.rom"), "--mask-rom", "plain", *machine)
    slowest = max(answer_times(use_menu(
        image, *machine, "--type", name, *steps, "--wait", 0.05 + phase * FRAME_SECONDS / 2,
        "--hold", "return", "--expect-out", DONE_PORT))[-1] for phase in range(2))
    return float(1000 * (slowest - bios.seconds))


def measure() -> Iterable[Row]:
    def row(work: str, unit: str, figure: float, most: float) -> Row:
        return Row(f"Menu, 2,000 entries: {work}", unit, {"default": figure}, f"at most {most:g}",
                   figure <= most)

    with tempfile.TemporaryDirectory() as name:
        image = collection(Path(name))
        yield row("reset to first answer", "ms", first_answer_ms(image), 25)
        yield row("drawn after", "s", use_menu(image, *MSX1).seconds, PUBLISHED_MENU_SECONDS)
        yield row("slowest answer to a key", "ms", slowest_key_ms(image), 50)
        for game, size_kb in GAMES_KB.items():
            yield row(f"Return to a {size_kb} KB game, less the BIOS's restart", "ms",
                      start_ms(image, game, MSX1), 100)
        yield row("the same for 128 KB at 60 Hz, on an MSX2", "ms",
                  start_ms(image, "x medium", (), AT_60_HZ), 100)


if __name__ == "__main__":
    print(HEADING)
    for line in measure():
        print(line, flush=True)
