"""Draws a simulated data read from SRAM and from flash, as docs/internals/read.svg."""

import tempfile
from collections.abc import Iterable
from pathlib import Path

from support.pins import Pins
from support.tools import KB, pack
from support.waveform import Waveform

BYTE = 0xA5
DUE_NS = 414
BEFORE_NS, AFTER_NS = 260, 700
LEFT, ROW, HEIGHT = 90, 34, 18
ROWS = ("CLOCK", "A0-A15", "/RD", "/SLTSL", "/WAIT", "D0-D7, SRAM", "D0-D7, flash")


class Read:
    """Times are in ns from the fall of /RD, and come out as x."""

    def __init__(self, size_kb: int) -> None:
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            image = pack(folder, "-t", "ascii8", rom=bytes([BYTE]) * size_kb * KB)
            with Pins(image, "--vcd", folder / "read.vcd", "--vcd-window", "0.1:0.2") as pins:
                pins.play([("other-read", 0, 0), ("read", 0x4000), ("other-read", 1, 0)])
            self.access_ns: float = pins.report().max_access_ns
            self.wave = Waveform(folder / "read.vcd")
        self.zero: float = self.wave.edges("nRD", 0)[1]

    def changes(self, *signals: str) -> list[float]:
        times = {time - self.zero for signal in signals for time, _ in self.wave.changes[signal]}
        return sorted(time for time in times if -BEFORE_NS < time < AFTER_NS)

    def line(self, signal: str, top: int) -> str:
        def y(time: float) -> int:
            return top + HEIGHT * (1 - int(self.wave.level(signal, self.zero + time + 0.01)))

        steps = "".join(f"H{x(time)}V{y(time)}" for time in self.changes(signal))
        return f'<path d="M{x(-BEFORE_NS)} {y(-BEFORE_NS)}{steps}H{x(AFTER_NS)}"/>'

    def address(self, top: int) -> Iterable[str]:
        changes = self.changes(*(f"A{bit}" for bit in range(16)))
        start = max(time for time in changes if time < 0)
        return box(start, min(time for time in changes if time > 0), top, "4000h")

    def data(self, top: int) -> Iterable[str]:
        _, released = self.changes("DRIVE")
        return box(self.access_ns, released, top, f"after {self.access_ns:.0f} ns")


def x(time: float) -> int:
    return round(LEFT + (time + BEFORE_NS) * 0.7)


def text(left: int, y: int, words: str) -> str:
    return f'<text x="{left}" y="{y}" stroke="none" fill="#000">{words}</text>'


def box(start: float, end: float, top: int, label: str) -> Iterable[str]:
    yield f'<path stroke="#999" d="M{x(-BEFORE_NS)} {top + HEIGHT // 2}H{x(AFTER_NS)}"/>'
    yield (f'<rect x="{x(start)}" y="{top}" width="{x(end) - x(start)}" height="{HEIGHT}" '
           'fill="#def"/>')
    yield text(x(start) + 24, top + 13, label)


def picture() -> Iterable[str]:
    sram, flash = Read(128), Read(1024)
    tops = [30 + ROW * row for row in range(len(ROWS))]
    bottom = tops[-1] + ROW
    yield (f'<svg xmlns="http://www.w3.org/2000/svg" width="{x(AFTER_NS) + 10}" height="{bottom}" '
           'font-family="sans-serif" font-size="12" stroke="#000" fill="none">')
    yield '<rect width="100%" height="100%" stroke="none" fill="#fff"/>'
    yield from (text(4, top + 13, name) for name, top in zip(ROWS, tops))
    yield flash.line("CLOCK", tops[0])
    yield from flash.address(tops[1])
    yield from map(flash.line, ("nRD", "nSLTSL", "nWAIT"), tops[2:])
    yield from sram.data(tops[5])
    yield from flash.data(tops[6])
    for time, words in ((0, "0 ns"), (DUE_NS, f"due at {DUE_NS} ns")):
        yield f'<path stroke="#c00" stroke-dasharray="3" d="M{x(time)} 20V{bottom}"/>'
        yield text(x(time) - 12, 14, words)
    yield "</svg>"


if __name__ == "__main__":
    print("\n".join(picture()))
