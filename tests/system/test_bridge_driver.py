"""Our Nextor driver, called by a stand-in for the kernel, through the firmware and a stick."""

import struct
from collections import namedtuple
from pathlib import Path

import pytest

from support.disks import SECTOR
from support.loadrom import read_record
from support.tools import LOADROM, as_file, assemble, cartsim, pack, run

BANK = 0x4000
DRIVER = 7 * BANK + 0x100
DRIVER_END = 8 * BANK - 0x30
HARNESS = Path(__file__).with_name("driver_harness.asm").read_text()

DRV_VERSION, DRV_INIT, DRV_BASSTAT, DRV_BASDEV, DRV_CONFIG = 0x4133, 0x4136, 0x4139, 0x413C, 0x4151
DEV_RW, DEV_INFO, DEV_STATUS, LUN_INFO = 0x4160, 0x4163, 0x4166, 0x4169
WRERR, DISK, NRDY, DATA, RNF, WPROT, IDEVL = 0xFE, 0xFD, 0xFC, 0xFA, 0xF9, 0xF8, 0xB5
ABSENT, SAME, CHANGED = 0, 1, 2

BUFFER = 0x8000  # room for 32 sectors
SECTORS = 300

Result = namedtuple("Result", "flags a c b hl")


def kernel(code=b"", signature=b"NEXTOR_DRIVER\0"):
    """A ROM with the outline of a Nextor 2 kernel."""
    rom = bytearray(b"\xC7" * 8 * BANK)
    for number in range(8):
        rom[number * BANK + 0xFE:number * BANK + 0x100] = 7, number
    rom[:len(code)] = code
    rom[DRIVER:DRIVER + len(signature)] = signature
    return rom


class Script:
    """Steps for the harness, each with what it must report."""

    def __init__(self, folder):
        self.folder = folder
        self.lines, self.data, self.checks = [], [], []

    def constant(self, data):
        label = f"constant_{len(self.data)}"
        self.data.append(f"{label}: db {', '.join(map(str, data))}")
        return label

    def call(self, routine, a=1, b=1, c=1, de=0, hl=BUFFER, carry=0, **expected):
        """`expected` gives fields of Result, each after "gives_"."""
        def check(reported):
            result = Result(*struct.unpack("<4BH", reported))
            found = {**result._asdict(), "carry": result.flags & 1}
            assert {name: found[name.removeprefix("gives_")] for name in expected} == expected, line

        line = f" call_driver {routine:#x}, {a}, {carry}, {b << 8 | c}, {de}, {hl}"
        self.lines.append(line)
        self.checks.append((6, check))

    def start(self):
        self.call(DRV_INIT, a=1)

    def move(self, lba, count, writes, error, done, **registers):
        self.call(DEV_RW, b=count, carry=writes, de=self.constant(struct.pack("<I", lba)),
                  gives_a=error, gives_b=count if done is None else done, **registers)

    def read(self, lba, count=1, error=0, done=None, **registers):
        self.move(lba, count, 0, error, done, **registers)

    def write(self, lba, count=1, error=0, done=None, **registers):
        self.move(lba, count, 1, error, done, **registers)

    def memory_is(self, expected, start=BUFFER):
        def check(reported):
            assert reported == expected

        self.lines.append(f" report_memory {start}, {len(expected)}")
        self.checks.append((len(expected), check))

    def wait(self, seconds):
        self.lines.append(f" wait_frames {round(seconds * 50)}")

    def image(self, *options):
        code = assemble(self.folder, "\n".join([HARNESS, *self.lines, " ret", *self.data, ""]))
        return pack(self.folder, *options, "--nextor", as_file(kernel(code), self.folder / "k.rom"))

    def run(self, *options, image=None, seconds=4):
        report = cartsim(image or self.image("--bridge"), "--quick-boot", "--machine", "msx1",
                         "--seconds", seconds, "--trace-port", 0x2F, "--expect-out", 0x2E, *options)
        traced = report.traced
        assert len(traced) == sum(length for length, _ in self.checks)
        for length, check in self.checks:
            check(traced[:length])
            traced = traced[length:]
        return report


@pytest.fixture
def script(tmp_path):
    return Script(tmp_path)


