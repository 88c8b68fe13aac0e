"""Everyday slips cost nothing, and their messages name the true cause."""

import json
import os
import resource
import struct

import pytest

from support.loadrom import EARLIER_IMAGE, filler, make_rom, mega_rom, zip_of
from support.tools import KB, MB

ROM = mega_rom("konami")


@pytest.mark.parametrize("contents", [ROM, zip_of({"a.rom": ROM}), b"notes", b"UF2\n", bytes(KB)],
                         ids=["a ROM", "a zip", "text", "half a magic", "zeroes"])
@pytest.mark.parametrize("arguments", ["-o a.rom b.rom", "-o a.rom b.rom b.rom", "-o link b.rom",
                                       "-o a.rom a.rom b.rom", "--selftest -o a.rom"])
def test_nothing_but_a_uf2_file_is_replaced(bench, contents, arguments):
    victim = bench.folder / bench.put("a.rom", contents)
    (bench.folder / "link").symlink_to(victim)
    bench.put("b.rom", make_rom(16 * KB))
    assert "is not a UF2 file, so it is not overwritten" in bench.refusal(*arguments.split())
    assert victim.read_bytes() == contents


def test_the_usual_output_is_guarded_too(bench):
    bench.output.write_bytes(ROM)
    assert bench.run("--selftest").returncode == 2 and bench.output.read_bytes() == ROM


@pytest.mark.parametrize("contents", [b"", EARLIER_IMAGE])
def test_an_empty_file_or_a_uf2_file_is_replaced(bench, contents):
    bench.output.write_bytes(contents)
    bench.pack(ROM)
    assert bench.record().rom == ROM


def test_a_star_may_name_the_last_output(bench):
    names = [bench.put("a.rom", ROM), bench.put("b.rom", make_rom(8 * KB))]
    first = bench.report(*names)
    assert bench.report(*names, "loadrom.uf2")["entries"] == first["entries"]


def lha(method, start=b"\x20\x5A"):
    return start + method + struct.pack("<2I", len(ROM), len(ROM)) + bytes(19) + ROM


@pytest.mark.parametrize("arguments, cause", [
    ("--mapper konami game.rom", "Use --type konami."),
    ("game.rom -m ASCII8", "Use --type ASCII8."),
    ("--mapper=konami game.rom", "Use --type NAME."),
    ("game.rom konami", "use --type konami."),
    ("My Game.rom", 'quotes around a name that has spaces: "My Game.rom"'),
    ("a.ips", "a.ips is a patch, not a ROM"),
    ("patch.zip", "a.ips in patch.zip is a patch, not a ROM"),
    ("nameless", "nameless is a patch, not a ROM"),
    ("a.sram", "a.sram is a save, not a ROM"),
    ("--patch a.ips", "need the ROM too"),
    ("a.ups", "only IPS and BPS are known"),
    ("stored.lzh", "an LHA archive"),
    ("lh7", "an LHA archive"),
    ("like a ROM.pma", "an LHA archive"),
    ("odd.lzh", "an archive. Unpack it"),
])
def test_the_message_names_the_true_cause(bench, arguments, cause):
    for name, contents in {
        "game.rom": ROM, "My Game.rom": ROM, "a.ips": b"PATCHEOF", "nameless": b"PATCHEOF",
        "patch.zip": zip_of({"a.ips": b"PATCHEOF", "a.txt": b"a"}), "a.sram": bytes(8 * KB),
        "a.ups": b"UPS1" + bytes(20), "stored.lzh": lha(b"-lh0-"), "lh7": lha(b"-lh7-"),
        "like a ROM.pma": lha(b"-pm2-", b"AB"), "odd.lzh": filler(KB),
    }.items():
        bench.put(name, contents)
    assert cause in bench.refusal(*([arguments] if ".pma" in arguments else arguments.split()))


