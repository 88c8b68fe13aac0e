"""cartsim as a user meets it: options, reports, exit codes and bad input."""

import json
import os
import re
import shutil
from pathlib import Path

import pytest

from support.programs import DONE_PORT, TRACE_PORT, program_rom
from support.tools import CARTSIM, ROOT, TEST_BIOS, cartsim, pack, run

HELLO = """
        ld hl,text
next:   ld a,(hl)
        out (TRACE),a
        call 00A2h
        inc hl
        or a
        jr nz,next
"""
QUICK = ["--bios", TEST_BIOS]


@pytest.fixture(scope="module")
def rom(tmp_path_factory):
    return program_rom(tmp_path_factory.mktemp("hello"), HELLO, 'text: db "Hello",0')


@pytest.fixture(scope="module")
def image(rom):
    return pack(rom.parent, rom=rom)


def refusal(*arguments, **options):
    result = run(CARTSIM, *arguments, **options)
    assert result.returncode == 2
    assert result.stderr.startswith("cartsim: ")
    if "--json" in arguments:
        assert result.stderr == f"cartsim: {json.loads(result.stdout)['error']}\n"
    return result.stderr


def test_version():
    result = run(CARTSIM, "--version")
    assert result.returncode == 0
    assert re.fullmatch(r"cartsim \(Daybreak\) \d+\.\d+\.\d+\n", result.stdout)


def test_every_option_in_the_help_is_in_the_manual():
    result = run(CARTSIM, "--help")
    options = re.findall(r"^  (--[a-z-]+)", result.stdout, re.MULTILINE)
    manual = (ROOT / "docs" / "cartsim.md").read_text()
    assert result.returncode == 0 and {"--machine", "--usb", "--vcd"} <= set(options)
    assert [option for option in options if not option.startswith("--usb")
            and not re.search(f"{option}(?![a-z-])", manual)] == []


def test_the_manual_has_the_table_of_delays():
    table = run(CARTSIM, "--list-timing").stdout
    assert "sltsl-rise" in table and table in (ROOT / "docs" / "cartsim.md").read_text()


def test_the_plain_report_has_the_screen_the_steps_and_a_summary(image):
    result = run(CARTSIM, image, *QUICK, "--expect=Hello", "--peek", "0x4000:2")
    assert (result.returncode, result.stderr) == (0, "")
    assert "\nHello\n" in result.stdout
    assert re.search(r"At 0\.3\d\d s: --expect Hello", result.stdout)
    assert re.search(r"Simulated .* 0 added wait states, 0 violations", result.stdout)


def test_the_json_report(image):
    report = cartsim(image, *QUICK, "--trace-port", TRACE_PORT, "--expect-out", f"{TRACE_PORT}:108",
                     "--expect", "Hello", "--wait", 0.1, "--expect-out", DONE_PORT,
                     "--seconds", 0.5, check=False)
    assert len(report.screen) == 24 and report.screen[1] == "Hello"
    assert [step["step"] for step in report.steps] == ["expect-out", "expect", "wait"]
    assert report.steps[0]["seconds"] == report.trace_seconds[2]
    assert report.steps[2]["seconds"] == pytest.approx(report.steps[1]["seconds"] + 0.1, abs=1e-5)
    assert report.traced == b"Hello\0"
    assert report.seconds == pytest.approx(0.5, abs=1e-5)
    assert report.t_states == pytest.approx(0.5 * 3579545, abs=30)
    assert report.reads > report.fetches > 0
    assert (report.added_waits, report.max_wait_ns, report.violations) == (0, 0, [])
    assert report.chip["system_hz"] == 200_000_000
    assert report.exit_code == 1 and "never wrote to port" in report.failure


def test_json_keeps_quotes_backslashes_and_spaces(tmp_path):
    lines = ['say "hi" A:\\', "a  b // c /* d */"]
    text = ",".join(map(str, "\r\n".join(lines).encode()))
    rom = program_rom(tmp_path, HELLO, f"text: db {text},0")
    assert cartsim(pack(tmp_path, rom=rom), *QUICK, "--expect-out", DONE_PORT).screen[1:3] == lines


def test_without_steps_seconds_is_the_length(image):
    report = cartsim(image, "--seconds", 0.05)
    assert (report.steps, report.failure) == ([], None)
    assert report.seconds == pytest.approx(0.05, abs=1e-5)


def test_a_text_that_never_comes_fails(image):
    result = run(CARTSIM, image, *QUICK, "--expect", "Goodbye", "--seconds", 0.35)
    assert result.returncode == 1
    assert "Hello" in result.stdout and 'never showed "Goodbye"' in result.stderr


def test_a_rejected_text_fails_at_once(image):
    report = cartsim(image, *QUICK, "--reject", "Hello", check=False)
    assert report.exit_code == 1 and "Hello" in report.failure and report.seconds < 0.4


