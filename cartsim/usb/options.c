#include "cartsim/usb/options.h"

#include <string.h>

#include "cartsim/usb/scan.h"
#include "cartsim/usb/usb.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

enum option {
    IMAGE,
    SECOND_IMAGE,
    SPARE_IMAGE,
    HUB,
    HUB_INTERVAL,
    KEYBOARD,
    KEYBOARD_AT,
    SOUND,
    SOUND_CARD,
    SOUND_PLUGGED,
    SOUND_PPM,
    SOUND_QUIRK,
    READY,
    READ_LATENCY,
    WRITE_LATENCY,
    BLOCK_SIZE,
    LUNS,
    QUIRK,
    FAULT,
    RANDOM_FAULTS,
    VARIANT,
    LOG,
    OPTIONS,
};

enum {
    HELP_WIDTH = 80,
    HELP_INDENT = 4,
    HELP_COLUMN = 30,
    HELP_GAP = 2,
    MOST_PPM = 10000,
};

const struct usb_option usb_options[OPTIONS + 1] = {
    [IMAGE] = {"usb", "FILE", "a stick holding this disk image; writes reach the file"},
    [SECOND_IMAGE] = {"usb-second", "FILE", "a second stick beside it, on a hub"},
    [SPARE_IMAGE] = {"usb-spare", "FILE", "what the faults swap and swap-card put in"},
    [HUB] = {"usb-hub", NULL, "put a hub in between"},
    [HUB_INTERVAL] = {"usb-hub-interval", "MS", "how often the hub asks to be polled (255)"},
    [KEYBOARD] = {"usb-keyboard", NULL, "a keyboard, alone or beside the stick on a hub"},
    [KEYBOARD_AT] = {"usb-keyboard-at", "SECONDS", "the same, plugged into the hub only then"},
    [SOUND] = {"usb-sound", "FILE.wav", "a sound card; what it plays goes to the file"},
    [SOUND_CARD] = {"usb-sound-card", "NAME", "which kind of card it is (cm108)"},
    [SOUND_PLUGGED] = {"usb-sound-at", "SECONDS,...", "when it goes in, comes out, and so on (0)"},
    [SOUND_PPM] = {"usb-sound-ppm", "N", "how fast an asynchronous card's clock is (300)"},
    [SOUND_QUIRK] = {"usb-sound-quirk", "NAME,...", "oddities of the card"},
    [READY] = {"usb-ready", "SECONDS", "how long the stick takes to become ready (0)"},
    [READ_LATENCY] = {"usb-read-latency", "SECONDS", "its delay before a read's data (0.001)"},
    [WRITE_LATENCY] = {"usb-write-latency", "SECONDS", "its delay after a write's data (0.003)"},
    [BLOCK_SIZE] = {"usb-block-size", "BYTES", "512 (the default), 1024, 2048 or 4096"},
    [LUNS] = {"usb-luns", "COUNT[:LUN]", "a card reader, with the card in this LUN (0)"},
    [QUIRK] = {"usb-quirk", "NAME,...", "oddities of the stick"},
    [FAULT] = {"usb-fault", "SPEC", "KIND[@WHEN[+PACKETS]][:LENGTH]; repeatable"},
    [RANDOM_FAULTS] = {"usb-random-faults", "SEED:N[:KIND,...]", "spoil one read or write in N"},
    [VARIANT] = {"usb-variant", "NAME,...", "other readings of the controller's data sheet"},
    [LOG] = {"usb-log", "FILE", "log the stick's commands (-: standard error)"},
};

/* In the order of the bits of enum stick_quirk and enum usb_variant. */
static const char *const quirk_names[] = {
    "stall-max-lun", "pad-data",       "no-serial",      "no-flush",           "no-mode-sense",
    "small-ep0",     "composite",      "junk-strings",   "short-inquiry",      "255-luns",
    "early-status",  "extra-packet",   "wrong-residue",  "sff-8070",           "huge-residue",
    "write-residue", "read-residue",   "constant-tag",   "constant-signature", "ignore-reset",
    "write-cache",   "flush-no-sense", "needs-debounce", "empty-descriptor",   "long-configuration",
    "no-endpoints",  "huge-packets",   "empty-packets",  "empty-ep0",          "odd-blocks",
    "empty-blocks",
};
static const char *const variant_names[] = {
    "no-reset-on-connect",   "short-packet-continues",     "wrong-toggle-retries",
    "isochronous-times-out", "start-lost-after-stop",      "start-lost-until-frame",
    "crc-completes",         "crc-completes-without-ack",  "error-ends-transfer",
    "selector-runs-on",      "should-handle-needs-double", "no-nak-flag-on-in",
    "bit-stuff-errors",
};

