"""One Z80 program tries the registers, here and on openMSX's Sunrise IDE."""

import random
from dataclasses import dataclass

import pytest

from support.disks import SECTOR
from support.openmsx import run_openmsx
from support.programs import DONE_PORT, TRACE_PORT, run_until_done
from support.tools import ROOT, assemble, pack

CONTROL, DATA = 0x4104, 0x7C00
BYTE, ERROR, COUNT, NUMBER, CYLINDER, _, HEAD, STATUS = range(0x7E00, 0x7E08)
DEVICE_CONTROL = 0x7E0E
PAGE = 0x4000
DISK = random.Random(0).randbytes(2048 * SECTOR)

PROGRAM = f"""
        org 4000h
        db "AB"
        dw start
        ds 12
wait:   ld a,({STATUS})
        rlca
        jr c,wait
        ret
say:    ld a,(hl)
        out ({TRACE_PORT}),a
        inc hl
        dec bc
        ld a,b
        or c
        jr nz,say
        ret
start:  di
%s
        out ({DONE_PORT}),a
        jr $
"""

EXTENSION = """<?xml version="1.0" ?>
<!DOCTYPE msxconfig SYSTEM 'msxconfig2.dtd'>
<msxconfig><info><name>Test</name></info><devices><primary slot="any"><secondary slot="any">
  <SunriseIDE id="IDE">
    <mem base="0x0000" size="0x10000"/>
    <rom><filename>%s</filename></rom>
    <master><type>IDEHD</type><filename>hd.dsk</filename><size>1</size></master>
  </SunriseIDE>
</secondary></primary></devices></msxconfig>
"""


@dataclass
class Code:
    text: str
    says: int = 0  # bytes

    def __add__(self, other):
        return Code(f"{self.text}\n{other.text}", self.says + other.says)


def joined(pieces):
    return sum(pieces, Code(""))


def put(address, *values):
    return joined(Code(f" ld a,{value}\n ld ({address + i}),a") for i, value in enumerate(values))


def say(address, count=1):
    return Code(f" ld hl,{address}\n ld bc,{count}\n call say", count)


def copy(source, target, count=SECTOR):
    return Code(f" ld hl,{source}\n ld de,{target}\n ld bc,{count}\n ldir")


WAIT = Code(" call wait")
OUTCOME = WAIT + say(STATUS)
RESET = put(DEVICE_CONTROL, 4) + put(DEVICE_CONTROL, 0) + WAIT
TAKE = OUTCOME + say(DATA, SECTOR)
SKIP = WAIT + copy(DATA, 0xC000)
WORDS = Code(f" ld b,0\n ld hl,({DATA})\n djnz $-3\n ld (0C000h),hl") + say(0xC000, 2)
WORDS_BACK = Code(f" ld hl,1234h\n ld b,0\n ld ({DATA}),hl\n djnz $-3")


def command(code, address=0, count=1, head=0xE0):
    return put(COUNT, count, *address.to_bytes(3, "little"), head, code) + WAIT


SAME = {
    "pages": joined(put(CONTROL, bits << 5 | 0x1E) + say(0x7BFF, 2) + say(0x7EFF, 2)
                    for bits in range(8)),
    "edges of the overlay": put(CONTROL, 0xA1) + say(0x7BFF) + say(0x7EFF, 2) + say(CONTROL),
    "signature after reset": RESET + say(ERROR, 15),
    "diagnostic": command(0x90, 0x123456, 7) + say(ERROR, 7),
    "task file and mirrors": put(COUNT + 0x30, 0x12, 0x34, 0x56, 0x78, 0xE9) + say(BYTE, 256),
    "hidden registers take no writes": (put(CONTROL, 0) + put(COUNT, 0x99) + put(CONTROL, 1)
                                        + say(COUNT)),
    "feature is not error": put(ERROR, 3) + say(ERROR) + command(0xEF) + OUTCOME,
    "data with no command": put(DATA, 1, 2) + say(DATA, 4) + say(STATUS),
    "one sector": command(0x20, 5) + TAKE + OUTCOME + say(DATA, 2),
    "three sectors, no retry": command(0x21, 0x1FF, 3) + TAKE + TAKE + TAKE + OUTCOME,
    "read latch": (command(0x20, 9) + say(DATA) + say(DATA + 0x1FE) + say(DATA + 1)
                   + say(DATA + 0x55) + say(BYTE) + say(DATA + 1) + say(DATA, 2)),
    "words, as fast as a Z80 can": (command(0x20, 11, 2) + WORDS + WAIT + WORDS + OUTCOME
                                    + command(0x30, 11) + WORDS_BACK + OUTCOME),
    "a command ends a transfer": command(0x20, 10, 2) + say(DATA, 6) + command(0x20, 20) + TAKE,
    "a reset ends a transfer": command(0x20, 10, 2) + say(DATA, 6) + RESET + say(BYTE, 8),
    "write": (command(0x30, 30, 2) + OUTCOME + copy(0x4000, DATA) + OUTCOME + copy(0x4100, DATA)
              + OUTCOME + command(0x20, 29, 4) + TAKE + TAKE + TAKE + TAKE),
    "write latch": (command(0x31, 40) + put(DATA, 1) + put(DATA + 8, 2) + put(DATA + 3, 3)
                    + put(DATA + 1, 4) + put(BYTE, 5) + put(DATA + 1, 6)
                    + copy(0x4000, DATA, SECTOR - 8) + OUTCOME + command(0x20, 40) + TAKE),
    "half a sector is not written": (command(0x30, 50) + copy(0x4000, DATA, 256) + RESET
                                     + command(0x20, 50) + TAKE),
    "a count of 0 is 256": (command(0x20, 2048 - 256, 0) + OUTCOME + command(0x20, 2048 - 255, 0)
                            + OUTCOME + say(ERROR)),
    "past the end": command(0x20, 2048) + OUTCOME + say(ERROR) + command(0x30, 2047, 2) + OUTCOME,
    "unknown commands": joined(command(code) + OUTCOME + say(ERROR) for code in (0, 0xA1, 0xFF)),
    "recalibrate and geometry": command(0x10) + OUTCOME + command(0x91, 0, 63, 0xAF) + OUTCOME,
    "size": command(0xEC) + OUTCOME + SKIP + say(0xC000 + 120, 4) + OUTCOME,
}