@pytest.fixture
def stick(tmp_path, rng):
    return as_file(rng.randbytes(SECTORS * SECTOR), tmp_path / "stick.img")


def sectors(data, first, count=1):
    return data[first * SECTOR:(first + count) * SECTOR]


def unit_information(count):
    return struct.pack("<BHIB4x", 0, SECTOR, count, 1)


def test_start_up_and_information(script, stick):
    script.call(DRV_INIT, a=0, carry=1, gives_hl=0, gives_carry=0)
    script.start()
    script.call(DRV_VERSION, gives_a=1, gives_b=0, gives_c=0)
    script.call(DRV_BASSTAT, gives_carry=1)
    script.call(DRV_BASDEV, gives_carry=1)
    script.call(DRV_CONFIG, gives_a=1)
    for index, answer in enumerate([b"\1\0", b"cartsim".ljust(64), b"Simulated stick".ljust(64),
                                    b"CA5700000001".rjust(64)]):
        script.call(DEV_INFO, b=index, gives_a=0)
        script.memory_is(answer)
    script.call(LUN_INFO, gives_a=0)
    script.memory_is(unit_information(SECTORS))
    script.call(DEV_STATUS, gives_a=SAME)
    script.call(DEV_STATUS, b=0, gives_a=SAME)

    script.call(DEV_INFO, b=4, gives_a=1)
    script.call(DEV_INFO, a=2, b=0, gives_a=1)
    for device, unit in (2, 1), (1, 2), (0, 1):
        script.call(LUN_INFO, a=device, b=unit, gives_a=1)
        script.call(DEV_STATUS, a=device, b=unit, gives_a=ABSENT)
        script.write(0, error=IDEVL, done=0, a=device, c=unit)
    report = script.run("--usb", stick, "--usb-ready", 0.5)
    assert "Stick: cartsim Simulated stick" in report.text
    assert report.usb["writes"] == 0


def test_sectors_move_in_few_commands(script, stick):
    before = stick.read_bytes()
    script.start()
    script.read(5, 32)
    script.memory_is(sectors(before, 36), start=BUFFER + 31 * SECTOR)
    # The second command crosses a multiple of 256. What follows the buffer is the harness itself.
    script.write(230, 34)
    script.write(SECTORS - 1)
    script.write(0, 0)
    script.read(0, 0)
    report = script.run("--usb", stick)

    after = stick.read_bytes()
    assert sectors(after, 230, 32) == sectors(before, 5, 32)
    assert sectors(after, 262, 2) == (script.folder / "k.rom").read_bytes()[:2 * SECTOR]
    assert sectors(after, SECTORS - 1) == sectors(before, 5)
    assert sectors(after, 0, 230) == sectors(before, 0, 230)
    assert sectors(after, 264, 35) == sectors(before, 264, 35)
    assert (report.usb["writes"], report.usb["longest_write"]) == (3, 32)


def test_errors_are_true_and_the_next_call_works(script, stick):
    before = stick.read_bytes()
    script.start()
    script.read(SECTORS, error=RNF, done=0)
    script.write(0xFFFFFFF0, 34, error=RNF, done=0)
    script.read(40, error=DATA, done=0)
    script.write(132, error=WRERR, done=0)
    script.write(100, 34, error=WRERR, done=32)
    script.read(37, 5, error=DATA, done=3)
    script.memory_is(sectors(before, 39), start=BUFFER + 2 * SECTOR)
    script.read(41)
    script.memory_is(sectors(before, 41))
    script.run("--usb", stick, "--usb-fault", "bad-read@40", "--usb-fault", "bad-write@132")
    assert sectors(stick.read_bytes(), 0, 100) == sectors(before, 0, 100)


def test_a_write_protected_stick_with_no_serial_number(script, stick):
    script.start()
    script.write(3, error=WPROT, done=0)
    script.call(DEV_INFO, b=3, gives_a=1)
    script.run("--usb", stick, "--usb-fault", "write-protect", "--usb-quirk", "no-serial")


def test_with_no_stick_the_unit_is_there_but_empty(script):
    script.start()
    script.call(DEV_INFO, b=0, gives_a=0)
    script.call(DEV_INFO, b=2, gives_a=1)
    script.call(LUN_INFO, gives_a=0)
    script.memory_is(unit_information(0))
    script.call(DEV_STATUS, gives_a=ABSENT)
    script.read(0, error=NRDY, done=0)
    report = script.run()
    assert "Stick: none found" in report.text
    assert report.seconds < 2


