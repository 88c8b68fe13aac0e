#include "menu/mappers.h"

#include "cart/rom/rom_types.h"
#include "menu/commands.h"

enum {
    PAGE_SIZE = 0x4000,
    ADDRESS_SPACE = 0x10000,
};

uint8_t mappers_for_nextor(const struct menu *menu)
{
    return menu_msx_has_mapper(menu) ? IMAGE_SUNRISE : IMAGE_SUNRISE_MAPPER;
}

struct menu_candidate mappers_in_use(const struct image_contents *contents)
{
    return (struct menu_candidate){contents->type, !(contents->options & IMAGE_NOT_MIRRORED),
                                   contents->plain_start, contents->rom_size};
}

static bool is_plain(uint8_t type)
{
    return type == IMAGE_PLAIN16 || type == IMAGE_PLAIN32 || type == IMAGE_LINEAR48 ||
           type == IMAGE_PLAIN64;
}

/* The plain types differ only in the size that they take. */
static bool is_same(const struct menu_candidate *one, const struct menu_candidate *other)
{
    if (is_plain(one->type) && is_plain(other->type)) {
        return one->plain_start == other->plain_start && one->mirrored == other->mirrored;
    }
    return one->type == other->type;
}

static uint32_t index_of(const struct menu_candidate *choices, uint32_t count,
                         const struct menu_candidate *choice)
{
    uint32_t index = 0;
    while (index < count && !is_same(&choices[index], choice)) {
        index++;
    }
    return index;
}

static uint32_t add(struct menu_candidate *choices, uint32_t count, struct menu_candidate choice)
{
    const struct rom_type *type = rom_type_by_id(choice.type);
    bool fits = type && choice.size <= type->max_size &&
                (!is_plain(choice.type) || choice.plain_start + choice.size <= ADDRESS_SPACE);
    if (fits && count < MAPPERS_MOST_CHOICES && index_of(choices, count, &choice) == count) {
        choices[count++] = choice;
    }
    return count;
}

uint32_t mappers_list(const struct menu_game *game, struct menu_candidate *choices)
{
    static const uint16_t plain_starts[] = {PAGE_SIZE, 2 * PAGE_SIZE, 0};
    struct menu_candidate choice = choices[0] = mappers_in_use(&game->contents);
    if (image_has_sunrise(&game->contents)) {
        choices[1] = choice;
        choices[1].type = choice.type == IMAGE_SUNRISE ? IMAGE_SUNRISE_MAPPER : IMAGE_SUNRISE;
        return 2;
    }
    uint32_t count = 1;
    for (uint32_t i = 0; i < game->candidate_count; i++) {
        count = add(choices, count, game->candidates[i]);
    }
    for (size_t i = 0; i < rom_type_count; i++) {
        choice.type = rom_types[i].id;
        size_t starts = is_plain(choice.type) ? sizeof plain_starts / sizeof *plain_starts : 1;
        for (size_t j = 0; j < starts; j++) {
            choice.plain_start = plain_starts[j];
            count = add(choices, count, choice);
        }
    }
    return count;
}

uint32_t mappers_find(const struct menu_candidate *choices, uint32_t count,
                      const struct game_settings *settings)
{
    struct menu_candidate chosen = {settings->type, settings->is_mirrored,
                                    (uint16_t)(settings->plain_start << 8), 0};
    return index_of(choices, count, &chosen) % count;
}

void mappers_store(struct game_settings *settings, const struct menu_candidate *choices,
                   uint32_t index)
{
    struct menu_candidate choice = index > 0 ? choices[index] : (struct menu_candidate){0};
    settings->type = choice.type;
    settings->plain_start = (uint8_t)(choice.plain_start >> 8);
    settings->is_mirrored = choice.mirrored;
}

const char *mappers_title(uint8_t type)
{
    if (type == IMAGE_SUNRISE || type == IMAGE_SUNRISE_MAPPER) {
        return type == IMAGE_SUNRISE ? "Disk system" : "Disk system and RAM";
    }
    const struct rom_type *known = rom_type_by_id(type);
    if (!known) {
        return "";
    }
    return known->traits & ROM_PLAIN ? "Plain ROM" : known->title;
}
