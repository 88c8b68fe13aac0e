"""The MSX around the cartridge, with openMSX as the second opinion."""

import struct
import zlib

import pytest

from support.openmsx import run_openmsx
from support.programs import DONE_PORT, TRACE_PORT, program_rom, run_program
from support.tools import TEST_BIOS, cartsim, pack

MACHINES = ["msx1", "msx2", "msx2+"]
Z80_HZ = 3579545

SAY_TIMES = f"debug set_watchpoint write_io {TRACE_PORT} {{}} {{say [machine_info time]}}\n"

# One of each shape of instruction. Jumps go to the next one, whether taken or not.
INSTRUCTIONS = """
    nop | ld a,b | ld a,5 | ld a,(hl) | ld (hl),a | ld (hl),7 | ld a,(0C100h) | ld (0C100h),a
    ld bc,2 | ld (0C100h),hl | ld bc,(0C100h) | inc hl | add hl,de | adc hl,de | inc (hl)
    push bc | pop bc | ex (sp),hl | ex (sp),ix | push ix | ld sp,hl | jp $+3 | jr $+2 | jr z,$+2
    jr nz,$+2 | djnz $+2 | call $+3 | call z,$+3 | call nz,$+3 | call nothing | rst 20h | ret z
    rlc b | rlc (hl) | bit 3,(hl) | ld a,(ix+1) | ld (ix+1),a | ld (ix+1),9 | inc (ix+1)
    set 1,(ix+1) | bit 1,(ix+1) | add ix,de | ld a,i | neg | rld | ldi | ldir | cpi | cpir
    in a,(0A8h) | out (2Dh),a | in a,(c) | out (c),a | ini | outi | otir | inir
"""
TIMED = """
        ld sp,0D000h
        ld hl,0C000h
        ld ix,0C000h
        ld de,0C200h
        ld bc,032Dh
        or 1
        out (TRACE),a
        {}
        out (TRACE),a
"""


def t_states_between_pairs(times):
    return [round((end - start) * Z80_HZ) for start, end in zip(times[::2], times[1::2])]


def test_instructions_take_as_long_as_in_openmsx(tmp_path):
    instructions = [text.strip() for line in INSTRUCTIONS.strip().splitlines()
                    for text in line.split("|")]
    rom = program_rom(tmp_path, "".join(map(TIMED.format, instructions)), "nothing: ret")
    said = run_openmsx(tmp_path, rom, "Mirrored", at_start=SAY_TIMES).said
    expected = dict(zip(instructions, t_states_between_pairs([float(time) for time in said])))
    assert len(expected) == len(instructions)

    from_mask_rom = run_program(rom)
    at_the_pins = cartsim(pack(tmp_path, rom=rom), "--bios", TEST_BIOS, "--trace-port", TRACE_PORT,
                          "--expect-out", DONE_PORT)
    for report in from_mask_rom, at_the_pins:
        assert dict(zip(instructions, t_states_between_pairs(report.trace_seconds))) == expected


@pytest.mark.parametrize("machine", MACHINES)
def test_slots_and_mapper_are_those_of_openmsx(tmp_path, machine):
    rom = program_rom(tmp_path, """
        in a,(0A8h)
        out (TRACE),a
        ld a,(0FFFFh)
        out (TRACE),a
        ld hl,0FCC1h
        ld bc,0400h + TRACE
        otir
        ld b,40
mark:   ld a,b
        out (0FEh),a
        ld (8000h),a
        djnz mark
        ld b,40
check:  ld a,b
        out (0FEh),a
        ld a,(8000h)
        out (TRACE),a
        djnz check
    """)
    theirs = run_openmsx(tmp_path, rom, "Mirrored", machine=machine, trace_port=TRACE_PORT).traced
    ours = run_program(rom, "--machine", machine).traced
    last_ram_byte = slice(1, 2) if machine == "msx1" else slice(0, 0)
    ours, theirs = bytearray(ours), bytearray(theirs)
    del ours[last_ram_byte], theirs[last_ram_byte]
    assert ours == theirs and len(ours) > 40


