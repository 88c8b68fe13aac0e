#include "menu/saves/save_sync.h"

#include <string.h>

#include "menu/saves/save_text.h"

enum answer {
    USE_THE_CARTRIDGES,
    USE_THE_STICKS,
    ANSWERS
};

static void note_agreement(struct save_info *info, const struct save_copy *copy)
{
    if (info->synced[0] != copy->digest) {
        memmove(info->synced + 1, info->synced, sizeof info->synced - sizeof *info->synced);
        info->synced[0] = copy->digest;
    }
    info->file_time = copy->time;
}

/* Without room for the info, the next sync merely has more to ask. */
static void store_info(struct save_desk *desk)
{
    struct save_info stored;
    uint8_t before[SAVE_MOST_DATA], after[SAVE_MOST_DATA];
    save_read_info(&desk->session.save, &stored);
    const uint32_t size = save_info_encode(after, &desk->info);
    if (size != save_info_encode(before, &stored) || memcmp(before, after, size) != 0) {
        save_exchange_put_info(&desk->exchange, &desk->info);
    }
}

static bool to_stick(struct save_desk *desk)
{
    struct save_copy copy;
    save_desk_choose_file(desk, 0);
    if (!save_desk_write(desk, &copy)) {
        return false;
    }
    note_agreement(&desk->info, &copy);
    store_info(desk);
    return true;
}

static bool from_stick(struct save_desk *desk, const struct save_copy *copy)
{
    save_desk_choose_file(desk, 0);
    note_agreement(&desk->info, copy);
    return save_desk_import(desk, copy);
}

static bool is_behind(const struct save_desk *desk, const struct save_copy *copy)
{
    return copy->exists ? copy->digest == desk->info.synced[0] && copy->digest != desk->digest
                        : !save_desk_is_empty(desk);
}

bool save_sync_to_stick(struct save_desk *desk)
{
    struct save_copy copy;
    save_desk_choose_file(desk, 0);
    return save_desk_look(desk, &copy) && (!is_behind(desk, &copy) || to_stick(desk));
}

/* Such a file is an old copy on a second stick, or a backup that was put back on purpose. */
static bool is_an_earlier_copy(const struct save_desk *desk, const struct save_copy *copy)
{
    for (size_t i = 1; i < SAVE_SYNC_HISTORY; i++) {
        if (desk->info.synced[i] == copy->digest) {
            return true;
        }
    }
    return false;
}

/* As when a patch has come or gone: the ROM is another, under the same name. */
static bool is_another_games_copy(struct save_desk *desk, const struct save_copy *copy)
{
    struct save other;
    struct save_info info;
    for (uint32_t sector = 0; save_open_next(&other, &desk->session.store, &sector);) {
        save_read_info(&other, &info);
        if (info.synced[0] == copy->digest) {
            return true;
        }
    }
    return false;
}

static bool is_only_change(struct save_desk *desk, const struct save_copy *copy)
{
    return save_desk_is_empty(desk) ||
           (desk->digest == desk->info.synced[0] && !is_an_earlier_copy(desk, copy) &&
            !is_another_games_copy(desk, copy));
}

static enum save_sync_result resolve(struct save_desk *desk, const struct save_copy *copy)
{
    static const char *const answers[ANSWERS] = {"Use the cartridge's", "Use the stick's"};
    struct save_copy kept;
    if (!save_desk_choose_free_file(desk)) {
        return SAVE_SYNC_FAILED;
    }
    SAVE_JOIN(desk->problem,
              "The saved games in the cartridge and on the stick differ. The one that you do "
              "not choose is kept on the stick as ",
              save_file_name(desk->path));
    const int answer = menu_ask(desk->menu, "Two saved games", save_file_name(desk->base),
                                desk->problem, answers, ANSWERS);
    if (answer == MENU_CANCELLED) {
        return SAVE_SYNC_CANCELLED;
    }
    const bool is_done = answer == USE_THE_STICKS
                             ? save_desk_write(desk, &kept) && from_stick(desk, copy)
                             : save_desk_set_aside(desk) && to_stick(desk);
    return is_done ? SAVE_SYNC_DONE : SAVE_SYNC_FAILED;
}

enum save_sync_result save_sync(struct save_desk *desk)
{
    struct save_copy copy;
    save_desk_choose_file(desk, 0);
    bool is_done = save_desk_look(desk, &copy);
    if (strlen(desk->base) < sizeof desk->info.text) {
        SAVE_JOIN(desk->info.text, desk->base);
    }
    if (!is_done) {
        return SAVE_SYNC_FAILED;
    }
    if (is_behind(desk, &copy)) {
        is_done = to_stick(desk);
    } else if (!copy.exists || copy.digest == desk->digest) {
        note_agreement(&desk->info, &copy);
        store_info(desk);
    } else if (is_only_change(desk, &copy)) {
        is_done = from_stick(desk, &copy);
    } else {
        return resolve(desk, &copy);
    }
    return is_done ? SAVE_SYNC_DONE : SAVE_SYNC_FAILED;
}
