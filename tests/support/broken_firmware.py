"""Builds tests/broken_firmware with one of its flaws."""

from support.loadrom import boot2_checksum
from support.tools import ROOT, pack, succeed

SOURCES = ROOT / "tests" / "broken_firmware"
BOOT2_CODE_SIZE = 252
ANY_ROM = b"AB".ljust(0x2000, b"\0")


def broken_image(folder, flaw="NONE", nanoseconds=0):
    program, binary = folder / "firmware.elf", folder / "firmware.bin"
    succeed("arm-none-eabi-gcc", "-mcpu=cortex-m0plus", "-O2", "-std=c11", "-Wall", "-Wextra",
            "-Werror", "-nostdlib", "-Wl,-e,main", "-T", SOURCES / "memory.ld", f"-DFLAW={flaw}",
            f"-DCYCLES={nanoseconds // 5}", SOURCES / "boot2.S", SOURCES / "firmware.c",
            "-o", program)
    succeed("arm-none-eabi-objcopy", "-O", "binary", program, binary)
    firmware = bytearray(binary.read_bytes())
    firmware[BOOT2_CODE_SIZE:BOOT2_CODE_SIZE + 4] = boot2_checksum(firmware[:BOOT2_CODE_SIZE])
    binary.write_bytes(firmware)
    return pack(folder, "--firmware", binary, "-t", "plain", rom=ANY_ROM, name=flaw)
