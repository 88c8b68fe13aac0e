#include "loadrom/cli/rules.h"

#include <string.h>

#include "loadrom/cli/platform.h"
#include "loadrom/text.h"
#include "recognise/types.h"

#define CLASSIC_IS_FROZEN                                                                          \
    "--classic keeps to the first release's features: one ROM, Nextor or the self-test, with no "  \
    "menu or USB sound."

enum {
    MOST_REASONS_SHOWN = 10
};

struct rule {
    bool applies;
    const char *message;
};

static bool check(const struct rule *rules, size_t count, struct failure *failure)
{
    for (size_t i = 0; i < count; i++) {
        if (rules[i].applies) {
            return refuse(failure, "%s", rules[i].message);
        }
    }
    return true;
}

/* In `loadrom --mapper konami game.rom` and `loadrom game.rom konami`, the type is no file. */
static bool check_stray_type(const struct options *options, struct failure *failure)
{
    for (size_t i = 0; i < options->file_count; i++) {
        const char *word = options->files[i];
        if (!type_by_name(span_of(word)) ||
            (platform_path_kind(word) != PATH_MISSING && !options->recipe.mapper)) {
            continue;
        }
        return options->recipe.mapper
                   ? refuse(failure, OPTIONS_MAPPER_IS_NOT_TYPE " Use --type %s.", word)
                   : refuse(failure, "there is no file called %s. For that mapper, use --type %s.",
                            word, word);
    }
    return true;
}

/* `loadrom My Game.rom`: neighbouring words that only name a file together. */
static bool check_unquoted_name(const struct options *options, struct failure *failure)
{
    size_t first = 0;
    while (first < options->file_count &&
           platform_path_kind(options->files[first]) != PATH_MISSING) {
        first++;
    }
    char name[PATH_SIZE] = "";
    for (size_t i = first; i < options->file_count && strlen(name) + 1 < sizeof name; i++) {
        text_append(name, sizeof name, "%s%s", i > first ? " " : "", options->files[i]);
        if (platform_path_kind(name) != PATH_MISSING) {
            return refuse(failure,
                          "there is no file called %s. Put quotes around a name that has spaces: "
                          "\"%s\".",
                          options->files[first], name);
        }
    }
    return true;
}

bool rules_check_options(const struct options *options, struct failure *failure)
{
    const struct recipe *recipe = &options->recipe;
    bool has_files = options->file_count > 0;
    bool sunrise = recipe->sunrise || recipe->mapper || recipe->mode == MODE_NEXTOR;
    bool needs_default_engine =
        options->save || recipe->flash_waits || recipe->has_volume || recipe->no_psg;
    const struct rule rules[] = {
        {options->info && !has_files, "--info needs a file to describe."},
        {options->info && options->flash, "--info writes nothing. Leave out --flash and --drive."},
        {(options->member || (options->database && !options->menu)) && !has_files,
         "--member and --database need a ROM."},
        {(options->patch || options->save) && !has_files,
         "--patch and --save need the ROM too: loadrom GAME.rom --patch FILE."},
        {!has_files && !sunrise && !options->selftest && !options->menu,
         "no ROM was named. Try loadrom GAME.rom, or see loadrom --help."},
        {options->menu && (recipe->sunrise || recipe->mapper),
         "the menu starts Nextor itself, and adds the mapper RAM if the MSX needs it. Leave out -s "
         "and -m; --nextor FILE chooses the ROM."},
        {options->menu && options->selftest, "--selftest starts at once. Leave out --menu."},
        {sunrise && has_files,
         "-s and -m take no ROM. To choose a Nextor ROM, use --nextor FILE; for ROMs and Nextor "
         "together, use --menu."},
        {sunrise && recipe->type, "-s and -m choose the hardware themselves. Leave out --type."},
        {options->selftest && has_files, "--selftest brings its own ROM. Leave out the file."},
        {recipe->selftest_size && !options->selftest, "--selftest-size needs --selftest."},
        {options->nextor && options->selftest,
         "--selftest takes the place of Nextor. Leave out --nextor."},
        {recipe->no_readback && !recipe->mapper, "--no-readback needs the memory mapper, -m."},
        {options_place_rom(options) && !has_files,
         "--start, --mirror and --no-mirror need a plain ROM."},
        {recipe->type && options->menu && !has_files, "--type needs a ROM."},
        {options->firmware && options->classic,
         "--classic and --firmware each choose a firmware. Give only one."},
        {options->firmware && (recipe->bridge || recipe->no_readback ||
                               recipe->placement.mirroring == MIRRORING_OFF),
         "--firmware packs only the record, which has no room for --bridge, --no-readback or "
         "--no-mirror."},
        {options->firmware && needs_default_engine,
         "--firmware packs only the record, which has no room for --save, --flash-waits, --volume "
         "or --no-psg."},
        {options->classic && needs_default_engine,
         CLASSIC_IS_FROZEN " Leave it out, or else --save, --flash-waits, --volume and --no-psg."},
    };
    return check_stray_type(options, failure) && check_unquoted_name(options, failure) &&
           check(rules, sizeof rules / sizeof *rules, failure);
}

