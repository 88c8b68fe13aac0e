#include <string.h>

#include "recognise/header.h"
#include "recognise/survey_path.h"

enum {
    REGION_SIZE = 1 << REGION_BITS,
    BIOS_WORK_AREA = 0xF380,
    NOT_IN_ROM = -1,
    NOT_IN_INIT = -100, /* a depth that no run of pushes brings back to 0 */

    MOST_WAITING_PATHS = 300,
    MOST_COPIES = 8,
    MOST_POINTLESS_STEPS = 16, /* in a row; programs wait for the VDP with fewer NOPs */
    SHORT_ROUTINE_STEPS = 16,
    BYTES_PER_STEP = 32,
    LEAST_STEPS = 256,
    MOST_STEPS = 32768,
};

/* ROM that the code copies to RAM, where it may run. */
struct copy {
    uint16_t address;
    uint16_t offset;
    uint16_t size;
};

struct walk {
    uint8_t followed[FOLLOWED_SIZE / 8];
    struct path waiting[MOST_WAITING_PATHS]; /* a ring, so that INIT's own code comes first */
    unsigned first_waiting;
    unsigned waiting_count;
    struct copy copies[MOST_COPIES];
    unsigned copy_count;
    int32_t steps_left;
    bool init_met_data; /* or a jump to nowhere, so its returns may be data too */
    struct bytes rom;
    const char *layout;
    struct survey *survey;
};

_Static_assert(sizeof(struct walk) <= RECOGNITION_WORKSPACE_SIZE, "the workspace is too small");

static int32_t offset_in_layout(const struct walk *walk, uint32_t address)
{
    char bank = walk->layout[address >> REGION_BITS];
    return bank == '.' ? NOT_IN_ROM : (bank - '0') * REGION_SIZE + (int32_t)(address % REGION_SIZE);
}

static int32_t offset_of(const struct walk *walk, const struct path *path, uint32_t address)
{
    bool has_moved = path->page_2_moved && address / MSX_PAGE_SIZE == 2;
    int32_t offset = has_moved ? NOT_IN_ROM : offset_in_layout(walk, address);
    for (unsigned i = 0; offset == NOT_IN_ROM && i < walk->copy_count; i++) {
        const struct copy *copy = &walk->copies[i];
        offset = address - copy->address < copy->size
                     ? (int32_t)(copy->offset + address - copy->address)
                     : NOT_IN_ROM;
    }
    return (size_t)offset < walk->rom.size && offset < FOLLOWED_SIZE ? offset : NOT_IN_ROM;
}

static void record_copy(struct walk *walk, struct path *path)
{
    int32_t from = z80_pair(&path->registers, Z80_H);
    int32_t to = z80_pair(&path->registers, Z80_D);
    int32_t size = z80_pair(&path->registers, Z80_B);
    int32_t offset = from < 0 ? NOT_IN_ROM : offset_of(walk, path, (uint32_t)from);
    if (offset != NOT_IN_ROM && to >= 0 && size > 0 && walk->copy_count < MOST_COPIES) {
        walk->copies[walk->copy_count++] =
            (struct copy){(uint16_t)to, (uint16_t)offset, (uint16_t)size};
    }
    walk->survey->page_2_stores += to / MSX_PAGE_SIZE == 2;
    path->registers.known &= 1u << Z80_A;
}

static void take_step(struct walk *walk, struct path *path, int32_t offset, enum sighting sighting,
                      struct z80_step *step)
{
    walk->steps_left--;
    path_decode(path, walk->rom, (size_t)offset, step);
    path_record(path, step, sighting, walk->survey);
    path->pc += step->length;
}

/* Banks are mostly switched by a short routine, whose caller knows the bank and then uses it.
 * Returns whether the routine came to its end. */
static bool run_short_routine(struct walk *walk, struct path *path)
{
    for (unsigned steps = 0; steps < SHORT_ROUTINE_STEPS; steps++) {
        int32_t offset = offset_of(walk, path, path->pc);
        if (offset == NOT_IN_ROM) {
            return false;
        }
        struct z80_step step;
        take_step(walk, path, offset, SIGHTING_AGAIN, &step);
        if (step.flow == Z80_JUMPS && step.target >= 0) {
            path->pc = (uint16_t)step.target;
        } else if (step.flow != Z80_GOES_ON || step.access == Z80_COPIES) {
            return step.flow == Z80_RETURNS;
        }
    }
    return false;
}

static bool is_followed(const struct walk *walk, int32_t offset)
{
    return walk->followed[offset >> 3] >> (offset & 7) & 1;
}

