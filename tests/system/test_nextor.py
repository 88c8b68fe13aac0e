"""The real Nextor on the Sunrise interface, and the published Nextor ROM for the bridge."""

import pytest

from support.nextor import NO_DISK, PROMPT, boot, pack_nextor, system_disk
from support.sticks import faults
from support.tools import LOADROM, cartsim, outside, pack, run, thorough

COPY = "COPY SOURCE.BIN COPY.BIN"


def assert_copies(folder, rng, image, *options, size=40_000):
    content = rng.randbytes(size)
    disk = system_disk(folder, COPY, files={"SOURCE.BIN": content})
    report = boot(image, disk, *options)
    assert disk.read("COPY.BIN") == disk.read("SOURCE.BIN") == content
    disk.check()
    return report


@pytest.mark.parametrize("hub", [(), ("--usb-hub",)], ids=["direct", "hub"])
@pytest.mark.parametrize("fat", [12, 16])
@pytest.mark.parametrize("machine", ["msx2", "msx2+"])
def test_dir_copy_md_and_del_work(tmp_path, rng, machine, fat, hub):
    content = rng.randbytes(20_001)
    # DEL is not last: until the next allocation, DOS keeps the file in the second FAT for UNDEL.
    commands = ["COPY OLD.BIN KEPT.BIN", "DEL OLD.BIN", "MD NEW", "COPY KEPT.BIN NEW", "DIR NEW"]
    disk = system_disk(tmp_path, *commands, files={"OLD.BIN": content}, fat=fat,
                       partitioned=machine == "msx2+")
    report = boot(pack_nextor(tmp_path, "-s"), disk, "--machine", machine, *hub)
    assert any(line.split()[:3] == ["KEPT", "BIN", "20001"] for line in report.screen)
    assert disk.names() == ["AUTOEXEC.BAT", "COMMAND2.COM", "KEPT.BIN", "NEW/", "NEXTOR.SYS"]
    assert disk.read("NEW/KEPT.BIN") == content
    disk.check()
    assert report.added_waits == 0


@pytest.mark.parametrize("seconds", [0.1, 1, 3, 8])
def test_a_late_stick_is_found(tmp_path, seconds):
    report = boot(pack_nextor(tmp_path, "-s"), system_disk(tmp_path), "--usb-ready", seconds)
    assert PROMPT in report.text and report.seconds > seconds


def test_with_no_stick_the_msx_boots_on(tmp_path):
    report = cartsim(pack_nextor(tmp_path, "-s"), "--quick-boot", "--expect", NO_DISK)
    assert report.seconds < 3


def test_the_classic_firmware_moves_one_sector_a_transfer(tmp_path, rng):
    report = assert_copies(tmp_path, rng, pack_nextor(tmp_path, "-s", "--classic"), size=10_000)
    assert report.usb["longest_read"] == report.usb["longest_write"] == 1


def test_copy_survives_stalls_and_a_pause_of_two_seconds(tmp_path, rng):
    specs = ["stall@read20+2", "stall@write3+2", "stall-status@write4", "pause@write6+3:2"]
    report = assert_copies(tmp_path, rng, pack_nextor(tmp_path, "-s"), *faults(*specs))
    assert report.usb["faults_injected"] == len(specs)


@pytest.mark.parametrize("options, machine, seconds", [
    ("-s", "", 5), ("-s", "--system-timer", 1.5),
    *(thorough(options, machine, 20) for options in ("-s", "--bridge")
      for machine in ("", "--system-timer --mhz 7.16"))])
def test_a_long_pause_is_only_a_delay(tmp_path, rng, options, machine, seconds):
    """With the system timer, the Sunrise driver takes the machine for a turbo R. The third write
    is of data: DOS would hide the failure of one to a FAT."""
    report = assert_copies(tmp_path, rng, pack_nextor(tmp_path, options), *machine.split(),
                           *faults(f"pause@write3+0:{seconds}"))
    assert (report.usb["faults_injected"], report.usb["resets_while_busy"]) == (1, 0)


def test_nextor_2_0_is_served_only_with_the_bridge_driver(tmp_path, rng):
    """Its own driver does not wait for each sector, and would copy wrong bytes here."""
    old = outside("Nextor-2.0.SunriseIDE.ROM")
    refusal = run(LOADROM, "-s", "--nextor", old, cwd=tmp_path)
    assert refusal.returncode == 2 and "Add --bridge without -s" in refusal.stderr
    report = assert_copies(tmp_path, rng, pack(tmp_path, "--bridge", "--nextor", old),
                           *faults("pause@read40+20:0.05"), size=100_000)
    assert report.usb["faults_injected"] == 1


def test_the_published_bridge_rom_boots_and_copies(tmp_path, rng):
    image = pack(tmp_path, "--bridge", "-t", "ascii16", rom=outside("bridge-nextor.rom"))
    assert assert_copies(tmp_path, rng, image, size=10_000).added_waits == 0
