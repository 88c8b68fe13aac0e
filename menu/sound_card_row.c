#include "menu/sound_card_row.h"

#include <string.h>

#include "menu/text.h"

/* The reason comes first, since a narrow screen shows only 17 characters in the row. */
static void value(struct menu_command *command, const struct menu_choice *choice, char *text)
{
    static const char *const reasons[] = {
        [AUDIO_NOT_A_CARD] = "none found",         [AUDIO_NO_OUTPUT] = "it only records",
        [AUDIO_NOT_CLASS_1] = "not Audio Class 1", [AUDIO_NO_FORMAT] = "no usable format",
        [AUDIO_NO_ANSWER] = "no answer",           [AUDIO_USABLE] = "found",
    };
    const struct card_report *card = &((struct sound_card_row *)command)->shown;
    (void)choice;
    text[0] = '\0';
    if (card->verdict != AUDIO_USABLE || !card->name[0]) {
        text_add(text, MENU_VALUE_SIZE, reasons[card->verdict]);
        text_add(text, MENU_VALUE_SIZE, card->name[0] ? ": " : "");
    }
    text_add(text, MENU_VALUE_SIZE, card->name);
}

void sound_card_row_add(struct sound_card_row *row, struct menu *menu)
{
    *row = (struct sound_card_row){
        .command = {.place = MENU_ON_SETTINGS, .label = "Sound card", .value = value},
        .menu = menu};
    menu_add_command(menu, &row->command);
}

void sound_card_row_update(struct sound_card_row *row, const struct card_report *report)
{
    if (report->verdict != row->shown.verdict || strcmp(report->name, row->shown.name) != 0) {
        row->shown = *report;
        menu_redraw(row->menu);
    }
}
