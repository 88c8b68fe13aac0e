#include "cartsim/options.h"

#include <string.h>

#include "cartsim/files.h"
#include "cartsim/option_table.h"
#include "cartsim/parse.h"
#include "cartsim/units.h"

#define ASSUMED_BOOT_DELAY (10 * MILLISECOND)
#define USUAL_LENGTH       (5 * SECOND)
#define USUAL_LIMIT        (30 * SECOND)
#define SCRIPT_LIMIT       (PARSE_MAX_SECONDS * SECOND)

enum {
    HELP_COLUMN = 30,
    HELP_GAP = 2, /* with less, help2man takes the description for a part of the option */
    MSX_1_RAM_KILOBYTES = 64,
    MSX_2_RAM_KILOBYTES = 512
};

/* getopt_long would take abbreviations, and each would become a promise. */
struct call {
    struct options *options;
    struct usb *usb;
    char **next;
    const char *usb_option; /* the first one given */
    const char *usb_log, *usb_recording, *usb_disks[OPTIONS_MAX_LIST];
    unsigned usb_disk_count;
};

static bool is_named(const char *word, const char *name)
{
    size_t length = strcspn(word, "=");
    return name && strlen(name) == length && memcmp(word, name, length) == 0;
}

/* From --name=value or --name value. NULL for an option that takes none. */
static bool take_value(struct call *call, const char *word, const char *name, const char *argument,
                       const char **value)
{
    const char *equals = strchr(word, '=');
    *value = equals ? equals + 1 : NULL;
    if (!argument) {
        return !equals || complain("--%s takes no value", name);
    }
    if (!equals && *call->next) {
        *value = *call->next++;
    }
    return *value || complain("--%s needs a value: --%s %s", name, name, argument);
}

static bool take_usb_option(struct call *call, const char *word, const struct usb_option *option)
{
    const char *value;
    if (!take_value(call, word, option->name, option->argument, &value)) {
        return false;
    }
    call->usb_option = call->usb_option ? call->usb_option : option->name;
    if (strcmp(option->name, "usb-log") == 0) {
        call->usb_log = value;
    } else if (strcmp(option->name, "usb-sound") == 0) {
        call->usb_recording = value;
    } else if (value && strcmp(option->argument, "FILE") == 0 &&
               call->usb_disk_count < OPTIONS_MAX_LIST) {
        call->usb_disks[call->usb_disk_count++] = value;
    }
    const char *message = usb_set_option(call->usb, option->name, value);
    return !message || complain("%s", message);
}

static bool take_option(struct call *call, const char *word)
{
    for (const struct option_row *row = option_table; row->help; row++) {
        const char *value;
        if (!is_named(word, row->name)) {
            continue;
        }
        if (!take_value(call, word, row->name, row->argument, &value)) {
            return false;
        }
        const char *cure = row->read(call->options, value);
        return !cure || complain("--%s \"%s\": %s", row->name, value, cure);
    }
    for (const struct usb_option *option = usb_options; option->name; option++) {
        if (is_named(word, option->name)) {
            return take_usb_option(call, word, option);
        }
    }
    return complain("there is no option --%s; see cartsim --help", word);
}

static bool take_image(struct options *options, const char *word)
{
    if (options->image) {
        return complain("both %s and %s were given; run one image at a time", options->image, word);
    }
    options->image = word;
    return true;
}

static bool take_words(struct call *call)
{
    bool options_ended = false, good = true;
    while (good && *call->next && call->options->task == OPTIONS_RUN) {
        const char *word = *call->next++;
        if (options_ended || word[0] != '-') {
            good = take_image(call->options, word);
        } else if (strcmp(word, "--") == 0) {
            options_ended = true;
        } else if (strcmp(word, "-h") == 0) {
            good = take_option(call, "help");
        } else if (word[1] == '-') {
            good = take_option(call, word + 2);
        } else {
            good = complain("there is no option %s; see cartsim --help", word);
        }
    }
    return good;
}

static bool has_word(char **words, const char *word)
{
    while (*words && strcmp(*words, word) != 0) {
        words++;
    }
    return *words != NULL;
}

static bool check_cartridge(const struct options *options, const char *usb_option)
{
    bool has_ide = options->has_mask_rom && options->mask_rom_mapper >= MASK_ROM_SUNRISE;
    if (options->disk && !has_ide) {
        return complain("--disk goes with --mask-rom sunrise; for a UF2 file, use --usb");
    }
    if (options->has_mask_rom && usb_option) {
        return complain("a mask ROM has no USB port for --%s; use --disk", usb_option);
    }
    if (options->has_mask_rom && options->flash_file) {
        return complain("a mask ROM has no flash chip for --flash-file to keep");
    }
    if (options->has_mask_rom &&
        (options->outputs[OUTPUT_VCD] || options->outputs[OUTPUT_CHIP_TRACE])) {
        return complain("a mask ROM has no RP2040 for --vcd or --trace-chip to record");
    }
    return true;
}

