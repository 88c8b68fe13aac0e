#include "tests/unit/saves/scripted_menu.h"

#include <string.h>

#include "menu/launch.h"
#include "menu/saves/save_text.h"
#include "tests/support/unit.h"

void menu_add_command(struct menu *menu, struct menu_command *command)
{
    command->next = menu->commands;
    menu->commands = command;
}

void menu_add_start_hook(struct menu *menu, struct menu_start_hook *hook)
{
    menu->hook = hook;
}

void menu_add_source(struct menu *menu, struct menu_source *source)
{
    menu->source = source;
}

void menu_poll(struct menu *menu)
{
    (void)menu;
}

bool menu_is_waiting(const struct menu *menu)
{
    (void)menu;
    return false;
}

struct image_contents launch_contents(const struct menu *menu, const struct menu_game *game)
{
    (void)menu;
    return game->contents;
}

void menu_tell(struct menu *menu, const char *title, const char *subject, const char *text)
{
    SAVE_JOIN(menu->said, title, ": ", subject ? subject : "", ": ", text);
}

int menu_ask(struct menu *menu, const char *title, const char *subject, const char *text,
             const char *const *answers, int count)
{
    menu_tell(menu, title, subject, text);
    assert_in_range(count, 1, 6);
    const char *wanted = *menu->answers++;
    for (int i = 0; wanted && wanted[0] && i < count; i++) {
        if (strncmp(answers[i], wanted, strlen(wanted)) == 0) {
            return i;
        }
    }
    if (!wanted || wanted[0]) {
        fail_msg("no answer to \"%s\"", menu->said);
    }
    return MENU_CANCELLED;
}

bool menu_progress(struct menu *menu, const char *title, const char *subject, uint32_t done,
                   uint32_t total)
{
    (void)menu;
    (void)title;
    (void)subject;
    assert_true(done <= total);
    return true;
}

struct volume *stick_volume(struct stick *stick)
{
    return volume_is_mounted(&stick->volume) ? &stick->volume : NULL;
}

void stick_note_change(struct stick *stick)
{
    (void)stick;
}

const char *stick_path(struct stick *stick, const struct menu_choice *choice)
{
    (void)choice;
    return stick->path;
}
