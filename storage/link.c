#include "storage/link.h"

enum stage {
    STAGE_REQUEST,
    STAGE_COMMAND,
    STAGE_SENSE,
};

static void enter(struct link *link, enum stage stage)
{
    link->stage = stage;
    link->status = BOT_BUSY;
    link->moves_blocks = link->bot.has_timed_out = false;
    link->sense = (struct scsi_sense){.problem = SCSI_UNKNOWN};
}

static void send(struct link *link, enum stage stage, struct bot_command command, uint8_t *data)
{
    enter(link, stage);
    link->data = data;
    link->moves_blocks = command.length >= DISK_SECTOR_SIZE;
    command.lun = link->lun;
    if (link->bot.pipes->pads_commands) {
        command.cdb_size = BOT_CDB_MAX;
    }
    bot_start(&link->bot, &command);
}

void link_open(struct link *link, struct pipes *pipes)
{
    *link = (struct link){.bot = {.pipes = pipes, .status = BOT_PASSED, .tag = link->bot.tag},
                          .status = BOT_PASSED};
}

static bool has_moved_all(const struct link *link)
{
    return link->bot.status == BOT_PASSED && link->bot.moved == link->bot.length;
}

void link_check_residue(struct link *link)
{
    if (has_moved_all(link) && link->bot.csw.residue) {
        link->ignores_all_residues = true;
        link->size = link->bot.moved;
    }
}

bool link_has_doubtful_residue(const struct link *link)
{
    return link->moves_blocks && has_moved_all(link) && link->size != link->bot.length &&
           link->residues[link->bot.direction] == LINK_RESIDUES_UNKNOWN;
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
    link->status = BOT_TRANSPORT_ERROR;
    link->is_port_reset = true;
    link->bot.pipes->reset_port(link->bot.pipes);
}

void link_await_request(struct link *link)
{
    enter(link, STAGE_REQUEST);
}

static uint32_t confirmed_size(const struct link *link)
{
    const struct bot *bot = &link->bot;
    if (link->stage == STAGE_REQUEST || link->ignores_all_residues ||
        (link->moves_blocks && link->residues[bot->direction] == LINK_RESIDUES_WRONG)) {
        return bot->moved;
    }
    const uint32_t processed = bot->csw.residue < bot->length ? bot->length - bot->csw.residue : 0;
    return bot->moved < processed ? bot->moved : processed;
}

static void ended(struct link *link)
{
    const struct bot *bot = &link->bot;
    if (link->moves_blocks && has_moved_all(link) && bot->csw.residue == 0) {
        link->residues[bot->direction] = LINK_RESIDUES_RIGHT;
    }
    link->size = confirmed_size(link);

    if (link->stage == STAGE_COMMAND && bot->status == BOT_FAILED) {
        send(link, STAGE_SENSE, scsi_query(SCSI_REQUEST_SENSE), link->sense_reply);
    } else if (link->stage == STAGE_SENSE) {
        if (bot->status == BOT_PASSED) {
            link->sense = scsi_parse_sense(link->sense_reply, link->size);
        }
        link->status = BOT_FAILED;
    } else {
        link->status = bot->status;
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
        link_abort(link); /* the control pipe needs no recovery: each request starts it afresh */
    } else {
        ended(link);
    }
    return true;
}
