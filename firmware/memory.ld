/*
 * SRAM through its unstriped alias, so that each bank can have one use:
 *
 *   banks 0-2   192 KB   the cartridge's memory: a copy of the ROM, or mapper RAM
 *   bank 3       64 KB   code and data of both cores, and last the launch
 *   scratch X     4 KB   core 1's stack
 *   scratch Y     4 KB   the bus loop and core 0's stack
 *   XIP cache    16 KB   more data, for a program that switches the cache off
 *
 * The menu has no cartridge memory, so its code and data start in bank 0, after what it may hand over.
 */
MEMORY
{
    FLASH(rx) : ORIGIN = 0x10000000, LENGTH = 16M
    RAM(rwx) : ORIGIN = 0x21000000, LENGTH = 256k - 256
    LAUNCH(rw) : ORIGIN = 0x2103FF00, LENGTH = 256
    SCRATCH_X(rwx) : ORIGIN = 0x20040000, LENGTH = 4k
    SCRATCH_Y(rwx) : ORIGIN = 0x20041000, LENGTH = 4k
    CACHE_RAM(rw) : ORIGIN = 0x15000000, LENGTH = 16k
}

launch = ORIGIN(LAUNCH);
