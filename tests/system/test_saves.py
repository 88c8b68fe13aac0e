"""Saved games through the UF2: what a game saves is there at the next start."""

import pytest
from support.mappers import KINDS
from support.openmsx import run_openmsx
from support.pins import Pins
from support.programs import DONE_PORT, TRACE_PORT
from support.save_campaign import Tally, cut_at_random
from support.save_store import store_offsets
from support.saves import CHUNK, EVERY_PLACE, PROMISE, SAVERS, Game, numbered_save, run_game
from support.stick_menu import run_menu
from support.tools import KB, SCALE, THOROUGH, as_file, cartsim, pack
from support.volumes import make_volume


def chip_options(folder, size="2M"):
    return "--flash-file", folder / "flash.bin", "--flash-size", size


def save_noise(game, pins, rng, size=8 * KB):
    data = rng.randbytes(min(size, game.size))
    if game.is_flash:
        game.erase(pins, 0)
    game.write(pins, 0, data)
    return data


def thorough(*values):
    return pytest.param(*values, marks=pytest.mark.skipif(
        not THOROUGH, reason="slow; set $DAYBREAK_THOROUGH"))


@pytest.mark.parametrize("name, rom_kb", [
    place if place[0] in ("koei-sram32", "game-master2") or place == ("ascii16x", 512)
    else thorough(*place) for place in EVERY_PLACE])
def test_cuts_and_resets_keep_the_promise(tmp_path, rng, name, rom_kb):
    """`make campaign` has a thousand."""
    tally = Tally()
    cut_at_random(tmp_path, rng, tally, Game(name, rom_kb), "worst", 3 * SCALE)
    assert tally.old_saves + tally.new_saves == 3 * SCALE


def test_the_ultimate_collections_flash_also_hears_writes_to_the_scc_mode(tmp_path):
    game = Game("konami-ultimate", 512)
    with Pins(pack(tmp_path, "-t", game.name, rom=game.rom)) as pins:
        game.erase(pins, 0)
        game.write(pins, 8 * KB - 3, b"\1\2\3")
        assert game.read(pins)[-3:] == b"\1\2\3"


def test_a_read_may_begin_while_the_flash_is_lent(tmp_path, rng):
    """As when a Pause key is let go."""
    game = Game("ascii8-sram2", 256)
    with Pins(pack(tmp_path, "-t", game.name, rom=game.rom), "--flash-times", "worst") as pins:
        save_noise(game, pins, rng)
        pins.stop(1)
        for offset in rng.sample(range(8 * KB), 200):
            pins.stop(0.0007)
            assert pins.read(0x4000 + offset) == game.rom[offset]
    assert pins.report().added_waits > 1000


@pytest.mark.parametrize("name, rom_kb, options, machine", [
    ("ascii16-sram2", 256, (), ("--flash-times", "worst")),
    thorough("ascii16-sram2", 256, ("--classic",), ("--flash-times", "worst")),
    thorough("ascii16-sram2", 256, ("--bridge",), ("--mhz", 5.37)),
    thorough("koei-sram32", 128, (), ("--mhz", 7.16)),
    thorough("manbow2", 512, (), ()),
])
def test_a_game_runs_on_while_its_save_is_stored(tmp_path, name, rom_kb, options, machine):
    game = Game(name, rom_kb).with_program(tmp_path, CHUNK)
    image = pack(tmp_path, "-t", name, *options, rom=game.rom)
    first = run_game(image, *chip_options(tmp_path), *machine, "--wait", 1.3)
    assert game.stored_in(tmp_path / "flash.bin")[:CHUNK] == numbered_save(first.traced[-1], CHUNK)
    if not options:
        while_writing = first.steps[0]["added_waits"]
        assert (while_writing > 0) == (7.16 in machine)  # the brake: see docs/internals/timing.md
        assert (first.added_waits > while_writing) == game.rom_in_flash
    assert first.max_wait_ns < 500_000

    second = run_game(image, *chip_options(tmp_path), *machine)
    assert second.traced[:2] == bytes([first.traced[-1], 0])


