"""The edges on the pins are those of the Z80's data sheet, seen through the board."""

import pytest

from support.broken_firmware import broken_image
from support.pins import Pins
from support.waveform import Waveform

BOOT = 0.05
T = 1e3 / 3.579545
PAD, FALL = 5, 10


@pytest.fixture(scope="module")
def image(tmp_path_factory):
    return broken_image(tmp_path_factory.mktemp("sound"))


def record(image, folder, cycles, *options):
    """The waveform, with its time counted from the clock edge that starts the cycles."""
    path = folder / "pins.vcd"
    with Pins(image, "--vcd", path, "--vcd-window", f"{BOOT}:1", *options, boot=BOOT) as pins:
        pins.play([*cycles, ("idle", 4)])
    wave = Waveform(path)
    for changes in wave.changes.values():
        changes[:] = [(time - BOOT * 1e9, value) for time, value in changes]
    return wave


def near(*times):
    return pytest.approx([time + PAD for time in times], abs=0.2)


@pytest.mark.parametrize("mhz, cycle, budget", [
    (3.579545, "read", 414), (3.579545, "fetch", 568), (3.579545, "in", 563),
    (5.369318, "read", 252), (5.369318, "fetch", 356),
    (7.159090, "read", 179), (7.159090, "fetch", 249)])
def test_the_time_from_rd_to_the_deadline(image, mhz, cycle, budget):
    with Pins(image, "--mhz", mhz) as pins:
        pins.play([(cycle, 0x4040), ("idle", 4)])
    report = pins.report()
    assert report.max_access_ns + report.min_margin_ns == pytest.approx(budget, abs=1)


def test_a_memory_read(image, tmp_path):
    wave = record(image, tmp_path, [("read", 0x4A5B)])
    assert wave.edges("nRD", 0) == near(T / 2 + 95)
    assert wave.edges("nRD", 1) == near(2.5 * T + 85)
    assert wave.edges("nSLTSL", 0) == near(T / 2 + 85 + 40 + FALL)
    assert wave.edges("nSLTSL", 1) == near(2.5 * T + 85 + 40 + 100)
    assert wave.number("A", 16, at=109 + PAD) != 0x4A5B
    assert wave.number("A", 16, at=111 + PAD) == 0x4A5B
    assert wave.number("D", 8, at=2.5 * T) == 0x5B
    assert wave.level("DRIVE", at=2.5 * T) and not wave.level("DRIVE", at=3.5 * T)


def test_a_memory_write(image, tmp_path):
    wave = record(image, tmp_path, [("write", 0x6000, 0xA5)])
    [falls], [rises] = wave.edges("nWR", 0), wave.edges("nWR", 1)
    assert [falls] == near(1.5 * T + 80)
    assert rises - falls == pytest.approx(249, abs=1)
    assert wave.number("D", 8, at=T / 2 + 149 + PAD) != 0xA5
    assert wave.number("D", 8, at=T / 2 + 151 + PAD) == wave.number("D", 8, at=rises) == 0xA5


def test_an_io_cycle(image, tmp_path):
    wave = record(image, tmp_path, [("out", 0xFE, 1)])
    assert wave.edges("nIORQ", 0) == near(T + 75 + FALL)
    assert wave.edges("nIORQ", 1) == near(3.5 * T + 85 + 100)
    assert wave.edges("nSLTSL", 0) == []


def test_an_interrupt_acknowledge_has_iorq_alone(image, tmp_path):
    wave = record(image, tmp_path, [("acknowledge",)])
    assert len(wave.edges("nIORQ", 0)) == 1
    assert wave.edges("nRD", 0) == wave.edges("nWR", 0) == []


def test_other_slots_and_refresh_show_on_the_pins(image, tmp_path):
    wave = record(image, tmp_path, [("other-read", 0x1234, 0x56), ("fetch", 0x4000)])
    assert (wave.number("A", 16, at=2 * T), wave.number("D", 8, at=2 * T)) == (0x1234, 0x56)
    assert wave.level("nSLTSL", at=2 * T) and not wave.level("nRD", at=2 * T)
    assert wave.number("A", 16, at=7 * T) == 0


def test_a_slow_sltsl_reaches_into_the_next_cycle(image, tmp_path):
    cycles = [("write", 0x4000, 0), ("other-write", 0x8000, 0)]
    wave = record(image, tmp_path, cycles, "--timing", "sltsl-rise=300")
    assert wave.edges("nSLTSL", 1)[0] > 3 * T + 110 + PAD


def test_early_edges_come_sooner(image, tmp_path):
    wave = record(image, tmp_path, [("read", 0x4000)], "--edges", "early")
    assert wave.edges("nRD", 0) == near(T / 2 + 0.3 * 95)


def test_another_devices_wait_stretches_the_cycle_and_is_not_counted(image, tmp_path):
    wave = record(image, tmp_path, [("read", 0x4000)], "--other-wait", 3)
    assert wave.edges("nRD", 1) == near(5.5 * T + 85)
    assert len(wave.edges("nWAIT", 0)) == 1


def test_the_boot_delay_holds_the_cartridge_back_after_every_reset(image):
    with Pins(image, "--boot-delay", 0.15, boot=0.149) as pins:
        for _ in range(2):
            assert pins.read(0x4012) == 0xFF
            pins.stop(0.03)
            assert pins.read(0x4012) == 0x12
            pins.reset(boot=0.149)