static bool check_cycles(const struct options *options)
{
    if (!options->cycles) {
        return !options->outputs[OUTPUT_ANSWERS] || complain("--answers goes with --cycles");
    }
    if (options->step_count || options->rejected_count || options->outputs[OUTPUT_SCREENSHOT]) {
        return complain("--cycles runs no MSX, so it takes no steps, --reject or --screenshot");
    }
    return !options->json || options->outputs[OUTPUT_ANSWERS] ||
           complain("--json needs standard output to itself; add --answers FILE");
}

static bool is_input(const struct call *call, const char *path)
{
    const struct options *options = call->options;
    const char *inputs[] = {options->image, options->bios, options->sub_rom, options->disk,
                            options->cycles};
    bool found = false;
    for (size_t i = 0; i < sizeof inputs / sizeof *inputs; i++) {
        found |= inputs[i] && file_is_same(path, inputs[i]);
    }
    for (unsigned i = 0; i < call->usb_disk_count; i++) {
        found |= file_is_same(path, call->usb_disks[i]);
    }
    return found;
}

static bool check_outputs(const struct call *call)
{
    const char *flash_file = call->options->flash_file;
    if (flash_file && is_input(call, flash_file)) {
        return complain("%s is an input and would be overwritten; name another file", flash_file);
    }
    const char *usb_outputs[] = {call->usb_log, call->usb_recording};
    for (size_t i = 0; i < OUTPUTS + sizeof usb_outputs / sizeof *usb_outputs; i++) {
        const char *path = i < OUTPUTS ? call->options->outputs[i] : usb_outputs[i - OUTPUTS];
        bool is_flash_file =
            path && flash_file && (strcmp(path, flash_file) == 0 || file_is_same(path, flash_file));
        if (is_flash_file || (path && is_input(call, path))) {
            return complain("%s is an input and would be overwritten; name another file", path);
        }
    }
    return true;
}

static void fill_in_defaults(struct options *options)
{
    if (!options->ram_kilobytes) {
        options->ram_kilobytes =
            options->model == MSX_1 ? MSX_1_RAM_KILOBYTES : MSX_2_RAM_KILOBYTES;
    }
    if (options->limit == NEVER) {
        options->limit = options->cycles       ? SCRIPT_LIMIT
                         : options->step_count ? USUAL_LIMIT
                                               : USUAL_LENGTH;
    }
    if (options->outputs[OUTPUT_CHIP_TRACE]) {
        option_table_add_event(
            options, (struct event){.kind = EVENT_TRACE_STARTS, .time = options->window_from});
        option_table_add_event(
            options, (struct event){.kind = EVENT_TRACE_ENDS, .time = options->window_to});
    }
}

bool options_parse(struct options *options, struct usb *usb, int argc, char **argv)
{
    *options = (struct options){.model = MSX_2,
                                .slot = 1,
                                .bus.mhz = TIMING_STANDARD_MHZ,
                                .boot_delay = ASSUMED_BOOT_DELAY,
                                .assumptions = rp2040_default_assumptions,
                                .skip_idle = true,
                                .limit = NEVER,
                                .window_to = NEVER,
                                .trace_port = OPTIONS_NO_PORT};
    struct call call = {.options = options, .usb = usb, .next = argv + (argc > 0)};
    if (!take_words(&call)) {
        options->json |= has_word(call.next, "--json");
        return false;
    }
    if (options->task != OPTIONS_RUN) {
        return true;
    }
    if (!options->image) {
        return complain("name a UF2 file: cartsim IMAGE.uf2; see cartsim --help");
    }
    fill_in_defaults(options);
    return check_cartridge(options, call.usb_option) && check_cycles(options) &&
           check_outputs(&call);
}

void options_print_help(FILE *out)
{
    fputs("Usage: cartsim IMAGE.uf2 [options]\n"
          "Runs a PicoVerse 2040 image, cycle by cycle, in a simulated MSX, and prints the text\n"
          "screen and a summary. Numbers are decimal, or hexadecimal after 0x.\n",
          out);
    for (const struct option_row *row = option_table; row->help; row++) {
        if (!row->name) {
            fprintf(out, "\n%s:\n", row->help);
            continue;
        }
        int width = fprintf(out, "  --%s %s", row->name, row->argument ? row->argument : "");
        if (width + HELP_GAP > HELP_COLUMN) {
            fputc('\n', out);
            width = 0;
        }
        fprintf(out, "%*s%s\n", HELP_COLUMN - width, "", row->help);
    }
    fputs("\nUSB:\n", out);
    usb_print_help(out);
    fputs("\nExit status: 0 all is well; 1 a step was not reached, a core faulted or a rule was\n"
          "broken; 2 a wrong call or unusable input.\n",
          out);
}

const char *options_step_name(enum step_kind kind)
{
    static const char *const names[] = {
        [STEP_EXPECT] = "expect",     [STEP_TYPE] = "type", [STEP_PRESS] = "press",
        [STEP_JOYSTICK] = "joystick", [STEP_HOLD] = "hold", [STEP_RELEASE] = "release",
        [STEP_WAIT] = "wait",         [STEP_PEEK] = "peek", [STEP_EXPECT_OUT] = "expect-out"};
    return names[kind];
}
