"""The commands in docs/nextor.md do what it says."""

import os
import re
import shlex

import pytest

from support.disks import ENVIRONMENT, SECTOR, make_disk
from support.nextor import KERNEL, PROMPT, system_disk
from support.tools import MB, ROOT, as_file, cartsim, outside, succeed

MANUAL = (ROOT / "docs" / "nextor.md").read_text()
FIRST_ENTRY, TYPE = 446, 4


def sfdisk(image, script, *options):
    succeed("sfdisk", *options, image, input=script, env=ENVIRONMENT)


@pytest.mark.parametrize("label", ["gpt", "dos"])
def test_the_sfdisk_line_works_whatever_table_the_stick_had(tmp_path, label):
    stick = as_file(b"", tmp_path / "stick.img")
    os.truncate(stick, 4000 * MB)
    sfdisk(stick, ",\n", "--label", label)
    script, options = re.search(r"echo '(.*)' \| sudo sfdisk (.*) /dev/sdX", MANUAL).groups()
    sfdisk(stick, script + "\n", *shlex.split(options))
    with open(stick, "rb") as image:
        start = image.read(2 * SECTOR)
    assert start[FIRST_ENTRY + TYPE] == 0x0E and b"EFI PART" not in start


@pytest.mark.parametrize("hardware, slot", [("sunrise", "1"), ("sunrise-mapper", "1-0")])
def test_a_second_partition_gets_a_letter(tmp_path, hardware, slot):
    commands = [f"MAPDRV C: 2 1 {slot}", *["DEVINFO 1-0"] * (slot == "1-0")]
    assert all(f"    {command}\n" in MANUAL for command in commands)
    tools = {name: outside(name) for name in ("MAPDRV.COM", "DEVINFO.COM")}
    stick = system_disk(tmp_path, *commands, "TYPE C:TWO.TXT", files=tools, partitioned=True)
    second = make_disk(tmp_path / "second.img", {"TWO.TXT": "On partition two\n"}).path.read_bytes()
    start = stick.path.stat().st_size // SECTOR
    with open(stick.path, "ab") as image:
        image.write(second)
    sfdisk(stick.path, f"{start},{len(second) // SECTOR},01\n", "--append")
    report = cartsim(outside(KERNEL), "--mask-rom", hardware, "--disk", stick, "--quick-boot",
                     "--seconds", 20, "--reject", "Invalid", "--expect", PROMPT)
    assert "On partition two" in report.text