@pytest.mark.parametrize("ram, answer", [(64, 0xFF), (128, 0xFD), (256, 0xF5), (4096, 0x05)])
def test_the_internal_mapper_answers_with_its_unused_bits_high(tmp_path, ram, answer):
    rom = program_rom(tmp_path, " ld a,5\n out (0FEh),a\n in a,(0FEh)\n out (TRACE),a")
    assert run_program(rom, "--ram", ram).traced == bytes([answer])


@pytest.mark.parametrize("slot", [1, 2])
def test_the_cartridge_is_in_the_slot_given(tmp_path, slot):
    rom = program_rom(tmp_path, " in a,(0A8h)\n out (TRACE),a")
    assert run_program(rom, "--slot", slot).traced[0] >> 2 & 3 == slot


@pytest.mark.parametrize("machine", MACHINES)
def test_the_frame_interrupt_comes_as_often_as_in_openmsx(tmp_path, machine):
    rom = program_rom(tmp_path, """
        ld b,11
        ei
frame:  halt
        out (TRACE),a
        djnz frame
    """)
    theirs = [float(time) for time in
              run_openmsx(tmp_path, rom, "Mirrored", machine=machine, at_start=SAY_TIMES).said]
    ours = run_program(rom, "--machine", machine).trace_seconds
    assert ours[10] - ours[1] == pytest.approx(theirs[10] - theirs[1], rel=0.005)


ECHO = """
        ei
key:    call 009Fh
        out (TRACE),a
        cp 13
        jr nz,key
"""


@pytest.mark.parametrize("bios", [["--quick-boot"], [], ["--bios", TEST_BIOS]], ids=str)
def test_every_printable_character_can_be_typed(tmp_path, bios):
    text = "".join(map(chr, range(32, 127))) + "aa"
    report = cartsim(program_rom(tmp_path, " out (2Dh),a" + ECHO), "--mask-rom", "plain", *bios,
                     "--trace-port", TRACE_PORT, "--expect-out", 0x2D, "--seconds", 60,
                     "--type", text + r"\\r\e\t\r")
    assert report.traced == text.encode() + b"\\r\x1B\t\r"


COUNT_STARTS = """
        ld hl,0C000h
        inc (hl)
        ld a,(hl)
        out (TRACE),a
"""


def test_ram_survives_a_reset_but_not_a_power_cut(tmp_path):
    report = cartsim(program_rom(tmp_path, COUNT_STARTS), "--mask-rom", "plain", "--bios",
                     TEST_BIOS, "--trace-port", TRACE_PORT, "--power-cut", 2, "--reset", 1,
                     "--seconds", 3)
    assert report.traced == bytes([0, 1, 0])
    assert report.restarts == 0


def test_a_jump_to_zero_counts_as_a_restart(tmp_path):
    rom = program_rom(tmp_path, COUNT_STARTS + " or a\n jp z,0")
    assert run_program(rom, "--bios", TEST_BIOS).restarts == 1


def test_pause_and_turbo_change_the_time_and_not_the_t_states(tmp_path):
    rom = program_rom(tmp_path, " ld bc,0\nagain: dec bc\n ld a,b\n or c\n jr nz,again")
    plain, paused, fast = (run_program(rom, "--bios", TEST_BIOS, *events) for events in (
        [], ["--pause", "0.5:2"], ["--turbo", "0.5:7.15909"]))
    assert plain.t_states == paused.t_states == fast.t_states
    assert paused.seconds == pytest.approx(plain.seconds + 2)
    assert fast.seconds - 0.5 == pytest.approx((plain.seconds - 0.5) / 2, abs=1e-5)


