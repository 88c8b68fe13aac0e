"""The check that each firmware build ends with."""

import shutil
import sys

import pytest

from support.tools import BUILD, ROOT, run, succeed

PREFIX = "arm-none-eabi-"
ELF = BUILD / "firmware" / "daybreak.elf"


def check(elf):
    return run(sys.executable, ROOT / "firmware" / "ram_budget.py", PREFIX, elf)


def test_the_budget_is_printed():
    result = check(ELF)
    assert result.returncode == 0
    assert "cartridge memory 196608, code and data" in result.stdout


@pytest.mark.parametrize("core, bottom, top", [(0, "__StackBottom", 0x20042000),
                                               (1, "__StackOneBottom", 0x20041000)])
def test_a_stack_of_256_bytes_fails_the_build(tmp_path, core, bottom, top):
    elf = tmp_path / ELF.name
    succeed(PREFIX + "objcopy", "--strip-symbol", bottom, "--add-symbol", f"{bottom}={top - 256}",
            ELF, elf)
    shutil.copy(ELF.with_suffix(".bin"), tmp_path)
    result = check(elf)
    assert (result.returncode, result.stderr) == (
        1, f"daybreak.elf: core {core}'s stack would not fit\n")
