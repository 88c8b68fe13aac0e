"""The real Nextor in cartsim. A test that uses any of this is skipped without Nextor's files.

    disk = system_disk(tmp_path, "COPY A.BIN B.BIN", files={"A.BIN": content})
    boot(pack_nextor(tmp_path, "-s"), disk, "--machine", "msx2+")
    assert disk.read("B.BIN") == content
"""

from support.disks import make_disk
from support.tools import cartsim, outside, pack

KERNEL = "Nextor-2.1.4.SunriseIDE.MasterOnly.ROM"
PROMPT = "A:\\>"
# What the screen says when Nextor has found no disk, and when DOS has met an error.
NO_DISK = "CALLED NON EXISTING BASIC"
DISK_ERROR = "Abort, Retry"


def pack_nextor(folder, *options, name="image"):
    """`options` are loadrom's, such as -s, -m and --bridge."""
    return pack(folder, "--nextor", outside(KERNEL), *options, name=name)


def system_disk(folder, *commands, files=None, name="stick", **layout):
    """A disk that boots and runs `commands`. `layout` is as for make_disk."""
    system = {file: outside(file) for file in ("NEXTOR.SYS", "COMMAND2.COM")}
    if commands:
        system["AUTOEXEC.BAT"] = "".join(f"{command}\n" for command in commands)
    return make_disk(folder / f"{name}.img", {**system, **(files or {})}, **layout)


def boot(image, disk, *options, before=(), then=(), seconds=60, quick=True, check=True):
    """Runs until the disk's commands are done and the prompt shows. `before` and `then` are
    cartsim's steps on either side of that. With --mask-rom, the disk takes no time."""
    return cartsim(image, "--disk" if "--mask-rom" in options else "--usb", disk,
                   *(["--quick-boot"] if quick else []),
                   "--seconds", seconds, "--reject", NO_DISK, "--reject", DISK_ERROR, *options,
                   *before, "--expect", PROMPT, *then, check=check)
