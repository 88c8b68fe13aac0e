#include "cartsim/usb/usb.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "cartsim/usb/controller.h"
#include "cartsim/usb/options.h"
#include "cartsim/usb/report.h"

struct usb {
    struct usb_settings settings;
    struct usb_bus bus;
    struct usb_controller controller;
    struct rp2040_usb port;
    struct wav_file recording;
    int file_errors[USB_STICKS];
    char message[PATH_MAX];
};

static const char *const image_options[USB_STICKS] = {"usb", "usb-second", "usb-spare"};

static void port_reset(void *controller, uint64_t now)
{
    usb_controller_reset(controller, now);
}

static bool port_read(void *controller, uint64_t now, uint32_t address, unsigned size,
                      uint32_t *value)
{
    return usb_controller_read(controller, now, address, size, value);
}

static bool port_write(void *controller, uint64_t now, uint32_t address, unsigned size,
                       uint32_t value, uint32_t operand)
{
    return usb_controller_write(controller, now, address, size, value, operand);
}

static void port_run(void *controller, uint64_t now)
{
    usb_controller_run(controller, now);
}

static uint64_t port_next_event(void *controller)
{
    return ((const struct usb_controller *)controller)->next_event;
}

static bool port_irq(void *controller)
{
    return usb_controller_irq(controller);
}

struct usb *usb_create(void)
{
    struct usb *usb = calloc(1, sizeof *usb);
    if (usb) {
        usb->settings.bus = (struct usb_bus_config)USB_BUS_DEFAULTS;
        usb->port = (struct rp2040_usb){.context = &usb->controller,
                                        .reset = port_reset,
                                        .read = port_read,
                                        .write = port_write,
                                        .run = port_run,
                                        .next_event = port_next_event,
                                        .irq = port_irq};
    }
    return usb;
}

void usb_destroy(struct usb *usb)
{
    if (!usb) {
        return;
    }
    struct usb_bus_config *config = &usb->settings.bus;
    for (unsigned role = 0; role < USB_STICKS; role++) {
        usb_medium_close(&config->media[role]);
    }
    if (config->stick.log && config->stick.log != stderr) {
        fclose(config->stick.log);
    }
    wav_file_close(&usb->recording);
    free(usb);
}

/* Says which option `flaw` is about, unless it is NULL. */
static const char *blame(struct usb *usb, const char *name, const char *value, const char *flaw)
{
    if (!flaw) {
        return NULL;
    }
    snprintf(usb->message, sizeof usb->message, "--%s %.1000s: %s", name, value ? value : "", flaw);
    return usb->message;
}

const char *usb_set_option(struct usb *usb, const char *name, const char *value)
{
    return blame(usb, name, value, usb_settings_set(&usb->settings, name, value));
}

static bool is_open_image(const struct usb_settings *settings, const char *path)
{
    struct stat file, image;
    if (stat(path, &file) != 0) {
        return false;
    }
    for (unsigned role = 0; role < USB_STICKS; role++) {
        const struct usb_medium *medium = &settings->bus.media[role];
        if (medium->size != 0 && fstat(medium->file, &image) == 0 && image.st_dev == file.st_dev &&
            image.st_ino == file.st_ino) {
            return true;
        }
    }
    return false;
}

static const char *open_image(struct usb_settings *settings, enum usb_stick_role role)
{
    struct usb_medium *medium = &settings->bus.media[role];
    if (is_open_image(settings, settings->images[role])) {
        return "another stick holds this file; give each its own";
    }
    const char *flaw = usb_medium_open(medium, settings->images[role]);
    if (!flaw && medium->size < settings->bus.stick.block_size) {
        return "it is smaller than one block; give a disk image";
    }
    return flaw;
}

static const char *open_log(struct usb_settings *settings)
{
    settings->bus.stick.log = strcmp(settings->log, "-") == 0 ? stderr : fopen(settings->log, "w");
    return settings->bus.stick.log ? NULL : strerror(errno);
}

const char *usb_start(struct usb *usb, struct usb_referee referee)
{
    struct usb_settings *settings = &usb->settings;
    const char *flaw = usb_settings_check(settings);
    for (unsigned role = 0; role < USB_STICKS && !flaw; role++) {
        if (settings->images[role]) {
            flaw =
                blame(usb, image_options[role], settings->images[role], open_image(settings, role));
            settings->bus.media[role].file_error = &usb->file_errors[role];
        }
    }
    if (!flaw && settings->log) {
        flaw = blame(usb, "usb-log", settings->log, open_log(settings));
    }
    if (!flaw && settings->recording) {
        settings->bus.sound.recording = &usb->recording;
        flaw = blame(usb, "usb-sound", settings->recording,
                     wav_file_open(&usb->recording, settings->recording));
    }
    if (!flaw) {
        settings->bus.referee = referee;
        usb_bus_init(&usb->bus, &settings->bus, &settings->faults);
        usb_controller_init(&usb->controller, &usb->bus, settings->variants);
    }
    return flaw;
}

const struct rp2040_usb *usb_port(struct usb *usb)
{
    return &usb->port;
}

void usb_set_power(struct usb *usb, uint64_t now, bool on)
{
    usb_controller_run(&usb->controller, now);
    usb_bus_set_power(&usb->bus, now, on);
    usb_controller_reconsider(&usb->controller, now);
}

const char *usb_finish(struct usb *usb, uint64_t now)
{
    const char *flaw = NULL;
    if (usb->recording.stream) {
        sound_card_finish(&usb->bus.sound_card, now);
        flaw = blame(usb, "usb-sound", usb->settings.recording, wav_file_close(&usb->recording));
    }
    /* The firmware saw a medium error, which would be put down to the simulated stick. */
    for (unsigned role = 0; role < USB_STICKS && !flaw; role++) {
        if (usb->file_errors[role]) {
            flaw = blame(usb, image_options[role], usb->settings.images[role],
                         strerror(usb->file_errors[role]));
        }
    }
    return flaw;
}

void usb_print_json(const struct usb *usb, FILE *out)
{
    usb_report_json(&usb->bus, out);
}

void usb_print_summary(const struct usb *usb, FILE *out)
{
    usb_report_summary(&usb->bus, out);
}
