"""The bridge of docs/programming/bridge.md, for a client that lets the stick finish its work."""

from support.disks import SECTOR

READY, BUSY, FAILED = 0x00, 0x01, 0xFF
OUT_OF_RANGE, MISUSE = 2, 8
READ, READ_NEXT, WRITE, WRITE_NEXT = 0x06, 0x07, 0x08, 0x09
GET_STATE, READ_MANY, WRITE_MANY, ADOPT, CHECK = 0x10, 0x11, 0x12, 0x13, 0x15
POLL = object()


def number(data):
    return int.from_bytes(data, "little")


class Failure(Exception):
    pass


class BridgeReference:
    """A command is a generator, which is sent each byte written to 9Fh, and POLL for each read
    of the status. `facts` maps the commands that only answer to their answers."""

    def __init__(self, stick, facts, let_stick_work):
        self.stick = stick
        self.facts = {0x01: b"", ADOPT: b"\x01", CHECK: b"\x01", **facts}
        self.let_stick_work = let_stick_work
        # All that a sector may hold: a write that was given up may or may not have got there.
        self.contents = [[stick.holds(lba, 1)] for lba in range(stick.size)]
        self.status, self.cause = READY, 0
        self.next = {}
        self.command = None
        self.answer, self.unread = b"", range(0)
        self.repeatable = None  # the command and its address
        self.was_read_repeated = False
        self.unsure = None  # the bytes since a repeated write

    def check_stick(self):
        for lba, contents in enumerate(self.contents):
            assert self.stick.holds(lba, 1) in contents, lba

    def write_control(self, code):
        repeatable, self.repeatable = self.repeatable, None
        if code == WRITE and self.unsure is not None and len(self.unsure) == 4:
            repeatable = (WRITE, number(self.unsure))
        self.was_read_repeated = False
        if repeatable and repeatable[0] == code == READ:
            self.was_read_repeated = True
        elif repeatable and repeatable[0] == code:
            self._begin(self._repeated_write(repeatable[1]))
        else:
            self._begin(self._run(code))

    def write_data(self, byte):
        if self.was_read_repeated:
            self.write_control(READ)
        self.repeatable = None
        self._send(byte)

    def read_control(self):
        status = self.status
        if status != BUSY:
            self.repeatable = None
        self._send(POLL)
        return status

    def read_data(self):
        if not self.answer:
            return 0xFF
        self.repeatable, self.was_read_repeated = None, False
        byte, self.answer = self.answer[0], self.answer[1:]
        if not self.answer and self.unread:
            self._offer(self.unread)
        return byte

    def _begin(self, command):
        self.command, self.answer, self.unread, self.unsure = command, b"", range(0), None
        self.status = BUSY
        self._send(None)

    def _send(self, event):
        try:
            if self.command:
                self.command.send(event)
        except StopIteration:
            self.command, self.status = None, READY
        except Failure as failure:
            self.command, self.status, self.cause = None, FAILED, failure.args[0]
            self.unsure = None

    def _take(self, count):
        data = b""
        while len(data) < count:
            event = yield
            data += b"" if event is POLL else bytes([event])
        return data

    def _check(self, lba, count=1):
        if lba + count > self.stick.size:
            raise Failure(OUT_OF_RANGE)

    def _offer(self, sectors):
        self.let_stick_work()
        self.answer, self.unread = self.stick.holds(sectors[0], 1), sectors[1:]
        assert self.answer in self.contents[sectors[0]]

    def _store(self, lba, data):
        self.let_stick_work()
        self._check(lba)
        self.contents[lba] = [data]
        self.next[WRITE] = lba + 1

    def _run(self, code):
        if code in self.facts:
            self.next = {} if code == ADOPT else self.next
            self.answer = self.facts[code]
            self.let_stick_work()
        elif code == GET_STATE:
            self.answer = bytes([3, self.cause, 0])
        elif code in (READ, WRITE):
            self.next.pop(code, None)
            yield from self._addressed(code, number((yield from self._take(4))))
        elif code in (READ_NEXT, WRITE_NEXT) and code - 1 in self.next:
            yield from self._single(code - 1, self.next[code - 1])
        elif code in (READ_MANY, WRITE_MANY):
            operands = yield from self._take(5)
            yield from self._many(code, number(operands[:4]), operands[4] or 256)
        else:
            raise Failure(MISUSE)

    def _addressed(self, code, lba):
        self.repeatable = (code, lba)
        yield from self._single(code, lba)

    def _single(self, code, lba):
        if lba >= self.stick.size:
            self.next.pop(code, None)
        self._check(lba)
        if code == READ:
            self._offer([lba])
            self.next[READ] = lba + 1
        else:
            self._store(lba, (yield from self._take(SECTOR)))

    def _repeated_write(self, lba):
        self.unsure = b""
        while (event := (yield)) is not POLL or len(self.unsure) not in (4, SECTOR, 4 + SECTOR):
            self.unsure += b"" if event is POLL else bytes([event])
            if len(self.unsure) > 4 + SECTOR:
                raise Failure(MISUSE)
        data, self.unsure = self.unsure, None
        if len(data) == 4:
            yield from self._addressed(WRITE, number(data))
        else:
            self._store(lba if len(data) == SECTOR else number(data[:4]), data[-SECTOR:])

    def _many(self, code, first, count):
        self.let_stick_work()
        self._check(first, count)
        sectors = range(first, first + count)
        if code == READ_MANY:
            self._offer(sectors)
            return
        for lba in sectors:
            self.status = READY
            if (yield) is not POLL:
                raise Failure(MISUSE)
            self.status = BUSY
            self.contents[lba].append((yield from self._take(SECTOR)))
            self.let_stick_work()
        for lba in sectors:
            del self.contents[lba][:-1]
