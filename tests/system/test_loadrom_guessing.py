"""What loadrom makes of a ROM's code, and how it weighs that against names and sizes.

Code is in hexadecimal, at offset 10h behind a header whose INIT is 4010h.
"""

import pytest

from support import stick_files
from support.corpus import read_corpus, recognise, without_signature
from support.loadrom import database_of, filler, header, make_rom, mega_rom
from support.tools import KB, MB, cartsim, outside

STOP = "18 FE"
RETURNING_INIT = bytes.fromhex("3E 01 D3 2E C9")
SCC_REGISTERS = "32 00 50 32 00 70 32 00 90 32 00 B0"


def program(size, code, **pieces):
    """`at_4100="..."` puts more code at that offset less 4000h."""
    rom = bytearray(make_rom(size, header() + bytes.fromhex(f"{code} {STOP}")))
    for name, more in pieces.items():
        offset = int(name.removeprefix("at_"), 16) - 0x4000
        rom[offset:offset + len(bytes.fromhex(more))] = bytes.fromhex(more)
    return bytes(rom)


def candidates(report):
    return [candidate["type"] for candidate in report["candidates"]]


def has_note(report, words):
    return any(words in note for note in report["notes"])


@pytest.mark.parametrize("size_kb", [48, 64, 128])
@pytest.mark.parametrize("use", ["3A 00 80", "21 00 80 7E", "21 00 A0 CD 5C 00", "CD 00 80"])
def test_one_switch_of_page_2_is_ascii16_and_no_certainty(bench, size_kb, use):
    report = bench.pack(program(size_kb * KB, f"3E 02 32 00 70 {use}"))
    assert (report["type"], report["certainty"]) == ("ascii16", "doubtful")
    assert report["candidates"][0]["evidence"] == "1 write to 7000h; the code then uses the window"
    assert report["runner_up"] == candidates(report)[1] and has_note(report, "close guess")


@pytest.mark.parametrize("code", [
    "3E 0C 32 00 70 3A 00 60",
    "3E 05 32 00 70 21 10 60 7E",
    "3E 08 C6 07 CD 00 41 CD 00 60",
], ids=["by bank number and use", "by use", "through a routine"])
def test_konami_scc_that_writes_only_to_7000h(bench, code):
    assert bench.pack(program(128 * KB, code, at_4100="32 00 70 C9"))["type"] == "konami-scc"


def test_bank_numbers_that_only_8_kb_banks_reach(bench):
    assert bench.pack(program(128 * KB, "3E 0F 32 00 70 3A 00 80"))["type"] == "ascii8"


def test_konami_that_writes_only_to_6000h(bench):
    assert "konami" in candidates(bench.pack(program(128 * KB, "32 00 60")))[:3]
    assert bench.pack(program(128 * KB, "3E 05 32 00 60 3A 00 60"))["type"] == "konami"


@pytest.mark.parametrize("code", [
    "21 00 70 77", "11 00 70 12", "01 00 70 02", "21 00 70 36 03", "21 00 70 70", "26 70 77",
    "DD 21 00 70 DD 77 00", "11 00 70 EB 73", "21 FF 6F 23 77",
])
def test_a_switch_through_a_register(bench, code):
    report = bench.pack(program(128 * KB, code))
    assert (report["type"], report["detected_by"]) == ("ascii16", "bank-writes")


def test_code_is_followed_into_its_copy_in_ram(bench):
    copy_and_call = "21 00 41 11 00 C0 01 10 00 ED B0 26 90 CD 00 C0"
    report = bench.pack(program(128 * KB, copy_and_call, at_4100="77 26 B0 77 C9"))
    assert (report["type"], report["certainty"]) == ("konami-scc", "clear")


def test_code_in_a_bank_that_cannot_be_followed_is_swept(bench):
    code = "3E 04 32 00 68 3C 32 00 78 C9" * 2
    assert bench.pack(program(128 * KB, "", at_1A000=code))["type"] == "ascii8"


@pytest.mark.parametrize("data", ["32 00 50 00 00 32 00 90 00 00", "21 00 70 77 77 77 22 00 60 FF"])
def test_pictures_do_not_outvote_code(bench, data):
    rom = program(128 * KB, "3E 04 32 00 80 3C 32 00 A0", at_10000=data * 200)
    assert (bench.pack(rom)["type"], bench.pack(rom)["certainty"]) == ("konami", "clear")


def test_a_search_for_ram_is_no_bank_switch(bench):
    probe = "21 00 80 7E 2F 77 21 00 40 7E 2F 77"
    report = bench.pack(program(128 * KB, f"{probe} 32 00 68 32 00 78"))
    assert (report["type"], report["certainty"]) == ("ascii8", "clear")


def test_writes_for_two_mappers_are_doubtful(bench):
    report = bench.pack(program(128 * KB, f"32 00 60 32 00 68 32 00 78 {SCC_REGISTERS}"))
    assert report["certainty"] == "doubtful"
    assert set(candidates(report)[:2]) == {"ascii8", "konami-scc"}


