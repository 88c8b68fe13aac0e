"""The command lines of release 0.1.0, with their exit codes and JSON fields. Scripts rely on them.

Add nothing newer here: this file must also pass with DAYBREAK_BUILD set to a build of that release.
"""

import gzip
import json

import pytest

from support.loadrom import (Bench, database_of, make_rom, mega_rom, nextor_rom, other_firmware,
                             zip_of)
from support.programs import DONE_PORT, TRACE_PORT, program_rom
from support.tools import CARTSIM, KB, MB, run

MEGA_ROM = mega_rom("konami")
FILES = {
    "game.rom": MEGA_ROM, "plain.rom": make_rom(16 * KB), "Game.ASC-08.rom": MEGA_ROM,
    "game.zip": zip_of({"a.txt": b"a", "Game.rom": MEGA_ROM}), "game.gz": gzip.compress(MEGA_ROM),
    "two.zip": zip_of({"a.rom": MEGA_ROM, "b.rom": make_rom(8 * KB)}), "n.rom": nextor_rom(),
    "db.xml": database_of((MEGA_ROM, "ASCII16")), "other.bin": other_firmware(),
    "notes.txt": b"no ROM", "stick.img": bytes(MB),
}

TEXT, FLAG, NUMBER, NOTHING = {str}, {bool}, {int, float}, {type(None)}
LOADROM_FIELDS = {
    "name": TEXT, "type": TEXT, "record_type": NUMBER, "start": NUMBER | NOTHING,
    "mirrored": FLAG | NOTHING, "size": NUMBER, "packed_size": NUMBER, "detected_by": TEXT,
    "bridge": FLAG, "no_readback": FLAG, "engine": TEXT, "notes": {list},
    **dict.fromkeys("runner_up title member nextor output drive".split(), TEXT | NOTHING),
}
CARTSIM_FIELDS = {
    **dict.fromkeys("screen trace_seconds steps ports_driven ports_stretched violations".split(),
                    {list}),
    **dict.fromkeys("restarts seconds t_states reads fetches writes added_waits max_wait_ns "
                    "violation_count".split(), NUMBER),
    **dict.fromkeys("min_margin_ns max_access_ns first_answer_seconds".split(), NUMBER | NOTHING),
    "trace": TEXT, "fault": TEXT | NOTHING, "failure": TEXT | NOTHING,
}
CARTSIM_GROUPS = {
    "waits": "opcode data io other",
    "chip": "in_boot_loader system_hz flash_hz usb_hz core_millivolts",
    "usb": "commands failed_commands reads writes flushes sectors_read sectors_written "
           "longest_read longest_write reset_recoveries configured second spare "
           "keyboard_configured port_resets transactions naks faults_injected faults fault_log",
}
OPTIONS = {
    "loadrom": "output flash-size info json help version flash drive wait type member database "
               "start mirror no-mirror sunrise mapper no-readback bridge nextor selftest "
               "selftest-size classic firmware",
    "cartsim": "expect type wait expect-out peek seconds reject json screenshot vcd trace-chip "
               "vcd-window trace-port machine ram mhz bios sub-rom quick-boot slot buffered-slot "
               "refresh-select other-wait edges timing list-timing reset power-cut pause turbo "
               "boot-delay assume list-assumptions flash-size partial no-idle-skip mask-rom disk "
               "cycles answers help version usb usb-second usb-spare usb-hub usb-hub-interval "
               "usb-keyboard usb-keyboard-at usb-ready usb-read-latency usb-write-latency "
               "usb-block-size usb-luns usb-quirk usb-fault usb-random-faults usb-variant usb-log",
}
RECORD_TYPES = {"konami-scc": 3, "ascii8": 5, "ascii16": 6, "konami": 7, "neo8": 8, "neo16": 9,
                "ascii16x": 12, "generic8": 32, "generic16": 33}


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    bench = Bench(tmp_path_factory.mktemp("released"))
    for name, contents in FILES.items():
        bench.put(name, contents)
    bench.boot_drive()
    program_rom(bench.folder, "        ld a,42h\n        out (TRACE),a")
    bench.text("program.rom", "-o", "program.uf2")
    return bench


def has_fields(report, fields):
    return all(name in report and type(report[name]) in kinds for name, kinds in fields.items())


