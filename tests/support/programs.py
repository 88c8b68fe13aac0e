"""Small Z80 programs as cartridges, which report through two ports."""

from support.tools import assemble, cartsim

TRACE_PORT = 0x2E
DONE_PORT = 0x2F

FRAME = """
TRACE   equ {trace}
        org 4000h
        db "AB"
        dw start
        ds 12
start:  di
{code}
done:   out ({done}),a
        jr $
{data}
"""


def program_rom(folder, code, data=""):
    """A 16 KB ROM file that runs `code` with interrupts off, then writes to DONE_PORT."""
    source = FRAME.format(trace=TRACE_PORT, done=DONE_PORT, code=code, data=data)
    rom = folder / "program.rom"
    rom.write_bytes(assemble(folder, source).ljust(0x4000, b"\xFF"))
    return rom


def run_until_done(image, *options, check=True):
    """Runs an image that holds such a program. Steps among `options` come after its end."""
    return cartsim(image, "--quick-boot", "--trace-port", TRACE_PORT, "--expect-out", DONE_PORT,
                   *options, check=check)


def run_program(rom, *options, check=True):
    """The same for a ROM file, from a mask ROM."""
    return run_until_done(rom, "--mask-rom", "plain", *options, check=check)
