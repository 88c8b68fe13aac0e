#include "cartsim/usb/stick.h"

#include <string.h>

#include "cartsim/usb/stick_descriptors.h"
#include "image/bytes.h"

#define COMMAND_LATENCY (100 * MICROSECOND) /* assumed, for all but reads and writes */
#define DEBOUNCE_TIME   (100 * MILLISECOND) /* what USB asks a host to wait before a reset */

enum {
    GET_MAX_LUN = USB_REQUEST(0xA1, 0xFE),
    MASS_STORAGE_RESET = USB_REQUEST(0x21, 0xFF),
};

enum {
    CBW_SIZE = 31,
    CBW_SIGNATURE = 0x43425355,
    CBW_TAG_AT = 4,
    CBW_LENGTH_AT = 8,
    CBW_FLAGS_AT = 12,
    CBW_LUN_AT = 13,
    CBW_CDB_SIZE_AT = 14,
    CBW_CDB_AT = 15,
    CBW_READS = 0x80,
    SFF_8070_CDB_SIZE = 12,

    CSW_SIZE = 13,
    CSW_SIGNATURE = 0x53425355,
    ODD_SIGNATURE = 0x55425355, /* "USBU" */
    CONSTANT_TAG = 1,
    HUGE_RESIDUE = 0x10000000,
    CSW_TAG_AT = 4,
    CSW_RESIDUE_AT = 8,
    CSW_STATUS_AT = 12,
    CSW_PHASE_ERROR = 2,

    JUNK = 0xDB,
};

static struct stick *stick_of(struct usb_device *device)
{
    return (struct stick *)device;
}

static uint32_t least(uint64_t a, uint32_t b)
{
    return a < b ? (uint32_t)a : b;
}

static bool takes(struct stick *stick, uint64_t now, enum usb_fault_kind kind)
{
    return usb_faults_take(stick->faults, now, kind);
}

static void complain(struct stick *stick, uint64_t now, const char *detail)
{
    if (!stick->confused) {
        usb_violation(stick->device.referee, now, "usb-storage", "%s", detail);
    }
}

static void log_bytes(const struct stick *stick, uint64_t now, const char *what,
                      const uint8_t *bytes, unsigned count)
{
    FILE *log = stick->config.log;
    if (!log) {
        return;
    }
    fprintf(log, "%.6f %s %s", in_seconds(now), stick->serial, what);
    for (unsigned i = 0; i < count; i++) {
        fprintf(log, " %02X", bytes[i]);
    }
    fputc('\n', log);
    fflush(log); /* it is most wanted when a run is killed */
}

static void await_command(struct stick *stick)
{
    stick->stage = STICK_COMMAND_STAGE;
    stick->command_counted = false;
}

static void recover(struct stick *stick)
{
    await_command(stick);
    stick->naks = stick->confused = false;
    stick->device.in[STICK_IN_ENDPOINT].wedged = false;
    stick->device.out[STICK_OUT_ENDPOINT].wedged = false;
}

static bool has_quirk(const struct stick *stick, uint32_t quirks)
{
    return stick->config.quirks & quirks;
}

static void count_reset(struct stick *stick, uint64_t now)
{
    bool is_writing = stick->stage == STICK_STATUS_STAGE && stick->scsi.direction == STICK_DATA_OUT;
    stick->statistics.resets_while_busy +=
        now < stick->paused_until || (is_writing && now < stick->busy_until);
}

static void reset(struct usb_device *device, uint64_t now)
{
    struct stick *stick = stick_of(device);
    log_bytes(stick, now, "port reset or power off", NULL, 0);
    count_reset(stick, now);
    recover(stick);
    stick->hangs = false;
    stick_scsi_reset(&stick->scsi);
}

static int serve_request(struct usb_device *device, uint64_t now, const struct usb_request *request,
                         uint8_t *reply)
{
    struct stick *stick = stick_of(device);
    if (request->code != GET_MAX_LUN && request->code != MASS_STORAGE_RESET) {
        return USB_REFUSED;
    }
    if (request->value != 0 || request->index != stick_interface_number(stick) ||
        request->length != (request->code == GET_MAX_LUN)) {
        complain(stick, now, "a class request has a wrong value, interface or length");
        return USB_REFUSED;
    }
    if (request->code == GET_MAX_LUN) {
        reply[0] = stick->config.quirks & STICK_CLAIMS_255_LUNS ? 255 : stick->config.luns - 1;
        return stick->config.quirks & STICK_STALLS_MAX_LUN ? USB_REFUSED : 1;
    }
    stick->statistics.reset_recoveries++;
    count_reset(stick, now);
    if (has_quirk(stick, STICK_IGNORES_RESET)) {
        stick->confused = true;
    } else {
        recover(stick); /* halts and toggles stay as they are, for the host to clear */
    }
    return 0;
}

