"""The check that the build of each program ends with."""

import re
import shutil
import sys

import pytest

from support.tools import BUILD, ROOT, run, succeed

PREFIX = "arm-none-eabi-"
ELF = BUILD / "firmware" / "daybreak_disk.elf"


def check(elf):
    return run(sys.executable, ROOT / "firmware" / "ram_budget.py", PREFIX, elf)


@pytest.mark.parametrize("program, memory_kb", [("play", 192), ("play_saving", 176),
                                                ("play_bridge", 160), ("disk", 192)])
def test_the_budget_is_printed(program, memory_kb):
    result = check(ELF.with_name(f"daybreak_{program}.elf"))
    assert result.returncode == 0
    assert f"cartridge memory {memory_kb * 1024}, code and data" in result.stdout


def test_a_stack_of_256_bytes_fails_the_build(tmp_path):
    elf = tmp_path / ELF.name
    succeed(PREFIX + "objcopy", "--strip-symbol", "__StackBottom",
            "--add-symbol", f"__StackBottom={0x20042000 - 256}", ELF, elf)
    shutil.copy(ELF.with_suffix(".bin"), tmp_path)
    result = check(elf)
    assert (result.returncode, result.stderr) == (
        1, "daybreak_disk.elf: core 0's stack would not fit\n")


@pytest.mark.parametrize("core", [0, 1])
def test_a_function_behind_a_table_counts_on_the_core_that_can_call_it(tmp_path, core):
    """Nothing tells the check that `hook` is one: not its file, its name or its type."""
    callers = ["table[which]();", ""] if core == 0 else ["", "table[which]();"]
    (tmp_path / "program.c").write_text(f"""
        __attribute__((section(".vectors"))) const int __vectors[4] = {{1}};
        __attribute__((section(".stack1"))) int core1_stack[1024];
        volatile int which;
        static void hook(void) {{ volatile char frame[5000]; frame[which] = 0; }}
        static void other(void) {{ which = 0; }}
        void (*const table[])(void) = {{other, hook}};
        void core1_main(void) {{ {callers[1]} }}
        void (*volatile started)(void);
        int main(void) {{ started = core1_main; {callers[0]} return 0; }}""")
    elf = tmp_path / "program.elf"
    succeed(PREFIX + "gcc", "-mcpu=cortex-m0plus", "-Os", "-nostdlib", "-L", ROOT / "firmware",
            "-T", ROOT / "firmware" / "program.ld", tmp_path / "program.c", "-o", elf)
    succeed(PREFIX + "objcopy", "-O", "binary", elf, elf.with_suffix(".bin"))
    too_deep = re.findall(r"core (\d)'s stack would not fit", check(elf).stderr)
    assert str(core) in too_deep and (core == 0 or "0" not in too_deep)
