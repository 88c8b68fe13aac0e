#include "cartsim/msx/cbios.h"

#include <string.h>

#include "image/bytes.h"

enum {
    FREE_SPACE = 0x3E00,
    FREE_SPACE_SIZE = 0x100,
    MSX_VERSION = 0x002D,
    START_UP = 0x0D86, /* eight bytes, with the key handler's address in their midst */
    START_UP_SIZE = 8,
    KEY_HANDLER = 0x0D89,
    SUB_ROM_CALL_POINTER = 0x7D2F,

    SCNCNT = 0xF3F6,
    PUTPNT = 0xF3F8,
    GETPNT = 0xF3FA,
    KEYBUF = 0xFBF0,
    SHORT_PAUSE_FRAMES = 5,

    NOP = 0x00,
    LD_HL = 0x21,
    STORE_HL = 0x22,
    INC_HL = 0x23,
    STORE_A = 0x32,
    STORE_AT_HL = 0x36,
    LD_A = 0x3E,
    POP_BC = 0xC1,
    JP = 0xC3,
    PUSH_BC = 0xC5,
    RET = 0xC9,
    CALL = 0xCD,
    EXX = 0xD9
};

#define WORD(value) (uint8_t)(value), (uint8_t)((value) >> 8)

static uint8_t *find(uint8_t *rom, const char *code)
{
    size_t size = strlen(code);
    for (size_t at = sizeof(uint32_t); at + size < CBIOS_MAIN_SIZE; at++) {
        if (memcmp(rom + at, code, size) == 0) {
            return rom + at;
        }
    }
    return NULL;
}

struct patcher {
    uint8_t *rom;
    uint16_t free;
};

/* Returns the address that the code was given. */
static uint16_t add_code(struct patcher *patcher, const uint8_t *code, size_t size)
{
    memcpy(patcher->rom + patcher->free, code, size);
    patcher->free += size;
    return patcher->free - size;
}

static void put_jump(uint8_t *at, uint16_t target)
{
    at[0] = JP;
    put_le16(at + 1, target);
}

/* Nextor tells a Russian keyboard by calling the original BIOS's key handler and getting a "J". */
static void add_key_handler(struct patcher *patcher)
{
    static const uint8_t go_back[] = {JP, WORD(START_UP + START_UP_SIZE)};
    static const uint8_t queue_key[] = {LD_HL, WORD(KEYBUF), STORE_HL, WORD(GETPNT), STORE_AT_HL,
                                        ';',   INC_HL,       STORE_HL, WORD(PUTPNT), RET};
    uint16_t moved = add_code(patcher, patcher->rom + START_UP, START_UP_SIZE);
    add_code(patcher, go_back, sizeof go_back);
    put_jump(patcher->rom + START_UP, moved);
    put_jump(patcher->rom + KEY_HANDLER, add_code(patcher, queue_key, sizeof queue_key));
}

/* Nextor edits the stack under CALSLT, where the original BIOS has two more words. `load` is the
 * LD HL of CALSLT's return address, and the alternate registers are in use there. */
static void pad_calslt_frame(struct patcher *patcher, uint8_t *load)
{
    uint16_t goes_on = load + 3 - patcher->rom;
    const uint8_t unpad[] = {EXX, POP_BC, POP_BC, EXX, JP, load[1], load[2]};
    uint16_t returns_to = add_code(patcher, unpad, sizeof unpad);
    const uint8_t pad[] = {PUSH_BC, PUSH_BC, LD_HL, WORD(returns_to), JP, WORD(goes_on)};
    put_jump(load, add_code(patcher, pad, sizeof pad));
}

bool cbios_prepare_for_nextor(uint8_t rom[CBIOS_MAIN_SIZE])
{
    static const uint8_t blank[FREE_SPACE_SIZE];
    static const uint8_t start_up[] = {EXX, LD_HL, WORD(0xF300), 0xF9, CALL};
    uint8_t *rom_scan = find(rom, "\xF5\xFD\xE1\xDB\x99\xB7\xFA");
    uint8_t *calslt = find(rom, "\xE5\xDB\xA8\xF5\xA1\xB0\xD9\xC3");
    uint8_t *enaslt = find(rom, "\xDB\xA8\x6F\xE6\xC0\xB4\xD3\xA8");
    uint16_t sub_rom_call = get_le16(rom + SUB_ROM_CALL_POINTER);
    if (!rom_scan || !calslt || !enaslt || calslt[-3] != LD_HL || sub_rom_call >= CBIOS_MAIN_SIZE ||
        memcmp(rom + START_UP, start_up, sizeof start_up) != 0 ||
        memcmp(rom + FREE_SPACE, blank, sizeof blank) != 0) {
        return false;
    }

    struct patcher patcher = {rom, FREE_SPACE};
    add_key_handler(&patcher);
    pad_calslt_frame(&patcher, calslt - 3);
    if (rom[MSX_VERSION] == 0) {
        rom[sub_rom_call] = RET; /* an MSX1 has no sub-ROM */
    }
    memset(rom_scan + 3, NOP, 6); /* a loop on the VDP's status, which loses the slot number */
    enaslt[4] = 0x3F;             /* the mask that should keep pages 0 to 2 */
    return true;
}

void cbios_shorten_boot(uint8_t rom[CBIOS_MAIN_SIZE])
{
    uint8_t *pause = find(rom, "\xFB\x06\x78\xCD"); /* EI; LD B,120; CALL */
    if (!pause) {
        return;
    }
    /* C-BIOS starts the countdown to its first keyboard scan at 256 frames. */
    const uint8_t scan_at_once[] = {LD_A, 1, STORE_A, WORD(SCNCNT), JP, pause[4], pause[5]};
    struct patcher patcher = {rom, FREE_SPACE + FREE_SPACE_SIZE - sizeof scan_at_once};
    pause[2] = SHORT_PAUSE_FRAMES;
    put_le16(pause + 4, add_code(&patcher, scan_at_once, sizeof scan_at_once));
}
