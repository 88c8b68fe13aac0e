#include "cart/rom/scc.h"

#include <string.h>

#include "cart/rom/rom_mapper.h"

BUS_INLINE void report(struct scc *scc, uint32_t index, uint32_t value)
{
    *scc->listener = sound_write(index, value);
}

BUS_INLINE void deform(struct scc *scc, uint32_t value)
{
    scc->writable_end = scc->writable_ends[value / SCC_ROTATES_ALL];
    scc->window.base = scc->present_view = (bus_location)scc->views[value / SCC_ROTATES_ALL];
}

static void was_read(void *device, uint32_t address)
{
    struct scc *scc = device;
    if ((address & SCC_ROW_MASK) == scc->deformation_row && scc->shown_range != SCC_HIDDEN) {
        deform(scc, 0xFF);
        report(scc, SOUND_DEFORMATION, 0xFF);
    }
}

void scc_write(struct scc *scc, uint32_t address, uint32_t value)
{
    *scc->map->brake = BUS_BRAKE;
    uint32_t index = (uint8_t)address;
    if (index >= SCC_ROW_E0) {
        deform(scc, value);
        index = SOUND_DEFORMATION;
    } else if (index < scc->writable_end) {
#pragma GCC unroll 4
        for (unsigned view = 0; view < SCC_VIEWS; view++) {
            scc->contents[view][index] = (uint8_t)value;
        }
    } else if (index - SCC_ROW_80 >= SOUND_WAVE_SIZE) {
        return;
    }
    report(scc, index, value);
}

/* `index` is in the own mode's layout. The other has wave 5 a row further on. */
BUS_INLINE void store_scc_i_wave(struct scc *scc, uint32_t index, uint32_t other_index,
                                 uint32_t value)
{
    scc->contents[SCC_STILL][other_index] = (uint8_t)value;
    scc->contents[SCC_ALL_ROTATING][index] = (uint8_t)value;
    scc->contents[SCC_OWN_MODE_VIEW][index] = (uint8_t)value;
}

void scc_i_write(struct scc *scc, uint32_t address, uint32_t value)
{
    uint32_t index = (uint8_t)address;
    if (index < scc->writable_end) {
        store_scc_i_wave(scc, index, index, value);
        if (index >= SOUND_SHARED_WAVE) {
            scc->contents[SCC_STILL][index + 2 * SOUND_WAVE_SIZE] = (uint8_t)value;
            scc->contents[SCC_OWN_MODE_VIEW][index + SOUND_WAVE_SIZE] = (uint8_t)value;
        }
    } else if (index - SCC_ROW_C0 < SOUND_WAVE_SIZE) {
        deform(scc, value);
        index = SOUND_DEFORMATION;
    } else if (index - SCC_ROW_80 >= SOUND_WAVE_SIZE) {
        return;
    }
    report(scc, index, value);
}

void scc_i_write_in_own_mode(struct scc *scc, uint32_t address, uint32_t value)
{
    uint32_t index = (uint8_t)address;
    if (index < SCC_ROW_A0) {
        if (!scc->writable_end) {
            return;
        }
        store_scc_i_wave(scc, index, index + (index >> 7) * SOUND_WAVE_SIZE, value);
        index += index >= SOUND_SHARED_WAVE ? SOUND_WAVE_4_ALONE - SOUND_SHARED_WAVE : 0;
    } else if (index < SCC_ROW_C0) {
        index -= SCC_ROW_A0 - SOUND_CONTROLS;
    } else if (index < SCC_ROW_E0) {
        deform(scc, value);
        index = SOUND_DEFORMATION;
    } else {
        return;
    }
    report(scc, index, value);
}

struct scc *scc_init(const struct rom_setup *setup, enum scc_model model)
{
    struct scc *scc = &setup->mapper->scc;
    const bool is_original = model == SCC_ORIGINAL;
    *scc = (struct scc){
        .shown_range = SCC_HIDDEN,
        .writable_end = SCC_ROW_80,
        .deformation_row = is_original ? SCC_ROW_E0 : SCC_ROW_C0,
        .writable_ends = {SCC_ROW_80, 0, is_original ? SOUND_SHARED_WAVE : SCC_ROW_80, 0},
        .map = setup->map,
        .listener = &scc->unheard,
        .blocks = setup->map->memory + (SCC_ADDRESS >> BUS_BLOCK_BITS),
        .present_view = (bus_location)scc->contents[SCC_STILL],
        .views = {scc->contents[SCC_STILL], scc->contents[SCC_ALL_ROTATING],
                  scc->contents[is_original ? SCC_FOURTH_ROTATING : SCC_STILL],
                  scc->contents[is_original ? SCC_THREE_ROTATING : SCC_ALL_ROTATING]},
        .window = {.base = (bus_location)scc->contents[SCC_STILL],
                   .mask = SCC_VIEW_SIZE - 1,
                   .after_read = was_read,
                   .device = scc},
        .model = model,
    };
    memset(scc->contents, 0xFF, sizeof scc->contents);
    return scc;
}
