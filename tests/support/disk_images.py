"""Starts disk images from the menu."""

from support.disks import SECTOR, make_disk
from support.nextor import DISK_ERROR, NO_DISK
from support.tools import KB, cartsim, outside

FLOPPY_SIZE = 720 * KB


def system_files(folder=""):
    return {folder + name: outside(name) for name in ("NEXTOR.SYS", "COMMAND2.COM")}


def hard_disk(folder, files, **layout):
    """The bytes of an image that other tools have made."""
    return make_disk(folder / "inner.img", files, **layout).path.read_bytes()


def blank_floppy(boot_code):
    """720 KB, with MSX-DOS 1's parameters."""
    parameters = bytes.fromhex("EBFE90") + b"DAYBREAK" + bytes.fromhex(
        "0002 02 0100 02 7000 A005 F9 0300 0900 0200 0000")
    table = b"\xF9\xFF\xFF".ljust(3 * SECTOR, b"\0")
    return ((parameters + boot_code).ljust(SECTOR, b"\0") + table * 2).ljust(FLOPPY_SIZE, b"\0")


def choose(name, key="return"):
    """cartsim's steps to find an entry of the top list, and press a key on it."""
    return ["--expect", "F1 Help", "--expect", name, "--type", name, "--press", key]


def make_image(folder):
    return [*choose(folder, "f2"), "--expect", "Make a hard", "--press", "down,return",
            "--expect", "How large?", "--press", "return", "--expect", "The image is ready"]


def run_menu(image, stick, *steps, seconds=8, check=True):
    return cartsim(image, "--quick-boot", "--usb", stick, "--seconds", seconds,
                   "--reject", NO_DISK, "--reject", DISK_ERROR, *steps, check=check)
