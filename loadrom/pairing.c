#include "loadrom/pairing.h"

#include <stdlib.h>
#include <string.h>

#include "loadrom/memory.h"
#include "recognise/types.h"

enum claim {
    CLAIM_NONE,
    CLAIM_ONLY_ROM,
    CLAIM_SAME_ARCHIVE,
    CLAIM_SAME_NAME,
    CLAIM_SAME_NAME_AND_PLACE,
    CLAIM_OPTION,
};

/* "Game" for Game.ips, Game.rom.ips and Game.ASC-08.rom.SRAM. */
static char *stem_of(const struct input *companion)
{
    const char *name = path_file_name(companion->member ? companion->member : companion->path);
    struct span extension = path_extension(name);
    size_t length = (size_t)(extension.start - name) - (extension.length > 0);
    char *stem = memory_copy_text((struct span){name, length});
    stem[name_without_tags(stem).length] = '\0';
    return stem;
}

static bool in_same_folder(const char *path, const char *other)
{
    size_t length = (size_t)(path_file_name(path) - path);
    return length == (size_t)(path_file_name(other) - other) && strncmp(path, other, length) == 0;
}

static enum claim claim_on(const struct input *companion, const char *stem, const struct input *rom)
{
    if (companion->origin == ORIGIN_OPTION) {
        return CLAIM_OPTION;
    }
    bool in_same_archive = companion->member && strcmp(companion->path, rom->path) == 0;
    if (text_same_word(span_of(stem), span_of(rom->name)) ||
        (rom->member && text_same_word(span_of(stem), span_of(rom->stem)))) {
        bool in_same_place = companion->member
                                 ? in_same_archive && in_same_folder(companion->member, rom->member)
                                 : in_same_folder(companion->path, rom->path);
        return in_same_place ? CLAIM_SAME_NAME_AND_PLACE : CLAIM_SAME_NAME;
    }
    return in_same_archive                     ? CLAIM_SAME_ARCHIVE
           : companion->origin == ORIGIN_NAMED ? CLAIM_ONLY_ROM
                                               : CLAIM_NONE;
}

static const char *noun(const struct input *companion)
{
    return companion->kind == INPUT_PATCH ? "patch" : "save";
}

static void reject_without_rom(struct input *companion, bool has_roms)
{
    const char *what = noun(companion);
    if (has_roms) {
        input_reject(companion,
                     "%s is a %s, and nothing tells which ROM it is for. Give it that ROM's name, "
                     "and put it in the same folder.",
                     companion->title, what);
    } else {
        input_reject(companion, "%s is a %s, not a ROM. Add the ROM that it is for.",
                     companion->title, what);
    }
}

/* Sets companion->rom, unless two ROMs are equally likely. */
static enum claim find_rom(const struct inputs *inputs, struct input *companion)
{
    char *stem = stem_of(companion);
    enum claim best = CLAIM_NONE;
    bool has_roms = false;
    for (size_t i = 0; i < inputs->count; i++) {
        struct input *rom = inputs->items[i];
        has_roms |= rom->kind == INPUT_ROM;
        enum claim claim = rom->kind == INPUT_ROM ? claim_on(companion, stem, rom) : CLAIM_NONE;
        if (claim >= best) {
            companion->rom = claim > best ? rom : NULL;
            best = claim;
        }
    }
    free(stem);
    if (!companion->rom) {
        reject_without_rom(companion, has_roms);
    }
    return best;
}

/* What the user named outranks what lay beside the ROM. */
static unsigned strength(const struct input *companion, enum claim claim)
{
    return claim + (companion->origin == ORIGIN_FOUND ? 0 : CLAIM_OPTION);
}

static void settle(const struct inputs *inputs, const unsigned *strengths, size_t index)
{
    struct input *companion = inputs->items[index];
    for (size_t i = 0; i < inputs->count; i++) {
        const struct input *rival = inputs->items[i];
        if (i == index || rival->kind != companion->kind || rival->rom != companion->rom) {
            continue;
        }
        if (strengths[i] >= strengths[index]) {
            input_reject(companion,
                         "%s is left out: %s is also a %s for %s. To use it, pack that ROM alone "
                         "with --%s FILE.",
                         companion->title, rival->title, noun(rival), companion->rom->title,
                         noun(rival));
            return;
        }
    }
    if (companion->kind == INPUT_PATCH) {
        companion->rom->patch = companion;
    } else {
        companion->rom->save = companion;
    }
}

void pairing_make(struct inputs *inputs)
{
    unsigned *strengths = memory_allocate(inputs->count, sizeof *strengths);
    for (size_t i = 0; i < inputs->count; i++) {
        struct input *input = inputs->items[i];
        input->rom = input->patch = input->save = NULL;
        if (input->kind == INPUT_PATCH || input->kind == INPUT_SAVE) {
            strengths[i] = strength(input, find_rom(inputs, input));
        }
    }
    for (size_t i = 0; i < inputs->count; i++) {
        if (inputs->items[i]->rom) {
            settle(inputs, strengths, i);
        }
    }
    free(strengths);
}
