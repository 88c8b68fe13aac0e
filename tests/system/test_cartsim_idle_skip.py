"""Skipping the RP2040's idle time changes nothing: not a figure, and not an edge."""

import pytest

from support.disks import make_disk
from support.pins import Pins
from support.tools import KB, TEST_BIOS, cartsim, pack

WAYS = [], ["--no-idle-skip"]


def random_cycles(rng, count):
    for _ in range(count):
        address = rng.randrange(0x4000, 0xC000)
        yield rng.choice([
            ("read", address), ("fetch", address), ("other-read", address),
            ("write", 0x6000 + rng.randrange(4) * 0x800, rng.randrange(256)),
            ("in", rng.choice([0x98, 0x9E, 0x9F])), ("out", 0xFE, 1), ("idle", rng.randrange(20)),
            ("stop", rng.random() * 1e-5), ("wait", rng.random() * 1e-5)])


@pytest.mark.parametrize("kilobytes, options", [(128, []), (1024, ["--bridge"]),
                                                (1024, ["--classic"])], ids=str)
def test_random_cycles_give_the_same_waveform(tmp_path, rng, kilobytes, options):
    image = pack(tmp_path, "-t", "ascii8", *options, rom=rng.randbytes(kilobytes * KB))
    cycles = list(random_cycles(rng, 5000))
    results = []
    for way in WAYS:
        with Pins(image, "--vcd", tmp_path / "pins.vcd", "--vcd-window", "0.05:1", *way,
                  boot=0.05) as pins:
            answers = pins.play(cycles)
        results.append((answers, pins.report(), (tmp_path / "pins.vcd").read_bytes()))
    assert results[0][1].first_answer_seconds is not None
    assert results[0][:2] == results[1][:2]
    assert results[0][2] == results[1][2], "the waveforms differ"


def test_a_run_with_usb_gives_the_same_report(tmp_path):
    image = pack(tmp_path, "-s", "--selftest")
    disk = make_disk(tmp_path / "disk.img")
    skipping, stepping = (cartsim(image, "--bios", TEST_BIOS, "--usb", disk, "--seconds", 0.9, *way)
                          for way in WAYS)
    assert skipping.usb["commands"] > 0
    assert skipping == stepping
