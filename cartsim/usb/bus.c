#include "cartsim/usb/bus.h"

#include "cartsim/usb/keyboard.h"

enum {
    KEYBOARD_PORT,
    STICK_PORT,
    SECOND_STICK_PORT,
    SOUND_CARD_PORT,
};

#define HANDLING_FAULTS (USB_FAULT_RANGE(USB_FAULT_UNPLUG, USB_FAULT_BOUNCE) | USB_HUB_FAULTS)

static bool has_stick(const struct usb_bus *bus, enum usb_stick_role role)
{
    return bus->config.media[role].size != 0;
}

static struct usb_device *in_socket(struct usb_bus *bus)
{
    if (!bus->powered) {
        return NULL;
    }
    if (bus->config.has_hub) {
        return bus->hub_plugged ? &bus->hub.device : NULL;
    }
    if (bus->config.has_keyboard) {
        return &bus->keyboard;
    }
    if (bus->sound_pluggings % 2) {
        return &bus->sound_card.device;
    }
    return bus->stick_plugged ? &bus->stick->device : NULL;
}

static void power_sticks(struct usb_bus *bus, uint64_t now)
{
    for (unsigned role = 0; role < USB_STICKS; role++) {
        stick_power_on(&bus->sticks[role], now);
    }
}

static void plug_stick(struct usb_bus *bus, uint64_t now, bool plugged)
{
    if (plugged == bus->stick_plugged || !has_stick(bus, USB_FIRST_STICK)) {
        return;
    }
    bus->stick_plugged = plugged;
    if (plugged) {
        stick_power_on(bus->stick, now);
    }
    if (bus->config.has_hub) {
        usb_hub_plug(&bus->hub, now, STICK_PORT, plugged ? &bus->stick->device : NULL);
    } else if (plugged) {
        bus->connections++;
    } else {
        usb_device_lose_power(&bus->stick->device, now);
    }
}

/* Sets `supply`, which is one of the conditions for the socket's device to have power. */
static void switch_socket(struct usb_bus *bus, uint64_t now, bool *supply, bool on)
{
    struct usb_device *before = in_socket(bus);
    *supply = on;
    if (before && !in_socket(bus)) {
        usb_device_lose_power(before, now);
    } else if (!before && in_socket(bus)) {
        bus->connections++;
        power_sticks(bus, now);
    }
}

void usb_bus_set_power(struct usb_bus *bus, uint64_t now, bool on)
{
    switch_socket(bus, now, &bus->powered, on);
}

void usb_bus_init(struct usb_bus *bus, const struct usb_bus_config *config,
                  struct usb_faults *faults)
{
    *bus = (struct usb_bus){.config = *config,
                            .faults = faults,
                            .stick = &bus->sticks[USB_FIRST_STICK],
                            .hub_plugged = true,
                            .replug_at = NEVER,
                            .replug_hub_at = NEVER,
                            .insert_at = NEVER,
                            .bounce_at = NEVER,
                            .keyboard_at = config->has_keyboard ? config->keyboard_at : NEVER};
    const struct usb_referee *referee = &bus->config.referee;
    bus->config.has_hub |=
        has_stick(bus, USB_SECOND_STICK) ||
        config->has_keyboard + has_stick(bus, USB_FIRST_STICK) + (config->sound.recording != NULL) >
            1;
    usb_hub_init(&bus->hub, faults, referee, config->hub_interval_ms);
    usb_keyboard_init(&bus->keyboard, referee);
    sound_card_init(&bus->sound_card, &bus->config.sound, referee);
    for (unsigned role = 0; role < USB_STICKS; role++) {
        stick_init(&bus->sticks[role], &config->stick, role + 1, &bus->config.media[role],
                   role == USB_SECOND_STICK ? &bus->no_faults : faults, referee);
    }
    if (has_stick(bus, USB_SECOND_STICK)) {
        usb_hub_plug(&bus->hub, 0, SECOND_STICK_PORT, &bus->sticks[USB_SECOND_STICK].device);
    }
    plug_stick(bus, 0, true);
    usb_bus_set_power(bus, 0, true);
    usb_bus_run(bus, 0);
}

