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
    STAGE_RESET,
    STAGE_RESET_IN,
    STAGE_RESET_OUT,
};

/* The Command Block Wrapper and the Command Status Wrapper. */
enum {
    CBW_SIGNATURE = 0x43425355, /* "USBC" */
    CSW_SIGNATURE = 0x53425355, /* "USBS" */
    AT_TAG = 4,
    AT_LENGTH = 8,
    AT_FLAGS = 12,
    AT_LUN = 13,
    AT_CDB_SIZE = 14,
    AT_CDB = 15,
    AT_RESIDUE = 8,
    AT_STATUS = 12,
    FLAG_IN = 0x80,
    STATUS_PASSED = 0,
    STATUS_FAILED = 1,
};

/* Control requests: bRequest in the high byte, bmRequestType in the low. */
enum request {
    REQUEST_CLEAR_ENDPOINT_FEATURE = 0x0102,
    REQUEST_GET_DESCRIPTOR = 0x0680,
    REQUEST_GET_MAX_LUN = 0xFEA1,
    REQUEST_RESET = 0xFF21,
};

enum {
    FEATURE_HALT = 0,
    DESCRIPTOR_STRING = 0x0300,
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
    bot->pipes->bulk(bot->pipes, PIPE_IN, bot->wrapper, BOT_CSW_SIZE);
}

static void continue_data(struct bot *bot)
{
    if (bot->moved < bot->length) {
        bot->status = BOT_WANTS_DATA;
    } else {
        read_csw(bot);
    }
}

static bool is_valid_csw(const struct bot *bot, const uint8_t *wrapper)
{
    return get_le32(wrapper) == CSW_SIGNATURE && get_le32(wrapper + AT_TAG) == bot->tag;
}

static void take_csw(struct bot *bot, const uint8_t *wrapper)
{
    bot->residue = bot->ignores_residue ? 0 : get_le32(wrapper + AT_RESIDUE);
    if (!is_valid_csw(bot, wrapper) || bot->residue > bot->length) {
        bot->status = BOT_TRANSPORT_ERROR;
    } else if (wrapper[AT_STATUS] == STATUS_PASSED) {
        bot->status = BOT_PASSED;
    } else {
        bot->status = wrapper[AT_STATUS] == STATUS_FAILED ? BOT_FAILED : BOT_TRANSPORT_ERROR;
    }
}

static void data_ended(struct bot *bot, enum pipe_status status, uint16_t moved)
{
    bot->moved += moved;
    if (status == PIPE_STALLED) {
        clear_halt(bot, STAGE_CLEAR_DATA_HALT, bot->direction);
    } else if (moved == bot->piece_size) {
        continue_data(bot);
    } else if (moved >= BOT_CSW_SIZE && is_valid_csw(bot, bot->piece + moved - BOT_CSW_SIZE)) {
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
        take_csw(bot, bot->wrapper);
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
        bot->residue = 0;
        bot->status = status == PIPE_DONE ? BOT_PASSED : BOT_FAILED;
        break;
    case STAGE_COMMAND:
        bot->is_just_reset = false;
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
    case STAGE_RESET:
        clear_halt(bot, STAGE_RESET_IN, PIPE_IN);
        break;
    case STAGE_RESET_IN:
        clear_halt(bot, STAGE_RESET_OUT, PIPE_OUT);
        break;
    case STAGE_RESET_OUT:
        bot->is_just_reset = true;
        bot->status = BOT_PASSED;
        break;
    }
}

void bot_start(struct bot *bot, const struct bot_command *command)
{
    assert(command->cdb_size <= BOT_CDB_MAX);
    bot->direction = command->direction;
    bot->length = command->length;
    bot->moved = 0;
    bot->status_retried = false;

    memset(bot->wrapper, 0, sizeof bot->wrapper);
    put_le32(bot->wrapper, CBW_SIGNATURE);
    put_le32(bot->wrapper + AT_TAG, ++bot->tag);
    put_le32(bot->wrapper + AT_LENGTH, command->length);
    bot->wrapper[AT_FLAGS] = command->direction == PIPE_IN ? FLAG_IN : 0;
    bot->wrapper[AT_LUN] = command->lun;
    bot->wrapper[AT_CDB_SIZE] = command->cdb_size;
    memcpy(bot->wrapper + AT_CDB, command->cdb, command->cdb_size);

    enter(bot, STAGE_COMMAND);
    bot->pipes->bulk(bot->pipes, PIPE_OUT, bot->wrapper, BOT_CBW_SIZE);
}

void bot_move(struct bot *bot, uint8_t *data, uint16_t size)
{
    assert(bot->status == BOT_WANTS_DATA && size > 0 && size <= bot->length - bot->moved);
    bot->piece = data;
    bot->piece_size = size;
    enter(bot, STAGE_DATA);
    bot->pipes->bulk(bot->pipes, bot->direction, data, size);
}

void bot_recover(struct bot *bot)
{
    enter(bot, STAGE_RESET);
    control(bot, REQUEST_RESET, 0, bot->pipes->interface, NULL, 0);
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
    if (bot->stage == STAGE_REQUEST || (bot->stage == STAGE_COMMAND && !bot->is_just_reset)) {
        return BOT_SHORT_TIMEOUT_MS;
    }
    return bot->is_retry ? BOT_TIMEOUT_MS : BOT_FIRST_TIMEOUT_MS;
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
    bot->pipes->abort(bot->pipes);
    bot->status = BOT_TRANSPORT_ERROR;
    return true;
}
