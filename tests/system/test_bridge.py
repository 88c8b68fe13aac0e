"""Ports 9Eh and 9Fh, from Z80 programs and at the pins."""

import pytest

from support.bridge_reference import BridgeReference
from support.disk_drivers import Bridge
from support.disks import SECTOR
from support.pins import Pins
from support.programs import DONE_PORT, TRACE_PORT, run_until_done
from support.sticks import Stick, sectors
from support.timing import INSTANT_BUFFERS
from support.tools import KB, ROOT, SCALE, assemble, pack

CONTROL, DATA = Bridge.CONTROL, Bridge.DATA
PAYLOAD = sectors("payload", 4)

PROGRAM = f"""
command macro code
        ld a,code
        out ({CONTROL}),a
        endm
send    macro value
        ld a,value
        out ({DATA}),a
        endm
address macro lba
        send lba
        send 0
        send 0
        send 0
        endm
status  macro
        in a,({CONTROL})
        out ({TRACE_PORT}),a
        endm

payload equ 6000h
buffer  equ 0C000h

        org 4000h
        db "AB"
        dw start
        ds 12
; Reports the first status that is not busy.
wait:   in a,({CONTROL})
        cp 1
        jr z,wait
        out ({TRACE_PORT}),a
        ret
; Reports DE bytes of the buffer.
report: ld hl,buffer
        ld c,{TRACE_PORT}
again:  outi
        dec de
        ld a,d
        or e
        jr nz,again
        ret
start:  di
        command 01h
        call wait
%s
        out ({DONE_PORT}),a
        jr $
"""

EXAMPLES = f"""
        command 06h
        address 0
        status
        call take
        command 07h
        call take

        command 08h
        address 9
        ld hl,payload
        ld bc,{DATA}
        otir
        otir
        status
        call wait
        jr done

take:   call wait
        ld hl,buffer
        ld bc,{DATA}
        inir
        inir
        status
        ld de,512
        jp report
done:
"""

UNROLLED = f"""
        ld c,{DATA}
        ld hl,payload
        command 08h
        address 20
        call give
        command 09h
        call give
        command 12h
        address 22
        send 2
        call wait
        call give
        call give

        ld hl,buffer
        command 06h
        address 20
        call take
        command 07h
        call take
        command 11h
        address 22
        send 2
        call take
        call take
        ld de,4*512
        call report
        jp done

give:   rept 512
        outi
        endm
        jp wait
take:   call wait
        rept 512
        ini
        endm
        ret
done:
"""

CALL_EXAMPLE = """
        ld b,3
        ld de,seven
        ld hl,buffer
        call read
        ld de,3*512
        call z,report
        jr done
seven:  db 7,0,0,0
%s
done:
"""


def run_program(folder, body, stick, loadrom_options, *options):
    """`loadrom_options` start with the ROM's size in KB."""
    rom = assemble(folder, PROGRAM % body).ljust(0x2000, b"\0") + PAYLOAD
    size, *loadrom_options = loadrom_options.split()
    image = pack(folder, "--bridge", *loadrom_options, rom=rom.ljust(int(size) << 10, b"\0"))
    return run_until_done(image, "--usb", stick, "--buffered-slot", "--seconds", 3, *options)


@pytest.mark.parametrize("rom", ["16 -t plain", "16 -t plain --classic", "512 -t konami-scc"])
def test_the_documents_three_examples(tmp_path, rom):
    stick = Stick(tmp_path / "stick.img")
    before = stick.holds()
    report = run_program(tmp_path, EXAMPLES, stick, rom)
    assert report.traced == (b"\x00" + b"\x01\x00\x00" + before[:SECTOR]
                             + b"\x00\x00" + before[SECTOR:2 * SECTOR] + b"\x01\x00")
    assert stick.holds() == before[:9 * SECTOR] + PAYLOAD[:SECTOR] + before[10 * SECTOR:]


@pytest.mark.parametrize("rom, mhz", [("16 -t plain", 3.58), ("16 -t plain", 5.37),
                                      ("16 -t plain", 7.16), ("512 -t ascii16", 3.58)])
def test_unrolled_ini_and_outi_need_no_wait_states(tmp_path, rom, mhz):
    stick = Stick(tmp_path / "stick.img")
    report = run_program(tmp_path, UNROLLED, stick, rom, "--mhz", mhz,
                         *(INSTANT_BUFFERS if mhz == 7.16 else ()))
    assert report.traced == bytes(10) + PAYLOAD
    assert stick.holds(20, 4) == PAYLOAD
    assert report.added_waits == 0
    assert report.ports_driven == [CONTROL, DATA]


