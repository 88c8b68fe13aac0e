"""Each way in which a stick goes wrong, one at a time, on both disk interfaces."""

import pytest

from support.disk_drivers import Bridge, Sunrise
from support.disks import SECTOR
from support.sticks import Stick, assert_works, faults, rest_until, sectors, started

pytestmark = pytest.mark.parametrize("driver_type", [Sunrise, Bridge])
each_socket = pytest.mark.parametrize("hub", [[], ["--usb-hub"]], ids=["direct", "hub"])

# A fault planned for a moment is armed then, and waits for its packet of the next command.
FIRST_TURN = 3
TURN = 3
LONG_TURN = 33  # for a fault that only the time-out ends
# Of a command that moves two sectors: its block, its first, a middle and its last data, its status.
PHASES = (0, 1, 9, 16, 17)
SPOILED_STATUS = ("phase-error", "wrong-tag", "wrong-signature", "short-status")


@pytest.fixture
def stick(tmp_path):
    return Stick(tmp_path / "stick.img")


def in_turns(specs, length=TURN):
    """A spec has {} where its moment goes."""
    return faults(*(spec.format(FIRST_TURN + turn * length) for turn, spec in enumerate(specs)))


def injected(driver):
    return driver.pins.report().usb["faults_injected"]


def moves_data(driver, stick, writes, lba):
    """Runs one command. It may fail, but it may not lie."""
    before = stick.holds()
    if not writes:
        result = driver.read(lba, 2)
        assert stick.holds(lba, 2).startswith(result.data)
        return not result.error
    data = sectors(before, 2)
    error = driver.write(lba, data).error
    after = stick.holds()
    assert after[:lba * SECTOR] == before[:lba * SECTOR]
    assert after[(lba + 2) * SECTOR:] == before[(lba + 2) * SECTOR:]
    assert error or stick.holds(lba, 2) == data
    return not error


@pytest.mark.parametrize("fault", [
    "stall", "short-data", "crc", "crc:0.05", "lost-ack", "toggle", "unit-attention",
    "not-ready:0.3", *SPOILED_STATUS])
def test_a_passing_fault_is_made_good(driver_type, stick, fault):
    """Junk that has been streamed to the MSX cannot be taken back: that read alone may fail."""
    kind, colon, length = fault.partition(":")
    phases = {"short-data": PHASES[1:-1], "unit-attention": [0], "not-ready": [0]}.get(kind, PHASES)
    turns = [(writes, phase) for writes in (False, True) for phase in phases]
    period = LONG_TURN if kind == "toggle" else TURN
    plan = in_turns((f"{kind}@{{}}+{phase}{colon}{length}" for _, phase in turns), period)
    with started(driver_type, stick, *plan) as driver:
        for turn, (writes, phase) in enumerate(turns):
            rest_until(driver, FIRST_TURN + turn * period + 0.001)
            if not moves_data(driver, stick, writes, 20 + 20 * turn):
                assert fault in SPOILED_STATUS and not writes and phase < PHASES[-1]
                assert moves_data(driver, stick, writes, 20 + 20 * turn)
            assert injected(driver) == turn + 1


@pytest.mark.parametrize("kind, options", [
    ("nak", "--usb-quirk ignore-reset"), ("hang", "--usb-hub")])
def test_a_stick_that_stays_silent_gets_a_port_reset_after_30_seconds(driver_type, stick, kind,
                                                                      options):
    with started(driver_type, stick, *options.split(), *faults(f"{kind}@write1+5")) as driver:
        before = driver.pins.report()
        assert moves_data(driver, stick, True, 20)
        after = driver.pins.report()
    assert 30 < after.seconds - before.seconds < 31
    assert after.usb["port_resets"] > before.usb["port_resets"]


