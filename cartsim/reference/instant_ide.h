/*
 * An ATA master that is never busy, behind the Sunrise interface's registers.
 *
 *   7C00h-7DFFh  data      7E00h-7EFFh  the task file, every 16 bytes
 *
 * Not modelled: CHS, the 16-bit latch (bytes just stream), and the commands that Nextor never
 * sends.
 */
#ifndef CARTSIM_REFERENCE_INSTANT_IDE_H
#define CARTSIM_REFERENCE_INSTANT_IDE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    INSTANT_IDE_SECTOR_SIZE = 512
};

struct instant_ide {
    uint8_t *disk; /* the caller's */
    size_t sectors;

    uint8_t registers[8];
    uint8_t identity[INSTANT_IDE_SECTOR_SIZE];
    uint8_t *next;
    size_t remaining;
    bool is_writing;
};

void instant_ide_reset(struct instant_ide *ide);
bool instant_ide_decodes(uint16_t address);
uint8_t instant_ide_read(struct instant_ide *ide, uint16_t address);
void instant_ide_write(struct instant_ide *ide, uint16_t address, uint8_t value);

#endif
