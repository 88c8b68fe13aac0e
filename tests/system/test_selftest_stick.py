"""The self-test of the Sunrise IDE interface and of the bridge."""

import os
import struct

import pytest

from support.disks import SECTOR, make_disk
from support.nextor import KERNEL, NO_DISK, PROMPT, system_disk
from support.selftest import after_access, run_on_openmsx_sunrise, run_selftest, selftest_rom
from support.tools import as_file, cartsim, outside, pack

SMALL_BRIDGE = ("--bridge", "-t", "plain", "--selftest-size", 16)
SECTORS = 256
START = 2048  # of a first partition
USE_FAT16 = "It needs FAT12 or FAT16"


@pytest.fixture
def noise(tmp_path, rng):
    """A stick on which no two sectors are alike."""
    return as_file(rng.randbytes(SECTORS * SECTOR), tmp_path / "noise.img")


def kb_per_second(finding):
    number, unit = finding.split()
    assert unit == "KB/s"
    return int(number)


def test_both_interfaces_read_and_then_write_on_request(tmp_path, rng):
    disk = make_disk(tmp_path / "stick.img", fat=16, partitioned=True)
    with open(disk.path, "r+b") as image:
        image.seek(-2 * SECTOR, 2)
        image.write(rng.randbytes(2 * SECTOR))
    before = disk.path.read_bytes()
    report = run_selftest(pack(tmp_path, "--selftest", "-s", "--bridge"), "--usb", disk, write=True)
    assert report.findings.items() >= {
        "Banks": "8 of 16 KB, all good",
        "IDE": "good",
        "Stick": "cartsim Simulated stick",
        "Size": "32 MB",
        "Format": "FAT16: Nextor can read it",
        "Bridge": "all commands good",
        "Writing": "good, sector restored",
    }.items()
    # Four ways to write, each there and back; command 09h needs an 08h before it.
    assert report.usb["sectors_written"] == 10
    assert disk.path.read_bytes() == before
    by_ide = kb_per_second(report.findings["Reading"])
    assert kb_per_second(report.findings["Reading again"]) >= 0.9 * by_ide


def test_no_other_key_writes(tmp_path, noise):
    report = cartsim(pack(tmp_path, "--selftest", *SMALL_BRIDGE), "--quick-boot", "--usb", noise,
                     "--expect", "PASS", "--type", r"y\r", "--wait", 0.1)
    assert "Press W" in report.text
    assert report.usb["writes"] == 0


def test_the_speed_is_the_simulators(tmp_path, noise):
    rom = as_file(selftest_rom(tmp_path, "-s"), tmp_path / "x.rom")
    for mhz in 3.579545, 7.15909:
        report = run_selftest(rom, "--mask-rom", "sunrise", "--disk", noise, "--mhz", mhz)
        ldi_alone = mhz * 1e6 / 18 / 1024
        assert 0.95 * ldi_alone < kb_per_second(report.findings["Reading"]) < ldi_alone


@pytest.mark.parametrize("options", [SMALL_BRIDGE, ["-s"]])
def test_no_stick_fails(tmp_path, options):
    report = run_selftest(pack(tmp_path, "--selftest", *options), verdict="FAIL")
    assert report.findings["Stick"] == "BAD: none found"


def test_a_missing_bridge_fails(tmp_path):
    image = pack(tmp_path, "-t", "plain", rom=selftest_rom(tmp_path, *SMALL_BRIDGE))
    assert run_selftest(image, verdict="FAIL").findings["Bridge"] == "BAD: no answer"


def test_a_bridge_sector_that_ends_early_fails(tmp_path, noise):
    """To take the last byte before the look at the status is to find the sector a byte short."""
    look, take = bytes([0xDB, 0x9E]), bytes([0xED, 0xA2])
    rom = selftest_rom(tmp_path, *SMALL_BRIDGE)
    assert rom.count(look + take) == 1
    image = pack(tmp_path, "--bridge", "-t", "plain", rom=rom.replace(look + take, take + look))
    report = run_selftest(image, "--usb", noise, verdict="FAIL")
    assert report.findings["Bridge"] == "BAD: command 11h"


def after_ide_read(address, action):
    """The bank test reads the ROM beneath too, with its stack pointer."""
    return after_access("read_mem", address, action, "[reg SP] > 0xC000")


def test_openmsxs_sunrise_ide_passes(tmp_path):
    found = run_on_openmsx_sunrise(tmp_path)
    assert (found["Format"], found["verdict"]) == ("FAT12: Nextor can read it", "PASS")


