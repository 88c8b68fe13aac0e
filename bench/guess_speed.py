"""Times the guess on the cartridge. Run it alone to get only this row.

The same ROM is started from a stick twice: with a database that knows it, so that nothing is
guessed, and with one that does not. The difference is the guess, to within a frame of 20 ms.
"""

import random
import struct
import tempfile
from collections.abc import Iterator
from pathlib import Path

from stick import starting_seconds
from support.loadrom import database_of, header
from support.stick_menu import STARTED_PORT
from support.tools import KB, MB, pack
from support.volumes import make_volume
from table import HEADING, Row

MOST_SECONDS = 0.3
START = bytes([0xF3, 0xD3, STARTED_PORT, 0xB7, 0x30, 0xFE])  # DI, OUT, and a loop by JR NC
ROUTINE = bytes.fromhex("32 00 70 7E 23 B7 C9")


def slow_rom(size: int) -> bytes:
    """32 KB of code that calls and branches, then noise and pictures full of false bank writes."""
    call = b"\xCD" + struct.pack("<H", 0xC000 - len(ROUTINE))
    code = header() + START + (b"\x3E\x01\x21\x00\x80" + call + b"\x28\x02\xDD\x23\x77") * 3000
    rng = random.Random(1)
    data = b"".join(rng.randbytes(768) + b"\x21\x00\x70\x77" * 64 for _ in range(size // KB - 32))
    return bytes(code[:32 * KB - len(ROUTINE)] + ROUTINE + data)


def measure() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        rom = slow_rom(MB)
        stick = make_volume(folder / "stick.img", {"Game.rom": rom})
        seconds = []
        for known in (rom, b"another"):
            (folder / "known.xml").write_bytes(database_of((known, "ASCII16")))
            image = pack(folder, "--menu", "--database", folder / "known.xml")
            seconds.append(starting_seconds(image, stick))
        figure = seconds[1] - seconds[0]
        yield Row("Guessing the type of a 1 MB ROM from a stick", "s", {"default": figure},
                  f"under {MOST_SECONDS}", figure < MOST_SECONDS)


if __name__ == "__main__":
    print(HEADING)
    for row in measure():
        print(row, flush=True)
