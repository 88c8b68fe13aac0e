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

void scc_i_write(struct scc *scc, uint32_t address, uint32_t value)
{
    uint32_t index = (uint8_t)address;
    const uint32_t row = index & SCC_ROW_MASK, position = index - row;
    const bool is_in_own_mode = scc_is_in_own_mode(scc);
    const uint32_t controls = is_in_own_mode ? SCC_ROW_A0 : SCC_ROW_80;
    if (row == controls) {
        index = SOUND_CONTROLS + position;
    } else if (row == SCC_ROW_C0) {
        deform(scc, value);
        index = SOUND_DEFORMATION;
    } else if (row < controls && scc->writable_end) {
        scc->contents[SCC_OWN_MODE_VIEW][index] = scc->contents[SCC_ALL_ROTATING][index] =
            (uint8_t)value;
        scc->contents[SCC_STILL][row == SCC_ROW_80 ? SCC_ROW_A0 + position : index] =
            (uint8_t)value;
        if (row >= SOUND_SHARED_WAVE && is_in_own_mode) {
            index += SOUND_WAVE_4_ALONE - SOUND_SHARED_WAVE;
        } else if (row >= SOUND_SHARED_WAVE) {
            scc->contents[SCC_OWN_MODE_VIEW][SCC_ROW_80 + position] = (uint8_t)value;
            scc->contents[SCC_STILL][SCC_ROW_A0 + position] = (uint8_t)value;
        }
    } else {
        return;
    }
    report(scc, index, value);
}

void scc_i_set_own_mode(struct scc *scc, bool is_on)
{
    scc->views[0] = scc->views[SCC_ROTATES_SHARED / SCC_ROTATES_ALL] =
        is_on ? scc->contents[SCC_OWN_MODE_VIEW] : scc->contents[SCC_STILL];
    if (scc->writable_end) { /* or else the waves rotate */
        deform(scc, 0);
    }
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
