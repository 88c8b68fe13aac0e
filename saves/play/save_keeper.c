#include "saves/play/save_keeper.h"

#include <string.h>

enum {
    /* Under a loan a piece holds the Z80: this many bytes take 0.11 ms, and 0.42 ms at worst. */
    LOAN_PIECE = 32,
    /* The pace, in microseconds. The first 8 KB, with their headers, must take under a second. */
    QUICK_BYTES = 9 << 10,
    QUICK_BYTE_TIME = 68,
    SLOW_BYTE_TIME = 125,
    SHORTEST_GAP = 1000,

    WATCH_INTERVAL = 10000,
    ERASE_INTERVAL = 1000,
    PROGRAM_INTERVAL = 100,

    /* A save that is this much longer than it need be is written anew, so that it loads quickly. */
    SPARE_SECTORS = 4,
    MOST_RECORDS = 400,

    /* With no erasing there is little wear to bound, and only the last of the room is rationed. */
    CREDIT = 2,
    CREDIT_WITHOUT_ERASING = 16,

    MOST_FAILURES = 8,
};

void save_keeper_start(struct save_keeper *keeper, struct save_session *session,
                       struct save_memory *memory, const struct save_flash_loan *loan)
{
    memset(keeper, 0, sizeof *keeper);
    keeper->session = session;
    keeper->memory = memory;
    keeper->loan = loan;
    keeper->schedule.credit = loan ? CREDIT_WITHOUT_ERASING : CREDIT;
    save_writer_init(&keeper->writer, &session->save, loan ? LOAN_PIECE : NOR_PAGE_SIZE);
    keeper->writer.reserve = save_sectors_for(session->shape.most_changed);
    keeper->may_replace = true;
    if (save_session_start_reader(session, &keeper->reader)) {
        keeper->state = SAVE_KEEPER_STOPPED; /* the store had no room for the packed save */
    }
}

bool save_keeper_load(struct save_keeper *keeper)
{
    struct save_memory *memory = keeper->memory;
    struct save_reader *reader = &keeper->reader;
    if (!save_reader_next(reader)) {
        memory->finish_loading(memory);
        save_session_describe(keeper->session, &keeper->info);
        return false;
    }
    if (reader->record.kind == SAVE_INFO) {
        save_reader_take_info(reader, &keeper->info);
    } else if (!memory->load(memory, reader)) {
        /* Changes mean something only on top of the bytes that the game saw. An SRAM that is too
         * small for its save has still seen all of its own. */
        keeper->may_replace = false;
        if (keeper->session->shape.medium != SAVE_IN_SRAM) {
            keeper->state = SAVE_KEEPER_STOPPED;
        }
    }
    return true;
}

static uint32_t count_sectors(const struct save_keeper *keeper, uint32_t states)
{
    return save_store_count(&keeper->session->store, states);
}

/* Without a loan, enough sectors are kept erased for the whole memory, and then for one page. */
static uint32_t watch(struct save_keeper *keeper, uint64_t now)
{
    struct save_schedule *schedule = &keeper->schedule;
    if (save_schedule_is_repayment_due(schedule, now)) {
        uint32_t room =
            count_sectors(keeper, keeper->loan ? SAVE_SECTORS_READY : SAVE_SECTORS_FREE);
        save_schedule_repay(schedule, now, room * NOR_SECTOR_SIZE);
    }
    if (save_schedule_is_due(schedule, now, keeper->is_open)) {
        schedule->has_news = false;
        keeper->state = SAVE_KEEPER_CAPTURING;
        return 0;
    }
    if (keeper->loan || now < keeper->next_step) {
        return WATCH_INTERVAL;
    }
    if (count_sectors(keeper, SAVE_SECTORS_READY) <
            keeper->writer.reserve + save_sectors_for(SAVE_PAGE_SIZE) &&
        save_store_begin_erasing(&keeper->session->store)) {
        return ERASE_INTERVAL;
    }
    keeper->next_step = now + SAVE_SECOND;
    return WATCH_INTERVAL;
}

/* Only when that is hardly slower than adding the changes. */
static bool is_worth_replacing(const struct save_keeper *keeper)
{
    const struct save_shape *shape = &keeper->session->shape;
    const struct save_chain *chain = &keeper->session->save.chain;
    const uint32_t whole = keeper->writer.reserve;
    if (shape->medium != SAVE_IN_SRAM || !keeper->may_replace ||
        count_sectors(keeper, SAVE_SECTORS_READY) < whole) {
        return false;
    }
    const bool is_quick = !keeper->loan || shape->size <= SAVE_PAGE_SIZE ||
                          keeper->memory->captured >= shape->size / 4 * 3;
    return is_quick && (chain->length > whole + SPARE_SECTORS || chain->records > MOST_RECORDS);
}

static void start_from_nothing(struct save_keeper *keeper)
{
    keeper->must_replace = true;
    keeper->memory->change_all(keeper->memory);
    keeper->state = SAVE_KEEPER_CAPTURING;
}

static void open_transaction(struct save_keeper *keeper)
{
    keeper->needs_info = keeper->must_replace || !save_exists(&keeper->session->save);
    save_writer_begin(&keeper->writer, keeper->must_replace);
    keeper->is_open = true;
    keeper->bytes_stored = keeper->schedule.cost = 0;
}

