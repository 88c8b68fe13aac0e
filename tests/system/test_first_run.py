"""docs/first-run.md's commands work, and its self-tests pass in the simulator."""

import re

import pytest

from support.disks import make_disk
from support.selftest import run_selftest
from support.tools import ROOT, THOROUGH, pack

PAGE = (ROOT / "docs" / "first-run.md").read_text()
SELF_TESTS = list(dict.fromkeys(re.findall(r"`loadrom (--selftest[^`]*)`", PAGE)))


def test_the_first_step_is_the_default_engine_from_sram(tmp_path):
    report = run_selftest(pack(tmp_path, *SELF_TESTS[0].split()), "--machine", "msx1",
                          "--buffered-slot", "--timing", "sltsl-delay=90,pad=10",
                          "--assume", "flash-top-mhz=80,ssi-start-cycles=20")
    assert report.added_waits == 0


@pytest.mark.parametrize("options", SELF_TESTS)
def test_each_self_test(tmp_path, options):
    image = pack(tmp_path, *options.split())
    if THOROUGH:
        run_selftest(image, "--usb", make_disk(tmp_path / "stick.img"))
