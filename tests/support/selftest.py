"""Runs the self-test ROM and reads its report."""

from support.disks import make_disk
from support.loadrom import read_record
from support.openmsx import run_openmsx
from support.tools import TEST_BIOS, as_file, cartsim, pack

HEADING_WIDTH = 9
NO_WAITS = "opcode 0.00, data 0.00"
PRESS_W = ("--type", "w", "--expect", "Writing")

MACHINE = """<?xml version="1.0" ?>
<!DOCTYPE msxconfig SYSTEM 'msxconfig2.dtd'>
<msxconfig><info><manufacturer/><code/><type>MSX</type></info><devices>
  <primary slot="0"><ROM id="bios"><mem base="0x0000" size="0x8000"/>
    <rom><filename>{bios}</filename></rom></ROM></primary>
  <primary slot="1">{ram}</primary>
  <primary slot="2">{cartridge}</primary>
  <PPI id="ppi"><io base="0xA8" num="4"/><sound><volume>0</volume></sound></PPI>
  <VDP id="VDP"><io base="0x98" num="2"/><version>TMS9929A</version><vram>16</vram></VDP>
  <PSG id="psg"><io base="0xA0" num="4"/><sound><volume>0</volume></sound></PSG>
</devices></msxconfig>
"""
INTERNAL_RAM = '<RAM id="ram"><mem base="0x0000" size="0x10000"/></RAM>'
SUNRISE = """<SunriseIDE id="ide"><mem base="0x0000" size="0x10000"/>
  <rom><filename>{rom}</filename></rom>
  <master><type>IDEHD</type><filename>{disk}</filename><size>4</size></master></SunriseIDE>"""
EXPANDED = """<secondary slot="0">{sunrise}</secondary>
  <secondary slot="1"><MemoryMapper id="mapper"><mem base="0x0000" size="0x10000"/>
    <size>{size}</size></MemoryMapper></secondary>"""
# openMSX's Sunrise IDE starts in bank 7. This is 4104h in slot 2.
SHOW_BANK_0 = "after time 0.0001 {debug write {slotted memory} 0x84104 0}\n"


def selftest_rom(folder, *options):
    """The ROM itself, to be put in other hardware than it expects."""
    return read_record(pack(folder, "--selftest", *options, name="source")).rom


def findings(screen):
    """The report's rows by heading, and its last row as "verdict". A row with no heading is
    "advice", and a second row with the same heading gets " again"."""
    rows = [row.rstrip() for row in screen if row.strip()]
    found = {"verdict": rows[-1].strip()}
    for row in rows[1:-1]:
        heading = row[:HEADING_WIDTH].strip() or "advice"
        found[heading + " again" * (heading in found)] = row[HEADING_WIDTH:]
    return found


def run_selftest(image, *options, verdict="PASS", write=False, seconds=30):
    """Runs until `verdict`. With `write`, that is the verdict after pressing W."""
    steps = ("--expect", "PASS", *PRESS_W) if write else ()
    if verdict == "PASS":
        steps += ("--reject", "FAIL")
    report = cartsim(image, "--quick-boot", "--seconds", seconds, *options, *steps,
                     "--expect", verdict)
    report["findings"] = findings(report.screen)
    assert report.findings["verdict"] == verdict
    return report


def run_in_openmsx(folder, *cartridge, **options):
    """The findings, from `run_openmsx` with the same arguments."""
    outcome = run_openmsx(folder, *cartridge, at_end="say [get_screen]", **options)
    return findings(outcome.said)


def run_on_openmsx_sunrise(folder, script="", mapper_kb=0, internal_ram=True, seconds=2):
    """The findings of the self-test for -s or, with `mapper_kb`, -m, on openMSX's devices."""
    cartridge = SUNRISE.format(
        rom=as_file(selftest_rom(folder, "-m" if mapper_kb else "-s"), folder / "x.rom"),
        disk=make_disk(folder / "disk.img"))
    if mapper_kb:
        cartridge = EXPANDED.format(sunrise=cartridge, size=mapper_kb)
    machines = folder / "share" / "machines"
    machines.mkdir(parents=True)
    (machines / "bench.xml").write_text(
        MACHINE.format(bios=TEST_BIOS, cartridge=cartridge, ram=INTERNAL_RAM * internal_ram))
    return run_in_openmsx(folder, machine="bench", seconds=seconds, at_start=SHOW_BANK_0 + script)


def after_access(kind, address, action, condition="1"):
    """Tcl that runs `action` once an instruction of the self-test has made such an access."""
    return f"""
        debug set_watchpoint {kind} {address} {{[reg I] != 0 && ({condition})}} {{set ::due 1}}
        set ::due 0
        debug set_condition {{$::due}} {{set ::due 0; {action}}}
    """