@pytest.mark.parametrize("first, mapper",
                         [("", "generic8"), ("3E 02", "generic8"), ("AF", "konami")])
def test_a_write_to_4000h(bench, first, mapper):
    code = f"{first} 32 00 40 3C 32 00 60 32 00 80 32 00 A0"
    assert bench.pack(program(64 * KB, code))["type"] == mapper


@pytest.mark.parametrize("mapper", ["ascii8", "konami", "konami-scc"])
@pytest.mark.parametrize("pad", [lambda rom: rom.ljust(4 * MB, b"\xFF"),
                                 lambda rom: rom.ljust(8 * MB, b"\0"), lambda rom: rom * 16],
                         ids=["erased", "zeros", "copies"])
def test_padding_does_not_rule_a_mapper_out(bench, mapper, pad):
    report = bench.pack(pad(mega_rom(mapper, 256 * KB)))
    assert report["type"] == mapper and has_note(report, "overdump")


@pytest.mark.parametrize("rom", [
    mega_rom("ascii8")[:20_000], mega_rom("konami")[:50_000], mega_rom("ascii16")[:100_000],
    program(128 * KB, "3E 06 32 00 70 3A 00 80")[:20_000],
    program(128 * KB, "3E 06 32 00 70 3A 00 80")[:32 * KB],
    program(256 * KB, "3E 13 32 00 90 3C 32 00 B0")[:128 * KB],
    make_rom(128 * KB, header() + b"ROM_ASC8")[:20_000],
    program(32 * KB, "CD 00 A0 CD 00 B0")[:20_000],
], ids=["20,000", "50,000", "100,000", "one register", "32 KB", "128 KB", "signed", "plain"])
def test_a_file_that_is_cut_off(bench, rom):
    report = bench.pack(rom)
    assert report["certainty"] == "doubtful" and has_note(report, "cut off")


@pytest.mark.parametrize("size, code", [
    (20_000, "CD 00 41"), (32 * KB, "AF 32 00 60 3C 32 00 70"), (20_000, "3E 3F 32 00 90"),
], ids=["odd size", "banks in order", "an SCC in another slot"])
def test_a_whole_plain_rom_raises_no_doubt(bench, size, code):
    report = bench.pack(program(size, code, at_4100="C9"))
    assert (report["type"], report["certainty"], report["notes"]) == ("plain", "clear", [])


@pytest.mark.parametrize("name",
                         ["Game 2 [Konami].rom", "Game.Konami.1984.rom", "G [konami][a].mx2"])
def test_a_publisher_is_not_taken_for_the_mapper(bench, name):
    for rom, options in ((mega_rom("konami-scc"), ()),
                         (make_rom(128 * KB), ("--database", "db.xml")),
                         (make_rom(128 * KB, header() + b"ROM_KON5"), ())):
        bench.put("db.xml", database_of((rom, "KonamiSCC")))
        report = bench.pack(rom, *options, name=name)
        assert report["type"] == "konami-scc" and has_note(report, "--type konami.")
    assert bench.pack(mega_rom("konami"), name=name)["detected_by"] == "tag"


def test_thin_evidence_against_a_publisher_is_shown(bench):
    report = bench.pack(program(128 * KB, "3E 0C 32 00 70 3A 00 80"), name="G [Konami].rom")
    assert (report["certainty"], *candidates(report)[:2]) == ("doubtful", "konami", "ascii8")


def test_a_publisher_yields_to_a_plain_rom_and_to_another_tag(bench):
    for_page_2 = make_rom(16 * KB, header(init=0x8010))
    assert bench.pack(for_page_2, name="G [Konami].rom")["start"] == 0x8000
    assert bench.pack(program(16 * KB, "CD 00 70"), name="G [Namco].rom")["type"] == "plain"
    assert bench.pack(make_rom(128 * KB), name="G [ASCII8][Konami].rom")["type"] == "ascii8"


@pytest.mark.parametrize("name, mapper", [("G.Konami.rom", "konami"), ("G [ASCII8].rom", "ascii8")])
def test_a_deliberate_tag_is_followed_with_a_warning(bench, name, mapper):
    report = bench.pack(mega_rom("konami-scc"), name=name)
    assert candidates(report)[:2] == [mapper, "konami-scc"]
    assert report["certainty"] == "doubtful" and has_note(report, "--type konami-scc")


@pytest.mark.parametrize("tag, mapper", [
    (".ASC16X-FR.", "ascii16x"), (" [AscII8K].", "ascii8"), (".ascii16k.", "ascii16"),
    (".ASCII8KB.", "ascii8"), (" [ascii-16 kB].", "ascii16"), (".neo8k.", "neo8"),
    (".ASC8.", "ascii8"),
])
def test_the_tags_of_other_tools(bench, tag, mapper):
    report = bench.pack(make_rom(128 * KB), name=f"Game{tag}rom")
    assert (report["type"], report["detected_by"]) == (mapper, "tag")


@pytest.mark.parametrize("tag, size_kb", [("PL-32", 64), ("plain", 128), ("manbow2", 1024)])
def test_a_size_that_contradicts_a_tag(bench, tag, size_kb):
    report = bench.pack(mega_rom("ascii8", size_kb * KB), name=f"Game.{tag}.rom")
    assert report["type"] == "ascii8" and has_note(report, "tag was ignored")


