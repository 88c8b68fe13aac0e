"""Other people's software in cartsim: homebrew ROMs, Nextor, and the published firmware."""

import json
import re

import pytest

from support.nextor import KERNEL, boot, system_disk
from support.openmsx import run_openmsx
from support.pins import Pins
from support.tools import LOADROM, TEST_BIOS, cartsim, outside, pack, succeed

# MSXgl's name for each target, loadrom's type, and openMSX's; version 18 does not know NEO.
TARGETS = [
    *((name, "plain", None) for name in
      ["8K", "8K_P2", "16K", "16K_P2", "32K", "32K_RAMISR", "64K", "64K_ISR"]),
    *((name, "linear48", None) for name in ["48K", "48K_ISR", "48K_RAMISR"]),
    *((f"{name}_{size}K", kind, theirs) for size in (64, 128, 256) for name, kind, theirs in [
        ("ASCII8", "ascii8", "ASCII8"), ("ASCII16", "ascii16", "ASCII16"),
        ("KONAMI", "konami", "Konami"), ("KONAMI_SCC", "konami-scc", "KonamiSCC")]),
    ("ASCII8_128K_RAMISR", "ascii8", "ASCII8"), ("ASCII8_128K_RAMSEG", "ascii8", "ASCII8"),
    ("NEO8_256K", "neo8", "unknown"), ("NEO16_256K", "neo16", "unknown")]
TITLE = b"TARGET SAMPLE"


def target(name):
    return outside(f"msxgl/targets/s_target_ROM_{name}.rom")


def text_in_openmsx(folder, rom, rom_type):
    """The targets show 40 columns in a font of their own, which their title gives away."""
    outcome = run_openmsx(folder, rom, rom_type, seconds=6)
    names = outcome.vram[outcome.vdp_registers[2] << 10:][:40 * 24]
    shifted = (bytes((name - offset) % 256 for name in names) for offset in range(256))
    text = re.sub(rb"[^!-~]", b" ", next(text for text in shifted if TITLE in text)).decode()
    return [text[start:start + 40].rstrip() for start in range(0, len(text), 40)]


def without_spinner(screen):
    return [screen[0][:39].rstrip(), *screen[1:]]


@pytest.mark.parametrize("name, kind, openmsx_type", TARGETS, ids=[row[0] for row in TARGETS])
def test_an_msxgl_target_is_detected_and_shows_its_text(tmp_path, name, kind, openmsx_type):
    rom, image = tmp_path / "x.rom", tmp_path / "x.uf2"
    rom.write_bytes(target(name).read_bytes())
    detected = json.loads(succeed(LOADROM, "--json", "-o", image, rom))["type"]
    assert detected == kind or (kind == "plain" and detected.startswith("plain"))

    steps = ["--quick-boot", "--expect", "F1:ASCII", "--wait", 0.3]
    report = cartsim(image, *steps, "--screenshot", tmp_path / "screen.png")
    expected = (cartsim(rom, "--mask-rom", kind, *steps).screen if openmsx_type == "unknown"
                else text_in_openmsx(tmp_path, rom, openmsx_type))
    assert without_spinner(report.screen) == without_spinner(expected)
    assert report.added_waits == 0


def peer_image(folder, *options, rom=None):
    return pack(folder, "--firmware", outside("loadrom.bin"), *options, rom=rom)


@pytest.mark.parametrize("name, waits, access_ns", [
    ("32K", (0, 1), 220), ("KONAMI_SCC_128K", (1, 2), 480)])
def test_the_published_firmware_adds_the_wait_states_known_of_it(tmp_path, name, waits, access_ns):
    report = cartsim(peer_image(tmp_path, rom=target(name)), "--quick-boot", "--expect", "F1:ASCII",
                     check=False)
    assert (report.failure, report.fault) == (None, None)
    assert report.waits_a_read == pytest.approx(waits, abs=0.02)
    assert report.max_access_ns == pytest.approx(access_ns, rel=0.1)
    assert {"clock", "flash-clock"} <= report.rules_broken <= {"clock", "flash-clock",
                                                               "refresh-starved"}


def test_the_published_firmware_as_a_sunrise_interface(tmp_path):
    """Its /WAIT ends so near a clock edge that the known figures need their own 5 ns edges."""
    image = peer_image(tmp_path, "-s", "--nextor", outside(KERNEL))
    report = cartsim(image, "--quick-boot", "--expect", "Sunrise", "--wait", 0.5, "--timing",
                     "shifter-fall=5,wait-rise=5,sltsl-rise=5,pull-down-rise=0", check=False)
    assert (report.failure, report.fault) == (None, None)
    assert report.waits_a_read == pytest.approx((1.4, 2.4), abs=0.5)


def test_the_published_firmware_refills_banks_under_wait(tmp_path, rng):
    rom = rng.randbytes(2 << 20)
    with Pins(peer_image(tmp_path, "-t", "neo16", rom=rom), check=False) as pins:
        pins.wait(0.02)
        for bank in rng.sample(range(128), 30):
            pins.write(0x6000, bank)
            assert pins.read(0x4123) == rom[bank * 0x4000 + 0x123]
    assert pins.report().added_waits > 30 * 1000


def test_the_published_firmware_first_answers_after_about_87_ms(tmp_path):
    """Its start-up reads flash through the cache, so this pins the cost of a miss."""
    with Pins(peer_image(tmp_path, rom=target("32K")), "--boot-delay", 0, boot=0,
              check=False) as pins:
        assert pins.poll(0x4000, 0xFF, ord("A")) == ord("A")
    assert 0.083 < pins.report().first_answer_seconds < 0.091


@pytest.mark.parametrize("bios", [[], ["--bios", TEST_BIOS]], ids=["C-BIOS", "strict"])
@pytest.mark.parametrize("machine, cartridge", [
    ("msx1", "sunrise-mapper"), ("msx2", "sunrise"), ("msx2+", "sunrise-mapper")])
def test_nextor_copies_a_file_on_the_instant_disk(tmp_path, rng, bios, machine, cartridge):
    content = rng.randbytes(40000)
    disk = system_disk(tmp_path, files={"A": content})
    boot(outside(KERNEL), disk, "--mask-rom", cartridge, "--machine", machine, *bios,
         then=["--type", "copy a b\rdir b\r", "--expect", "40000"])
    assert disk.read("B") == content
    disk.check()
