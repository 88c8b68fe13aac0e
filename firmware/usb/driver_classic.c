/*
 * storage/bot.h on TinyUSB's stock mass-storage and RP2040 drivers, one block a command.
 *
 * They ignore what became of each stage, so we watch the controller's events, give each command a
 * tag of its own, and check the status wrapper. They cannot clear a halt, so a stall too ends in a
 * port reset.
 */
#include "firmware/usb/driver.h"

#include "firmware/usb/host.h"
#include "hardware/structs/usb.h"
#include "tusb.h"

const enum block_pace driver_pace = BLOCK_ONE_AT_A_TIME;

/* The command that the stock driver has, or is about to get. */
static struct {
    enum {
        IDLE,
        COLLECTING, /* the data to write */
        SENT,
        ANSWERED,
        HANDING_OUT, /* the data read */
        FAULTED,
    } state;
    uint8_t address, transfers; /* how many of its stages have ended */
    uint32_t received;
    msc_cbw_t wrapper;
    msc_csw_t answer;
    uint8_t *data; /* the whole data stage, as the stock driver wants it */
} stock;

/* usb.cmake gives this name to the stock driver's calls of panic. */
_Noreturn void driver_panic(const char *format, ...);
_Noreturn void driver_panic(const char *format, ...)
{
    (void)format;
    longjmp(host_escape, 1);
}

static bool answered(uint8_t address, const tuh_msc_complete_data_t *result)
{
    if (stock.state == SENT && address == stock.address) {
        stock.answer = *result->csw;
        stock.state = ANSWERED;
    }
    return true;
}

static void send(struct bot *bot)
{
    bot->status = BOT_BUSY;
    bot->timing = false;
    stock.transfers = 0;
    stock.received = 0;
    stock.state = SENT;
    if (!tuh_msc_scsi_command(stock.address, &stock.wrapper, stock.data, answered, 0)) {
        stock.state = FAULTED;
    }
}

static void answer_at_once(struct bot *bot, enum bot_status status)
{
    bot->moved = bot->csw.residue = 0;
    bot->status = status;
}

void bot_start(struct bot *bot, const struct bot_command *command)
{
    bot->direction = command->direction;
    bot->length = command->length;
    bot->moved = 0;
    /* Its reply is always short, after which many sticks halt their pipe. */
    if (command->cdb[0] == SCSI_CMD_MODE_SENSE_6) {
        answer_at_once(bot, BOT_PASSED);
        return;
    }
    if (command->length > SCSI_BLOCK_MAX) {
        answer_at_once(bot, BOT_TRANSPORT_ERROR);
        return;
    }
    stock.address = ((struct stick *)bot->pipes)->address;
    stock.wrapper = (msc_cbw_t){
        .signature = MSC_CBW_SIGNATURE,
        .tag = ++bot->tag,
        .total_bytes = command->length,
        .dir = command->direction == PIPE_IN ? TUSB_DIR_IN_MASK : 0,
        .lun = command->lun,
        .cmd_len = command->cdb_size,
    };
    memcpy(stock.wrapper.command, command->cdb, command->cdb_size);
    if (command->direction == PIPE_OUT && command->length) {
        stock.state = COLLECTING;
        bot->status = BOT_WANTS_DATA;
    } else {
        send(bot);
    }
}

static void end_command(struct bot *bot)
{
    stock.state = IDLE;
    bot->status = stock.answer.status == MSC_CSW_STATUS_PASSED ? BOT_PASSED : BOT_FAILED;
}

void bot_move(struct bot *bot, uint8_t *data, uint16_t size)
{
    if (stock.state == COLLECTING) {
        memmove(stock.data + bot->moved, data, size);
        bot->moved += size;
        if (bot->moved == bot->length) {
            send(bot);
        }
        return;
    }
    const uint32_t left = stock.received - bot->moved;
    memmove(data, stock.data + bot->moved, size < left ? size : left);
    bot->moved += size < left ? size : left;
    if (size > left || bot->moved == bot->length) {
        end_command(bot);
    }
}

/* The stock driver has waited for a medium in LUN 0, and so that is the disk. */
void bot_get_max_lun(struct bot *bot, uint8_t *max_lun)
{
    answer_at_once(bot, BOT_PASSED);
    *max_lun = 0;
    bot->moved = 1;
}

/* TinyUSB has one control transfer for all devices, and hubs would trip over ours. */
void bot_get_string(struct bot *bot, uint8_t index, uint16_t language, uint8_t *data, uint8_t size)
{
    (void)index;
    (void)language;
    memset(data, 0, size);
    answer_at_once(bot, BOT_FAILED);
}

static void take_answer(struct bot *bot)
{
    bot->status = csw_take(&bot->csw, (const uint8_t *)&stock.answer, bot->tag);
    if (bot->status == BOT_TRANSPORT_ERROR) {
        stock.state = FAULTED;
    } else if (bot->direction == PIPE_IN && bot->status == BOT_PASSED) {
        stock.state = HANDING_OUT;
        bot->status = BOT_WANTS_DATA;
    } else {
        end_command(bot);
    }
}

bool bot_poll(struct bot *bot, uint32_t now_ms)
{
    if (bot->status != BOT_BUSY) {
        return false;
    }
    if (!bot->timing) {
        bot->timing = true;
        bot->deadline_ms = now_ms + BOT_TIMEOUT_MS;
    }
    if (stock.state == ANSWERED) {
        take_answer(bot);
    } else if (stock.state == FAULTED || (int32_t)(now_ms - bot->deadline_ms) >= 0) {
        bot->has_timed_out = stock.state != FAULTED;
        stock.state = FAULTED;
        bot->status = BOT_TRANSPORT_ERROR;
    }
    return bot->status != BOT_BUSY;
}

/* What is still under way touches no buffer of the client's. */
static void abort_transfer(struct pipes *pipes)
{
    (void)pipes;
    stock.state = IDLE;
}

void driver_open(struct stick *stick, struct scsi_disk *disk)
{
    stock.data = disk->block;
    stick->pipes.serial_index = 0;
    stick->pipes.abort = abort_transfer;
    if (!sticks_in_use()) {
        stock.state = IDLE;
    }
}

static bool is_valid_stage(uint32_t size)
{
    const unsigned stage = stock.transfers++;
    if (stage == 0) {
        return size == sizeof(msc_cbw_t);
    }
    if (stage == 1 && stock.wrapper.total_bytes) {
        stock.received = size;
        return size == stock.wrapper.total_bytes ||
               (stock.wrapper.dir && size < stock.wrapper.total_bytes);
    }
    return size == sizeof(msc_csw_t);
}

bool driver_sees(const hcd_event_t *event)
{
    if (event->event_id != HCD_EVENT_XFER_COMPLETE || stock.state != SENT) {
        return true;
    }
    /* The stock driver reports a stall of any pipe as one of the control pipe. */
    const bool is_ours =
        event->dev_addr == stock.address && tu_edpt_number(event->xfer_complete.ep_addr) != 0;
    if (event->xfer_complete.result != XFER_RESULT_SUCCESS ||
        (is_ours && !is_valid_stage(event->xfer_complete.len))) {
        stock.state = FAULTED;
        return false;
    }
    return true;
}

bool driver_poll(uint32_t now_ms)
{
    (void)now_ms;
    if (!usb_hw->ints) {
        return false;
    }
    hcd_int_handler(0, false);
    return true;
}
