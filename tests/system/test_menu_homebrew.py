"""MSXgl's ROMs, packed together, each show from the menu what they show when packed alone."""

import os
from pathlib import Path

import pytest

from support.menu import pack_menu, use_menu
from support.tools import TEST_BIOS, cartsim, outside, pack, thorough

LINE_SECONDS = 228 / 3579545
BIOS_STARTS = ("--expect-out", 0xAB)  # its first write sets up the PPI
FOR_OTHER_HARDWARE = "YAMANOOTO"
VARIABLES = ("--peek", "0xC000:256")  # they also speak for screens that cartsim does not draw

NAMES = sorted(path.stem for path in Path(os.environ.get("DAYBREAK_OUTSIDE", "")).glob(
    "msxgl/*/*.rom") if FOR_OTHER_HARDWARE not in path.name)


def rom_named(name):
    return outside(f"msxgl/{'targets' if 'target' in name else 'samples'}/{name}.rom")


@pytest.fixture(scope="module")
def image(tmp_path_factory):
    """A number in each name lets three keys start it."""
    outside("msxgl/samples")
    roms = {f"{number:02}- {name.replace('_', ' ')}.rom": rom_named(name).read_bytes()
            for number, name in enumerate(NAMES)}
    return pack_menu(tmp_path_factory.mktemp("msxgl"), roms)


def compare(folder, image, name, *machine, seconds=1.3, lines_a_frame=313):
    """The restart falls anywhere in a frame, so the game may be a frame ahead or behind."""
    ours = use_menu(image, *machine, "--type", f"{NAMES.index(name):02}-", "--hold", "return",
                    *BIOS_STARTS, "--release", "return", "--wait", seconds, *VARIABLES,
                    "--screenshot", folder / "ours.png")
    restart, end = ours.steps[-4]["seconds"], ours.steps[-2]["seconds"]
    frame = lines_a_frame * LINE_SECONDS
    alone_image = pack(folder, rom=rom_named(name))
    for frames in (0, 1, -1):
        alone = cartsim(alone_image, "--quick-boot", *machine, "--wait",
                        end - (restart // frame + frames) * frame, *VARIABLES,
                        "--screenshot", folder / "alone.png")
        if (ours.peeked, (folder / "ours.png").read_bytes()) == (
                alone.peeked, (folder / "alone.png").read_bytes()):
            break
    assert ours.text == alone.text
    assert (folder / "ours.png").read_bytes() == (folder / "alone.png").read_bytes()
    assert ours.peeked == alone.peeked
    assert (ours.added_waits, ours.restarts) == (alone.added_waits, alone.restarts + 1)
    assert ours.min_margin_ns == pytest.approx(alone.min_margin_ns, abs=10)
    return ours


@pytest.mark.parametrize("name", [*map(thorough, NAMES)])
def test_on_c_bios(tmp_path, image, name):
    report = compare(tmp_path, image, name)
    assert report.peeked != [b"\xFF" * 256] or report.text.strip()


@pytest.mark.parametrize("name", [thorough("s_hello")])
def test_on_the_strict_bios(tmp_path, image, name):
    compare(tmp_path, image, name, "--bios", TEST_BIOS)


@pytest.mark.parametrize("name", ["s_hello", thorough("s_target_ROM_ASCII8_256K")])
def test_on_rainbios(tmp_path, image, name):
    """It runs at 60 Hz, and leaves the palette as it finds it."""
    report = compare(tmp_path, image, name, "--bios", outside("rainbios_msx2.rom"), "--sub-rom",
                     outside("rainbios_msx2_sub.rom"), seconds=1.6, lines_a_frame=262)
    assert "Hello" in report.text or "TARGET SAMPLE" in report.text