@pytest.mark.parametrize("options, seconds", [
    ("--usb-fault pause@write1+0:1.2", 1.2),
    ("--usb-fault pause@write1+5:2.3 --usb-quirk ignore-reset", 2.3),
    ("--usb-write-latency 2.6", 2.6),
    ("--usb-fault pause@write1+0:5 --usb-hub", 5),
    ("--usb-fault pause@write1+17:29", 29),
    ("--usb-fault not-ready@write1:25", 25),
])
def test_a_busy_stick_is_left_to_finish(driver_type, stick, options, seconds):
    with started(driver_type, stick, *options.split()) as driver:
        assert moves_data(driver, stick, False, 10)  # the first transfer may be treated apart
        before = driver.pins.report()
        assert moves_data(driver, stick, True, 20)
        after = driver.pins.report()
    assert seconds < after.seconds - before.seconds < seconds + 0.3
    assert after.usb["port_resets"] == before.usb["port_resets"]
    assert after.usb["reset_recoveries"] == 0


def test_a_busy_stick_is_not_reset_when_the_msx_gives_up(driver_type, stick):
    with started(driver_type, stick, *faults("pause@write1+9:8")) as driver:
        driver.send(20, sectors(1, 2))
        driver.pins.stop(1)
        driver.recover()
        assert_works(driver, stick)
        assert driver.pins.report().usb["resets_while_busy"] == 0


@pytest.mark.parametrize("count, sector", [(40, 38), (200, 150)])
def test_a_long_write_is_repeated(driver_type, stick, count, sector):
    data = sectors(1, count)
    plan = faults(f"stall-data@write1+{8 * sector}")
    with started(driver_type, stick, *plan) as driver:
        assert driver.write(16, data).error == 0
        assert stick.holds(16, count) == data
        assert injected(driver) == 1


@each_socket
@pytest.mark.parametrize("writes", [False, True], ids=["read", "write"])
def test_a_stick_pulled_at_any_packet_works_when_it_is_back(driver_type, stick, hub, writes):
    phases = range(PHASES[-1] + 1) if driver_type is Sunrise and not hub else PHASES
    plan = in_turns(f"unplug@{{}}+{phase}:0.4" for phase in phases)
    with started(driver_type, stick, *hub, *plan) as driver:
        for turn in range(len(phases)):
            rest_until(driver, FIRST_TURN + turn * TURN + 0.001)
            moves_data(driver, stick, writes, 10 + 12 * turn)
            assert injected(driver) == turn + 1
            rest_until(driver, FIRST_TURN + turn * TURN + 2.7)
            assert_works(driver, stick, count=1)


@each_socket
def test_a_stick_pulled_during_enumeration_is_found_later(driver_type, stick, hub):
    for moment in (0.04, 0.3, 0.52, 0.55, 0.9, 1.05):
        with started(driver_type, stick, *hub, *faults(f"unplug@{moment}:0.2")) as driver:
            driver.pins.stop(3)
            assert_works(driver, stick, count=1)


def test_a_hub_pulled_in_a_write_works_when_it_is_back(driver_type, stick):
    with started(driver_type, stick, "--usb-hub", *faults("unplug-hub@write1+9:1")) as driver:
        moves_data(driver, stick, True, 20)
        driver.pins.stop(3)
        assert_works(driver, stick)
        assert injected(driver) == 1


@each_socket
def test_with_the_stick_gone_commands_fail_and_the_rom_is_served(driver_type, stick, hub):
    with started(driver_type, stick, *hub, *faults("unplug@3", "replug@6")) as driver:
        assert driver.read(10).error == 0
        rest_until(driver, 4)
        assert driver.read(11).error == driver.NO_DISK
        assert driver.write(11, sectors(1)).error == driver.NO_DISK
        assert driver.pins.read_block(0x4000, 2) == b"AB"
        rest_until(driver, 8)
        assert_works(driver, stick)


@each_socket
def test_commands_wait_for_a_stick_that_has_just_come_back(driver_type, stick, hub):
    with started(driver_type, stick, *hub, *faults("unplug@3:1", "unplug@6:1")) as driver:
        rest_until(driver, 4.1)
        assert_works(driver, stick)
        rest_until(driver, 7.1)
        assert driver.read(stick.size).error == driver.OUT_OF_RANGE


