#include "loadrom/options.h"

#include <ctype.h>
#include <getopt.h>
#include <stdlib.h>
#include <string.h>

#include "image/image.h"
#include "loadrom/text.h"
#include "recognise/header.h"
#include "recognise/types.h"
#include "recognise/units.h"

enum long_option {
    OPTION_BRIDGE = 256,
    OPTION_CLASSIC,
    OPTION_DATABASE,
    OPTION_DRIVE,
    OPTION_FIRMWARE,
    OPTION_FLASH,
    OPTION_FLASH_SIZE,
    OPTION_INFO,
    OPTION_JSON,
    OPTION_MEMBER,
    OPTION_MIRROR,
    OPTION_NEXTOR,
    OPTION_NO_MIRROR,
    OPTION_NO_READBACK,
    OPTION_SELFTEST,
    OPTION_SELFTEST_SIZE,
    OPTION_START,
    OPTION_WAIT,
};

enum {
    USUAL_WAIT = 120,
    LONGEST_WAIT = 24 * 60 * 60
};

static const char short_options[] = ":o:t:smhV";
static const struct option long_options[] = {
    {"bridge", no_argument, NULL, OPTION_BRIDGE},
    {"classic", no_argument, NULL, OPTION_CLASSIC},
    {"database", required_argument, NULL, OPTION_DATABASE},
    {"drive", required_argument, NULL, OPTION_DRIVE},
    {"firmware", required_argument, NULL, OPTION_FIRMWARE},
    {"flash", no_argument, NULL, OPTION_FLASH},
    {"flash-size", required_argument, NULL, OPTION_FLASH_SIZE},
    {"help", no_argument, NULL, 'h'},
    {"info", no_argument, NULL, OPTION_INFO},
    {"json", no_argument, NULL, OPTION_JSON},
    {"mapper", no_argument, NULL, 'm'},
    {"member", required_argument, NULL, OPTION_MEMBER},
    {"mirror", no_argument, NULL, OPTION_MIRROR},
    {"nextor", required_argument, NULL, OPTION_NEXTOR},
    {"no-mirror", no_argument, NULL, OPTION_NO_MIRROR},
    {"no-readback", no_argument, NULL, OPTION_NO_READBACK},
    {"output", required_argument, NULL, 'o'},
    {"selftest", no_argument, NULL, OPTION_SELFTEST},
    {"selftest-size", required_argument, NULL, OPTION_SELFTEST_SIZE},
    {"start", required_argument, NULL, OPTION_START},
    {"sunrise", no_argument, NULL, 's'},
    {"type", required_argument, NULL, 't'},
    {"version", no_argument, NULL, 'V'},
    {"wait", required_argument, NULL, OPTION_WAIT},
    {0},
};

static const char help[] =
    "Usage: loadrom [options] [ROM]\n"
    "Packs an MSX ROM and the Daybreak firmware into a UF2 file for the PicoVerse 2040.\n"
    "The ROM may be in a zip or gzip archive; its mapper is detected.\n"
    "\n"
    "Options:\n"
    "  -o, --output FILE       where to write (default: loadrom.uf2)\n"
    "      --flash-size SIZE   the board's flash, such as 2M (default: 16M)\n"
    "      --info FILE         describe a ROM or a UF2 file, and write nothing\n"
    "      --json              report as one JSON object\n"
    "  -h, --help              print this\n"
    "  -V, --version           print the version\n"
    "\n"
    "Flashing:\n"
    "      --flash             also copy the image to the cartridge; takes a UF2 file too\n"
    "      --drive FOLDER      the same, to the RPI-RP2 drive that is mounted here\n"
    "      --wait SECONDS      how long to wait for the drive (default: 120)\n"
    "\n"
    "A ROM:\n"
    "  -t, --type NAME         its mapper, instead of detecting it\n"
    "      --member NAME       which ROM, if a zip archive holds several\n"
    "      --database FILE     a newer softwaredb.xml from openMSX\n"
    "      --start ADDRESS     where a plain ROM starts: 0x0000, 0x4000 or 0x8000\n"
    "      --mirror            repeat a plain ROM in the rest of the slot\n"
    "      --no-mirror         leave the rest of the slot empty\n"
    "\n"
    "A USB stick as a disk:\n"
    "  -s, --sunrise           Nextor on a Sunrise IDE interface\n"
    "  -m, --mapper            the same, with a 192 KB memory mapper\n"
    "      --no-readback       make the memory mapper's ports write-only\n"
    "      --bridge            serve ports 9Eh and 9Fh; with no ROM, Nextor uses them\n"
    "      --nextor FILE       the Nextor ROM to use\n"
    "\n"
    "Trying a board:\n"
    "      --selftest          the self-test ROM, on the hardware that the options select\n"
    "      --selftest-size KB  its size\n"
    "      --classic           the cautious engine: wait states, stock USB drivers\n"
    "      --firmware FILE     another firmware binary\n"
    "\n"
    "Types:\n";