static const char *option_for_one_rom(const struct options *options)
{
    return options->recipe.type         ? "--type"
           : options->patch             ? "--patch"
           : options->save              ? "--save"
           : options->member            ? "--member"
           : options_place_rom(options) ? "--start, --mirror or --no-mirror"
                                        : NULL;
}

bool rules_check_inputs(const struct options *options, enum mode mode, const struct inputs *inputs,
                        struct failure *failure)
{
    bool is_menu = mode == MODE_MENU;
    size_t count = inputs_count(inputs, INPUT_ROM) + inputs_count(inputs, INPUT_UNREAD);
    const struct input *first = inputs_first(inputs, INPUT_ROM);
    const char *choose = count > 1 && first && first->member
                             ? "Choose one with --member NAME; --info lists them."
                             : "Name one ROM.";
    if (is_menu && options->classic) {
        return refuse(failure, CLASSIC_IS_FROZEN " %s", choose);
    }
    if (is_menu && (options->firmware || options->recipe.bridge)) {
        return refuse(failure, "%s does not go with the menu. %s",
                      options->firmware ? "--firmware" : "--bridge", choose);
    }
    if (is_menu && count > 1 && option_for_one_rom(options)) {
        return refuse(failure, "%s is for one ROM, and there are %zu. %s%s",
                      option_for_one_rom(options), count, choose,
                      options->recipe.type
                          ? " In a collection, a tag in the name sets the type: Game.ASC-08.rom."
                          : "");
    }
    return !options->nextor || mode != MODE_GAME ||
           refuse(failure, "--nextor needs --menu, or else -s, -m or --bridge and no ROM.");
}

bool rules_check_taken(const struct options *options, const struct plan *plan,
                       struct failure *failure)
{
    const struct report *report = &plan->report;
    size_t unnamed = report->source && !plan->nextor;
    if (report->entry_count > unnamed || (options->menu && report->skipped_count == 0)) {
        return true;
    }
    char reasons[MESSAGE_SIZE] = "";
    for (size_t i = 0; i < report->skipped_count && i < MOST_REASONS_SHOWN; i++) {
        text_append(reasons, sizeof reasons, "\n  %s", report->skipped[i].reason);
    }
    if (report->skipped_count > MOST_REASONS_SHOWN) {
        text_append(reasons, sizeof reasons, "\n  There are %zu more.",
                    report->skipped_count - MOST_REASONS_SHOWN);
    }
    return refuse(failure,
                  "no ROM was found in %s%s. For a menu that lists only a USB stick, use --menu "
                  "alone.%s",
                  options->files[0], options->file_count > 1 ? " or the rest" : "", reasons);
}