@pytest.mark.parametrize("option, value", [
    ("--machine", "msx3"), ("--machine", "msx2:"), ("--ram", "100"), ("--ram", "0"),
    ("--ram", "8192"), ("--ram", "64K"), ("--ram", "4294967360"), ("--mhz", "0"), ("--mhz", "3,58"),
    ("--mhz", "nan"), ("--seconds", "-1"), ("--seconds", ""), ("--seconds", "1e30"),
    ("--slot", "3"), ("--edges", "late"), ("--timing", "rd"), ("--timing", "nothing=5"),
    ("--timing", "rd=5,"), ("--timing", "rd=-5"), ("--flash-size", "3M"), ("--flash-size", "32"),
    ("--flash-size", "M"), ("--reset", "soon"), ("--reset", "1:"), ("--pause", "1"),
    ("--turbo", "1:99"), ("--peek", "0xFFFF:2"), ("--peek", "0x"), ("--expect", ""),
    ("--expect", "two\nlines"), ("--expect", "é"), ("--type", "é"), ("--reject", "x" * 81),
    ("--expect-out", "256"), ("--trace-port", "-1"), ("--other-wait", "0"),
    ("--vcd-window", "2:1"), ("--mask-rom", "konami:0"), ("--boot-delay", "5ms"),
    ("--assume", "nothing=1"), ("--assume", "rosc-hz=0"),
    ("--usb-ready", "x"), ("--usb-fault", "melt@1")])
def test_a_bad_value_is_refused_with_the_cure(image, option, value):
    message = refusal(image, "--json", option, value)
    assert option in message and len(message) > len(f"cartsim: {option} {value}") + 10


@pytest.mark.parametrize("arguments, words", [
    (["--fast"], "no option --fast"), (["-x"], "no option -x"), (["--sec", "1"], "no option --sec"),
    (["--seconds"], "needs a value"), (["--json=1"], "takes no value"),
    (["second.uf2"], "one image"), (["--disk", "x"], "use --usb"),
    (["--answers", "x"], "goes with --cycles"), (["--cycles", "-", "--json"], "--answers"),
    (["--cycles", "-", "--expect", "x"], "no steps"),
    (["--mask-rom", "plain"], "takes the ROM itself"),
    (["--mask-rom", "plain", "--usb-hub"], "no USB port"),
    (["--wait", "1"] * 257, "at most 256"), (["--reset", "1"] * 257, "at most 256")])
def test_a_wrong_call_is_refused(image, tmp_path, arguments, words):
    assert words in refusal(image, *arguments, cwd=tmp_path)
    assert list(tmp_path.iterdir()) == []


def test_a_refusal_is_json_wherever_that_is_asked_for_and_whatever_it_quotes(tmp_path):
    assert "no option --fast" in refusal("--fast", "--json")
    result = run(CARTSIM, "--json", os.fsdecode("é".encode() + b"\xe9.uf2"), cwd=tmp_path)
    assert "cannot open é?.uf2" in json.loads(result.stdout)["error"]


def test_no_image():
    assert "name a UF2 file" in refusal()


def other_chip(uf2):
    return uf2[:28] + bytes.fromhex("59FF8BE4") + uf2[32:]


@pytest.mark.parametrize("spoil, words", [
    (lambda uf2: b"", "is empty"), (lambda uf2: b"AB" + bytes(16382), "loadrom first"),
    (lambda uf2: uf2[:100], "not a UF2"), (lambda uf2: uf2[:-512], "--partial"),
    (lambda uf2: uf2[:-1] + b"?", "damaged"), (other_chip, "another chip")])
def test_a_bad_image_is_refused(image, tmp_path, spoil, words):
    (tmp_path / "bad.uf2").write_bytes(spoil(image.read_bytes()))
    message = refusal(tmp_path / "bad.uf2", "--json")
    assert "bad.uf2" in message and words in message


@pytest.mark.parametrize("option", [None, "--bios", "--sub-rom", "--usb"])
@pytest.mark.parametrize("make", [Path.exists, os.mkdir, os.mkfifo, Path.touch],
                         ids=["missing", "folder", "pipe", "empty"])
def test_an_unusable_file_is_named(image, tmp_path, option, make):
    path = tmp_path / "thing"
    make(path)
    assert str(path) in (refusal(image, option, path) if option else refusal(path))


def test_a_bios_of_the_wrong_size_is_refused(image, rom):
    assert "32768" in refusal(image, "--bios", rom)


def test_a_partial_image_runs_on_request(image, tmp_path):
    (tmp_path / "part.uf2").write_bytes(image.read_bytes()[512:])
    assert cartsim(tmp_path / "part.uf2", "--partial", "--seconds", 0.05).chip["in_boot_loader"]


def test_an_image_larger_than_the_flash_gets_a_warning(tmp_path):
    image = pack(tmp_path, "-t", "ascii16", rom=b"AB".ljust(128 << 10, b"\1"))
    report = cartsim(image, "--flash-size", "128K", "--seconds", 0.02, check=False)
    assert "larger than the flash" in report.errors


