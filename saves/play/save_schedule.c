#include "saves/play/save_schedule.h"

enum {
    PAUSE = SAVE_SECOND,
    LONGEST_SAVE = 10 * SAVE_SECOND, /* a Z80 programs 128 KB of flash in about 8 s */
    SECONDS_TO_FILL_ROOM = 3600,
    OPEN_TRANSACTIONS_IN_ROOM = 8,
};

bool save_schedule_has_paused(const struct save_schedule *schedule, uint64_t now)
{
    return now - schedule->last_write >= PAUSE;
}

bool save_schedule_never_pauses(const struct save_schedule *schedule, uint64_t now)
{
    return !save_schedule_has_paused(schedule, now) && now - schedule->busy_since >= LONGEST_SAVE;
}

void save_schedule_note_write(struct save_schedule *schedule, uint64_t now)
{
    if (save_schedule_has_paused(schedule, now)) {
        schedule->busy_since = now;
    }
    schedule->last_write = now;
    schedule->has_news = true;
}

void save_schedule_note_use(struct save_schedule *schedule, uint32_t bytes)
{
    schedule->debt += bytes;
    schedule->cost += bytes;
}

bool save_schedule_is_repayment_due(const struct save_schedule *schedule, uint64_t now)
{
    return now - schedule->last_repaid >= SAVE_SECOND;
}

static uint32_t less(uint32_t amount, uint32_t by)
{
    return amount > by ? amount - by : 0;
}

void save_schedule_repay(struct save_schedule *schedule, uint64_t now, uint32_t room)
{
    const uint32_t allowed = room / SECONDS_TO_FILL_ROOM + 1;
    schedule->last_repaid = now;
    schedule->room = room;
    schedule->debt = less(schedule->debt, allowed);
    schedule->cost = less(schedule->cost, allowed);
}

bool save_schedule_is_due(const struct save_schedule *schedule, uint64_t now, bool is_open)
{
    if (!schedule->has_news) {
        return false;
    }
    const bool is_paid_for =
        schedule->cost <= (is_open ? schedule->room / OPEN_TRANSACTIONS_IN_ROOM : 0);
    if (save_schedule_has_paused(schedule, now)) {
        return is_paid_for || schedule->debt <= schedule->credit * schedule->room;
    }
    return is_paid_for && save_schedule_never_pauses(schedule, now);
}
