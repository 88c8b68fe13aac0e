#include "loadrom/nextor.h"

#include "loadrom/bridge_rom.h"
#include "loadrom/nextor_code.h"
#include "recognise/nextor_rom.h"

enum {
    NEXTOR_SIZE = 128 * KB
};

const char nextor_url[] = NEXTOR_URL;

static bool uses_our_driver(const struct recipe *recipe)
{
    return recipe->bridge && !recipe->sunrise;
}

bool nextor_is_input(const struct input *input)
{
    return input->kind == INPUT_ROM && !input->chosen_type && nextor_rom_is(input_bytes(input)) &&
           nextor_rom_pages_like_sunrise(input_bytes(input));
}

bool nextor_check(struct nextor nextor, const struct recipe *recipe, struct failure *failure)
{
    if (nextor.rom.size != NEXTOR_SIZE) {
        return refuse(failure,
                      "%s is not a Nextor ROM for the Sunrise IDE: it has %zu bytes, not 128 KB. "
                      "This one is:\n  " NEXTOR_URL,
                      nextor.source, nextor.rom.size);
    }
    if (nextor_rom_is(nextor.rom) && !nextor_rom_pages_like_sunrise(nextor.rom)) {
        return refuse(failure,
                      "%s is Nextor for another cartridge than the Sunrise IDE. Use this "
                      "one:\n  " NEXTOR_URL,
                      nextor.source);
    }
    if (!uses_our_driver(recipe) && (nextor_rom_has_impatient_driver(nextor.rom) ||
                                     nextor_code_has_unknown_driver(nextor.rom))) {
        return refuse(failure,
                      "%s has an old Sunrise driver, or an unknown one. Unless a driver waits for "
                      "each sector, it reads wrong data whenever the stick is "
                      "slow. %s this one:\n  " NEXTOR_URL,
                      nextor.source,
                      recipe->mode == MODE_NEXTOR
                          ? "Add --bridge without -s to replace the driver, or use"
                          : "Use");
    }
    return true;
}

bool nextor_prepare(struct nextor nextor, const struct recipe *recipe, struct blob *rom,
                    struct report *report, struct failure *failure)
{
    if (!nextor_check(nextor, recipe, failure)) {
        return false;
    }
    blob_append(rom, nextor.rom.data, nextor.rom.size);
    bool our_driver = uses_our_driver(recipe);
    const char *refusal = our_driver ? bridge_rom_install_driver(rom->bytes, rom->size) : NULL;
    if (refusal) {
        return refuse(failure, "%s cannot take the bridge driver: %s.", nextor.source, refusal);
    }
    if (our_driver) {
        nextor_code_add_media_check(rom->bytes, rom->size);
    } else if (recipe->engine != ENGINE_OTHER) {
        nextor_code_remove_time_out(rom->bytes, rom->size);
    }
    if (!nextor_rom_is(blob_bytes(*rom))) {
        report_note(report, "This ROM does not look like Nextor.");
    }
    report_set_name(report, our_driver ? "Nextor Daybreak bridge" : "Nextor Sunrise IDE");
    report->source = nextor.source;
    report->size = report->contents.rom_size = NEXTOR_SIZE;
    report->contents.type = recipe->mapper ? IMAGE_SUNRISE_MAPPER : IMAGE_SUNRISE;
    return true;
}

bool nextor_prepare_for_menu(struct nextor nextor, struct blob *rom, struct report *report,
                             struct failure *failure)
{
    struct recipe recipe = {.mode = MODE_MENU, .bridge = true};
    if (nextor_prepare(nextor, &recipe, rom, report, failure)) {
        report->contents.options = IMAGE_BRIDGE;
    } else {
        recipe.bridge = false;
        blob_free(rom);
        if (!nextor_prepare(nextor, &recipe, rom, report, failure)) {
            return false;
        }
    }
    report_set_name(report, "Nextor");
    return true;
}
