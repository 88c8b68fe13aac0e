"""The reference mappers that judge the firmware are themselves judged by openMSX."""

from functools import partial

import pytest

from support.mappers import KINDS, differences, random_cycles
from support.openmsx import run_openmsx
from support.scc import SCC_I_SWITCHES, scc_cycles
from support.tools import KB

TRACE_PORT = 0x2F
CYCLES = 1200

# openMSX's debugger writes past the filter that its Z80 goes through, so a Z80 program plays the
# cycles. It is loaded over and over into C-BIOS's RAM, in the page that the cycle does not use.
PLAYER = """
proc play {} {
    if {![llength $::cycles]} { finish; return }
    set ::cycles [lassign $::cycles address opcode value]
    set in_page_3 [expr {$address >= 0xC000 && $opcode != 0xD3}]
    set start [expr {$in_page_3 ? 0x8000 : 0xC000}]
    debug write ioports 0xA8 [expr {$in_page_3 ? 0x75 : 0xD5}]
    set code [list 0x3E $value $opcode [expr {$address & 255}] [expr {$address >> 8}]]
    if {$opcode == 0x3A} { lappend code 0xD3 %(port)d }
    set at [expr {$start + 9 - [llength $code]}]
    debug write_block memory $at [binary format c* $code]
    reg pc $at
}
debug set_bp 0x8009 {$::playing} play
debug set_bp 0xC009 {$::playing} play
set playing 0
set cycles {%(cycles)s}
after time 0.001 {
    set playing 1
    reg iff 0
    debug write ioports 0xA8 0xFF
    debug write memory 0xFFFF 0xAA
    debug write ioports 0xFE 1
    debug write ioports 0xFF 0
    play
}
"""
OPCODES = {"read": 0x3A, "fetch": 0x3A, "write": 0x32, "out": 0xD3}


def is_comparable(name, cycle):
    kind, address = cycle[:2]
    if name in ("konami", "konami-scc", "majutsushi") and not 0x4000 <= address < 0xC000:
        return kind == "write"  # openMSX 18 does not have their mirrors yet
    if name == "konami-ultimate":
        return address & 0xD900 != 0x9900  # our SCC also answers with address bit 8 set
    if name == "ascii8-sram2" and kind != "write":
        return address >= 0x8000 or address % 0x2000 < 0x800  # openMSX reads past its 2 KB there
    return not (name == "playball" and kind == "write" and address == 0xBFFF)  # plays a sample


@pytest.mark.parametrize("name, make_cycles", [
    *((name, random_cycles) for name, kind in KINDS.items() if kind.openmsx),
    ("konami-scc", scc_cycles), ("manbow2", scc_cycles),
    ("konami-ultimate", partial(scc_cycles, switches=SCC_I_SWITCHES))])
def test_reference_answers_as_openmsx_does(tmp_path, rng, name, make_cycles):
    kind = KINDS[name]
    rom = rng.randbytes(kind.sizes_kb[-1] * KB)
    cycles, answers = make_cycles(rng, kind.model(rom), CYCLES,
                                  lambda cycle, _: is_comparable(name, cycle))
    words = " ".join(f"{address} {OPCODES[what]} {rest[0] if rest else 0}"
                     for what, address, *rest in cycles if what in OPCODES)

    outcome = run_openmsx(tmp_path, rom, kind.openmsx, trace_port=TRACE_PORT,
                          at_start=PLAYER % {"port": TRACE_PORT, "cycles": words})

    assert differences(cycles, outcome.traced, answers) == []
