"""What the firmware does with an image that it cannot serve."""

import struct

import pytest

from support.loadrom import read_record
from support.pins import Pins
from support.tools import BUILD, KB, cartsim, pack

BLOCK, PAYLOAD, PAYLOAD_OFFSET = 512, 256, 32
RECORD_TYPE, RECORD_SIZE, RECORD_END = 50, 51, 59
FIRMWARE = BUILD / "firmware" / "daybreak.bin"
MESSAGE = "cartridge is damaged"


def change_flash(image, offset, content):
    blocks = bytearray(image.read_bytes())
    for at, byte in enumerate(content, offset):
        blocks[at // PAYLOAD * BLOCK + PAYLOAD_OFFSET + at % PAYLOAD] = byte
    image.write_bytes(blocks)


def change_record(image, offset, content):
    change_flash(image, len(read_record(image).firmware) + offset, content)


def drop_blocks(image, first, end=None):
    blocks = image.read_bytes()
    image.write_bytes(blocks[:first * BLOCK] + (blocks[end * BLOCK:] if end else b""))


def assert_bus_is_left_alone(image):
    with Pins(image) as pins:
        assert pins.play(("read", address) for address in range(0, 0x10000, 0x1000)) == b"\xff" * 16
        pins.play(("in", port) for port in range(256))
    report = pins.report()
    assert (report.first_answer_seconds, report.ports_driven, report.added_waits) == (None, [], 0)


def assert_says_damaged(image, *options):
    cartsim(image, "--quick-boot", "--machine", "msx1", *options, "--expect", MESSAGE)


@pytest.fixture
def image_of(tmp_path, rng):
    return lambda size_kb, *options: pack(tmp_path, "-t", "ascii16", *options,
                                          rom=rng.randbytes(size_kb * KB))


@pytest.mark.parametrize("offset, content", [
    (0, b"\xff" * RECORD_END), (0, bytes(RECORD_END)), (RECORD_TYPE, b"\x1f"),
    (RECORD_TYPE, b"\x01"), (RECORD_SIZE, bytes(4)), (RECORD_SIZE, struct.pack("<I", 16 << 20))],
    ids=["erased", "zeroes", "unknown-type", "too-large-for-type", "empty", "beyond-flash"])
def test_an_invalid_record_leaves_the_bus_alone(image_of, offset, content):
    image = image_of(64)
    change_record(image, offset, content)
    assert_bus_is_left_alone(image)


def test_the_msx_boots_past_a_missing_record(image_of):
    image = image_of(64)
    change_record(image, 0, b"\xff" * RECORD_END)
    cartsim(image, "--quick-boot", "--expect", "No cartridge found")


def test_a_record_with_no_extension_is_served(tmp_path, rng):
    rom = rng.randbytes(32 * KB)
    with Pins(pack(tmp_path, "-t", "plain", "--firmware", FIRMWARE, rom=rom)) as pins:
        assert pins.read_block(0x7FF0, 32) == rom[0x3FF0:0x4010]


@pytest.mark.parametrize("options", [[], ["--bridge"]])
def test_a_damaged_program_leaves_the_bus_alone(image_of, options):
    image = image_of(64, *options)
    change_record(image, -5000, b"junk")
    assert_bus_is_left_alone(image)


def test_the_program_for_the_bridge_says_so_too(image_of):
    image = image_of(64, "--bridge")
    drop_blocks(image, image.stat().st_size // BLOCK - 2)
    assert_says_damaged(image, "--partial")


@pytest.mark.parametrize("size_kb", [128, 2048])
def test_a_copy_that_stopped_says_so(image_of, rng, size_kb):
    image = image_of(size_kb)
    first_of_rom = len(read_record(image).firmware) // PAYLOAD + 2
    drop_blocks(image, first_of_rom + rng.randrange(size_kb * KB // PAYLOAD - 2))
    assert_says_damaged(image, "--partial")


def test_a_missing_sector_says_so(image_of):
    image = image_of(2048)
    drop_blocks(image, 4096, 4096 + 16)
    assert_says_damaged(image, "--partial")


def test_one_wrong_byte_of_a_small_rom_says_so_and_a_key_goes_on(tmp_path):
    image = pack(tmp_path, "-t", "plain", rom=b"AB\x10\x40" + bytes(32 * KB - 4))
    change_record(image, RECORD_END + 12345, b"\1")
    cartsim(image, "--quick-boot", "--expect", MESSAGE, "--type", " ", "--expect", "No cartridge")


@pytest.mark.parametrize("flash_size, size_kb", [("2M", 2048), ("2M", 4096), ("512K", 1024)])
def test_a_rom_larger_than_the_flash_is_never_served(image_of, flash_size, size_kb):
    """Its end wraps round onto the firmware, so the board stays in its boot loader."""
    with Pins(image_of(size_kb), "--flash-size", flash_size, check=False) as pins:
        assert pins.read_block(0x4000, 16) == b"\xff" * 16
    assert pins.report().chip["in_boot_loader"]
