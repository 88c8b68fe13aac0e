"""The browser page, in headless Chromium. Screenshots are left in build/web-screenshots."""

import functools
import http.server
import re
import threading

import pytest
from selenium.webdriver import ActionChains, Keys

from support.loadrom import make_rom, mega_rom, nextor_rom, zip_of
from support.page import PAGE, Page
from support.patches import bps_of, changed, ips_of
from support.tools import BUILD, KB, LOADROM, MB, cartsim, outside, succeed

ROM = mega_rom("konami")
GAMES = {
    "games/Star Harbour.rom": mega_rom("konami-scc", 256 * KB),
    "games/Moon Miner.rom": make_rom(32 * KB, seed=1),
    "games/Moon Miner.ips": ips_of(0x100, b"English"),
    "games/Castle Diary.KoeiSRAM8.rom": make_rom(256 * KB, seed=2),
    "games/Castle Diary.KoeiSRAM8.rom.SRAM": bytes(range(256)) * 32,
    "games/Puzzles/Tiles.zip": zip_of({"Tiles.rom": make_rom(16 * KB, seed=3)}),
    "games/Puzzles/Unknown.rom": make_rom(512 * KB, seed=4),
    "games/Download.rom": b"<html>Not found</html>",
}


def put(bench, files):
    return [bench.folder / bench.put(name, contents) for name, contents in files.items()]


def loadrom_s(bench, *arguments):
    bench.text(*arguments)
    return bench.output.read_bytes()


@pytest.fixture(autouse=True)
def without_built_in_nextor(bench):
    if bench.report("--menu")["nextor"]:
        pytest.skip("this loadrom adds Nextor to its menus, which the page never does")


@pytest.mark.parametrize("files", [
    {"Game.rom": ROM},
    {"Spiel Ä 魔.zip": zip_of({"a.txt": b"a", "Spiel Ä 魔.rom": ROM})},
    {"Game.rom": ROM, "English.ips": ips_of(0x100, b"English")},
    {"Game.rom": ROM, "Game.bps": bps_of(ROM, changed(ROM, 0x100, b"English"))},
    {"Game.KoeiSRAM8.rom": ROM, "Game.sram": bytes(range(256)) * 32},
    {"b.rom": ROM, "a.zip": zip_of({"x/1.rom": make_rom(8 * KB), "y/2.rom": make_rom(9 * KB)})},
], ids=["one ROM", "a zip", "IPS", "BPS", "a save", "several"])
def test_files_give_loadrom_s_image(page, bench, files):
    page.choose(*put(bench, files))
    assert page.download() == loadrom_s(bench, *files)


@pytest.mark.parametrize("way", [Page.choose, Page.drop])
def test_a_folder_gives_loadrom_s_image(page, bench, way):
    put(bench, {**GAMES, "games/.hidden/x.rom": ROM})
    way(page, bench.folder / "games")
    assert page.find("[value=menu]").is_selected() and len(page.rows()) == len(GAMES)
    assert page.download() == loadrom_s(bench, "games")


def test_no_files_give_the_menu_which_boots(page, bench):
    image = page.download()
    assert image == loadrom_s(bench, "--menu")
    cartsim(bench.folder / bench.put("page.uf2", image), "--machine", "msx1", "--quick-boot",
            "--expect", "F1 Help", "--seconds", 3)


def test_the_self_test_passes(page, bench):
    page.click("[value=selftest]")
    image = page.download()
    assert image == loadrom_s(bench, "--selftest")
    cartsim(bench.folder / bench.put("page.uf2", image), "--machine", "msx1", "--quick-boot",
            "--expect", "PASS", "--seconds", 30)


