"""The firmware works under each reading of the USB controller's data sheet, and all at once."""

import pytest

from support.disk_drivers import Sunrise
from support.sticks import READINGS, Stick, assert_works, faults, rest_until, sectors, started
from support.tools import CARTSIM, succeed

# Each meets a read and then a write, at this packet of the command.
FAULTS = [("crc", 1), ("crc", 4), ("crc", 16), ("crc", 17), ("lost-ack", 2), ("stall", 7),
          ("short-data", 3), ("pause", 9)]
FIRST_TURN, TURN = 1.5, 0.5


def test_no_reading_is_left_out():
    listed = succeed(CARTSIM, "--help").split("Variants:")[1].split("Sound cards:")[0].split()
    assert set(listed) - {"isochronous-times-out"} == set(READINGS)  # that one is for sound


@pytest.mark.parametrize("readings", [*READINGS, ",".join(READINGS)], ids=[*READINGS, "all"])
def test_data_moves_rightly_through_faults_behind_a_hub(tmp_path, readings):
    stick = Stick(tmp_path / "stick.img")
    turns = [(*fault, writes) for fault in FAULTS for writes in (False, True)]
    plan = faults(*(f"{kind}@{FIRST_TURN + TURN * turn:.1f}+{packet}" + ":0.05" * (kind == "pause")
                    for turn, (kind, packet, _) in enumerate(turns)))
    with started(Sunrise, stick, "--usb-keyboard", "--usb-variant", readings, *plan) as driver:
        for turn, (_, _, writes) in enumerate(turns):
            rest_until(driver, FIRST_TURN + TURN * turn + 0.001)
            lba = 10 + 10 * turn
            if writes:
                assert driver.write(lba, sectors(turn, 2)).error == 0
                assert stick.holds(lba, 2) == sectors(turn, 2)
            else:
                assert driver.read(lba, 2).data == stick.holds(lba, 2)
        assert_works(driver, stick)
        usb = driver.pins.report().usb
    assert usb["faults_injected"] == len(turns) and usb["keyboard_configured"]
