/* The serial interface to the flash, and the QSPI pins.
 *
 *     DR0 -> TX FIFO -> | select | instruction | address | wait | frame | frame | deselect |
 *     DR0 <- RX FIFO <------------------------------------------------+-------+
 *
 * It has no turns of its own unless the DMA listens: it catches up when it is looked at.
 *
 * Not modelled: interrupts, Microwire and TI frames, clock phases, double data rate. */
#ifndef CARTSIM_RP2040_SSI_H
#define CARTSIM_RP2040_SSI_H

#include "cartsim/rp2040/registers.h"

enum {
    RP_SSI_REGISTERS = 0xFC / 4,
    RP_SSI_IN_FLIGHT = 16,
    RP_QSPI_PINS = 6,
};

struct rp_ssi {
    uint64_t boundary; /* when it next chooses a frame, or RP_NO_CYCLE */
    uint64_t free_at;  /* the first cycle in which it may select the flash again */
    bool selecting, rate_checked, rate_reported;
    bool samples_early, samples_late; /* and so gets the bits of the clock before, or after */
    uint32_t frames_to_read;
    struct {
        uint64_t cycle;
        uint32_t frame;
    } in_flight[RP_SSI_IN_FLIGHT];
    unsigned sent, arrived;
    struct rp_fifo tx, rx;
    uint32_t registers[RP_SSI_REGISTERS];
    uint32_t pin_control[RP_QSPI_PINS], pads[1 + RP_QSPI_PINS];
};

void rp_ssi_reset(struct rp2040 *chip);
void rp_ssi_run(struct rp2040 *chip);
uint32_t rp_ssi_hz(const struct rp2040 *chip);
/* A violation of the flash's timing, reported once for each setting of the clocks. */
void rp_ssi_report(struct rp2040 *chip, const char *why);
void rp_ssi_clock_changed(struct rp2040 *chip);
/* Why flash cannot be read through XIP now, or NULL. */
const char *rp_ssi_obstacle_to_xip(struct rp2040 *chip);
/* Reads a word for XIP, from `cycle` on. Returns the cycle in which it is there. */
uint64_t rp_ssi_read_for_xip(struct rp2040 *chip, uint64_t cycle, uint32_t address, uint32_t *word);
/* How many transfers the DMA is asked for. */
unsigned rp_ssi_requests(struct rp2040 *chip, bool transmit);
/* As the boot ROM leaves it: single-line bytes, or XIP with command 03h. */
void rp_ssi_set_up_plainly(struct rp2040 *chip, bool for_xip);

bool rp_ssi_read(struct rp2040 *chip, uint32_t offset, uint32_t *value);
bool rp_ssi_write(struct rp2040 *chip, uint32_t offset, struct rp_write write);

void rp_qspi_io_reset(struct rp2040 *chip);
void rp_qspi_pads_reset(struct rp2040 *chip);
/* Passes `selecting` on to the flash, unless the pin is overridden. */
void rp_qspi_update_select(struct rp2040 *chip);
bool rp_qspi_select_is_forced(const struct rp2040 *chip);
/* Gives every pin to the SSI. */
void rp_qspi_connect(struct rp2040 *chip);
bool rp_qspi_io_read(struct rp2040 *chip, uint32_t offset, uint32_t *value);
bool rp_qspi_io_write(struct rp2040 *chip, uint32_t offset, struct rp_write write);
bool rp_qspi_pads_read(struct rp2040 *chip, uint32_t offset, uint32_t *value);
bool rp_qspi_pads_write(struct rp2040 *chip, uint32_t offset, struct rp_write write);

#endif