static bool is_command_block(const struct usb_packet *packet)
{
    return packet->length == CBW_SIZE && get_le32(packet->data) == CBW_SIGNATURE;
}

/* Returns NULL if the packet is a valid and meaningful command block. */
static const char *flaw_in_command(const struct stick *stick, const struct usb_packet *packet)
{
    const uint8_t *cbw = packet->data;
    bool claims_all = stick->config.quirks & STICK_CLAIMS_255_LUNS;
    if (!is_command_block(packet)) {
        return "a command block has the wrong size or signature";
    }
    if (cbw[CBW_FLAGS_AT] & ~CBW_READS) {
        return "a command block has reserved flags set";
    }
    if (cbw[CBW_LUN_AT] >= (claims_all ? STICK_LUNS_MAX : stick->config.luns)) {
        return "a command block names a LUN that the stick does not have";
    }
    if (cbw[CBW_CDB_SIZE_AT] > STICK_CDB_MAX ||
        cbw[CBW_CDB_SIZE_AT] < stick_scsi_cdb_size(cbw[CBW_CDB_AT]) ||
        ((stick->config.quirks & STICK_IS_SFF_8070) && cbw[CBW_CDB_SIZE_AT] != SFF_8070_CDB_SIZE)) {
        return "a command block has the wrong length for its SCSI command";
    }
    return NULL;
}

static enum usb_reply receive_command(struct stick *stick, uint64_t now,
                                      const struct usb_packet *packet)
{
    const char *flaw = flaw_in_command(stick, packet);
    if (flaw) {
        complain(stick, now, flaw);
        struct usb_endpoint *in = &stick->device.in[STICK_IN_ENDPOINT];
        struct usb_endpoint *out = &stick->device.out[STICK_OUT_ENDPOINT];
        in->halted = in->wedged = out->halted = out->wedged = true;
        return USB_ACK;
    }
    const uint8_t *cbw = packet->data;
    const struct stick_scsi *scsi = &stick->scsi;
    struct stick_command *command = &stick->command;
    log_bytes(stick, now, "command", cbw + CBW_CDB_AT, cbw[CBW_CDB_SIZE_AT]);
    stick->statistics.commands++;
    stick_scsi_begin(&stick->scsi, now, cbw[CBW_LUN_AT], cbw + CBW_CDB_AT);
    *command = (struct stick_command){.tag = get_le32(cbw + CBW_TAG_AT),
                                      .expected = get_le32(cbw + CBW_LENGTH_AT)};

    bool reads = cbw[CBW_FLAGS_AT] & CBW_READS;
    command->phase_error = scsi->length > command->expected ||
                           scsi->direction == (reads ? STICK_DATA_OUT : STICK_DATA_IN);
    if (command->phase_error) {
        complain(stick, now, "a command block's length or direction contradicts its SCSI command");
    } else {
        command->good = scsi->length;
    }
    stick->stage = command->expected == 0 ? STICK_STATUS_STAGE
                   : reads                ? STICK_DATA_IN_STAGE
                                          : STICK_DATA_OUT_STAGE;
    uint64_t medium_latency = reads ? stick->config.read_latency : 0;
    stick->busy_until = now + (scsi->uses_medium ? medium_latency : COMMAND_LATENCY);
    return USB_ACK;
}

static void take_status_faults(struct stick *stick, uint64_t now)
{
    for (unsigned kind = USB_FAULT_PHASE_ERROR; kind <= USB_FAULT_SHORT_STATUS; kind++) {
        if (takes(stick, now, kind)) {
            stick->command.spoiled |= USB_FAULT_BIT(kind);
        }
    }
}

static bool pads(const struct stick *stick)
{
    return (stick->config.quirks & STICK_PADS) && !stick->command.ends_short;
}

/* Nothing from here on is processed. */
static void cut_data(struct stick_command *command, uint32_t at)
{
    command->good = least(at, command->good);
}

static enum usb_reply stall_data(struct stick *stick)
{
    stick->stage = STICK_STATUS_STAGE;
    return USB_STALL;
}