@pytest.mark.parametrize("register, forced, finding", [
    (0x7E07, "A 0x80", "it stays busy"),
    (0x7E01, "A 0x02", "its diagnosis failed"),
    (0x7E05, "HL 0xEB14", "not an ATA disk"),
    (0x7E07, "A 0x58", "a slave answers"),
])
def test_a_wrong_start_up_fails(tmp_path, register, forced, finding):
    found = run_on_openmsx_sunrise(tmp_path, after_ide_read(register, f"reg {forced}"), seconds=3)
    assert (found["IDE"], found["verdict"]) == (f"BAD: {finding}", "FAIL")


def test_a_skipped_word_fails(tmp_path):
    repeat_two_ldis = """if {[incr ::count] == 9} {
        reg PC [expr {[reg PC] - 4}]; reg DE [expr {[reg DE] - 2}]; reg BC [expr {[reg BC] + 2}]}"""
    found = run_on_openmsx_sunrise(tmp_path, after_ide_read(0x7C21, repeat_two_ldis))
    assert (found["Reading"], found["verdict"]) == ("BAD: a read failed", "FAIL")


def test_reads_that_differ_fail(tmp_path):
    spoil = "poke [expr {[reg DE] - 1}] [expr {[incr ::count] % 256}]"
    found = run_on_openmsx_sunrise(tmp_path, after_ide_read(0x7DF0, spoil))
    assert (found["Reading"], found["verdict"]) == ("BAD: two reads differ", "FAIL")


@pytest.mark.parametrize("options, lba, heading, finding", [
    (SMALL_BRIDGE, 1, "Bridge", "BAD: command 07h"),
    (SMALL_BRIDGE, 5, "Reading", "BAD: a read failed"),
    (["-s"], 0, "Format", "BAD: a read failed"),
])
def test_an_unreadable_sector_fails_and_writing_is_not_offered(tmp_path, noise, options, lba,
                                                               heading, finding):
    report = run_selftest(pack(tmp_path, "--selftest", *options), "--usb", noise,
                          "--usb-fault", f"bad-read@{lba}", verdict="FAIL")
    assert report.findings[heading] == finding
    assert "Press W" not in report.text


@pytest.mark.parametrize("options, fault, finding", [
    (SMALL_BRIDGE, "write-protect", "BAD: failed, sector intact"),
    (["-s"], f"bad-write@{SECTORS - 1}", "BAD: failed, sector intact"),
    (SMALL_BRIDGE, "unplug@write2", "BAD: sector not restored"),
])
def test_a_failed_write_says_what_became_of_the_sector(tmp_path, noise, options, fault, finding):
    before = noise.read_bytes()
    report = run_selftest(pack(tmp_path, "--selftest", *options), "--usb", noise,
                          "--usb-fault", fault, write=True, verdict="FAIL", seconds=60)
    assert report.findings["Writing"] == finding
    assert (noise.read_bytes() == before) == ("intact" in finding)


def test_a_huge_stick_with_a_nonsense_name(tmp_path):
    with open(tmp_path / "huge.img", "wb") as image:
        image.truncate(2000 << 30)
    report = run_selftest(pack(tmp_path, "--selftest", *SMALL_BRIDGE), "--usb", image.name,
                          "--usb-quirk", "junk-strings", write=True)
    assert (report.findings["Slot"], report.findings["Size"]) == ("1", "2000 GB")


def put(path, sector, data, offset=0):
    with open(path, "r+b") as image:
        image.seek(sector * SECTOR + offset)
        image.write(data)


def put_table(path, sector, *entries):
    """Each entry is a partition's type and start."""
    table = b"".join(struct.pack("<4xB3xII", kind, start, 16384) for kind, start in entries)
    put(path, sector, table.ljust(64, b"\0") + b"\x55\xAA", offset=446)


def foreign_boot_sector(maker):
    return (b"\xEB\x76\x90" + maker).ljust(510, b"\0") + b"\x55\xAA"


def lay_out(path, layout):
    """Changes a FAT16 stick whose partition is at START."""
    if layout in ("exfat", "ntfs"):
        put_table(path, 0, (0x07, START))
        put(path, START, foreign_boot_sector(layout.upper().ljust(8).encode()))
    elif layout == "bare-exfat":
        put(path, 0, foreign_boot_sector(b"EXFAT   "))
    elif layout == "blank":
        put(path, 0, bytes(SECTOR))
    elif layout == "gpt":
        put_table(path, 0, (0xEE, 1))
    elif layout == "mistyped":
        put_table(path, 0, (0x0C, START))
    elif layout == "4k-sectors":
        put(path, START, struct.pack("<H", 4096), offset=11)
    elif layout == "fourth":
        put(path, 8, foreign_boot_sector(b"NTFS    "))
        put_table(path, 0, (0x07, 8), (0x83, 16), (0x83, 0x7FFFFFFF), (0x06, START))
    elif layout in ("logical", "logical-in-third"):
        others = [(0x83, 16)] * (1 if layout == "logical" else 2)
        put_table(path, 0, *others, (0x0F, 100))
        put_table(path, 100, (0x83, 10), (0x05, 200))
        put_table(path, 300, (0x0E, START - 300))


