#include "cartsim/usb/faults.h"

/* A fault of the random stream lasts from 1 ms up to this. */
enum {
    RANDOM_LENGTH_MAX_MS = 100
};

const char *const usb_fault_names[USB_FAULT_KINDS] = {
    [USB_FAULT_STALL] = "stall",
    [USB_FAULT_STALL_COMMAND] = "stall-command",
    [USB_FAULT_STALL_DATA] = "stall-data",
    [USB_FAULT_STALL_STATUS] = "stall-status",
    [USB_FAULT_STALL_CONTROL] = "stall-control",
    [USB_FAULT_PHASE_ERROR] = "phase-error",
    [USB_FAULT_WRONG_TAG] = "wrong-tag",
    [USB_FAULT_WRONG_SIGNATURE] = "wrong-signature",
    [USB_FAULT_SHORT_STATUS] = "short-status",
    [USB_FAULT_SHORT_DATA] = "short-data",
    [USB_FAULT_NAK] = "nak",
    [USB_FAULT_HANG] = "hang",
    [USB_FAULT_PAUSE] = "pause",
    [USB_FAULT_CRC] = "crc",
    [USB_FAULT_LOST_ACK] = "lost-ack",
    [USB_FAULT_TOGGLE] = "toggle",
    [USB_FAULT_UNIT_ATTENTION] = "unit-attention",
    [USB_FAULT_NOT_READY] = "not-ready",
    [USB_FAULT_READ_ERROR] = "read-error",
    [USB_FAULT_WRITE_ERROR] = "write-error",
    [USB_FAULT_UNPLUG] = "unplug",
    [USB_FAULT_REPLUG] = "replug",
    [USB_FAULT_SWAP] = "swap",
    [USB_FAULT_UNPLUG_HUB] = "unplug-hub",
    [USB_FAULT_REPLUG_HUB] = "replug-hub",
    [USB_FAULT_EJECT] = "eject",
    [USB_FAULT_INSERT] = "insert",
    [USB_FAULT_SWAP_CARD] = "swap-card",
    [USB_FAULT_BOUNCE] = "bounce",
    [USB_FAULT_HUB_STALL] = "hub-stall",
    [USB_FAULT_HUB_HALT] = "hub-halt",
    [USB_FAULT_HUB_HANG] = "hub-hang",
    [USB_FAULT_HUB_BROWN_OUT] = "hub-brown-out",
    [USB_FAULT_PORT_DISABLE] = "port-disable",
    [USB_FAULT_OVER_CURRENT] = "over-current",
    [USB_FAULT_FAILED_RESET] = "failed-reset",
    [USB_FAULT_STALL_DESCRIPTOR] = "stall-descriptor",
    [USB_FAULT_WRITE_PROTECT] = "write-protect",
    [USB_FAULT_BAD_READ] = "bad-read",
    [USB_FAULT_BAD_WRITE] = "bad-write",
};

bool usb_faults_plan(struct usb_faults *faults, struct usb_fault fault)
{
    if (faults->planned_count == USB_FAULTS_PLANNED_MAX) {
        return false;
    }
    faults->planned[faults->planned_count++] = fault;
    return true;
}

void usb_faults_arm(struct usb_faults *faults, enum usb_fault_kind kind, uint32_t after_packets,
                    uint64_t length)
{
    faults->length[kind] = length;
    faults->packets_left[kind] = after_packets;
    if (after_packets == 0) {
        faults->armed |= USB_FAULT_BIT(kind);
    } else {
        faults->counting |= USB_FAULT_BIT(kind);
    }
}

static void arm_due(struct usb_faults *faults, enum usb_trigger trigger, uint64_t reached)
{
    size_t kept = 0;
    for (size_t i = 0; i < faults->planned_count; i++) {
        struct usb_fault fault = faults->planned[i];
        if (fault.trigger == trigger && fault.at <= reached) {
            usb_faults_arm(faults, fault.kind, fault.after_packets, fault.length);
        } else {
            faults->planned[kept++] = fault;
        }
    }
    faults->planned_count = kept;
}

uint64_t usb_faults_next_time(const struct usb_faults *faults)
{
    uint64_t next = NEVER;
    for (size_t i = 0; i < faults->planned_count; i++) {
        if (faults->planned[i].trigger == USB_AT_TIME && faults->planned[i].at < next) {
            next = faults->planned[i].at;
        }
    }
    return next;
}

void usb_faults_see_time(struct usb_faults *faults, uint64_t now)
{
    arm_due(faults, USB_AT_TIME, now);
}

/* The high bits of a 64-bit linear congruential generator, with Knuth's constants. */
static uint32_t roll(struct usb_faults *faults, uint32_t sides)
{
    faults->random.seed = faults->random.seed * 6364136223846793005u + 1442695040888963407u;
    return (uint32_t)((faults->random.seed >> 32) * sides >> 32);
}

static void arm_random(struct usb_faults *faults, uint32_t packets)
{
    enum usb_fault_kind kind;
    do {
        kind = roll(faults, USB_FAULT_KINDS);
    } while (!(faults->random.kinds & USB_FAULT_BIT(kind)));

    /* The two ends of a command are few of its packets, but most of its ways to go wrong. */
    uint32_t places[] = {0, packets - 1, roll(faults, packets), 0};
    places[3] = roll(faults, packets);
    uint32_t place = places[roll(faults, sizeof places / sizeof *places)];
    usb_faults_arm(faults, kind, place, (1 + roll(faults, RANDOM_LENGTH_MAX_MS)) * MILLISECOND);
    if (kind == USB_FAULT_CRC && roll(faults, 2)) {
        faults->length[kind] = 0;
    }
}

void usb_faults_see_command(struct usb_faults *faults, enum usb_trigger type, uint32_t packets)
{
    arm_due(faults, USB_AT_COMMAND, ++faults->commands[USB_AT_COMMAND]);
    if (type == USB_AT_COMMAND) {
        return;
    }
    arm_due(faults, type, ++faults->commands[type]);
    if (faults->random.period && faults->random.kinds && roll(faults, faults->random.period) == 0) {
        arm_random(faults, packets);
    }
}

void usb_faults_see_packet(struct usb_faults *faults)
{
    for (unsigned kind = 0; faults->counting >> kind; kind++) {
        if ((faults->counting & USB_FAULT_BIT(kind)) && faults->packets_left[kind]-- <= 1) {
            faults->counting &= ~USB_FAULT_BIT(kind);
            faults->armed |= USB_FAULT_BIT(kind);
        }
    }
}

static void record(struct usb_faults *faults, uint64_t now, enum usb_fault_kind kind)
{
    if (faults->total < USB_FAULTS_LOGGED_MAX) {
        faults->log[faults->total] = (struct usb_injection){kind, now};
    }
    faults->total++;
    faults->injected[kind]++;
}

bool usb_faults_take(struct usb_faults *faults, uint64_t now, enum usb_fault_kind kind)
{
    if (!usb_faults_armed(faults, kind)) {
        return false;
    }
    if (kind != USB_FAULT_WRITE_PROTECT) {
        faults->armed &= ~USB_FAULT_BIT(kind);
    }
    record(faults, now, kind);
    return true;
}

bool usb_faults_take_sectors(struct usb_faults *faults, uint64_t now, enum usb_fault_kind kind,
                             uint64_t first, uint32_t count)
{
    for (size_t i = 0; i < faults->planned_count; i++) {
        const struct usb_fault *fault = &faults->planned[i];
        if (fault->kind == kind && fault->at >= first && fault->at - first < count) {
            record(faults, now, kind);
            return true;
        }
    }
    return false;
}
