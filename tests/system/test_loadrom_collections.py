"""Several ROMs, archives and folders in one image."""

import gzip
import os
import re
import resource

import pytest

from support.loadrom import make_rom, mega_rom, nextor_rom, read_flash, zip_of
from support.tools import KB, MB

A, B, C = make_rom(16 * KB, seed=1), mega_rom("konami", seed=2), make_rom(32 * KB, seed=3)


@pytest.fixture(autouse=True)
def without_built_in_nextor(bench):
    if bench.report("--menu", "-o", os.devnull)["nextor"]:
        pytest.skip("this loadrom has Nextor built in, and adds it to every menu")


def put(bench, files):
    return [bench.put(name, contents) for name, contents in files.items()]


def paths(report):
    return [f"{entry['folder']}/{entry['name']}".lstrip("/") for entry in report["entries"]]


def test_files_archives_and_folders_are_all_packed(bench):
    roms = [make_rom(8 * KB, seed=seed) for seed in range(7)]
    put(bench, {
        "A.rom": roms[0], "B.zip": zip_of({"B.rom": roms[1]}), "f/Top.ASC-08.rom": roms[2],
        "f/Konami/1987/Deep.mx2.gz": gzip.compress(roms[3]), "f/Konami/no extension": roms[4],
        "f/Set.zip": zip_of({"set/One.rom": roms[5], "set/more/Two.rom": roms[6]}),
    })
    report = bench.report("A.rom", "B.zip", "f/")
    assert paths(report) == ["A", "B", "Top", "Konami/no extension", "Konami/1987/Deep", "Set/One",
                             "Set/more/Two"]
    assert [entry["type"] for entry in report["entries"]][1:3] == ["plain", "ascii8"]
    flash = read_flash(bench.output)
    assert [flash.index(rom) % (4 * KB) for rom in roms] == [0] * len(roms)
    assert (report["flash_used"], report["flash_left"]) == (len(flash), 16 * MB - len(flash))

    def essentials(entry):
        return [entry[field] for field in ("name", "folder", "type", "start", "packed_size")]

    listed = bench.report("--info", "loadrom.uf2")["entries"]
    assert list(map(essentials, listed)) == list(map(essentials, report["entries"]))


@pytest.mark.parametrize("arguments, names", [
    ("--menu", []), ("--menu A.rom", ["A"]), ("one", ["B"]), ("two.zip", ["A", "B"]),
    ("A.rom notes.txt", ["A"]), ("--menu empty", []), ("A.rom", None), ("with notes.zip", None),
])
def test_what_gets_the_menu(bench, arguments, names):
    put(bench, {"A.rom": A, "one/B.rom": B, "two.zip": zip_of({"A.rom": A, "B.rom": B}),
                "notes.txt": b"a", "with notes.zip": zip_of({"A.rom": A, "notes.txt": b"a"})})
    (bench.folder / "empty").mkdir()
    report = bench.report(*([arguments] if arguments.endswith(".zip") else arguments.split()))
    assert (paths(report) if report["type"] == "menu" else report["entries"]) == names


def test_the_table_says_what_was_taken_and_skipped(bench):
    put(bench, {"f/A.rom": A, "f/K/B.rom": B, "f/K/Copy.rom": B, "f/bad.rom": b"<html>",
                "f/box.png": b"\x89PNG", "f/.hidden.rom": C, "f/.git/C.rom": C})
    result = bench.run("f")
    used = len(read_flash(bench.output)) // KB
    assert result.stderr.endswith(b"] 100%\n") and result.stdout.decode().splitlines() == [
        "Type            Size  Detected by  Name",
        "Plain 16 KB    16 KB  header       A",
        "Konami        128 KB  bank-writes  K/B",
        "Konami        128 KB  bank-writes  K/Copy (a copy: takes no room)",
        "",
        "Skipped: f/bad.rom is a web page, not a ROM. The download went wrong: fetch the file "
        "itself.",
        "Skipped: f/box.png is a picture, not a cartridge ROM.",
        "",
        "Menu: 3 entries, and what is on a USB stick",
        f"Flash: {used} KB used, {16384 - used} KB left of 16384 KB",
        "Engine: default",
        "UF2 Output: loadrom.uf2",
    ]


def test_identical_roms_are_stored_once(bench):
    names = put(bench, {"B.rom": B, "Other.ASC-08.rom": B, "B.zip": zip_of({"B.rom": B})})
    report = bench.report(*names)
    assert read_flash(bench.output).count(B) == 1
    assert [(entry["type"], entry["duplicate"]) for entry in report["entries"]] == [
        ("konami", False), ("ascii8", True)]
    assert [skipped["file"] for skipped in report["skipped"]] == ["B.rom in B.zip"]


def test_the_order_of_the_files_changes_nothing(bench, rng):
    names = put(bench, {"x/Game.rom": A, "y/Game.rom": B, "C.rom": C, "Copy.rom": A})
    images = set()
    for _ in range(4):
        bench.report(*rng.sample(names, len(names)))
        images.add(bench.output.read_bytes())
    assert len(images) == 1


