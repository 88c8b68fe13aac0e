"""Patches and saves, and the options that travel in the image."""

import hashlib
import struct

import pytest

from support.loadrom import database_of, make_rom, mega_rom, read_flash, zip_of
from support.patches import bps_of, changed, ips_of
from support.programs import program_rom, run_until_done
from support.tools import KB, MB

ROM = mega_rom("konami")
PATCHED = changed(ROM, 0x1000, b"English")
IPS, BPS = ips_of(0x1000, b"English"), bps_of(ROM, PATCHED)
OTHER_IPS = ips_of(0x1000, b"Spanish")
SAVE = bytes(range(256)) * 32
FILES = {
    "Game.rom": ROM, "en.ips": IPS, "en.bps": BPS, "es.ips": OTHER_IPS, "nameless": IPS,
    "en.zip": zip_of({"readme.txt": b"a", "en.ips": IPS}), "cut.ips": IPS[:-5],
    "other.bps": bps_of(mega_rom("konami", seed=1), PATCHED), "Done.rom": PATCHED,
    "both.zip": zip_of({"Game.rom": ROM, "en.ips": IPS}), "Game.zip": zip_of({"x.rom": ROM}),
    "two.zip": zip_of({"Game.rom": ROM, "en.ips": IPS, "es.ips": OTHER_IPS}),
    "named.zip": zip_of({"Game.rom": ROM, "Game.ips": IPS, "es.ips": OTHER_IPS}),
    "spanish.zip": zip_of({"Game.rom": ROM, "Game.ips": OTHER_IPS}),
    "Koei.KoeiSRAM8.rom": ROM, "Koei.sram": SAVE, "short.sram": SAVE[:100],
}


@pytest.fixture
def files(bench):
    for name, contents in FILES.items():
        bench.put(name, contents)
    return bench


@pytest.mark.parametrize("arguments", [
    "Game.rom --patch en.ips", "Game.rom --patch en.bps", "Game.rom --patch en.zip",
    "Game.rom en.ips", "en.bps Game.rom", "Game.rom nameless", "Game.zip en.zip", "both.zip",
    "named.zip", "two.zip --patch en.bps", "spanish.zip en.ips",
])
def test_the_patch_is_applied(files, arguments):
    report = files.report(*arguments.split())
    record = files.record()
    assert record.rom == PATCHED and report["patch"]
    assert hashlib.sha1(PATCHED).digest() in record.after


def test_a_patched_program_runs(bench):
    rom = program_rom(bench.folder, "        ld a,11h\n        out (TRACE),a")
    bench.put("p.ips", ips_of(rom.read_bytes().index(b"\x3E\x11") + 1, b"\x22"))
    bench.report(rom, "--patch", "p.ips")
    assert run_until_done(bench.output, "--machine", "msx1").traced == b"\x22"


def test_an_archive_s_patch_can_be_left_out(files):
    assert files.report("both.zip", "--member", "Game.rom")["patch"] is None
    notes = files.report("two.zip")["notes"]
    assert files.record().rom == ROM and len(notes) == 2 and "--patch FILE" in notes[0]


def test_the_database_knows_the_rom_before_the_patch(files):
    files.put("db.xml", database_of((ROM, "Konami")))
    report = files.report("Game.rom", "en.ips", "--database", "db.xml")
    assert (report["type"], report["detected_by"]) == ("konami", "database")


@pytest.mark.parametrize("arguments, cause", [
    ("Game.rom --patch other.bps", "is a patch for another ROM"),
    ("Game.rom other.bps", "is a patch for another ROM"),
    ("--menu Game.rom --patch other.bps", "is a patch for another ROM"),
    ("Done.rom --patch en.bps", "already"),
    ("Game.rom --patch cut.ips", "cut.ips is cut short"),
    ("Game.rom --patch Done.rom", "IPS"),
    ("Game.rom --patch Game.zip", "holds no patch"),
    ("Game.rom --patch missing.ips", "cannot open missing.ips"),
    ("Game.rom --patch en.ips --patch es.ips", "takes one --patch"),
    ("Game.rom en.ips es.ips", "es.ips is also a patch"),
    ("Game.rom --patch en.ips -o en.ips", "would overwrite the input"),
    ("Game.rom --save Koei.sram", "has no save memory"),
    ("Koei.KoeiSRAM8.rom --save short.sram", "It has 100 bytes"),
    ("Koei.KoeiSRAM8.rom --save Koei.sram --classic", "first release's features"),
    ("Koei.KoeiSRAM8.rom Koei.sram --classic", "only the default engine"),
    ("Game.rom --volume 101", "--volume takes 0 to 100"),
    ("Game.rom --volume loud", "--volume takes 0 to 100"),
    ("Game.rom --no-psg --firmware Game.rom", "no room for"),
])
def test_a_wrong_call_names_its_cause(files, arguments, cause):
    assert cause in files.refusal(*arguments.split())