# What we answer where openMSX answers otherwise. docs/programming/sunrise-ide.md gives the reasons.
FIRST = {"Power-on": (say(0x7BFF) + say(STATUS), b"\x00\x00")}
DIFFERENT = {
    "Mirrors of 4104h": (put(CONTROL, 1) + put(CONTROL + 1, 0x81) + say(0x7BFF), b"\x00"),
    "Status during a reset": (put(DEVICE_CONTROL, 4) + say(STATUS) + RESET, b"\x80"),
    "Task file after a transfer": (command(0x20, 7, 2) + SKIP + SKIP + say(COUNT, 2), b"\x00\x08"),
    "Address of an error": (command(0x20, 2047, 2) + say(NUMBER, 2), b"\x00\x08"),
    "Error register after a success": (command(0xFF) + command(0x91, 0, 63, 0xAF) + say(ERROR),
                                       b"\x00"),
    "CHS": (command(0x20, 0x0102, 1, 0xA0) + say(DATA, 8), DISK[1009 * SECTOR:][:8]),
    "More commands": (joined(command(code) + OUTCOME for code in (0x08, 0x40, 0x70, 0xE0, 0xE7)),
                      b"\x50" * 5),
    "READ NATIVE MAX ADDRESS": (command(0xF8) + say(NUMBER, 2), b"\xFF\x07"),
    "IDENTIFY DEVICE": (command(0xEC) + SKIP + say(0xC000 + 12) + say(0xC000 + 94), b"\x3F\x01"),
    "The absent slave": (put(HEAD, 0xB0) + say(STATUS) + put(STATUS, 0xEC) + say(STATUS),
                         b"\x50\x51"),
}
STEPS = {**{name: code for name, (code, _) in FIRST.items()}, **SAME,
         **{name: code for name, (code, _) in DIFFERENT.items()}}


def by_step(transcript):
    assert len(transcript) == joined(STEPS.values()).says
    said = {}
    for name, code in STEPS.items():
        said[name], transcript = transcript[:code.says], transcript[code.says:]
    return said


@pytest.fixture(scope="module")
def rom(tmp_path_factory):
    """Each page holds the program, and then its own number."""
    folder = tmp_path_factory.mktemp("sunrise")
    program = assemble(folder, PROGRAM % joined(STEPS.values()).text)
    path = folder / "sunrise.rom"
    path.write_bytes(b"".join(program.ljust(PAGE, bytes([page])) for page in range(8)))
    return path


@pytest.fixture(scope="module")
def in_openmsx(rom):
    disk = rom.with_name("openmsx.dsk")
    disk.write_bytes(DISK)
    extension = rom.parent / "share" / "extensions" / "test.xml"
    extension.parent.mkdir(parents=True)
    extension.write_text(EXTENSION % rom)
    outcome = run_openmsx(rom.parent, seconds=8, trace_port=TRACE_PORT,
                          options=("-ext", "test", "-hda", disk))
    return by_step(outcome.traced), disk.read_bytes()


@pytest.mark.parametrize("options, mhz", [("-s", 3.58), ("-s", 5.37), ("-s", 7.16), ("-m", 3.58),
                                          ("-m", 5.37), ("-s --classic", 3.58)])
def test_transcript_matches_openmsx(tmp_path, rom, in_openmsx, options, mhz):
    stick = tmp_path / "stick.img"
    stick.write_bytes(DISK)
    report = run_until_done(pack(tmp_path, "--nextor", rom, *options.split()), "--usb", stick,
                            "--mhz", mhz, "--seconds", 4)
    ours = by_step(report.traced)
    theirs, their_disk = in_openmsx

    for name in SAME:
        assert ours[name] == theirs[name], name
    assert stick.read_bytes() == their_disk != DISK

    manual = (ROOT / "docs" / "programming" / "sunrise-ide.md").read_text()
    for name, (_, answer) in {**FIRST, **DIFFERENT}.items():
        assert ours[name] == answer != theirs[name], name
        assert f"\n| {name} |" in manual
