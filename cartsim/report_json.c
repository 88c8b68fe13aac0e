#include <cjson/cJSON.h>
#include <stdlib.h>

#include "cartsim/printable.h"
#include "cartsim/report.h"
#include "cartsim/units.h"

static void add_count(cJSON *object, const char *name, uint64_t count)
{
    cJSON_AddNumberToObject(object, name, (double)count);
}

static void add_number_if(cJSON *object, const char *name, bool is_known, double number)
{
    cJSON_AddItemToObject(object, name, is_known ? cJSON_CreateNumber(number) : cJSON_CreateNull());
}

static void add_text_or_null(cJSON *object, const char *name, const char *text)
{
    cJSON_AddItemToObject(object, name,
                          text && *text ? cJSON_CreateString(text) : cJSON_CreateNull());
}

static void add_hex(cJSON *object, const char *name, const uint8_t *bytes, size_t count)
{
    char *text = calloc(2 * count + 1, 1);
    for (size_t i = 0; text && i < count; i++) {
        snprintf(text + 2 * i, 3, "%02X", bytes[i]);
    }
    cJSON_AddStringToObject(object, name, text);
    free(text);
}

static cJSON *add_object_to_list(cJSON *list)
{
    cJSON *object = cJSON_CreateObject();
    cJSON_AddItemToArray(list, object);
    return object;
}

static void add_msx(cJSON *report, const struct rig *rig)
{
    cJSON *screen = cJSON_AddArrayToObject(report, "screen");
    for (int row = 0; rig->msx.z80 && row < SCREEN_ROWS; row++) {
        cJSON_AddItemToArray(screen, cJSON_CreateString(rig->screen.lines[row]));
    }
    add_count(report, "restarts", rig->msx.restarts);

    add_hex(report, "trace", rig->trace.bytes, rig->trace.size);
    cJSON *times = cJSON_AddArrayToObject(report, "trace_seconds");
    for (size_t i = 0; i < rig->trace.size; i++) {
        cJSON_AddItemToArray(times, cJSON_CreateNumber(in_seconds(rig->trace.times[i])));
    }
}

static void add_steps(cJSON *report, const struct rig *rig)
{
    cJSON *steps = cJSON_AddArrayToObject(report, "steps");
    for (unsigned i = 0; i < rig->steps_taken; i++) {
        const struct step *step = &rig->options->steps[i];
        const struct step_result *result = &rig->steps[i];
        cJSON *object = add_object_to_list(steps);
        cJSON_AddStringToObject(object, "step", options_step_name(step->kind));
        cJSON_AddStringToObject(object, "argument", step->argument);
        cJSON_AddNumberToObject(object, "seconds", in_seconds(result->time));
        add_count(object, "t_states", result->t_states);
        add_count(object, "reads", result->reads);
        add_count(object, "added_waits", result->added_waits);
        if (result->bytes) {
            add_hex(object, "bytes", result->bytes, step->count);
        }
    }
}

static void add_ports(cJSON *report, const char *name, const bool is_listed[BUS_PORTS])
{
    cJSON *ports = cJSON_AddArrayToObject(report, name);
    for (int port = 0; port < BUS_PORTS; port++) {
        if (is_listed[port]) {
            cJSON_AddItemToArray(ports, cJSON_CreateNumber(port));
        }
    }
}

static void add_bus(cJSON *report, const struct bus *bus)
{
    static const char *const kinds[BUS_CYCLE_KINDS] = {
        [BUS_OPCODE] = "opcode", [BUS_DATA] = "data", [BUS_IO] = "io", [BUS_OTHER] = "other"};
    cJSON_AddNumberToObject(report, "seconds", in_seconds(bus->now));
    add_count(report, "t_states", bus->counts.t_states);
    add_count(report, "reads", bus->counts.reads);
    add_count(report, "fetches", bus->counts.fetches);
    add_count(report, "writes", bus->counts.writes);
    add_count(report, "added_waits", bus_added_waits(bus));
    cJSON *waits = cJSON_AddObjectToObject(report, "waits");
    for (int kind = 0; kind < BUS_CYCLE_KINDS; kind++) {
        add_count(waits, kinds[kind], bus->counts.waits[kind]);
    }
    add_ports(report, "ports_driven", bus->counts.port_driven);
    add_ports(report, "ports_stretched", bus->counts.port_stretched);
}

