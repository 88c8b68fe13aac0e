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
    uint32_t index = (uint8_t)address;
    if (index >= SCC_ROW_E0) {
        deform(scc, value);
        index = SOUND_DEFORMATION;
    } else if (index < scc->writable_end) {
        scc->view[index] = scc->rotated_view[index] = (uint8_t)value;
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
        scc->own_mode_view[index] = scc->rotated_view[index] = (uint8_t)value;
        scc->view[row == SCC_ROW_80 ? SCC_ROW_A0 + position : index] = (uint8_t)value;
        if (row >= SOUND_SHARED_WAVE && is_in_own_mode) {
            index += SOUND_WAVE_4_ALONE - SOUND_SHARED_WAVE;
        } else if (row >= SOUND_SHARED_WAVE) {
            scc->own_mode_view[SCC_ROW_80 + position] = (uint8_t)value;
            scc->view[SCC_ROW_A0 + position] = (uint8_t)value;
        }
    } else {
        return;
    }
    report(scc, index, value);
}

void scc_i_set_own_mode(struct scc *scc, bool is_on)
{
    scc->views[0] = scc->views[SCC_ROTATES_SHARED / SCC_ROTATES_ALL] =
        is_on ? scc->own_mode_view : scc->view;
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
        .listener = &scc->unheard,
        .blocks = setup->map->memory + (SCC_ADDRESS >> BUS_BLOCK_BITS),
        .present_view = (bus_location)scc->view,
        .views = {scc->view, scc->rotated_view, is_original ? scc->rotated_view : scc->view,
                  scc->rotated_view},
        .window = {.base = (bus_location)scc->view,
                   .mask = SCC_VIEW_SIZE - 1,
                   .after_read = was_read,
                   .device = scc},
        .model = model,
    };
    memset(scc->view, 0xFF, SCC_VIEW_SIZE);
    memset(scc->rotated_view, 0xFF, SCC_VIEW_SIZE);
    memset(scc->own_mode_view, 0xFF, SCC_VIEW_SIZE);
    return scc;
}
