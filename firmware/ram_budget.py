"""Prints what a firmware takes of each RAM, and fails if a stack could overflow.

    ram_budget.py TOOL_PREFIX FIRMWARE.elf

A stack's depth is a bound, worked out from the disassembly. Calls through pointers are taken to
nest the deepest functions whose addresses are kept anywhere; on core 0, those of cart/.
Nothing is recursive, so functions that seem to call each other in a circle count once each.
"""

import re
import struct
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path

KB = 1024
EXCEPTION_FRAME = 36  # eight registers and alignment
BOOT_ROM_FRAME = 32  # memcpy and its kin
NESTED_POINTER_CALLS = 6  # the deepest: core 1, a device, the transport, a driver, its callback
ENTRIES = ("main", "core1_wrapper")

CORE_0_SOURCE = re.compile(r"/(cart/|engine_)[a-z_/]+(?<!_drive)\.[ch]:")
FUNCTION = re.compile(r"([0-9a-f]{8}) <(.+)>:$")
PUSH = re.compile(r"\tpush\t\{(.*)\}")
RESERVE = re.compile(r"\tsub\tsp, #(\d+)")
LARGE_RESERVE = re.compile(r"\tadd\tsp, r\d")
BRANCH = re.compile(r"\tb[a-z]{0,2}(?:\.[nw])?\t([0-9a-f]{8}) <")
INDIRECT = re.compile(r"\tblx\t")
LITERAL = re.compile(r"\t\.word\t0x([0-9a-f]{8})")


@dataclass(eq=False)
class Function:
    name: str
    frame: int = 0
    targets: set[int] = field(default_factory=set)
    calls_pointers: bool = False


class Firmware:
    def __init__(self, prefix: str, elf: Path) -> None:
        def tool(name: str, *options: str) -> list[str]:
            return subprocess.check_output([prefix + name, *options, elf], text=True).splitlines()

        table = [words for words in map(str.split, tool("nm", "-l")) if len(words) >= 3]
        self.symbols = {words[2]: int(words[0], 16) for words in table}
        self.sources = {int(words[0], 16): words[-1] for words in table if len(words) > 3}
        self.functions = parse_functions(tool("objdump", "-d", "--no-show-raw-insn"))
        image = elf.with_suffix(".bin").read_bytes()
        words = {word for (word,) in struct.iter_unpack("<I", image[:len(image) & ~3])}
        entries = {self.symbols[name] for name in ENTRIES}
        # Only code in RAM is called through a pointer once main has begun. Thumb sets bit 0.
        self.pointed_to = {address for address in self.functions
                           if address + 1 in words and address >> 28 == 2} - entries
        self.reach = {address: self.reachable(address) for address in self.functions}

    def reachable(self, start: int) -> set[int]:
        """By direct calls."""
        seen, waiting = {start}, [start]
        while waiting:
            new = (self.functions[waiting.pop()].targets & self.functions.keys()) - seen
            seen |= new
            waiting += new
        return seen

    def circle(self, address: int) -> set[int]:
        """The functions that this one can reach, and be reached by."""
        return {other for other in self.reach[address] if address in self.reach[other]}

    def depths(self, to_a_pointer_call: bool) -> dict[int, int]:
        """By direct calls, leaving out the frames of functions that are in a circle."""
        depths = dict.fromkeys(self.functions, 0)
        for address, reach in sorted(self.reach.items(), key=lambda item: len(item[1])):
            if to_a_pointer_call and not any(self.functions[at].calls_pointers for at in reach):
                continue
            circle = self.circle(address)
            frame = self.functions[address].frame if len(circle) == 1 else 0
            depths[address] = frame + max((depths[other] for other in reach - circle), default=0)
        return depths

    def stack_depth(self, core: int) -> int:
        entry = self.symbols[ENTRIES[core]]
        targets = {address for address in self.pointed_to
                   if core == 1 or CORE_0_SOURCE.search(self.sources.get(address, ""))}
        whole, on_the_way = self.depths(False), self.depths(True)
        nested = sorted(on_the_way[address] for address in targets)[1 - NESTED_POINTER_CALLS:]
        last = max(whole[address] for address in targets)
        within_reach = {other for address in targets | {entry} for other in self.reach[address]}
        circles = sum(self.functions[address].frame for address in within_reach
                      if len(self.circle(address)) > 1)
        return whole[entry] + sum(nested) + last + circles + BOOT_ROM_FRAME + EXCEPTION_FRAME


def parse_functions(disassembly: list[str]) -> dict[int, Function]:
    functions: dict[int, Function] = {}
    current = Function("")
    has_large_frame = False
    for line in disassembly:
        if match := FUNCTION.match(line):
            current = functions[int(match[1], 16)] = Function(match[2])
            has_large_frame = False
        elif match := PUSH.search(line):
            current.frame += 4 * len(match[1].split(","))
        elif match := RESERVE.search(line):
            current.frame += int(match[1])
        elif LARGE_RESERVE.search(line):
            has_large_frame = True
        elif match := BRANCH.search(line):
            current.targets.add(int(match[1], 16))
        elif INDIRECT.search(line):
            current.calls_pointers = True
        elif (match := LITERAL.search(line)) and has_large_frame:
            # Such a frame's size is among the function's constants, as a negative number.
            size = (1 << 32) - int(match[1], 16)
            current.frame += size if size < 64 * KB else 0
    return functions


def budget(firmware: Firmware) -> list[tuple[str, int, int]]:
    at = firmware.symbols
    return [
        ("code and data", at["__bss_end__"] - at["ram_start"], at["ram_size"]),
        ("core 0's stack", firmware.stack_depth(0),
         at["__StackTop"] - at["__StackBottom"]),
        ("core 1's stack", firmware.stack_depth(1),
         at["__StackOneTop"] - at["__StackOneBottom"]),
    ]


def main() -> int:
    elf = Path(sys.argv[2])
    firmware = Firmware(sys.argv[1], elf)
    rows = budget(firmware)
    print(f"RAM of {elf.stem}, in bytes: cartridge memory {firmware.symbols['cartridge_size']}, "
          + ", ".join(f"{name} {used} of {size}" for name, used, size in rows))
    too_large = [name for name, used, size in rows if used > size]
    for name in too_large:
        print(f"{elf.name}: {name} would not fit", file=sys.stderr)
    return 1 if too_large else 0


if __name__ == "__main__":
    sys.exit(main())
