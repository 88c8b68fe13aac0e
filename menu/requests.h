/* Carries out what the keys have asked for: see enum menu_request. */
#ifndef MENU_REQUESTS_H
#define MENU_REQUESTS_H

#include <stdbool.h>

struct menu;

/* Takes the request one step further. Returns false if there is none, or if it has to wait. */
bool request_serve(struct menu *menu, bool may_block);

/* Whether the request is for an entry that no source has listed yet. */
bool request_awaits_entries(const struct menu *menu);

#endif
