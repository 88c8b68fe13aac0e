"""Saved games: the time until a save is safe, what that costs the Z80, and the start after it.

    saves.py [classic]
"""

import random
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path

from support.pins import Pins
from support.saves import PROMISE, Game, numbered_save, run_game
from support.tools import KB, as_file, pack
from table import HEADING, Row, engine_options

MOST_PERCENT = 5
MOST_FIRST_ANSWER_MS = 25

# Title, type, the ROM's and the save's size in KB, and the flash chip's times.
SAVES = (("8 KB, ROM in SRAM", "ascii8-sram8", 128, 8, "typical"),
         ("8 KB, ROM in flash", "ascii8-sram8", 256, 8, "typical"),
         ("8 KB, ROM in flash, slowest chip", "ascii8-sram8", 256, 8, "worst"),
         ("8 KB of Manbow 2's flash", "manbow2", 512, 8, "typical"),
         ("32 KB, ROM in flash", "koei-sram32", 256, 32, "typical"))

# The most that each kind of game can have to load: type, the ROM's and the save's size in KB.
LARGEST = (("koei-sram32", 128, 32), ("hamaraja-night", 512, 128), ("ascii16x", 64, 96),
           ("ascii16x", 512, 160))


def store(folder: Path, column: str, name: str, rom_kb: int, size: int,
          times: str) -> tuple[float, float]:
    """Seconds from the last write to the last program, and the percentage of them spent waiting."""
    game = Game(name, rom_kb).with_program(folder, size)
    image = pack(folder, "-t", name, *engine_options(column), rom=game.rom)
    chip = folder / "flash.bin"
    chip.unlink(missing_ok=True)
    report = run_game(image, "--flash-file", chip, "--flash-times", times,
                      "--wait", PROMISE * size / (8 * KB))
    assert game.stored_in(chip)[:size] == numbered_save(report.traced[-1], size)
    saved = report.steps[0]
    span = report.flash["last_change_seconds"] - saved["seconds"]
    waited = (report.added_waits - saved["added_waits"]) * report.seconds / report.t_states
    return span, 100 * waited / span


def start_ms(folder: Path, name: str, rom_kb: int, save_kb: int) -> tuple[float, float]:
    """Until the first answer, and until the game's own bytes show. --classic takes no --save."""
    game = Game(name, rom_kb)
    memory = bytearray(game.new_memory())
    first = 16 * KB if name == "ascii16x" else game.saver.first
    memory[first:first + save_kb * KB] = random.Random(1).randbytes(save_kb * KB)
    file = as_file(memory if name == "ascii16x" else game.used_part(memory), folder / "game.SRAM")
    image = pack(folder, "-t", name, "--save", file, rom=game.rom)
    chip = folder / "flash.bin"
    chip.unlink(missing_ok=True)
    Pins(image, "--flash-file", chip, boot=1).close()
    with Pins(image, "--flash-file", chip, "--boot-delay", 0, boot=0) as pins:
        pins.poll(0x4000, 0xFF, ord("A"), seconds=0.2)
    first_answer = pins.report().first_answer_seconds
    # A read of the upkeep's header would make it wait for INIT, so this looks elsewhere.
    with Pins(image, "--flash-file", chip, "--boot-delay", 0, boot=0) as pins:
        assert pins.poll(0x5F00, 0xFF, game.rom[0x1F00], seconds=0.2) == game.rom[0x1F00] != 0xFF
    return first_answer * 1000, pins.report().seconds * 1000


def measure(columns: list[str]) -> Iterable[Row]:
    ours = [column for column in columns if column in ("default", "classic")]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for title, kind, rom_kb, save_kb, times in SAVES:
            found = {column: store(folder, column, kind, rom_kb, save_kb * KB, times)
                     for column in ours}
            seconds, percent = found["default"]
            most = PROMISE * save_kb / 8
            yield Row(f"Until a save is safe: {title}", "s",
                      {column: each[0] for column, each in found.items()}, f"under {most:g}",
                      seconds < most)
            # The classic engine waits in every read, and the slowest chip needs 96 ms for 8 KB.
            is_typical = times == "typical"
            yield Row(f"The Z80 waits meanwhile: {title}", "%", {"default": percent},
                      f"under {MOST_PERCENT}" if is_typical else "",
                      percent < MOST_PERCENT or not is_typical)
        starts = [start_ms(folder, *each) for each in LARGEST]
        answers, games = ({"default": max(times)} for times in zip(*starts))
        yield Row("Reset to first answer, with the largest saves", "ms", answers,
                  f"at most {MOST_FIRST_ANSWER_MS}", answers["default"] <= MOST_FIRST_ANSWER_MS)
        yield Row("Reset to the game, with the largest saves", "ms", games, "", True)


if __name__ == "__main__":
    print(HEADING)
    for row in measure(["default", *sys.argv[1:]]):
        print(row, flush=True)
