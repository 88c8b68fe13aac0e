#include "cartsim/option_table.h"

#include "cartsim/chip_assumptions.h"
#include "cartsim/msx/screen_text.h"
#include "cartsim/parse.h"
#include "cartsim/units.h"

#define USUAL_RESET     (10 * MILLISECOND)
#define USUAL_POWER_CUT (100 * MILLISECOND)

enum {
    MOST_RAM_KILOBYTES = 4096,
    PLAIN_RAM_KILOBYTES = 64,
    MOST_OTHER_WAITS = 1000
};

static const char *const give_seconds = "give 0 to 10000 seconds, such as 0.5";
static const char *const too_many = "give at most 256 options of this kind";

/* The reader of an option that only stores a value. */
#define SETTER(name, field, value)                                                                 \
    static const char *name(struct options *options, const char *text)                             \
    {                                                                                              \
        (void)text;                                                                                \
        options->field = value;                                                                    \
        return NULL;                                                                               \
    }

SETTER(read_help, task, OPTIONS_HELP)
SETTER(read_version, task, OPTIONS_VERSION)
SETTER(read_list_timing, task, OPTIONS_LIST_TIMING)
SETTER(read_list_assumptions, task, OPTIONS_LIST_ASSUMPTIONS)
SETTER(read_json, json, true)
SETTER(read_bios, bios, text)
SETTER(read_sub_rom, sub_rom, text)
SETTER(read_disk, disk, text)
SETTER(read_flash_file, flash_file, text)
SETTER(read_cycles, cycles, text)
SETTER(read_screenshot, outputs[OUTPUT_SCREENSHOT], text)
SETTER(read_vcd, outputs[OUTPUT_VCD], text)
SETTER(read_trace_chip, outputs[OUTPUT_CHIP_TRACE], text)
SETTER(read_answers, outputs[OUTPUT_ANSWERS], text)
SETTER(read_quick_boot, quick_boot, true)
SETTER(read_system_timer, system_timer, true)
SETTER(read_panasonic, panasonic, true)
SETTER(read_partial, partial, true)
SETTER(read_no_idle_skip, skip_idle, false)
SETTER(read_buffered_slot, bus.buffered_slot, true)
SETTER(read_refresh_select, bus.refresh_select, true)

static bool is_power_of_two(size_t number)
{
    return (number & (number - 1)) == 0;
}

/* The index of the name that runs up to a colon or the end, or -1. */
static int parse_name(const char **text, const char *const *names)
{
    for (int i = 0; names[i]; i++) {
        if (parse_word(text, names[i], ":")) {
            return i;
        }
    }
    return -1;
}

static bool parse_mhz(const char **text, double *mhz)
{
    return parse_real(text, TIMING_MIN_MHZ, TIMING_MAX_MHZ, mhz);
}

static const char *read_machine(struct options *options, const char *text)
{
    static const char *const names[] = {
        [MSX_1] = "msx1", [MSX_2] = "msx2", [MSX_2_PLUS] = "msx2+", NULL};
    int model = parse_name(&text, names);
    options->model = model;
    return model >= 0 && !*text ? NULL : "give msx1, msx2 or msx2+";
}

static const char *read_ram(struct options *options, const char *text)
{
    unsigned *size = &options->ram_kilobytes;
    bool good = parse_number(&text, 8, MOST_RAM_KILOBYTES, size) && !*text &&
                (*size <= PLAIN_RAM_KILOBYTES ? *size % 8 == 0 : is_power_of_two(*size));
    return good ? NULL : "give kilobytes: 8 to 64 in steps of 8, or a power of two up to 4096";
}

static const char *read_mhz(struct options *options, const char *text)
{
    return parse_mhz(&text, &options->bus.mhz) && !*text ? NULL : "give 1 to 12, such as 5.37";
}

static const char *read_slot(struct options *options, const char *text)
{
    return parse_number(&text, 1, 2, &options->slot) && !*text ? NULL : "give 1 or 2";
}

static const char *read_other_wait(struct options *options, const char *text)
{
    struct bus_config *bus = &options->bus;
    bool good = parse_number(&text, 1, MOST_OTHER_WAITS, &bus->other_wait_states) &&
                (!parse_character(&text, ':') ||
                 parse_number(&text, 1, UINT32_MAX, &bus->other_wait_every));
    return good && !*text ? NULL : "give 1 to 1000 wait states, and how often: 2, or 2:5";
}

static const char *read_edges(struct options *options, const char *text)
{
    static const char *const names[] = {"worst", "early", NULL};
    int choice = parse_name(&text, names);
    options->bus.timing.early_edges = choice == 1;
    return choice >= 0 && !*text ? NULL : "give worst or early";
}

