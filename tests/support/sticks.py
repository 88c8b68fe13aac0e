"""A cartridge with a stick in it, driven at the pins."""

import random
from contextlib import contextmanager

from support.disks import SECTOR
from support.pins import Pins

HUB_FAULTS = ("hub-stall", "hub-halt", "hub-hang", "hub-brown-out", "port-disable", "over-current",
              "failed-reset", "stall-descriptor")
# What the controller may do where its data sheet is silent, beside what cartsim does by default.
READINGS = ("no-reset-on-connect", "short-packet-continues", "wrong-toggle-retries",
            "start-lost-after-stop", "start-lost-until-frame", "crc-completes",
            "crc-completes-without-ack", "error-ends-transfer", "selector-runs-on",
            "should-handle-needs-double", "no-nak-flag-on-in", "bit-stuff-errors")


def sectors(seed, count=1):
    """Content that differs from that of any other seed."""
    return random.Random(seed).randbytes(count * SECTOR)


class Stick:
    """A disk image with no file system: `filled` random sectors, then a hole."""

    def __init__(self, path, size=256, filled=256):
        self.path = path
        self.size = size
        with open(path, "wb") as image:
            image.write(sectors(path.name, filled))
            image.truncate(size * SECTOR)

    def __str__(self):
        return str(self.path)

    def holds(self, lba=0, count=None):
        with open(self.path, "rb") as image:
            image.seek(lba * SECTOR)
            return image.read((count or self.size) * SECTOR)


def faults(*specs):
    return [word for spec in specs for word in ("--usb-fault", spec)]


@contextmanager
def started(driver_type, stick, *options, packing=(), check=True):
    """Boots the cartridge and yields a driver that has waited for the stick."""
    image = driver_type.pack(stick.path.parent, *packing)
    boot = 0.15 if "--firmware" in packing else 0.1  # the published one needs 0.11 s
    with Pins(image, "--usb", stick, *options, boot=boot, check=check) as pins:
        driver = driver_type(pins)
        driver.start()
        yield driver


def rest_until(driver, moment):
    driver.pins.stop(moment - driver.pins.report().seconds)


def assert_works(driver, stick, lba=40, count=3):
    """A write reaches the stick before it ends, and it and its neighbours read back."""
    before = stick.holds(lba - 1, count + 2)
    data = sectors(before, count)
    assert driver.write(lba, data).error == 0
    expected = before[:SECTOR] + data + before[-SECTOR:]
    assert stick.holds(lba - 1, count + 2) == expected
    assert driver.read(lba - 1, count + 2).data == expected