def test_in_a_folder_patches_and_saves_go_by_name(bench):
    for name, contents in {
        "f/Game.rom": ROM, "f/game.IPS": IPS, "f/es/Game.rom": ROM, "f/es/Game.rom.ips": OTHER_IPS,
        "f/Koei.KoeiSRAM8.rom": ROM, "f/Koei.KoeiSRAM8.rom.SRAM": SAVE, "f/Stray.ips": IPS,
        "f/Wrong.rom": PATCHED, "f/Wrong.bps": FILES["other.bps"],
    }.items():
        bench.put(name, contents)
    report = bench.report("f")
    assert {entry["file"]: entry["patch"] or entry["save"]
            for entry in report["entries"] if entry["file"]} == {
        "f/Game.rom": "f/game.IPS", "f/es/Game.rom": "f/es/Game.rom.ips", "f/Wrong.rom": None,
        "f/Koei.KoeiSRAM8.rom": "f/Koei.KoeiSRAM8.rom.SRAM"}
    assert [skipped["file"] for skipped in report["skipped"]] == ["f/Stray.ips", "f/Wrong.bps"]
    flash = read_flash(bench.output)
    assert changed(ROM, 0x1000, b"Spanish") in flash and SAVE[:256] in flash


@pytest.mark.parametrize("arguments", ["--save Koei.sram", "Koei.sram"])
def test_a_save_follows_the_rom(files, arguments):
    files.report("Koei.KoeiSRAM8.rom", *arguments.split())
    assert files.record().rom == ROM and SAVE[:256] in files.record().after
    assert files.report("--info", "loadrom.uf2")["has_save"]


@pytest.mark.parametrize("mapper, size, warnings", [
    ("koei-sram8", 1024, []), ("ascii8", 1600, ["overwrite"]),
    ("ascii16-sram2", 1600, ["overwrite"]),
    ("ascii16x", 1920, ["overwrite", "no room for saved games"]), ("ascii8", 1920, ["overwrite"]),
])
def test_a_large_image_warns_about_saves(bench, mapper, size, warnings):
    notes = bench.pack(make_rom(size * KB), "-t", mapper, "--flash-size", "2M")["notes"]
    assert len(notes) == len(warnings) and all(map(str.__contains__, notes, warnings))


def test_a_full_collection_says_what_the_menu_loses(bench):
    room = 2 * MB - bench.report("--menu")["flash_used"]
    rom = make_rom((room // (16 * KB) - 1) * 16 * KB)
    notes = " ".join(bench.pack(rom, "--menu", "-t", "ascii8", "--flash-size", "2M")["notes"])
    assert all(loss in notes for loss in ("overwrite", "saved games:", "settings", "USB stick"))


@pytest.mark.parametrize("menu", [[], ["--menu"]], ids=["one ROM", "menu"])
@pytest.mark.parametrize("option, bits, volume", [
    ("--flash-waits", 0x08, 0), ("--no-psg", 0x10, 0), ("--volume=0", 0x20, 0),
    ("--volume=35%", 0x20, 35),
])
def test_options_travel_in_the_extension(bench, menu, option, bits, volume):
    packed = bench.pack(ROM, option, *menu)
    assert struct.unpack_from("<I2xB", bench.record().after, 4) == (bits, volume)
    listed = bench.report("--info", "loadrom.uf2")
    assert all(listed[field] == packed[field] for field in ("flash_waits", "no_psg", "volume"))
