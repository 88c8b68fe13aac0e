"""How loadrom tells a ROM's type and place, and what it refuses to take for a ROM."""

import re
import struct

import pytest

from support.corpus import without_signature
from support.loadrom import BANK_REGISTERS, filler, header, make_rom, mega_rom
from support.tools import KB, MB, outside


def verdict(report):
    return report["type"], report["detected_by"]


@pytest.mark.parametrize("tags, record_type", [
    ("PL-16 PLA-16", 1), ("PL-32 PLA-32", 2), ("KonSCC", 3), ("Linear Linear0 PL-48 PLN-48", 4),
    ("ASC-08", 5), ("ASC-16", 6), ("Konami", 7), ("NEO-8", 8), ("NEO-16", 9), ("PL-64 PLN-64", 13),
    ("ASC-16X ASC16X", 12), ("MANBW2 MANBOW2", 14),
])
def test_the_published_tags_in_any_case(bench, tags, record_type):
    for tag in (tags + " " + tags.swapcase()).split():
        report = bench.pack(make_rom(16 * KB), name=f"Game.{tag}.rom")
        assert (report["name"], report["detected_by"]) == ("Game", "tag")
        assert bench.record().type == record_type


@pytest.mark.parametrize("name, expected", [
    ("Game [ASCII8].rom", ("ascii8", "tag")),
    ("Game (1987)[Konami SCC][a].rom", ("konami-scc", "tag")),
    ("Game [Konami][ascii16].rom", ("ascii16", "tag")),
    ("Game (1986)(Konami)[RC-742].rom", ("plain", "header")),
    ("Game [16KB][8kB].rom", ("plain", "header")),
    ("Konami.rom", ("plain", "header")),
    ("Best of. Konami.rom", ("plain", "header")),
    ("folder.ASC-08.d/Game.rom", ("plain", "header")),
])
def test_what_counts_as_a_tag(bench, name, expected):
    assert verdict(bench.pack(make_rom(32 * KB), name=name)) == expected


def test_every_listed_type_is_an_option_and_a_tag(bench):
    names = re.findall(r"^  (\S+)", bench.text("--help").split("Types:")[1], re.MULTILINE)
    assert {"generic8", "generic16", "ascii16x", "manbow2"} < set(names)
    for name in names:
        assert bench.pack(make_rom(32 * KB), "-t", name.upper())["type"] == name
        assert bench.pack(make_rom(32 * KB), name=f"x [{name}].rom")["type"] == name


@pytest.mark.parametrize("mapper, notes", [
    ("ascii8", []), ("koei-sram32", []), ("manbow2", ["SCC"]),
    ("majutsushi", ["sound chip"]),
])
def test_the_report_says_what_will_be_missing(bench, mapper, notes):
    shown = bench.pack(make_rom(128 * KB), "-t", mapper)["notes"]
    assert len(shown) == len(notes) and all(map(str.__contains__, shown, notes))


def test_the_order_of_evidence(bench):
    signed = make_rom(128 * KB, header() + b"ROM_NEO8", writes=BANK_REGISTERS["konami"])
    assert verdict(bench.pack(signed, "-t", "ascii8", name="x.ASC-16.rom")) == ("ascii8", "option")
    assert verdict(bench.pack(signed, name="x.ASC-16.rom")) == ("ascii16", "tag")
    assert verdict(bench.pack(signed)) == ("neo8", "signature")
    assert verdict(bench.pack(signed.replace(b"NEO8", b"neo8"))) == ("konami", "bank-writes")


@pytest.mark.parametrize("signature, mapper", [
    (b"ROM_ASC8", "ascii8"), (b"ROM_AS16", "ascii16"), (b"ROM_KON4", "konami"),
    (b"ROM_KON5", "konami-scc"), (b"ROM_NEO8", "neo8"), (b"ROM_NE16", "neo16"),
    (b"ASCII16X", "ascii16x"), (b"ROM_YAM8", "yamanooto"),
])
@pytest.mark.parametrize("at", [0, 16 * KB])
def test_signatures(bench, signature, mapper, at):
    report = bench.pack(make_rom(64 * KB, header() + signature, at))
    assert verdict(report) == (mapper, "signature")


@pytest.mark.parametrize("signature, size, at, start", [
    (b"ROM_16P1", 8, 0, 0x4000), (b"ROM_16P2", 16, 0, 0x8000), (b"ROM_32P1", 32, 0, 0x4000),
    (b"ROM_48P0", 48, 16, 0), (b"ROM_64P0", 64, 16, 0),
])
def test_signatures_of_plain_roms(bench, signature, size, at, start):
    report = bench.pack(make_rom(size * KB, header(init=0xC000) + signature, at * KB))
    assert (report["start"], report["detected_by"]) == (start, "signature")


