#include "menu/terminal/terminal.h"

#include <stdatomic.h>
#include <string.h>

enum {
    PAGE_1 = 0x4000
};

_Static_assert(sizeof(struct mailbox) == 1 << BUS_BLOCK_BITS, "the mailbox fills one block");

/* z80/menu/menu.asm. Its size is a power of two. */
extern const uint8_t menu_rom[];
extern const size_t menu_rom_size;

static void show(struct bus_map *map, struct bus_window *window, uint32_t address,
                 const volatile void *bytes, uint32_t size)
{
    bus_show(window, (struct bus_view){(bus_location)bytes, size - 1});
    bus_map_route(map, address, address + size - 1, window);
}

void terminal_init(struct terminal *terminal, struct bus_map *map)
{
    memset(terminal, 0, sizeof *terminal);
    terminal->map = map;
    terminal->mailbox_block = TERMINAL_MAILBOX >> BUS_BLOCK_BITS;
    show(map, &terminal->program_window, PAGE_1, menu_rom, menu_rom_size);
    show(map, &terminal->mailbox_window, TERMINAL_MAILBOX, &terminal->mailbox,
         sizeof terminal->mailbox);
    show(map, &terminal->commands_window, TERMINAL_COMMANDS, terminal->commands,
         sizeof terminal->commands);
}

bool terminal_has_started(const struct terminal *terminal)
{
    return terminal->mailbox.has_started == TERMINAL_YES;
}

bool terminal_take_event(struct terminal *terminal, uint8_t *input, uint8_t *value)
{
    volatile struct mailbox *mailbox = &terminal->mailbox;
    uint32_t tail = mailbox->events_tail % TERMINAL_EVENTS_SIZE & ~1u;
    if (tail == (mailbox->events_head % TERMINAL_EVENTS_SIZE & ~1u)) {
        return false;
    }
    *input = mailbox->events[tail];
    *value = mailbox->events[tail + 1];
    mailbox->events_tail = (tail + 2) % TERMINAL_EVENTS_SIZE;
    return true;
}

bool terminal_is_ready(const struct terminal *terminal)
{
    return terminal_has_started(terminal) && !terminal->mailbox.has_commands;
}

size_t terminal_room(const struct terminal *terminal)
{
    return sizeof terminal->commands - terminal->length - 1;
}

void terminal_add(struct terminal *terminal, const uint8_t *bytes, size_t size)
{
    memcpy(terminal->commands + terminal->length, bytes, size);
    terminal->length += size;
}

void terminal_send(struct terminal *terminal)
{
    if (terminal->length > 0) {
        terminal->commands[terminal->length] = TERMINAL_END;
        terminal->length = 0;
        atomic_thread_fence(memory_order_release);
        terminal->mailbox.has_commands = true;
    }
}
