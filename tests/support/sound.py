"""Records a cartridge's sound in cartsim and in openMSX, and compares recordings."""

import wave
from dataclasses import dataclass

import numpy

from support.openmsx import run_openmsx
from support.tools import KB, ROOT, assemble, cartsim

CLOCK_HZ = 3579545
MARK_PORT = 0x2D
LOWEST_HZ, HIGHEST_HZ = 60, 15000
MOST_DISTANCE = 0.12  # see spectral_distance
LATENCY = 0.0035  # about: from a write to the card
PLAYER_WAITS = 1.2  # at most, for the BIOS and then for the card

CHANNELS = [(chip, number) for chip, count in (("SCC", 5), ("PSG", 3)) for number in range(count)]
SHOW_SCC = (0x9000, 0x3F)
SCC_PERIODS, SCC_VOLUMES, SCC_SWITCHES, SCC_DEFORMATION = 0x9880, 0x988A, 0x988F, 0x98E0
PSG_NOISE, PSG_MIXER, PSG_VOLUMES, PSG_ENVELOPE, PSG_SHAPE = 6, 7, 8, 11, 13
SQUARE = bytes([0x7F] * 16 + [0x80] * 16)
SQUARE_LEVEL = 73.4  # of that wave at full volume, near 1 kHz


@dataclass
class Recording:
    samples: numpy.ndarray  # of the left channel
    rate: int

    @classmethod
    def of(cls, path):
        with wave.open(str(path)) as file:
            assert file.getsampwidth() == 2
            frames = numpy.frombuffer(file.readframes(file.getnframes()), "<i2")
            return cls(frames[::file.getnchannels()].astype(float), file.getframerate())

    @property
    def seconds(self):
        return len(self.samples) / self.rate

    def part(self, start, length=None):
        first = round(start * self.rate)
        count = len(self.samples) - first if length is None else round(length * self.rate)
        assert 0 < count <= len(self.samples) - first, "the recording is too short"
        return Recording(self.samples[first:first + count], self.rate)

    def spectrum(self, padding=1):
        """Amplitudes under a Hann window, and their frequencies, in the range that is compared."""
        count = len(self.samples)
        windowed = (self.samples - self.samples.mean()) * numpy.hanning(count)
        amplitudes = abs(numpy.fft.rfft(windowed, count * padding)) * 4 / count
        frequencies = numpy.arange(len(amplitudes)) * self.rate / (count * padding)
        kept = (frequencies > LOWEST_HZ - 1e-3) & (frequencies < HIGHEST_HZ - 1e-3)
        return amplitudes[kept], frequencies[kept]

    def level(self, lowest=LOWEST_HZ, highest=HIGHEST_HZ):
        """In dB, where a sine of amplitude 1 is 0."""
        amplitudes, frequencies = self.spectrum()
        power = (amplitudes[(frequencies >= lowest) & (frequencies <= highest)] ** 2).sum() / 1.5
        return 10 * numpy.log10(max(power, 1e-6))

    def pitch(self, near=None):
        """The frequency of the strongest partial; with `near`, of one within 5% of that."""
        amplitudes, frequencies = self.spectrum(padding=256)
        if near:
            amplitudes = amplitudes * (abs(frequencies / near - 1) < 0.05)
        return frequencies[amplitudes.argmax()]

    def windows(self, length=0.1):
        """They overlap by half."""
        return [self.part(index * length / 2, length)
                for index in range(int(2 * self.seconds / length + 1e-6) - 1)]

    def spectrogram(self):
        """The power in each semitone of each window."""
        spectra = [window.spectrum() for window in self.windows()]
        semitones = (12 * numpy.log2(spectra[0][1] / LOWEST_HZ) + 1e-6).astype(int)
        return numpy.array([numpy.bincount(semitones, sizes ** 2) for sizes, _ in spectra])

    def onset(self, threshold=100):
        """When the sound first gets that loud."""
        loud = numpy.flatnonzero(abs(self.samples) > threshold)
        assert len(loud), "the recording is silent"
        return loud[0] / self.rate


