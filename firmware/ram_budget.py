"""Prints what a program takes of each RAM, and fails if a stack could overflow.

    ram_budget.py TOOL_PREFIX PROGRAM.elf

A stack's depth is a bound, worked out from the disassembly. Calls through pointers are taken to
nest the deepest functions whose addresses are kept. For core 1 those are all in the program. For
core 0 they are those that main can come by, through code and data, without entering core1_main.
Nothing is recursive, so functions that seem to call each other in a circle count once each.
"""

import re
import struct
import subprocess
import sys
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

KB = 1024
EXCEPTION_FRAME = 36  # eight registers and alignment
BOOT_ROM_FRAME = 32  # memcpy and its kin
NESTED_POINTER_CALLS = 6  # the deepest: core 1, a device, the transport, a driver, its callback
ENTRIES = ("main", "core1_main")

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
    literals: set[int] = field(default_factory=set)
    calls_pointers: bool = False


class Program:
    def __init__(self, prefix: str, elf: Path) -> None:
        def tool(name: str, *options: str) -> list[str]:
            return subprocess.check_output([prefix + name, *options, elf], text=True).splitlines()

        table = [words for words in map(str.split, tool("nm", "-S")) if len(words) >= 3]
        self.symbols = {words[-1]: int(words[0], 16) for words in table}
        self.sizes = {words[-1]: int(words[1], 16) for words in table if len(words) == 4}
        self.functions = parse_functions(tool("objdump", "-d", "--no-show-raw-insn"))
        self.reach = {address: self.reachable(address) for address in self.functions}
        image = elf.with_suffix(".bin").read_bytes()
        self.words = {self.symbols["__vectors"] + 4 * index: word for index, (word,)
                      in enumerate(struct.iter_unpack("<I", image[:len(image) & ~3]))}
        self.entries = {self.symbols[name] for name in ENTRIES if name in self.symbols}
        self.objects = [range(int(words[0], 16), int(words[0], 16) + int(words[1], 16))
                        for words in table if len(words) == 4 and words[2] in "dDrR"]

    def pointer_targets(self, words: Iterable[int]) -> set[int]:
        """The functions that these words point to. Thumb sets bit 0."""
        return ({word - 1 for word in words} & self.functions.keys()) - self.entries

    def words_known_to(self, entry: int) -> set[int]:
        """The constants of the code that may run from `entry`, and the data that they point to."""
        known: set[int] = set()
        starts = {entry}
        while True:
            new = {word for start in starts for address in self.reach[start]
                   for word in self.functions[address].literals}
            new |= {self.words.get(address, 0) for data in self.objects
                    if any(word in data for word in known) for address in data[::4]}
            if new <= known:
                return known
            known |= new
            starts |= self.pointer_targets(known)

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
        targets = self.pointer_targets(self.words.values() if core else self.words_known_to(entry))
        whole, on_the_way = self.depths(False), self.depths(True)
        deepest = sorted(targets, key=on_the_way.__getitem__)[-NESTED_POINTER_CALLS:]

        def chain_to(last: int) -> int:
            nested = [on_the_way[address] for address in deepest if address != last]
            return sum(nested[1 - NESTED_POINTER_CALLS:]) + whole[last]

        by_pointers = on_the_way[entry] + max(map(chain_to, targets), default=0)
        within_reach = {other for address in targets | {entry} for other in self.reach[address]}
        circles = sum(self.functions[address].frame for address in within_reach
                      if len(self.circle(address)) > 1)
        return max(whole[entry], by_pointers) + circles + BOOT_ROM_FRAME + EXCEPTION_FRAME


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
        elif match := LITERAL.search(line):
            current.literals.add(int(match[1], 16))
            # A large frame's size is among the function's constants, as a negative number.
            size = (1 << 32) - int(match[1], 16)
            current.frame += size if has_large_frame and size < 64 * KB and size % 4 == 0 else 0
    return functions


def budget(program: Program) -> list[tuple[str, int, int]]:
    at = program.symbols
    rows = [
        ("code and data", at["ram_used_end"] - at["__vectors"], at["ram_end"] - at["__vectors"]),
        ("the XIP cache's RAM", at["cache_ram_used"], at["cache_ram_size"]),
        ("core 0's stack", program.stack_depth(0), at["__StackTop"] - at["__StackBottom"]),
    ]
    if "core1_main" in at:
        rows.append(("core 1's stack", program.stack_depth(1), program.sizes["core1_stack"]))
    return rows


def main() -> int:
    elf = Path(sys.argv[2])
    program = Program(sys.argv[1], elf)
    rows = budget(program)
    print(f"RAM of {elf.stem}, in bytes: cartridge memory {program.symbols['cartridge_size']}, "
          + ", ".join(f"{name} {used} of {size}" for name, used, size in rows))
    too_large = [name for name, used, size in rows if used > size]
    for name in too_large:
        print(f"{elf.name}: {name} would not fit", file=sys.stderr)
    return 1 if too_large else 0


if __name__ == "__main__":
    sys.exit(main())
