#include "firmware/menu/sound_card.h"

#include "firmware/sound/cards.h"
#include "menu/sound_card_row.h"

static struct sound_card_row row;

void sound_card_start(struct menu *menu)
{
    cards_init(NULL);
    sound_card_row_add(&row, menu);
}

bool sound_card_poll(void)
{
    const bool has_worked = cards_poll();
    sound_card_row_update(&row, cards_report());
    return has_worked;
}
