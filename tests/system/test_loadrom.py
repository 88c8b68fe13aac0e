"""loadrom's command line, its report and the file that it writes."""

import json
import os
import resource
import struct

import pytest

from support.loadrom import EARLIER_IMAGE, header, make_rom, mega_rom, other_firmware
from support.tools import BUILD, KB, MB


def test_the_image_is_firmware_record_and_rom(bench):
    rom = mega_rom("konami")
    assert bench.text(bench.put("Gradius.rom", rom)).splitlines() == [
        "ROM Type: Konami [Guessed from bank writes]",
        "ROM Name: Gradius",
        "ROM Size: 131072 bytes",
        "Engine: default",
        "Pico Offset: 0x0000003B",
        "UF2 Output: loadrom.uf2",
    ]
    record = bench.record()
    assert (record.name, record.type, record.offset, record.rom) == (b"Gradius", 7, 59, rom)


@pytest.mark.parametrize("options, binary", [([], "daybreak"), (["--classic"], "daybreak_classic")])
def test_each_engine_is_built_in(bench, options, binary):
    bench.pack(make_rom(16 * KB), *options)
    built = (BUILD / "firmware" / f"{binary}.bin").read_bytes()
    play = (BUILD / "firmware" / f"{binary}_play.bin").read_bytes()
    packed = bench.record().firmware
    label, after_label = built.index(b"Daybreak"), built.index(b"Daybreak") + 24
    assert packed[:label] == built[:label] and built[after_label:].startswith(packed[after_label:])
    assert packed.endswith(play)


def test_json_has_the_promised_fields(bench):
    report = bench.pack(make_rom(32 * KB), "-o", "out.uf2", name="A game.rom")
    promised = {"name": "A game", "type": "plain", "start": 0x4000, "size": 32 * KB,
                "detected_by": "header", "output": "out.uf2"}
    assert promised.items() <= report.items()


@pytest.mark.parametrize("arguments", [["missing.rom"], ["--nonsense"], ["-t", "mmc3", "x"]])
def test_a_failure_is_one_json_object_too(bench, arguments):
    result = bench.run(*arguments, "--json")
    assert result.returncode == 2
    assert result.stderr.decode() == f"loadrom: {json.loads(result.stdout)['error']}\n"


def test_help_and_version(bench):
    assert "konami-scc" in bench.text("--help")
    assert bench.text("--version").startswith("loadrom (Daybreak) ")


@pytest.mark.parametrize("arguments, cause", [
    ("", "no ROM was named"),
    ("x.rom y.rom", "cannot open y.rom"),
    ("x.rom --frobnicate", "unknown option --frobnicate"),
    ("x.rom -qs", "unknown option -q"),
    ("x.rom -o", "-o needs a value"),
    ("x.rom --output=", "file name is empty"),
    ("x.rom -t mmc3", "The types are: plain, linear48, konami"),
    ("x.rom --start 0x5000", "--start takes"),
    ("x.rom --start 0x4000 -t ascii8", "need a plain ROM"),
    ("x.rom --flash-size 3M", "power of two"),
    ("x.rom --flash-size 32M", "power of two"),
    ("x.rom --flash-size -2", "power of two"),
    ("x.rom -s", "take no ROM"),
    ("x.rom --selftest", "its own ROM"),
    ("x.rom --no-readback", "needs the memory mapper"),
    ("x.rom --nextor x.rom", "--nextor needs"),
    ("x.rom --selftest-size 64", "needs --selftest"),
    ("x.rom --firmware x.rom --classic", "Give only one"),
    ("x.rom --firmware x.rom --bridge", "no room for --bridge"),
    ("-m -t konami", "Leave out --type"),
    ("x.rom --member x.rom", "not a zip archive"),
    ("-s --database x.rom", "need a ROM"),
    ("x.rom --wait soon", "--wait takes"),
    ("x.rom --info --drive .", "writes nothing"),
    ("--selftest -t plain --selftest-size 20", "16 or 32 KB"),
    ("--info", "needs a file"),
    ("missing.rom", "No such file"),
    ("x.rom --firmware .", "is a folder"),
    ("x.rom -o .", "is a folder"),
])
def test_a_wrong_call_names_its_cause(bench, arguments, cause):
    bench.put("x.rom", make_rom(16 * KB))
    assert cause in bench.refusal(*arguments.split())


