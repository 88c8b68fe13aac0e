/* What the page's worker may ask of loadrom's core. messages.d.ts describes the JSON. */
#include <string.h>

#include "image/uf2.h"
#include "loadrom/game.h"
#include "loadrom/inspect.h"
#include "loadrom/nextor.h"
#include "loadrom/plan.h"
#include "loadrom/room.h"
#include "recognise/types.h"
#include "web/bindings.h"

extern const uint8_t built_in_database[], firmware_default[];
extern const size_t built_in_database_size, firmware_default_size;

enum {
    /* More than any flash, so that the user can drop too much and then choose. */
    MOST_BYTES_READ = 128 * MB
};

static struct inputs inputs = {.largest_rom = IMAGE_FLASH_LIMIT, .most_bytes = MOST_BYTES_READ};
static struct recipe recipe;
static struct blob argument;
static struct blob result;

static void set_result(struct blob bytes)
{
    blob_free(&result);
    result = bytes;
}

const uint8_t *web_result(void)
{
    return result.bytes;
}

size_t web_result_size(void)
{
    return result.size;
}

uint8_t *web_argument(size_t size)
{
    blob_resize(&argument, size + 1);
    argument.bytes[size] = '\0';
    return argument.bytes;
}

static const char *argument_text(void)
{
    return (const char *)argument.bytes;
}

void web_choose(enum mode mode, size_t flash_size, bool mapper, bool bridge, bool flash_waits,
                int volume, bool no_psg)
{
    recipe = (struct recipe){
        .mode = mode,
        .flash_size = flash_size,
        .mapper = mapper && mode == MODE_NEXTOR,
        .bridge = bridge && mode == MODE_NEXTOR,
        .flash_waits = flash_waits,
        .has_volume = volume >= 0,
        .volume = (uint8_t)volume,
        .no_psg = no_psg,
        .firmware = {firmware_default, firmware_default_size},
        .database = {built_in_database, built_in_database_size},
        .show_progress = page_show_progress,
    };
}

static bool read_open_file(const void *context, uint64_t offset, void *to, size_t size)
{
    (void)context;
    return page_read_file((double)offset, to, size);
}

static struct source open_file(double size)
{
    return (struct source){.read = read_open_file, .size = (uint64_t)size};
}

void web_add(double size)
{
    const char *separator = strchr(argument_text(), '/');
    struct input_place place = {argument_text(), .below_folder = separator ? separator + 1 : NULL};
    struct source file = open_file(size);
    inputs_add(&inputs, &place, &file);
}

void web_set_type(uint32_t id)
{
    struct input *input = inputs_with_id(&inputs, id);
    if (input) {
        input->chosen_type = *argument_text() ? type_by_name(span_of(argument_text())) : NULL;
    }
}

void web_remove(uint32_t id)
{
    struct input *input = inputs_with_id(&inputs, id);
    if (input) {
        inputs_remove(&inputs, input);
    }
}

void web_remove_all(void)
{
    inputs_remove_all(&inputs);
}

void web_inspect(double size)
{
    struct source file = open_file(size);
    struct blob image = {0};
    struct report report = {0};
    struct failure failure;
    struct json json = {0};
    if (inspect_uf2(&file, argument_text(), IMAGE_FLASH_LIMIT, &image, &report, &failure)) {
        report_write_json(&report, &json, NULL);
    } else {
        report_write_json_failure(&failure, &json);
    }
    report_free(&report);
    blob_free(&image);
    set_result(json.text);
}

/* What is done with a file that is not a game, and has no problem. */
static void write_use(const struct input *input, const struct plan *plan, struct json *json)
{
    struct blob use = {0};
    if (input == plan->nextor) {
        blob_print(&use, "Nextor, the disk system.");
    } else if (input->rom && input->rom->is_game) {
        blob_print(&use, "%s %s.", input->kind == INPUT_PATCH ? "A patch for" : "A saved game for",
                   input->rom->name);
    } else {
        blob_print(&use, "Not used.");
    }
    json_text(json, "use", input->is_game || input->problem ? NULL : (const char *)use.bytes);
    blob_free(&use);
}

