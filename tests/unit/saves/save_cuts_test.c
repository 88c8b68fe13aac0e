/* Power cuts in the store: at every step of a history, and at seeded steps of a long one. */
#include <string.h>

#include "tests/support/unit.h"
#include "tests/unit/saves/shelf.h"

enum action {
    APPEND,
    REPLACE,
    COMPACT,
    DELETE,
    ERASE_ALL,
};

struct job {
    struct shelf shelf;
    struct picture saves[SHELF_GAMES]; /* what each game last had for sure */
    uint64_t seed;

    enum action action;
    uint32_t game, piece_size;
    struct picture wanted;
    bool is_stored;
};

static void plan(struct job *job)
{
    static const enum action actions[] = {APPEND,  APPEND,  APPEND,  APPEND, APPEND,   APPEND,
                                          REPLACE, REPLACE, COMPACT, DELETE, ERASE_ALL};
    job->action = actions[random_below(&job->seed, sizeof actions / sizeof *actions)];
    job->game = random_below(&job->seed, SHELF_GAMES);
    job->piece_size = random_below(&job->seed, 2) ? 32 : NOR_PAGE_SIZE;
    job->wanted = job->saves[job->game];
    if (job->action == DELETE) {
        memset(&job->wanted, 0xFF, sizeof job->wanted);
    } else if (job->action == APPEND || job->action == REPLACE) {
        picture_scribble(&job->wanted, &job->seed);
    }
}

static void act(void *context)
{
    static struct save_compact_workspace workspace;
    struct job *job = context;
    struct save *save = &job->shelf.saves[job->game];
    job->is_stored = true;
    if (job->action == COMPACT) {
        save_compact(save, &workspace);
    } else if (job->action == DELETE) {
        save_delete(save);
    } else if (job->action == ERASE_ALL) {
        while (save_store_erase_one(&job->shelf.store)) {
        }
    } else {
        job->is_stored = shelf_write(&job->shelf, job->game,
                                     job->action == APPEND ? &job->saves[job->game] : NULL,
                                     &job->wanted, job->piece_size);
    }
}

static bool same(const struct picture *one, const struct picture *other)
{
    return memcmp(one, other, sizeof *one) == 0;
}

/* Opens the store anew. Returns whether the game has the new save. */
static bool check(struct job *job, bool was_cut)
{
    struct picture found;
    bool is_new = false;
    shelf_open(&job->shelf);
    for (uint32_t game = 0; game < SHELF_GAMES; game++) {
        shelf_read(&job->shelf, game, &found);
        bool is_old = same(&found, &job->saves[game]);
        if (game != job->game) {
            assert_true(is_old);
            continue;
        }
        is_new = same(&found, &job->wanted);
        if (!is_old && !is_new) {
            fail_msg("game %u has neither the old save nor the new", game);
        }
        assert_true(was_cut || (job->is_stored ? is_new : is_old));
    }
    return is_new;
}

/* Returns true if the power was cut. */
static bool attempt(struct job *job, uint32_t cut_step)
{
    bool was_cut = !fake_flash_run(&job->shelf.flash, cut_step, act, job);
    if (check(job, was_cut)) {
        job->saves[job->game] = job->wanted;
    }
    return was_cut;
}

static struct job *new_job(void)
{
    struct job *job = calloc(1, sizeof *job);
    job->seed = random_seed();
    shelf_init(&job->shelf, job->seed);
    memset(job->saves, 0xFF, sizeof job->saves);
    return job;
}

static void end_job(struct job *job)
{
    const struct fake_flash *flash = &job->shelf.flash;
    assert_true(save_is_all(flash->bytes, NOR_SECTOR_SIZE, 0xFF));
    assert_true(
        save_is_all(flash->bytes + flash->device.size - NOR_SECTOR_SIZE, NOR_SECTOR_SIZE, 0xFF));
    assert_true(fake_flash_most_erases(flash) > 0);
    fake_flash_free(&job->shelf.flash);
    free(job);
}

struct moment {
    uint8_t chip[(SHELF_SECTORS + 2) * NOR_SECTOR_SIZE];
    struct picture save;
};

static void remember(const struct job *job, struct moment *moment)
{
    memcpy(moment->chip, job->shelf.flash.bytes, sizeof moment->chip);
    moment->save = job->saves[job->game];
}

static void go_back(struct job *job, const struct moment *moment)
{
    memcpy(job->shelf.flash.bytes, moment->chip, sizeof moment->chip);
    job->saves[job->game] = moment->save;
    shelf_open(&job->shelf);
}

/* The store recovers as it goes on: it leaves the torn sector, and retires and erases what is
 * stale. So the cuts of recovery are those of doing the same thing again. */
static uint32_t cut_every_step_of_recovery(struct job *job)
{
    static struct moment torn;
    remember(job, &torn);
    uint32_t step = 0;
    for (; attempt(job, step); step++) {
        go_back(job, &torn);
    }
    return step;
}

TEST(survives_a_cut_at_every_step_and_at_every_step_of_its_recovery)
{
    static struct moment before;
    struct job *job = new_job();
    uint32_t cuts = 0, recovery_cuts = 0;
    for (uint32_t round = 0; round < scaled(120); round++) {
        plan(job);
        remember(job, &before);
        for (uint32_t step = 0; attempt(job, step); step++, cuts++) {
            if (job->piece_size == NOR_PAGE_SIZE) { /* the same kinds of step, and far fewer */
                recovery_cuts += cut_every_step_of_recovery(job);
            }
            go_back(job, &before);
        }
    }
    print_message("%u cuts, and %u more during recovery\n", cuts, recovery_cuts);
    end_job(job);
}

TEST(survives_100000_seeded_cuts)
{
    static const uint32_t latest_steps[] = {3, 8, 30, 250};
    struct job *job = new_job();
    uint32_t cuts = 0, stored = 0;
    while (cuts < scaled(100000)) {
        plan(job);
        bool was_cut =
            attempt(job, random_below(&job->seed, latest_steps[random_below(&job->seed, 4)]));
        cuts += was_cut;
        stored += !was_cut && job->is_stored && job->action == APPEND;
    }
    print_message("%u cuts, between %u saves that were completed\n", cuts, stored);
    assert_true(stored > cuts / 10);
    end_job(job);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(survives_a_cut_at_every_step_and_at_every_step_of_its_recovery),
        cmocka_unit_test(survives_100000_seeded_cuts),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