static void print_names(FILE *out, const char *title, const char *const *names, size_t count)
{
    fprintf(out, "  %s:", title);
    size_t column = HELP_WIDTH;
    for (size_t i = 0; i < count; i++) {
        column += 1 + strlen(names[i]);
        if (column > HELP_WIDTH) {
            fprintf(out, "\n%*s", HELP_INDENT - 1, "");
            column = HELP_INDENT + strlen(names[i]);
        }
        fprintf(out, " %s", names[i]);
    }
    fputc('\n', out);
}

void usb_print_help(FILE *out)
{
    for (const struct usb_option *option = usb_options; option->name; option++) {
        int width =
            fprintf(out, "  --%s %s", option->name, option->argument ? option->argument : "");
        if (width + HELP_GAP > HELP_COLUMN) {
            fputc('\n', out);
            width = 0;
        }
        fprintf(out, "%*s%s\n", HELP_COLUMN - width, "", option->help);
    }
    fputs("\n  A fault's WHEN is in seconds, or is readN, writeN or commandN; bad-read and\n"
          "  bad-write take a sector. Examples: stall@5  pause@write1+4:2  bad-read@100\n\n",
          out);
    print_names(out, "Faults", usb_fault_names, USB_FAULT_KINDS);
    print_names(out, "Quirks", quirk_names, COUNT(quirk_names));
    print_names(out, "Variants", variant_names, COUNT(variant_names));
    print_names(out, "Sound cards", sound_shape_names, SOUND_SHAPES);
    print_names(out, "Quirks of a sound card", sound_quirk_names, SOUND_QUIRKS);
}

static const char *set_seconds(uint64_t *time, const char *text)
{
    return scan_seconds(&text, time) && !*text ? NULL : "give a time in seconds, such as 0.5";
}

static const char *set_names(uint32_t *bits, const char *text, const char *const *names,
                             unsigned count)
{
    uint64_t named = 0;
    if (!scan_names(&text, names, count, &named) || *text) {
        return "give names that --help lists, with commas between them";
    }
    *bits |= (uint32_t)named;
    return NULL;
}

static const char *set_hub_interval(struct usb_bus_config *bus, const char *text)
{
    uint64_t interval;
    if (!scan_number(&text, 1, UINT8_MAX, &interval) || *text) {
        return "give 1 to 255 milliseconds";
    }
    bus->has_hub = true;
    bus->hub_interval_ms = interval;
    return NULL;
}

static const char *set_block_size(struct stick_config *stick, const char *text)
{
    uint64_t size;
    if (!scan_number(&text, STICK_SECTOR_SIZE, STICK_BLOCK_MAX, &size) || *text ||
        (size & (size - 1))) {
        return "give 512, 1024, 2048 or 4096";
    }
    stick->block_size = size;
    return NULL;
}

static const char *set_luns(struct stick_config *stick, const char *text)
{
    uint64_t count, card = 0;
    if (!scan_number(&text, 1, STICK_LUNS_MAX, &count) ||
        (scan_word(&text, ":") && !scan_number(&text, 0, count - 1, &card)) || *text) {
        return "give 1 to 16 LUNs, and the card's LUN counted from 0, as in 4:2";
    }
    stick->luns = count;
    stick->card_lun = card;
    return NULL;
}

static const char *set_pluggings(struct sound_config *sound, const char *text)
{
    uint64_t *times = sound->pluggings;
    unsigned count = 0;
    while (count < SOUND_PLUGGINGS_MAX && (count == 0 || scan_word(&text, ",")) &&
           scan_seconds(&text, &times[count]) && (count == 0 || times[count] > times[count - 1])) {
        sound->plugging_count = ++count;
        if (!*text) {
            return NULL;
        }
    }
    return "give up to 8 rising times in seconds, as in 0,2.5,3";
}

static const char *describe_sound_card(struct sound_config *sound, enum option option,
                                       const char *text)
{
    if (option == SOUND_PLUGGED) {
        return set_pluggings(sound, text);
    }
    if (option == SOUND_QUIRK) {
        return set_names(&sound->quirks, text, sound_quirk_names, SOUND_QUIRKS);
    }
    if (option == SOUND_CARD) {
        unsigned shape = 0;
        bool is_known = scan_name(&text, sound_shape_names, SOUND_SHAPES, &shape) && !*text;
        sound->shape = shape;
        return is_known ? NULL : "give a name that --help lists";
    }
    const int sign = scan_word(&text, "-") ? -1 : 1;
    uint64_t ppm;
    if (!scan_number(&text, 0, MOST_PPM, &ppm) || *text) {
        return "give -10000 to 10000 parts per million";
    }
    sound->ppm = sign * (int)ppm;
    return NULL;
}

