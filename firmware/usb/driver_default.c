/* A stick's pipes, straight on EPX. They go on working while TinyUSB waits or is stuck. */
#include "firmware/usb/driver.h"

#include "firmware/usb/epx.h"
#include "firmware/usb/hcd.h"
#include "image/bytes.h"

enum stage {
    STAGE_BULK,
    STAGE_SETUP,
    STAGE_DATA,
    STAGE_STATUS,
};

enum {
    AT_REQUEST_LENGTH = 6
};

const enum block_pace driver_pace = BLOCK_STREAMED;

/* Only the stick that is the disk has a transfer. */
static struct epx_transfer transfer;
static struct {
    enum stage stage;
    uint8_t setup[PIPES_SETUP_SIZE];
    uint8_t *reply;
    uint16_t reply_size;
} request;

static void submit_stage(const struct stick *stick, enum stage stage, enum epx_token token,
                         uint8_t *data, uint16_t size)
{
    request.stage = stage;
    transfer = (struct epx_transfer){
        .token = token,
        .address = stick->address,
        .packet_size = stick->control_packet_size,
        .toggle = true,
        .size = size,
        .data = data,
    };
    epx_submit(&transfer);
}

static void control(struct pipes *pipes, const uint8_t setup[PIPES_SETUP_SIZE], uint8_t *data)
{
    memcpy(request.setup, setup, sizeof request.setup);
    request.reply = data;
    request.reply_size = 0;
    submit_stage((struct stick *)pipes, STAGE_SETUP, EPX_SETUP, request.setup,
                 sizeof request.setup);
}

static void continue_control(const struct stick *stick)
{
    const uint16_t length = get_le16(request.setup + AT_REQUEST_LENGTH);
    if (request.stage == STAGE_DATA) {
        request.reply_size = transfer.moved;
        submit_stage(stick, STAGE_STATUS, EPX_OUT, request.setup, 0);
    } else if (length) {
        submit_stage(stick, STAGE_DATA, EPX_IN, request.reply, length);
    } else {
        submit_stage(stick, STAGE_STATUS, EPX_IN, request.setup, 0);
    }
}

static void bulk(struct pipes *pipes, enum pipe_direction direction, uint8_t *data, uint16_t size)
{
    const struct stick *stick = (struct stick *)pipes;
    request.stage = STAGE_BULK;
    transfer = (struct epx_transfer){
        .token = (enum epx_token)direction,
        .address = stick->address,
        .endpoint = tu_edpt_number(pipes->endpoints[direction]),
        .packet_size = stick->packet_sizes[direction],
        .toggle = stick->toggles[direction],
        .size = size,
        .data = data,
    };
    epx_submit(&transfer);
}

static enum pipe_status status(struct pipes *pipes, uint16_t *moved)
{
    struct stick *stick = (struct stick *)pipes;
    if (request.stage == STAGE_BULK) {
        stick->toggles[transfer.token] = transfer.toggle;
        *moved = transfer.moved;
        return transfer.status;
    }
    if (transfer.status == PIPE_DONE && request.stage != STAGE_STATUS) {
        continue_control(stick);
    }
    *moved = request.reply_size;
    return transfer.status;
}

static void abort_transfer(struct pipes *pipes)
{
    (void)pipes;
    epx_abort(&transfer);
}

static void reset_toggle(struct pipes *pipes, enum pipe_direction direction)
{
    ((struct stick *)pipes)->toggles[direction] = false;
}

void driver_open(struct stick *stick, struct scsi_disk *disk)
{
    (void)disk;
    stick->pipes.control = control;
    stick->pipes.bulk = bulk;
    stick->pipes.status = status;
    stick->pipes.abort = abort_transfer;
    stick->pipes.reset_toggle = reset_toggle;
}

bool driver_sees(const hcd_event_t *event)
{
    (void)event;
    return true;
}

bool driver_poll(uint32_t now_ms)
{
    const bool has_worked = epx_poll(now_ms);
    return hcd_poll(now_ms) || has_worked;
}
