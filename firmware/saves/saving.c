#include "firmware/saves/saving.h"

#include <string.h>

#include "firmware/bus/bus_hold.h"
#include "firmware/flash/flash_driver.h"
#include "firmware/job.h"
#include "firmware/rom_loader.h"
#include "firmware/saves/upkeep_screen.h"
#include "firmware/usb/clock.h"
#include "firmware/xip.h"
#include "hardware/regs/intctrl.h"
#include "hardware/structs/nvic.h"
#include "hardware/structs/timer.h"
#include "saves/play/flash_memory.h"
#include "saves/play/save_keeper.h"
#include "saves/play/sram_memory.h"

enum {
    /* Since the program began, 8 ms after the boot ROM. The first answer is due 25 ms after that.
     */
    LOADING_ENDS_US = 13000,
    ALARM = 2,
    SHORTEST_SLEEP_US = 20,
};

_Static_assert(sizeof(struct save_compact_workspace) <= SAVE_PAGE_SIZE, "it borrows a blank page");

static struct save_session session;
static struct save_keeper keeper;
static struct save_memory *memory;
static const struct save_flash_loan *loan;
static bool is_untidy, is_hidden;

/* A ROM of 128 KB leaves no room for all of the copy of a 32 KB SRAM. But it is then served from
 * SRAM itself, so the XIP cache is free. */
static uint8_t *place_second_half(const struct rom_mapper *mapper, const struct rom_source *source)
{
    IN_CACHE_RAM static _Alignas(uint32_t) uint8_t in_cache[SRAM_MEMORY_HALF];
    if (source->ram_size >= 2 * mapper->sram_size) {
        return source->ram + mapper->sram_size + SRAM_MEMORY_HALF;
    }
    xip_cache_becomes_ram();
    return in_cache;
}

/* Returns false if the time ran out first. A Z80 that comes from the menu waits for us. */
static bool load_in_time(void)
{
    save_keeper_start(&keeper, &session, memory, loan);
    while (save_keeper_load(&keeper)) {
        if (launch.reason != LAUNCH_FROM_MENU && timer_hw->timerawl >= LOADING_ENDS_US) {
            return false;
        }
    }
    return true;
}

void saving_init(const struct image_contents *contents, const struct rom_mapper *mapper,
                 const struct rom_source *source)
{
    static const struct save_flash_loan bus_hold = {bus_hold_begin, bus_hold_end};
    static union {
        struct sram_memory sram;
        struct flash_memory flash;
    } memories;
    if (!save_is_possible(contents)) {
        return;
    }
    save_session_open(&session, flash_driver_open(), contents);
    memory = session.shape.medium == SAVE_IN_SRAM
                 ? sram_memory_init(&memories.sram, mapper, place_second_half(mapper, source))
                 : flash_memory_init(&memories.flash, mapper, flash_chip_of(source));
    loan = rom_loader_is_in_flash(source) ? &bus_hold : NULL;

    /* The menu has seen to the upkeep itself. */
    is_untidy = launch.reason != LAUNCH_FROM_MENU && save_session_is_untidy(&session, loan != NULL);
    is_hidden = is_untidy || !load_in_time();
    if (is_hidden) {
        upkeep_screen_open(&job_map);
    }
}

bool saving_is_on(void)
{
    return memory != NULL;
}

static void tidy(void)
{
    save_session_tidy(&session, (struct save_compact_workspace *)memory->blank);
    memset(memory->blank, 0xFF, SAVE_PAGE_SIZE);
    while (loan && save_session_begin_erasing(&session)) {
        while (save_store_is_erasing(&session.store)) {
            clock_sleep();
        }
    }
}

void saving_begin(void)
{
    if (!is_hidden) {
        return;
    }
    clock_init_sleep();
    if (is_untidy) {
        tidy();
        save_keeper_start(&keeper, &session, memory, loan);
    }
    while (save_keeper_load(&keeper)) {
    }
    upkeep_screen_close(&job_map, save_session_is_full(&session));
}

static uint64_t microseconds(void)
{
    static uint64_t count;
    count += (uint32_t)(timer_hw->timerawl - (uint32_t)count);
    return count;
}

/* The alarm's interrupt is never taken. Its change to "pending" is the event that ends a sleep. */
static void wake_at(uint32_t time)
{
    hw_set_bits(&timer_hw->inte, 1u << ALARM);
    timer_hw->intr = 1u << ALARM;
    timer_hw->alarm[ALARM] = time;
    nvic_hw->icpr = 1u << TIMER_IRQ_2;
}

bool saving_poll(void)
{
    static uint64_t next_call;
    if (!saving_is_on()) {
        return false;
    }
    const uint64_t now = microseconds();
    if (now >= next_call) {
        next_call = now + save_keeper_poll(&keeper, now);
        wake_at((uint32_t)next_call);
    }
    return microseconds() + SHORTEST_SLEEP_US >= next_call;
}