void options_print_help(void)
{
    fputs(help, stdout);
    for (const struct rom_type *type = rom_types; type < rom_types + rom_type_count; type++) {
        if (type_is_first_of_name(type)) {
            printf("  %-22s  %s\n", type->name,
                   type->id == IMAGE_PLAIN16 ? "No mapper, up to 64 KB" : type->title);
        }
    }
    puts("\nExit status: 0 good, 1 the job failed, 2 wrong call or unusable input.");
}

struct options options_defaults(void)
{
    return (struct options){.flash_size = IMAGE_FLASH_LIMIT, .wait = USUAL_WAIT};
}

static bool parse_type(struct options *options, const char *name, struct failure *failure)
{
    options->type = type_by_name(span_of(name));
    if (options->type) {
        return true;
    }
    char names[1024] = "";
    for (const struct rom_type *type = rom_types; type < rom_types + rom_type_count; type++) {
        if (type_is_first_of_name(type)) {
            text_append(names, sizeof names, "%s%s", *names ? ", " : "", type->name);
        }
    }
    return refuse(failure, "unknown type '%s'. The types are: %s.", name, names);
}

static bool parse_start(struct options *options, const char *text, struct failure *failure)
{
    static const char *const spellings[] = {
        "0 0000 0000h 0x0 0x0000",
        "16384 4000 4000h 0x4000",
        "32768 8000 8000h 0x8000",
    };
    for (size_t page = 0; page < sizeof spellings / sizeof *spellings; page++) {
        if (isdigit((uint8_t)*text) && text_list_has(spellings[page], span_of(text))) {
            options->placement.has_start = true;
            options->placement.start = (uint16_t)(page * MSX_PAGE_SIZE);
            return true;
        }
    }
    return refuse(failure, "--start takes 0x0000, 0x4000 or 0x8000, not '%s'.", text);
}

/* Returns 0 unless the text is a size that some flash could hold. */
static size_t parse_size(const char *text, size_t usual_unit)
{
    char *suffix;
    unsigned long number = strtoul(text, &suffix, 10);
    size_t unit = text_list_has("k kb kib", span_of(suffix))   ? KB
                  : text_list_has("m mb mib", span_of(suffix)) ? MB
                  : *suffix == '\0'                            ? usual_unit
                                                               : 0;
    bool good = isdigit((uint8_t)*text) && unit && number <= IMAGE_FLASH_LIMIT / unit;
    return good ? number * unit : 0;
}

static bool parse_flash_size(struct options *options, const char *text, struct failure *failure)
{
    /* No flash has as few as 16 bytes, so a bare number is megabytes if it can be. */
    size_t size = parse_size(text, MB);
    size = size ? size : parse_size(text, 1);
    options->flash_size = size;
    if (size < 128 * KB || (size & (size - 1)) != 0) {
        return refuse(failure,
                      "--flash-size takes a power of two from 128K to 16M, such as 2M, not '%s'.",
                      text);
    }
    return true;
}

static bool parse_wait(struct options *options, const char *text, struct failure *failure)
{
    char *end;
    unsigned long seconds = strtoul(text, &end, 10);
    options->wait = (unsigned)seconds;
    return (isdigit((uint8_t)*text) && !*end && seconds <= LONGEST_WAIT) ||
           refuse(failure, "--wait takes 0 to %d seconds, not '%s'.", LONGEST_WAIT, text);
}

static bool *flag_for(struct options *options, int option)
{
    switch (option) {
    case 'h':
        return &options->help;
    case 'V':
        return &options->version;
    case 's':
        return &options->sunrise;
    case 'm':
        return &options->mapper;
    case OPTION_BRIDGE:
        return &options->bridge;
    case OPTION_CLASSIC:
        return &options->classic;
    case OPTION_FLASH:
        return &options->flash;
    case OPTION_INFO:
        return &options->info;
    case OPTION_JSON:
        return &options->json;
    case OPTION_NO_READBACK:
        return &options->no_readback;
    case OPTION_SELFTEST:
        return &options->selftest;
    default:
        return NULL;
    }
}

static const char **path_for(struct options *options, int option)
{
    switch (option) {
    case 'o':
        return &options->output;
    case OPTION_DATABASE:
        return &options->database;
    case OPTION_DRIVE:
        return &options->drive;
    case OPTION_MEMBER:
        return &options->member;
    case OPTION_FIRMWARE:
        return &options->firmware;
    case OPTION_NEXTOR:
        return &options->nextor;
    default:
        return NULL;
    }
}

