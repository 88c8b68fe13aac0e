"""The Sunrise IDE interface at the pins: its speed, and the waits that a driver sees."""

import pytest

from support.disk_drivers import Sunrise
from support.disks import SECTOR
from support.programs import DONE_PORT, TRACE_PORT, run_until_done
from support.sticks import Stick, started
from support.tools import SCALE, assemble, pack

# A driver that counts its polls. By default it is as fast and as patient as Nextor's.
DRIVER = f"""
DATA    equ 7C00h
ERROR   equ 7E01h
COUNT   equ 7E02h
HEAD    equ 7E06h
STATUS  equ 7E07h
CONTROL equ 7E0Eh

put     macro register, value
        ld a,value
        ld (register),a
        endm
; Reports the status and the error when BSY has cleared, or when it has lost patience.
ask     macro command
        put STATUS,command
        call wait
        endm

        org 4000h
        db "AB"
        dw start
        ds 12
wait:   ld bc,ROUNDS
poll:   ld a,(STATUS)
        and 80h
        jr z,report
        rept PADDING
        ex (sp),hl
        endm
        djnz poll
        dec c
        jr nz,poll
report: ld a,(STATUS)
        out ({TRACE_PORT}),a
        ld a,(ERROR)
        out ({TRACE_PORT}),a
        ret
start:  di
        put 4104h,1
        put STATUS,90h
waking: ld a,(STATUS)
        rlca
        jr c,waking
%s
        out ({DONE_PORT}),a
        jr $
"""

PROBE_BOTH_DEVICES = """
        call wait
        put CONTROL,6
        put CONTROL,2
        ask 0ECh
        ld hl,DATA
        ld de,0C000h
        ld bc,512
        ldir
        put HEAD,10h
        call wait
        ask 0ECh
        ask 08h
        put HEAD,0
        ask 08h
"""

WRITE_A_SECTOR = """
        put HEAD,0E0h
        ask 30h
        ld hl,4000h
        ld de,DATA
        ld bc,512
        ldir
        call wait
"""


def run_driver(folder, body, *options, rounds=144, padding=2):
    page = assemble(folder, DRIVER % body, ROUNDS=rounds, PADDING=padding).ljust(0x4000, b"\0")
    (folder / "driver.rom").write_bytes(page * 8)
    image = pack(folder, "-s", "--nextor", folder / "driver.rom")
    return page, run_until_done(image, *options)


def test_the_absent_slave_costs_no_time(tmp_path):
    _, report = run_driver(tmp_path, PROBE_BOTH_DEVICES, "--usb", Stick(tmp_path / "stick.img"))
    assert report.traced.hex(" ", 2) == "5001 5800 5000 5104 5104 5001"
    assert report.trace_seconds[-1] - report.trace_seconds[4] < 0.001


def test_with_no_stick_the_probe_ends_a_second_after_reset(tmp_path):
    _, report = run_driver(tmp_path, PROBE_BOTH_DEVICES)
    assert report.traced.hex(" ", 2) == "5001 5104 5104 5104 5104 5001"
    assert report.seconds < 1.1


def test_a_driver_that_counts_polls_survives_a_pause_of_two_seconds(tmp_path):
    stick = Stick(tmp_path / "stick.img")
    page, report = run_driver(tmp_path, WRITE_A_SECTOR, "--usb", stick,
                              "--usb-fault", "pause@write1+5:2")
    assert report.traced.hex(" ", 2) == "5800 5000"
    assert report.trace_seconds[-1] - report.trace_seconds[0] > 2
    assert stick.holds(1, 1) == page[:SECTOR]


@pytest.mark.parametrize("padding", [0, 6])
def test_slowed_polls_never_starve_refresh(tmp_path, padding):
    """cartsim fails the run if they do."""
    _, report = run_driver(tmp_path, WRITE_A_SECTOR, "--usb", Stick(tmp_path / "stick.img"),
                           "--usb-fault", "pause@write1+5:0.3", rounds=0, padding=padding)
    assert report.traced.hex(" ", 2) == "5800 5000"
    assert 10_000 < report.max_wait_ns < 62_000


class SunriseInRom(Sunrise):
    def poll(self, seconds):
        """A write is always followed by a fetch, and one from our ROM leaves the least time."""
        self.pins.fetch(0x4000)
        return super().poll(seconds)


@pytest.mark.parametrize("mhz", [3.58, 5.37, 7.16])
def test_random_commands_at_full_speed_match_an_array(tmp_path, rng, mhz):
    stick = Stick(tmp_path / "stick.img")
    array = bytearray(stick.holds())
    with started(SunriseInRom, stick, "--mhz", mhz) as driver:
        for _ in range(40 * SCALE):
            lba, count = rng.randrange(24), rng.randint(1, 6)
            span = slice(lba * SECTOR, (lba + count) * SECTOR)
            kind = rng.choice(["read", "read", "write", "write", "give up"])
            if kind == "read":
                assert driver.read(lba, count).data == array[span]
            elif kind == "write":
                array[span] = rng.randbytes(count * SECTOR)
                assert driver.write(lba, array[span]).error == 0
            else:
                driver.read(lba, count, leave_after=rng.randrange(count * SECTOR))
                driver.recover()
                driver.send(lba, bytes(count * SECTOR), leave_after=rng.randrange(SECTOR))
                driver.recover()
    assert stick.holds() == array
    assert driver.pins.report().added_waits == 0


@pytest.mark.parametrize("after", [[("fetch", 0x4000)], [("read", 0x7E01), ("fetch", 0x4000)]],
                         ids=["LD A", "LD HL"])
def test_code_in_the_rom_can_read_sectors_through_offset_0_at_7_mhz(tmp_path, after):
    stick = Stick(tmp_path / "stick.img")
    with started(SunriseInRom, stick, "--mhz", 7.16) as driver:
        driver.begin_read(0, 2)
        for sector in range(2):
            assert driver.wants_data(driver.wait())
            got = driver.pins.play([("read", 0x7E00), *after] * (SECTOR // 2))
            assert got[::len(after) + 1] == stick.holds(sector, 1)[::2]
            assert set(got[len(after)::len(after) + 1]) == {ord("A")}
    assert driver.pins.report().added_waits == 0
