"""Where loadrom gets Nextor from. The ROMs are made up, and the download is from a local file."""

import pytest

from support.loadrom import make_rom, nextor_rom, zip_of
from support.nextor import KERNEL
from support.tools import KB, ROOT, assemble, outside, run

DRIVER = 7 * 16 * KB + 0x100
FOR_ASCII16 = nextor_rom(paging=b"\x32\x00\x60")
OLD_BANNER = b"Sunrise IDE driver v0.1.5"
WITH_OLD_DRIVER = nextor_rom()[:-KB] + OLD_BANNER.ljust(KB)


@pytest.fixture
def without_nextor(bench):
    bench.move_program("bin")
    if bench.run("-s").returncode == 0:
        pytest.skip("needs a build that has no Nextor built in")


@pytest.mark.parametrize("options, record_type, flags", [
    ("-s", 10, 0), ("-m", 11, 0), ("-s -m --no-readback", 11, 2), ("-s --bridge", 10, 1),
])
def test_the_options_choose_the_hardware(bench, options, record_type, flags):
    bench.report(*options.split(), "--nextor", bench.put("n.rom", nextor_rom()))
    record = bench.record()
    assert (record.type, record.after[4], record.rom) == (record_type, flags, nextor_rom())


def test_the_report(bench):
    archive = bench.put("n.zip", zip_of({KERNEL: nextor_rom()}))
    assert bench.text("-s", "--nextor", archive).splitlines()[:3] == [
        "ROM Type: Sunrise [n.zip]", "ROM Name: Nextor Sunrise IDE", "ROM Size: 131072 bytes"]
    other = bench.report("-s", "--nextor", bench.put("n.rom", make_rom(128 * KB)))
    assert other["notes"] == ["This ROM does not look like Nextor."]


@pytest.mark.parametrize("rom, cause", [
    (nextor_rom()[:64 * KB], "not 128 KB"), (FOR_ASCII16, "another cartridge"),
    (b"<html>Not found</html>", "web page"), (WITH_OLD_DRIVER, "old Sunrise driver"),
], ids=["short", "other paging", "web page", "old driver"])
def test_a_rom_that_would_not_boot_is_refused(bench, rom, cause):
    assert cause in bench.refusal("-s", "--nextor", bench.put("n.rom", rom))


def with_driver(folder, signature="NEXTOR_DRIVER", read="read", write="write"):
    """A made-up driver with the outline of 0.1.7. `read` and `write` are where its loops go on."""
    code = assemble(folder, f"""
            org 4100h
            db "{signature}", 0
    wait:   ld a,(7E07h)
            and 80h
            jr z,$ + 16
            ex (sp),hl
            ex (sp),hl
            djnz wait
    read:   call wait
            ret c
    take:   ld hl,7C00h
            call 0
            dec iyl
            jp nz,{read}
    write:  call wait
            ret c
    give:   ld de,7C00h
            call 0
            call 0
            ret c
            dec iyl
            jp nz,{write}
    """)
    return nextor_rom()[:DRIVER] + code + nextor_rom()[DRIVER + len(code):]


@pytest.mark.parametrize("driver", [
    {"read": "take"}, {"write": "give"}, {"read": "take", "signature": "NEXTORv3_DRIVER"}], ids=str)
def test_a_driver_that_is_not_known_to_wait_for_each_sector_is_refused(bench, driver):
    rom = bench.put("n.rom", with_driver(bench.folder, **driver))
    assert "Unless a driver waits for each sector" in bench.refusal("-s", "--nextor", rom)


def test_a_known_driver_loses_its_time_out_and_nothing_else(bench):
    rom = with_driver(bench.folder)
    bench.report("-s", "--nextor", bench.put("n.rom", rom))
    djnz, jr = 0x10, 0x18
    assert [pair for pair in zip(rom, bench.record().rom) if len(set(pair)) == 2] == [(djnz, jr)]


def test_nextor_as_an_ordinary_rom(bench):
    assert "-s --nextor" in bench.refusal(bench.put("x.rom", nextor_rom()))
    assert bench.pack(FOR_ASCII16, "--bridge")["type"] == "ascii16"
    assert bench.pack(nextor_rom(b"\x07\x32\x00\x60\x3C\x32\x00\x68"))["type"] == "ascii8"


def test_the_bridge_driver_needs_a_kernel_that_it_fits(bench):
    bench.put("n.rom", nextor_rom())
    assert "n.rom cannot take the bridge driver" in bench.refusal("--bridge", "--nextor", "n.rom")


def test_the_bridge_driver_may_replace_an_old_one(bench):
    kernel = outside(KERNEL).read_bytes()
    old = kernel.replace(b"Sunrise compatible IDE driver v", OLD_BANNER.ljust(31))
    assert "old Sunrise driver" in bench.refusal("-m", "--nextor", bench.put("n.rom", old))
    bench.report("-m", "--bridge", "--nextor", "n.rom")
    assert OLD_BANNER not in bench.record().rom


def test_without_one_it_says_where_to_get_it(bench, without_nextor):
    assert f"/releases/download/v2.1.4/{KERNEL}\n" in bench.refusal("-s")
    bench.put(KERNEL, nextor_rom()[:-1])
    assert f"{KERNEL} is not a Nextor ROM" in bench.refusal("-m")


def test_the_order_of_the_search(bench, without_nextor):
    bench.put("Nextor-9.StandaloneASCII16.ROM", FOR_ASCII16)
    bench.put("Nextor-9.SunriseIDE.blueMSX.ROM", WITH_OLD_DRIVER)
    better_and_better = ["Nextor-2.1.0.SunriseIDE.rom", "Nextor-3.0.0.SunriseIDE.ROM", KERNEL,
                         "bin/nextor.rom"]
    for seed, name in enumerate(better_and_better):
        bench.put(name, nextor_rom(seed=seed))
        assert bench.report("-s")["nextor"].endswith(name)
        assert bench.record().rom == nextor_rom(seed=seed)
    assert bench.report("-s", "--nextor", KERNEL)["nextor"] == KERNEL
    assert "would overwrite the input" in bench.refusal("-s", "-o", "bin/nextor.rom")


def download(source, target):
    return run("cmake", f"-DNEXTOR_SOURCE={source.as_uri()}", f"-DDAYBREAK_NEXTOR={target}", "-P",
               ROOT / "cmake" / "nextor.cmake")


@pytest.mark.parametrize("name, cause", [("wrong.rom", "SHA-256"), ("missing.rom", "downloaded")])
def test_a_bad_download_leaves_nothing(bench, name, cause):
    bench.put("wrong.rom", nextor_rom())
    result = download(bench.folder / name, bench.folder / "nextor" / KERNEL)
    assert result.returncode != 0 and cause in result.stderr
    assert list(bench.folder.glob("nextor/*")) == []


def test_a_good_download_is_kept_and_not_repeated(bench):
    source, target = outside(KERNEL), bench.folder / "nextor" / KERNEL
    assert download(source, target).returncode == 0
    assert download(bench.folder / "missing.rom", target).returncode == 0
    assert target.read_bytes() == source.read_bytes()
