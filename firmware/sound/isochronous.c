#include "firmware/sound/isochronous.h"

#include "firmware/usb/epx_registers.h"
#include "hardware/structs/timer.h"
#include "hardware/structs/usb.h"
#include "pico/platform.h"

enum {
    BUFFER_OFFSET = 0x400, /* clear of the buffers of epx.c */
    TYPE_ISOCHRONOUS = 1,
    LONGEST_PACKET_US = 200,
};

void *isochronous_buffer(void)
{
    return (uint8_t *)usbh_dpram + BUFFER_OFFSET;
}

static void clear_flags(void)
{
    usb_hw->sie_status = TRANSFER_FLAGS;
    usb_hw->buf_status = EPX_BIT;
}

/* Isochronous data is always DATA0. */
static void start(uint8_t address, uint8_t endpoint, uint32_t buffer, uint32_t command)
{
    buffer |= USB_BUF_CTRL_LAST | USB_BUF_CTRL_SEL;
    clear_flags();
    usbh_dpram->epx_ctrl = EP_CTRL_ENABLE_BITS | EP_CTRL_INTERRUPT_PER_BUFFER |
                           TYPE_ISOCHRONOUS << EP_CTRL_BUFFER_TYPE_LSB | BUFFER_OFFSET;
    usbh_dpram->epx_buf_ctrl = buffer;
    usb_hw->dev_addr_ctrl = address | endpoint << USB_ADDR_ENDP_ENDPOINT_LSB;
    usb_hw->sie_ctrl = CONTROL_BASE | command;
    busy_wait_at_least_cycles(CROSSING_CYCLES);
    usbh_dpram->epx_buf_ctrl = buffer | USB_BUF_CTRL_AVAIL;
    usb_hw->sie_ctrl = CONTROL_BASE | command | USB_SIE_CTRL_START_TRANS_BITS;
}

void isochronous_send(uint8_t address, uint8_t endpoint, size_t size, enum isochronous_time time)
{
    const uint32_t sync = time == ISOCHRONOUS_NEXT_FRAME ? USB_SIE_CTRL_SOF_SYNC_BITS : 0;
    start(address, endpoint, USB_BUF_CTRL_FULL | size, USB_SIE_CTRL_SEND_DATA_BITS | sync);
}

void isochronous_receive(uint8_t address, uint8_t endpoint, size_t size)
{
    start(address, endpoint, size, USB_SIE_CTRL_RECEIVE_DATA_BITS);
}

/* The data sheet promises both for the last buffer. Its FULL bit is no guide: see 4.1.2.5.4. */
bool isochronous_is_done(void)
{
    return (usb_hw->sie_status & USB_SIE_STATUS_TRANS_COMPLETE_BITS) ||
           (usb_hw->buf_status & EPX_BIT);
}

size_t isochronous_finish(void)
{
    const unsigned half = usb_hw->buf_cpu_should_handle & EPX_BIT; /* erratum E4 */
    const size_t size = usbh_dpram->epx_buf_ctrl >> 16 * half & USB_BUF_CTRL_LEN_MASK;
    const bool has_failed = usb_hw->sie_status & WIRE_ERRORS;
    clear_flags();
    return has_failed ? 0 : size;
}

/* A packet that is on the wire still runs to its end. */
void isochronous_cancel(void)
{
    usb_hw->sie_ctrl = CONTROL_BASE | USB_SIE_CTRL_STOP_TRANS_BITS;
    for (const uint32_t began = timer_hw->timerawl;
         timer_hw->timerawl - began <= LONGEST_PACKET_US;) {
        tight_loop_contents();
    }
    usbh_dpram->epx_buf_ctrl = 0;
    clear_flags();
}
