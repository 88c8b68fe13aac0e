#include "recognise/guess.h"

#include "recognise/units.h"

/* Scores. The unit is an eighth of a register that followed code writes to. */
enum {
    FOLLOWED_WRITE = 8,
    SWEPT_WRITE = 2,
    MOST_FOR_REPEATS = 8,
    USED_AFTER_SWITCH = 4,
    SET_IN_ORDER = 2,
    RANGE_END_HABIT = 8,
    SCC_IS_PLAYED = 2,
    CONTROL_REGISTERS = 12,
    TELLING_CONTROL_REGISTER = 8,

    IDLE_WINDOW = -1,
    USED_WITHOUT_SWITCH = -3,
    USED_WHILE_A_COPY = -6, /* of bank 0, as an ASCII mapper's windows are after reset */
    HALF_UNREACHED = -4,
    BANK_PAST_END = -10,
    SWITCHES_OWN_CODE = -8,

    CLEAR_LEAD = 7,
};

enum {
    /* Beside this many writes to one register, a lone write to another is a stray. */
    MANY_WRITES = 12,
    /* So much data holds, by chance, about one sequence that the sweep takes for a write. */
    BYTES_PER_FALSE_WRITE = 1 * MB,
    STORES_THAT_MEAN_RAM = 4,
    FIRST_REGION = 2,
    LAST_REGION = 5,
    TARGET_4000 = 0,
    TARGET_5000 = 2,
    TARGET_8000 = 8,
};

enum kind {
    PLAIN_REGISTERS,
    WORD_REGISTERS,
    CONTROL_AND_BANK_REGISTERS,
};

/* Of two with the same score, the earlier wins. `registers` has the first region that a write to
 * each target switches. It leaves out the addresses that the hardware decodes but no one uses. */
/* clang-format off */
static const struct suspect {
    uint8_t id;
    uint8_t kind;
    uint8_t regions;      /* in a window */
    bool starts_in_order; /* or else with bank 0 in every window */
    int8_t rarity;
    const char *registers;
} suspects[SUSPECT_COUNT] = {
    /*                                                          4000h   8000h */
    {IMAGE_ASCII16,         PLAIN_REGISTERS,            2, false,  0, "....2.4........."},
    {IMAGE_ASCII8,          PLAIN_REGISTERS,            1, false,  0, "....2345........"},
    {IMAGE_KONAMI_SCC,      PLAIN_REGISTERS,            1, true,   0, "..2...3...4...5."},
    {IMAGE_KONAMI,          PLAIN_REGISTERS,            1, true,   0, "....3...4...5..."},
    {IMAGE_GENERIC8,        PLAIN_REGISTERS,            1, true,  -3, "2.2.3...4...5..."},
    {IMAGE_ASCII16X,        PLAIN_REGISTERS,            2, false,  0, "....2.4........."},
    {IMAGE_NEO16,           WORD_REGISTERS,             2, false, -1, "..0.2.4........."},
    {IMAGE_NEO8,            WORD_REGISTERS,             1, false, -1, "..012345........"},
    {IMAGE_KONAMI_ULTIMATE, CONTROL_AND_BANK_REGISTERS, 1, true,   0, "..2.3.3.4.4.5.5."},
    {IMAGE_YAMANOOTO,       CONTROL_AND_BANK_REGISTERS, 1, true,   0, "..2.3.3.4.4.5.5."},
};
/* clang-format on */

/* What all the suspects are judged on. */
struct facts {
    const struct survey *survey;
    size_t size;
    size_t end;
    uint8_t weights[BANK_TARGETS];
    bool has_word_registers;
};

static unsigned least(unsigned a, unsigned b)
{
    return a < b ? a : b;
}

static unsigned places(const struct target_writes *writes)
{
    return writes->followed + writes->swept;
}

static bool only_words(const struct target_writes *writes)
{
    return writes->words >= places(writes);
}

static bool only_value(const struct target_writes *writes, unsigned value)
{
    return !writes->has_unknown && writes->highest == value && writes->low_values == 1u << value;
}

static unsigned weight_of(const struct facts *facts, unsigned target, unsigned most, bool followed)
{
    const struct target_writes *writes = &facts->survey->targets[target];
    bool is_stray = places(writes) == 1 && !writes->has_known && most >= MANY_WRITES;
    /* Programs for Konami's mapper select bank 0 there, although it is fixed. */
    if (is_stray || (target == TARGET_4000 && only_value(writes, 0))) {
        return 0;
    }
    unsigned weight = FOLLOWED_WRITE + least(places(writes) - 1, MOST_FOR_REPEATS);
    if (!writes->followed) {
        unsigned by_chance =
            least(writes->swept, followed ? facts->size / BYTES_PER_FALSE_WRITE : 0);
        weight = least((writes->swept - by_chance) * SWEPT_WRITE, FOLLOWED_WRITE);
    }
    bool may_be_ram = target >= TARGET_8000 && facts->survey->page_2_stores >= STORES_THAT_MEAN_RAM;
    return may_be_ram ? weight / 2 : weight;
}

