#include "loadrom/room.h"

#include <inttypes.h>
#include <string.h>

#include "image/flash_layout.h"
#include "loadrom/text.h"
#include "saves/save_file.h"

#define CURE "Leave some out, or put them on a USB stick, which the menu also lists."

enum {
    LARGEST_NAMED = 5
};

/* The largest ROMs so far, in falling order. */
struct ranking {
    struct {
        const char *folder, *name;
        uint64_t size;
    } places[LARGEST_NAMED + 1];
};

static void rank(struct ranking *ranking, const char *folder, const char *name, uint64_t size)
{
    size_t place = LARGEST_NAMED;
    for (; place > 0 && ranking->places[place - 1].size < size; place--) {
        ranking->places[place] = ranking->places[place - 1];
    }
    ranking->places[place].folder = folder;
    ranking->places[place].name = name;
    ranking->places[place].size = size;
}

static uint64_t in_kb(uint64_t size)
{
    return size / KB + (size % KB != 0);
}

static bool refuse_excess(const char *cause, const struct ranking *ranking, struct failure *failure)
{
    char names[MESSAGE_SIZE / 2] = "";
    for (size_t i = 0; i < LARGEST_NAMED && ranking->places[i].size > 0; i++) {
        const char *folder = ranking->places[i].folder;
        text_append(names, sizeof names, "\n  %6" PRIu64 " KB  %s%s%s",
                    in_kb(ranking->places[i].size), folder, *folder ? "/" : "",
                    ranking->places[i].name);
    }
    return refuse(failure, "%s " CURE " The largest are:%s", cause, names);
}

bool room_check_count(const struct inputs *inputs, const struct recipe *recipe,
                      struct failure *failure)
{
    size_t unread = inputs_count(inputs, INPUT_UNREAD);
    size_t count = inputs_count(inputs, INPUT_ROM) + unread;
    if (unread == 0 && count <= DIRECTORY_MOST_ENTRIES) {
        return true;
    }
    struct ranking ranking = {0};
    uint64_t total = inputs->content_bytes;
    for (size_t i = 0; i < inputs->count; i++) {
        const struct input *input = inputs->items[i];
        if (input->kind == INPUT_ROM || input->kind == INPUT_UNREAD) {
            rank(&ranking, input->folder, input->name, input->size);
            total += input->kind == INPUT_UNREAD ? input->size : 0;
        }
    }
    char cause[WORDING_SIZE] = "";
    text_append(cause, sizeof cause, "the %zu ROMs do not fit", count);
    if (count > DIRECTORY_MOST_ENTRIES) {
        text_append(cause, sizeof cause, ": an image lists at most %d", DIRECTORY_MOST_ENTRIES);
    }
    if (total > recipe->flash_size) {
        text_append(cause, sizeof cause,
                    "%s they are about %" PRIu64 " KB too much for %zu KB of flash",
                    count > DIRECTORY_MOST_ENTRIES ? ", and" : ":",
                    in_kb(total - recipe->flash_size), recipe->flash_size / KB);
    }
    text_append(cause, sizeof cause, ".");
    if (inputs->bytes_read > INPUTS_MOST_BYTES_READ) {
        snprintf(cause, sizeof cause, "the files hold over %d MB, copies included.",
                 INPUTS_MOST_BYTES_READ / MB);
    }
    return refuse_excess(cause, &ranking, failure);
}

static bool refuse_collection(const struct report *report, struct failure *failure)
{
    struct ranking ranking = {0};
    for (size_t i = 0; i < report->entry_count; i++) {
        const struct report *entry = &report->entries[i];
        if (!entry->is_duplicate) {
            rank(&ranking, entry->folder, entry->name, entry->contents.rom_size);
        }
    }
    uint64_t excess = in_kb(report->flash_used - report->flash_size);
    if (report->entry_count == 0) {
        return refuse(failure,
                      "the menu is %" PRIu64 " KB too much for %zu KB of flash (--flash-size).",
                      excess, report->flash_size / KB);
    }
    char cause[WORDING_SIZE];
    snprintf(cause, sizeof cause,
             "the ROMs do not fit: they are %" PRIu64
             " KB too much for %zu KB of flash (--flash-size).",
             excess, report->flash_size / KB);
    return refuse_excess(cause, &ranking, failure);
}

size_t room_for_image(size_t flash_size)
{
    struct flash_region saves = flash_layout_for((uint32_t)flash_size, 0).saves;
    return saves.size > 0 ? saves.offset : flash_size;
}

static uint32_t most_save_room_needed(const struct report *report)
{
    uint32_t most = save_room_needed(report->contents.type);
    for (size_t i = 0; i < report->entry_count; i++) {
        uint32_t needed = save_room_needed(report->entries[i].contents.type);
        most = needed > most ? needed : most;
    }
    return most;
}

static void warn_of_lost_room(struct report *report)
{
    size_t room = room_for_image(report->flash_size);
    if (report->flash_used > room) {
        report_note(report,
                    "This image reaches %" PRIu64
                    " KB into the place where the cartridge keeps saved games, so flashing it may "
                    "overwrite some. Export them with the menu first.",
                    in_kb(report->flash_used - room));
    }
    if (report->engine != ENGINE_DEFAULT) {
        return;
    }
    struct flash_layout left =
        flash_layout_for((uint32_t)report->flash_size, (uint32_t)report->flash_used);
    if (left.saves.size < most_save_room_needed(report) ||
        (left.saves.size == 0 && report_is_collection(report))) {
        report_note(report, "It leaves no room for saved games: they will last only until the MSX "
                            "is reset or switched off.");
    }
    if (left.settings.size == 0 && report_is_collection(report)) {
        report_note(report, "It leaves no room for the menu to remember its settings.");
    }
    if (left.rom_cache.size == 0 && report_is_collection(report)) {
        report_note(report, "It leaves no room for starting ROMs from a USB stick.");
    }
}

bool room_check_image(struct report *report, size_t rom_size, struct failure *failure)
{
    size_t flash_size = report->flash_size;
    if (report->flash_used <= flash_size) {
        warn_of_lost_room(report);
        return true;
    }
    if (report_is_collection(report)) {
        return refuse_collection(report, failure);
    }
    size_t overhead = (size_t)report->flash_used - rom_size;
    return refuse(failure,
                  "the ROM is too large: it takes %zu bytes, and %zu KB of flash (--flash-size) "
                  "have room for %zu beside the firmware.",
                  rom_size, flash_size / KB, flash_size > overhead ? flash_size - overhead : 0);
}
