"""Reads the VCD files that cartsim writes."""

from collections import defaultdict


class Waveform:
    """Times are in nanoseconds."""

    def __init__(self, path):
        header, body = path.read_text().split("$enddefinitions $end")
        lines = [line.split() for line in header.splitlines()]
        tick = next(int(words[1]) / 1000 for words in lines if words[0] == "$timescale")
        names = {words[3]: words[4] for words in lines if words[0] == "$var"}
        self.changes = defaultdict(list)
        for word in body.split():
            if word[0] == "#":
                time = int(word[1:]) * tick
            else:
                self.changes[names[word[1:]]].append((time, int(word[0])))

    def edges(self, signal, level):
        return [time for time, value in self.changes[signal][1:] if value == level]

    def level(self, signal, at):
        return [value for time, value in self.changes[signal] if time <= at][-1]

    def number(self, bus, bits, at):
        return sum(self.level(f"{bus}{bit}", at) << bit for bit in range(bits))
