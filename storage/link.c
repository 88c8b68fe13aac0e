#include "storage/link.h"

enum stage {
    STAGE_QUESTION,
    STAGE_COMMAND,
    STAGE_SENSE,
    STAGE_RECOVERY,
};

static void enter(struct link *link, enum stage stage)
{
    link->stage = stage;
    link->status = BOT_BUSY;
    link->sense = (struct scsi_sense){.problem = SCSI_UNEXPLAINED};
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
    link->breaks = 0;
    link->is_lost = link->bot.ignores_residue = false;
    link->bot.is_patient = link->bot.is_fresh = true;
}

void link_forgive(struct link *link)
{
    link->breaks = 0;
    link->bot.is_patient = false;
}

void link_judge_residue(struct link *link)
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

void link_interrupt(struct link *link)
{
    enter(link, STAGE_RECOVERY);
    link->bot.is_patient = true;
    bot_recover(&link->bot);
}

void link_await_answer(struct link *link)
{
    enter(link, STAGE_QUESTION);
}

static void broke(struct link *link)
{
    if (link->stage != STAGE_RECOVERY && ++link->breaks < LINK_BREAKS_BEFORE_PORT_RESET) {
        link_interrupt(link);
        return;
    }
    link->status = BOT_BROKEN;
    link->is_lost = true;
    link->bot.pipes->reset_port(link->bot.pipes);
}

static void ended(struct link *link)
{
    const struct bot *bot = &link->bot;
    const uint32_t vouched = bot->length - bot->residue;
    link->size = link->stage == STAGE_QUESTION || bot->moved < vouched ? bot->moved : vouched;

    if (link->stage == STAGE_COMMAND && bot->status == BOT_FAILED) {
        send(link, STAGE_SENSE, scsi_query(SCSI_REQUEST_SENSE), link->sense_reply);
    } else if (link->stage == STAGE_SENSE) {
        if (bot->status == BOT_PASSED) {
            link->sense = scsi_parse_sense(link->sense_reply, link->size);
        }
        link->status = BOT_FAILED;
    } else {
        link->status = link->stage == STAGE_RECOVERY ? BOT_BROKEN : bot->status;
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
    } else if (status == BOT_BROKEN && link->stage != STAGE_QUESTION) {
        broke(link); /* the control pipe needs no recovery: each request starts it afresh */
    } else {
        ended(link);
    }
    return true;
}
