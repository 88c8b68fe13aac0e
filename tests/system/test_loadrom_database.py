"""openMSX's software database: the built-in table, and a newer file."""

import hashlib
import re
from collections import Counter
from xml.etree import ElementTree

import pytest

from support.loadrom import database_of, filler, header, make_rom, mega_rom, zip_of
from support.tools import BUILD, KB, outside


@pytest.fixture(scope="module")
def debian_dumps():
    cache = (BUILD / "CMakeCache.txt").read_text()
    return dumps_in(re.search(r"^DAYBREAK_DATABASE:\w+=(.*)", cache, re.MULTILINE)[1])


def dumps_in(path):
    """(SHA-1, system, type, title) for each dump, read with a real XML parser."""
    def field(element, name):
        return (element.get(name) or element.findtext(name) or "").strip()

    def kind(name, start):
        return (name or "Mirrored") + start[2:] if start else name

    return [(bytes.fromhex(field(rom, "sha1") or field(rom, "hash")), field(software, "system"),
             kind(field(rom, "type"), field(rom, "start")), field(software, "title"))
            for software in ElementTree.parse(path).getroot()
            for rom in software.iter() if rom.tag in ("rom", "megarom")]


def know(bench, rom, kind, **details):
    return "--database", bench.put("db.xml", database_of((rom, kind), **details))


def test_the_table_has_every_dump_of_the_database(debian_dumps):
    table = (BUILD / "loadrom" / "database.bin").read_bytes()
    rows = re.findall(rb"(.{20})(.*?)\0(.*?)\0(.*?)\0", table, re.DOTALL)
    assert [(sha1, *map(bytes.decode, texts)) for sha1, *texts in rows] == debian_dumps


@pytest.mark.parametrize("newer", [None, "softwaredb.xml"])
def test_99_8_percent_of_the_known_dumps_are_served(bench, debian_dumps, newer):
    dumps = dumps_in(outside(newer)) if newer else debian_dumps
    kinds = Counter(kind for _, system, kind, _ in dumps if system.startswith("MSX"))
    rom = make_rom(16 * KB)
    bench.put("x.rom", rom)
    lacking = {kind: count for kind, count in kinds.items()
               if bench.run("--info", "x.rom", *know(bench, rom, kind)).returncode != 0}
    served = kinds.total() - sum(lacking.values())
    print(f"{served} of {kinds.total()} dumps are served; lacking: {lacking}")
    assert kinds.total() > 5000 and served >= 0.998 * kinds.total()


def test_the_table_is_built_in(bench, debian_dumps):
    """The known dumps are not ours to ship, so a copy of the program gets one hash changed."""
    sha1, _, _, title = [dump for dump in debian_dumps if dump[2] == "KonamiSCC"][-1]
    rom = mega_rom("ascii8")
    bench.move_program("bin")
    bench.program.write_bytes(bench.program.read_bytes().replace(sha1, hashlib.sha1(rom).digest()))
    report = bench.pack(rom)
    assert (report["type"], report["detected_by"], report["title"]) == (
        "konami-scc", "database", title)
    assert "SCC music is heard" in report["notes"][0]
    assert bench.pack(rom, *know(bench, rom, "ASCII16"))["type"] == "ascii16"


def test_it_comes_after_a_tag_and_before_a_signature(bench):
    rom = make_rom(128 * KB, header() + b"ROM_NEO8")
    options = know(bench, rom, "ascii16")
    assert "ROM Type: ASCII16 [Software database]" in bench.text(bench.put("x.rom", rom), *options)
    tagged = bench.pack(rom, *options, name="x.Konami.rom")
    assert (tagged["type"], tagged["detected_by"]) == ("konami", "tag")
    assert tagged["notes"] == ["The database gives this dump the type ascii16."]


@pytest.mark.parametrize("kind, start, mirrored", [
    ("Mirrored", 0x8000, True), ("", 0x8000, True), ("Normal", 0x8000, False),
    ("Mirrored4000", 0x4000, True), ("0x0000", 0, False), ("0x4000", 0x4000, False),
    ("Page12", 0x4000, False), ("page2", 0x8000, False),
])
@pytest.mark.parametrize("options", [[], ["-t", "plain"]])
def test_it_places_plain_roms(bench, kind, start, mirrored, options):
    rom = make_rom(16 * KB, header(init=0x8010))
    report = bench.pack(rom, *know(bench, rom, kind), *options)
    assert (report["type"], report["start"], report["mirrored"]) == ("plain", start, mirrored)


def test_the_older_layout_and_the_ways_of_xml(bench):
    rom = make_rom(8 * KB)
    sha1 = hashlib.sha1(rom).hexdigest().upper()
    xml = f"""\ufeff<?xml version="1.0"?><!DOCTYPE softwaredb SYSTEM "x.dtd">\r
        <softwaredb><![CDATA[ > <rom sha1="{sha1}" type="Konami"/> ]]>
        <!-- > <rom sha1="{sha1}" type="Konami"/> -->
        <software remark='a > "b"'><title> Tom &amp; J&#233;rry &#x9B54;&nbsp;</title>
          <dump><megarom><type>ASCII8</type><hash>too short</hash></megarom></dump>
          <dump><rom><start>0x8000</start><type>Normal</type><hash>
            {sha1}</hash></rom></dump></software></softwaredb>"""
    report = bench.pack(rom, "--database", bench.put("db.xml", xml.encode()))
    assert (report["title"], report["start"], report["mirrored"]) == (
        "Tom & Jérry 魔&nbsp;", 0x8000, False)


def test_a_database_beside_the_program_is_read(bench):
    rom = mega_rom("konami")
    bench.move_program("bin")
    bench.put("bin/softwaredb.xml", database_of((rom, "ASCII8")))
    assert bench.pack(rom)["type"] == "ascii8"


@pytest.mark.parametrize("change", [
    lambda rom: rom * 2, lambda rom: rom.ljust(512 * KB, b"\xFF"), lambda rom: rom + b"junk",
    lambda rom: rom * 2 + b"\x1A" * 128, lambda rom: zip_of({"x.rom": rom}),
], ids=["twice", "erased", "trailer", "twice and a trailer", "zipped"])
def test_a_known_dump_is_known_in_any_form_and_needs_no_header(bench, change):
    rom = filler(128 * KB)
    assert bench.pack(change(rom), *know(bench, rom, "ASCII8"))["detected_by"] == "database"
    assert bench.record().rom == rom


@pytest.mark.parametrize("kind, system, cause", [
    ("Halnote", "MSX2", '"Big Game", which needs the Halnote hardware'),
    ("Mirrored", "ColecoVision", '"Big Game", a ROM for the ColecoVision'),
])
def test_a_known_dump_that_cannot_run_is_refused_by_name(bench, kind, system, cause):
    rom = make_rom(32 * KB)
    options = know(bench, rom, kind, title="Big Game", system=system)
    assert cause in bench.refusal(bench.put("x.rom", rom), *options)
    assert bench.pack(rom, *options, "-t", "ascii8")["type"] == "ascii8"


@pytest.mark.parametrize("xml, cause", [
    (b"<html>Sign in</html>", "lists no dumps"),
    (database_of((b"", "ASCII8"))[:-10], "cut short"),
    (database_of((b"", "ASCII8")).decode().encode("utf-16"), "in UTF-8"),
], ids=["web page", "cut", "UTF-16"])
def test_a_bad_database_is_refused(bench, xml, cause):
    bench.put("x.rom", make_rom(16 * KB))
    assert cause in bench.refusal("x.rom", "--database", bench.put("db.xml", xml))
