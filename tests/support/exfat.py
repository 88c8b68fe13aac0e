"""Puts files into a volume that mkfs.exfat made, and reads them back.

Debian has no tool that does this without mounting. This one follows Microsoft's specification,
shares nothing with FatFs, and has its work checked by fsck.exfat.
"""

import struct

END = 0xFFFFFFFF
ENTRY = 32
BITMAP, FILE, STREAM, NAME = 0x81, 0x85, 0xC0, 0xC1
READ_ONLY, HIDDEN, FOLDER, ARCHIVE = 0x01, 0x02, 0x10, 0x20
NO_FAT_CHAIN = 2
TIME = 0x28210000  # 1 January 2000


def checksum(data):
    total = 0
    for byte in data:
        total = ((total << 15 | total >> 1) + byte) & 0xFFFF
    return total


class Exfat:
    """`image` is a file that is open for update; the volume starts at its byte `offset`."""

    def __init__(self, image, offset):
        self.image = image
        boot = self._read(offset, 512)
        fat, _, heap, self.clusters, self.root = struct.unpack_from("<5I", boot, 80)
        self.fat, self.heap = offset + fat * 512, offset + heap * 512
        self.cluster_size = 512 << boot[109]
        self.root_entries = self._entries(self._load(self.root))
        self.bitmap_at = self._address(self._special(BITMAP)[0])
        self.bitmap = bytearray(self._read(self.bitmap_at, self._special(BITMAP)[1]))
        self.next_free = 2

    def _read(self, at, size):
        self.image.seek(at)
        return self.image.read(size)

    def _write(self, at, data):
        self.image.seek(at)
        self.image.write(data)

    def _address(self, cluster):
        return self.heap + (cluster - 2) * self.cluster_size

    def _special(self, kind):
        entry = next(entry for entry in self.root_entries if entry[0] == kind)
        return struct.unpack_from("<IQ", entry, 20)

    def _chain(self, cluster):
        while 2 <= cluster < self.clusters + 2:
            yield cluster
            cluster, = struct.unpack("<I", self._read(self.fat + 4 * cluster, 4))

    def _load(self, first, size=None, flags=0):
        if flags & NO_FAT_CHAIN:
            return self._read(self._address(first), size)
        return b"".join(self._read(self._address(cluster), self.cluster_size)
                        for cluster in self._chain(first))[:size]

    @staticmethod
    def _entries(data):
        return [data[at:at + ENTRY] for at in range(0, len(data), ENTRY) if data[at] & 0x80]

    def _allocate(self, gap):
        while self.bitmap[(self.next_free - 2) // 8] >> (self.next_free - 2) % 8 & 1:
            self.next_free += 1
        cluster = self.next_free
        assert cluster < self.clusters + 2, "the volume is full"
        self.bitmap[(cluster - 2) // 8] |= 1 << (cluster - 2) % 8
        self.next_free += 1 + gap
        return cluster

    def _store(self, data, fragmented, chain=()):
        """Returns the first cluster and the stream's flags."""
        is_root, chain = bool(chain), list(chain)
        while len(chain) * self.cluster_size < len(data):
            chain.append(self._allocate(int(fragmented)))
        for index, cluster in enumerate(chain):
            part = data[index * self.cluster_size:(index + 1) * self.cluster_size]
            self._write(self._address(cluster), part.ljust(self.cluster_size, b"\0"))
        if chain and not is_root and chain[-1] - chain[0] == len(chain) - 1:
            return chain[0], 1 | NO_FAT_CHAIN
        for cluster, following in zip(chain, chain[1:] + [END]):
            self._write(self.fat + 4 * cluster, struct.pack("<I", following))
        return (chain or [0])[0], 1

    def _folder(self, tree, fragmented, attributes, path):
        data = bytearray()
        for name, content in tree.items():
            kind = ARCHIVE
            if isinstance(content, dict):
                kind = FOLDER
                content = self._folder(content, fragmented, attributes, f"{path}{name}/")
                content += bytes(self.cluster_size - len(content) % self.cluster_size)
            first, flags = self._store(content, fragmented)
            text = name.encode("utf-16-le")
            upper = "".join(c.upper() if len(c.upper()) == 1 else c for c in name)
            names = [bytes([NAME, 0]) + text[at:at + 30].ljust(30, b"\0")
                     for at in range(0, len(text), 30)]
            entries = bytearray(
                struct.pack("<BBHH2x3I12x", FILE, 1 + len(names), 0,
                            kind | attributes.get(path + name, 0), TIME, TIME, TIME) +
                struct.pack("<BBxBH2xQ4xIQ", STREAM, flags, len(text) // 2,
                            checksum(upper.encode("utf-16-le")), len(content), first,
                            len(content)) + b"".join(names))
            struct.pack_into("<H", entries, 2, checksum(entries[:2] + entries[4:]))
            data += entries
        return bytes(data)

    def add(self, tree, fragmented=False, attributes=None):
        """`tree` maps new names of the top folder to bytes, or to further trees."""
        data = b"".join(self.root_entries) + self._folder(tree, fragmented, attributes or {}, "")
        self._store(data, fragmented, list(self._chain(self.root)))
        self.root_entries = self._entries(data)
        self._write(self.bitmap_at, self.bitmap)

    def files(self, entries=None, path=""):
        """Every file's path and bytes."""
        entries = self.root_entries if entries is None else entries
        found = {}
        for index, entry in enumerate(entries):
            if entry[0] == FILE:
                stream, *names = entries[index + 1:index + 1 + entry[1]]
                name = b"".join(part[2:] for part in names)[:2 * stream[3]].decode("utf-16-le")
                data = self._load(*struct.unpack_from("<IQ", stream, 20), stream[1])
                if entry[4] & FOLDER:
                    found.update(self.files(self._entries(data), f"{path}{name}/"))
                else:
                    found[path + name] = data
        return found
