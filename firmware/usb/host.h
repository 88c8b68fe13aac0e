/*
 * Runs TinyUSB, and watches over it.
 *
 * TinyUSB has no time-outs, and at many faults it just stops enumerating, or stops listening to a
 * hub. There is one cure for all of them, and for a stick that ignores reset recovery: start the
 * controller and TinyUSB afresh, which resets everything on the bus.
 */
#ifndef FIRMWARE_USB_HOST_H
#define FIRMWARE_USB_HOST_H

#include <setjmp.h>
#include <stdbool.h>
#include <stdint.h>

/* Where core 1 goes in place of a panic of TinyUSB's stock controller driver. */
extern jmp_buf host_escape;

void host_start(void);
void host_restart_soon(void);

/* Returns true if it did something. It may not return for half a second: see
 * tusb_time_delay_ms_api. */
bool host_poll(uint32_t now_ms);

void host_note_activity(void);
/* Whether a stick may yet come out of what is going on. */
bool host_expects_device(uint32_t now_ms);

#endif
