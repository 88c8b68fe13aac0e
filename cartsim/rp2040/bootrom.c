#include "cartsim/rp2040/bootrom.h"

#include "cartsim/rp2040/chip.h"
#include "image/crc32.h"

#define WATCHDOG_BOOT_MAGIC 0xB007C0D3u

enum layout {
    HEADER = 0x10,
    FUNCTIONS = 0x100,
    FUNCTION_SIZE = 8,
    FUNCTION_TABLE = 0x400,
    DATA_TABLE = 0x480,
    FLOAT_TABLE = 0x800,
    DOUBLE_TABLE = FLOAT_TABLE + 4 * RP_ROM_FLOAT_FUNCTIONS,
};

enum {
    VERSION = 3,
    BOOT2_OFFSET = RP_SRAM_SIZE - BOOT2_SIZE,
    CORE1_STACK = 0x20041000,
    CALL_CYCLES = 20, /* about what the real short functions take */
    BLOCK_SIZE = 16,
    BOOT_ATTEMPTS = 128,
    BOOT_ATTEMPT_CYCLES = 26000, /* 4 ms of a typical ring oscillator */
};

enum thumb {
    MOV_IP_R0 = 0x4684,
    UDF = 0xDE00,
    BX_LR = 0x4770,
    WFE = 0xBF20,
    BRANCH_BACK_TWO = 0xE7FC,
};

enum service {
    LOOK_UP,
    AWAIT_LAUNCH,
    POPCOUNT,
    REVERSE,
    LEADING_ZEROS,
    TRAILING_ZEROS,
    MEMSET,
    MEMCPY,
    USB_BOOT,
    CONNECT_FLASH,
    EXIT_XIP,
    ERASE_FLASH,
    PROGRAM_FLASH,
    FLUSH_CACHE,
    ENTER_XIP,
    FIRST_FLOAT,
    FIRST_DOUBLE = FIRST_FLOAT + RP_ROM_FLOAT_FUNCTIONS,
    SERVICES = FIRST_DOUBLE + RP_ROM_FLOAT_FUNCTIONS,
};

static const struct {
    char code[3];
    uint8_t service;
} function_table[] = {
    {"P3", POPCOUNT},      {"R3", REVERSE},       {"L3", LEADING_ZEROS}, {"T3", TRAILING_ZEROS},
    {"MS", MEMSET},        {"S4", MEMSET},        {"MC", MEMCPY},        {"C4", MEMCPY},
    {"UB", USB_BOOT},      {"IF", CONNECT_FLASH}, {"EX", EXIT_XIP},      {"RE", ERASE_FLASH},
    {"RP", PROGRAM_FLASH}, {"FC", FLUSH_CACHE},   {"CX", ENTER_XIP},     {"WV", AWAIT_LAUNCH},
};

static uint32_t entry_of(unsigned service)
{
    return FUNCTIONS + service * FUNCTION_SIZE + 1;
}

static void put_entry(uint8_t *place, const char *code, uint32_t address)
{
    rp_put_bytes(place, 4, (uint32_t)(code[0] | code[1] << 8) | address << 16);
}

void rp_bootrom_init(struct rp2040 *chip)
{
    uint8_t *rom = chip->rom;
    rp_put_bytes(rom + HEADER, 4, 'M' | 'u' << 8 | 1 << 16 | VERSION << 24);
    rp_put_bytes(rom + HEADER + 4, 4, FUNCTION_TABLE | DATA_TABLE << 16);
    rp_put_bytes(rom + HEADER + 8, 2, entry_of(LOOK_UP));

    for (unsigned service = 0; service < SERVICES; service++) {
        uint8_t *code = rom + FUNCTIONS + service * FUNCTION_SIZE;
        rp_put_bytes(code, 4, MOV_IP_R0 | (UDF | service) << 16);
        rp_put_bytes(code + 4, 4,
                     service == AWAIT_LAUNCH ? WFE | (uint32_t)BRANCH_BACK_TWO << 16 : BX_LR);
    }
    for (size_t i = 0; i < RP_COUNT(function_table); i++) {
        put_entry(rom + FUNCTION_TABLE + 4 * i, function_table[i].code,
                  entry_of(function_table[i].service));
    }
    put_entry(rom + DATA_TABLE, "SF", FLOAT_TABLE);
    put_entry(rom + DATA_TABLE + 4, "SD", DOUBLE_TABLE);
    rom[FLOAT_TABLE - 2] = RP_ROM_FLOAT_FUNCTIONS;
    for (unsigned service = FIRST_FLOAT; service < SERVICES; service++) {
        rp_put_bytes(rom + FLOAT_TABLE + 4 * (service - FIRST_FLOAT), 4, entry_of(service));
    }
}

