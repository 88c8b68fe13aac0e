"""The real Nextor kernel with our driver."""

import pytest

from support.disks import make_disk
from support.nextor import PROMPT, boot, pack_nextor, system_disk
from support.sticks import faults
from support.tools import assemble, cartsim, thorough

VOLUME_ID = 39  # in a boot sector

# Writes to a file before and after a key press. DOS keeps the first part in its buffers meanwhile.
WRITE_IN_TWO_PARTS = """
        org 100h
        ld de,name
        xor a
        ld bc,44h       ; create
        call 5
        push bc
        call write
        ld de,ask
        ld c,9          ; print
        call 5
        ld c,8          ; wait for a key
        call 5
        pop bc
        push bc
        call write
        pop bc
        ld c,45h        ; close
        jp 5
write:  ld de,name
        ld hl,5
        ld c,49h
        jp 5
name:   db "F.TXT", 0
ask:    db "Press a key$"
"""


@pytest.mark.parametrize("options, machine, layout", [
    (["-m"], "msx1", {"fat": 12}),
    ([], "msx2", {"fat": 16, "partitioned": True}),
])
def test_it_boots_and_copies_a_file(tmp_path, rng, options, machine, layout):
    content = rng.randbytes(100_000)
    disk = system_disk(tmp_path, "COPY A.BIN B.BIN", files={"A.BIN": content}, **layout)
    boot(pack_nextor(tmp_path, "--bridge", *options), disk, "--machine", machine,
         before=["--expect", "Stick: cartsim Simulated stick"], seconds=15)
    assert disk.read("B.BIN") == content
    disk.check()


def test_after_a_swap_it_lists_and_writes_the_new_stick(tmp_path):
    first = system_disk(tmp_path, files={"FIRST.TXT": "1"})
    before = first.path.read_bytes()
    second = make_disk(tmp_path / "second.img", {"SECOND.TXT": "2"}, fat=16, partitioned=True)
    report = boot(pack_nextor(tmp_path, "--bridge"), first, "--usb-spare", second,
                  "--usb-fault", "swap@6:0.2", seconds=15, then=[
                      "--type", r"DIR /W\r", "--expect", "FIRST", "--wait", 2.5,
                      "--type", r"MD NEW\rDIR /W\r", "--expect", "SECOND", "--wait", 0.5])
    assert report.text.count("FIRST") == 1
    assert second.names() == ["NEW/", "SECOND.TXT"]
    second.check()
    assert first.path.read_bytes() == before


@pytest.mark.parametrize("commands", [
    ["DIR >O.TXT"],
    thorough(["MD D", "COPY *.SYS D", "TYPE AUTOEXEC.BAT >>D\\O.TXT", "DEL D\\*.SYS"])])
def test_it_writes_no_more_than_the_sunrise_driver(tmp_path, commands):
    written, contents = [], []
    for option in ("-s", "--bridge"):
        disk = system_disk(tmp_path, *commands)
        usb = boot(pack_nextor(tmp_path, option), disk, seconds=10).usb
        written.append((usb["writes"], usb["sectors_written"]))
        contents.append(disk.path.read_bytes())
    assert written[1] == written[0]
    assert contents[1] == contents[0]


def test_an_open_file_waits_for_its_own_stick(tmp_path):
    first = system_disk(tmp_path, "TWO", files={"TWO.COM": assemble(tmp_path, WRITE_IN_TWO_PARTS)})
    second = make_disk(tmp_path / "second.img", {"SECOND.TXT": "2"})
    before = second.path.read_bytes()
    cartsim(pack_nextor(tmp_path, "--bridge"), "--usb", first, "--usb-spare", second,
            *faults("swap@3.6:0.1", "swap@5:0.1"), "--quick-boot", "--seconds", 9,
            "--expect", "Press a key", "--wait", 1.2, "--type", "K", "--expect", "Not ready",
            "--wait", 1.1, "--type", "R", "--expect", PROMPT)
    assert second.path.read_bytes() == before
    assert first.read("F.TXT") == b"F.TXTF.TXT"
    first.check()


def test_dos_names_the_error(tmp_path):
    cartsim(pack_nextor(tmp_path, "--bridge"), "--usb", system_disk(tmp_path, "MD NEW"),
            "--usb-fault", "write-protect", "--quick-boot", "--seconds", 8,
            "--expect", "Write protected disk writing drive A:")


def test_a_swap_in_the_middle_of_a_copy_leaves_the_new_stick_alone(tmp_path, rng):
    first = system_disk(tmp_path, "COPY A.BIN B.BIN", files={"A.BIN": rng.randbytes(100_000)})
    second = make_disk(tmp_path / "second.img", {"SECOND.TXT": "2"}, fat=16)
    with open(second.path, "r+b") as image:
        image.seek(VOLUME_ID)
        image.write(b"2nd!")
    before = second.path.read_bytes()
    report = cartsim(pack_nextor(tmp_path, "--bridge"), "--usb", first, "--usb-spare", second,
                     "--usb-fault", "swap@write3+10:0.2", "--quick-boot", "--seconds", 15,
                     "--expect", "Not ready writing", "--wait", 1, "--type", "R", "--wait", 0.5,
                     "--type", "A", "--expect", "Terminate batch file", "--type", r"YDIR\r",
                     "--expect", "SECOND")
    assert report.text.count("Not ready writing") >= 2
    assert second.path.read_bytes() == before