def test_a_save_outlives_other_images_names_and_options(tmp_path, rng):
    game, other = Game("ascii8-sram8", 256), Game("ascii8-sram8", 256, seed=1)
    saves = {}
    for each in game, other:
        with Pins(pack(tmp_path, "-t", each.name, rom=each.rom), *chip_options(tmp_path)) as pins:
            assert each.read(pins) == b"\xff" * each.size
            saves[each] = save_noise(each, pins, rng)
            pins.stop(PROMISE)
    for options in ("-t", "koei-sram8", "--classic"), ("-t", game.name, "--bridge"):
        image = pack(tmp_path, *options, rom=game.rom, name="renamed")
        with Pins(image, *chip_options(tmp_path)) as pins:
            assert game.read(pins) == saves[game]
    assert other.stored_in(tmp_path / "flash.bin") == saves[other]


@pytest.mark.parametrize("name, rom_kb, mhz", [thorough("ascii8-sram2", 256, 3.58),
                                               thorough("koei-sram32", 128, 7.16)])
def test_a_game_that_never_stops_writing_gets_a_state_that_it_had(tmp_path, name, rom_kb, mhz):
    game = Game(name, rom_kb).with_program(tmp_path, never_stops=True)
    report = cartsim(pack(tmp_path, "-t", name, rom=game.rom), "--quick-boot", "--machine", "msx1",
                     "--mhz", mhz, *chip_options(tmp_path), "--seconds", 11)
    stored = game.stored_in(tmp_path / "flash.bin")
    new, old = (numbered_save(stored[0] - age, game.size) for age in (0, 1))
    written = next((at for at in range(game.size) if stored[at] != new[at]), game.size)
    assert stored == new[:written] + old[written:]
    is_braked = mhz > 5.7  # a limit that docs/saves.md states
    assert (report.added_waits > report.t_states / 100) == is_braked


