#include "storage/bot.h"

#include <assert.h>
#include <string.h>

#include "image/bytes.h"

enum stage {
    STAGE_REQUEST,
    STAGE_COMMAND,
    STAGE_DATA,
    STAGE_CLEAR_DATA_HALT,
    STAGE_STATUS,
    STAGE_CLEAR_STATUS_HALT,
    STAGE_PROBE,
};

/* The Command Block Wrapper. */
enum {
    CBW_SIGNATURE = 0x43425355, /* "USBC" */
    AT_TAG = 4,
    AT_LENGTH = 8,
    AT_FLAGS = 12,
    AT_LUN = 13,
    AT_CDB_SIZE = 14,
    AT_CDB = 15,
    FLAG_IN = 0x80,
};

/* Control requests: bRequest in the high byte, bmRequestType in the low. */
enum request {
    REQUEST_CLEAR_ENDPOINT_FEATURE = 0x0102,
    REQUEST_GET_DESCRIPTOR = 0x0680,
    REQUEST_GET_MAX_LUN = 0xFEA1,
};

enum {
    FEATURE_HALT = 0,
    DESCRIPTOR_STRING = 0x0300,
    PROBE_MS = 10,
};

static void enter(struct bot *bot, enum stage stage)
{
    bot->stage = stage;
    bot->status = BOT_BUSY;
    bot->timing = false;
}

static void control(struct bot *bot, enum request request, uint16_t value, uint16_t index,
                    uint8_t *data, uint16_t size)
{
    uint8_t setup[PIPES_SETUP_SIZE];
    put_le16(setup, request);
    put_le16(setup + 2, value);
    put_le16(setup + 4, index);
    put_le16(setup + 6, size);
    bot->pipes->control(bot->pipes, setup, data);
}

static void clear_halt(struct bot *bot, enum stage stage, enum pipe_direction direction)
{
    enter(bot, stage);
    bot->pipes->reset_toggle(bot->pipes, direction);
    control(bot, REQUEST_CLEAR_ENDPOINT_FEATURE, FEATURE_HALT, bot->pipes->endpoints[direction],
            NULL, 0);
}

static void read_csw(struct bot *bot)
{
    enter(bot, STAGE_STATUS);
    bot->pipes->bulk(bot->pipes, PIPE_IN, bot->csw_bytes, BOT_CSW_SIZE);
}

static void continue_data(struct bot *bot)
{
    if (bot->moved < bot->length) {
        bot->status = BOT_WANTS_DATA;
    } else {
        read_csw(bot);
    }
}

static void take_csw(struct bot *bot, const uint8_t *bytes)
{
    bot->status = csw_take(&bot->csw, bytes, bot->tag);
}

static void send_cbw(struct bot *bot)
{
    enter(bot, STAGE_COMMAND);
    bot->pipes->bulk(bot->pipes, PIPE_OUT, bot->cbw_bytes, BOT_CBW_SIZE);
}

static void data_ended(struct bot *bot, enum pipe_status status, uint16_t moved)
{
    bot->moved += moved;
    if (status == PIPE_STALLED) {
        clear_halt(bot, STAGE_CLEAR_DATA_HALT, bot->direction);
    } else if (moved == bot->piece_size) {
        continue_data(bot);
    } else if (moved >= BOT_CSW_SIZE &&
               csw_is_valid(&bot->csw, bot->piece + moved - BOT_CSW_SIZE, bot->tag)) {
        /* The stick went on to its status with no stall, or a packet was lost on the way. */
        bot->moved -= BOT_CSW_SIZE;
        take_csw(bot, bot->piece + moved - BOT_CSW_SIZE);
    } else {
        read_csw(bot);
    }
}

static void status_ended(struct bot *bot, enum pipe_status status, uint16_t moved)
{
    if (status == PIPE_DONE && moved == BOT_CSW_SIZE) {
        take_csw(bot, bot->csw_bytes);
    } else if (bot->status_retried || moved != 0) {
        bot->status = BOT_TRANSPORT_ERROR;
    } else if (status == PIPE_STALLED) {
        bot->status_retried = true;
        clear_halt(bot, STAGE_CLEAR_STATUS_HALT, PIPE_IN);
    } else {
        /* Some sticks close their data with an empty packet. */
        bot->status_retried = true;
        read_csw(bot);
    }
}