static void write_item(const struct input *input, const struct plan *plan, struct json *json)
{
    bool plays_games = plan->mode == MODE_MENU || plan->mode == MODE_GAME;
    json_open_object(json, NULL);
    json_number(json, "id", input->id);
    json_text(json, "path", input->title);
    write_use(input, plan, json);
    json_text(json, "problem", input->problem);
    json_flag(json, "is_rom", plays_games && input->kind == INPUT_ROM && input != plan->nextor);
    json_text(json, "chosen_type", input->chosen_type ? input->chosen_type->name : NULL);
    if (input->is_game && !input->problem) {
        report_write_json_entry(&input->game->report, json, "rom");
    } else {
        json_text(json, "rom", NULL);
    }
    json_close_object(json);
}

static void write_types(struct json *json)
{
    json_open_list(json, "types");
    for (const struct rom_type *type = rom_types; type < rom_types + rom_type_count; type++) {
        if (type_is_first_of_name(type)) {
            json_open_object(json, NULL);
            json_text(json, "name", type->name);
            json_text(json, "title", type->id == IMAGE_PLAIN16 ? "No mapper" : type->title);
            json_close_object(json);
        }
    }
    json_close_list(json);
}

/* Where the command line would refuse and name another option, the page takes that option. */
static bool make_plan(struct plan *plan, struct failure *failure)
{
    struct recipe chosen = recipe;
    const struct input *rom = inputs_first(&inputs, INPUT_ROM);
    if (recipe.mode == MODE_AUTOMATIC && rom && nextor_is_input(rom)) {
        chosen.mode = MODE_MENU;
    }
    bool good = plan_make(plan, &inputs, &chosen, failure);
    if (!good && chosen.bridge) {
        plan_free(plan);
        chosen.bridge = false;
        good = plan_make(plan, &inputs, &chosen, failure);
        if (good) {
            report_note(&plan->report,
                        "This ROM cannot take Daybreak's driver, and keeps its own.");
        }
    }
    return good;
}

void web_plan(void)
{
    static const char *const modes[] = {
        [MODE_MENU] = "menu",
        [MODE_GAME] = "game",
        [MODE_NEXTOR] = "nextor",
        [MODE_SELFTEST] = "selftest",
    };
    struct plan plan;
    struct failure failure;
    bool good = make_plan(&plan, &failure);
    struct json json = {0};
    json_open_object(&json, NULL);
    json_text(&json, "mode", modes[plan.mode]);
    json_text(&json, "error", good ? NULL : failure.message);
    json_open_list(&json, "items");
    for (size_t i = 0; i < inputs.count; i++) {
        write_item(inputs.items[i], &plan, &json);
    }
    json_close_list(&json);
    report_write_json_notes(&plan.report, &json);
    json_number(&json, "flash_used", plan.report.flash_used);
    json_number(&json, "flash_size", recipe.flash_size);
    json_number(&json, "flash_below_saves", room_for_image(recipe.flash_size));
    json_number(&json, "volume", recipe.has_volume ? recipe.volume : IMAGE_DEFAULT_VOLUME);
    write_types(&json);
    json_close_object(&json);
    plan_free(&plan);
    set_result(json.text);
}

bool web_pack(void)
{
    struct plan plan;
    struct failure failure;
    bool good = make_plan(&plan, &failure);
    struct blob image = good ? plan_pack(&plan) : (struct blob){0};
    plan_free(&plan);
    uint32_t count = uf2_block_count(image.size);
    set_result((struct blob){0});
    blob_resize(&result, (size_t)count * UF2_BLOCK_SIZE);
    for (uint32_t block = 0; block < count; block++) {
        uf2_encode_block(result.bytes + block * UF2_BLOCK_SIZE, image.bytes, image.size, block);
    }
    blob_free(&image);
    return good;
}
