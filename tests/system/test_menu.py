"""The menu through the UF2. tests/unit/menu/ has its logic; this is about the pins and the Z80."""

import pytest

from support.menu import DRAWN, START, WAIT_FOR_MENU, pack_menu, use_menu
from support.nextor import KERNEL, PROMPT, system_disk
from support.programs import DONE_PORT, TRACE_PORT, program_rom
from support.tools import BUILD, ROOT, TEST_BIOS, cartsim, outside, succeed, thorough

MSX1 = ("--machine", "msx1")
STRICT = (*MSX1, "--bios", TEST_BIOS)
UNTIL_DONE = ("--trace-port", TRACE_PORT, "--expect-out", DONE_PORT)
PSG_WRITE = 0xA1
NAMES = ("Zanac.rom", "La Abadía del Crimen.rom", "Shooters/Nemesis.rom", "Shooters/Salamander.rom")


@pytest.fixture(scope="module")
def roms(tmp_path_factory):
    """Each writes its place in NAMES to the trace port."""
    folder = tmp_path_factory.mktemp("roms")
    return {name: program_rom(folder, f" ld a,{tag}\n out (TRACE),a",
                              f' db "tag {tag}"').read_bytes()
            for tag, name in enumerate(NAMES)}


@pytest.fixture(scope="module")
def image(tmp_path_factory, roms):
    return pack_menu(tmp_path_factory.mktemp("image"), roms)


def started(report):
    return [NAMES[tag] for tag in report.traced]


def chip(folder):
    return "--flash-file", folder / "flash.bin", "--flash-size", "2M"


def test_it_takes_keys_at_once_after_c_bioss_logo(image):
    """Without --quick-boot, C-BIOS would be deaf for two more seconds."""
    report = cartsim(image, *MSX1, *WAIT_FOR_MENU, "--type", "dia d",
                     "--expect", "1/1", "--wait", 0.03)
    assert report.seconds - report.steps[0]["seconds"] < 0.6
    assert report.screen[5] == "  La Abadia del Crimen"
    assert report.screen[20].split() == ["Plain", "ROM", "16", "KB"]
    assert (report.added_waits, report.ports_driven) == (0, [])


def test_either_joystick_starts_a_game_and_leaves_the_psg_to_the_bios(image):
    report = use_menu(image, *STRICT, "--joystick", "a,2:down,b", "--expect", "Autostart",
                      "--joystick", "2:b,2:a", "--trace-port", PSG_WRITE, "--expect-out", DONE_PORT,
                      "--peek", "0x4000:64")
    assert b"tag 3" in report.peeked[0]
    assert set(report.traced) == {0x0F, 0x4F}  # the BIOS's two, which select a joystick


def test_autostart_and_the_last_game_outlive_the_power(tmp_path, image):
    use_menu(image, *STRICT, *chip(tmp_path), "--type", "zan", "--press", "f2,down,down,return",
             "--expect", " On")
    report = cartsim(image, *STRICT, *chip(tmp_path), "--seconds", 2, "--reset", 0.8, *UNTIL_DONE,
                     *WAIT_FOR_MENU, "--wait", 0.05)
    assert started(report) == ["Zanac.rom"]
    assert "3/3" in report.text and "Autostart" in report.text

    held = cartsim(image, *STRICT, *chip(tmp_path), "--hold", "space", "--seconds", 1,
                   *WAIT_FOR_MENU, "--wait", 0.15)
    assert held.restarts == 0 and "3/3" in held.text


@pytest.mark.parametrize("event", ["--power-cut", "--reset"])
@pytest.mark.parametrize("before_the_end", [*map(thorough, (0.00002, 0.0002, 0.0004))])
def test_a_cut_while_a_setting_is_written_loses_only_that(tmp_path, image, event, before_the_end):
    steps = (*STRICT, "--flash-times", "worst", "--press", "f3,left,left")
    written = use_menu(image, *steps, "--expect", "50%").flash["last_change_seconds"]
    report = use_menu(image, *steps, event, written - before_the_end, "--wait", 0.2, *WAIT_FOR_MENU,
                      "--press", "f3", "--expect", "%")
    assert report.flash["interrupted"] == (event == "--power-cut")
    assert "50%" in report.text or ("60%" in report.text and event == "--power-cut")


def test_a_damaged_entry_is_refused_by_name_and_the_others_work(tmp_path, image):
    blocks = bytearray(image.read_bytes())
    blocks[blocks.index(b"tag 0")] ^= 1
    (tmp_path / "damaged.uf2").write_bytes(blocks)
    report = use_menu(tmp_path / "damaged.uf2", *STRICT, "--press", "up", *START,
                      "--expect", "This entry is damaged", "--expect", " Zanac",
                      "--press", "esc,up", *START, *UNTIL_DONE)
    assert started(report) == ["La Abadía del Crimen.rom"]


@pytest.mark.parametrize("machine, has_our_ram", [
    (MSX1, True), thorough(("--machine", "msx2", "--ram", 128), False)], ids=["msx1", "msx2"])
def test_nextor_is_an_entry_and_gets_ram_where_it_needs_it(tmp_path, roms, machine, has_our_ram):
    image = pack_menu(tmp_path, roms, "--nextor", outside(KERNEL))
    report = use_menu(image, *machine, "--usb", system_disk(tmp_path), "--type", "nextor\\r",
                      "--expect", PROMPT, seconds=20)
    assert report.restarts == 1 + has_our_ram


def test_make_run_shows_the_menu_of_a_folder(tmp_path, image):
    (tmp_path / "bin").symlink_to(BUILD / "bin")
    output = succeed(ROOT / "scripts" / "run.sh", tmp_path, image.with_suffix(""))
    assert DRAWN in output and "Zanac" in output and "--type 'NAME\\r'" in output
