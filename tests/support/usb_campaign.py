"""Random disk commands and random USB faults through the real UF2, against a shadow disk.

An episode is one run of cartsim, and its seed decides all of it. What the stick really holds is
its image file, which stands still between two calls to the pins.
"""

import random
from collections import Counter

from support.disk_drivers import Bridge, SingleBlockBridge, Sunrise
from support.disks import SECTOR
from support.sticks import HUB_FAULTS, READINGS, Stick, started

DRIVERS = (Sunrise, Bridge, Sunrise, SingleBlockBridge)
KINDS = """stall stall-command stall-data stall-status stall-control phase-error wrong-tag
    wrong-signature short-status short-data pause crc lost-ack unit-attention
    not-ready read-error write-error unplug bounce""".split()
SLOW_KINDS = ("nak", "hang", "toggle")  # each can take the 30 s of a time-out
DEVICES = ([], [], ["--usb-hub"], ["--usb-hub-interval", 1], ["--usb-keyboard"])
FORMATS = ([], [], [], ["--usb-block-size", 2048], ["--usb-luns", "3:1"])
QUIRKS = ("pad-data", "early-status", "extra-packet", "no-serial", "small-ep0", "no-mode-sense",
          "no-flush", "wrong-residue", "huge-residue", "write-residue", "read-residue",
          "constant-tag", "constant-signature", "ignore-reset", "flush-no-sense", "needs-debounce")

# For how many simulated seconds a fault excuses a new command's failure: while the command that it
# met may still be reading ahead, while a device is enumerated again, or until a time-out.
SHORT_AFTERMATH = 0.02
AFTERMATHS = dict.fromkeys(["unplug", "unplug-hub", "eject", "swap", "swap-card", "bounce",
                            "over-current"], 2) | dict.fromkeys(SLOW_KINDS, 31)
# For so long, what was read ahead may come from the stick that was there.
SWAP_NOTICED = 0.3


def choose_options(rng, spare):
    options = [*rng.choice(DEVICES)]
    kinds = [*KINDS, rng.choice(["eject", "swap", "swap-card"]), rng.choice(SLOW_KINDS)]
    kinds += ["unplug-hub", *HUB_FAULTS] * bool(options)
    options += rng.choice(FORMATS)
    for option, names in (("--usb-quirk", QUIRKS), ("--usb-variant", READINGS)):
        options += [word for name in names if rng.random() < 0.2 for word in (option, name)]
    options += ["--usb-quirk", "write-cache"] * (rng.random() < 0.5)
    return [*options, "--usb-spare", spare,
            "--usb-random-faults", f"{rng.getrandbits(32)}:3:{','.join(kinds)}"]