static const char *read_timing(struct options *options, const char *text)
{
    return timing_choose(&options->bus.timing, text)
               ? NULL
               : "give NAME=NS,... with names from --list-timing and 0 to 1000 ns";
}

static const char *read_assume(struct options *options, const char *text)
{
    return chip_assumptions_choose(&options->assumptions, text)
               ? NULL
               : "give NAME=NUMBER,... with names and ranges from --list-assumptions";
}

static const char *read_boot_delay(struct options *options, const char *text)
{
    return parse_seconds(&text, &options->boot_delay) && !*text ? NULL : give_seconds;
}

static const char *read_flash_size(struct options *options, const char *text)
{
    static const char *const units[] = {"K", "KB", "M", "MB", "", NULL};
    unsigned count = 0;
    int unit = parse_number(&text, 1, OPTIONS_MOST_FLASH, &count) ? parse_name(&text, units) : -1;
    size_t size = (size_t)count * (unit < 2 ? KILOBYTE : MEGABYTE);
    options->flash_size = size;
    return unit >= 0 && !*text && options_is_flash_size(size)
               ? NULL
               : "give a power of two from 64K to 16M";
}

static const char *read_flash_times(struct options *options, const char *text)
{
    static const char *const names[] = {"typical", "worst", NULL};
    static const char *const times[] = {
        "flash-program-us=400,flash-first-byte-us=30,flash-next-byte-ns=2500,"
        "flash-erase-us=45000,flash-block-erase-us=150000,flash-status-write-us=10000",
        "flash-program-us=3000,flash-first-byte-us=50,flash-next-byte-ns=12000,"
        "flash-erase-us=400000,flash-block-erase-us=2000000,flash-status-write-us=15000",
    };
    int choice = parse_name(&text, names);
    return choice >= 0 && !*text ? read_assume(options, times[choice]) : "give typical or worst";
}

static const char *read_mask_rom(struct options *options, const char *text)
{
    static const char *const names[] = {
        [MASK_ROM_PLAIN] = "plain",
        [MASK_ROM_KONAMI] = "konami",
        [MASK_ROM_KONAMI_SCC] = "konami-scc",
        [MASK_ROM_ASCII8] = "ascii8",
        [MASK_ROM_ASCII16] = "ascii16",
        [MASK_ROM_NEO8] = "neo8",
        [MASK_ROM_NEO16] = "neo16",
        [MASK_ROM_SUNRISE] = "sunrise",
        [MASK_ROM_SUNRISE_MAPPER] = "sunrise-mapper",
        NULL,
    };
    int mapper = parse_name(&text, names);
    options->has_mask_rom = true;
    options->mask_rom_mapper = mapper;
    options->has_mask_rom_start = mapper == MASK_ROM_PLAIN && parse_character(&text, ':');
    bool good = mapper >= 0 && (!options->has_mask_rom_start ||
                                parse_number(&text, 0, UINT16_MAX, &options->mask_rom_start));
    return good && !*text ? NULL
                          : "give plain, plain:ADDRESS, konami, konami-scc, ascii8, ascii16, neo8, "
                            "neo16, sunrise or sunrise-mapper";
}

static const char *read_seconds(struct options *options, const char *text)
{
    return parse_seconds(&text, &options->limit) && !*text ? NULL : give_seconds;
}

static const char *read_window(struct options *options, const char *text)
{
    bool good = parse_seconds(&text, &options->window_from) && parse_character(&text, ':') &&
                parse_seconds(&text, &options->window_to) &&
                options->window_from < options->window_to;
    return good && !*text ? NULL : "give two rising times in seconds, such as 1.5:1.501";
}

static const char *read_trace_port(struct options *options, const char *text)
{
    return parse_number(&text, 0, UINT8_MAX, &options->trace_port) && !*text
               ? NULL
               : "give a port from 0 to 0xFF";
}

static const char *add_step(struct options *options, struct step step)
{
    if (options->step_count == OPTIONS_MAX_LIST) {
        return too_many;
    }
    options->steps[options->step_count++] = step;
    return NULL;
}

static const char *check_screen_text(const char *text)
{
    size_t length = 0;
    while (text[length] >= ' ' && text[length] <= '~') {
        length++;
    }
    return length > 0 && length <= SCREEN_MAX_COLUMNS && !text[length]
               ? NULL
               : "give text that fits one line of the screen: 1 to 80 printable ASCII characters";
}

static const char *read_expect(struct options *options, const char *text)
{
    const char *cure = check_screen_text(text);
    return cure ? cure : add_step(options, (struct step){.kind = STEP_EXPECT, .argument = text});
}

static const char *read_reject(struct options *options, const char *text)
{
    if (options->rejected_count == OPTIONS_MAX_LIST) {
        return too_many;
    }
    options->rejected[options->rejected_count++] = text;
    return check_screen_text(text);
}

