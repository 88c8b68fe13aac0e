"""Runs a cartridge in openMSX, without a window, for a second opinion."""

import os
from dataclasses import dataclass

from support.tools import as_file, succeed

MACHINES = {"msx1": "C-BIOS_MSX1", "msx2": "C-BIOS_MSX2", "msx2+": "C-BIOS_MSX2+"}

SCRIPT = """
set save_settings_on_exit off
set renderer none
set sound_driver null
set throttle off
set power on
set log [open log.txt w]
set trace [open trace.bin wb]
proc say {line} { puts $::log $line }
proc save {debuggable name} {
    set file [open $name wb]
    puts -nonewline $file [debug read_block $debuggable 0 [debug size $debuggable]]
    close $file
}
proc finish {} {
    set failed [catch { %(at_end)s } error]
    if {$failed} { puts stderr $error }
    save VRAM vram.bin
    save {VDP regs} registers.bin
    close $::log
    close $::trace
    exit $failed
}
after time %(seconds)s finish
"""
TRACE = "debug set_watchpoint write_io %d {} {puts -nonewline $::trace [binary format c %s]}\n"


@dataclass
class Outcome:
    said: list  # the lines that the script gave to `say`
    traced: bytes  # what the Z80 wrote to the trace port
    vram: bytes
    vdp_registers: bytes


def run_openmsx(folder, rom=None, rom_type=None, *, machine="msx2", seconds=5, at_start="",
                at_end="", trace_port=None, options=()):
    """`rom` is bytes or a path, and `rom_type` openMSX's name for its mapper. `at_start` and
    `at_end` are Tcl. `folder` is openMSX's home: an extension of the test's own goes in
    share/extensions there, and is named in `options`."""
    script = SCRIPT % {"at_end": at_end, "seconds": seconds}
    if trace_port is not None:
        script += TRACE % (trace_port, "$::wp_last_value")
    (folder / "script.tcl").write_text(script + at_start)

    command = ["openmsx", "-machine", MACHINES.get(machine, machine), "-script", "script.tcl"]
    if rom is not None:
        command += ["-carta", as_file(rom, folder / "openmsx.rom")]
        command += ["-romtype", rom_type] if rom_type else []
    succeed(*command, *options, cwd=folder, env={
        **os.environ, "HOME": str(folder), "OPENMSX_USER_DATA": str(folder / "share"),
        "SDL_VIDEODRIVER": "dummy", "SDL_AUDIODRIVER": "dummy"})
    return Outcome((folder / "log.txt").read_text().splitlines(),
                   *((folder / f"{name}.bin").read_bytes()
                     for name in ("trace", "vram", "registers")))