def test_a_swap_is_reported_once_and_only_then_is_the_new_stick_written(script, stick, rng):
    other = rng.randbytes(200 * SECTOR)
    spare = as_file(other, script.folder / "spare.img")
    script.start()
    script.write(1)
    script.wait(1)
    script.write(2, error=NRDY, done=0)
    script.read(3)
    script.call(LUN_INFO, hl=BUFFER + SECTOR, gives_a=0)
    script.memory_is(unit_information(200), start=BUFFER + SECTOR)
    script.call(DEV_STATUS, gives_a=CHANGED)
    script.call(DEV_STATUS, gives_a=SAME)
    script.write(4)
    script.run("--usb", stick, "--usb-spare", spare, "--usb-fault", "swap@1:0.1")
    assert spare.read_bytes() == sectors(other, 0, 4) + sectors(other, 3) + other[5 * SECTOR:]


def test_a_pause_of_the_stick_is_waited_out(script, stick):
    script.start()
    script.write(7, 2)
    assert script.run("--usb", stick, "--usb-fault", "pause@write1+3:1").seconds > 1.5


def test_a_stick_that_keeps_failing_is_a_disk_error(script, stick):
    script.start()
    script.write(20, error=DISK, done=0)
    faults = [word for n in range(1, 11) for word in ("--usb-fault", f"wrong-tag@write{n}")]
    script.run("--usb", stick, *faults, seconds=12)


def test_with_no_bridge_every_call_fails_at_once(script):
    script.start()
    script.call(DEV_STATUS, gives_a=ABSENT)
    script.read(0, error=NRDY, done=0)
    rom = as_file(read_record(script.image("--bridge")).rom, script.folder / "x.rom")
    assert "does not answer" in script.run("--mask-rom", "sunrise", image=rom).text


def test_a_bridge_that_stays_busy_times_out_after_the_cartridge_would(script):
    script.read(0, error=NRDY, done=0)
    rom = read_record(script.image("--bridge")).rom
    read_status, always_busy = b"\xDB\x9E", b"\x3E\x01"
    rom = as_file(rom.replace(read_status, always_busy), script.folder / "x.rom")
    report = script.run("--mask-rom", "sunrise", "--mhz", 7.16, image=rom, seconds=70)
    assert report.seconds > 50  # the cartridge takes 35, and a turbo R is a little faster


@pytest.mark.parametrize("options, record_type", [([], 10), (["-m"], 11)])
def test_only_the_drivers_part_of_the_rom_changes(tmp_path, options, record_type):
    original = kernel()
    record = read_record(pack(tmp_path, "--bridge", *options,
                              "--nextor", as_file(original, tmp_path / "k.rom")))
    assert record.type == record_type
    assert record.rom[:DRIVER] == original[:DRIVER]
    assert record.rom[DRIVER_END:] == original[DRIVER_END:]
    assert record.rom[DRIVER:].startswith(b"NEXTOR_DRIVER\0\1\0" + b"Daybreak USB bridge".ljust(32))


def changed(rom, offset, value):
    rom[offset] = value
    return rom


@pytest.mark.parametrize("rom, cause", [
    (kernel(signature=b"NEXTORv3_DRIVER\0"), "it is Nextor 3, whose driver interface differs"),
    (kernel(signature=b"NEXTOR_DRIVER4\0"), "does not have Nextor 2's driver interface"),
    (changed(kernel(), 0xFE, 8), "does not have Nextor 2's driver interface"),
    (changed(kernel(), 0xFE, 0), "does not have Nextor 2's driver interface"),
    (changed(kernel(), DRIVER - 1, 6), "does not have Nextor 2's driver interface"),
], ids=["nextor-3", "other-signature", "bank-past-the-end", "no-kernel", "misnumbered"])
def test_another_kind_of_kernel_is_refused(tmp_path, rom, cause):
    result = run(LOADROM, "--bridge", "--nextor", as_file(rom, tmp_path / "k.rom"), cwd=tmp_path)
    assert result.returncode == 2 and cause in result.stderr
    assert not (tmp_path / "loadrom.uf2").exists()
