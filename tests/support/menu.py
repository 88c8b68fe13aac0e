"""Images with the menu, and cartsim's steps to use it."""

from support.tools import cartsim, pack

DRAWN = "F1 Help"
WAIT_FOR_MENU = ("--expect", DRAWN)

# From the list, on an MSX2: each changes an option of the marked entry, and goes back.
AT_50_HZ = ("--press", "f2,down,down,right,esc")
AT_60_HZ = ("--press", "f2,down,down,left,esc")
WITH_TURBO = ("--press", "f2,down,down,down,right,esc")
START = ("--press", "return")


def pack_menu(folder, roms, *options, name="menu"):
    """`roms` gives the bytes for each path, such as "Shooters/Zanac.rom"."""
    for path, rom in roms.items():
        file = folder / name / path
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(rom)
    return pack(folder, *options, rom=folder / name, name=name)


def use_menu(image, *options, seconds=4, check=True):
    """Waits for the menu, and then takes the steps among `options`."""
    return cartsim(image, "--quick-boot", "--seconds", seconds, *WAIT_FOR_MENU, *options,
                   check=check)
