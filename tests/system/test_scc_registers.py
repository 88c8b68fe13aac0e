"""The SCC as the Z80 sees it, at the pins. test_mapper_reference.py has openMSX judge the model."""

import pytest

from support.mappers import KINDS, differences
from support.openmsx import run_openmsx
from support.pins import Pins
from support.scc import SCC_I_SWITCHES, scc_cycles
from support.sound import (MARK_PORT, SCC_DEFORMATION, SCC_PERIODS, SHOW_SCC, Read, player_rom,
                           scc_wave, word)
from support.tools import KB, cartsim, pack


@pytest.mark.parametrize("name, size_kb, mhz, options", [
    ("konami-scc", 128, 3.58, ""), ("konami-scc", 128, 5.37, ""), ("konami-scc", 128, 7.16, ""),
    ("konami-scc", 512, 3.58, ""), ("konami-scc", 512, 5.37, ""),
    ("konami-scc", 128, 3.58, "--bridge"), ("konami-scc", 512, 3.58, "--classic"),
    ("manbow2", 512, 3.58, ""), ("manbow2", 512, 5.37, ""), ("hamaraja-night", 512, 3.58, "")])
def test_registers_match_the_model(tmp_path, rng, name, size_kb, mhz, options):
    def allowed(cycle, before):
        """A Z80 reads data straight after a write only when that write was to its stack."""
        return not (cycle[0] == "read" and before[0] == "write")

    rom = rng.randbytes(size_kb * KB)
    cycles, answers = scc_cycles(rng, KINDS[name].model(rom), 4000, allowed)
    with Pins(pack(tmp_path, "-t", name, *options.split(), rom=rom), "--mhz", mhz) as pins:
        pins.show_speed()
        assert differences(cycles, pins.play(cycles), answers) == []
    if options != "--classic" and (size_kb <= 192 or mhz == 3.58):
        assert pins.report().added_waits == 0


@pytest.mark.parametrize("mhz", [3.58, 5.37])
@pytest.mark.parametrize("name", ["yamanooto", "konami-ultimate"])
def test_the_scc_i_s_registers_match_the_model(tmp_path, rng, name, mhz):
    """These mappers finish a write during the opcode fetch that follows it."""
    rom = rng.randbytes(512 * KB)
    cycles, answers = scc_cycles(
        rng, KINDS[name].model(rom), 4000,
        lambda cycle, before: before[0] != "write" or (cycle[0] == "fetch" and cycle[1] < 0x8000),
        SCC_I_SWITCHES)
    with Pins(pack(tmp_path, "-t", name, rom=rom), "--mhz", mhz) as pins:
        pins.show_speed()
        assert differences(cycles, pins.play(cycles), answers) == []
    assert pins.report().added_waits == 0 or mhz > 3.58


def test_a_reset_hides_the_scc_and_clears_its_waves(tmp_path, rng):
    rom = rng.randbytes(128 * KB)
    with Pins(pack(tmp_path, "-t", "konami-scc", rom=rom)) as pins:
        pins.write(0x9000, 0x3F)
        pins.write(0x9800, b"wave")
        assert pins.read_block(0x9800, 4) == b"wave"
        pins.reset()
        assert pins.read_block(0x9800, 4) == rom[0x5800:0x5804]
        pins.write(0x9000, 0x3F)
        assert pins.read_block(0x9800, 4) == b"\xff" * 4


@pytest.mark.parametrize("card", [False, True], ids=["alone", "with-a-card"])
def test_waves_rotate_as_in_openmsx(tmp_path, card):
    """Each wave holds its own positions, so a read tells how far it has rotated."""
    program = [SHOW_SCC, *(write for channel in range(4) for write in scc_wave(channel, range(32)))]
    for bits in (0x60, 0xA0, 0xE0, 0x40, 0):
        program += [(SCC_DEFORMATION, bits), 2, *(write for channel in range(5) for write in word(
            SCC_PERIODS + 2 * channel, 900 + 500 * channel))]
        program += [1, *(Read(0x9800 + 32 * channel) for channel in range(4)), 2] * 5
    rom = player_rom(tmp_path, program)
    theirs = run_openmsx(tmp_path, rom, "KonamiSCC", machine="msx1", seconds=5,
                         trace_port=MARK_PORT).traced[1:]
    ours = cartsim(pack(tmp_path, "-t", "konami-scc", rom=rom), "--machine", "msx1", "--quick-boot",
                   "--trace-port", MARK_PORT, "--wait", 1.6,
                   *(("--usb-sound", tmp_path / "card.wav") if card else ())).traced[1:]
    assert len(ours) == len(theirs) == 100 and len(set(theirs)) > 20
    lags = [(right - mine) % 32 for mine, right in zip(ours, theirs)]
    assert set(lags) <= {0, 1} and sum(lags) <= (15 if card else 5), lags