void rp_bootrom_start_core1(struct rp2040 *chip)
{
    rp_core_start(chip, &chip->cores[1], entry_of(AWAIT_LAUNCH), CORE1_STACK);
}

static void exit_xip(struct rp2040 *chip)
{
    rp_ssi_set_up_plainly(chip, false);
    chip->flash.continuous = false;
}

static bool resume_after_watchdog(struct rp2040 *chip)
{
    uint32_t *vector = &chip->timer.watchdog.scratch[4];
    if (vector[0] != WATCHDOG_BOOT_MAGIC || vector[1] != (vector[3] ^ -WATCHDOG_BOOT_MAGIC)) {
        return false;
    }
    vector[0] = 0;
    rp_core_start(chip, &chip->cores[0], vector[3], vector[2]);
    return true;
}

/* A busy chip gives no boot2, so the checksum fails, and the boot ROM tries again. */
static void retry_or_give_up(struct rp2040 *chip)
{
    if (++chip->boot_attempts < BOOT_ATTEMPTS) {
        rp_event_at_cycle(&chip->scheduler, RP_EVENT_BOOT, rp_cycle(chip) + BOOT_ATTEMPT_CYCLES);
    } else {
        chip->in_boot_loader = true;
    }
}

void rp_bootrom_boot(struct rp2040 *chip)
{
    rp_bootrom_start_core1(chip);
    if (resume_after_watchdog(chip)) {
        return;
    }
    chip->system.in_reset &=
        ~(1u << RP_BLOCK_IO_QSPI | 1u << RP_BLOCK_PADS_QSPI | 1u << RP_BLOCK_TIMER);
    rp_qspi_connect(chip);
    exit_xip(chip);
    if (rp_flash_is_busy(chip)) {
        retry_or_give_up(chip);
        return;
    }

    uint8_t *boot2 = &chip->sram[BOOT2_OFFSET];
    for (unsigned i = 0; i < BOOT2_SIZE; i++) {
        boot2[i] = chip->config.flash[i & chip->flash.address_mask];
    }
    if (!boot2_is_valid(boot2)) {
        chip->in_boot_loader = true;
        return;
    }
    rp_core_start(chip, &chip->cores[0], RP_SRAM_BASE + BOOT2_OFFSET, RP_SRAM_BASE + BOOT2_OFFSET);
}

static void answer(struct rp2040 *chip, const struct rp_core *core, uint32_t word)
{
    rp_sio_write(chip, core->index, RP_SIO_FIFO_WRITE, word);
    rp_nvic_send_event(chip);
}

/* Core 0 sends 0, 0, 1, the vector table, the stack and the entry point, and each is echoed. Our
 * place in that row is kept in r4, which is 0 after a reset. */
static void await_launch(struct rp2040 *chip, struct rp_core *core)
{
    enum {
        JUST_RESET,
        WANTS_ONE,
        WANTS_TABLE,
        WANTS_STACK,
        WANTS_ENTRY
    };
    uint32_t *r = core->registers.r;
    struct rp_fifo *inbox = &chip->sio.cores[core->index].inbox;
    uint32_t word = 0;
    if (r[4] != JUST_RESET && inbox->level == 0) {
        return;
    }
    if (inbox->level != 0) {
        rp_sio_read(chip, core->index, RP_SIO_FIFO_READ, &word);
    }
    if (word == 0 || r[4] == JUST_RESET || r[4] > WANTS_ENTRY || (r[4] == WANTS_ONE && word != 1)) {
        while (inbox->level != 0) {
            rp_sio_read(chip, core->index, RP_SIO_FIFO_READ, &word);
        }
        r[4] = WANTS_ONE;
        answer(chip, core, 0);
        return;
    }
    answer(chip, core, word);
    if (r[4] == WANTS_TABLE) {
        core->vtor = word;
    } else if (r[4] == WANTS_STACK) {
        r[RP_SP] = word;
    } else if (r[4] == WANTS_ENTRY) {
        r[RP_LR] = entry_of(AWAIT_LAUNCH);
        rp_core_jump(core, word);
    }
    r[4]++;
}

static uint32_t look_up(struct rp2040 *chip, struct rp_core *core, uint32_t table, uint32_t wanted)
{
    for (;; table += 4) {
        uint32_t code = rp_core_load(chip, core, table, 2);
        if (code == 0 || chip->fault[0] != '\0') {
            return 0;
        }
        if (code == wanted) {
            return rp_core_load(chip, core, table + 2, 2);
        }
    }
}

/* A block or a byte at a time, so that interrupts and the other masters get their turns. The
 * destination is in IP. */