static struct facts gather_facts(const struct survey *survey, size_t size, size_t end)
{
    struct facts facts = {.survey = survey, .size = size, .end = end};
    unsigned most = 0;
    unsigned word_evidence = 0;
    bool followed = false;
    for (unsigned target = 0; target < BANK_TARGETS; target++) {
        const struct target_writes *writes = &survey->targets[target];
        most = places(writes) > most ? places(writes) : most;
        followed |= writes->followed > 0;
        /* Pictures are full of words that look like one such write. */
        if (writes->words && target >= TARGET_5000 && target < TARGET_8000) {
            word_evidence += writes->followed && writes->words > writes->swept ? 2 : 1;
        }
    }
    facts.has_word_registers = word_evidence >= 2;
    for (unsigned target = 0; target < BANK_TARGETS; target++) {
        facts.weights[target] = (uint8_t)weight_of(&facts, target, most, followed);
    }
    return facts;
}

static uint8_t regions_of(const struct suspect *suspect, unsigned first)
{
    return (uint8_t)(((1u << suspect->regions) - 1) << first);
}

static void contradict(struct standing *standing, int score)
{
    standing->score += score;
    standing->is_contradicted = true;
}

/* A write that the suspect would ignore may be meant for another slot. */
static void weigh_unexplained(const struct facts *facts, unsigned target, struct standing *standing)
{
    const struct target_writes *writes = &facts->survey->targets[target];
    bool may_seek_ram = target == TARGET_4000 || target == TARGET_8000;
    bool may_be_for_scc = facts->survey->uses_scc && target % 4 == TARGET_5000;
    standing->score -= facts->weights[target] / (may_seek_ram || may_be_for_scc ? 2 : 1);
    standing->evidence.unexplained += facts->weights[target] ? places(writes) : writes->followed;
}

/* Returns whether the code sets the window as a plain ROM would have it. */
static bool weigh_register(const struct facts *facts, const struct suspect *suspect,
                           unsigned target, struct standing *standing)
{
    const struct target_writes *writes = &facts->survey->targets[target];
    unsigned region = (unsigned)(suspect->registers[target] - '0');
    uint8_t window = regions_of(suspect, region);
    standing->evidence.registers |= 1u << (target + (FIRST_TARGET_ADDRESS >> TARGET_BITS));
    standing->evidence.writes += places(writes);
    standing->is_followed |= writes->followed > 0;
    standing->has_unknown_bank |= writes->has_unknown;
    if (writes->highest > standing->highest_bank) {
        standing->highest_bank = writes->highest;
    }
    if (writes->then_used & window) {
        standing->score += USED_AFTER_SWITCH;
        standing->evidence.confirmed++;
    }
    standing->score += writes->at_end && suspect->regions == 2 ? RANGE_END_HABIT : 0;
    if (region < FIRST_REGION) {
        return false;
    }
    unsigned in_order = (region - FIRST_REGION) / suspect->regions;
    if (window & PAGE_1_REGIONS && writes->changed_from[in_order] & window) {
        contradict(standing, SWITCHES_OWN_CODE);
    }
    standing->leaves_order |= writes->highest > in_order || writes->low_values & ~(1u << in_order);
    return writes->low_values >> in_order & 1;
}

static void weigh_idle_windows(const struct facts *facts, const struct suspect *suspect,
                               uint8_t switched, struct standing *standing)
{
    uint8_t used = facts->survey->read | facts->survey->run;
    for (unsigned region = FIRST_REGION; region <= LAST_REGION; region += suspect->regions) {
        uint8_t window = regions_of(suspect, region);
        bool is_fixed = suspect->id == IMAGE_KONAMI && region == FIRST_REGION;
        if (switched & window || is_fixed) {
            continue;
        }
        standing->score += IDLE_WINDOW;
        if (used & window && region > FIRST_REGION && !suspect->starts_in_order) {
            standing->score += USED_WHILE_A_COPY;
        } else if (used & window & PAGE_2_REGIONS) {
            standing->score += USED_WITHOUT_SWITCH;
        }
    }
}

static void weigh_bank_numbers(const struct facts *facts, struct standing *standing)
{
    size_t bank_size = standing->bank_size;
    size_t reached = (standing->highest_bank + 1u) * bank_size;
    if (reached - bank_size >= facts->end) {
        contradict(standing, BANK_PAST_END);
    } else if (!standing->has_unknown_bank && reached <= facts->size / 2) {
        standing->score += HALF_UNREACHED;
    }
}

static bool is_written(const struct facts *facts, unsigned target)
{
    return places(&facts->survey->targets[target]) > 0;
}

/* Both cartridges have a mode at 7FFFh and a bank offset at 7FFEh. Only the Yamanooto has 7FFDh,
 * and a use for bit 0 of the mode. */
static int weigh_control_registers(const struct facts *facts, const struct suspect *suspect)
{
    const struct target_writes *mode = &facts->survey->targets[TARGET_7FFF];
    bool has_7ffd = is_written(facts, TARGET_7FFD);
    if (!places(mode) || !(has_7ffd || is_written(facts, TARGET_7FFE))) {
        return 0;
    }
    bool is_yamanooto = has_7ffd || mode->highest & 1 || mode->low_values & 0xAA;
    bool fits = is_yamanooto == (suspect->id == IMAGE_YAMANOOTO);
    bool is_telling = is_yamanooto || !mode->has_unknown;
    return CONTROL_REGISTERS + (fits && is_telling ? TELLING_CONTROL_REGISTER : 0);
}