static void stage_ended(struct bot *bot, enum pipe_status status, uint16_t moved)
{
    const bool may_stall =
        bot->stage == STAGE_REQUEST || bot->stage == STAGE_DATA || bot->stage == STAGE_STATUS;
    if (status == PIPE_FAILED || (status == PIPE_STALLED && !may_stall)) {
        bot->status = BOT_TRANSPORT_ERROR;
        return;
    }
    switch ((enum stage)bot->stage) {
    case STAGE_REQUEST:
        bot->moved = moved;
        bot->csw.residue = 0;
        bot->status = status == PIPE_DONE ? BOT_PASSED : BOT_FAILED;
        break;
    case STAGE_COMMAND:
        continue_data(bot);
        break;
    case STAGE_DATA:
        data_ended(bot, status, moved);
        break;
    case STAGE_CLEAR_DATA_HALT:
    case STAGE_CLEAR_STATUS_HALT:
        read_csw(bot);
        break;
    case STAGE_STATUS:
        status_ended(bot, status, moved);
        break;
    case STAGE_PROBE:
        bot->status = BOT_TRANSPORT_ERROR; /* it had something to send */
        break;
    }
}

void bot_start(struct bot *bot, const struct bot_command *command)
{
    assert(command->cdb_size <= BOT_CDB_MAX);
    bot->direction = command->direction;
    bot->length = command->length;
    bot->moved = 0;
    bot->probes = 0;
    bot->status_retried = false;

    memset(bot->cbw_bytes, 0, sizeof bot->cbw_bytes);
    put_le32(bot->cbw_bytes, CBW_SIGNATURE);
    put_le32(bot->cbw_bytes + AT_TAG, ++bot->tag);
    put_le32(bot->cbw_bytes + AT_LENGTH, command->length);
    bot->cbw_bytes[AT_FLAGS] = command->direction == PIPE_IN ? FLAG_IN : 0;
    bot->cbw_bytes[AT_LUN] = command->lun;
    bot->cbw_bytes[AT_CDB_SIZE] = command->cdb_size;
    memcpy(bot->cbw_bytes + AT_CDB, command->cdb, command->cdb_size);

    send_cbw(bot);
}

void bot_move(struct bot *bot, uint8_t *data, uint16_t size)
{
    assert(bot->status == BOT_WANTS_DATA && size > 0 && size <= bot->length - bot->moved);
    bot->piece = data;
    bot->piece_size = size;
    enter(bot, STAGE_DATA);
    bot->pipes->bulk(bot->pipes, bot->direction, data, size);
}

void bot_get_max_lun(struct bot *bot, uint8_t *max_lun)
{
    enter(bot, STAGE_REQUEST);
    control(bot, REQUEST_GET_MAX_LUN, 0, bot->pipes->interface, max_lun, 1);
}

void bot_get_string(struct bot *bot, uint8_t index, uint16_t language, uint8_t *data, uint8_t size)
{
    enter(bot, STAGE_REQUEST);
    control(bot, REQUEST_GET_DESCRIPTOR, DESCRIPTOR_STRING | index, language, data, size);
}

static uint32_t timeout_ms(const struct bot *bot)
{
    switch (bot->stage) {
    case STAGE_REQUEST:
        return BOT_REQUEST_TIMEOUT_MS;
    case STAGE_COMMAND:
        return BOT_PROBE_INTERVAL_MS;
    case STAGE_PROBE:
        return PROBE_MS;
    default:
        return BOT_TIMEOUT_MS;
    }
}

/*
 * A stick that answers a CBW with NAK is busy, or has missed our ACK for its last CSW and would
 * wait for ever. Reading from it tells which, and the standard allows that before a CBW: a busy
 * stick answers NAK again, and the other repeats its CSW.
 */
static void stage_timed_out(struct bot *bot)
{
    uint16_t moved = 0;
    bot->pipes->abort(bot->pipes);
    const enum pipe_status status = bot->pipes->status(bot->pipes, &moved);
    if (status != PIPE_FAILED && (bot->stage == STAGE_COMMAND || bot->stage == STAGE_PROBE)) {
        stage_ended(bot, status, moved); /* at the last moment */
    } else if (bot->stage == STAGE_PROBE) {
        send_cbw(bot);
    } else if (bot->stage == STAGE_COMMAND &&
               ++bot->probes < BOT_TIMEOUT_MS / BOT_PROBE_INTERVAL_MS) {
        enter(bot, STAGE_PROBE);
        bot->pipes->bulk(bot->pipes, PIPE_IN, bot->csw_bytes, BOT_CSW_SIZE);
    } else {
        bot->has_timed_out = true;
        bot->status = BOT_TRANSPORT_ERROR;
    }
}

bool bot_poll(struct bot *bot, uint32_t now_ms)
{
    if (bot->status != BOT_BUSY) {
        return false;
    }
    uint16_t moved = 0;
    const enum pipe_status status = bot->pipes->status(bot->pipes, &moved);
    if (status != PIPE_BUSY) {
        stage_ended(bot, status, moved);
        return true;
    }
    if (!bot->timing) {
        bot->timing = true;
        bot->deadline_ms = now_ms + timeout_ms(bot);
    }
    if ((int32_t)(now_ms - bot->deadline_ms) < 0) {
        return false;
    }
    stage_timed_out(bot);
    return true;
}
