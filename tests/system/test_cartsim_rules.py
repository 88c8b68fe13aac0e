"""Each bus rule is tripped by a firmware with just that flaw, and by no other."""

import pytest

from support.broken_firmware import broken_image
from support.pins import Pins
from support.tools import cartsim

OUR_PORT = 0x40
EVERY_KIND_OF_CYCLE = [
    ("fetch", 0x4011), ("read", 0x4022), ("other-read", 0x4033, 0x55), ("write", 0x4044, 1),
    ("other-write", 0x3605, 2), ("in", OUR_PORT), ("in", OUR_PORT + 1), ("out", OUR_PORT, 3),
    ("acknowledge",), ("wait", 1e-5)]
RIGHT_ANSWERS = bytes([0x11, 0x22, OUR_PORT, 0xFF])


def play(image, cycles, *options):
    with Pins(image, *options, check=False) as pins:
        answers = pins.play(cycles)
    return answers, pins.report()


@pytest.mark.parametrize("options", [
    [], ["--edges", "early"], ["--buffered-slot"], ["--refresh-select"], ["--other-wait", "2"],
    ["--mhz", 5.37]], ids=str)
def test_a_sound_firmware_breaks_no_rule(tmp_path, options):
    answers, report = play(broken_image(tmp_path), EVERY_KIND_OF_CYCLE, *options)
    assert (answers, report.violations, report.exit_code) == (RIGHT_ANSWERS, [], 0)
    assert report.added_waits == 0
    assert report.ports_driven == [OUR_PORT]


@pytest.mark.parametrize("flaw, nanoseconds, rules", [
    ("IGNORES_SLTSL", 0, {"data-outside-read"}),
    ("LINGERS", 100, {"data-held"}),
    ("DRIVES_WAIT_HIGH", 0, {"wait-driven-high"}),
    ("DRIVES_BUSDIR_HIGH", 0, {"busdir-driven-high"}),
    ("DRIVES_AN_ADDRESS_LINE", 0, {"input-driven"}),
    ("PULLS_BUSDIR_FOR_MEMORY", 0, {"busdir-outside-read"}),
    ("OVERCLOCKS", 0, {"clock"}),
    ("OVERCLOCKS_THE_FLASH", 0, {"flash-clock"}),
    ("RAISES_THE_VOLTAGE", 0, {"voltage"}),
])
def test_a_flaw_trips_its_rule(tmp_path, flaw, nanoseconds, rules):
    _, report = play(broken_image(tmp_path, flaw, nanoseconds), EVERY_KIND_OF_CYCLE)
    assert report.rules_broken == rules
    assert report.exit_code == 1
    assert all(rule in report.errors for rule in rules)


@pytest.mark.parametrize("cycle, in_time, late", [
    (("read", 0x4022), 240, 390), (("fetch", 0x4022), 390, 540), (("in", OUR_PORT), 390, 540)])
def test_late_data_is_a_violation_and_a_wrong_byte(tmp_path, cycle, in_time, late):
    cycles = [cycle, ("idle", 4)]
    answers, report = play(broken_image(tmp_path, "DAWDLES", in_time), cycles)
    assert (answers[0], report.violations) == (cycle[1] & 0xFF, [])
    assert report.min_margin_ns > 0

    answers, report = play(broken_image(tmp_path, "DAWDLES", late), cycles)
    assert (answers[0], report.rules_broken) == (0xFF, {"data-late"})
    assert report.min_margin_ns < 0


def test_data_may_change_until_it_is_due_and_no_later(tmp_path):
    cycles = [("read", 0x4022), ("idle", 4)]
    answers, report = play(broken_image(tmp_path, "CHANGES_ITS_MIND", 150), cycles)
    assert (answers, report.violations) == (b"\xDD", [])
    _, report = play(broken_image(tmp_path, "CHANGES_ITS_MIND", 375), cycles)
    assert report.rules_broken == {"data-late"}


def test_a_slot_select_during_refresh_catches_a_firmware_that_ignores_rd(tmp_path):
    image = broken_image(tmp_path, "IGNORES_RD")
    assert play(image, [("wait", 1e-5)])[1].violations == []
    assert play(image, [("wait", 1e-5)], "--refresh-select")[1].rules_broken == {
        "data-outside-read"}


def test_a_buffered_slot_passes_nothing_without_busdir(tmp_path):
    image = broken_image(tmp_path, "FORGETS_BUSDIR")
    assert play(image, [("in", OUR_PORT)])[0][0] == OUR_PORT
    assert play(image, [("in", OUR_PORT)], "--buffered-slot")[0][0] == 0xFF


def test_answering_one_of_the_machines_own_ports_is_a_violation(tmp_path):
    report = cartsim(broken_image(tmp_path, "ANSWERS_EVERY_PORT"), "--seconds", 0.2, check=False)
    assert report.rules_broken == {"data-outside-read"}
    assert "machine's own port" in report.errors


@pytest.mark.parametrize("cycle, kind, t_states", [
    (("fetch", 0x4022), "opcode", 5), (("in", OUR_PORT), "io", 4)])
def test_wait_stretches_the_cycle(tmp_path, cycle, kind, t_states):
    answers, report = play(broken_image(tmp_path, "WAITS", 3000), [cycle])
    assert (answers[0], report.violations) == (cycle[1] & 0xFF, [])
    assert report.max_wait_ns == pytest.approx(3000 + 75, abs=30)
    assert report.waits[kind] == report.added_waits in (10, 11)
    assert report.t_states == t_states + report.added_waits
    assert report.ports_stretched == ([OUR_PORT] if kind == "io" else [])


def test_wait_that_falls_within_its_set_up_time_is_a_violation(tmp_path):
    _, report = play(broken_image(tmp_path, "DAWDLES_THEN_WAITS", 315), [("fetch", 0x4022)])
    assert "wait-late" in report.rules_broken


@pytest.mark.parametrize("nanoseconds, fetches, rules", [
    (1_700_000, 1, set()), (2_100_000, 1, {"refresh-starved"}),
    (13_000, 300, set()), (16_000, 300, {"refresh-starved"})])
def test_refresh_starves_under_one_long_wait_or_many_short_ones(tmp_path, nanoseconds, fetches,
                                                                rules):
    cycles = [("wait", 0.001), ("fetch", 0x4000, fetches), ("wait", 0.001)]
    _, report = play(broken_image(tmp_path, "WAITS", nanoseconds), cycles)
    assert report.rules_broken == rules


def test_a_run_ends_though_wait_never_does(tmp_path):
    report = cartsim(broken_image(tmp_path, "HOLDS_WAIT_FOR_EVER"), "--seconds", 0.05, check=False)
    assert report.rules_broken == {"refresh-starved"}
    assert report.max_wait_ns > 20e6


@pytest.mark.parametrize("flaw, words", [
    ("READS_A_MISSING_REGISTER", "40070000"), ("READS_UNALIGNED", "fault")])
def test_a_fault_ends_the_run(tmp_path, flaw, words):
    report = cartsim(broken_image(tmp_path, flaw), check=False)
    assert report.exit_code == 1
    assert words in report.fault.lower() and report.fault in report.errors
    assert report.seconds < 0.1