def test_all_the_roms_of_an_archive_are_seen_and_packed(bench):
    names = [f"Game {number:02}" for number in range(30)]
    bench.put("x.zip", zip_of({f"{name}.rom": make_rom(8 * KB, seed=name) for name in names}))
    assert all(f" {name}\n" in bench.text("--info", "x.zip") for name in names)
    assert not bench.output.exists()
    assert [entry["name"] for entry in bench.report("x.zip")["entries"]][:30] == names
    assert bench.report("x.zip", "--member", "Game 29.rom")["name"] == "Game 29"


@pytest.mark.parametrize("control", [b"\x1B[2J", "\x9B2J".encode(), b"\x9B2J", b"\r", b"\x07",
                                     b"\x7F", "\u202E".encode()], ids=repr)
@pytest.mark.parametrize("as_json", [[], ["--json"]], ids=["text", "JSON"])
def test_names_stay_text(bench, control, as_json):
    name = os.fsdecode(b"a" + control + b"z")
    placeholder = "n" * len(os.fsencode(name))
    archive = zip_of({f"{placeholder}/{placeholder}.rom": ROM, f"{placeholder}.ips": b"PATCH",
                      f"{placeholder}.txt": b"a"}).replace(placeholder.encode(), os.fsencode(name))
    for path, contents in {f"{name}.rom": ROM, f"{name}.txt": b"a", f"{name}.zip": archive,
                           f"f/{name}/{name}.rom": ROM, f"f/{name}.zip": archive}.items():
        bench.put(path, contents)
    drive = bench.boot_drive(name + " drive")
    for arguments in ([f"{name}.rom", "-o", f"{name}.uf2", "--drive", drive], [f"{name}.txt"],
                      [f"{name}.zip"], ["f"], ["--info", "loadrom.uf2"], [name], [f"--{name}"],
                      ["-t", name], ["-s", "--nextor", f"{name}.rom"]):
        result = bench.run(*as_json, *arguments)
        shown = (result.stdout + result.stderr).decode()
        assert shown.replace("\n", "").isprintable() and "a" in shown, arguments


def test_flashing_needs_no_file(bench):
    """A folder in the output's place stands in for a read-only one, in which root could write."""
    bench.output.mkdir()
    drive = bench.boot_drive()
    report = bench.report(bench.put("x.rom", ROM), "--drive", drive)
    assert report["output"] is None and "No UF2 file was kept" in report["notes"][-1]
    assert (drive / "DAYBREAK.UF2").stat().st_size > 2 * len(ROM)
    assert bench.run("x.rom", "--drive", drive, "-o", "nowhere/x.uf2").returncode == 1


def limit_address_space(megabytes):
    return lambda: resource.setrlimit(resource.RLIMIT_AS, (megabytes * MB, megabytes * MB))


@pytest.mark.parametrize("start, option, cause", [
    (b"PK\3\4", [], "over 256 MB"), (b"\x1F\x8B\x08", [], "over 256 MB"),
    (b"AB", [], "the flash holds"), (EARLIER_IMAGE, ["--info"], "the flash holds"),
    (b"PATCH", ["x.rom", "--patch"], "too large"), (b"\0", ["x.rom", "--save"], "too large"),
    (b"<", ["x.rom", "--database"], "too large"), (b"\0", ["x.rom", "--firmware"], "too large"),
    (b"AB", ["-s", "--nextor"], "too large"),
])
def test_a_huge_file_is_refused_unread(bench, start, option, cause):
    bench.put("x.rom", ROM)
    os.truncate(bench.folder / bench.put("huge", start), 100 * KB * MB)
    result = bench.run("--json", *option, "huge", preexec_fn=limit_address_space(30))
    assert result.returncode == 2 and cause in json.loads(result.stdout)["error"]


def test_running_out_of_memory_is_json_too(bench):
    os.truncate(bench.folder / bench.put("x.rom", ROM), 15 * MB)
    result = bench.run("--json", "x.rom", "-t", "neo16", preexec_fn=limit_address_space(20))
    assert result.returncode == 1 and "out of memory" in json.loads(result.stdout)["error"]
