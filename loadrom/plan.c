#include "loadrom/plan.h"

#include <stdlib.h>
#include <string.h>

#include "image/programs.h"
#include "loadrom/collection.h"
#include "loadrom/game.h"
#include "loadrom/memory.h"
#include "loadrom/nextor.h"
#include "loadrom/pairing.h"
#include "loadrom/room.h"
#include "loadrom/selftest_rom.h"

static bool is_companion(const struct input *input)
{
    return input->kind == INPUT_PATCH || input->kind == INPUT_SAVE;
}

enum mode plan_mode(const struct inputs *inputs, const struct recipe *recipe)
{
    if (recipe->mode != MODE_AUTOMATIC) {
        return recipe->mode;
    }
    size_t named = 0;
    for (size_t i = 0; i < inputs->count; i++) {
        named += inputs->items[i]->origin == ORIGIN_NAMED && !is_companion(inputs->items[i]);
    }
    return inputs->has_folder || inputs->count == 0 || named > 1 ? MODE_MENU : MODE_GAME;
}

static uint32_t image_options(const struct recipe *recipe)
{
    return (recipe->bridge ? IMAGE_BRIDGE : 0) | (recipe->no_readback ? IMAGE_NO_READBACK : 0) |
           (recipe->flash_waits ? IMAGE_FLASH_WAITS : 0) | (recipe->no_psg ? IMAGE_NO_PSG : 0) |
           (recipe->has_volume ? IMAGE_HAS_VOLUME : 0);
}

/* Returns the ROMs that can run, and in `first` the first of them. */
static size_t prepare_games(struct inputs *inputs, const struct recipe *recipe,
                            struct input **first)
{
    size_t count = 0;
    for (size_t i = 0; i < inputs->count; i++) {
        struct input *input = inputs->items[i];
        if (input->kind == INPUT_ROM && game_prepare(input, recipe) && count++ == 0) {
            *first = input;
        }
    }
    return count;
}

/* The problem that best explains why there is no ROM: a ROM's before a patch's. */
static bool refuse_without_rom(const struct inputs *inputs, struct failure *failure)
{
    const struct input *culprit = NULL;
    for (size_t i = 0; i < inputs->count; i++) {
        const struct input *input = inputs->items[i];
        if (input->problem && (!culprit || culprit->origin != ORIGIN_NAMED ||
                               (is_companion(culprit) && input->origin == ORIGIN_NAMED))) {
            culprit = input;
        }
    }
    return refuse(failure, "%s", culprit ? culprit->problem : "there is no ROM to start. Add one.");
}

static bool plan_game(struct plan *plan, struct inputs *inputs, const struct recipe *recipe,
                      struct failure *failure)
{
    struct input *rom = NULL;
    size_t count = prepare_games(inputs, recipe, &rom);
    if (count == 0) {
        return refuse_without_rom(inputs, failure);
    }
    if (count > 1) {
        return refuse(failure,
                      "only one game can start at once, and there are %zu. Leave the others out, "
                      "or choose the menu.",
                      count);
    }
    plan->report = report_copy(&rom->game->report);
    plan->stored = rom->game->stored;
    for (size_t i = 0; i < inputs->count; i++) {
        const struct input *input = inputs->items[i];
        if (input->problem && is_companion(input) && input->origin == ORIGIN_NAMED) {
            return refuse(failure, "%s", input->problem);
        }
        if (input->problem && is_companion(input)) {
            report_note(&plan->report, "%s", input->problem);
        }
    }
    return true;
}

/* Any ROM will do if it is the only one: the checks then say what is wrong with it. */
static struct input *find_nextor(const struct inputs *inputs)
{
    for (size_t i = 0; i < inputs->count; i++) {
        if (nextor_is_input(inputs->items[i])) {
            return inputs->items[i];
        }
    }
    return inputs_count(inputs, INPUT_ROM) == 1 ? inputs_first(inputs, INPUT_ROM) : NULL;
}

static bool plan_nextor(struct plan *plan, const struct inputs *inputs, const struct recipe *recipe,
                        struct failure *failure)
{
    struct nextor nextor = recipe->nextor;
    if (!nextor.source) {
        plan->nextor = find_nextor(inputs);
        if (!plan->nextor) {
            return refuse(failure, "there is no Nextor ROM. Download it, and add it.");
        }
        nextor = (struct nextor){input_bytes(plan->nextor), plan->nextor->title};
    }
    bool good = nextor_prepare(nextor, recipe, &plan->own_rom, &plan->report, failure);
    plan->stored = blob_bytes(plan->own_rom);
    return good;
}

