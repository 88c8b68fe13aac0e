#include "tests/support/stick_rig.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "image/crc32.h"
#include "image/flash_layout.h"

enum {
    JUNK = 0x5A
};

struct stick_rig rig;

void menu_add_source(struct menu *menu, struct menu_source *source)
{
    (void)menu;
    (void)source;
}

void menu_poll(struct menu *menu)
{
    (void)menu;
    /* The real one may read the image's directory. */
    assert(!rig.flash.device.is_busy(&rig.flash.device));
}

bool menu_is_waiting(const struct menu *menu)
{
    return menu->is_waiting;
}

void menu_tell(struct menu *menu, const char *title, const char *subject, const char *text)
{
    assert(strlen(title) <= 30 && strlen(text) <= MENU_TEXT_SIZE && (!subject || *subject));
    snprintf(menu->told, sizeof menu->told, "%s", text);
}

int menu_ask(struct menu *menu, const char *title, const char *subject, const char *text,
             const char *const *answers, int count)
{
    (void)title;
    (void)subject;
    (void)text;
    for (int i = 0, at = 0; i < count; i++) {
        at += snprintf(menu->asked + at, sizeof menu->asked - at, "%s|", answers[i]);
    }
    return menu->answers && *menu->answers ? *menu->answers++ - '0' : MENU_CANCELLED;
}

bool menu_progress(struct menu *menu, const char *title, const char *subject, uint32_t done,
                   uint32_t total)
{
    (void)subject;
    assert(strlen(title) <= 30 && done <= total);
    return ++menu->bars <= menu->escape_after || !menu->escape_after;
}

static void poll_usb(void)
{
    memory_stick_wait(&rig.usb);
}

static void do_not_sleep(void)
{
}

static uint32_t flash_crc(uint32_t offset, uint32_t size)
{
    assert(!rig.flash.device.is_busy(&rig.flash.device));
    return crc32_add(CRC32_START, rig.flash.bytes + offset, size);
}

void rig_init(uint32_t flash_size, uint32_t image_end)
{
    fake_flash_init(&rig.flash, flash_size, 1);
    memset(rig.flash.bytes, JUNK, flash_size);
    rig.image_end = image_end;
    rig.database = (struct bytes){0};
}

void rig_free(void)
{
    fake_flash_free(&rig.flash);
}

void rig_boot(void)
{
    rig.menu = (struct menu){0};
    rig.usb.transfer = NULL;
    memset(&rig.job, JUNK, sizeof rig.job);
    stick_init(
        &rig.stick, &rig.job, &rig.menu,
        &(struct stick_board){.disk = &rig.usb.disk,
                              .poll_usb = poll_usb,
                              .sleep = do_not_sleep,
                              .flash = &rig.flash.device,
                              .flash_bytes = rig.flash.bytes,
                              .flash_crc = flash_crc,
                              .recognise = recognise_rom,
                              .image_end = rig.image_end,
                              .database = rig.database,
                              .database_crc = crc32_add(0, rig.database.data, rig.database.size)});
    rig_settle();
}

void rig_settle(void)
{
    do {
        rig.stick.kept.work(&rig.stick.kept, &rig.menu);
        rig.stick.files.work(&rig.stick.files, &rig.menu);
    } while (rig.stick.files.is_listing);
}

struct menu_entry rig_get(struct menu_source *source, uint32_t index)
{
    struct menu_entry entry = {0};
    source->get(source, &rig.menu, index, &entry);
    return entry;
}

const char *rig_names(struct menu_source *source)
{
    static char names[4096];
    names[0] = '\0';
    for (size_t i = 0, at = 0; i < source->count && at < sizeof names; i++) {
        const struct menu_entry entry = rig_get(source, i);
        at += snprintf(names + at, sizeof names - at, "%s|", entry.name);
    }
    return names;
}

uint32_t rig_index_of(struct menu_source *source, const char *name)
{
    for (uint32_t i = 0; i < source->count; i++) {
        const struct menu_entry entry = rig_get(source, i);
        if (strcmp(entry.name, name) == 0) {
            return i;
        }
    }
    fprintf(stderr, "%s is not among %s\n", name, rig_names(source));
    abort();
}

void rig_open(struct menu_source *source, const char *name)
{
    source->open(source, &rig.menu, rig_index_of(source, name));
    source->filter(source, &rig.menu, "");
    rig_settle();
}

bool rig_prepare(struct menu_source *source, const char *name, struct menu_game *game)
{
    *game = (struct menu_game){0};
    rig.menu.told[0] = '\0';
    const uint32_t index = rig_index_of(source, name);
    rig.menu.bars = 0;
    return source->prepare(source, &rig.menu, index, game);
}

static bool is_junk(uint32_t start, uint32_t end)
{
    const uint8_t *bytes = rig.flash.bytes + start;
    return bytes[0] == JUNK && memcmp(bytes, bytes + 1, end - start - 1) == 0;
}

bool rig_spared_the_rest(void)
{
    const uint32_t size = rig.flash.device.size;
    const struct flash_region cache = flash_layout_for(size, rig.image_end).rom_cache;
    return is_junk(0, cache.offset) && is_junk(cache.offset + cache.size, size);
}
