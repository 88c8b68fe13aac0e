#include "cartsim/usb/report.h"

#include <inttypes.h>

static void print_count(FILE *out, const char *key, uint64_t count)
{
    fprintf(out, "\"%s\": %" PRIu64 ", ", key, count);
}

static void print_stick(FILE *out, const struct stick *stick)
{
    const struct stick_statistics *statistics = &stick->statistics;
    print_count(out, "commands", statistics->commands);
    print_count(out, "failed_commands", statistics->failed_commands);
    print_count(out, "reads", statistics->reads);
    print_count(out, "writes", statistics->writes);
    print_count(out, "flushes", statistics->flushes);
    print_count(out, "sectors_read", statistics->sectors_read);
    print_count(out, "sectors_written", statistics->sectors_written);
    print_count(out, "longest_read", statistics->longest_read);
    print_count(out, "longest_write", statistics->longest_write);
    print_count(out, "reset_recoveries", statistics->reset_recoveries);
    print_count(out, "resets_while_busy", statistics->resets_while_busy);
    fprintf(out, "\"configured\": %s", stick->device.configured ? "true" : "false");
}

static void print_faults(FILE *out, const struct usb_faults *faults)
{
    const char *separator = "";
    print_count(out, "faults_injected", faults->total);
    fputs("\"faults\": {", out);
    for (unsigned kind = 0; kind < USB_FAULT_KINDS; kind++) {
        if (faults->injected[kind]) {
            fprintf(out, "%s\"%s\": %" PRIu64, separator, usb_fault_names[kind],
                    faults->injected[kind]);
            separator = ", ";
        }
    }
    fputs("}, \"fault_log\": [", out);
    for (uint64_t i = 0; i < faults->total && i < USB_FAULTS_LOGGED_MAX; i++) {
        fprintf(out, "%s{\"kind\": \"%s\", \"seconds\": %.6f}", i ? ", " : "",
                usb_fault_names[faults->log[i].kind], in_seconds(faults->log[i].time));
    }
    fputs("]", out);
}

static void print_sound_card(FILE *out, const struct sound_card *card)
{
    const struct sound_statistics *statistics = &card->statistics;
    fputs("\"sound\": {", out);
    print_count(out, "streams", statistics->streams);
    print_count(out, "packets", statistics->packets);
    print_count(out, "missed_frames", statistics->missed_frames);
    print_count(out, "feedback_reads", statistics->feedback_reads);
    print_count(out, "setting", card->alternate);
    print_count(out, "rate", card->rate);
    fprintf(out, "\"first_packet_seconds\": %.6f, \"decibels\": %.2f, \"muted\": %s}, ",
            in_seconds(statistics->first_packet), sound_card_decibels(card),
            card->is_muted ? "true" : "false");
}

void usb_report_json(const struct usb_bus *bus, FILE *out)
{
    fputs("{", out);
    print_stick(out, &bus->sticks[USB_FIRST_STICK]);
    fputs(", \"second\": {", out);
    print_stick(out, &bus->sticks[USB_SECOND_STICK]);
    fputs("}, \"spare\": {", out);
    print_stick(out, &bus->sticks[USB_SPARE_STICK]);
    fputs("}, ", out);
    fprintf(out, "\"keyboard_configured\": %s, ", bus->keyboard.configured ? "true" : "false");
    if (bus->config.sound.recording) {
        print_sound_card(out, &bus->sound_card);
    }
    print_count(out, "port_resets", bus->resets + bus->hub.port_resets);
    print_count(out, "transactions", bus->transactions);
    print_count(out, "naks", bus->naks);
    print_faults(out, bus->faults);
    fputs("}", out);
}

void usb_report_summary(const struct usb_bus *bus, FILE *out)
{
    static const char *const titles[USB_STICKS] = {"USB stick", "Second stick", "Spare stick"};
    for (unsigned role = 0; role < USB_STICKS; role++) {
        const struct stick_statistics *statistics = &bus->sticks[role].statistics;
        if (bus->config.media[role].size != 0) {
            fprintf(out,
                    "%s: %" PRIu64 " commands, %" PRIu64 " sectors read, %" PRIu64 " written\n",
                    titles[role], statistics->commands, statistics->sectors_read,
                    statistics->sectors_written);
        }
    }
    if (bus->config.sound.recording) {
        const struct sound_statistics *statistics = &bus->sound_card.statistics;
        fprintf(out, "Sound card: %" PRIu64 " packets, %" PRIu64 " frames missed\n",
                statistics->packets, statistics->missed_frames);
    }
    if (bus->faults->total) {
        fprintf(out, "USB faults injected: %" PRIu64 "\n", bus->faults->total);
    }
}