static bool miscounts(const struct stick *stick)
{
    uint32_t of_direction =
        stick->scsi.direction == STICK_DATA_OUT ? STICK_MISCOUNTS_WRITES : STICK_MISCOUNTS_READS;
    return has_quirk(stick, STICK_MISCOUNTS_RESIDUE | STICK_HAS_HUGE_RESIDUE) ||
           (stick->scsi.uses_medium && has_quirk(stick, of_direction));
}

static uint32_t residue(const struct stick *stick)
{
    const struct stick_command *command = &stick->command;
    if (has_quirk(stick, STICK_HAS_HUGE_RESIDUE)) {
        return command->expected + HUGE_RESIDUE;
    }
    return command->expected - (miscounts(stick) ? 0 : command->good);
}

static enum usb_reply send_status(struct stick *stick, struct usb_packet *packet)
{
    const struct stick_command *command = &stick->command;
    bool wrong_signature = command->spoiled & USB_FAULT_BIT(USB_FAULT_WRONG_SIGNATURE);
    bool wrong_tag = command->spoiled & USB_FAULT_BIT(USB_FAULT_WRONG_TAG);
    bool is_short = command->spoiled & USB_FAULT_BIT(USB_FAULT_SHORT_STATUS);
    uint32_t signature = has_quirk(stick, STICK_HAS_ODD_SIGNATURE) ? ODD_SIGNATURE : CSW_SIGNATURE;
    uint32_t tag = has_quirk(stick, STICK_HAS_CONSTANT_TAG) ? CONSTANT_TAG : command->tag;
    bool phase_error =
        command->phase_error || (command->spoiled & USB_FAULT_BIT(USB_FAULT_PHASE_ERROR));

    put_le32(packet->data, wrong_signature ? CBW_SIGNATURE : signature);
    put_le32(packet->data + CSW_TAG_AT, tag - wrong_tag);
    put_le32(packet->data + CSW_RESIDUE_AT, residue(stick));
    packet->data[CSW_STATUS_AT] = phase_error ? CSW_PHASE_ERROR : stick->scsi.failed;
    packet->length = CSW_SIZE - is_short;
    return USB_DATA;
}

static enum usb_reply send_data(struct stick *stick, uint64_t now, struct usb_packet *packet)
{
    struct stick_command *command = &stick->command;
    uint32_t block_size = stick->config.block_size;
    if (command->moved < command->good && command->moved == command->filled) {
        command->filled += block_size;
        if (!stick_scsi_fill(&stick->scsi, now)) {
            cut_data(command, command->moved);
        }
    }
    uint32_t left = command->moved < command->good ? command->good - command->moved : 0;
    if (left > 0 && command->offered == 0 && takes(stick, now, USB_FAULT_SHORT_DATA)) {
        left = command->moved % block_size == 0 ? 0 : least(left, USB_PACKET_MAX) / 2;
        cut_data(command, command->moved + left);
        command->ends_short = true;
    }
    if (left == 0 && !command->ends_short && !pads(stick)) {
        enum usb_reply stall = stall_data(stick);
        return stick->config.quirks & STICK_SKIPS_STALL ? send_status(stick, packet) : stall;
    }
    /* Only a failure is padded: a reply that is merely shorter than asked for ends short. */
    bool padded = left == 0 && pads(stick) && (stick->scsi.failed || command->phase_error);
    packet->length = least(padded ? command->expected - command->moved : left, USB_PACKET_MAX);
    if (padded || (command->spoiled && stick->scsi.uses_medium)) {
        memset(packet->data, JUNK, packet->length);
    } else {
        memcpy(packet->data, stick->scsi.buffer + command->moved % block_size, packet->length);
    }
    command->offered = packet->length;
    return USB_DATA;
}

