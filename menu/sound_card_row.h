/* The row of the settings that names the sound card, or says why it cannot be used. */
#ifndef MENU_SOUND_CARD_ROW_H
#define MENU_SOUND_CARD_ROW_H

#include "menu/commands.h"
#include "sound/card_setup.h"

struct sound_card_row {
    struct menu_command command;
    struct menu *menu;
    struct card_report shown;
};

void sound_card_row_add(struct sound_card_row *row, struct menu *menu);

/* Redraws only if the report has changed. */
void sound_card_row_update(struct sound_card_row *row, const struct card_report *report);

#endif
