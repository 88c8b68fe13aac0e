/* What the tests of this folder share: sticks that are filled by Python, and ROMs to put on them.
 */
#ifndef TESTS_UNIT_STICK_STICKS_H
#define TESTS_UNIT_STICK_STICKS_H

#include <stdio.h>
#include <string.h>

#include "image/crc32.h"
#include "recognise/units.h"
#include "tests/support/stick_rig.h"
#include "tests/support/unit.h"

#define FILES (&rig.stick.files)
#define KEPT  (&rig.stick.kept)

#define KEPT_FOLDER "Played from a stick"

/* Runs Python on the stick, which it knows as `volume`. See sticks.py for what else it has. */
static inline bool run_python(const char *kind, const char *code)
{
    char script[3500];
    snprintf(script, sizeof script, "${PYTHON:-/usr/bin/python3} -B '%s' %s <<'END'\n%s\nEND\n",
             STICKS_SCRIPT, kind, code);
    return memory_stick_run(script);
}

/* `kind` is fat12, fat16, fat32 or exfat. */
static inline void make_stick(const char *kind, const char *code)
{
    char script[64] = "mkfs.exfat stick";
    if (kind[0] == 'f') {
        snprintf(script, sizeof script, "mkfs.fat -F %s stick", kind + strlen("fat"));
    }
    memory_stick_make(&rig.usb, 40, script);
    assert_true(run_python(kind, code));
}

static inline void free_all(void)
{
    memory_stick_free(&rig.usb);
    assert_true(rig_spared_the_rest());
    rig_free();
}

/* Whether `bytes` are sticks.py's rom(size, seed). */
static inline bool is_rom(const uint8_t *bytes, uint32_t size, uint32_t seed)
{
    static const uint8_t start[] = {'A', 'B', 0x10, 0x40, [15] = 0};
    for (uint32_t i = sizeof start; i < size; i++) {
        if (bytes[i] != (uint8_t)(i % 251 * seed + i / 251)) {
            return false;
        }
    }
    return memcmp(bytes, start, sizeof start) == 0;
}

static inline const uint8_t *bytes_of(const struct menu_game *game)
{
    const struct image_contents *contents = &game->contents;
    const struct image_memory flash = {rig.flash.bytes, rig.flash.device.size};
    assert_true(image_is_intact(&flash, contents));
    assert_int_equal(contents->sample_crc,
                     image_sample_crc(image_read_memory, (void *)&flash, contents));
    return rig.flash.bytes + contents->rom_offset;
}

static inline struct menu_game assert_starts(struct menu_source *source, const char *name,
                                             uint32_t size, uint32_t seed)
{
    struct menu_game game;
    if (!rig_prepare(source, name, &game)) {
        fail_msg("%s: %s", name, rig.menu.told);
    }
    assert_int_equal(game.contents.rom_size, size);
    assert_true(is_rom(bytes_of(&game), size, seed));
    return game;
}

static inline void assert_told(const char *words)
{
    if (!strstr(rig.menu.told, words)) {
        fail_msg("\"%s\" is not in \"%s\"", words, rig.menu.told);
    }
}

static inline void assert_refused(const char *name, const char *words)
{
    assert_false(rig_prepare(FILES, name, &(struct menu_game){0}));
    assert_told(words);
}

#endif