static enum usb_reply receive_data(struct stick *stick, uint64_t now,
                                   const struct usb_packet *packet)
{
    struct stick_command *command = &stick->command;
    uint32_t block_size = stick->config.block_size;
    if (packet->length != least(command->expected - command->moved, USB_PACKET_MAX)) {
        complain(stick, now, "a data stage is shorter or longer than its command block said");
        command->phase_error = true;
        cut_data(command, command->moved);
        stick->stage = STICK_STATUS_STAGE;
        return USB_ACK;
    }
    if (command->moved < command->good && takes(stick, now, USB_FAULT_SHORT_DATA)) {
        cut_data(command, command->moved - command->moved % block_size);
        command->ends_short = true;
        if (miscounts(stick)) {
            stick_scsi_abort(&stick->scsi); /* its residue cannot tell */
        }
    }
    if (command->moved >= command->good && !command->ends_short && !pads(stick)) {
        return stall_data(stick);
    }
    memcpy(stick->scsi.buffer + command->moved % block_size, packet->data, packet->length);
    command->moved += packet->length;
    stick->statistics.bytes_out += packet->length;
    if (command->moved <= command->good && command->moved % block_size == 0 && !command->spoiled &&
        !stick_scsi_drain(&stick->scsi, now)) {
        cut_data(command, command->moved - block_size);
    }
    if (command->moved == command->expected) {
        stick->stage = STICK_STATUS_STAGE;
        stick->busy_until = now + stick->config.write_latency;
    }
    return USB_ACK;
}

static bool is_busy(struct stick *stick, uint64_t now)
{
    if (takes(stick, now, USB_FAULT_PAUSE)) {
        stick->paused_until = now + stick->faults->length[USB_FAULT_PAUSE];
    }
    stick->naks |= takes(stick, now, USB_FAULT_NAK);
    return stick->naks || now < stick->paused_until || now < stick->busy_until;
}

static bool takes_stall(struct stick *stick, uint64_t now)
{
    static const enum usb_fault_kind of_stage[] = {
        [STICK_COMMAND_STAGE] = USB_FAULT_STALL_COMMAND,
        [STICK_DATA_IN_STAGE] = USB_FAULT_STALL_DATA,
        [STICK_DATA_OUT_STAGE] = USB_FAULT_STALL_DATA,
        [STICK_STATUS_STAGE] = USB_FAULT_STALL_STATUS,
    };
    if (!takes(stick, now, of_stage[stick->stage]) && !takes(stick, now, USB_FAULT_STALL)) {
        return false;
    }
    if (stick->stage == STICK_COMMAND_STAGE) {
        await_command(stick);
    } else if (stick->stage != STICK_STATUS_STAGE) {
        stick_scsi_abort(&stick->scsi);
        cut_data(&stick->command, stick->command.moved);
        stick->stage = STICK_STATUS_STAGE;
    }
    return true;
}

static enum usb_reply bulk_in(struct usb_device *device, uint64_t now, struct usb_packet *packet)
{
    struct stick *stick = stick_of(device);
    bool sends_data = stick->stage == STICK_DATA_IN_STAGE;
    if ((!sends_data && stick->stage != STICK_STATUS_STAGE) || is_busy(stick, now)) {
        return USB_NAK;
    }
    if (takes_stall(stick, now)) {
        return USB_STALL;
    }
    take_status_faults(stick, now);
    return sends_data ? send_data(stick, now, packet) : send_status(stick, packet);
}

static void bulk_sent(struct usb_device *device, uint64_t now)
{
    struct stick *stick = stick_of(device);
    struct stick_command *command = &stick->command;
    usb_faults_see_packet(stick->faults);
    if (stick->stage == STICK_STATUS_STAGE) {
        struct usb_packet status;
        send_status(stick, &status);
        log_bytes(stick, now, "status", status.data, status.length);
        stick->statistics.failed_commands += stick->scsi.failed;
        await_command(stick);
        return;
    }
    command->moved += command->offered;
    stick->statistics.bytes_in += command->offered;
    bool is_complete = command->moved == command->expected;
    command->ends_short |= is_complete;
    if (command->offered < USB_PACKET_MAX ||
        (is_complete && !(stick->config.quirks & STICK_ADDS_EMPTY_PACKET))) {
        stick->stage = STICK_STATUS_STAGE;
    }
    command->offered = 0;
}

static enum usb_reply bulk_out(struct usb_device *device, uint64_t now,
                               const struct usb_packet *packet)
{
    struct stick *stick = stick_of(device);
    bool awaits_command = stick->stage == STICK_COMMAND_STAGE;
    if (!awaits_command && stick->stage != STICK_DATA_OUT_STAGE) {
        complain(stick, now, "the host sends more before it has read the last command's status");
        stick->confused = true; /* once is enough */
        return USB_NAK;
    }
    if (is_busy(stick, now)) {
        return USB_NAK;
    }
    if (takes_stall(stick, now)) {
        return USB_STALL;
    }
    if (!awaits_command) {
        take_status_faults(stick, now);
    }
    enum usb_reply reply =
        awaits_command ? receive_command(stick, now, packet) : receive_data(stick, now, packet);
    if (reply == USB_ACK) {
        usb_faults_see_packet(stick->faults);
    }
    return reply;
}

