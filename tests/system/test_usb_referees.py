"""Drivers that work on real boards must work on the simulated controller, at their known speed."""

import pytest

from support.disk_drivers import Sunrise
from support.disks import SECTOR
from support.sticks import Stick, assert_works, started
from support.tools import outside

# TinyUSB 0.18 moves one packet a frame. A sector is eight, with a command block and a status.
BEST_SPEED = SECTOR / 0.010
WORST_SPEED = SECTOR / 0.013
# The published firmware runs at 230 MHz.
OVERCLOCKED = {"clock", "flash-clock"}


@pytest.mark.parametrize("options, seconds", [("", 0.6), ("--usb-keyboard", 1.6)],
                         ids=["direct", "hub"])
@pytest.mark.parametrize("firmware", ["classic", "published"])
def test_tinyusb_moves_a_packet_a_frame(tmp_path, firmware, options, seconds):
    packing = ["--classic"] if firmware == "classic" else ["--firmware", outside("loadrom.bin")]
    stick = Stick(tmp_path / "stick.img")
    with started(Sunrise, stick, *options.split(), packing=packing, check=False) as driver:
        driver.pins.stop(max(0, seconds + 0.1 - driver.pins.report().seconds))
        assert driver.identify()[1] == stick.size
        driver.wait()
        start = driver.pins.report().seconds
        assert driver.read(10, 16).data == stick.holds(10, 16)
        speed = 16 * SECTOR / (driver.pins.report().seconds - start)
        print(f"{speed / 1000:.1f} KB/s")
        assert WORST_SPEED < speed < BEST_SPEED
        assert_works(driver, stick)
    report = driver.pins.report()
    assert not report.fault
    assert report.rules_broken <= (set() if firmware == "classic" else OVERCLOCKED)