def test_a_collection_that_starts_with_a_signed_plain_rom(bench):
    rom = make_rom(128 * KB, header() + b"ROM_32P1", writes=BANK_REGISTERS["ascii8"])
    assert verdict(bench.pack(rom)) == ("ascii8", "bank-writes")


def test_a_signature_for_hardware_that_we_lack(bench):
    bench.put("x.rom", make_rom(128 * KB, header() + b"ROM_PSCC"))
    assert "Popolon SCC" in bench.refusal("x.rom")


@pytest.mark.parametrize("mapper", BANK_REGISTERS)
@pytest.mark.parametrize("size", [48 * KB, 64 * KB, 512 * KB])
def test_bank_writes(bench, mapper, size):
    report = bench.pack(mega_rom(mapper, size))
    assert (*verdict(report), report["runner_up"]) == (mapper, "bank-writes", None)


@pytest.mark.parametrize("code, mapper", [
    (b"\x21\x00\x90\x77\x21\x00\xB0\x36\x01", "konami-scc"),
    (b"\x22\x00\x50\x22\x00\x60\x22\x00\x70", "neo16"),
    (b"\x22\x00\x50\x22\x00\x68\x22\x00\x78", "neo8"),
    (b"\x32\x00\x60" + b"\x32\x00\x70" * 20 + b"\x32\x00\x60\x32\x00\x68", "ascii16"),
], ids=["through HL", "neo16", "neo8", "a stray write"])
def test_other_kinds_of_bank_writes(bench, code, mapper):
    assert bench.pack(make_rom(128 * KB, header() + code))["type"] == mapper


def test_a_close_guess_names_the_runner_up(bench):
    report = bench.pack(make_rom(128 * KB, writes=[0x6000, 0x7000] * 4))
    assert (report["type"], report["runner_up"]) == ("ascii16", "ascii8")
    assert "close guess. The runner-up is ASCII8" in bench.text("x.rom")


def test_a_blind_guess_says_so(bench):
    report = bench.pack(make_rom(128 * KB))
    assert report["detected_by"] == "size" and "blind guess" in report["notes"][0]


BASIC = header(init=0, text=0x8010)
TITLE_AFTER_INIT = b"AB\x10\x40" + b"(c)1984 SOFT"


@pytest.mark.parametrize("size, start, at, expected", [
    (8, header(), 0, (1, 0x4000, True)),
    (8, header(init=0x8010), 0, (1, 0x8000, True)),
    (16, header(init=0x0010), 0, (1, 0x0000, True)),
    (16, header(init=0xC010), 0, (1, 0x4000, True)),
    (16, BASIC, 0, (1, 0x8000, False)),
    (16, header(statement=0x4020), 0, (1, 0x4000, False)),
    (16, header(init=0, device=0x4020), 0, (1, 0x4000, False)),
    (24, header(), 0, (2, 0x4000, True)),
    (32, header(init=0x8010), 0, (2, 0x4000, True)),
    (32, TITLE_AFTER_INIT, 0, (2, 0x4000, True)),
    (32, header(), 16, (2, 0x0000, True)),
    (32, header(init=0x8010), 16, (2, 0x4000, True)),
    (32, header() + b"\x32\x00\x60\x32\x00\x80\x32\x00\xA0", 0, (2, 0x4000, True)),
    (48, header(), 16, (4, 0x0000, True)),
    (48, header(init=0x8010), 16, (4, 0x0000, True)),
    (48, header(), 0, (13, 0x4000, True)),
    (64, header() + b"\x32\x00\x60\x32\x00\x70", 16, (13, 0x0000, True)),
])
def test_plain_roms_are_placed_by_their_header(bench, size, start, at, expected):
    report = bench.pack(make_rom(size * KB, start, at * KB))
    assert (report["record_type"], report["start"], report["mirrored"]) == expected


def test_options_overrule_the_header(bench):
    report = bench.pack(make_rom(16 * KB, BASIC), "--start", "0x4000", "--mirror")
    assert (report["start"], report["mirrored"]) == (0x4000, True)
    assert bench.pack(make_rom(48 * KB), "-t", "linear48")["start"] == 0
    assert "do not fit" in bench.refusal("x.rom", "--start", "0x8000")