static const char *add_fault(struct usb_faults *faults, const char *text)
{
    struct usb_fault fault;
    const char *flaw = scan_fault(text, &fault);
    return flaw || usb_faults_plan(faults, fault)
               ? flaw
               : "that is one fault too many; use --usb-random-faults";
}

static const char *set_random_faults(struct usb_faults *faults, const char *text)
{
    uint64_t period;
    uint64_t kinds = 0;
    if (!scan_number(&text, 0, UINT64_MAX, &faults->random.seed) || !scan_word(&text, ":") ||
        !scan_number(&text, 1, UINT32_MAX, &period) ||
        (scan_word(&text, ":") && !scan_names(&text, usb_fault_names, USB_FAULT_KINDS, &kinds)) ||
        *text) {
        return "give a seed, how many reads and writes there are to a fault, and perhaps the "
               "kinds, as in 1:10:stall,crc";
    }
    if (kinds & (USB_FAULT_BIT(USB_FAULT_BAD_READ) | USB_FAULT_BIT(USB_FAULT_BAD_WRITE))) {
        return "bad-read and bad-write need a sector; use read-error and write-error";
    }
    faults->random.period = period;
    faults->random.kinds = kinds ? kinds : USB_TRANSIENT_FAULTS;
    return NULL;
}

const char *usb_settings_set(struct usb_settings *settings, const char *name, const char *value)
{
    struct stick_config *stick = &settings->bus.stick;
    enum option option = 0;
    while (option < OPTIONS && strcmp(usb_options[option].name, name) != 0) {
        option++;
    }
    switch (option) {
    case IMAGE:
    case SECOND_IMAGE:
    case SPARE_IMAGE:
        settings->images[USB_FIRST_STICK + option - IMAGE] = value;
        return NULL;
    case HUB:
        settings->bus.has_hub = true;
        return NULL;
    case HUB_INTERVAL:
        return set_hub_interval(&settings->bus, value);
    case KEYBOARD:
        settings->bus.has_keyboard = true;
        return NULL;
    case KEYBOARD_AT:
        settings->bus.has_keyboard = settings->bus.has_hub = true;
        return set_seconds(&settings->bus.keyboard_at, value);
    case SOUND:
        settings->recording = value;
        return NULL;
    case SOUND_CARD:
    case SOUND_PLUGGED:
    case SOUND_PPM:
    case SOUND_QUIRK:
        settings->describes_sound_card = true;
        return describe_sound_card(&settings->bus.sound, option, value);
    case READY:
        return set_seconds(&stick->ready_after, value);
    case READ_LATENCY:
        return set_seconds(&stick->read_latency, value);
    case WRITE_LATENCY:
        return set_seconds(&stick->write_latency, value);
    case BLOCK_SIZE:
        return set_block_size(stick, value);
    case LUNS:
        return set_luns(stick, value);
    case QUIRK:
        return set_names(&stick->quirks, value, quirk_names, COUNT(quirk_names));
    case FAULT:
        return add_fault(&settings->faults, value);
    case RANDOM_FAULTS:
        return set_random_faults(&settings->faults, value);
    case VARIANT:
        return set_names(&settings->variants, value, variant_names, COUNT(variant_names));
    case LOG:
        settings->log = value;
        return NULL;
    default:
        return "there is no such option";
    }
}

const char *usb_settings_check(const struct usb_settings *settings)
{
    const struct usb_faults *faults = &settings->faults;
    const char *const *images = settings->images;
    uint64_t kinds = faults->random.kinds;
    for (size_t i = 0; i < faults->planned_count; i++) {
        kinds |= USB_FAULT_BIT(faults->planned[i].kind);
    }
    if (!images[USB_FIRST_STICK] &&
        (kinds || images[USB_SECOND_STICK] || images[USB_SPARE_STICK])) {
        return "faults and further sticks need a first stick: add --usb FILE";
    }
    if (settings->describes_sound_card && !settings->recording) {
        return "there is no sound card to describe: add --usb-sound FILE.wav";
    }
    if (!images[USB_SPARE_STICK] &&
        (kinds & (USB_FAULT_BIT(USB_FAULT_SWAP) | USB_FAULT_BIT(USB_FAULT_SWAP_CARD)))) {
        return "a swap needs something to put in: add --usb-spare FILE";
    }
    if (!settings->bus.has_hub && !settings->bus.has_keyboard && !settings->recording &&
        !images[USB_SECOND_STICK] &&
        (kinds & (USB_HUB_FAULTS | USB_FAULT_BIT(USB_FAULT_UNPLUG_HUB) |
                  USB_FAULT_BIT(USB_FAULT_REPLUG_HUB)))) {
        return "there is no hub for that fault: add --usb-hub";
    }
    return NULL;
}