static struct standing judge(const struct facts *facts, const struct suspect *suspect)
{
    struct standing standing = {.type = rom_type_by_id(suspect->id),
                                .evidence.source = DETECTED_BY_BANK_WRITES,
                                .score = suspect->rarity,
                                .bank_size = (uint16_t)(suspect->regions << REGION_BITS)};
    uint8_t window_weights[LAST_REGION + 1] = {0}; /* a program uses one address for each */
    uint8_t switched = 0;
    unsigned set_in_order = 0;
    for (unsigned target = 0; target < BANK_TARGETS; target++) {
        const struct target_writes *writes = &facts->survey->targets[target];
        bool takes_it = suspect->kind == WORD_REGISTERS || !only_words(writes);
        if (suspect->registers[target] != '.' && takes_it && facts->weights[target]) {
            unsigned region = (unsigned)(suspect->registers[target] - '0');
            standing.windows += window_weights[region] == 0;
            if (facts->weights[target] > window_weights[region]) {
                standing.score += facts->weights[target] - window_weights[region];
                window_weights[region] = facts->weights[target];
            }
            switched |= regions_of(suspect, region);
            set_in_order += weigh_register(facts, suspect, target, &standing);
        } else if (writes->followed || !only_words(writes)) {
            weigh_unexplained(facts, target, &standing);
        }
    }
    standing.score += set_in_order > 1 ? SET_IN_ORDER * (int)set_in_order : 0;
    weigh_idle_windows(facts, suspect, switched, &standing);
    weigh_bank_numbers(facts, &standing);
    if (standing.type && standing.type->traits & ROM_SCC && facts->survey->uses_scc) {
        standing.score += SCC_IS_PLAYED;
    }
    if (suspect->kind == CONTROL_AND_BANK_REGISTERS) {
        standing.score += weigh_control_registers(facts, suspect);
    }
    return standing;
}

/* The rarer mappers also serve programs for the common ones, so they need a reason of their own. */
static bool is_worth_naming(const struct facts *facts, const struct suspect *suspect,
                            const struct standing *standing)
{
    bool exceeds_ascii16 = facts->size > rom_type_by_id(IMAGE_ASCII16)->max_size;
    if (suspect->kind == WORD_REGISTERS) {
        return facts->has_word_registers || exceeds_ascii16;
    }
    if (suspect->kind == CONTROL_AND_BANK_REGISTERS) {
        bool exceeds_konami = facts->size > rom_type_by_id(IMAGE_KONAMI_SCC)->max_size;
        bool writes_like_konami = standing->evidence.registers >> (0x8000 >> TARGET_BITS) != 0;
        return writes_like_konami && (exceeds_konami || weigh_control_registers(facts, suspect));
    }
    if (suspect->id == IMAGE_GENERIC8) {
        return standing->windows > 2 &&
               (facts->weights[TARGET_4000] || facts->weights[TARGET_5000]);
    }
    return suspect->id != IMAGE_ASCII16X || exceeds_ascii16;
}

static bool goes_before(const struct standing *a, const struct standing *b)
{
    return (a->windows > 0) != (b->windows > 0) ? a->windows > 0 : a->score > b->score;
}

static bool is_clear(const struct guess *guess)
{
    const struct standing *best = &guess->standings[0];
    if (guess->explaining == 0 || best->is_contradicted || best->evidence.writes < 2 ||
        best->score < FOLLOWED_WRITE) {
        return false;
    }
    /* Writes that the winner ignores leave room for a rival. */
    int lead = best->evidence.unexplained ? 2 * CLEAR_LEAD : CLEAR_LEAD;
    return guess->explaining == 1 || best->score - guess->standings[1].score >= lead;
}

void guess_mapper(const struct survey *survey, size_t size, size_t end, struct guess *guess)
{
    struct facts facts = gather_facts(survey, size, end);
    guess->count = guess->explaining = 0;
    for (const struct suspect *suspect = suspects; suspect < suspects + SUSPECT_COUNT; suspect++) {
        struct standing standing = judge(&facts, suspect);
        if (!standing.type || size > standing.type->max_size ||
            !is_worth_naming(&facts, suspect, &standing)) {
            continue;
        }
        size_t place = guess->count++;
        for (; place > 0 && goes_before(&standing, &guess->standings[place - 1]); place--) {
            guess->standings[place] = guess->standings[place - 1];
        }
        guess->standings[place] = standing;
        guess->explaining += standing.windows > 0;
    }
    guess->is_clear = is_clear(guess);
}

bool guess_refutes(const struct guess *guess, const struct rom_type *type)
{
    for (size_t i = 1; guess->is_clear && i < guess->count; i++) {
        if (guess->standings[i].type == type) {
            return true;
        }
    }
    return false;
}