@pytest.mark.parametrize("option", ["--screenshot", "--vcd", "--trace-chip"])
def test_an_output_never_overwrites_an_input(image, tmp_path, option):
    copy, disk, link = tmp_path / "copy.uf2", tmp_path / "disk.img", tmp_path / "link"
    shutil.copy(image, copy)
    disk.write_bytes(b"\1" * 65536)
    link.symlink_to(disk)
    assert "overwritten" in refusal(copy, option, copy)
    assert "overwritten" in refusal(copy, "--usb", disk, option, link)
    assert (copy.read_bytes(), disk.read_bytes()) == (image.read_bytes(), b"\1" * 65536)


def test_a_refused_run_leaves_an_old_output_alone(image, tmp_path):
    old = tmp_path / "old.png"
    old.write_text("old")
    refusal(tmp_path / "missing.uf2", "--screenshot", old)
    assert "cannot write" in refusal(image, "--screenshot", old, "--vcd", tmp_path / "no" / "x")
    assert old.read_text() == "old"


@pytest.mark.parametrize("option", ["--screenshot", "--vcd"])
def test_a_full_disk_fails_the_run(image, option):
    result = run(CARTSIM, image, "--seconds", 0.001, option, "/dev/full")
    assert result.returncode == 1 and "cannot write /dev/full" in result.stderr


def test_the_chip_trace_keeps_to_the_window(image, tmp_path):
    sizes = []
    for window in "0.05:0.05001", "0.05:0.0501":
        cartsim(image, "--seconds", 0.06, "--trace-chip", tmp_path / "trace",
                "--vcd-window", window, "--no-idle-skip")
        sizes.append((tmp_path / "trace").stat().st_size)
    assert 0 < 5 * sizes[0] < sizes[1] < 20 * sizes[0]


def test_an_assumption_about_the_chip_can_be_changed(image):
    script = "stop 0.05\nread 0x4000\n"
    assert run(CARTSIM, image, "--cycles", "-", input=script).stdout.startswith("41\n")
    slow = run(CARTSIM, image, "--cycles", "-", "--assume", "pll-lock-us=60000", input=script)
    assert slow.stdout.startswith("FF\n")


SCRIPT = "# The header\n\nstop 0.1\n  read 0x4000 2  # AB\npoll 16385 0xFF 66 1\nin 0x9E\nreport"


@pytest.mark.parametrize("script", [
    SCRIPT, SCRIPT.replace("\n", "\r\n"), "\ufeff" + SCRIPT, SCRIPT.replace(" ", "\t")])
def test_a_script_of_cycles(image, tmp_path, script):
    (tmp_path / "script").write_bytes(script.encode())
    lines = run(CARTSIM, image, "--cycles", tmp_path / "script").stdout.splitlines()
    assert lines[:3] == ["4142", "42", "FF"]
    assert json.loads(lines[3])["reads"] == 3


@pytest.mark.parametrize("line, words", [
    ("raed 1", 'no command "raed"'), ("read", "read ADDRESS [COUNT]"), ("read 65536", "ADDRESS"),
    ("read 1 2 3", "ADDRESS"), ("write 1", "BYTE"), ("write 1 256", "BYTE"), ("stop -1", "SECONDS"),
    ("mhz 50", "1..12"), ("read 4000h", "ADDRESS"), ("read 1\0 2", "not plain text")])
def test_a_mistake_in_a_script_is_named_with_its_line(image, line, words):
    message = refusal(image, "--cycles", "-", input=f"idle 1\n{line}\n")
    assert "line 2" in message and words in message


def test_a_script_stops_at_the_limit(rom):
    result = run(CARTSIM, rom, "--mask-rom", "plain", "--cycles", "-", "--seconds", 1,
                 input="stop 2\nread 0\n")
    assert result.returncode == 1 and "ran out before line 2" in result.stderr


def test_the_longest_delays_at_the_fastest_clock_do_not_upset_the_simulator(image):
    names = [line.split()[0] for line in run(CARTSIM, "--list-timing").stdout.splitlines()[1:]]
    report = cartsim(image, *QUICK, "--mhz", 12, "--seconds", 0.1, "--refresh-select", "--timing",
                     ",".join(f"{name}=1000" for name in names), check=False)
    assert report.seconds == pytest.approx(0.1, abs=1e-4)


def test_the_driver_adds_only_the_fetches_that_a_z80_needs(rom):
    def t_states(script):
        output = run(CARTSIM, rom, "--mask-rom", "plain", "--cycles", "-",
                     input=script + "\nreport")
        return json.loads(output.stdout.splitlines()[-2])["t_states"]

    assert t_states("read 0 4") == 4 * 3
    assert t_states("read 0 5") == 5 * 3 + 5
    assert t_states("write 0 1 2 3") == 3 * 3 + 5
    assert t_states("out 0 1 2") == 2 * 4 + 2 * 5
    assert t_states("out 0 1\nfetch 0\nread 0\nout 0 2") == 4 + 5 + 3 + 4
