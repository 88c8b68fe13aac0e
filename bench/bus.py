"""Measures the bus engines at the pins. All is simulated, apart from cartsim's own speed."""

import random
import tempfile
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path

from support.disk_drivers import Sunrise
from support.mappers import KINDS, random_cycles
from support.pins import Pins
from support.sticks import Stick
from support.tools import KB, Report, assemble, cartsim, pack
from table import Row, children_seconds, engine_options

COMMON = ("konami", "konami-scc", "ascii8", "ascii16", "neo8", "neo16")
LARGEST_KB = {"ascii16": 4096, "neo8": 16 * KB - 128, "neo16": 16 * KB - 128}
MOST_BOOT_MS = 25
LEAST_SHARE_OF_REAL_TIME = 0.2
SETTLING_READS = 300
WRONG = "wrong bytes"
MARK_PORT = 0x2D

Figure = float | str | None
Measure = Callable[[Path, str], Figure]


def image_of(folder: Path, column: str, kind: str, rom: bytes) -> tuple[Path, list[str]]:
    """The file, and cartsim's options for it."""
    if column == "limit":
        (folder / "mask.rom").write_bytes(rom)
        return folder / "mask.rom", ["--mask-rom", kind]
    return pack(folder, "-t", kind, *engine_options(column), rom=rom), []


def waits_a_read(report: Report) -> float:
    return float(report.added_waits / report.reads)


def switch_banks(folder: Path, column: str, kind: str, size_kb: int, mhz: float) -> Figure:
    """Stays within the ROM and its windows, where every firmware agrees on what is right.
    They differ on the banks at reset, so the first reads do not count."""
    rng = random.Random(1)
    mapper = KINDS[kind].model(rng.randbytes(size_kb * KB))
    image, options = image_of(folder, column, kind, mapper.rom)

    def is_ordinary(cycle: tuple[str, int, int], before: tuple[str, ...]) -> bool:
        if cycle[0] == "write":
            most = (mapper.banks - 1) >> 8 if kind.startswith("neo") and cycle[1] % 2 else 255
            is_register = (cycle[1] & 0xF800 in (0x6000, 0x8000, 0xA000) if kind == "konami"
                           else 0x5000 <= cycle[1] < 0xC000)
            return is_register and cycle[2] <= min(most, mapper.banks - 1)
        return 0x4000 <= cycle[1] < 0xC000 and (cycle[0] == "fetch" or before[0] != "write")

    cycles, answers = random_cycles(rng, mapper, 2000, is_ordinary)
    with Pins(image, "--mhz", mhz, *options, boot=0.2, check=False) as pins:
        pins.show_speed()
        is_right = pins.play(cycles)[SETTLING_READS:] == answers[SETTLING_READS:]
    return waits_a_read(pins.report()) if is_right else WRONG


def worst(figures: Iterable[Figure]) -> Figure:
    every = list(figures)
    return WRONG if WRONG in every else max(each for each in every if isinstance(each, float))


def large_roms(folder: Path, column: str) -> Figure:
    sizes = [(kind, size) for kind in COMMON for size in (256, LARGEST_KB.get(kind, 2048))]
    if column in ("default", "classic"):
        sizes += [(name, kind.sizes_kb[-1]) for name, kind in KINDS.items() if name not in COMMON]
    return worst(switch_banks(folder, column, *size, mhz=3.579545) for size in sizes)


def busy_disk(folder: Path, column: str, option: str) -> Figure:
    """Copies sectors as the driver does: two opcodes from the ROM for each byte."""
    if column == "limit" or (column, option) == ("published", "-m"):
        return None
    stick = Stick(folder / "stick.img")
    (folder / "blank.rom").write_bytes(bytes(128 * KB))
    image = pack(folder, option, "--nextor", folder / "blank.rom", *engine_options(column))
    with Pins(image, "--usb", stick, boot=0.8, check=False) as pins:
        pins.play([("write", 0x7FF7, 0xDB), ("fetch", 0x4000)])  # expands the slot of -m
        drive = Sunrise(pins)
        drive.start()
        drive.identify()
        before = pins.report()
        drive.begin_read(0, 16)
        data = b""
        for _ in range(16):
            drive.wait()
            data += pins.play(cycle for at in range(512) for cycle in (
                ("fetch", 0x5000, 2), ("read", drive.DATA + at), ("write", 0x8000 + at, 1),
                ("read", 0x8000 + at)))[2::4]
    after = pins.report()
    if data != stick.holds(0, 16):
        return WRONG
    return float((after.added_waits - before.added_waits) / (after.reads - before.reads))


def first_answer_ms(folder: Path, column: str) -> Figure:
    def of(kind: str, size_kb: int) -> Figure:
        image, _ = image_of(folder, column, kind, b"AB\x10\x40".ljust(size_kb * KB, b"\1"))
        with Pins(image, "--boot-delay", 0, boot=0, check=False) as pins:
            pins.poll(0x4000, 0xFF, ord("A"), seconds=0.2)
        return float(pins.report().first_answer_seconds * 1000)

    if column == "limit":
        return None
    return worst([of("plain", 32), of("ascii8", 192), of("neo16", LARGEST_KB["neo16"])])


def share_of_real_time(folder: Path, column: str) -> Figure:
    if column != "default":
        return None
    program = assemble(folder, Path(__file__).with_name("busy_game.asm"), MARK_PORT=MARK_PORT)
    image = pack(folder, "-t", "ascii16", rom=program.ljust(1024 * KB, b"\xff"))
    before = children_seconds()
    report = cartsim(image, "--quick-boot", "--expect-out", MARK_PORT, "--wait", 5)
    return float(report.seconds / (children_seconds() - before))


def at_speed(size_kb: int, mhz: float) -> Measure:
    return partial(switch_banks, kind="ascii8", size_kb=size_kb, mhz=mhz)


def is_zero(figure: float) -> bool:
    return figure == 0


WAITS = "added waits a read"
WORK: list[tuple[str, str, Measure, str, Callable[[float], bool]]] = [
    ("ROMs from 256 KB to the whole flash, the worst mapper", WAITS, large_roms, "0", is_zero),
    ("Sunrise ROM and registers, USB busy", WAITS, partial(busy_disk, option="-s"), "0", is_zero),
    ("The same with mapper RAM", WAITS, partial(busy_disk, option="-m"), "0", is_zero),
    ("5.37 MHz, 128 KB ROM", WAITS, at_speed(128, 5.37), "0", is_zero),
    ("5.37 MHz, 1 MB ROM", WAITS, at_speed(1024, 5.37), "right bytes", lambda _: True),
    ("7.16 MHz, 128 KB ROM", WAITS, at_speed(128, 7.16), "right bytes", lambda _: True),
    ("7.16 MHz, 1 MB ROM", WAITS, at_speed(1024, 7.16), "right bytes", lambda _: True),
    ("Reset to first answer, the slowest ROM", "ms", first_answer_ms, f"at most {MOST_BOOT_MS}",
     lambda figure: figure <= MOST_BOOT_MS),
    ("`cartsim`: a game that never halts", "share of real time", share_of_real_time,
     f"at least {LEAST_SHARE_OF_REAL_TIME}", lambda figure: figure >= LEAST_SHARE_OF_REAL_TIME),
]


def measure(columns: Sequence[str]) -> Iterable[Row]:
    for work, unit, measure_one, target, meets in WORK:
        with tempfile.TemporaryDirectory() as folder:
            figures = {column: figure for column in columns
                       if (figure := measure_one(Path(folder), column)) is not None}
        ours = figures["default"]
        yield Row(work, unit, figures, target, isinstance(ours, float) and meets(ours))
