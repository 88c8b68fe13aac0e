#include "loadrom/cli/options.h"

#include <ctype.h>
#include <getopt.h>
#include <stdlib.h>
#include <string.h>

#include "image/image.h"
#include "loadrom/cli/rules.h"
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
    OPTION_FLASH_WAITS,
    OPTION_INFO,
    OPTION_JSON,
    OPTION_MEMBER,
    OPTION_MENU,
    OPTION_MIRROR,
    OPTION_NEXTOR,
    OPTION_NO_MIRROR,
    OPTION_NO_PSG,
    OPTION_NO_READBACK,
    OPTION_PATCH,
    OPTION_SAVE,
    OPTION_SELFTEST,
    OPTION_SELFTEST_SIZE,
    OPTION_START,
    OPTION_VOLUME,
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
    {"flash-waits", no_argument, NULL, OPTION_FLASH_WAITS},
    {"help", no_argument, NULL, 'h'},
    {"info", no_argument, NULL, OPTION_INFO},
    {"json", no_argument, NULL, OPTION_JSON},
    {"mapper", no_argument, NULL, 'm'},
    {"member", required_argument, NULL, OPTION_MEMBER},
    {"menu", no_argument, NULL, OPTION_MENU},
    {"mirror", no_argument, NULL, OPTION_MIRROR},
    {"nextor", required_argument, NULL, OPTION_NEXTOR},
    {"no-mirror", no_argument, NULL, OPTION_NO_MIRROR},
    {"no-psg", no_argument, NULL, OPTION_NO_PSG},
    {"no-readback", no_argument, NULL, OPTION_NO_READBACK},
    {"output", required_argument, NULL, 'o'},
    {"patch", required_argument, NULL, OPTION_PATCH},
    {"save", required_argument, NULL, OPTION_SAVE},
    {"selftest", no_argument, NULL, OPTION_SELFTEST},
    {"selftest-size", required_argument, NULL, OPTION_SELFTEST_SIZE},
    {"start", required_argument, NULL, OPTION_START},
    {"sunrise", no_argument, NULL, 's'},
    {"type", required_argument, NULL, 't'},
    {"version", no_argument, NULL, 'V'},
    {"volume", required_argument, NULL, OPTION_VOLUME},
    {"wait", required_argument, NULL, OPTION_WAIT},
    /* Abbreviations that were unambiguous in the first release. */
    {"flash-", required_argument, NULL, OPTION_FLASH_SIZE},
    {"me", required_argument, NULL, OPTION_MEMBER},
    {"v", no_argument, NULL, 'V'},
    {0},
};

static bool parse_type(struct options *options, const char *name, struct failure *failure)
{
    options->recipe.type = type_by_name(span_of(name));
    if (options->recipe.type) {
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
            options->recipe.placement.has_start = true;
            options->recipe.placement.start = (uint16_t)(page * MSX_PAGE_SIZE);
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
    options->recipe.flash_size = size;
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

static bool parse_volume(struct options *options, const char *text, struct failure *failure)
{
    char *end;
    unsigned long percent = strtoul(text, &end, 10);
    options->recipe.has_volume = true;
    options->recipe.volume = (uint8_t)percent;
    return (isdigit((uint8_t)*text) && (!*end || strcmp(end, "%") == 0) &&
            percent <= IMAGE_FULL_VOLUME) ||
           refuse(failure, "--volume takes 0 to %d percent, not '%s'.", IMAGE_FULL_VOLUME, text);
}

static bool *flag_for(struct options *options, int option)
{
    switch (option) {
    case 'h':
        return &options->help;
    case 'V':
        return &options->version;
    case 's':
        return &options->recipe.sunrise;
    case 'm':
        return &options->recipe.mapper;
    case OPTION_BRIDGE:
        return &options->recipe.bridge;
    case OPTION_CLASSIC:
        return &options->classic;
    case OPTION_FLASH:
        return &options->flash;
    case OPTION_FLASH_WAITS:
        return &options->recipe.flash_waits;
    case OPTION_MENU:
        return &options->menu;
    case OPTION_NO_PSG:
        return &options->recipe.no_psg;
    case OPTION_INFO:
        return &options->info;
    case OPTION_JSON:
        return &options->json;
    case OPTION_NO_READBACK:
        return &options->recipe.no_readback;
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
    case OPTION_PATCH:
        return &options->patch;
    case OPTION_SAVE:
        return &options->save;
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
    if (path && *path && (option == OPTION_PATCH || option == OPTION_SAVE)) {
        return refuse(failure, "a ROM takes one --patch and one --save, but %s and %s were named.",
                      *path, optarg);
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
        options->recipe.placement.mirroring =
            option == OPTION_MIRROR ? MIRRORING_ON : MIRRORING_OFF;
        return true;
    case OPTION_FLASH_SIZE:
        return parse_flash_size(options, optarg, failure);
    case OPTION_SELFTEST_SIZE:
        options->recipe.selftest_size = parse_size(optarg, KB);
        return options->recipe.selftest_size ||
               refuse(failure, "--selftest-size takes 1 to 16384 KB, not '%s'.", optarg);
    case OPTION_VOLUME:
        return parse_volume(options, optarg, failure);
    case OPTION_WAIT:
        return parse_wait(options, optarg, failure);
    case ':':
        return refuse(failure, "%s needs a value. See loadrom --help.", word);
    default:
        if (optopt == 'm') {
            return refuse(failure, OPTIONS_MAPPER_IS_NOT_TYPE " Use --type NAME.");
        }
        if (optopt > 0 && optopt < OPTION_BRIDGE && !strchr(short_options, optopt)) {
            return refuse(failure, "unknown option -%c. See loadrom --help.", optopt);
        }
        return refuse(failure, "unknown option %s. See loadrom --help.", word);
    }
}

bool options_place_rom(const struct options *options)
{
    return options->recipe.placement.has_start || options->recipe.placement.mirroring;
}

bool options_shape_image(const struct options *options)
{
    const struct recipe *recipe = &options->recipe;
    return options->output || options->firmware || options->classic || options->member ||
           options->menu || options->nextor || options->patch || options->save || recipe->type ||
           recipe->bridge || recipe->flash_waits || recipe->has_volume || recipe->no_psg ||
           options_place_rom(options);
}

static enum mode mode_of(const struct options *options)
{
    const struct recipe *recipe = &options->recipe;
    bool is_disk = recipe->sunrise || recipe->mapper || (recipe->bridge && !options->file_count);
    return options->selftest ? MODE_SELFTEST
           : options->menu   ? MODE_MENU
           : is_disk         ? MODE_NEXTOR
                             : MODE_AUTOMATIC;
}

bool options_parse(struct options *options, int argc, char **argv, struct failure *failure)
{
    *options = (struct options){.recipe.flash_size = IMAGE_FLASH_LIMIT, .wait = USUAL_WAIT};
    /* Goes on after a mistake, to learn whether to report it as JSON. */
    bool good = true;
    struct failure later;
    for (int option; (option = getopt_long(argc, argv, short_options, long_options, NULL)) != -1;) {
        good &= take_option(options, option, argv[optind - 1], good ? failure : &later);
    }
    if (!good || options->help || options->version) {
        return good;
    }
    options->files = argv + optind;
    options->file_count = (size_t)(argc - optind);
    options->flash |= options->drive != NULL;
    options->recipe.mode = mode_of(options);
    options->recipe.engine = options->firmware  ? ENGINE_OTHER
                             : options->classic ? ENGINE_CLASSIC
                                                : ENGINE_DEFAULT;
    return rules_check_options(options, failure);
}