def pitch_error(ours, reference):
    """The stretch of the reference's whole spectrum that fits ours best, up to 1%. Unlike the
    strongest partial, it is well defined for a voice that glides."""
    (mine, at), (theirs, their_frequencies) = ours.spectrum(8), reference.spectrum(8)

    def fit(error):
        stretched = numpy.interp(at, their_frequencies * (1 + error), theirs)
        return mine @ stretched / numpy.linalg.norm(stretched)

    return max(numpy.linspace(-0.01, 0.01, 201), key=fit)


def spectral_distance(ours, reference):
    """The norm of the difference of two amplitude spectrograms, over the norm of the reference's.
    It is 0 for the same sound, 1 for silence, and 0.12 for a sound that is 1 dB too loud."""
    mine, theirs = (numpy.sqrt(each.spectrogram()) for each in (ours, reference))
    return numpy.linalg.norm(mine - theirs) / numpy.linalg.norm(theirs)


# A register program is a list of writes and pauses. A write is (address, value), where an address
# under 16 is a register of the PSG; a pause is a number of milliseconds.

@dataclass
class Read:
    """Only in player_rom, which sends the byte to MARK_PORT."""
    address: int  # from 9800h to 98FFh


def scc_wave(channel, samples):
    return [(0x9800 + 32 * min(channel, 3) + index, value) for index, value in enumerate(samples)]


def word(address, value):
    return [(address, value % 256), (address + 1, value // 256)]


def scc_note(channel, period, volume=15, samples=SQUARE):
    return [*scc_wave(channel, samples), (SCC_VOLUMES + channel, volume),
            *word(SCC_PERIODS + 2 * channel, period)]


def psg_note(channel, period, volume=15):
    return [*word(2 * channel, period), (PSG_VOLUMES + channel, volume)]


def play_on_pins(pins, program):
    """The bus stands still in the pauses, which is much quicker to simulate than a Z80."""
    for step in program:
        if not isinstance(step, tuple):
            pins.stop(step / 1000)
        elif step[0] < 16:
            pins.play([("out", 0xA0, step[0]), ("out", 0xA1, step[1])])
        else:
            pins.play([("write", *step), ("idle", 8)])


def player_rom(folder, program, size_kb=64):
    """A Konami SCC ROM that waits for a sound card, writes to MARK_PORT, and plays the program."""
    def row(step):
        if isinstance(step, tuple):
            return step[0].to_bytes(2, "big") + bytes([step[1]])
        return bytes([1, step.address % 256, 0] if isinstance(step, Read) else [1, 0, step])

    table = b"".join(map(row, program))
    code = assemble(folder, ROOT / "tests" / "system" / "register_player.asm", MARK_PORT=MARK_PORT)
    assert len(code + table) < 16 * KB
    return (code + table).ljust(size_kb * KB, b"\xff")


def record(folder, image, seconds):
    """What the card plays for `seconds`, from the player's write to MARK_PORT."""
    path = folder / "card.wav"
    report = cartsim(image, "--machine", "msx1", "--quick-boot", "--usb-sound", path,
                     "--trace-port", MARK_PORT, "--wait", PLAYER_WAITS + seconds)
    assert report.added_waits == 0
    return Recording.of(path).part(report.trace_seconds[0] + LATENCY, seconds)


def record_in_openmsx(folder, rom, seconds, *, muted=None, start=None, script="", machine="msx1"):
    """Records `seconds` from the first write to MARK_PORT, or from when the Tcl in `start` calls
    `begin`. `muted` is a chip, "SCC" or "PSG", and a channel of it, from 0."""
    path = folder / "openmsx.wav"
    chip, channel = muted or ("none", 0)
    start = start or f"debug set_watchpoint -once write_io {MARK_PORT} {{}} begin"
    run_openmsx(folder, rom, "KonamiSCC", machine=machine, seconds=60, at_start=f"""
        proc begin {{}} {{
            foreach device [machine_info sounddevice] {{
                if {{[string match *{chip}* [machine_info sounddevice $device]]}} {{
                    set ::${{device}}_ch{channel + 1}_mute on
                }}
            }}
            soundlog start {path}
            after time {seconds + 0.1} {{soundlog stop; finish}}
            {script}
        }}
        {start}
    """)
    return Recording.of(path).part(0, seconds)