def test_the_manuals_example_works(tmp_path):
    manual = (ROOT / "docs" / "programming" / "bridge.md").read_text()
    example = manual[manual.index("    read:"):].split("\n\n")[0]
    stick = Stick(tmp_path / "stick.img")
    report = run_program(tmp_path, CALL_EXAMPLE % example, stick, "16 -t plain")
    assert report.traced == b"\x00" + stick.holds(7, 3)


def random_exchange(rng, size):
    """Yields a command's accesses as (kind, bytes or count). Most are well formed."""
    code = rng.choice([6, 6, 7, 7, 8, 8, 8, 9, 9, 0x11, 0x12, rng.randrange(0x17), 0x10])
    count = rng.randint(1, 3) if code in (0x11, 0x12) else 1
    yield "command", bytes([code])
    if code in (6, 8, 0x11, 0x12):
        lba = rng.choice([rng.randrange(size)] * 4 + [size - 1, size, rng.getrandbits(32)])
        yield "send", lba.to_bytes(4, "little") + bytes([count] * (code >= 0x11))
        if code < 0x11 and rng.random() < 0.3:
            yield "command", bytes([code])
    for _ in range(count):
        length = rng.choice([SECTOR] * 12 + [0, 4, 508, 511, 513, 516, 517, rng.randrange(600)])
        yield "status", 1
        yield ("send", rng.randbytes(length)) if code in (8, 9, 0x12) else ("take", length)
    yield "status", 2


def spoilt(rng, exchange):
    for access in exchange:
        if rng.random() < 0.06:
            return
        if rng.random() < 0.06:
            yield rng.choice([("status", 1), ("take", 3), ("send", rng.randbytes(1))])
        if rng.random() > 0.04:
            yield access


def instruction(rng):
    """The reads of one, from the cartridge's ROM. They leave a hook the least time."""
    operand = rng.choice([("read", 0x4001), ("other-read", 0xC000, 0)])
    return [("fetch", 0x4000)] + [operand] * rng.randrange(3)


class Comparison:
    """Plays each access on the pins and on the reference."""

    def __init__(self, driver, stick, rng):
        self.pins, self.rng = driver.pins, rng
        self.cycles, self.expected, self.early = [], bytearray(), b""
        facts = {code: driver.ask(code, length) for code, length in ((2, 2), (3, 28), (0x14, 20))}
        facts |= {4: stick.size.to_bytes(4, "little"), 5: SECTOR.to_bytes(4, "little")}
        self.reference = BridgeReference(stick, facts, self.let_stick_work)

    def compare(self):
        reads = [cycle[0] for cycle in self.cycles if cycle[0] in ("in", "fetch", "read")]
        answers = bytes(byte for kind, byte in zip(reads, self.pins.play(self.cycles))
                        if kind == "in")
        assert answers[:len(self.expected)].hex() == self.expected.hex()
        # The reference has yet to answer the access that made the stick work.
        self.cycles, self.expected, self.early = [], bytearray(), answers[len(self.expected):]

    def let_stick_work(self):
        steps = [cycle for _ in range(12) for cycle in instruction(self.rng)]
        self.cycles += [*steps, ("stop", 0.35), *steps]  # a port reset may be needed
        self.compare()
        self.pins.report()  # returns only once cartsim has caught up

    def read(self, port, answer):
        self.early = b""
        self.cycles += [("in", port), *instruction(self.rng)]
        byte = answer()
        if self.early:
            assert self.early[0] == byte
        else:
            self.expected.append(byte)

    def play(self, kind, what):
        reference = self.reference
        port, access = {"command": (CONTROL, reference.write_control),
                        "send": (DATA, reference.write_data),
                        "status": (CONTROL, reference.read_control),
                        "take": (DATA, reference.read_data)}[kind]
        if isinstance(what, bytes):
            for byte in what:
                self.cycles += [("out", port, byte), *instruction(self.rng)]
                access(byte)
        else:
            for _ in range(what):
                self.read(port, access)


@pytest.mark.parametrize("size, mhz", [(512, 3.58), (16, 7.16)], ids=["flash", "SRAM"])
def test_random_port_traffic_matches_the_reference(tmp_path, rng, size, mhz):
    stick = Stick(tmp_path / "stick.img", size=64, filled=64)
    before = stick.holds()
    image = pack(tmp_path, "--bridge", "-t", "ascii16", rom=b"AB" + rng.randbytes(size * KB - 2))
    with Pins(image, "--usb", stick, "--mhz", mhz) as pins:
        driver = Bridge(pins)
        driver.start()
        comparison = Comparison(driver, stick, rng)
        for _ in range(200 * SCALE):
            for access in spoilt(rng, random_exchange(rng, stick.size)):
                comparison.play(*access)
        comparison.let_stick_work()
    comparison.reference.check_stick()
    assert stick.holds() != before
    assert pins.report().added_waits == 0
