"""The SCC's registers, written apart from the firmware so that they can judge it."""

SCC_I_SWITCHES = ((0xBFFE, 0x20), (0xBFFF, 0x00), (0xBFFE, 0x30), (0xB000, 0x80), (0xB000, 0xBF),
                  (0xB000, 0x03))


class Scc:
    """`offset` is an address's low byte."""

    deformation_row = 0xE0

    def __init__(self):
        self.waves = [bytearray(b"\xff" * 32) for _ in range(5)]
        self.deformation = 0

    def rotating_and_locked(self):
        """The channels, counted from 0, whose waves rotate, and those that take no writes."""
        return {0x00: ((), ()), 0x40: (range(5), range(5)), 0x80: ((3, 4), (3, 4)),
                0xC0: (range(3), range(5))}[self.deformation & 0xC0]

    def channel_read_at(self, offset):
        return offset // 32 if offset < 0x80 else None

    def channels_written_at(self, offset):
        return {0: (0,), 1: (1,), 2: (2,), 3: (3, 4)}.get(offset // 32, ())

    def depends_on_time(self, offset):
        return self.channel_read_at(offset) in self.rotating_and_locked()[0]

    def read(self, offset):
        if offset & 0xE0 == self.deformation_row:
            self.deformation = 0xFF
        channel = self.channel_read_at(offset)
        return 0xFF if channel is None else self.waves[channel][offset % 32]

    def write(self, offset, value):
        if offset & 0xE0 == self.deformation_row:
            self.deformation = value
        for channel in self.channels_written_at(offset):
            if channel not in self.rotating_and_locked()[1]:
                self.waves[channel][offset % 32] = value


class SccI(Scc):
    deformation_row = 0xC0
    is_in_own_mode = False

    def rotating_and_locked(self):
        return (range(5), range(5)) if self.deformation & 0x40 else ((), ())

    def channel_read_at(self, offset):
        fifth = 0x80 if self.is_in_own_mode else 0xA0
        return 4 if offset & 0xE0 == fifth else super().channel_read_at(offset)

    def channels_written_at(self, offset):
        if self.is_in_own_mode:
            return (offset // 32,) if offset < 0xA0 else ()
        return super().channels_written_at(offset)


def scc_cycles(rng, mapper, count, allowed=lambda cycle, before: True, switches=()):
    """Like mappers.random_cycles, but nearly all for the SCC. `switches` are more writes that show,
    hide or move it, as (address, value)."""
    switches = [(0x9000, 0x3F), (0x9000, 0x3F), (0x97FF, 0xBF), (0x9000, 0x3E), *switches]
    bases = (0x9800, 0xB800) if len(switches) > 4 else (0x9800,)
    cycles, answers = [], bytearray()
    while len(cycles) < count:
        offset = rng.choice((0, 0x1F, rng.randrange(32))) + 32 * rng.randrange(8)
        address = rng.choice(bases) + 256 * rng.randrange(8) + offset
        value = rng.randrange(256)
        if offset >= 0xC0 and rng.random() < 0.7:
            value &= 0x3F  # mostly leave the waves writable
        cycle = rng.choices((("write", *rng.choice(switches)), ("write", address, value),
                             ("read", address), ("fetch", address), ("fetch", 0x4000 + offset)),
                            (1, 10, 3, 3, 3))[0]
        if not allowed(cycle, cycles[-1] if cycles else ("idle",)):
            continue
        if cycle[0] == "write":
            mapper.write(*cycle[1:])
        elif mapper.depends_on_time(cycle[1]):
            continue
        else:
            answers.append(mapper.read(cycle[1]))
        cycles.append(cycle)
    return cycles, bytes(answers)
