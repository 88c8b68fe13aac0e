/*
 * A NOR flash chip for host tests. It can lose its power during any program or erase, and then
 * leaves junk in the cells that were changing. A call that breaks flash_device's contract aborts.
 *
 *     for (uint32_t step = 0; !finished; step++) {
 *         ...set the chip up...
 *         finished = fake_flash_run(&flash, step, write_something, &context);
 *         ...open the store again, and check it...
 *     }
 *
 * A step is the program of one page or part of it, or the erase of one sector or block.
 */
#ifndef TESTS_SUPPORT_FAKE_FLASH_H
#define TESTS_SUPPORT_FAKE_FLASH_H

#include <setjmp.h>
#include <stdbool.h>

#include "image/flash_device.h"

#define FAKE_FLASH_NO_CUT UINT32_MAX

struct fake_flash {
    struct flash_device device;
    uint8_t *bytes;
    uint32_t *erases; /* of each sector */
    uint64_t steps, bytes_read, bytes_programmed;
    uint64_t seed; /* for the junk */

    uint32_t stuck_offset; /* a worn cell: programs leave its `stuck_bits` at 1 */
    uint8_t stuck_bits;

    uint32_t steps_left, busy_polls;
    jmp_buf power_cut;
};

/* A blank chip. */
void fake_flash_init(struct fake_flash *flash, uint32_t size, uint64_t seed);
void fake_flash_free(struct fake_flash *flash);

/* Calls `work`, and cuts the power in the middle of its step number `cut_step`, counted from 0. The
 * call is then abandoned by longjmp, and the result is false. */
bool fake_flash_run(struct fake_flash *flash, uint32_t cut_step, void (*work)(void *context),
                    void *context);

/* The erases of the most worn sector. */
uint32_t fake_flash_most_erases(const struct fake_flash *flash);

#endif
