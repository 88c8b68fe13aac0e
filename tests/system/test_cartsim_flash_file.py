"""--flash-file: the chip's contents between runs."""

import pytest

from support.tools import CARTSIM, KB, MB, cartsim, pack, run

ROM = b"AB\x10\x40".ljust(16, b"\0") + b"\x18\xFE".ljust(16 * KB - 16, b"\0")
BRIEFLY = ("--seconds", 0.001)


@pytest.fixture(name="image")
def image_fixture(tmp_path):
    return pack(tmp_path, rom=ROM)


def test_a_missing_file_is_a_blank_chip(tmp_path, image):
    cartsim(image, "--flash-file", tmp_path / "chip", *BRIEFLY)
    chip = (tmp_path / "chip").read_bytes()
    assert len(chip) == 16 * MB and ROM in chip
    assert chip[MB:] == b"\xFF" * 15 * MB


def test_the_uf2_erases_only_the_sectors_that_it_touches(tmp_path, image):
    (tmp_path / "chip").write_bytes(b"\x5A" * 2 * MB)
    cartsim(image, "--flash-file", tmp_path / "chip", *BRIEFLY)
    chip = (tmp_path / "chip").read_bytes()
    end = image.stat().st_size // 2
    sector_end = -(-end // (4 * KB)) * 4 * KB
    assert chip[end:] == b"\xFF" * (sector_end - end) + b"\x5A" * (2 * MB - sector_end)


@pytest.mark.parametrize("size, options, cause", [
    (1000, [], "no flash chip's contents"),
    (2 * MB, ["--flash-size", "4M"], "leave out --flash-size"),
    (2 * MB, ["--vcd", "chip"], "would be overwritten"),
])
def test_a_refused_file_is_left_alone(tmp_path, image, size, options, cause):
    (tmp_path / "chip").write_bytes(b"x" * size)
    result = run(CARTSIM, image, "--flash-file", "chip", *options, *BRIEFLY, cwd=tmp_path)
    assert result.returncode == 2 and cause in result.stderr
    assert (tmp_path / "chip").read_bytes() == b"x" * size


def test_a_file_that_cannot_be_made_is_refused_before_the_run(tmp_path, image):
    result = run(CARTSIM, image, "--flash-file", tmp_path / "no" / "chip")
    assert result.returncode == 2 and "cannot write" in result.stderr
