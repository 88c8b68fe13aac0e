"""loadrom.exe from the Windows zip, under Wine: `make test-packages`."""

import gzip
import os
import pty
import re
import select
import subprocess
import zipfile

import pytest

from support.loadrom import (EARLIER_IMAGE, Bench, database_of, make_rom, mega_rom, nextor_rom,
                             read_record, zip_of)
from support.patches import ips_of
from support.tools import BUILD, KB, succeed

ROM = mega_rom("konami") + b"\r\n\x1A\n" * 2 * KB
FILES = {
    "x.rom": ROM, "plain.mx1": make_rom(12345), "x.rom.gz": gzip.compress(ROM),
    "ゲーム/España 魔城伝説.rom": ROM, "ゲーム/é.zip": zip_of({"伝説.rom": ROM, "a.txt": b"a"}),
    "p.ips": ips_of(0x100, b"\r\n"), "ゲーム/sub/y.rom": make_rom(8 * KB),
    "db.xml": database_of((ROM, "ASCII16")), "n.rom": nextor_rom(), "deep/" * 60 + "x.rom": ROM,
}


@pytest.fixture(scope="module")
def exe(tmp_path_factory):
    folder = tmp_path_factory.mktemp("windows")
    (package,) = (BUILD / "packages").glob("*.zip")
    with zipfile.ZipFile(package) as archive:
        archive.extractall(folder)
    with pytest.MonkeyPatch.context() as patch:
        for name, value in dict(WINEPREFIX=str(folder / "wine"), WINEDEBUG="-all", LC_ALL="C.UTF-8",
                                WINEDLLOVERRIDES="mscoree,mshtml=").items():
            patch.setenv(name, value)
        subprocess.run(["wineboot", "--init"], stderr=subprocess.DEVNULL, check=True)
        yield next(folder.glob("*/loadrom.exe"))
        subprocess.run(["wineserver", "--wait"], check=True)


class WineBench(Bench):
    def run(self, *arguments):
        return Bench(self.folder, "wine").run(self.program, *arguments, stdin=subprocess.DEVNULL)


@pytest.fixture
def windows(tmp_path, exe):
    bench = WineBench(tmp_path, exe)
    for name, contents in FILES.items():
        bench.put(name, contents)
    return bench


def test_it_needs_only_what_windows_has(exe):
    libraries = re.findall(r"DLL Name: (\S+)", succeed("x86_64-w64-mingw32-objdump", "-p", exe))
    assert set(map(str.lower, libraries)) == {"kernel32.dll", "msvcrt.dll"}


@pytest.mark.parametrize("arguments", [
    ["x.rom"], ["plain.mx1", "--classic"], ["x.rom.gz", "--bridge"], ["ゲーム/é.zip"],
    ["ゲーム/España 魔城伝説.rom", "-o", "ゲーム/出力.uf2"], ["x.rom", "--database", "db.xml"],
    ["-m", "--nextor", "n.rom"], ["--selftest"], ["deep/" * 60 + "x.rom"],
    ["ゲーム", "plain.mx1", "--nextor", "n.rom"], ["--menu"], ["x.rom", "--patch", "p.ips"],
], ids=lambda arguments: " ".join(arguments)[:30])
def test_it_writes_the_same_uf2_as_on_linux(windows, arguments):
    report = Bench(windows.folder).report(*arguments)
    output = windows.folder / report["output"]
    expected = output.read_bytes()
    output.write_bytes(EARLIER_IMAGE)
    assert windows.report(*arguments) == report
    assert output.read_bytes() == expected


@pytest.mark.parametrize("arguments, cause", [
    (["x.rom", "-o", ".\\X.ROM"], "would overwrite the input"),
    (["x.rom", "-o", "ゲーム"], "ゲーム is a folder"),
    (["x.rom", "-o", "plain.mx1"], "is not a UF2 file"),
    (["x.rom", "--nonsense"], "unknown option --nonsense"),
])
def test_refusals(windows, arguments, cause):
    assert cause in windows.refusal(*arguments)


def test_it_expands_wildcards_itself(windows):
    entries = windows.report("ゲーム\\*.rom", "ゲーム\\sub\\", "*.mx1")["entries"]
    assert [(entry["folder"], entry["name"]) for entry in entries][:3] == [
        ("", "España 魔城伝説"), ("", "plain"), ("", "y")]


def test_the_page_lies_beside_it(exe):
    assert (exe.parent / "daybreak.html").read_bytes() == (BUILD / "web/index.html").read_bytes()


def test_it_finds_nextor_beside_itself(windows, exe):
    (exe.parent / "Nextor 3 é.ROM").write_bytes(nextor_rom())
    assert windows.report("-s")["nextor"].endswith(("\\Nextor 3 é.ROM", "Embedded"))


def test_it_flashes_to_a_drive_letter(windows):
    drive = windows.boot_drive()
    os.symlink(drive, f"{os.environ['WINEPREFIX']}/dosdevices/r:")
    assert windows.report("x.rom", "--drive", "R:")["drive"] == "R:"
    assert (drive / "DAYBREAK.UF2").read_bytes() == windows.output.read_bytes()


def test_a_rom_that_is_dropped_on_it(windows, exe):
    """As from Explorer: a full path, some other current folder, and a console of its own."""
    rom = windows.folder / "ゲーム" / "é.zip"
    ours, theirs = pty.openpty()
    loadrom = subprocess.Popen(["wine", exe, "Z:" + str(rom).replace("/", "\\")], cwd=exe.parent,
                               stdin=theirs, stdout=theirs, stderr=theirs)
    try:
        shown = b""
        while b"window." not in shown and select.select([ours], [], [], 60)[0]:
            shown += os.read(ours, 4096)
        with pytest.raises(subprocess.TimeoutExpired):
            loadrom.wait(2)
        os.write(ours, b"\r")
        assert loadrom.wait(60) == 0
    finally:
        loadrom.kill()
        os.close(ours)
        os.close(theirs)
    assert "伝説".encode() in shown
    assert read_record(rom.with_name("loadrom.uf2")).rom == ROM
