"""The cartridge looks a stick's ROM up in the index that loadrom packed with the menu."""

from support.loadrom import database_of, make_rom
from support.stick_menu import run_menu
from support.tools import KB, pack
from support.volumes import make_volume


def test_the_cartridge_knows_what_only_the_database_can_tell(tmp_path):
    rom = make_rom(16 * KB)
    database = tmp_path / "known.xml"
    database.write_bytes(database_of((rom, "Halnote")))
    image = pack(tmp_path, "--menu", "--database", database)
    stick = make_volume(tmp_path / "stick.img", {"Game.rom": rom})
    report = run_menu(image, "--expect", "Game", "--press", "return", "--expect", "special",
                      "--seconds", 5, stick=stick)
    assert "special hardware" in " ".join(report.text.split())