def test_what_cannot_be_read_in_a_folder_is_skipped(bench):
    bench.put("f/A.rom", A)
    (bench.folder / "f/loop").symlink_to("../f")
    (bench.folder / "f/gone.rom").symlink_to("nowhere")
    os.mkfifo(bench.folder / "f/pipe.rom")
    report = bench.report("f")
    assert paths(report) == ["A"]
    assert {skipped["file"] for skipped in report["skipped"]} == {"f/loop", "f/gone.rom",
                                                                  "f/pipe.rom"}


def test_long_names_are_kept(bench):
    name = "Aventura en España " * 10 + "魔"
    bench.report("--menu", bench.put(f"{name}.rom", A))
    assert paths(bench.report("--info", "loadrom.uf2")) == [name]


def test_too_much_says_by_how_much_and_names_the_largest(bench):
    names = put(bench, {f"{size}.rom": mega_rom("ascii8", size * KB, seed=size)
                        for size in (64, 128, 256, 512, 768, 1024)})
    needed = bench.report(*names)["flash_used"]
    message = bench.refusal(*names, "--flash-size", "2M")
    assert f"{(needed - 2 * MB) // KB} KB too much" in message
    assert re.findall(r"KB  (\d+)\n", message) == ["1024", "768", "512", "256", "128"]
    assert len(bench.report("--info", *names, "--flash-size", "2M")["entries"]) == 6


def limit_memory():
    resource.setrlimit(resource.RLIMIT_DATA, (100 * MB, 100 * MB))


def test_far_too_much_is_not_all_read(bench):
    for number in range(200):
        os.truncate(bench.folder / bench.put(f"f/{number}.rom", make_rom(32, seed=number)), 8 * MB)
    message = bench.refusal("f", preexec_fn=limit_memory)
    assert f"the 200 ROMs do not fit: they are about {(1600 - 16) * KB} KB too much" in message


def test_endless_copies_are_not_all_read(bench):
    os.truncate(bench.folder / bench.put("f/0.rom", b"<html>"), 16 * MB)
    for number in range(1, 1000):
        os.link(bench.folder / "f/0.rom", bench.folder / f"f/{number}.rom")
    assert "over 512 MB" in bench.refusal("f", preexec_fn=limit_memory)


@pytest.mark.parametrize("count, in_folders, refusal", [
    (4095, False, None), (4097, False, "at most 4096"), (2100, True, "their folders are more"),
])
def test_the_number_of_entries_has_a_limit(bench, count, in_folders, refusal):
    rom = make_rom(KB)
    bench.put("x.zip", zip_of({"other.rom": A, **{
        f"{number}{'/x' * in_folders}.rom": rom for number in range(count - 1)}}))
    if refusal:
        assert refusal in bench.refusal("x.zip")
    else:
        bench.report("x.zip")
        assert len(bench.report("--info", "loadrom.uf2")["entries"]) == count


@pytest.mark.parametrize("arguments", ["--menu --nextor n.rom A.rom", "A.rom C.rom --nextor n.rom",
                                       "A.rom n.rom", "found"])
def test_nextor_becomes_an_entry(bench, arguments):
    put(bench, {"A.rom": A, "C.rom": C, "found/A.rom": A,
                "Nextor 9.rom" if arguments == "found" else "n.rom": nextor_rom()})
    entry = bench.report(*arguments.split())["entries"][-1]
    assert (entry["name"], entry["type"]) == ("Nextor", "sunrise")
    assert nextor_rom() in read_flash(bench.output)


def test_info_names_a_damaged_entry_and_flashing_refuses_it(bench):
    bench.report(*put(bench, {"A.rom": A, "B.rom": B}))
    uf2 = bytearray(bench.output.read_bytes())
    uf2[uf2.index(B[1024:1280])] ^= 1
    entries = bench.report("--info", bench.put("x.uf2", uf2))["entries"]
    assert [entry["damaged"] for entry in entries] == [False, True]
    assert "B (DAMAGED)" in bench.text("--info", "x.uf2")
    assert "B is not what was packed" in bench.refusal("x.uf2", "--drive", bench.boot_drive())


@pytest.mark.parametrize("arguments, cause", [
    ("A.rom C.rom --classic", "first release's features"),
    ("--menu --classic", "first release's features"),
    ("A.rom --classic --volume 5", "first release's features"),
    ("A.rom C.rom --firmware A.rom", "--firmware does not go with the menu"),
    ("--menu --bridge", "--bridge does not go with the menu"),
    ("--menu -m", "the menu starts Nextor itself"),
    ("--menu --selftest", "Leave out --menu"),
    ("A.rom C.rom -t ascii8", "--type is for one ROM, and there are 2"),
    ("A.rom C.rom --patch A.rom", "--patch is for one ROM"),
    ("A.rom C.rom --start 0x8000", "is for one ROM"),
    ("--menu --nextor A.rom", "not a Nextor ROM"),
    ("A.rom missing.rom", "cannot open missing.rom"),
    ("disks", "no ROM was found in disks"),
    ("--menu disks", "disks/a.dsk is a disk image"),
    ("--menu --flash-size 128K", "the menu is"),
])
def test_a_wrong_call_names_its_cause(bench, arguments, cause):
    put(bench, {"A.rom": A, "C.rom": C, "disks/a.dsk": bytes(KB)})
    assert cause in bench.refusal(*arguments.split())
