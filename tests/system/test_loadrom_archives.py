"""ROMs in zip and gzip archives."""

import gzip
import resource
import struct
import zipfile
import zlib

import pytest

from support.loadrom import filler, make_rom, mega_rom, zip_of
from support.tools import KB, MB

ROM = mega_rom("konami", 64 * KB)
OTHER_ROM = make_rom(16 * KB, seed=1)
EXTRAS = {"readme.txt": b"Have fun", "scans/": b"", "scans/box.png": filler(KB),
          "__MACOSX/._Game.rom": b"\0\5\26\7", "Game.dsk": bytes(KB)}
ENTRY_FIELDS = {"flags": (8, "<H"), "size": (24, "<I"), "offset": (42, "<I")}


def with_entry(archive, field, value):
    """Changes the first entry of the archive's directory."""
    changed = bytearray(archive)
    offset, layout = ENTRY_FIELDS[field]
    struct.pack_into(layout, changed, archive.index(b"PK\1\2") + offset, value)
    return bytes(changed)


@pytest.mark.parametrize("member", ["Game.rom", "Game.MX1", "a/b/Game.mx2", "a\\Game.Bin"])
@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED])
def test_the_rom_is_found_among_other_files(bench, member, method):
    report = bench.pack(zip_of({**EXTRAS, member: ROM}, method), name="download.ZIP")
    assert (report["name"], report["member"]) == ("Game", member.replace("\\", "/"))
    assert (report["type"], bench.record().rom) == ("konami", ROM)


@pytest.mark.parametrize("archive", [
    gzip.compress(ROM),
    gzip.compress(ROM[:1000]) + gzip.compress(ROM[1000:]) + bytes(100),
    zip_of({"Game": ROM}),
    zip_of({"Game.rom": ROM, "patch.bin": OTHER_ROM, "copy/Game.rom": ROM}),
    zip_of({"Game.rom": ROM})[:-2] + b"\x09\0a comment",
], ids=["gzip", "gzip in two parts", "no extension", "a copy", "a comment"])
def test_an_archive_gives_the_same_image_as_its_rom(bench, archive):
    bench.pack(ROM, name="Game.rom")
    expected = bench.output.read_bytes()
    bench.pack(archive, name="Game.rom.gz")
    assert bench.output.read_bytes() == expected


def test_zip64(bench, monkeypatch):
    monkeypatch.setattr(zipfile, "ZIP64_LIMIT", 10)
    archive = zip_of({**EXTRAS, "Game.rom": ROM})
    assert b"PK\6\6" in archive
    bench.pack(archive[:-14] + b"\xFF" * 12 + b"\0\0")
    assert bench.record().rom == ROM


def test_a_tag_counts_inside_and_outside(bench):
    archive = zip_of({"Game.ASC-08.rom": ROM})
    assert bench.pack(archive, name="x.zip")["type"] == "ascii8"
    assert bench.pack(archive, name="x [ASCII16].zip")["type"] == "ascii16"


def test_names_in_other_encodings(bench):
    assert bench.pack(zip_of({"魔城伝説.rom": ROM}))["name"] == "魔城伝説"

    shift_jis = "ソーサリアン.rom".encode("shift_jis")
    member = zipfile.ZipInfo("n" * len(shift_jis))

    def pack():
        archive = zip_of({member: ROM}).replace(member.filename.encode(), shift_jis)
        return bench.pack(archive, name="Sorcerian.zip")["name"]

    assert pack() == "Sorcerian"
    unicode = struct.pack("<BI", 1, zlib.crc32(shift_jis)) + "ソーサリアン.rom".encode()
    member.extra = struct.pack("<HH", 0x7075, len(unicode)) + unicode
    assert pack() == "ソーサリアン"


def test_one_of_several_roms_can_be_chosen(bench):
    bench.put("x.zip", zip_of({"en/Game.rom": ROM, "jp/Game.rom": OTHER_ROM, "Demo.rom": b"AB"}))
    assert "--member NAME" in bench.refusal("x.zip", "--classic")
    assert bench.refusal("x.zip", "--member", "game.rom").endswith("en/Game.rom\n  jp/Game.rom\n")
    assert "no file called y.rom" in bench.refusal("x.zip", "--member", "y.rom")
    bench.report("x.zip", "--member", "jp/Game.rom")
    assert bench.record().rom == OTHER_ROM


GOOD_ZIP = zip_of({"Game.rom": ROM})
REFUSALS = {
    "no file in it ends in .rom": zip_of({"a.txt": b"a", "b.txt": b"b"}),
    "holds no ROM": zip_of({}),
    "Game.dsk in x is a disk image": zip_of(EXTRAS),
    "Game.rom in x is empty": zip_of({"Game.rom": b""}),
    "x is empty": gzip.compress(b""),
    "web page": gzip.compress(b"<html>"),
    "tar archive": gzip.compress(bytes(257) + b"ustar\0"),
    "archive inside an archive": zip_of({"a.txt": b"a", "inner.zip": GOOD_ZIP}),
    "password": with_entry(GOOD_ZIP, "flags", 1),
    "another method": zip_of({"Game.rom": OTHER_ROM}, zipfile.ZIP_BZIP2),
    "damaged zip": with_entry(GOOD_ZIP, "offset", 0xFFFFFFF0),
    "damaged gzip": gzip.compress(ROM)[:-1],
}


@pytest.mark.parametrize("cause", REFUSALS)
def test_an_unusable_archive_is_refused_by_name(bench, cause):
    assert cause in bench.refusal(bench.put("x", REFUSALS[cause]))


@pytest.mark.parametrize("archive", [
    GOOD_ZIP, zip_of({"Game.rom": ROM}, zipfile.ZIP_STORED), gzip.compress(ROM),
], ids=["deflated", "stored", "gzip"])
def test_damage_is_never_packed(bench, rng, archive):
    for _ in range(10):
        at = rng.randrange(100, len(archive) - 100)
        changed = archive[:at] + bytes([archive[at] ^ 1 << rng.randrange(8)]) + archive[at + 1:]
        assert "damaged" in bench.refusal(bench.put("x", rng.choice([changed, archive[:at]])))


def test_no_more_is_unpacked_than_the_flash_holds(bench):
    def limit_memory():
        resource.setrlimit(resource.RLIMIT_DATA, (16 * MB, 16 * MB))

    honest = zip_of({"x.rom": bytes(32 * MB)})
    for archive, cause in [(honest, "too large"), (with_entry(honest, "size", KB), "damaged"),
                           (gzip.compress(bytes(MB)) * 1000, "too large")]:
        assert cause in bench.refusal(bench.put("x", archive), "--flash-size", "2M",
                                      preexec_fn=limit_memory)


def test_what_lies_beside_the_rom_may_be_larger_than_the_flash(bench):
    bench.pack(zip_of({"manual.pdf": bytes(MB), "x.rom": ROM}, zipfile.ZIP_STORED),
               "--flash-size", "512K")
    assert bench.record().rom == ROM
