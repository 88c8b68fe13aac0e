"""Plays ROMs from a stick through the menu, on an MSX1."""

from support.stick_files import rom
from support.tools import KB, assemble, cartsim

TRACE_PORT, STARTED_PORT, FINISHED_PORT = 0x2E, 0x2C, 0x2D
MACHINE = ("--machine", "msx1", "--quick-boot", "--trace-port", TRACE_PORT)
MENU = ("--expect", "F1 Help")
STARTED = ("--expect-out", STARTED_PORT)
FINISHED = ("--expect-out", FINISHED_PORT)

SENDER = f"""
        org 0x4000
        db "AB"
        dw init
        ds 12
init:   di
        out ({STARTED_PORT}), a
        in a, (0xA8)            ; page 2 gets the slot of page 1
        and 0xCF
        ld b, a
        and 0x0C
        rlca
        rlca
        or b
        out (0xA8), a
        ld c, {TRACE_PORT}
        ld d, 0
bank:   ld a, d
        ld (0x7000), a
        ld hl, 0x8000
        ld b, l
block:  otir
        bit 6, h
        jr z, block
        inc d
        ld a, d
        cp BANKS & 0xFF
        jr nz, bank
        out ({FINISHED_PORT}), a
        jr $
"""


def self_sending_rom(folder, size, seed=1):
    """An ASCII16 ROM that writes all of itself to the trace port."""
    code = assemble(folder, SENDER, BANKS=size // (16 * KB))
    return code + rom(size, seed)[len(code):]


def run_menu(image, *steps, stick=None, flash=None, check=True):
    return cartsim(image, *MACHINE, *(("--usb", stick) if stick else ()),
                   *(("--flash-file", flash) if flash else ()), *MENU, *steps, check=check)
