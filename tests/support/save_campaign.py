"""Power cuts and resets at random moments of a game's saving, through the UF2.

    save_campaign.py CUTS [PART PARTS]

The bus mostly stands still, which is quick to simulate. While a save may be being stored it runs
in bursts of back-to-back reads, and every byte is checked against the ROM.
"""

import random
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from support.pins import Pins
from support.save_store import store_offsets
from support.saves import EVERY_PLACE, PROMISE, Game
from support.tools import KB, SEED, pack

PAUSE = 1.0  # after which the firmware starts to store
BURST = 600  # reads, which take 0.7 ms
BURSTS_A_SECOND = 40
CHIP = "1M"
BLANK_SECTORS = 4  # the others hold junk, so that there is erasing to be cut


@dataclass
class Tally:
    cuts: int = 0
    resets: int = 0
    old_saves: int = 0
    new_saves: int = 0
    after_the_promise: int = 0
    in_a_program_or_erase: int = 0
    erases: int = 0
    longest_wait_ns: float = 0


class Sitting:
    def __init__(self, game, pins, rng):
        self.game, self.pins, self.rng = game, pins, rng
        self.size = min(game.size, 8 * KB if game.is_flash else game.size)

    def interrupt(self, tally):
        is_cut = self.rng.random() < 0.6
        (self.pins.power_cut if is_cut else self.pins.reset)(boot=0.01)
        tally.cuts += is_cut
        tally.resets += not is_cut

    def start(self, tally, interruptions):
        """Waits for the game, by bytes that the upkeep's ROM does not have."""
        for _ in range(interruptions):
            self.pins.stop(self.rng.uniform(0, self.rng.choice((0.03, 0.5))))
            self.interrupt(tally)
        for _ in range(1000):
            self.pins.stop(0.05)
            if self.pins.read_block(0x5000, 8) == self.game.rom[0x1000:0x1008]:
                return
        raise AssertionError("the game never came")

    def save(self, before):
        """Changes up to 8 KB, and returns the memory."""
        game, rng = self.game, self.rng
        data = rng.randbytes(min(self.size, rng.choice((1, 100, 2 * KB, 8 * KB))))
        offset = rng.randrange(self.size - len(data) + 1)
        if game.is_flash:
            game.erase(self.pins, 0)
            before = b"\xff" * self.size
        game.write(self.pins, offset, data)
        return before[:offset] + data + before[offset + len(data):]

    def play_for(self, seconds):
        quiet = min(seconds, PAUSE)
        self.pins.stop(quiet)
        bursts = int((seconds - quiet) * BURSTS_A_SECOND)
        end = self.pins.report().seconds + seconds - quiet
        for left in range(bursts, 0, -1):
            start = self.rng.randrange(8 * KB - BURST)
            found = self.pins.play([(self.rng.choice(("fetch", "read")), 0x4000 + start, BURST)])
            assert found == self.game.rom[start:start + BURST]
            self.pins.stop(max(0, end - self.pins.report().seconds) / left)
        self.pins.stop(max(0, end - self.pins.report().seconds))

    def play_until_the_chip_is_busy(self):
        """Chance alone would seldom hit the few microseconds of a program."""
        self.pins.stop(PAUSE)
        busy = self.pins.report().flash["programs"]
        goal = busy + self.rng.choice((1, 2, 5, 20, 100))
        for _ in range(1500):
            self.pins.stop(0.0001)
            if self.pins.report().flash["programs"] >= goal:
                return


def cut_at_random(folder, rng, tally, game, times, count, options=()):
    """Another game saves first, and must find its save untouched at the end."""
    chip = ("--flash-file", folder / "flash.bin", "--flash-size", CHIP, "--flash-times", times)
    (folder / "flash.bin").unlink(missing_ok=True)
    neighbour = Game("ascii8-sram2", 64, seed=1)
    neighbours_save = rng.randbytes(neighbour.size)
    with Pins(pack(folder, "-t", neighbour.name, rom=neighbour.rom), *chip) as pins:
        neighbour.write(pins, 0, neighbours_save)
        pins.stop(PROMISE)
    contents = bytearray((folder / "flash.bin").read_bytes())
    for offset in store_offsets(len(contents))[1 + BLANK_SECTORS:]:
        contents[offset] = 0
    (folder / "flash.bin").write_bytes(contents)

    with Pins(pack(folder, "-t", game.name, *options, rom=game.rom), *chip) as pins:
        sitting = Sitting(game, pins, rng)
        sitting.start(tally, count // 6 + 1)
        old = game.used_part(game.new_memory())[:sitting.size]
        for _ in range(count):
            new = sitting.save(old)
            saved_at = pins.report().seconds
            moment = rng.choice((None, None, rng.uniform(0, PROMISE), rng.uniform(PAUSE, PROMISE),
                                 PROMISE))
            if moment is None:
                sitting.play_until_the_chip_is_busy()
            else:
                sitting.play_for(moment)
            is_promised = moment == PROMISE or pins.report().seconds - saved_at >= PROMISE

            sitting.interrupt(tally)
            sitting.start(tally, rng.random() < 0.1)
            found = game.read(pins, sitting.size)
            assert found == new or (found == old and not is_promised), f"cut after {moment} s"
            tally.new_saves += found == new
            tally.old_saves += found != new
            tally.after_the_promise += is_promised
            old = found
    report = pins.report()
    is_crowded_out = "--bridge" in options and game.name == "hamaraja-night"
    assert game.rom_in_flash or is_crowded_out or "--classic" in options or report.added_waits == 0
    assert neighbour.stored_in(folder / "flash.bin") == neighbours_save
    tally.in_a_program_or_erase += report.flash["interrupted"]
    tally.erases += report.flash["erases"]
    tally.longest_wait_ns = max(tally.longest_wait_ns, report.max_wait_ns)


def main(cuts, part=0, parts=1):
    runs = [(*place, times) for place in EVERY_PLACE for times in ("typical", "worst")]
    tally = Tally()
    for number, (name, rom_kb, times) in list(enumerate(runs))[part::parts]:
        options = ((), (), (), ("--bridge",), ("--classic",))[number % 5]
        print(name, f"{rom_kb} KB", times, *options, flush=True)
        with tempfile.TemporaryDirectory() as folder:
            cut_at_random(Path(folder), random.Random(f"{SEED} {number}"), tally,
                          Game(name, rom_kb), times, -(-cuts // len(runs)), options)
    print(tally)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
