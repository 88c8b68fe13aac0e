"""Whatever is plugged in, both disk interfaces find the disk or say that there is none."""

import pytest

from support.disk_drivers import Bridge, Sunrise
from support.disks import SECTOR
from support.sticks import Stick, assert_works, faults, sectors, started

pytestmark = pytest.mark.parametrize("driver_type", [Sunrise, Bridge])


@pytest.fixture
def stick(tmp_path):
    return Stick(tmp_path / "stick.img")


@pytest.mark.parametrize("hub", ["", "--usb-hub"])
@pytest.mark.parametrize("seconds", [0.1, 1, 3, 8])
def test_a_slow_stick_is_found_at_boot(driver_type, stick, seconds, hub):
    with started(driver_type, stick, "--usb-ready", seconds, *hub.split()) as driver:
        assert seconds < driver.pins.report().seconds < seconds + 1.5
        assert driver.identify()[1] == stick.size
        assert_works(driver, stick)


@pytest.mark.parametrize("options", [
    "--usb-hub-interval 1",
    "--usb-keyboard",
    "--usb-luns 4:2",
    "--usb-luns 16:15",
    "--usb-luns 4:2 --usb-fault eject@0:2",
    "--usb-quirk stall-max-lun",
    "--usb-quirk 255-luns",
    "--usb-quirk pad-data --usb-luns 2:1",
    "--usb-quirk no-serial,no-flush,no-mode-sense",
    "--usb-quirk extra-packet",
    "--usb-quirk small-ep0,composite",
    "--usb-quirk wrong-residue --usb-luns 2:1",
    "--usb-quirk sff-8070",
    "--usb-quirk needs-debounce",
    "--usb-quirk needs-debounce --usb-hub",
])
def test_an_odd_device_works(driver_type, stick, options):
    with started(driver_type, stick, *options.split()) as driver:
        assert driver.identify()[1] == stick.size
        assert_works(driver, stick)


@pytest.mark.parametrize("quirk", [
    "huge-residue", "write-residue", "read-residue", "constant-tag", "constant-signature",
    "flush-no-sense", "write-cache"])
def test_a_quirk_is_learnt_and_each_sector_is_stored_once(driver_type, stick, quirk):
    with started(driver_type, stick, "--usb-quirk", quirk) as driver:
        assert_works(driver, stick, lba=40, count=3)
        assert_works(driver, stick, lba=50, count=2)
        assert driver.pins.report().usb["sectors_written"] == 5


def test_a_card_that_comes_long_after_boot_works(driver_type, stick):
    with started(driver_type, stick, "--usb-luns", "4:2", *faults("eject@0:10")) as driver:
        assert driver.read(0).error == driver.NO_DISK
        driver.pins.stop(11 - driver.pins.report().seconds)
        assert_works(driver, stick)


def test_of_two_sticks_one_is_the_disk(driver_type, stick, tmp_path):
    second = Stick(tmp_path / "second.img")
    untouched = second.holds()
    with started(driver_type, stick, "--usb-second", second) as driver:
        assert_works(driver, stick)
        driver.pins.stop(2)
        assert_works(driver, stick)
    assert second.holds() == untouched


def test_the_second_stick_does_not_take_the_writes_of_the_first(driver_type, stick, tmp_path):
    second = Stick(tmp_path / "second.img")
    untouched = second.holds()
    with started(driver_type, stick, "--usb-second", second, *faults("unplug@3:4")) as driver:
        driver.pins.stop(5 - driver.pins.report().seconds)
        assert driver.write(40, sectors(1)).error
        driver.pins.stop(5)
        assert_works(driver, stick)
    assert second.holds() == untouched


@pytest.mark.parametrize("block_size", [1024, 2048, 4096])
def test_large_blocks_show_as_sectors(driver_type, stick, block_size):
    expected = bytearray(stick.holds())
    with started(driver_type, stick, "--usb-block-size", block_size) as driver:
        assert driver.identify()[1] == stick.size
        for lba, count in [(9, 1), (16, 8), (31, 11), (255, 1)]:
            data = expected[lba * SECTOR:(lba + count) * SECTOR] = sectors(lba, count)
            assert driver.write(lba, data).error == 0
            assert stick.holds() == expected
            assert driver.read(lba, count).data == data


@pytest.mark.parametrize("size, block_size", [
    (2 * 10**12 // SECTOR, 512), (1 << 32, 512), (3 << 31, 512), (1 << 33, 4096)])
def test_a_huge_stick_shows_as_much_as_can_be_addressed(driver_type, tmp_path, size, block_size):
    stick = Stick(tmp_path / "huge.img", size)
    with started(driver_type, stick, "--usb-block-size", block_size) as driver:
        shown = driver.identify()[1]
        assert 0 <= min(size, driver.LAST_LBA) - shown < block_size // SECTOR
        assert_works(driver, stick, lba=shown - 4)
        assert driver.write(shown - 1, sectors(1, 2)).error == driver.OUT_OF_RANGE


@pytest.mark.parametrize("quirk", ["junk-strings", "short-inquiry"])
def test_nonsense_in_names_comes_out_printable(driver_type, stick, quirk):
    with started(driver_type, stick, "--usb-quirk", quirk) as driver:
        assert driver.identify()[0].decode("ascii").isprintable()
        assert_works(driver, stick)


@pytest.mark.parametrize("quirk", [
    "empty-descriptor", "long-configuration", "no-endpoints", "huge-packets", "empty-packets",
    "empty-ep0", "odd-blocks", "empty-blocks"])
def test_a_nonsensical_stick_gives_its_data_or_an_error(driver_type, stick, quirk):
    before = stick.holds()
    with started(driver_type, stick, "--usb-quirk", quirk) as driver:
        result = driver.read(0)
        assert result.error == driver.NO_DISK or result.data == before[:SECTOR]
        assert driver.pins.read_block(0x4000, 2) == b"AB"
    assert stick.holds() == before
