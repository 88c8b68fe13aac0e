#include "cart/rom_decoders.h"

#include "cart/rom_mapper.h"

void rom_decode_bank(void *device, uint32_t address, uint32_t value)
{
    struct rom_window *window = rom_register_at(device, address);
    if (window) {
        rom_show_bank(device, window, value);
    }
}

void rom_decode_neo(void *device, uint32_t address, uint32_t value)
{
    struct rom_window *window = rom_register_at(device, address);
    if (!window) {
        return;
    }
    uint32_t bank = window->bank;
    bank = address & 1 ? (value & 0x0F) << 8 | (bank & 0xFF) : (bank & ~0xFFu) | value;
    window->bank = bank;
    rom_show_bank(device, window, bank);
}
