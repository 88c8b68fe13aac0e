"""Plays bus cycles on the cartridge's pins, as fast as a Z80 can make them, with no BIOS.

    with Pins(image, "--mhz", 5.37) as pins:
        pins.write(0x6000, 3)
        assert pins.read_block(0x4000, 256) == bank[3][:256]
    assert pins.report().added_waits == 0

No simulated time passes between calls. Leaving the block fails the test if a rule was broken.
Each call that returns bytes waits for cartsim, so give long sequences to `play`.
"""

import json
import os
import subprocess
import tempfile

from support.tools import CARTSIM, PATIENCE, Report, read_report

ANSWERED = ("read", "fetch", "in", "poll", "poll-in", "report")
# Few enough commands that they fit in a pipe while cartsim waits for us to take its answers.
BATCH = 256


def _word(argument):
    if isinstance(argument, (bytes, bytearray)):
        return " ".join(map(str, argument))
    return str(argument)


class Pins:
    def __init__(self, image, *options, boot=0.1, check=True):
        """`options` are cartsim's. The bus first stands still for `boot` seconds."""
        ours, theirs = os.pipe()
        self._check = check
        self._final = None
        self._answers = os.fdopen(ours)
        self._errors = tempfile.TemporaryFile("w+")
        self._process = subprocess.Popen(
            [CARTSIM, image, "--json", "--cycles", "-", "--answers", f"/dev/fd/{theirs}",
             *map(str, options)],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=self._errors, text=True,
            pass_fds=[theirs])
        os.close(theirs)
        self.stop(boot)

    def __enter__(self):
        return self

    def __exit__(self, kind, error, traceback):
        if kind is None:
            self.close()
        elif self._process.poll() is None:
            self._process.kill()
            self._process.wait()

    def close(self):
        if self._final is None:
            output, _ = self._process.communicate(timeout=PATIENCE)
            self._answers.close()
            with self._errors:
                self._errors.seek(0)
                errors = self._errors.read()
            self._final = read_report(self._process.returncode, output, errors, self._check)
        return self._final

    def _send(self, *words):
        self._process.stdin.write(" ".join(map(_word, words)) + "\n")

    def _receive(self):
        try:
            self._process.stdin.flush()
        except BrokenPipeError:
            pass
        line = self._answers.readline()
        assert line, f"cartsim stopped: {self.close().errors}"
        return line

    def play(self, cycles):
        """Takes commands of `cartsim --cycles` as tuples, such as ("write", 0x6000, 3),
        ("read", 0x4000), ("fetch", 0x4000, 2), ("out", 0xFE, 1), ("in", 0xFE) and ("idle", 4).
        Returns all the bytes that were read, in order."""
        answers = bytearray()
        cycles = list(cycles)
        for start in range(0, len(cycles), BATCH):
            batch = cycles[start:start + BATCH]
            for cycle in batch:
                self._send(*cycle)
            for _ in range(sum(cycle[0] in ANSWERED for cycle in batch)):
                answers += bytes.fromhex(self._receive())
        return bytes(answers)

    def write(self, address, data):
        """Writes a byte, or bytes at rising addresses."""
        self._send("write", address, data)

    def out(self, port, data):
        """Writes a byte, or bytes, to one port."""
        self._send("out", port, data)

    def read(self, address):
        return self.read_block(address, 1)[0]

    def read_block(self, address, count):
        return self.play([("read", address, count)])

    def fetch(self, address):
        return self.play([("fetch", address)])[0]

    def inp(self, port):
        return self.inp_block(port, 1)[0]

    def inp_block(self, port, count):
        return self.play([("in", port, count)])

    def poll(self, address, mask, value, seconds=1.0, port=False):
        """Reads in a Z80's tightest loop until `byte & mask == value`, or the time is up.
        Returns the last byte."""
        return self.play([("poll-in" if port else "poll", address, mask, value, seconds)])[0]

    def show_speed(self):
        """Reads another slot, as a BIOS does first. The cartridge learns how fast the Z80 is."""
        self.play([("other-read", 0, 0)] * 2 + [("idle", 100)])

    def idle(self, t_states):
        self._send("idle", t_states)

    def wait(self, seconds):
        """The Z80 runs in another slot."""
        self._send("wait", seconds)

    def stop(self, seconds):
        """The bus stands still, which takes much less host time than `wait`."""
        self._send("stop", seconds)

    def reset(self, length=0.01, boot=0.1):
        self._send("reset", length)
        self.stop(boot)

    def power_cut(self, length=0.1, boot=0.1):
        self._send("power-cut", length)
        self.stop(boot)

    def report(self):
        """The figures so far, or the final ones after the block."""
        if self._final is not None:
            return self._final
        self._send("report")
        return Report(json.loads(self._receive()))