@pytest.mark.parametrize("line, expected", [
    ("game.rom", dict(name="game", type="konami", size=128 * KB, detected_by="bank-writes",
                      start=None, engine="default", output="loadrom.uf2")),
    ("plain.rom -o out.uf2", dict(type="plain", record_type=1, start=0x4000, output="out.uf2")),
    ("plain.rom --start 0x8000 --no-mirror", dict(start=0x8000, mirrored=False)),
    ("plain.rom --mirror --flash-size 2M", dict(mirrored=True)),
    ("plain.rom -t linear48", dict(record_type=4, start=0)),
    ("Game.ASC-08.rom", dict(name="Game", type="ascii8", detected_by="tag")),
    *((f"--type {name} game.rom", dict(type=name, record_type=number, detected_by="option"))
      for name, number in RECORD_TYPES.items()),
    ("game.zip", dict(name="Game", member="Game.rom")),
    ("game.gz", dict(type="konami")),
    ("two.zip --member b.rom", dict(name="b", size=8 * KB)),
    ("two.zip --me b.rom --flash- 2M", dict(name="b")),
    ("game.rom --database db.xml", dict(type="ascii16", detected_by="database", title="Known")),
    ("game.rom --bridge", dict(type="konami", bridge=True)),
    ("game.rom --classic", dict(engine="classic")),
    ("game.rom --firmware other.bin", dict(engine="other")),
    ("-s --nextor n.rom", dict(type="sunrise", record_type=10, nextor="n.rom")),
    ("-s --bridge --nextor n.rom", dict(type="sunrise", bridge=True)),
    ("-m --no-readback --nextor n.rom", dict(record_type=11, no_readback=True)),
    ("--selftest --selftest-size 256", dict(type="konami-scc", size=256 * KB)),
    ("--selftest -m", dict(type="sunrise-mapper")),
    ("--selftest --bridge", dict(type="konami-scc", bridge=True)),
    ("--info game.rom", dict(type="konami", output=None)),
    ("--info program.uf2", dict(name="program", detected_by="record")),
    ("game.rom --drive RPI-RP2", dict(drive="RPI-RP2", output="loadrom.uf2")),
    ("program.uf2 --drive RPI-RP2 --wait 0", dict(drive="RPI-RP2", output=None)),
], ids=lambda value: value if isinstance(value, str) else "")
def test_loadrom_s_jobs(files, line, expected):
    report = files.report(*line.split())
    assert has_fields(report, LOADROM_FIELDS) and expected.items() <= report.items()


@pytest.mark.parametrize("line, status", [
    ("", 2), ("missing.rom", 2), ("notes.txt", 2), ("program.uf2", 2), ("--nonsense", 2),
    ("game.rom -t mmc3", 2), ("game.rom -s", 2), ("game.rom --flash-size 128K", 2),
    ("game.rom -o game.rom", 2), ("game.rom --nextor n.rom", 2), ("two.zip --classic", 2),
    ("game.rom -o nowhere/x.uf2", 1), ("game.rom --drive . --wait 0", 1),
])
def test_loadrom_s_failures(files, line, status):
    result = files.run("--json", *line.split())
    assert result.returncode == status and list(json.loads(result.stdout)) == ["error"]


@pytest.mark.parametrize("line, status", [
    (f"--machine msx1 --quick-boot --trace-port {TRACE_PORT} --expect-out {DONE_PORT} "
     "--peek 0x4000:2 --wait 0.01 --seconds 2 --screenshot screen.png", 0),
    ("--seconds 0.02 --machine msx2+ --ram 128 --mhz 3.5 --slot 2 --vcd pins.vcd "
     "--vcd-window 0:0.001 --reset 0.015 --flash-size 2M --boot-delay 0.005", 0),
    ("--seconds 0.02 --usb stick.img --usb-ready 1 --usb-fault unplug@1 --usb-fault stall@2 "
     "--usb-fault pause@1:2 --usb-fault bad-read@100 --usb-fault write-protect --usb-hub", 0),
    ("--seconds 0.02 --expect never", 1),
], ids=["steps", "the machine", "a stick", "a missed step"])
def test_cartsim_s_jobs(files, line, status):
    result = run(CARTSIM, "program.uf2", "--json", *line.split(), cwd=files.folder)
    report = json.loads(result.stdout)
    assert result.returncode == status and has_fields(report, CARTSIM_FIELDS)
    assert all(set(names.split()) <= set(report[group]) for group, names in CARTSIM_GROUPS.items())
    assert all("seconds" in step for step in report["steps"])
    assert report["trace"] == ("42" if "--trace-port" in line else "")


@pytest.mark.parametrize("line", ["", "missing.uf2", "game.rom", "program.uf2 --machine msx3"])
def test_cartsim_s_wrong_calls(files, line):
    assert run(CARTSIM, *line.split(), cwd=files.folder).returncode == 2


@pytest.mark.parametrize("program", OPTIONS)
def test_every_option_is_still_offered(files, program):
    path = CARTSIM.with_name(program)
    offered = run(path, "--help").stdout.split()
    assert [name for name in OPTIONS[program].split() if f"--{name}" not in offered] == []
    assert run(path, "--version").stdout.startswith(f"{program} (Daybreak) ")