static const char *read_type(struct options *options, const char *text)
{
    return keyboard_can_type(text, KEYBOARD_TEXT)
               ? add_step(options, (struct step){.kind = STEP_TYPE, .argument = text})
               : "give ASCII text: the keyboard has no other keys";
}

static const char *add_keys_step(struct options *options, enum step_kind kind, const char *text)
{
    return *text && keyboard_can_type(text, KEYBOARD_NAMES)
               ? add_step(options, (struct step){.kind = kind, .argument = text})
               : "give keys with commas between: single characters, f1 to f5, up, down, left, "
                 "right, return, space, esc, tab, bs, home, ins, del, select, stop, shift, ctrl, "
                 "graph, code, caps, or joystick-up and the like";
}

static const char *read_press(struct options *options, const char *text)
{
    return add_keys_step(options, STEP_PRESS, text);
}

static const char *read_hold(struct options *options, const char *text)
{
    return add_keys_step(options, STEP_HOLD, text);
}

static const char *read_release(struct options *options, const char *text)
{
    return add_keys_step(options, STEP_RELEASE, text);
}

static const char *read_joystick(struct options *options, const char *text)
{
    return *text && keyboard_can_type(text, KEYBOARD_MOVES)
               ? add_step(options, (struct step){.kind = STEP_JOYSTICK, .argument = text})
               : "give up, down, left, right, a or b, with commas between; 2:a is port 2's a";
}

static const char *read_wait(struct options *options, const char *text)
{
    struct step step = {.kind = STEP_WAIT, .argument = text};
    return parse_seconds(&text, &step.length) && !*text ? add_step(options, step) : give_seconds;
}

static const char *read_peek(struct options *options, const char *text)
{
    struct step step = {.kind = STEP_PEEK, .argument = text, .count = 1};
    bool good = parse_number(&text, 0, UINT16_MAX, &step.address) &&
                (!parse_character(&text, ':') ||
                 parse_number(&text, 1, UINT16_MAX + 1 - step.address, &step.count));
    return good && !*text ? add_step(options, step)
                          : "give an address and a count within 64 KB, such as 0xC000:16";
}

static const char *read_expect_out(struct options *options, const char *text)
{
    struct step step = {.kind = STEP_EXPECT_OUT, .argument = text, .value = OPTIONS_ANY_VALUE};
    bool good = parse_number(&text, 0, UINT8_MAX, &step.port) &&
                (!parse_character(&text, ':') || parse_number(&text, 0, UINT8_MAX, &step.value));
    return good && !*text ? add_step(options, step) : "give a port and a byte, such as 0x2E:1";
}

void option_table_add_event(struct options *options, struct event event)
{
    unsigned place = options->event_count++;
    for (; place > 0 && options->events[place - 1].time > event.time; place--) {
        options->events[place] = options->events[place - 1];
    }
    options->events[place] = event;
}

static const char *add_event(struct options *options, struct event event)
{
    if (options->event_count == OPTIONS_MAX_LIST) {
        return too_many;
    }
    option_table_add_event(options, event);
    return NULL;
}

/* AT:LENGTH. The length may be left out if `event` has one already. */
static const char *read_span(struct options *options, const char *text, struct event event)
{
    bool good = parse_seconds(&text, &event.time) &&
                (parse_character(&text, ':') ? parse_seconds(&text, &event.length) : event.length);
    return good && !*text ? add_event(options, event)
                          : "give a time and a length in seconds, such as 2:0.05";
}

static const char *read_reset(struct options *options, const char *text)
{
    return read_span(options, text, (struct event){.kind = EVENT_RESET, .length = USUAL_RESET});
}

static const char *read_power_cut(struct options *options, const char *text)
{
    return read_span(options, text,
                     (struct event){.kind = EVENT_POWER_CUT, .length = USUAL_POWER_CUT});
}

static const char *read_pause(struct options *options, const char *text)
{
    return read_span(options, text, (struct event){.kind = EVENT_PAUSE});
}

static const char *read_turbo(struct options *options, const char *text)
{
    struct event event = {.kind = EVENT_TURBO};
    bool good = parse_seconds(&text, &event.time) && parse_character(&text, ':') &&
                parse_mhz(&text, &event.mhz);
    return good && !*text ? add_event(options, event)
                          : "give a time in seconds and 1 to 12 MHz, such as 2:5.37";
}