static void record_destination(struct walk *walk, const struct path *path, uint32_t target)
{
    struct survey *survey = walk->survey;
    survey->run |= (uint8_t)(1u << (target >> REGION_BITS));
    survey->page_2_jumps += path->pc / MSX_PAGE_SIZE == 1 && target / MSX_PAGE_SIZE == 2;
    walk->init_met_data |= path->depth >= 0 && target >= MSX_PAGE_SIZE && target < BIOS_WORK_AREA &&
                           offset_of(walk, path, target) == NOT_IN_ROM;
    size_t offset = (size_t)offset_in_layout(walk, target);
    survey->past_end +=
        offset >= walk->rom.size && offset / MSX_PAGE_SIZE == (walk->rom.size - 1) / MSX_PAGE_SIZE;
}

/* When too many wait, the code is left to the sweep. */
static void follow_later(struct walk *walk, const struct path *path, uint16_t target, int8_t depth)
{
    int32_t offset = offset_of(walk, path, target);
    if (offset == NOT_IN_ROM || is_followed(walk, offset) ||
        walk->waiting_count == MOST_WAITING_PATHS) {
        return;
    }
    unsigned index = walk->first_waiting + walk->waiting_count++;
    struct path *later =
        &walk->waiting[index - (index < MOST_WAITING_PATHS ? 0 : MOST_WAITING_PATHS)];
    *later = *path;
    later->pc = target;
    later->depth = depth;
}

static void call(struct walk *walk, struct path *path, uint16_t target)
{
    follow_later(walk, path, target, NOT_IN_INIT);
    uint16_t next = path->pc;
    path->pc = target;
    if (!run_short_routine(walk, path)) {
        path->registers.known = 0;
    }
    path->pc = next;
}

/* Returns whether the path goes on. */
static bool steer(struct walk *walk, struct path *path, const struct z80_step *step)
{
    if (step->flow == Z80_RETURNS || step->flow == Z80_MAY_RETURN) {
        walk->survey->init_returns |= path->depth == 0;
        return step->flow == Z80_MAY_RETURN;
    }
    if (step->flow == Z80_IS_INVALID || step->target < 0) {
        walk->init_met_data |= step->flow == Z80_IS_INVALID && path->depth >= 0;
        return false;
    }
    uint16_t target = (uint16_t)step->target;
    record_destination(walk, path, target);
    if (step->flow == Z80_CALLS) {
        call(walk, path, target);
    } else if (step->flow == Z80_MAY_JUMP) {
        follow_later(walk, path, target, path->depth);
    } else {
        int32_t offset = offset_of(walk, path, target);
        path->pc = target;
        if (offset == NOT_IN_ROM) {
            /* The BIOS's routine returns in INIT's place. */
            bool to_bios = target > 0 && target < MSX_PAGE_SIZE;
            walk->survey->init_returns |= path->depth == 0 && to_bios;
        } else if (is_followed(walk, offset)) {
            run_short_routine(walk, path);
            return false;
        }
    }
    return true;
}

static void follow(struct walk *walk, struct path *path)
{
    for (unsigned pointless = 0; walk->steps_left > 0;) {
        int32_t offset = offset_of(walk, path, path->pc);
        if (offset == NOT_IN_ROM || is_followed(walk, offset)) {
            return;
        }
        walk->followed[offset >> 3] |= 1u << (offset & 7);
        struct z80_step step;
        take_step(walk, path, offset, SIGHTING_FOLLOWED, &step);
        if (step.access == Z80_COPIES) {
            record_copy(walk, path);
        }
        bool is_lost = step.moves_stack || path->depth < 0;
        path->depth = (int8_t)(is_lost ? NOT_IN_INIT : path->depth + step.pushed);
        pointless = step.is_pointless ? pointless + 1 : 0;
        if (pointless > MOST_POINTLESS_STEPS ||
            (step.flow != Z80_GOES_ON && !steer(walk, path, &step))) {
            return;
        }
    }
}

void survey_follow(struct survey *survey, struct bytes rom, const char *layout,
                   struct recognition_workspace *workspace)
{
    struct walk *walk = (struct walk *)workspace->bytes;
    memset(walk->followed, 0, sizeof walk->followed);
    walk->first_waiting = walk->waiting_count = walk->copy_count = 0;
    size_t steps = LEAST_STEPS + rom.size / BYTES_PER_STEP;
    walk->steps_left = steps < MOST_STEPS ? (int32_t)steps : MOST_STEPS;
    walk->init_met_data = false;
    walk->rom = rom;
    walk->layout = layout;
    walk->survey = survey;
    *survey = (struct survey){0};

    uint16_t init = header_init(rom);
    if (init != 0) {
        follow_later(walk, &(const struct path){0}, init, 0);
    }
    while (walk->waiting_count > 0 && walk->steps_left > 0) {
        struct path path = walk->waiting[walk->first_waiting++];
        walk->first_waiting = walk->first_waiting < MOST_WAITING_PATHS ? walk->first_waiting : 0;
        walk->waiting_count--;
        follow(walk, &path);
    }
    survey->init_returns &= !walk->init_met_data;
}