static void fill_or_copy(struct rp2040 *chip, struct rp_core *core, bool copies)
{
    uint32_t *r = core->registers.r;
    if (r[2] == 0) {
        core->cycle += CALL_CYCLES;
        return;
    }
    bool aligned = ((r[RP_IP] | (copies ? r[1] : 0)) & 3) == 0;
    unsigned size = aligned && r[2] >= 4 ? 4 : 1;
    unsigned total = aligned && r[2] >= BLOCK_SIZE ? BLOCK_SIZE : size;
    for (unsigned i = 0; i < total; i += size) {
        uint32_t value =
            copies ? rp_core_load(chip, core, r[1] + i, size) : (r[1] & 0xFF) * 0x01010101u;
        rp_core_store(chip, core, r[RP_IP] + i, size, value);
    }
    core->cycle += size;
    r[1] += copies ? total : 0;
    r[RP_IP] += total;
    r[2] -= total;
    r[RP_PC] = core->instruction_pc;
}

static void wait_for_flash(const struct rp2040 *chip, struct rp_core *core)
{
    core->cycle = rp_max(core->cycle, rp_cycle_at(&chip->scheduler, chip->cells.busy_until) + 1);
}

static void program_page(struct rp2040 *chip, struct rp_core *core, uint32_t offset, uint32_t from)
{
    uint8_t page[RP_FLASH_PAGE];
    for (uint32_t i = 0; i < sizeof page; i++) {
        page[i] = (uint8_t)rp_core_load(chip, core, from + i, 1);
    }
    rp_flash_program(chip, offset, page, sizeof page);
}

static bool is_whole(const struct rp2040 *chip, uint32_t offset, uint32_t size, uint32_t unit)
{
    return (offset | size) % unit == 0 && (uint64_t)offset + size <= chip->config.flash_size;
}

static void serve_flash(struct rp2040 *chip, struct rp_core *core, enum service service)
{
    const uint32_t *r = core->registers.r;
    if (service == EXIT_XIP) {
        exit_xip(chip);
    } else if (service == ENTER_XIP) {
        rp_ssi_set_up_plainly(chip, true);
    } else if (service == CONNECT_FLASH || service == FLUSH_CACHE) {
        rp_qspi_connect(chip);
        core->cycle += service == FLUSH_CACHE ? rp_xip_restart_cache(chip) : 0;
    } else if (chip->flash.continuous) {
        rp_fault(chip, "the flash was to be changed before it had left XIP");
    } else if (!is_whole(chip, r[0], r[service == ERASE_FLASH ? 1 : 2],
                         service == ERASE_FLASH ? RP_FLASH_SECTOR : RP_FLASH_PAGE)) {
        rp_fault(chip, "the flash was to be changed at 0x%x, beyond its end or not in whole units",
                 r[0]);
    } else if (service == ERASE_FLASH) {
        for (uint32_t done = 0; done < r[1]; done += RP_FLASH_SECTOR) {
            rp_flash_erase(chip, r[0] + done, RP_FLASH_SECTOR);
        }
        wait_for_flash(chip, core);
    } else {
        for (uint32_t done = 0; done < r[2] && chip->fault[0] == '\0'; done += RP_FLASH_PAGE) {
            program_page(chip, core, r[0] + done, r[1] + done);
        }
        wait_for_flash(chip, core);
    }
}

static uint32_t count_bits(enum service service, uint32_t value)
{
    if (service == POPCOUNT) {
        return __builtin_popcount(value);
    }
    if (service == REVERSE) {
        return rp_reverse_bits(value);
    }
    return value == 0 ? 32 : service == LEADING_ZEROS ? __builtin_clz(value) : __builtin_ctz(value);
}

void rp_bootrom_serve(struct rp2040 *chip, struct rp_core *core, unsigned service)
{
    uint32_t *r = core->registers.r;
    rp_spin_spoil(core);
    if (service == MEMSET || service == MEMCPY) {
        fill_or_copy(chip, core, service == MEMCPY);
        return;
    }
    core->cycle += CALL_CYCLES;
    if (service == LOOK_UP) {
        r[0] = look_up(chip, core, r[0], r[1]);
    } else if (service == AWAIT_LAUNCH) {
        await_launch(chip, core);
    } else if (service <= TRAILING_ZEROS) {
        r[0] = count_bits(service, r[0]);
    } else if (service == USB_BOOT) {
        rp_fault(chip, "the program asked for the USB boot loader, which is not modelled");
    } else if (service < FIRST_FLOAT) {
        serve_flash(chip, core, service);
    } else {
        unsigned function = (service - FIRST_FLOAT) % RP_ROM_FLOAT_FUNCTIONS;
        core->cycle += chip->assumed.rom_float_cycles;
        if (!rp_bootrom_float(r, function, service >= FIRST_DOUBLE)) {
            rp_fault(chip, "the boot ROM's floating-point function 0x%02x is not modelled",
                     4 * function);
        }
    }
}