static bool plan_selftest(struct plan *plan, const struct recipe *recipe, struct failure *failure)
{
    struct image_contents *contents = &plan->report.contents;
    contents->type = recipe->mapper    ? IMAGE_SUNRISE_MAPPER
                     : recipe->sunrise ? IMAGE_SUNRISE
                     : recipe->type    ? recipe->type->id
                                       : 0;
    contents->options = image_options(recipe);
    contents->rom_size = (uint32_t)recipe->selftest_size;
    bool waits_expected = recipe->engine != ENGINE_DEFAULT || recipe->flash_waits;
    const char *refusal = selftest_rom_make(contents, waits_expected, &plan->own_rom.bytes);
    if (refusal) {
        return refuse(failure, "%s.", refusal);
    }
    plan->report.size = plan->own_rom.size = contents->rom_size;
    sha1_of(plan->own_rom.bytes, plan->own_rom.size, contents->sha1);
    if (recipe->engine != ENGINE_OTHER) {
        game_pad_to_whole_banks(&plan->own_rom, contents);
    }
    plan->stored = blob_bytes(plan->own_rom);
    return true;
}

static bool fit_bare_record(struct report *report, struct failure *failure)
{
    struct image_contents *contents = &report->contents;
    const struct rom_type *type = rom_type_by_id(contents->type);
    if (type && type->traits & ROM_PLAIN && contents->plain_start != type->usual_start) {
        return refuse(failure,
                      "the ROM starts at %04Xh, but --firmware packs only the record, which puts "
                      "it at %04Xh. Use the built-in firmware.",
                      contents->plain_start, type->usual_start);
    }
    if (contents->options & IMAGE_NOT_MIRRORED) {
        contents->options &= ~IMAGE_NOT_MIRRORED;
        report_note(report, "This ROM should not be mirrored, but the record cannot say so.");
    }
    return true;
}

static bool choose_contents(struct plan *plan, struct inputs *inputs, const struct recipe *recipe,
                            struct failure *failure)
{
    switch (plan->mode) {
    case MODE_GAME:
        return room_check_count(inputs, recipe, failure) &&
               plan_game(plan, inputs, recipe, failure);
    case MODE_NEXTOR:
        return plan_nextor(plan, inputs, recipe, failure);
    case MODE_SELFTEST:
        return plan_selftest(plan, recipe, failure);
    default:
        return room_check_count(inputs, recipe, failure) &&
               collection_plan(plan, inputs, recipe, failure);
    }
}

static bool list_skipped(struct report *report, const struct inputs *inputs,
                         struct failure *failure)
{
    report->skipped = memory_allocate(inputs->count, sizeof *report->skipped);
    for (size_t i = 0; i < inputs->count; i++) {
        const struct input *input = inputs->items[i];
        if (input->problem && input->origin == ORIGIN_OPTION) {
            return refuse(failure, "%s", input->problem);
        }
        if (input->problem) {
            report->skipped[report->skipped_count++] =
                (struct report_skipped){input->title, input->problem};
        }
    }
    return true;
}

static void lay_out(struct plan *plan, const struct recipe *recipe)
{
    struct report *report = &plan->report;
    struct image_contents *contents = &report->contents;
    plan->firmware = blob_copy(recipe->firmware.data, recipe->firmware.size);
    if (contents->has_extension) {
        plan->firmware.size =
            programs_keep_needed(plan->firmware.bytes, plan->firmware.size, contents);
    }
    if (plan->mode == MODE_MENU) {
        collection_lay_out(plan);
    } else {
        report->flash_used =
            image_packed_size(plan->firmware.size, plan->stored.size, contents->has_extension);
    }
}

bool plan_make(struct plan *plan, struct inputs *inputs, const struct recipe *recipe,
               struct failure *failure)
{
    *plan = (struct plan){.mode = plan_mode(inputs, recipe)};
    for (size_t i = 0; i < inputs->count; i++) {
        inputs->items[i]->is_game = false;
        if (inputs->items[i]->content) {
            input_clear_problem(inputs->items[i]);
        }
    }
    pairing_make(inputs);
    struct report *report = &plan->report;
    if (!choose_contents(plan, inputs, recipe, failure) || !list_skipped(report, inputs, failure) ||
        (recipe->engine == ENGINE_OTHER && !fit_bare_record(report, failure))) {
        return false;
    }
    report->engine = recipe->engine;
    report->flash_size = recipe->flash_size;
    report->contents.has_extension = recipe->engine != ENGINE_OTHER;
    report->contents.options |= image_options(recipe);
    report->contents.volume = recipe->has_volume ? recipe->volume : 0;
    lay_out(plan, recipe);
    if (plan->mode != MODE_SELFTEST) {
        report_note_limits(report);
    }
    return room_check_image(report, plan->stored.size, failure);
}

struct blob plan_pack(struct plan *plan)
{
    struct blob image = {0};
    blob_resize(&image, (size_t)plan->report.flash_used);
    struct image_contents contents = plan->report.contents;
    if (plan->mode == MODE_MENU) {
        directory_pack(image.bytes, image.size, plan->firmware.bytes, plan->firmware.size,
                       plan->items, plan->item_count, &contents);
    } else {
        image_pack(image.bytes, plan->firmware.bytes, plan->firmware.size, plan->stored.data,
                   &contents);
    }
    return image;
}

void plan_free(struct plan *plan)
{
    report_free(&plan->report);
    blob_free(&plan->firmware);
    blob_free(&plan->own_rom);
    blob_free(&plan->database);
    free(plan->items);
    *plan = (struct plan){0};
}
