"""Measures the sound, in simulation. Run alone, it prints its rows of the table."""

import random
import tempfile
from collections.abc import Iterator
from pathlib import Path

from support.pins import Pins
from support.sound import PSG_MIXER, Recording, play_on_pins, psg_note
from support.tools import KB, assemble, cartsim, pack
from table import Row

GAME_SECONDS = 60
CARD_STARTS = 0.5
MOST_LATENCY_MS = 10
MOST_BUSY_PERCENT = 60


def longest_latency_ms(folder: Path) -> float:
    """Of notes that start at all times within a USB frame. It includes the filters' delay."""
    image = pack(folder, "-t", "konami-scc", rom=bytes(512 * KB))
    starts = []
    with Pins(image, "--usb-sound", folder / "card.wav", boot=CARD_STARTS) as pins:
        play_on_pins(pins, [(PSG_MIXER, 0xBF)])
        for _ in range(20):
            starts.append(pins.report().seconds)
            play_on_pins(pins, [*psg_note(0, 0, 15), 1, *psg_note(0, 0, 0), 150.05])
    recording = Recording.of(folder / "card.wav")
    return max(1000 * float(recording.part(start).onset()) for start in starts)


def measure() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        latency = longest_latency_ms(folder)
        yield Row("From a write to the PSG until the sound card has it", "ms", {"default": latency},
                  f"under {MOST_LATENCY_MS}", latency < MOST_LATENCY_MS)

        code = assemble(folder, Path(__file__).with_name("sound_game.asm"))
        rom = code + random.Random(1).randbytes(512 * KB - len(code))
        report = cartsim(pack(folder, "-t", "konami-scc", rom=rom), "--machine", "msx1",
                         "--quick-boot", "--usb-sound", folder / "card.wav", "--usb-hub",
                         "--seconds", GAME_SECONDS + 1, check=False)
        last_second = Recording.of(folder / "card.wav").part(GAME_SECONDS)

    sound = report.usb["sound"]
    has_played = sound["packets"] >= 1000 * GAME_SECONDS and last_second.level() > 60
    yield Row(f"Missed USB frames in {GAME_SECONDS} s of a game in flash, on 8 channels", "frames",
              {"default": sound["missed_frames"]}, "0",
              has_played and report.exit_code == 0 and sound["missed_frames"] == 0)
    busy = 100 * report.chip["core1_busy_cycles"] / report.chip["system_hz"] / report.seconds
    yield Row("Core 1 is busy in that game", "%", {"default": busy}, f"at most {MOST_BUSY_PERCENT}",
              busy <= MOST_BUSY_PERCENT)
    yield Row("Added waits in that game", "in all", {"default": report.added_waits}, "0",
              report.added_waits == 0)


if __name__ == "__main__":
    for row in measure():
        print(row, flush=True)