static void add_margins(cJSON *report, const struct board *board)
{
    static const struct rules no_answers = {.first_answer = NEVER};
    const struct rules *rules = board ? &board->rules : &no_answers;
    bool answered = rules->first_answer != NEVER;
    cJSON_AddNumberToObject(report, "max_wait_ns",
                            board ? in_nanoseconds((int64_t)board_longest_wait(board)) : 0);
    add_number_if(report, "min_margin_ns", answered, in_nanoseconds(rules->min_margin));
    add_number_if(report, "max_access_ns", answered, in_nanoseconds((int64_t)rules->max_access));
    add_number_if(report, "first_answer_seconds", answered, in_seconds(rules->first_answer));
}

static void add_failures(cJSON *report, const struct rig *rig)
{
    cJSON *list = cJSON_AddArrayToObject(report, "violations");
    for (size_t i = 0; i < rig->violations.kept; i++) {
        const struct violation *violation = &rig->violations.list[i];
        cJSON *object = add_object_to_list(list);
        cJSON_AddStringToObject(object, "rule", violation->rule);
        cJSON_AddNumberToObject(object, "seconds", in_seconds(violation->time));
        cJSON_AddStringToObject(object, "detail", violation->detail);
    }
    add_count(report, "violation_count", rig->violations.count);
    add_text_or_null(report, "fault", bus_fault(&rig->bus));
    add_text_or_null(report, "failure", rig->failure);
}

static void add_chip(cJSON *report, const struct rp2040 *rp2040)
{
    struct rp2040_status status = rp2040_status(rp2040);
    cJSON *chip = cJSON_AddObjectToObject(report, "chip");
    cJSON_AddBoolToObject(chip, "in_boot_loader", status.in_boot_loader);
    add_count(chip, "system_hz", status.system_hz);
    add_count(chip, "flash_hz", status.flash_hz);
    add_count(chip, "usb_hz", status.usb_hz);
    add_count(chip, "core_millivolts", status.core_millivolts);
    add_count(chip, "core1_busy_cycles", status.core1_busy_cycles);

    cJSON *flash = cJSON_AddObjectToObject(report, "flash");
    add_count(flash, "programs", status.flash.programs);
    add_count(flash, "erases", status.flash.erases);
    add_count(flash, "interrupted", status.flash.interrupted);
    cJSON_AddNumberToObject(flash, "busy_seconds", in_seconds(status.flash.busy_time));
    add_number_if(flash, "last_change_seconds", status.flash.last_change != 0,
                  in_seconds(status.flash.last_change));
}

static void add_usb(cJSON *report, const struct usb *usb)
{
    char *text = NULL;
    size_t size;
    FILE *stream = open_memstream(&text, &size);
    if (stream) {
        usb_print_json(usb, stream);
        fclose(stream);
        cJSON_AddItemToObject(report, "usb", cJSON_Parse(text));
    }
    free(text);
}

static void print_and_delete(cJSON *report, FILE *out)
{
    char *text = cJSON_PrintUnformatted(report);
    if (text) {
        print_printable_json(text, out);
        fputc('\n', out);
    }
    cJSON_free(text);
    cJSON_Delete(report);
}

void report_print_json(const struct rig *rig, FILE *out)
{
    cJSON *report = cJSON_CreateObject();
    add_msx(report, rig);
    add_steps(report, rig);
    add_bus(report, &rig->bus);
    add_margins(report, rig->bus.board);
    add_failures(report, rig);
    if (rig->bus.board) {
        add_chip(report, rig->board.chip);
        add_usb(report, rig->usb);
    }
    print_and_delete(report, out);
}

void report_print_json_error(const char *message, FILE *out)
{
    cJSON *report = cJSON_CreateObject();
    cJSON_AddStringToObject(report, "error", message);
    print_and_delete(report, out);
}