def fill_the_store_with_junk(folder, size):
    """As a larger image of some other firmware leaves it."""
    (folder / "flash.bin").write_bytes(b"junk" * (size // 4))
    return len(store_offsets(size))


def test_a_rom_in_flash_waits_behind_a_message_while_sectors_are_erased(tmp_path):
    game = Game("ascii8-sram2", 256).with_program(tmp_path)
    image = pack(tmp_path, "-t", game.name, rom=game.rom)
    sectors = fill_the_store_with_junk(tmp_path, 512 * KB)
    report = cartsim(image, "--quick-boot", "--machine", "msx1", *chip_options(tmp_path, "512K"),
                     "--assume", "flash-erase-us=12000", "--expect", "making room",
                     "--expect-out", DONE_PORT)
    assert report.flash["erases"] == sectors
    assert report.restarts == 1
    assert report.added_waits == 0


@pytest.mark.parametrize("rom_kb", (64, 256))
def test_a_reset_may_find_the_flash_in_the_middle_of_its_longest_erase(tmp_path, rng, rom_kb):
    game = Game("ascii8-sram2", rom_kb)
    image = pack(tmp_path, "-t", game.name, rom=game.rom)
    with Pins(image, *chip_options(tmp_path, "512K")) as pins:
        saved = save_noise(game, pins, rng)
        pins.stop(PROMISE)
    chip = bytearray((tmp_path / "flash.bin").read_bytes())
    for offset in store_offsets(len(chip))[1:]:
        chip[offset] = 0
    (tmp_path / "flash.bin").write_bytes(chip)

    with Pins(image, *chip_options(tmp_path, "512K"), "--flash-times", "worst", boot=0.04) as pins:
        assert pins.report().flash["erases"] == 1
        pins.reset(boot=0.45 + 0.41 * 31 * game.rom_in_flash)
        assert game.read(pins) == saved
    assert not pins.report().chip["in_boot_loader"]


def test_a_full_store_is_announced_and_costs_no_save(tmp_path, rng):
    games = [Game("ascii8-sram32", 64, seed) for seed in range(2)] + [
        Game("ascii8-sram8", 64, seed) for seed in range(2, 5)]
    saves = []
    for game in games:
        image = pack(tmp_path, "-t", game.name, rom=game.rom)
        with Pins(image, *chip_options(tmp_path, "512K")) as pins:
            saves.append(save_noise(game, pins, rng, game.size))
            pins.stop(PROMISE)

    last = Game("ascii8-sram8", 64).with_program(tmp_path)
    then_play = ("--expect-out", DONE_PORT, "--wait", 1.2) * THOROUGH
    cartsim(pack(tmp_path, "-t", last.name, rom=last.rom), "--quick-boot", "--machine", "msx1",
            *chip_options(tmp_path, "512K"), "--expect", "no room", *then_play)
    assert [game.stored_in(tmp_path / "flash.bin") for game in games] == saves


class Exchange:
    """The Z80 game, in openMSX."""

    def __init__(self, folder, name):
        self.folder = folder
        self.game = Game(name, SAVERS[name].rom_kb[-1]).with_program(folder)
        self.rom = as_file(self.game.rom, folder / "game.rom")
        self.first_number = self.play_in_openmsx()[-1]
        [self.file] = folder.glob("**/game.rom.SRAM")

    def play_in_openmsx(self):
        """The number of the save that it found, the rows that were wrong, and the new number."""
        return run_openmsx(self.folder, self.rom, self.game.openmsx, machine="msx1", seconds=25,
                           trace_port=TRACE_PORT).traced

    def check_round_trip(self, played, file):
        """The cartridge has played once, and made this file."""
        number = self.first_number
        assert played.traced == bytes([number, 0, (number + 1) % 256])
        self.file.write_bytes(file)
        assert self.play_in_openmsx()[:2] == bytes([played.traced[-1], 0])


def in_openmsx(*usual, but=None):
    return [name if name in usual else thorough(name) for name in SAVERS
            if KINDS[name].openmsx and name != but]


@pytest.mark.parametrize("name", in_openmsx("game-master2", "manbow2"))
def test_loadrom_packs_a_save_that_openmsx_made(tmp_path, name):
    exchange = Exchange(tmp_path, name)
    game = exchange.game
    with Pins(pack(tmp_path, "-t", name, "--save", exchange.file, rom=exchange.rom),
              boot=0.5) as pins:
        assert game.read(pins) == numbered_save(exchange.first_number, game.size)


def save_and_wait(game):
    return "--expect-out", DONE_PORT, "--wait", 1.1 + game.size / (7 * KB)


@pytest.mark.parametrize("name", in_openmsx("ascii16-sram2", but="wizardry"))
def test_a_save_goes_from_openmsx_through_the_stick_and_back(tmp_path, name):
    exchange = Exchange(tmp_path, name)
    tag = "KUC" if name == "konami-ultimate" else exchange.game.openmsx
    rom_name = f"Game [{tag}].rom"
    stick = make_volume(tmp_path / "stick.img", kind="fat16",
                        files={rom_name: exchange.rom, rom_name + ".SRAM": exchange.file})
    image, places = pack(tmp_path, "--menu"), {"stick": stick, "flash": tmp_path / "flash.bin"}
    played = run_menu(image, "--expect", "Game", "--press", "return", "--seconds", 50,
                      *save_and_wait(exchange.game), **places)
    run_menu(image, "--expect", "Game", "--wait", 0.3 + exchange.file.stat().st_size / (300 * KB),
             "--seconds", 50, **places)
    exchange.check_round_trip(played, stick.files()[rom_name + ".SRAM"])
    stick.check()


@pytest.mark.parametrize("name", [thorough("wizardry")])
def test_the_menu_imports_exports_and_deletes_a_built_in_games_save(tmp_path, name):
    exchange = Exchange(tmp_path, name)
    path = "Saves/game.rom.SRAM"
    stick = make_volume(tmp_path / "stick.img", kind="fat16", files={path: exchange.file})
    image = pack(tmp_path, "--menu", "-t", name, exchange.rom)
    places = {"stick": stick, "flash": tmp_path / "flash.bin"}
    played = run_menu(image, "--wait", 0.5, "--type", "game", "--press", "f2", "--expect", "Import",
                      "--press", "down,down,down,down,return", "--expect", "game.rom.SRAM",
                      "--press", "return", "--expect", "imported",
                      "--press", "return,up,up,up,up,return", "--seconds", 8,
                      *save_and_wait(exchange.game), **places)
    pick_the_save = ("--press", "return", "--expect", "game", "--press", "return",
                     "--expect", "Export it")
    run_menu(image, "--wait", 0.5, "--press", "f3", "--expect", "Saved games",
             "--press", "down,down,down", "--seconds", 5,
             *pick_the_save, "--press", "return", "--expect", "It is now on", "--press", "return",
             *pick_the_save, "--press", "up,return", "--expect", "Keep it", "--press", "up,return",
             "--expect", "Deleted", **places)
    exchange.check_round_trip(played, stick.files()[path])
    assert exchange.game.stored_in(places["flash"]) is None