def read_png(path):
    """The rows of colour numbers in a picture with a palette of 16."""
    data, at, chunks = path.read_bytes(), 8, {}
    while at < len(data):
        size, kind = struct.unpack_from(">I4s", data, at)
        chunks[kind] = chunks.get(kind, b"") + data[at + 8:at + 8 + size]
        at += size + 12
    width, height, depth = struct.unpack_from(">IIB", chunks[b"IHDR"])
    packed, stride = zlib.decompress(chunks[b"IDAT"]), width // 2 + 1
    assert depth == 4 and not any(packed[::stride])
    return [[nibble for byte in packed[row * stride + 1:(row + 1) * stride]
             for nibble in divmod(byte, 16)] for row in range(height)]


def draw(folder, registers, vram):
    """Loads the VDP, and returns the 256 x 192 dots of the screenshot and its border colour."""
    control = [byte for index, value in enumerate(registers) for byte in (value, 0x80 | index)]
    code = "".join(f" ld a,{byte}\n out (99h),a\n" for byte in control)
    for address, content in vram.items():
        code += f" ld a,{address & 255}\n out (99h),a\n ld a,{address >> 8 | 64}\n out (99h),a\n"
        code += "".join(f" ld a,{byte}\n out (98h),a\n" for byte in content)
    run_program(program_rom(folder, code), "--machine", "msx1", "--bios", TEST_BIOS,
                "--screenshot", folder / "screen.png")
    rows = read_png(folder / "screen.png")
    return [row[32:-32:2] for row in rows[32:-32:2]], rows[0][0]


def test_a_screenshot_of_screen_0(tmp_path):
    dots, border = draw(tmp_path, [0, 0x50, 8, 0, 2, 0, 0, 0xA4],
                        {0x2000 + 41: [1], 0x1008: [0b10000111]})
    assert border == 4
    assert dots[8][13:21] == [4, 10, 4, 4, 4, 4, 10, 4]


def test_a_screenshot_of_screen_1(tmp_path):
    dots, _ = draw(tmp_path, [0, 0x40, 8, 0xC0, 2, 0x70, 0, 0x01],
                   {0x2000 + 33: [9], 0x1048: [0xF0], 0x3001: [0x63], 0x3800: [208]})
    assert dots[8][7:17] == [1, 6, 6, 6, 6, 3, 3, 3, 3, 1]


def test_a_screenshot_of_screen_2_with_sprites(tmp_path):
    sprites = [[99, 20, 0, 8], [99, 22, 0, 9], [99, 62, 0, 0x8A], [99, 40, 0, 11], [99, 50, 0, 12]]
    dots, _ = draw(tmp_path, [2, 0x40, 6, 0xFF, 3, 0x36, 7, 0x01], {
        0x1800 + 16 * 32: [1], 0x1008: [0xC0, 0xC0], 0x3008: [0x23, 0x45],
        0x1B00: sum(sprites, []) + [208], 0x3800: [0xE0]})
    assert (dots[128][:4], dots[129][:4]) == ([2, 2, 3, 3], [4, 4, 5, 5])
    assert dots[100][19:26] == [1, 8, 8, 8, 9, 9, 1], "the first sprite is in front"
    assert dots[100][30] == 10, "the early clock bit moves a sprite 32 dots left"
    assert (dots[100][40], dots[100][50]) == (11, 1), "the fifth sprite of a line is not shown"


def test_text_is_read_in_a_font_that_was_moved(tmp_path):
    rom = program_rom(tmp_path, """
        call 006Ch
        ld hl,(4)
        ld de,0800h + 40 * 8
        ld bc,128 * 8
        call 005Ch
        ld hl,text
        ld de,80
        ld bc,5
        call 005Ch
        ld hl,0
        ld bc,80
        ld a,' ' + 40
        call 0056h
    """, "text: db 'M' + 40, 'o' + 40, 'v' + 40, 'e' + 40, 'd' + 40")
    assert run_program(rom).screen[2] == "Moved"