/* When what this fault took out goes back in. */
static uint64_t return_time(const struct usb_bus *bus, uint64_t now, enum usb_fault_kind kind)
{
    uint64_t length = bus->faults->length[kind];
    return length ? now + length : NEVER;
}

static bool returns(struct usb_bus *bus, uint64_t now, uint64_t *time, enum usb_fault_kind kind)
{
    if (!usb_faults_take(bus->faults, now, kind) && now < *time) {
        return false;
    }
    *time = NEVER;
    return true;
}

static void handle_stick(struct usb_bus *bus, uint64_t now)
{
    struct stick *first = &bus->sticks[USB_FIRST_STICK];
    if (usb_faults_take(bus->faults, now, USB_FAULT_UNPLUG)) {
        plug_stick(bus, now, false);
        bus->replug_at = return_time(bus, now, USB_FAULT_UNPLUG);
    }
    if (has_stick(bus, USB_SPARE_STICK) && usb_faults_take(bus->faults, now, USB_FAULT_SWAP)) {
        plug_stick(bus, now, false);
        bus->stick = bus->stick == first ? &bus->sticks[USB_SPARE_STICK] : first;
        bus->replug_at = now + bus->faults->length[USB_FAULT_SWAP];
    }
    if (returns(bus, now, &bus->replug_at, USB_FAULT_REPLUG)) {
        plug_stick(bus, now, true);
    }
}

static void handle_bounce(struct usb_bus *bus, uint64_t now)
{
    /* Assumed: how long the contacts stay open and closed, in turn. */
    static const uint8_t spans_ms[] = {2, 5, 1, 40, 8, 3, 4, 70, 15, 20};
    if (usb_faults_take(bus->faults, now, USB_FAULT_BOUNCE)) {
        bus->bounce_at = now;
        bus->bounce_end = return_time(bus, now, USB_FAULT_BOUNCE);
        bus->bounces = 0;
    }
    if (now < bus->bounce_at) {
        return;
    }
    bool is_over = now >= bus->bounce_end;
    plug_stick(bus, now, is_over || bus->bounces % 2);
    uint64_t span = spans_ms[bus->bounces++ % sizeof spans_ms] * MILLISECOND;
    bus->bounce_at = is_over ? NEVER : earlier(now + span, bus->bounce_end);
}

static void handle_hub(struct usb_bus *bus, uint64_t now)
{
    usb_hub_take_faults(&bus->hub, now, STICK_PORT);
    if (usb_faults_take(bus->faults, now, USB_FAULT_UNPLUG_HUB)) {
        switch_socket(bus, now, &bus->hub_plugged, false);
        bus->replug_hub_at = return_time(bus, now, USB_FAULT_UNPLUG_HUB);
    }
    if (returns(bus, now, &bus->replug_hub_at, USB_FAULT_REPLUG_HUB)) {
        switch_socket(bus, now, &bus->hub_plugged, true);
    }
    if (now >= bus->keyboard_at) {
        bus->keyboard_at = NEVER;
        usb_hub_plug(&bus->hub, now, KEYBOARD_PORT, &bus->keyboard);
    }
}

static void handle_card(struct usb_bus *bus, uint64_t now)
{
    struct stick_scsi *reader = &bus->stick->scsi;
    const struct usb_medium *first = &bus->config.media[USB_FIRST_STICK];
    const struct usb_medium *spare = &bus->config.media[USB_SPARE_STICK];
    if (usb_faults_take(bus->faults, now, USB_FAULT_EJECT)) {
        stick_scsi_change_medium(reader, NULL);
        bus->insert_at = return_time(bus, now, USB_FAULT_EJECT);
    }
    if (has_stick(bus, USB_SPARE_STICK) && usb_faults_take(bus->faults, now, USB_FAULT_SWAP_CARD)) {
        stick_scsi_change_medium(reader, reader->medium == first ? spare : first);
        stick_scsi_change_medium(reader, NULL);
        bus->insert_at = now + bus->faults->length[USB_FAULT_SWAP_CARD];
    }
    if (returns(bus, now, &bus->insert_at, USB_FAULT_INSERT) && reader->ejected) {
        stick_scsi_change_medium(reader, reader->medium);
    }
}

static uint64_t next_sound_plugging(const struct usb_bus *bus)
{
    const struct sound_config *sound = &bus->config.sound;
    return sound->recording && bus->sound_pluggings < sound->plugging_count
               ? sound->pluggings[bus->sound_pluggings]
               : NEVER;
}

