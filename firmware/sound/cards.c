#include "firmware/sound/cards.h"

#include "firmware/usb/epx.h"
#include "firmware/usb/host.h"
#include "host/usbh.h"
#include "image/bytes.h"

enum {
    NONE = 0, /* as an address */
    STAGE_TIMEOUT_MS = 500,
    REQUEST_READS = 0x80,
    AT_REQUEST_LENGTH = 6,
};

enum stage {
    SETUP,
    DATA,
    STATUS,
};

static const struct card_player *player;
static uint8_t control_packet_sizes[CFG_TUH_DEVICE_MAX + 1]; /* of the candidates, by address */
static uint8_t examined, reported;                           /* addresses */
static struct card_report report;

static struct card_setup setup;
static struct epx_transfer transfer;
static enum stage stage;
static uint16_t reply_size;

static bool has_card(void)
{
    return report.verdict == AUDIO_USABLE;
}

static void submit(enum stage next, enum epx_token token, uint8_t *data, uint16_t size)
{
    stage = next;
    transfer = (struct epx_transfer){.token = token,
                                     .address = examined,
                                     .packet_size = control_packet_sizes[examined],
                                     .toggle = true,
                                     .timeout_ms = STAGE_TIMEOUT_MS,
                                     .size = size,
                                     .data = data};
    epx_submit(&transfer);
}

static void conclude(void)
{
    if (setup.verdict > report.verdict) {
        report.verdict = setup.verdict;
        memcpy(report.name, setup.name, sizeof report.name);
        reported = examined;
    }
    control_packet_sizes[examined] = 0;
    examined = NONE;
    if (has_card() && player) {
        player->start(reported, &setup.output);
    }
}

static void begin_request(void)
{
    reply_size = 0;
    if (card_setup_next(&setup)) {
        submit(SETUP, EPX_SETUP, setup.request, sizeof setup.request);
    } else {
        conclude();
    }
}

static void continue_request(void)
{
    const uint16_t length = get_le16(setup.request + AT_REQUEST_LENGTH);
    const bool reads = setup.request[0] & REQUEST_READS;
    if (transfer.status != PIPE_DONE || stage == STATUS) {
        card_setup_take(&setup, transfer.status == PIPE_DONE, reply_size);
        begin_request();
    } else if (stage == SETUP && length) {
        submit(DATA, reads ? EPX_IN : EPX_OUT, setup.data, length);
    } else {
        reply_size = reads ? transfer.moved : 0;
        submit(STATUS, reads ? EPX_OUT : EPX_IN, setup.request, 0);
    }
}

bool cards_poll(void)
{
    if (examined) {
        const bool has_ended = transfer.status != PIPE_BUSY;
        if (has_ended) {
            continue_request();
        }
        return has_ended;
    }
    for (uint8_t address = 1; address <= CFG_TUH_DEVICE_MAX && !has_card(); address++) {
        if (control_packet_sizes[address]) {
            examined = address;
            card_setup_begin(&setup);
            begin_request();
            return true;
        }
    }
    return false;
}

/* A low-speed device cannot have isochronous endpoints. */
static void add(uint8_t address, uint8_t place, const struct usb_function *function)
{
    (void)place;
    if (function->kind == USB_FUNCTION_NONE && tuh_speed_get(address) != TUSB_SPEED_LOW) {
        control_packet_sizes[address] = function->control_packet_size;
    }
}

static void remove_device(uint8_t address)
{
    control_packet_sizes[address] = 0;
    if (address == examined) {
        epx_abort(&transfer);
        examined = NONE;
    }
    if (address == reported) {
        if (has_card() && player) {
            player->stop();
        }
        report = (struct card_report){0};
        reported = NONE;
    }
}

static bool is_in_use(void)
{
    return has_card() && player;
}

void cards_init(const struct card_player *the_player)
{
    static struct host_client client = {
        .added = add, .removed = remove_device, .in_use = is_in_use};
    player = the_player;
    host_add_client(&client);
}

const struct card_report *cards_report(void)
{
    return &report;
}