class Episode:
    def __init__(self, rng, driver, media):
        self.rng, self.driver, self.media = rng, driver, media
        self.size = media[0].size
        # What each sector may hold: more than one thing only after an unconfirmed write.
        self.shadows = {medium: [{medium.holds(lba, 1)} for lba in range(self.size)]
                        for medium in media}
        self.unconfirmed = []  # of such writes: when each began, its medium and its sectors
        self.next_lba = 0
        self.tally = Counter()
        self.now, self.faults = 0, []
        self.own = None  # the medium that the MSX started with
        if not self.has_started():
            self.restart()

    def look(self):
        report = self.driver.pins.report()
        self.now, self.faults = report.seconds, report.usb["fault_log"]

    def troubled_until(self):
        return max((fault["seconds"] + AFTERMATHS.get(fault["kind"], SHORT_AFTERMATH)
                    for fault in self.faults), default=0)

    def media_since(self, moment):
        """Those that have been in place."""
        swaps = [fault["seconds"] for fault in self.faults if fault["kind"].startswith("swap")]
        return self.media if swaps and swaps[-1] >= moment else [self.media[len(swaps) % 2]]

    def has_started(self):
        """False if a fault leaves it open which medium the cartridge saw first."""
        start = self.now
        has_disk = self.driver.identify()
        self.look()
        self.own, *others = self.media_since(start)
        return has_disk and not others

    def restart(self):
        for _ in range(10):
            self.driver.pins.reset()
            self.driver.start()
            self.tally["MSX resets"] += 1
            if self.has_started():
                return
        raise AssertionError("the stick is not found after a reset")

    def choose_range(self):
        """Most commands are near the last, where read-ahead has been."""
        count = self.rng.choice([1, 1, 1, 2, 2, 3, 5, 9])
        lba = self.rng.choice([self.next_lba, self.next_lba, self.next_lba + 1,
                               self.next_lba - count, self.rng.randrange(self.size)])
        lba %= self.size - count + 1
        self.next_lba = lba + count
        return lba, count

    def read(self, lba, count, leave_after):
        start = self.now
        result = self.driver.read(lba, count, leave_after)
        self.look()
        media = self.media_since(start - SWAP_NOTICED)
        # What one command gives must all come from one medium.
        length = 1 if isinstance(self.driver, SingleBlockBridge) else count
        for index in range(0, count, length):
            data = result.data[index * SECTOR:(index + length) * SECTOR]
            assert any(medium.holds(lba + index, length).startswith(data)
                       for medium in media), "wrong data came as good"
        self.tally["sectors read"] += len(result.data) // SECTOR
        return result.error

    def write(self, lba, count, leave_after):
        data = self.rng.randbytes(count * SECTOR)
        new = {lba + i: data[i * SECTOR:(i + 1) * SECTOR] for i in range(count)}
        shadow = self.shadows[self.own]
        for sector, content in new.items():
            shadow[sector].add(content)
        self.unconfirmed.append((self.now, self.own, set(new)))
        if leave_after is not None:
            self.driver.send(lba, data, leave_after)
            return 0
        error = self.driver.write(lba, data).error
        if not error:
            shadow[lba:lba + count] = [{content} for content in new.values()]
            for _, medium, sectors in self.unconfirmed:
                sectors -= set(new) if medium is self.own else set()
            self.tally["sectors confirmed"] += count
        return error

    def excuse_shifted_data(self):
        """A stick whose toggle flips drops a packet, and acknowledges it. No host can keep the rest
        of that write from moving up; it can only refuse to confirm it."""
        flips = [fault["seconds"] for fault in self.faults if fault["kind"] == "toggle"]
        for start, medium, sectors in self.unconfirmed[-2:]:
            if flips and flips[-1] > start:
                for lba in sectors:
                    self.shadows[medium][lba].add(medium.holds(lba, 1))

    def check_media(self):
        self.excuse_shifted_data()
        for medium, shadow in self.shadows.items():
            content = medium.holds()
            wrong = [lba for lba, allowed in enumerate(shadow)
                     if content[lba * SECTOR:(lba + 1) * SECTOR] not in allowed]
            assert not wrong, f"wrong sectors on {medium.path.name}: {wrong}"

    def after_failure(self, start, writes, error):
        """An error needs a fault for an excuse. Half the time, the next command has none."""
        self.tally["errors reported"] += 1
        is_refusal = writes and self.media_since(start) != [self.own]
        assert is_refusal or start < self.troubled_until(), f"error {error:02X}h with no fault"
        if self.rng.random() < 0.5:
            self.driver.pins.stop(max(0, self.troubled_until() - self.now) + 0.001)
            self.look()

    def has_moved_data(self):
        return self.tally["sectors read"] > 0 and self.tally["sectors confirmed"] > 0

    def step(self):
        lba, count = self.choose_range()
        writes = self.rng.random() < 0.45
        leave_after = self.rng.randrange(count * SECTOR + 1) if self.rng.random() < 0.08 else None
        start = self.now
        print(f"{start:.6f} {'write' if writes else 'read'} {lba}+{count}, left at {leave_after}")
        error = (self.write if writes else self.read)(lba, count, leave_after)
        self.tally["commands"] += 1
        self.look()
        if error:
            self.after_failure(start, writes, error)
        elif leave_after is not None:
            if self.rng.random() < 0.3:
                self.restart()
            self.driver.recover()
        self.check_media()


def run_episode(folder, seed, fault_count):
    """Returns counts of what was done, and of the faults by kind."""
    rng = random.Random(seed)
    stick, spare = Stick(folder / "stick.img"), Stick(folder / "spare.img")
    driver_type = DRIVERS[seed % len(DRIVERS)]
    options = choose_options(rng, spare)
    print(f"DAYBREAK_SEED={seed}: {driver_type.__name__}", *options)
    with started(driver_type, stick, *options, "--usb-log", folder / "usb.log") as driver:
        episode = Episode(rng, driver, [stick, spare])
        try:
            while len(episode.faults) < fault_count or not episode.has_moved_data():
                assert episode.tally["commands"] < 100 * fault_count, "no command gets through"
                episode.step()
        finally:
            print(*(f"{fault['seconds']:.6f} {fault['kind']}" for fault in episode.faults[-5:]),
                  sep="\n")
    episode.check_media()
    return episode.tally, Counter(fault["kind"] for fault in episode.faults)