@pytest.mark.parametrize("stand_in", [nextor_rom(), ROM], ids=["like Nextor", "any 128 KB"])
def test_nextor_is_the_dropped_rom(page, bench, stand_in):
    page.click("[value=nextor]")
    assert "no Nextor ROM" in page.find("#problem").text
    assert not page.find("#download").is_enabled()
    page.drop(*put(bench, {"n.rom": stand_in}))
    assert "keeps its own" in page.find("#notes").text
    assert page.download() == loadrom_s(bench, "-m", "--nextor", "n.rom")
    page.click("#mapper")
    assert page.download() == loadrom_s(bench, "-s", "--nextor", "n.rom")


def test_nextor_joins_the_menu(page, bench):
    page.drop(*put(bench, {"n.rom": nextor_rom()}))
    assert page.download() == loadrom_s(bench, "--menu", "--nextor", "n.rom")


def test_the_real_nextor_takes_our_driver(page, bench):
    kernel = outside("Nextor-2.1.4.SunriseIDE.MasterOnly.ROM")
    page.drop(kernel)
    page.click("[value=nextor]")
    assert page.download() == loadrom_s(bench, "--bridge", "-m", "--nextor", kernel)
    page.click("#bridge")
    assert page.download() == loadrom_s(bench, "-m", "--nextor", kernel)


def test_choices_are_loadrom_s_options(page, bench):
    page.choose(*put(bench, {"Game.rom": ROM}))
    page.select("#items select", "ascii8")
    for control in ("[value=menu]", "#choices summary", "#flash-waits", "#no-psg"):
        page.click(control)
    page.after_change(lambda: page.find("#volume").send_keys(Keys.END))
    assert page.rows()[0][1:3] == ["ascii8", "Your choice"]
    assert page.download() == loadrom_s(bench, "--menu", "Game.rom", "-t", "ascii8",
                                        "--flash-waits", "--no-psg", "--volume", "100")


def test_a_bad_file_gets_loadrom_s_message_and_the_others_stay(page, bench):
    files = {"bad.zip": zip_of({"x.rom": ROM})[:-30], "good.rom": ROM}
    page.drop(*put(bench, files))
    bad, good = page.rows()
    assert f"loadrom: {bad[1]}\n" == bench.refusal("bad.zip") and good[1] == "konami"
    assert page.download() == loadrom_s(bench, *files)


def test_a_rom_without_a_header_runs_once_it_has_a_mapper(page, bench):
    page.choose(*put(bench, {"x.rom": b"\xC9" * 16 * KB}))
    assert not page.find("#download").is_enabled()
    assert "choose a mapper from the list" in page.find("#items .problem").text
    page.select("#items select", "plain")
    assert page.download() == loadrom_s(bench, "x.rom", "-t", "plain")


def test_too_much_is_cured_by_removing_an_entry(page, bench):
    page.drop(*put(bench, {"a.rom": ROM, "big.rom": mega_rom("ascii8", 2 * MB), "c.rom": ROM}))
    page.select("#flash-size", "2")
    message = bench.refusal("a.rom", "big.rom", "c.rom", "--flash-size", "2M")
    assert re.search(r"they are \d+ KB too much", message)[0] in page.find("#problem").text
    assert "too much" in page.find("#flash-text").text and not page.find("#download").is_enabled()
    page.click("[aria-label='Remove big.rom']")
    assert page.download() == loadrom_s(bench, "a.rom", "c.rom")


def test_a_patch_that_is_removed_is_undone(page, bench):
    page.drop(*put(bench, {"Game.rom": ROM, "Game.ips": ips_of(0x100, b"English")}))
    page.click("[aria-label='Remove Game.ips']")
    assert page.download() == loadrom_s(bench, "Game.rom")


def test_a_uf2_shows_what_is_in_it(page, bench):
    put(bench, GAMES)
    report = bench.report("games")
    page.drop(bench.output)
    assert [row[0].split("\n")[0] for row in page.rows("image-entries")] == [
        entry["name"] for entry in report["entries"]]
    page.drop(*put(bench, {"cut.uf2": bench.output.read_bytes()[:-512]}))
    assert "lacks some of its blocks" in page.find("#image-summary").text