# What make_disk is given, the change after that, and the two rows of the report.
FORMATS = [
    ({"fat": 12}, None, "FAT12", None),
    ({"fat": 12, "megabytes": 64, "partitioned": True}, None, "FAT12", None),
    ({"fat": 16}, None, "FAT16", None),
    ({"fat": 32}, None, "FAT32", USE_FAT16),
    ({"fat": 32, "partitioned": True}, None, "FAT32", USE_FAT16),
] + [({"fat": 16, "partitioned": True}, *row) for row in [
    ("exfat", "exFAT", USE_FAT16),
    ("bare-exfat", "exFAT", USE_FAT16),
    ("ntfs", "NTFS", USE_FAT16),
    ("blank", "Unknown", USE_FAT16),
    ("gpt", "GPT", "It needs an MBR and FAT16"),
    ("mistyped", "FAT", "Set the partition type to 0Eh"),
    ("4k-sectors", "FAT", "It needs 512-byte sectors"),
    ("fourth", "FAT16", None),
    ("logical", "FAT16", None),
    ("logical-in-third", "Unknown", USE_FAT16),
]]
each_format = pytest.mark.parametrize(
    "geometry, layout, name, advice", FORMATS,
    ids=[layout or "-".join(map(str, geometry.values())) for geometry, layout, *_ in FORMATS])


@each_format
def test_it_says_whether_nextor_can_read_the_format(tmp_path, geometry, layout, name, advice):
    disk = make_disk(tmp_path / "stick.img", **geometry)
    lay_out(disk.path, layout)
    rom = as_file(selftest_rom(tmp_path, "-s"), tmp_path / "x.rom")
    found = run_selftest(rom, "--mask-rom", "sunrise", "--disk", disk).findings
    assert found["Format"] == f"{name}: Nextor {'cannot' if advice else 'can'} read it"
    assert found.get("advice") == advice


@each_format
def test_nextor_agrees(tmp_path, geometry, layout, name, advice):
    disk = system_disk(tmp_path, **geometry)
    lay_out(disk.path, layout)
    cartsim(outside(KERNEL), "--mask-rom", "sunrise", "--disk", disk, "--quick-boot",
            "--expect", NO_DISK if advice else PROMPT)


@pytest.mark.parametrize("start, is_logical", [(300 << 21, False), ((128 << 21) - 100, False),
                                               (300 << 21, True)])
def test_a_volume_past_128_gib_needs_the_bridge(tmp_path, start, is_logical):
    volume = make_disk(tmp_path / "volume.img", fat=16)
    stick = as_file(b"", tmp_path / "huge.img")
    os.truncate(stick, 400 << 30)
    put(stick, START, foreign_boot_sector(b"EXFAT   "))
    put(stick, start, volume.path.read_bytes()[:SECTOR])
    put_table(stick, 0, (0x07, START), (0x0F, start - 1) if is_logical else (0x0E, start))
    put_table(stick, start - 1, (0x0E, 1))
    rom = as_file(selftest_rom(tmp_path, "-s"), tmp_path / "x.rom")
    found = run_selftest(rom, "--mask-rom", "sunrise", "--disk", stick).findings
    assert (found["Format"], found["advice"]) == (
        "Volume: Nextor cannot read it", "Past 128 GB: use --bridge")
    if is_logical:
        found = run_selftest(pack(tmp_path, "--selftest", *SMALL_BRIDGE), "--usb", stick).findings
        assert found["Format"] == "FAT16: Nextor can read it"


@pytest.mark.parametrize("machine, kb", [("msx1", 64), ("msx2", 64), ("msx1", 128), ("msx2+", 512)])
def test_it_says_when_the_msx_needs_the_cartridges_memory(tmp_path, machine, kb):
    rom = as_file(selftest_rom(tmp_path, "-s"), tmp_path / "x.rom")
    found = run_selftest(rom, "--mask-rom", "sunrise", "--disk", make_disk(tmp_path / "stick.img"),
                         "--machine", machine, "--ram", kb).findings
    assert (found["Memory"], found.get("advice")) == (
        ("enough for Nextor", None) if kb >= 128
        else ("too little for Nextor", "Use loadrom -m, not -s"))


def test_fat32_is_said_in_words_through_the_firmware(tmp_path):
    disk = make_disk(tmp_path / "stick.img", fat=32, partitioned=True)
    report = run_selftest(pack(tmp_path, "--selftest", "-s"), "--usb", disk)
    assert report.findings["Format"] == "FAT32: Nextor cannot read it"
