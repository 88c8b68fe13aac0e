"""cartsim's --usb options, as a user meets them."""

import re

import pytest

from support.disk_drivers import Sunrise
from support.sticks import Stick, faults, sectors, started
from support.tools import CARTSIM, ROOT, run, succeed


@pytest.mark.parametrize("options, cause", [
    ("--usb missing.img", "No such file"),
    ("--usb .", "not an ordinary file"),
    ("--usb empty.img", "empty"),
    ("--usb short.img --usb-block-size 1024", "smaller than one block"),
    ("--usb stick.img --usb-second ./stick.img", "give each its own"),
    ("--usb stick.img --usb-log ./stick.img", "overwritten"),
    ("--usb stick.img --usb-log missing/log", "No such file"),
    ("--usb stick.img --usb-fault pause@1", "--usb-fault pause@1: .*length"),
    ("--usb stick.img --usb-fault swap@1", "add --usb-spare"),
    ("--usb-fault stall@1", "add --usb FILE"),
])
def test_a_wrong_call_names_its_cause_and_harms_nothing(tmp_path, options, cause):
    stick = Stick(tmp_path / "stick.img")
    before = stick.holds()
    Stick(tmp_path / "empty.img", 0)
    Stick(tmp_path / "short.img", 1)
    result = run(CARTSIM, Sunrise.pack(tmp_path), "--seconds", 0.1, *options.split(), cwd=tmp_path)
    assert result.returncode == 2
    assert re.search(cause, result.stderr)
    assert stick.holds() == before


def test_the_report_and_the_log_tell_what_the_stick_saw(tmp_path):
    stick, log = Stick(tmp_path / "stick.img"), tmp_path / "usb.log"
    with started(Sunrise, stick, "--usb-log", log, *faults("crc@write1+3")) as driver:
        start = driver.pins.report().seconds
        driver.write(0x42, sectors(1, 5))
    report = driver.pins.report()
    usb = report.usb
    assert (usb["writes"], usb["sectors_written"], usb["longest_write"]) == (1, 5, 5)
    assert usb["faults"] == {"crc": 1}
    assert start < usb["fault_log"][0]["seconds"] < report.seconds
    assert "command 2A 00 00 00 00 42 00 00 05 00" in log.read_text()


def test_the_manual_has_every_option_and_name():
    help_text = succeed(CARTSIM, "--help")
    lists = re.findall(r"^  (?:Faults|Quirks|Variants):\n((?:    .*\n)+)", help_text, re.MULTILINE)
    assert len(lists) == 3
    manual = (ROOT / "docs" / "internals" / "simulated-usb.md").read_text()
    words = set(re.findall(r"[\w-]+", manual))
    assert set(re.findall(r"--usb[\w-]*", help_text) + " ".join(lists).split()) <= words