@pytest.mark.parametrize("size, mapper, packed_size", [
    (100, "plain", 8 * KB), (8 * KB + 1, "plain", 16 * KB), (100_001, "ascii8", 104 * KB),
    (100_001, "ascii16", 112 * KB), (24 * KB, "neo16", 32 * KB),
])
def test_odd_sizes_are_padded_to_whole_banks(bench, size, mapper, packed_size):
    rom = make_rom(size)
    report = bench.pack(rom, "-t", mapper)
    assert (report["size"], report["packed_size"]) == (size, packed_size)
    assert bench.record().rom == rom.ljust(packed_size, b"\xFF")


def test_a_rom_must_fit_its_mapper_and_the_flash(bench):
    bench.put("x.rom", make_rom(2 * MB))
    assert "too large for the type plain" in bench.refusal("x.rom", "-t", "plain")
    assert "beside the firmware" in bench.refusal("x.rom", "-t", "ascii8", "--flash-size", "2")
    assert "flash holds 1024 KB" in bench.refusal("x.rom", "-t", "ascii8", "--flash-size", "1MB")
    assert bench.report("x.rom", "-t", "ascii8", "--flash-size", "4096k")["type"] == "ascii8"
    assert "too large" in bench.refusal("/dev/zero")


def test_an_image_may_fill_the_flash_to_the_last_byte(bench):
    options = ["--firmware", bench.put("f.bin", other_firmware(1001)), "--flash-size", "128K",
               "-t", "ascii8"]
    room = 128 * KB - 1001 - 59
    bench.pack(make_rom(room), *options)
    assert bench.record(1001).after == b""
    assert f"room for {room} " in bench.refusal(bench.put("x.rom", make_rom(room + 1)), *options)


def test_another_firmware_gets_just_the_record_and_the_rom(bench):
    firmware, rom = other_firmware(), make_rom(20_001)
    bench.pack(rom, "--firmware", bench.put("other.bin", firmware))
    record = bench.record(len(firmware))
    assert (record.firmware, record.type, record.rom) == (firmware, 2, rom)
    assert set(record.after) == {0xFF}


def test_another_firmware_learns_a_start_only_from_the_type(bench):
    options = ["--firmware", bench.put("other.bin", other_firmware())]
    assert bench.pack(make_rom(32 * KB, at=16 * KB), *options)["record_type"] == 4
    bench.put("x.rom", make_rom(16 * KB, header(init=0x8010)))
    assert "starts at 8000h" in bench.refusal("x.rom", *options)


@pytest.mark.parametrize("firmware", [b"\0" + other_firmware()[1:], other_firmware()[:100]],
                         ids=["changed", "short"])
def test_a_firmware_that_would_not_boot_is_refused(bench, firmware):
    bench.put("x.rom", make_rom(16 * KB))
    assert "boot2 checksum" in bench.refusal("x.rom", "--firmware", bench.put("f.bin", firmware))


def test_options_travel_in_the_extension(bench):
    bench.pack(make_rom(16 * KB), "--bridge", "--no-mirror", "--start", "8000h")
    assert struct.unpack_from("<IH", bench.record().after, 4) == (0b101, 0x8000)


@pytest.mark.parametrize("options, expected", [
    ("", ("konami-scc", False)), ("-t neo16", ("neo16", False)), ("--bridge", ("konami-scc", True)),
])
def test_the_self_test_takes_the_hardware_from_the_options(bench, options, expected):
    report = bench.report("--selftest", *options.split())
    assert (report["type"], report["bridge"], report["notes"]) == (*expected, [])


def test_the_output_is_the_same_every_time(bench):
    rom = mega_rom("ascii8")
    bench.pack(rom)
    first = bench.output.read_bytes()
    bench.pack(rom, name="elsewhere/x.rom")
    assert bench.output.read_bytes() == first


