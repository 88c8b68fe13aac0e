"""Homebrew ROMs whose true types are known: docs/internals/recognition.md says what they are."""

import csv
import json
from dataclasses import dataclass
from pathlib import Path

from support.tools import KB, LOADROM, succeed

SIGNATURE_STARTS = (b"ROM_", b"ASCII16X")


@dataclass
class Sample:
    rom: bytes
    true_type: str  # "ascii8", or with the start for a plain ROM: "plain@4000"
    part: str  # "tuning" or "held-out"
    author: str
    source: str


@dataclass
class Verdict:
    types: list[str]  # the candidates, named like Sample.true_type
    is_doubtful: bool


def read_corpus(folder: Path) -> list[Sample]:
    with open(Path(__file__).with_suffix(".tsv"), encoding="utf-8") as file:
        return [Sample((folder / row["file"]).read_bytes(), row["type"], row["part"], row["author"],
                       f"{row['repository']}: {row['path']}")
                for row in csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE)]


def without_signature(rom: bytes) -> bytes:
    for at in (16, 16 * KB + 16):
        if rom[at:at + 8].startswith(SIGNATURE_STARTS):
            rom = rom[:at] + bytes(8) + rom[at + 8:]
    return rom


def unknown_form(rom: bytes) -> bytes:
    """The same program with another SHA-1: a reserved byte of its header changes."""
    at = next(at for at in (0, 16 * KB, 32 * KB) if rom[at:at + 2] == b"AB") + 15
    return rom[:at] + bytes([rom[at] ^ 0x80]) + rom[at + 1:]


def recognise(rom: bytes, folder: Path) -> Verdict:
    """What loadrom says with no tag and no database."""
    path = folder / "sample.rom"
    path.write_bytes(rom)
    report = json.loads(succeed(LOADROM, "--info", "--json", path))
    if report["title"] is not None:
        return recognise(unknown_form(rom), folder)
    types = [candidate["type"] for candidate in report["candidates"]]
    if report["start"] is not None:
        types[0] = f"plain@{report['start']:04X}"
    return Verdict(types, report["certainty"] == "doubtful")