/* `word` is the argument that getopt last finished with. */
static bool take_option(struct options *options, int option, const char *word,
                        struct failure *failure)
{
    bool *flag = flag_for(options, option);
    const char **path = path_for(options, option);
    if (flag) {
        *flag = true;
        return true;
    }
    if (path) {
        *path = optarg;
        return *optarg || refuse(failure, "a file name is empty.");
    }
    switch (option) {
    case 't':
        return parse_type(options, optarg, failure);
    case OPTION_START:
        return parse_start(options, optarg, failure);
    case OPTION_MIRROR:
    case OPTION_NO_MIRROR:
        options->placement.mirroring = option == OPTION_MIRROR ? MIRRORING_ON : MIRRORING_OFF;
        return true;
    case OPTION_FLASH_SIZE:
        return parse_flash_size(options, optarg, failure);
    case OPTION_SELFTEST_SIZE:
        options->selftest_size = parse_size(optarg, KB);
        return options->selftest_size ||
               refuse(failure, "--selftest-size takes 1 to 16384 KB, not '%s'.", optarg);
    case OPTION_WAIT:
        return parse_wait(options, optarg, failure);
    case ':':
        return refuse(failure, "%s needs a value. See loadrom --help.", word);
    default:
        if (optopt > 0 && optopt < OPTION_BRIDGE && !strchr(short_options, optopt)) {
            return refuse(failure, "unknown option -%c. See loadrom --help.", optopt);
        }
        return refuse(failure, "unknown option %s. See loadrom --help.", word);
    }
}

bool options_choose_sunrise(const struct options *options)
{
    return options->sunrise || options->mapper ||
           (options->bridge && !options->rom && !options->selftest);
}

bool options_place_rom(const struct options *options)
{
    return options->placement.has_start || options->placement.mirroring;
}

bool options_shape_image(const struct options *options)
{
    return options->output || options->type || options->firmware || options->classic ||
           options->bridge || options->member || options_place_rom(options);
}

/* Returns NULL if the options make sense together. */
static const char *conflict(const struct options *options)
{
    bool sunrise = options_choose_sunrise(options);
    const struct {
        bool applies;
        const char *message;
    } rules[] = {
        {options->info && !options->rom, "--info needs a file to describe."},
        {options->info && options->flash, "--info writes nothing. Leave out --flash and --drive."},
        {(options->member || options->database) && !options->rom,
         "--member and --database need a ROM."},
        {!options->rom && !sunrise && !options->selftest,
         "no ROM was named. Try loadrom GAME.rom, or see loadrom --help."},
        {sunrise && options->rom,
         "-s and -m take no ROM. To choose a Nextor ROM, use --nextor FILE."},
        {sunrise && options->type, "-s and -m choose the hardware themselves. Leave out --type."},
        {options->selftest && options->rom, "--selftest brings its own ROM. Leave out the file."},
        {options->selftest_size && !options->selftest, "--selftest-size needs --selftest."},
        {options->nextor && options->selftest,
         "--selftest takes the place of Nextor. Leave out --nextor."},
        {options->nextor && !sunrise, "--nextor needs -s, -m or --bridge, and no ROM."},
        {options->no_readback && !options->mapper, "--no-readback needs the memory mapper, -m."},
        {options_place_rom(options) && !options->rom,
         "--start, --mirror and --no-mirror need a plain ROM."},
        {options->firmware && options->classic,
         "--classic and --firmware each choose a firmware. Give only one."},
        {options->firmware && (options->bridge || options->no_readback ||
                               options->placement.mirroring == MIRRORING_OFF),
         "--firmware packs only the record, which has no room for --bridge, --no-readback or "
         "--no-mirror."},
    };
    for (size_t i = 0; i < sizeof rules / sizeof *rules; i++) {
        if (rules[i].applies) {
            return rules[i].message;
        }
    }
    return NULL;
}

bool options_parse(struct options *options, int argc, char **argv, struct failure *failure)
{
    *options = options_defaults();
    /* Goes on after a mistake, to learn whether to report it as JSON. */
    bool good = true;
    struct failure later;
    for (int option; (option = getopt_long(argc, argv, short_options, long_options, NULL)) != -1;) {
        good &= take_option(options, option, argv[optind - 1], good ? failure : &later);
    }
    if (!good || options->help || options->version) {
        return good;
    }
    if (argc - optind > 1) {
        return refuse(failure,
                      "an image holds one ROM, but both %s and %s were named. Put quotes around a "
                      "name that has spaces.",
                      argv[optind], argv[optind + 1]);
    }
    options->rom = optind < argc ? argv[optind] : NULL;
    options->flash |= options->drive != NULL;
    const char *message = conflict(options);
    return !message || refuse(failure, "%s", message);
}