const struct option_row option_table[] = {
    {.help = "Steps, taken in the order given"},
    {"expect", "TEXT", "run until the text is on the screen", read_expect},
    {"type", "TEXT", "type it; \\r is Return, \\e Escape, \\t Tab", read_type},
    {"press", "KEY,...", "press keys by name, in turn: f1, down, esc, return...", read_press},
    {"joystick", "MOVE,...", "up, down, left, right, a or b, in turn; 2:a is port 2",
     read_joystick},
    {"hold", "KEY,...", "keep keys down during the steps that follow", read_hold},
    {"release", "KEY,...", "let them go", read_release},
    {"wait", "SECONDS", "run for this long", read_wait},
    {"expect-out", "PORT[:BYTE]", "run until the Z80 writes to the port", read_expect_out},
    {"peek", "ADDRESS[:COUNT]", "read memory as the Z80 sees it", read_peek},
    {"seconds", "N", "simulated time: the limit with steps (30), else the length (5)",
     read_seconds},
    {"reject", "TEXT", "fail as soon as this text is on the screen", read_reject},

    {.help = "Results"},
    {"json", NULL, "print one JSON object instead of the screen and summary", read_json},
    {"screenshot", "FILE.png", "the screen at the end", read_screenshot},
    {"vcd", "FILE", "the pins' waveform, for GTKWave or PulseView", read_vcd},
    {"trace-chip", "FILE", "each instruction of the RP2040's cores and PIO", read_trace_chip},
    {"vcd-window", "FROM:TO", "keep these two to a span; a second of VCD is 300 MB", read_window},
    {"trace-port", "PORT", "report the bytes that the Z80 writes to this port", read_trace_port},

    {.help = "The MSX"},
    {"machine", "msx1|msx2|msx2+", "(msx2)", read_machine},
    {"ram", "KB", "64 and under is plain, more is a mapper (MSX1 64, else 512)", read_ram},
    {"mhz", "F", "the Z80's clock (3.579545)", read_mhz},
    {"bios", "FILE", "a 32 KB BIOS instead of C-BIOS", read_bios},
    {"sub-rom", "FILE", "the 16 KB sub-ROM that goes with an MSX2's BIOS", read_sub_rom},
    {"quick-boot", NULL, "skip C-BIOS's logo", read_quick_boot},
    {"panasonic", NULL, "ports 40h and 41h switch the Z80 to 5.37 MHz", read_panasonic},
    {"system-timer", NULL, "ports E6h and E7h count time, as on a turbo R", read_system_timer},
    {"slot", "1|2", "where the cartridge is (1)", read_slot},
    {"buffered-slot", NULL, "buffers delay the bus, and pass a port read only with /BUSDIR low",
     read_buffered_slot},
    {"refresh-select", NULL, "/SLTSL falls during refresh too", read_refresh_select},
    {"other-wait", "STATES[:EVERY]", "another device stretches one cycle in EVERY (1)",
     read_other_wait},
    {"edges", "worst|early", "the Z80's longest delays, or 30% of them (worst)", read_edges},
    {"timing", "NAME=NS,...", "change delays on the bus", read_timing},
    {"list-timing", NULL, "show their names and values", read_list_timing},

    {.help = "Events, at a time in seconds; all are repeatable"},
    {"reset", "AT[:LENGTH]", "press the reset button (for 0.01)", read_reset},
    {"power-cut", "AT[:LENGTH]", "switch off and on again (after 0.1)", read_power_cut},
    {"pause", "AT:LENGTH", "stop the bus", read_pause},
    {"turbo", "AT:MHZ", "change the Z80's clock", read_turbo},

    {.help = "The cartridge"},
    {"boot-delay", "SECONDS", "what the RP2040's boot ROM takes (0.01)", read_boot_delay},
    {"assume", "NAME=NUMBER,...", "change timings that the RP2040's data sheet leaves open",
     read_assume},
    {"list-assumptions", NULL, "show their names and values", read_list_assumptions},
    {"flash-size", "SIZE", "such as 2M; a larger image wraps around (16M)", read_flash_size},
    {"flash-file", "FILE", "the flash chip's contents, kept between runs", read_flash_file},
    {"flash-times", "typical|worst", "how long the flash takes to program and erase (typical)",
     read_flash_times},
    {"partial", NULL, "accept a UF2 file that was only partly copied", read_partial},
    {"no-idle-skip", NULL, "simulate every idle cycle: slower, same results", read_no_idle_skip},
    {"mask-rom", "TYPE", "no RP2040: the file is a ROM, in an ideal cartridge", read_mask_rom},
    {"disk", "FILE", "the instant disk of --mask-rom sunrise and sunrise-mapper", read_disk},

    {.help = "Bus cycles from a script, instead of an MSX"},
    {"cycles", "FILE", "the script (-: standard input)", read_cycles},
    {"answers", "FILE", "where the bytes that it reads go (standard output)", read_answers},

    {.help = "About"},
    {"help", NULL, "show this text", read_help},
    {"version", NULL, "show the version", read_version},
    {0},
};