static void note_writes(struct save_keeper *keeper, uint64_t now)
{
    if (keeper->memory->was_written(keeper->memory)) {
        save_schedule_note_write(&keeper->schedule, now);
    }
}

static void capture(struct save_keeper *keeper, uint64_t now)
{
    struct save_schedule *schedule = &keeper->schedule;
    const enum save_capture result = keeper->memory->capture(keeper->memory);
    if (result == SAVE_CAPTURE_GOES_ON) {
        return;
    }
    /* A game that has just begun to write again is in the middle of its next save. */
    note_writes(keeper, now);
    keeper->is_exact = result == SAVE_CAPTURE_EXACT && (save_schedule_has_paused(schedule, now) ||
                                                        save_schedule_never_pauses(schedule, now));
    schedule->has_news |= !keeper->is_exact;

    if (keeper->is_open) {
        keeper->state = SAVE_KEEPER_STORING;
    } else if (keeper->memory->captured == 0 && !keeper->must_replace) {
        keeper->state = SAVE_KEEPER_WATCHING;
    } else if (!keeper->must_replace && is_worth_replacing(keeper)) {
        start_from_nothing(keeper);
    } else {
        open_transaction(keeper);
        keeper->state = SAVE_KEEPER_STORING;
    }
}

/* Returns false when the capture is all stored, and is not to be committed. */
static bool queue_record(struct save_keeper *keeper)
{
    struct save_record record;
    const void *data;
    if (keeper->needs_info) {
        keeper->needs_info = false;
        save_writer_add_info(&keeper->writer, &keeper->info);
    } else if (keeper->memory->take(keeper->memory, &record, &data)) {
        save_writer_add(&keeper->writer, record, data);
    } else if (keeper->is_exact) {
        save_writer_commit(&keeper->writer);
    } else {
        return false;
    }
    return true;
}

static enum save_step step_under_loan(struct save_keeper *keeper, uint64_t now)
{
    enum save_step step;
    uint32_t size = 0;
    keeper->loan->begin();
    while ((step = save_writer_step(&keeper->writer)) == SAVE_STEP_BUSY) {
        size = keeper->writer.in_flight;
    }
    keeper->loan->end();

    keeper->bytes_stored += size;
    uint32_t gap = size * (keeper->bytes_stored <= QUICK_BYTES ? QUICK_BYTE_TIME : SLOW_BYTE_TIME);
    keeper->next_step = now + (gap > SHORTEST_GAP ? gap : SHORTEST_GAP);
    return step;
}

/* The changes that the lost transaction had taken are gone, so the next starts from nothing. That
 * may also fit where they did not, since it frees the old save's sectors. */
static void recover(struct save_keeper *keeper, enum save_step step)
{
    const bool may_fit = step == SAVE_STEP_FULL && !keeper->must_replace;
    const bool may_work = step == SAVE_STEP_FAILED && ++keeper->failures < MOST_FAILURES;
    keeper->is_open = keeper->has_queued = false;
    if (keeper->may_replace && (may_fit || may_work)) {
        start_from_nothing(keeper);
    } else {
        keeper->state = SAVE_KEEPER_STOPPED;
    }
}

static uint32_t store(struct save_keeper *keeper, uint64_t now)
{
    struct save_writer *writer = &keeper->writer;
    if (keeper->loan && now < keeper->next_step) {
        return (uint32_t)(keeper->next_step - now);
    }
    if (!keeper->has_queued && !(keeper->has_queued = queue_record(keeper))) {
        keeper->state = SAVE_KEEPER_WATCHING;
        return 0;
    }
    const enum save_step step =
        keeper->loan ? step_under_loan(keeper, now) : save_writer_step(writer);
    save_schedule_note_use(&keeper->schedule, writer->bytes_used);
    writer->bytes_used = 0;

    if (step == SAVE_STEP_BUSY) {
        return PROGRAM_INTERVAL;
    }
    if (step == SAVE_STEP_DONE) {
        keeper->has_queued = false;
        if (writer->has_committed) {
            keeper->is_open = keeper->must_replace = false;
            keeper->failures = 0;
            keeper->state = SAVE_KEEPER_WATCHING;
        }
    } else if (step == SAVE_STEP_NO_ROOM && !keeper->loan) {
        save_store_begin_erasing(&keeper->session->store);
    } else if (step != SAVE_STEP_MORE) {
        recover(keeper, step);
    }
    return 0;
}

uint32_t save_keeper_poll(struct save_keeper *keeper, uint64_t now)
{
    note_writes(keeper, now);
    if (save_store_is_erasing(&keeper->session->store)) {
        return ERASE_INTERVAL;
    }
    switch ((enum save_keeper_state)keeper->state) {
    case SAVE_KEEPER_WATCHING:
        return watch(keeper, now);
    case SAVE_KEEPER_CAPTURING:
        capture(keeper, now);
        return 0;
    case SAVE_KEEPER_STORING:
        return store(keeper, now);
    case SAVE_KEEPER_STOPPED:
        break;
    }
    return SAVE_SECOND;
}
