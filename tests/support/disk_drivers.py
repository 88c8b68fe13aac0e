"""The MSX's side of the two disk interfaces, at the pins, behind the same few verbs."""

from dataclasses import dataclass

from support.disks import SECTOR
from support.tools import as_file, pack

# Simulated seconds. The firmware gives up on anything sooner than this.
HANG = 40
EAGER = 0.004

ROM_HEADER = b"AB"


@dataclass
class Result:
    data: bytes = b""  # of a read; after an error, the sectors before `failed_lba`
    error: int = 0  # ATA's error register, or the bridge's cause
    failed_lba: int | None = None


class Driver:
    def __init__(self, pins):
        self.pins = pins

    def wait(self):
        """Polls until the device is not busy. The bus stands still for most of a long wait,
        which saves host time."""
        waited = 0
        status = self.poll(EAGER)
        while self.is_busy(status):
            assert waited < HANG, "the device hangs"
            nap = min(0.002 + waited / 4, 0.1)
            self.pins.stop(nap)
            waited += nap
            status = self.poll(0.0001)
        return status

    def read(self, lba, count=1, leave_after=None):
        """`leave_after` abandons the command after so many bytes. Sectors are streamed before the
        stick has vouched for them, so none of such a command counts as good."""
        self.begin_read(lba, count)
        data = b""
        while len(data) < count * SECTOR:
            if not self.wants_data(self.wait()):
                return self.failure(lba, data)
            if leave_after is not None and leave_after < len(data) + SECTOR:
                self.take(leave_after - len(data))
                return Result()
            data += self.take(SECTOR)
        return Result(data)

    def send(self, lba, data, leave_after=None):
        """A write without the wait for its end. Returns None if all that was meant has gone."""
        self.begin_write(lba, len(data) // SECTOR)
        for start in range(0, len(data), SECTOR):
            if not self.wants_data(self.wait()):
                return self.failure(lba)
            self.give(data[:leave_after][start:start + SECTOR])
            if leave_after is not None and leave_after < start + SECTOR:
                break
        return None

    def write(self, lba, data):
        return self.send(lba, data) or (Result() if self.is_done(self.wait())
                                        else self.failure(lba))


class Sunrise(Driver):
    LAST_LBA = (1 << 28) - 1
    CONTROL, DATA, ERROR, COUNT, STATUS, DEVICE_CONTROL = (
        0x4104, 0x7C00, 0x7E01, 0x7E02, 0x7E07, 0x7E0E)
    BSY, DRQ, ERR = 0x80, 0x08, 0x01
    # ATA's ABRT, IDNF, UNC, WP and MC.
    NO_DISK = UNWRITABLE = FAULT = 0x04
    OUT_OF_RANGE, UNREADABLE, WRITE_PROTECTED, OTHER_MEDIUM = 0x10, 0x40, 0x44, 0x24

    @staticmethod
    def pack(folder, *options):
        rom = as_file(ROM_HEADER.ljust(0x20000, b"\0"), folder / "sunrise.rom")
        return pack(folder, "--sunrise", "--nextor", rom, *options)

    def poll(self, seconds):
        return self.pins.poll(self.STATUS, self.BSY, 0, seconds)

    def is_busy(self, status):
        return status & self.BSY

    def wants_data(self, status):
        return status & (self.DRQ | self.ERR) == self.DRQ

    def is_done(self, status):
        return not status & (self.DRQ | self.ERR)

    def command(self, code, lba=0, count=1):
        address = (0xE0 << 24 | lba).to_bytes(4, "little")
        self.wait()
        self.pins.write(self.COUNT, bytes([count % 256]) + address + bytes([code]))

    def begin_read(self, lba, count):
        self.command(0x20, lba, count)

    def begin_write(self, lba, count):
        self.command(0x30, lba, count)

    def take(self, count):
        return self.pins.read_block(self.DATA, count) if count else b""

    def give(self, data):
        if data:
            self.pins.write(self.DATA, data)

    def failure(self, lba, data=b""):
        registers = self.pins.read_block(self.ERROR, 7)
        assert registers[6] & self.ERR and registers[0], f"no error in {registers.hex()}"
        failed_lba = int.from_bytes(registers[2:6], "little") & self.LAST_LBA
        return Result(data[:max(0, failed_lba - lba) * SECTOR], registers[0], failed_lba)

    def start(self):
        """Waits for the stick as the Nextor driver does."""
        self.pins.write(self.CONTROL, 1)
        self.command(0x90)
        self.wait()

    def recover(self):
        """What follows an abandoned command."""
        self.pins.write(self.DEVICE_CONTROL, 4)
        self.pins.idle(20)
        self.pins.write(self.DEVICE_CONTROL, 0)
        self.wait()

    def identify(self):
        """The disk's name and size, or None."""
        self.command(0xEC)
        if not self.wants_data(self.wait()):
            return None
        words = self.take(SECTOR)
        name = bytes(words[i ^ 1] for i in range(54, 94))
        return name, int.from_bytes(words[120:124], "little")


class Bridge(Driver):
    LAST_LBA = (1 << 32) - 1
    CONTROL, DATA = 0x9E, 0x9F
    READY, BUSY, FAILED = 0x00, 0x01, 0xFF
    NO_DISK, OUT_OF_RANGE, UNREADABLE, UNWRITABLE, WRITE_PROTECTED, OTHER_MEDIUM, FAULT = (
        range(1, 8))

    @staticmethod
    def pack(folder, *options):
        return pack(folder, "--bridge", "--type", "plain", *options,
                    rom=ROM_HEADER.ljust(0x4000, b"\0"))

    def poll(self, seconds):
        return self.pins.poll(self.CONTROL, self.BUSY, 0, seconds, port=True)

    def is_busy(self, status):
        return status == self.BUSY

    def wants_data(self, status):
        return status == self.READY

    is_done = wants_data

    def command(self, code, operands=b""):
        self.pins.out(self.CONTROL, code)
        self.give(operands)

    def begin_read(self, lba, count):
        self.command(0x11, lba.to_bytes(4, "little") + bytes([count % 256]))

    def begin_write(self, lba, count):
        self.command(0x12, lba.to_bytes(4, "little") + bytes([count % 256]))

    def take(self, count):
        return self.pins.inp_block(self.DATA, count) if count else b""

    def give(self, data):
        if data:
            self.pins.out(self.DATA, data)

    def ask(self, code, count):
        self.command(code)
        return self.take(count) if self.wait() == self.READY else None

    def failure(self, lba, data=b""):
        _, cause, good_sectors = self.ask(0x10, 3)
        assert cause, "a failure has no cause"
        return Result(data[:good_sectors * SECTOR], cause, lba + good_sectors)

    def start(self):
        self.ask(0x01, 0)

    def recover(self):
        """Any command ends the one before."""

    def identify(self):
        name, size = self.ask(0x03, 28), self.ask(0x04, 4)
        return name and (name, int.from_bytes(size, "little"))


class SingleBlockBridge(Bridge):
    """Uses only the commands that move one sector."""

    def read(self, lba, count=1, leave_after=None):
        data = b""
        for index in range(count):
            self.command(*([0x07] if index else [0x06, lba.to_bytes(4, "little")]))
            if self.wait() != self.READY:
                return Result(data, self.failure(lba).error, lba + index)
            if leave_after is not None and leave_after < len(data) + SECTOR:
                self.take(leave_after - len(data))
                break
            data += self.take(SECTOR)
        return Result(data)

    def send(self, lba, data, leave_after=None):
        for start in range(0, len(data[:leave_after]), SECTOR):
            if start and self.wait() != self.READY:
                return self.failure(lba + start // SECTOR - 1)
            self.command(*([0x09] if start else [0x08, lba.to_bytes(4, "little")]))
            self.give(data[:leave_after][start:start + SECTOR])
        return None
