"""What games do, as Z80 programs under C-BIOS. Each must run as it does from a mask ROM."""

import pytest

from support.programs import program_rom, run_until_done
from support.tools import KB, pack

BANK = 16 * KB

# From the cartridge: about one scan line for each switch, adding up a byte of every bank.
SWITCH_ON_EVERY_LINE = """
        ld hl,0
        ld de,0
        ld c,0
line:   ld (7000h),hl
        ld a,(de)
        ld a,(8000h)
        add a,c
        ld c,a
        ld a,(0BFFFh)
        xor c
        out (TRACE),a
        ld b,7
        djnz $
        ld de,37
        add hl,de
        ld a,h
        cp 90
        jr c,line
"""

# From RAM, with the stack on the bank registers: nothing is faster, and no read comes between.
PUSHES = """
        ld hl,burst
        ld de,0C000h
        ld bc,burst_end - burst
        ldir
        ld (0E000h),sp
        call 0C000h
        ld a,(8000h)
        out (TRACE),a
        ld a,(8001h)
        out (TRACE),a
"""
BURST = """
burst:  ld sp,7000h + 1000
        ld hl,0003h
        rept 499
        push hl
        endm
        ld hl,0109h
        push hl
        ld sp,(0E000h)
        dec sp
        dec sp
        ret
burst_end:
"""

SELECT_PAGE_2 = """
        in a,(0A8h)
        and 0CFh
        or 10h
        out (0A8h),a
"""


def neo16_rom(folder, rng, size_kb, code, data=""):
    rom = program_rom(folder, SELECT_PAGE_2 + code, data)
    rom.write_bytes(rom.read_bytes() + rng.randbytes(size_kb * KB - BANK))
    return rom


def run(image, *options):
    return run_until_done(image, "--machine", "msx1", *options)


@pytest.mark.parametrize("size_kb", [128, 8192])
def test_a_switch_on_every_line_takes_the_time_that_a_mask_rom_does(tmp_path, rng, size_kb):
    rom = neo16_rom(tmp_path, rng, size_kb, SWITCH_ON_EVERY_LINE)
    ours, ideal = run(pack(tmp_path, "-t", "neo16", rom=rom)), run(rom, "--mask-rom", "neo16")
    assert len(set(ours.traced)) > 100
    assert (ours.traced, ours.t_states) == (ideal.traced, ideal.t_states)


@pytest.mark.parametrize("engine", [(), ("--classic",)])
def test_a_thousand_bank_writes_by_push(tmp_path, rng, engine):
    rom = neo16_rom(tmp_path, rng, 8192, PUSHES, BURST)
    report = run(pack(tmp_path, "-t", "neo16", *engine, rom=rom))
    assert report.traced == rom.read_bytes()[0x109 * BANK:][:2]


@pytest.mark.parametrize("length", [0.001, 0.02])
def test_a_reset_in_mid_game_starts_it_afresh(tmp_path, rng, length):
    image = pack(tmp_path, "-t", "neo16", rom=neo16_rom(tmp_path, rng, 1024, SWITCH_ON_EVERY_LINE))
    whole = run(image)
    interrupted = run(image, "--reset", f"{rng.choice(whole.trace_seconds[10:-10])}:{length}")
    assert len(interrupted.traced) > len(whole.traced)
    assert interrupted.traced.endswith(whole.traced)