@pytest.mark.parametrize("output", ["x.rom", "./x.rom", "soft.uf2", "hard.uf2", "f.bin"])
def test_the_output_never_replaces_an_input(bench, output):
    rom, firmware = make_rom(16 * KB), other_firmware()
    os.link(bench.folder / bench.put("x.rom", rom), bench.folder / "hard.uf2")
    (bench.folder / "soft.uf2").symlink_to("x.rom")
    message = bench.refusal("x.rom", "--firmware", bench.put("f.bin", firmware), "-o", output)
    assert "would overwrite the input" in message
    assert (bench.folder / output).read_bytes() in (rom, firmware)


def test_a_write_that_fails_halfway_keeps_the_earlier_file(bench):
    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100 * KB, 100 * KB))

    bench.put("x.rom", mega_rom("ascii8"))
    assert "cannot write loadrom.uf2" in bench.refusal("x.rom", status=1, preexec_fn=limit_files)
    assert "No such file" in bench.refusal("x.rom", "-o", "nowhere/x.uf2", status=1)


def test_a_link_stays_a_link_and_the_file_keeps_its_mode(bench):
    target = bench.folder / bench.put("kept/target.uf2", EARLIER_IMAGE)
    target.chmod(0o640)
    bench.output.symlink_to(target)
    bench.pack(make_rom(16 * KB))
    assert bench.output.is_symlink() and bench.record().type == 1
    assert target.stat().st_mode & 0o777 == 0o640


def test_pipes_work_at_both_ends(bench):
    result = bench.run("/dev/stdin", "-o", "/dev/stderr", input=make_rom(16 * KB))
    bench.output.write_bytes(result.stderr)
    assert bench.record().rom == make_rom(16 * KB)


@pytest.mark.parametrize("file_name, name", [
    ("Aventura en España.ROM", "Aventura en España"),
    ("魔" * 20 + ".mx1", "魔" * 16),
    ("a" * 49 + "é.Mx2", "a" * 49),
    ("a" * 48 + "é.BIN", "a" * 48 + "é"),
    ('say "hi" \\ there.rom', 'say "hi" \\ there'),
    ("two\nlines.rom", "two?lines"),
    (os.fsdecode(b"Espa\xf1a \xed\xa0\x80.rom"), "Espa?a ???"),
    ("Game v1.2.PL-16.rom", "Game v1.2"),
    ("-dash", "-dash"),
])
def test_names_fit_the_record_and_are_valid_in_json(bench, file_name, name):
    report = bench.pack(make_rom(16 * KB), name=file_name)
    assert report["name"] == bench.record().name.decode() == name


def test_an_output_name_in_another_encoding_is_valid_in_json(bench):
    assert bench.pack(make_rom(16 * KB), "-o", b"\xff\t.uf2")["output"] == "\ufffd\t.uf2"


@pytest.mark.parametrize("rom, options", [
    (make_rom(16 * KB), ["--start", "0x8000", "--no-mirror", "--classic"]),
    (mega_rom("konami-scc"), ["--bridge"]),
    (make_rom(32 * KB), ["--firmware", "other.bin"]),
], ids=["plain", "mapper", "other firmware"])
def test_info_reads_back_what_was_packed(bench, rom, options):
    bench.put("other.bin", other_firmware())
    packed = bench.pack(rom, *options)
    assert bench.report("--info", "loadrom.uf2") == {
        **packed, "detected_by": "record", "certainty": None, "candidates": [], "output": None}


def test_info_on_a_rom_writes_nothing(bench):
    report = bench.report("--info", bench.put("x.rom", mega_rom("ascii8")))
    assert (report["type"], report["output"]) == ("ascii8", None)
    assert os.listdir(bench.folder) == ["x.rom"]


@pytest.mark.parametrize("offset, cause", [
    (40, "boot2 checksum"), (28, "another chip"), (-20 * 512 + 40, "is damaged"),
    (-1, "would not write"),
])
def test_info_finds_a_changed_byte(bench, offset, cause):
    bench.pack(mega_rom("ascii8"))
    uf2 = bytearray(bench.output.read_bytes())
    assert "lacks some of its blocks" in bench.refusal("--info", bench.put("x.uf2", uf2[:-512]))
    uf2[offset] ^= 1
    assert cause in bench.refusal("--info", bench.put("x.uf2", uf2))
