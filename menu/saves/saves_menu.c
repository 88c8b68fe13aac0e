#include "menu/saves/saves_menu.h"

#include "menu/launch.h"
#include "menu/saves/save_actions.h"
#include "menu/saves/save_tasks.h"

#define OWNER(pointer, field)                                                                      \
    ((struct saves_menu *)((char *)(pointer)-offsetof(struct saves_menu, field)))

static struct save_desk *borrow_desk(const struct saves_menu *saves)
{
    struct save_desk *desk = saves->borrow_desk();
    desk->menu = saves->menu;
    desk->flash = saves->flash;
    desk->stick = saves->stick;
    desk->image_end = saves->image_end;
    return desk;
}

/* A game has usually just been played when a stick is mounted, so its copy is behind. */
static void update_copies(struct menu_source *source, struct menu *menu)
{
    struct saves_menu *saves = OWNER(source, source);
    if (!stick_volume(saves->stick)) {
        saves->next_to_update = 0;
        saves->has_updated = false;
    } else if (!saves->has_updated && !menu_is_waiting(menu)) {
        saves->has_updated = save_task_update_copies(saves, borrow_desk(saves));
    }
}

/* The path must be found first: the desk takes the memory of the stick's list. */
static bool before_start(struct menu_start_hook *hook, struct menu *menu,
                         struct menu_choice *choice)
{
    (void)menu;
    const struct saves_menu *saves = OWNER(hook, hook);
    if (!save_is_possible(&choice->game.contents)) {
        return true;
    }
    const char *path = stick_path(saves->stick, choice);
    struct save_desk *desk = borrow_desk(saves);
    desk->game = choice->game.contents;
    return save_task_start(saves, desk, choice->entry.name, path);
}

static bool can_save(struct menu_command *command, const struct menu_choice *choice)
{
    if (choice->entry.kind != MENU_ROM) {
        return false;
    }
    const struct saves_command *own = (struct saves_command *)command;
    const struct image_contents game = launch_contents(own->owner->menu, &choice->game);
    return save_is_possible(&game);
}

static void run_on_choice(struct menu_command *command, struct menu *menu,
                          const struct menu_choice *choice)
{
    const struct saves_command *own = (struct saves_command *)command;
    const char *path = stick_path(own->owner->stick, choice);
    struct save_desk *desk = borrow_desk(own->owner);
    desk->game = launch_contents(menu, &choice->game);
    save_task_choose(desk, choice->entry.name, path);
    own->action(desk);
}

static void list_saves(struct menu_command *command, struct menu *menu,
                       const struct menu_choice *choice)
{
    (void)menu;
    (void)choice;
    const struct saves_menu *saves = ((struct saves_command *)command)->owner;
    save_task_list(saves, borrow_desk(saves));
}

static void keep_no_entries(struct menu_source *source, struct menu *menu, const char *search)
{
    (void)source;
    (void)menu;
    (void)search;
}

/* NOLINTBEGIN(readability-non-const-parameter): the signature is menu_source's */
static bool find_no_game(struct menu_source *source, struct menu *menu, const uint8_t *sha1,
                         uint32_t hint, uint32_t *index)
{
    (void)source;
    (void)menu;
    (void)sha1;
    (void)hint;
    (void)index;
    return false;
}
/* NOLINTEND(readability-non-const-parameter) */

void saves_menu_add(struct saves_menu *saves)
{
#define ON_GAME(text, more, does)                                                                  \
    {                                                                                              \
        .command = {MENU_ON_OPTIONS, text, more, .applies = can_save, .run = run_on_choice},       \
        .action = (does)                                                                           \
    }
    static const struct saves_command commands[SAVES_MENU_COMMANDS] = {
        ON_GAME("Export the saved game", "Writes it to the stick, as a file for openMSX.",
                save_export),
        ON_GAME("Import a saved game", "Takes a file of openMSX or blueMSX from the stick.",
                save_import),
        ON_GAME("Delete the saved game", NULL, save_remove),
        {.command = {.place = MENU_ON_SETTINGS,
                     .label = "Saved games",
                     .help = "Export, import or delete the save of any game.",
                     .run = list_saves}},
    };
    struct menu *menu = saves->menu;
    for (size_t i = 0; i < SAVES_MENU_COMMANDS; i++) {
        saves->commands[i] = commands[i];
        saves->commands[i].owner = saves;
        menu_add_command(menu, &saves->commands[i].command);
    }
    saves->hook.run = before_start;
    menu_add_start_hook(menu, &saves->hook);
    saves->source = (struct menu_source){
        .may_block = true, .work = update_copies, .filter = keep_no_entries, .find = find_no_game};
    menu_add_source(menu, &saves->source);
}
