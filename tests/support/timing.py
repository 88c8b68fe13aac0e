"""Random bus traffic for the tests of timing, and the delays that they vary."""

from support.mappers import KINDS, differences, random_cycles
from support.pins import Pins
from support.tools import KB, pack

SRAM, FLASH = 128, 1024  # sizes in KB that are served from each
STANDARD_MHZ = 3.579545

SLOW_SSI = ("--assume", "ssi-start-cycles=6")
ALL_AT_ONCE = ("--buffered-slot", "--timing", "pad=10", *SLOW_SSI)
INSTANT_BUFFERS = ("--timing", "strobe-buffer=0,data-buffer=0")

# Each assumed delay, from the least to the most that the default engine must bear with no wait.
BUS_DELAYS = {
    "strobe-buffer": (0, 18), "data-buffer": (0, 12), "pad": (2, 10), "address-hold": (0, 90),
    "sltsl-delay": (0, 80), "sltsl-rise": (20, 300), "iorq-rise": (20, 300),
    "wait-rise": (20, 150), "shifter-fall": (2, 20), "release": (60, 100),
}
SSI_STAGES = ("ssi-start-cycles", "ssi-receive-cycles", "xip-miss-cycles")  # 2 cycles each


def some_delays(rng, extra_ssi_cycles=4):
    """cartsim's options for one machine. Most delays are at an end of their range."""
    bus = {name: rng.choice([least, most, most, rng.randint(least, most)])
           for name, (least, most) in BUS_DELAYS.items()}
    stages = rng.choices(SSI_STAGES, k=rng.choice([rng.randint(0, extra_ssi_cycles),
                                                   extra_ssi_cycles]))
    return ("--buffered-slot", "--timing", ",".join(f"{name}={ns}" for name, ns in bus.items()),
            "--assume", ",".join(f"{stage}={2 + stages.count(stage)}" for stage in SSI_STAGES),
            *rng.choice([(), (), ("--edges", "early")]), *rng.choice([(), ("--refresh-select",)]))


def is_for_the_cartridge(cycle, before):
    return cycle[0] == "out" or 0x4000 <= cycle[1] < 0xC000


class Traffic:
    """One image of a random ROM, on which any number of runs can be played."""

    def __init__(self, folder, rng, size_kb, *packing, kind="ascii8"):
        self.rng, self.kind, self.rom = rng, kind, rng.randbytes(size_kb * KB)
        self.image = pack(folder, "-t", kind, *packing, rom=self.rom)

    def play(self, *options, count=4000):
        """Reads, fetches and bank writes, among other devices' cycles. Every byte must be right."""
        cycles, answers = random_cycles(self.rng, KINDS[self.kind].model(self.rom), count,
                                        is_for_the_cartridge)
        for _ in range(count // 4):
            cycles.insert(self.rng.randrange(len(cycles)), self.rng.choice(
                [("other-read", 0x4000, 0x5A), ("other-write", 0x6000, 7), ("out", 0x98, 1)]))
        with Pins(self.image, *options) as pins:
            pins.show_speed()
            assert differences(cycles, pins.play(cycles), answers) == [], options
        return pins.report()