def test_file_names_stay_text(page, bench):
    name = "<img src=x onerror=alert(1)> &amp; \"'<b>"
    page.drop(*put(bench, {f"{name}.rom": ROM, f"{name}.zip": zip_of({f"{name}.rom": b"<html>"})}))
    good, bad = page.rows()
    assert good[0].startswith(name) and bad[1].startswith(name)
    assert page.browser.execute_script("return document.querySelector('td b, th b, img')") is None


def test_it_works_by_keyboard(page, bench):
    def press(key):
        ActionChains(page.browser).send_keys(key).perform()
        page.settle()

    def tab_to(selector):
        for _ in range(30):
            if page.browser.switch_to.active_element == page.find(selector):
                return
            press(Keys.TAB)
        pytest.fail(f"Tab never reaches {selector}")

    page.drop(*put(bench, {"a.rom": make_rom(8 * KB), "b.rom": ROM}))
    tab_to("#choose-files")
    tab_to("[aria-label='Remove a.rom']")
    press(Keys.ENTER)
    assert page.browser.switch_to.active_element.get_attribute("aria-label") == "Remove b.rom"
    tab_to("[value=game]")
    press(Keys.LEFT)
    tab_to("#download")
    press(Keys.ENTER)
    assert page.downloaded() == loadrom_s(bench, "--menu", "b.rom")


def test_a_large_collection_shows_progress(page, bench):
    put(bench, {f"many/{number}.rom": make_rom(32 * KB, seed=number) for number in range(400)})
    page.browser.execute_script("""
        window.shown = new Set();
        const text = document.getElementById("progress-text");
        new MutationObserver(() => shown.add(text.innerText)).observe(text, {childList: true})""")
    page.drop(bench.folder / "many")
    assert page.browser.execute_script("return shown.size") > 0
    assert "300 left" in page.find("#show-more").text
    assert page.download() == loadrom_s(bench, "many")


@pytest.mark.parametrize("width", [1100, 360])
@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_nothing_is_wider_than_the_window(page, bench, width, scheme):
    put(bench, {**GAMES, f"games/{'W' * 120}.rom": ROM} if width < 500 else GAMES)
    page.drop(bench.folder / "games")
    (BUILD / "web-screenshots").mkdir(exist_ok=True)
    page.screenshot(BUILD / "web-screenshots" / f"{scheme}-{width}.png", width, scheme)
    assert page.browser.execute_script("return document.documentElement.scrollWidth") <= width
    paper = page.find("body").value_of_css_property("background-color")
    assert (int(paper.split(",")[1]) < 128) == (scheme == "dark")


def test_from_a_static_host_it_fetches_only_itself(browser, bench):
    """The server's log would show the worker's requests too, which the browser's log lacks."""
    paths = []

    class Handler(http.server.SimpleHTTPRequestHandler):
        def log_request(self, *_):
            paths.append(self.path)

    handler = functools.partial(Handler, directory=PAGE.parent)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever).start()
        try:
            address = f"http://127.0.0.1:{server.server_port}/index.html"
            page = Page(browser, bench.folder / "downloads", address)
            page.drop(*put(bench, {"Game.rom": ROM}))
            assert page.download() == loadrom_s(bench, "Game.rom")
            assert address in page.requests() and page.errors() == []
            # Even if a script tried, the page's policy would stop it.
            browser.execute_async_script("fetch('/tried').catch(() => 0).then(arguments[0])")
            assert any("Content Security Policy" in error for error in page.errors())
        finally:
            server.shutdown()
    assert paths == ["/index.html"]


def test_it_is_one_file_with_its_notices(page):
    notices = page.find("footer pre").get_attribute("textContent")
    assert "GNU GENERAL PUBLIC LICENSE" in notices and "Nicolas Beyaert" in notices
    assert succeed(LOADROM, "--version").split()[-1] in page.find("footer").text
    assert list(PAGE.parent.iterdir()) == [PAGE]