void stick_init(struct stick *stick, const struct stick_config *config, unsigned number,
                const struct usb_medium *medium, struct usb_faults *faults,
                const struct usb_referee *referee)
{
    static const struct usb_class class = {.reset = reset,
                                           .request = serve_request,
                                           .in = bulk_in,
                                           .sent = bulk_sent,
                                           .out = bulk_out};
    *stick = (struct stick){.config = *config, .faults = faults};
    stick->scsi = (struct stick_scsi){.config = &stick->config,
                                      .faults = faults,
                                      .statistics = &stick->statistics,
                                      .medium = medium};
    snprintf(stick->serial, sizeof stick->serial, "CA57%08X", number);
    stick_describe(stick, &class, referee);
    stick->device.debounce_time = has_quirk(stick, STICK_NEEDS_DEBOUNCE) ? DEBOUNCE_TIME : 0;
}

void stick_power_on(struct stick *stick, uint64_t now)
{
    stick->busy_until = stick->paused_until = stick->noisy_until = 0;
    stick->device.powered_at = now;
    stick_scsi_power_on(&stick->scsi, now);
}

void stick_foresee(struct stick *stick, const struct usb_packet *packet)
{
    if (stick->stage == STICK_COMMAND_STAGE && !stick->command_counted &&
        packet->token == USB_OUT && packet->endpoint == STICK_OUT_ENDPOINT &&
        is_command_block(packet)) {
        uint64_t length = get_le32(packet->data + CBW_LENGTH_AT);
        uint32_t packets = 2 + (length + USB_PACKET_MAX - 1) / USB_PACKET_MAX;
        usb_faults_see_command(stick->faults, stick_scsi_type(packet->data[CBW_CDB_AT]), packets);
        stick->command_counted = true;
    }
}

void stick_lose_step(struct stick *stick, const struct usb_packet *packet)
{
    usb_device_endpoint(&stick->device, packet)->out_of_step = true;
    stick->confused = true;
}

static bool is_noisy(struct stick *stick, uint64_t now)
{
    if (takes(stick, now, USB_FAULT_CRC)) {
        stick->noisy_until = now + stick->faults->length[USB_FAULT_CRC];
        return true;
    }
    return now < stick->noisy_until;
}

static enum usb_reply control_transaction(struct stick *stick, uint64_t now,
                                          struct usb_packet *packet)
{
    if (packet->token != USB_SETUP) {
        return stick->hangs ? USB_NAK : usb_device_transact(&stick->device, now, packet);
    }
    log_bytes(stick, now, "request", packet->data, packet->length);
    if (stick->hangs || takes(stick, now, USB_FAULT_STALL_CONTROL)) {
        stick->device.in[0].halted = stick->device.out[0].halted = true;
        return USB_ACK; /* a SETUP cannot be refused; the next stage is */
    }
    return usb_device_transact(&stick->device, now, packet);
}

enum usb_reply stick_transact(struct stick *stick, uint64_t now, struct usb_packet *packet)
{
    if (packet->endpoint == 0) {
        return control_transaction(stick, now, packet);
    }
    stick->hangs |= takes(stick, now, USB_FAULT_HANG);
    if (stick->hangs) {
        return USB_NAK;
    }
    if (packet->token == USB_OUT && is_noisy(stick, now)) {
        return USB_SILENCE;
    }
    if (takes(stick, now, USB_FAULT_TOGGLE)) {
        struct usb_endpoint *endpoint = usb_device_endpoint(&stick->device, packet);
        endpoint->data1 = !endpoint->data1;
        stick_lose_step(stick, packet);
    }
    enum usb_reply reply = usb_device_transact(&stick->device, now, packet);
    if (reply == USB_DATA && is_noisy(stick, now)) {
        return USB_GARBLED;
    }
    if (reply == USB_ACK && takes(stick, now, USB_FAULT_LOST_ACK)) {
        stick_lose_step(stick, packet);
        return USB_SILENCE;
    }
    return reply;
}

void stick_acknowledge(struct stick *stick, uint64_t now, const struct usb_packet *packet)
{
    if (packet->endpoint != 0 && takes(stick, now, USB_FAULT_LOST_ACK)) {
        stick_lose_step(stick, packet);
    } else {
        usb_device_acknowledge(&stick->device, now, packet);
    }
}