@pytest.mark.parametrize("rom, extend, options", [
    (make_rom(32 * KB), lambda rom: rom * 2, []),
    (make_rom(32 * KB), lambda rom: rom * 8, []),
    (make_rom(32 * KB), lambda rom: rom.ljust(128 * KB, b"\xFF"), []),
    (make_rom(32 * KB), lambda rom: rom + bytes(40_000), []),
    (make_rom(64 * KB, at=16 * KB), lambda rom: rom * 2, []),
    (mega_rom("konami", 32 * KB), lambda rom: rom * 4, []),
    (make_rom(16 * KB, header(init=0x8010)), lambda rom: rom.ljust(32 * KB, b"\xFF"), []),
    (make_rom(16 * KB, BASIC), lambda rom: rom + b"dumped by X", []),
    (make_rom(64 * KB, at=16 * KB), lambda rom: rom + b"dumped by X", []),
    (mega_rom("ascii8", 2 * MB), lambda rom: rom * 2, ["-t", "ascii8"]),
], ids=["twice", "eight times", "erased", "zeros", "64 KB", "copy protection", "at 8000h",
        "BASIC and a trailer", "64 KB and a trailer", "mapper"])
def test_overdumps(bench, rom, extend, options):
    expected = bench.pack(rom, *options)
    report = bench.pack(extend(rom), *options)
    assert (report["type"], report["start"]) == (expected["type"], expected["start"])
    assert "overdump" in report["notes"][0] and bench.record().rom == rom


def test_blank_banks_of_a_mapper_are_kept(bench):
    rom = mega_rom("konami", 32 * KB).ljust(256 * KB, b"\xFF")
    assert bench.pack(rom)["type"] == "konami" and bench.record().rom == rom


BOOT_SECTOR = b"\xEB\xFE\x90MSXDOS  " + struct.pack("<HBHBHHB", 512, 2, 1, 2, 112, 1440, 0xF9)
PAGE = "\n<!DOCTYPE HTML>\n<html><body>Sign in</body></html>"


@pytest.mark.parametrize("name, contents, cause", [
    ("x.rom", b"", "is empty"),
    ("x.rom", b"AB", 'no "AB" header'),
    ("x.rom", filler(32 * KB), 'no "AB" header'),
    ("x.rom", BOOT_SECTOR.ljust(16 * KB) + make_rom(16 * KB), "disk image"),
    ("x.DSK", bytes(720 * KB), "disk image"),
    ("x.rom", bytes.fromhex("1fa6debacc137d74") + filler(KB), "tape image"),
    ("x.rom", PAGE.encode(), "web page"),
    ("x.rom", PAGE.encode("utf-16"), "web page"),
    ("x.rom", b"UF2\nWQ]\x9E".ljust(512), "already a UF2"),
    ("x.7z", b"7z\xBC\xAF\x27\x1C" + filler(KB), "7-Zip archive"),
    ("x.lzh", b"\x20\x00-lh5-" + filler(KB), "LHA archive"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_what_is_no_rom_is_refused_by_name(bench, name, contents, cause):
    assert cause in bench.refusal(bench.put(name, contents))


def test_a_type_lets_a_rom_without_a_header_through(bench):
    assert 'no "AB" header' in bench.pack(filler(32 * KB), "-t", "ascii8")["notes"][0]


MSXGL_TYPES = {
    "KONAMI_SCC": ("konami-scc", None), "KONAMI": ("konami", None), "ASCII8": ("ascii8", None),
    "ASCII16": ("ascii16", None), "NEO8": ("neo8", None), "NEO16": ("neo16", None),
    "YAMANOOTO": ("yamanooto", None),
    "8K_P2": ("plain", 0x8000), "16K_P2": ("plain", 0x8000), "8K": ("plain", 0x4000),
    "16K": ("plain", 0x4000), "32K": ("plain", 0x4000), "48K": ("linear48", 0), "64K": ("plain", 0),
}
# From the samples' project files; the others are 32K.
MSXGL_SAMPLES = {
    "s_arkos": "ASCII8", "s_mapper": "ASCII8", "s_swsprt": "ASCII8", "s_vgm": "ASCII16",
    "s_trilo": "KONAMI_SCC", "s_onet": "16K_P2", "s_paddle": "48K",
}


@pytest.mark.parametrize("folder", ["targets", "samples"])
@pytest.mark.parametrize("strip", [bytes, without_signature], ids=["signed", "unsigned"])
def test_msxgl_roms_need_no_name(bench, folder, strip):
    found, true = {}, {}
    for path in outside(f"msxgl/{folder}").glob("*.rom"):
        named = re.match(f"s_target_ROM_({'|'.join(MSXGL_TYPES)})", path.name)
        true[path.name] = MSXGL_TYPES[named[1] if named else MSXGL_SAMPLES.get(path.stem, "32K")]
        report = bench.pack(strip(path.read_bytes()))
        found[path.name] = report["type"], report["start"]
    assert found and found == true
