"""Faults of the hub and of the plug, and enumerations that fail."""

import pytest

from support.disk_drivers import Bridge, Sunrise
from support.sticks import HUB_FAULTS, Stick, assert_works, faults, rest_until, started


@pytest.fixture
def stick(tmp_path):
    return Stick(tmp_path / "stick.img")


@pytest.mark.parametrize("kind", HUB_FAULTS)
def test_a_fault_of_the_hub_is_only_a_delay(stick, kind):
    """The wrong tag makes the host ask the hub for a port reset, which meets the hub's fault."""
    plan = faults(f"{kind}@write1+3", "wrong-tag@write1+9")
    with started(Sunrise, stick, "--usb-keyboard", *plan) as driver:
        assert_works(driver, stick)
        driver.pins.stop(2)
        assert_works(driver, stick)
        usb = driver.pins.report().usb
    assert usb["faults"][kind] == 1 and usb["keyboard_configured"]


@pytest.mark.parametrize("kind", HUB_FAULTS)
def test_a_fault_of_the_hub_at_start_up_does_not_hide_the_stick(stick, kind):
    with started(Sunrise, stick, "--usb-hub", *faults(kind)) as driver:
        assert_works(driver, stick)
        assert driver.pins.report().usb["faults"][kind] == 1


@pytest.mark.parametrize("kind", ["failed-reset", "stall-descriptor", "hub-stall"])
def test_an_enumeration_that_fails_beside_the_stick_is_tried_again(stick, kind):
    with started(Sunrise, stick, "--usb-keyboard-at", 2, *faults(f"{kind}@1.9")) as driver:
        before = driver.pins.report().usb
        while driver.pins.report().seconds < 4.5:
            assert_works(driver, stick, count=1)
            driver.pins.stop(0.3)
        usb = driver.pins.report().usb
    assert usb["faults"][kind] == 1 and usb["keyboard_configured"]
    assert usb["failed_commands"] == before["failed_commands"], "the stick was reset"


@pytest.mark.parametrize("hub", [[], ["--usb-hub"]], ids=["direct", "hub"])
@pytest.mark.parametrize("moment, length", [(0, 0.4), (2, 0.05), (2, 0.3), (2, 1)])
def test_a_plug_that_bounces_is_reset_only_once_it_has_settled(stick, hub, moment, length):
    with started(Bridge, stick, "--usb-quirk", "needs-debounce", *hub,
                 *faults(f"bounce@{moment}:{length}")) as driver:
        if moment:
            rest_until(driver, moment + length + 0.1)
        assert_works(driver, stick)
        assert driver.pins.report().seconds < moment + length + 1