@pytest.mark.parametrize("kind, is_noted",
                         [("Mirrored", True), ("Page12", True), ("HarryFox", True), ("", False)])
def test_a_database_entry_that_cannot_be_right_or_has_no_type(bench, kind, is_noted):
    rom = mega_rom("konami")
    report = bench.pack(rom, "--database", bench.put("db.xml", database_of((rom, kind))))
    assert (report["type"], report["detected_by"], report["title"]) == (
        "konami", "bank-writes", "Known")
    assert has_note(report, "entry was ignored") == is_noted


def test_an_entry_with_no_type_vouches_for_a_rom_with_no_header(bench):
    rom = filler(16 * KB)
    bench.put("db.xml", database_of((rom, "")))
    assert bench.pack(rom, "--database", "db.xml")["type"] == "plain"


@pytest.mark.parametrize("size_kb, init", [(16, 0x4010), (8, 0x4010), (16, 0x8010)])
def test_an_init_that_returns_is_not_mirrored(bench, size_kb, init):
    assert not bench.pack(make_rom(size_kb * KB, header(init) + RETURNING_INIT))["mirrored"]


@pytest.mark.parametrize("options, starts", [((), 1), (("--mirror",), 2)])
def test_the_bios_then_starts_it_once(bench, options, starts):
    bench.pack(make_rom(16 * KB, header() + RETURNING_INIT), *options)
    report = cartsim(bench.output, "--machine", "msx1", "--quick-boot", "--trace-port", 0x2E,
                     "--expect-out", 0x2E, "--wait", 0.2)
    assert report.traced == b"\1" * starts


@pytest.mark.parametrize("code, is_mirrored", [
    ("CD 00 41 C0", False), ("F5 CD 00 41 F1 C3 A2 00", False), ("CD 00 41", True),
    ("31 00 F0 CD 00 41 C9", True), ("21 00 41 E5 C9", True), ("CD 00 81 C9", True),
], ids=["may return", "through the BIOS", "loops", "own stack", "jumps by RET", "uses a mirror"])
def test_only_an_init_that_returns_loses_its_mirrors(bench, code, is_mirrored):
    assert bench.pack(program(16 * KB, code, at_4100="C9"))["mirrored"] == is_mirrored


@pytest.mark.parametrize("size, code, mapper", [
    (4 * MB, f"32 FD 7F 32 FE 7F 32 FF 7F {SCC_REGISTERS}", "yamanooto"),
    (512 * KB, f"3E 01 32 FF 7F 32 FE 7F {SCC_REGISTERS}", "yamanooto"),
    (2 * MB, f"32 FE 7F 32 FF 7F {SCC_REGISTERS}", "konami-ultimate"),
    (2 * MB, f"32 FF 7F {SCC_REGISTERS}", "konami-scc"),
    (16 * KB, "CD 00 80 CD 00 81", "namco"),
], ids=lambda value: value if isinstance(value, str) and " " not in value else "")
def test_rarer_cartridges(bench, size, code, mapper):
    assert bench.pack(program(size, code, at_6000="C9", at_6100="C9"))["type"] == mapper


@pytest.mark.parametrize("text", [b"ABOUT this game\r\n" * 9, "ABOUT ゲーム\n".encode() * 3000,
                                  b"x" * 16 * KB + b"ABOUT the 16 KB before this"],
                         ids=["short", "long and Japanese", "in the second page"])
@pytest.mark.parametrize("name", ["x.rom", "x.ascii8.rom"])
def test_a_text_is_refused(bench, text, name):
    assert "text file" in bench.refusal(bench.put(name, text))


@pytest.mark.parametrize("patched, kind, mapper, note", [
    (mega_rom("ascii8", seed=1), "KoeiSRAM8", "koei-sram8", "before the patch"),
    (mega_rom("konami-scc"), "KoeiSRAM8", "konami-scc", "changes the ROM's type"),
    (mega_rom("ascii8", 2 * MB), "KoeiSRAM8", "ascii8", "changes the ROM's type"),
], ids=["a translation", "a conversion", "grown"])
def test_a_rom_is_recognised_before_and_after_its_patch(bench, patched, kind, mapper, note):
    original = mega_rom("ascii8")
    report = bench.pack(original, "--patch", bench.put("p.bps", stick_files.bps(original, patched)),
                        "--database", bench.put("db.xml", database_of((original, kind))))
    assert (report["type"], report["title"]) == (mapper, "Known") and has_note(report, note)


def test_the_homebrew_corpus(tmp_path):
    """`make bench` also runs the ROMs that get another type than their own."""
    samples = read_corpus(outside("homebrew"))
    pairs = [(one, recognise(without_signature(one.rom), tmp_path).types) for one in samples]
    assert [one.source for one, types in pairs if one.true_type not in types[:3]] == []
    assert sum(one.true_type == types[0] for one, types in pairs) >= 0.99 * len(samples)
