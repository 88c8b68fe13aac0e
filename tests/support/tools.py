"""Runs loadrom, cartsim and the Z80 assembler as a user would."""

import json
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("DAYBREAK_BUILD", ROOT / "build"))
LOADROM = BUILD / "bin" / "loadrom"
CARTSIM = BUILD / "bin" / "cartsim"
TEST_BIOS = BUILD / "tests" / "bios" / "strict.rom"

SEED = int(os.environ.get("DAYBREAK_SEED", "1"), 0)
SCALE = int(os.environ.get("DAYBREAK_SCALE", "1"))
THOROUGH = bool(os.environ.get("DAYBREAK_THOROUGH"))

KB = 1024
MB = 1024 * KB

# Host seconds. It only ends a hang; no test depends on the host's speed.
PATIENCE = 1800


def thorough(*values):
    """A slow case of a parametrized test."""
    return pytest.param(*values, marks=pytest.mark.skipif(
        not THOROUGH, reason="slow; set $DAYBREAK_THOROUGH"))


def run(*command, **options):
    """Runs a program, whatever its exit code. Arguments may be numbers or paths."""
    return subprocess.run([str(word) for word in command], capture_output=True, text=True,
                          errors="replace", timeout=PATIENCE, **options)


def succeed(*command, **options):
    """Runs a program that must exit 0, and returns what it printed."""
    result = run(*command, **options)
    assert result.returncode == 0, f"{command[0]}: {result.stdout}{result.stderr}"
    return result.stdout


def outside(name):
    """A file of other people's software. Without it, the test is skipped by that name."""
    folder = os.environ.get("DAYBREAK_OUTSIDE")
    if not folder or not (Path(folder) / name).exists():
        pytest.skip(f"needs {name} in $DAYBREAK_OUTSIDE")
    return Path(folder) / name


def as_file(content, path):
    """`content` if it is a path already; bytes are written to `path`."""
    if isinstance(content, (bytes, bytearray)):
        path.write_bytes(content)
        return path
    return content


def pack(folder, *options, rom=None, name="image"):
    """Has loadrom write `name`.uf2 in `folder`, and returns its path. `rom` is bytes or a path."""
    image = folder / f"{name}.uf2"
    files = [] if rom is None else [as_file(rom, folder / f"{name}.rom")]
    succeed(LOADROM, "-o", image, *options, *files)
    return image


def assemble(folder, source, **symbols):
    """The bytes that pasmo makes of `source`, a path or the text itself."""
    if isinstance(source, str):
        (folder / "program.asm").write_text(source)
        source = folder / "program.asm"
    defined = [word for name, value in symbols.items() for word in ("--equ", f"{name}={value}")]
    succeed("pasmo", "-I", source.parent, "-I", ROOT / "z80", *defined, source,
            folder / "program.bin")
    return (folder / "program.bin").read_bytes()


class Report(dict):
    """cartsim's JSON object. Its fields are attributes too."""

    def __getattr__(self, field):
        if field not in self:
            raise AttributeError(field)
        return self[field]

    @property
    def text(self):
        return "\n".join(self["screen"])

    @property
    def rules_broken(self):
        return {violation["rule"] for violation in self["violations"]}

    @property
    def waits_a_read(self):
        """Added wait states for each opcode, and for each data read."""
        return (self.waits["opcode"] / self.fetches,
                self.waits["data"] / (self.reads - self.fetches))

    @property
    def traced(self):
        """The bytes that were written to the --trace-port."""
        return bytes.fromhex(self["trace"])

    @property
    def peeked(self):
        """The bytes of each --peek, in order."""
        return [bytes.fromhex(step["bytes"]) for step in self["steps"] if "bytes" in step]


def read_report(exit_code, output, errors, check):
    assert exit_code in (0, 1), f"cartsim exited {exit_code}: {errors}"
    report = Report(json.loads(output), exit_code=exit_code, errors=errors)
    assert exit_code == 0 or not check, f"{errors}\n{report.text.rstrip()}"
    return report


def cartsim(image, *options, check=True):
    """Runs an image. With `check`, a missed step, a fault or a broken rule fails the test."""
    result = run(CARTSIM, image, "--json", *options)
    return read_report(result.returncode, result.stdout, result.stderr, check)