static void handle_sound_card(struct usb_bus *bus, uint64_t now)
{
    struct usb_device *card = &bus->sound_card.device;
    while (now >= next_sound_plugging(bus)) {
        bool plugged = ++bus->sound_pluggings % 2;
        usb_device_lose_power(card, now);
        if (bus->config.has_hub) {
            usb_hub_plug(&bus->hub, now, SOUND_CARD_PORT, plugged ? card : NULL);
        } else {
            bus->connections += plugged;
        }
    }
}

void usb_bus_run(struct usb_bus *bus, uint64_t now)
{
    usb_faults_see_time(bus->faults, now);
    handle_stick(bus, now);
    handle_bounce(bus, now);
    handle_hub(bus, now);
    handle_card(bus, now);
    handle_sound_card(bus, now);

    bus->next_event = earlier(earlier(usb_faults_next_time(bus->faults), bus->insert_at),
                              earlier(bus->replug_at, bus->replug_hub_at));
    bus->next_event = earlier(bus->next_event, bus->bounce_at);
    bus->next_event = earlier(bus->next_event, earlier(bus->keyboard_at, next_sound_plugging(bus)));
}

enum usb_speed usb_bus_speed(struct usb_bus *bus)
{
    const struct usb_device *device = in_socket(bus);
    return device ? device->identity.speed : USB_DISCONNECTED;
}

void usb_bus_reset(struct usb_bus *bus, uint64_t now, uint64_t end)
{
    struct usb_device *device = in_socket(bus);
    bus->resets++;
    if (device) {
        usb_device_reset(device, now, end);
    }
}

static struct usb_device *route(struct usb_bus *bus, uint64_t now, const struct usb_packet *packet)
{
    struct usb_device *device = in_socket(bus);
    if (device == &bus->hub.device) {
        return usb_hub_route(&bus->hub, now, packet);
    }
    return device && usb_device_hears(device, now, packet) ? device : NULL;
}

enum usb_reply usb_bus_transact(struct usb_bus *bus, uint64_t now, struct usb_packet *packet)
{
    bus->transactions++;
    bus->sender = route(bus, now, packet);
    if (bus->sender == &bus->stick->device) {
        stick_foresee(bus->stick, packet);
    }
    if ((bus->faults->armed & HANDLING_FAULTS) || now >= bus->next_event) {
        usb_bus_run(bus, now);
        bus->sender = route(bus, now, packet);
    }
    if (!bus->sender) {
        return USB_SILENCE;
    }
    enum usb_reply reply =
        bus->sender == &bus->stick->device ? stick_transact(bus->stick, now, packet)
        : bus->sender == &bus->hub.device  ? usb_hub_transact(&bus->hub, now, packet)
                                           : usb_device_transact(bus->sender, now, packet);
    bus->naks += reply == USB_NAK;
    return reply;
}

bool usb_bus_isochronous(struct usb_bus *bus, uint64_t now, struct usb_isochronous *packet)
{
    const struct usb_packet to_its_address = {.token = packet->token, .address = packet->address};
    struct usb_device *device = route(bus, now, &to_its_address);
    bus->transactions++;
    if (device && !(device->configured && device->class->isochronous)) {
        usb_violation(&bus->config.referee, now, "usb-protocol",
                      "device %u has no isochronous endpoint", packet->address);
        return false;
    }
    return device && device->class->isochronous(device, now, packet);
}

void usb_bus_start_frame(struct usb_bus *bus, uint64_t now)
{
    struct usb_device *card = &bus->sound_card.device;
    if (card->configured) {
        card->class->frame(card, now);
    }
}

void usb_bus_acknowledge(struct usb_bus *bus, uint64_t now, const struct usb_packet *packet)
{
    if (bus->sender == &bus->stick->device) {
        stick_acknowledge(bus->stick, now, packet);
    } else if (bus->sender) {
        usb_device_acknowledge(bus->sender, now, packet);
    }
    bus->sender = NULL;
}

void usb_bus_lose_step(struct usb_bus *bus, const struct usb_packet *packet)
{
    stick_lose_step(bus->stick, packet); /* only its packets are ever garbled */
}
