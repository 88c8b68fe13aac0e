"""Core 1's controller driver, its choice among sticks, and the classic build's guard."""

import pytest

from support.disk_drivers import Sunrise
from support.disks import SECTOR
from support.sticks import Stick, assert_works, faults, rest_until, sectors, started

CLASSIC = ["--classic"]
READ_VERIFY = 0x40


@pytest.fixture
def stick(tmp_path):
    return Stick(tmp_path / "stick.img", size=512, filled=512)


@pytest.mark.parametrize("options", ["", "--usb-keyboard --usb-hub-interval 1"])
def test_bulk_moves_a_megabyte_a_second(stick, options):
    with started(Sunrise, stick, *options.split()) as driver:
        start = driver.pins.report().seconds
        driver.command(READ_VERIFY, 100, 0)  # 256 sectors that no Z80 has to copy
        assert driver.is_done(driver.poll(1))
        report = driver.pins.report()
    speed = 256 * SECTOR / (report.seconds - start)
    print(f"{speed / 1000:.0f} KB/s")
    assert report.usb["longest_read"] == 256
    assert speed > 1_000_000


@pytest.mark.parametrize("fault", ["unplug@3:2", "hang@3", "unplug-hub@3:1"])
def test_a_second_stick_never_stands_in_for_the_first(stick, tmp_path, fault):
    second = Stick(tmp_path / "second.img")
    with started(Sunrise, stick, "--usb-second", second, *faults(fault)) as driver:
        rest_until(driver, 4)
        assert stick.holds(10, 1).startswith(driver.read(10).data)
        driver.pins.stop(10)
        assert_works(driver, stick)
        assert driver.pins.report().usb["second"]["commands"] == 0


def test_an_empty_reader_does_not_hide_a_stick(stick, tmp_path):
    second = Stick(tmp_path / "second.img")
    with started(Sunrise, stick, "--usb-second", second, *faults("eject@0")) as driver:
        assert_works(driver, second)


def test_a_keyboard_plugged_in_during_transfers_does_not_disturb_them(stick):
    with started(Sunrise, stick, "--usb-keyboard-at", 3, "--usb-write-latency", 0.02) as driver:
        rest_until(driver, 2.95)
        before = now = driver.pins.report()
        while now.seconds < 3.7:
            began = now.seconds
            assert_works(driver, stick, count=2)
            now = driver.pins.report()
            assert now.seconds - began < 0.06
    assert now.usb["keyboard_configured"] and not before.usb["keyboard_configured"]
    assert now.usb["reset_recoveries"] == 0
    assert now.usb["port_resets"] == before.usb["port_resets"] + 1


def test_enumeration_is_tried_again_after_tinyusb_has_given_up(stick):
    plan = faults(*(f"stall-control@{0.2 + 0.08 * turn}" for turn in range(6)))
    with started(Sunrise, stick, *plan) as driver:
        assert driver.pins.report().usb["port_resets"] > 2
        assert_works(driver, stick)


@pytest.mark.parametrize("writes", [False, True], ids=["read", "write"])
@pytest.mark.parametrize("kind", [
    "stall", "wrong-tag", "wrong-signature", "phase-error", "short-status", "short-data", "toggle",
    "lost-ack", "crc", "nak", "unplug:0.2"])
def test_the_classic_build_reports_no_failure_as_success(stick, kind, writes):
    name, colon, length = kind.partition(":")
    plan = faults(f"{name}@2+4{colon}{length}")
    with started(Sunrise, stick, *plan, packing=CLASSIC) as driver:
        assert_works(driver, stick, count=1)  # leaves a good status behind, to be mistaken
        rest_until(driver, 2)
        if writes:
            assert driver.write(20, sectors(1)).error or stick.holds(20, 1) == sectors(1)
        else:
            assert stick.holds(20, 1).startswith(driver.read(20).data)
        assert driver.pins.report().usb["faults_injected"] == 1
        driver.pins.stop(3)
        assert_works(driver, stick, count=1)


@pytest.mark.parametrize("options", ["--usb-block-size 2048", "--usb-quirk wrong-residue"])
def test_the_classic_build_takes_an_odd_stick(stick, options):
    with started(Sunrise, stick, *options.split(), packing=CLASSIC) as driver:
        assert_works(driver, stick, lba=43, count=2)