@pytest.mark.parametrize("options", [
    "--usb-fault swap@write1+9:0.3",
    "--usb-fault swap@write1+9:0.01 --usb-hub",
    "--usb-fault swap@write1:0.3 --usb-quirk no-serial",
    "--usb-fault swap-card@write1+9:0.3",
    "--usb-fault swap-card@write1",
])
def test_another_medium_takes_no_writes_until_the_msx_restarts(driver_type, stick, options):
    spare = Stick(stick.path.with_name("spare.img"))
    untouched = spare.holds()
    with started(driver_type, stick, "--usb-spare", spare, *options.split()) as driver:
        assert driver.write(20, sectors(1, 2)).error
        driver.pins.stop(3)
        assert driver.write(20, sectors(1, 2)).error == driver.OTHER_MEDIUM
        assert spare.holds() == untouched
        driver.pins.reset()
        driver.start()
        assert_works(driver, spare)


def test_the_first_stick_takes_writes_again_after_another(driver_type, stick):
    spare = Stick(stick.path.with_name("spare.img"))
    with started(driver_type, stick, "--usb-spare", spare,
                 *faults("swap@3:0.5", "swap@6:0.5")) as driver:
        rest_until(driver, 5.5)
        assert driver.write(20, sectors(1)).error == driver.OTHER_MEDIUM
        rest_until(driver, 8.5)
        assert_works(driver, stick)


@pytest.mark.parametrize("quirk", ["", "pad-data", "early-status"])
def test_a_bad_sector_is_named_and_spares_its_neighbours(driver_type, stick, quirk):
    quirks = ["--usb-quirk", quirk] if quirk else []
    with started(driver_type, stick, *quirks, *faults("bad-read@23", "bad-write@62")) as driver:
        assert driver.read(19, 2).data == stick.holds(19, 2)
        assert driver.read(21, 2).data == stick.holds(21, 2)
        result = driver.read(20, 6)
        assert (result.error, result.failed_lba) == (driver.UNREADABLE, 23)
        assert result.data == stick.holds(20, 3)
        assert driver.read(24, 2).data == stick.holds(24, 2)

        data = sectors(1, 4)
        result = driver.write(60, data)
        assert (result.error, result.failed_lba) == (driver.UNWRITABLE, 62)
        assert stick.holds(60, 2) == data[:2 * SECTOR]
        assert_works(driver, stick)


@pytest.mark.parametrize("moment", ["0", "write1"])
def test_a_protected_stick_refuses_writes_and_still_reads(driver_type, stick, moment):
    before = stick.holds()
    with started(driver_type, stick, *faults(f"write-protect@{moment}")) as driver:
        assert driver.write(20, sectors(1, 2)).error == driver.WRITE_PROTECTED
        assert driver.read(20, 2).data == before[20 * SECTOR:22 * SECTOR]
    assert stick.holds() == before


def test_an_address_past_the_end_is_refused(driver_type, stick):
    before = stick.holds()
    with started(driver_type, stick) as driver:
        assert driver.read(stick.size - 1).data == before[-SECTOR:]
        result = driver.read(stick.size)
        assert (result.error, result.failed_lba) == (driver.OUT_OF_RANGE, stick.size)
        assert driver.write(stick.size, sectors(1)).error == driver.OUT_OF_RANGE
    assert stick.holds() == before


@pytest.mark.parametrize("options", ["", "--usb-hub", "--usb-variant no-reset-on-connect"])
@pytest.mark.parametrize("event, length", [("reset", 0.001), ("reset", 0.2), ("power_cut", 0.1)])
def test_a_restart_in_a_write_tears_no_sector(driver_type, stick, options, event, length):
    before, data = stick.holds(), sectors(1, 8)
    with started(driver_type, stick, *options.split(), *faults("pause@write1+20:0.05")) as driver:
        driver.send(20, data)
        driver.pins.wait(0.005)
        getattr(driver.pins, event)(length)
        driver.start()
        after = before[:20 * SECTOR] + data[:2 * SECTOR] + before[22 * SECTOR:]
        assert stick.holds() == after
        assert_works(driver, stick)
