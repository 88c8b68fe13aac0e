#include "storage/link.h"

enum stage {
    STAGE_REQUEST,
    STAGE_COMMAND,
    STAGE_SENSE,
    STAGE_RECOVERY,
};

static void enter(struct link *link, enum stage stage)
{
    link->stage = stage;
    link->status = BOT_BUSY;
    link->sense = (struct scsi_sense){.problem = SCSI_NO_SENSE};
}

static void send(struct link *link, enum stage stage, struct bot_command command, uint8_t *data)
{
    enter(link, stage);
    link->data = data;
    command.lun = link->lun;
    if (link->bot.pipes->pads_commands) {
        command.cdb_size = BOT_CDB_MAX;
    }
    bot_start(&link->bot, &command);
}

void link_open(struct link *link, struct pipes *pipes)
{
    link->bot.pipes = pipes;
    link->status = link->bot.status = BOT_PASSED;
    link->errors = 0;
    link->is_port_reset = link->bot.ignores_residue = false;
    link->bot.is_retry = link->bot.is_just_reset = true;
}

void link_clear_errors(struct link *link)
{
    link->errors = 0;
    link->bot.is_retry = false;
}

void link_check_residue(struct link *link)
{
    struct bot *bot = &link->bot;
    if (bot->moved == bot->length && bot->residue) {
        bot->ignores_residue = true;
        link->size = bot->moved;
    }
}

void link_start(struct link *link, struct bot_command command, uint8_t lun, uint8_t *data)
{
    link->lun = lun;
    send(link, STAGE_COMMAND, command, data);
}

void link_move(struct link *link, uint8_t *data, uint16_t size)
{
    link->status = BOT_BUSY;
    bot_move(&link->bot, data, size);
}

void link_abort(struct link *link)
{
    enter(link, STAGE_RECOVERY);
    link->bot.is_retry = true;
    bot_recover(&link->bot);
}

void link_await_request(struct link *link)
{
    enter(link, STAGE_REQUEST);
}

static void recover(struct link *link)
{
    if (link->stage != STAGE_RECOVERY && ++link->errors < LINK_ERRORS_BEFORE_PORT_RESET) {
        link_abort(link);
        return;
    }
    link->status = BOT_TRANSPORT_ERROR;
    link->is_port_reset = true;
    link->bot.pipes->reset_port(link->bot.pipes);
}

static void ended(struct link *link)
{
    const struct bot *bot = &link->bot;
    const uint32_t confirmed = bot->length - bot->residue;
    link->size = link->stage == STAGE_REQUEST || bot->moved < confirmed ? bot->moved : confirmed;

    if (link->stage == STAGE_COMMAND && bot->status == BOT_FAILED) {
        send(link, STAGE_SENSE, scsi_query(SCSI_REQUEST_SENSE), link->sense_reply);
    } else if (link->stage == STAGE_SENSE) {
        if (bot->status == BOT_PASSED) {
            link->sense = scsi_parse_sense(link->sense_reply, link->size);
        }
        link->status = BOT_FAILED;
    } else {
        link->status = link->stage == STAGE_RECOVERY ? BOT_TRANSPORT_ERROR : bot->status;
    }
}

bool link_poll(struct link *link, uint32_t now_ms)
{
    if (link->status != BOT_BUSY) {
        return false;
    }
    const bool has_worked = bot_poll(&link->bot, now_ms);
    const enum bot_status status = link->bot.status;
    if (status == BOT_BUSY) {
        return has_worked;
    }
    if (status == BOT_WANTS_DATA && link->data) {
        bot_move(&link->bot, link->data, link->bot.length);
    } else if (status == BOT_WANTS_DATA) {
        link->status = BOT_WANTS_DATA;
    } else if (status == BOT_TRANSPORT_ERROR && link->stage != STAGE_REQUEST) {
        recover(link); /* the control pipe needs no recovery: each request starts it afresh */
    } else {
        ended(link);
    }
    return true;
}
