#include "cart/ata.h"

#include <string.h>

/*
 * The Sunrise driver gives up after 36,864 polls, 0.87 s, and sticks pause for longer. So a long
 * wait slows the polls down. Tying each stall to the reads since the last poll keeps any polling
 * loop above the 128 opcode fetches in 2 ms that DRAM needs for refresh.
 */
enum {
    READS_BEFORE_STALLING = 1 << 16, /* about 0.1 s */
    STALL_US_PER_READ = 4,
    LONGEST_STALL_READS = 15,
};

static inline void set_status(struct ata *ata, uint32_t status)
{
    ata->registers[ATA_STATUS] = (uint8_t)status;
    ata->registers[ATA_ALTERNATE_STATUS] = (uint8_t)status;
}

static inline void set_next_low_byte(struct ata *ata, uint32_t value)
{
    ata->registers[ATA_DATA] = (uint8_t)value;
    ata->data[0] = (uint8_t)value;
}

static inline void abort_command(struct ata *ata)
{
    ata->phase = ATA_IDLE;
    ata->registers[ATA_ERROR] = ATA_ERROR_ABRT;
    set_status(ata, ATA_STATUS_READY | ATA_STATUS_ERR);
    set_next_low_byte(ata, ATA_UNDRIVEN);
}

/*
 * The background steps of a request: claim, post, await, and adopt in two halves. A reset may come
 * between any two, and takes the step away.
 */

static void adopt_data(void *device)
{
    struct ata *ata = device;
    const struct block_reply *reply = &ata->queue->reply;
    const union ata_message *message = (const union ata_message *)&reply->message;
    uint32_t phase = message->phase;
    ata->map->background = NULL;
    /* The host may take this sector for that of the command which was ignored. */
    if ((ata->order.missed & ATA_MISSED_STEP) && phase != ATA_IDLE) {
        abort_command(ata);
        return;
    }
    ata->phase = (uint8_t)phase;
    ata->registers[ATA_HEAD] = message->registers[ATA_HEAD];
    set_next_low_byte(ata, message->registers[ATA_DATA]);
    set_status(ata, message->registers[ATA_STATUS]);
}

static void adopt_registers(void *device)
{
    struct ata *ata = device;
    const struct block_reply *reply = &ata->queue->reply;
    const union ata_message *message = (const union ata_message *)&reply->message;
    ata->register_words[0] = message->message.words[0];
    ata->registers[ATA_DATA] = ATA_UNDRIVEN;
    ata->registers[ATA_CYLINDER_LOW] = message->registers[ATA_CYLINDER_LOW];
    ata->registers[ATA_CYLINDER_HIGH] = message->registers[ATA_CYLINDER_HIGH];
    ata->is_last = message->is_last;
    ata->cursor = reply->sector;
    ata->end = (uintptr_t)reply->sector + DISK_SECTOR_SIZE;
    ata->reads_waited = 0;
    ata->map->background = adopt_data;
}

static void await_reply(void *device)
{
    struct ata *ata = device;
    ata->reads_waited++;
    if (block_queue_is_answered(ata->queue)) {
        ata->map->background = adopt_registers;
    }
}

static void post_request(void *device)
{
    struct ata *ata = device;
    struct block_queue *queue = ata->queue;
    queue->request.message.words[0] = ata->register_words[0];
    queue->request.message.words[1] = ata->register_words[1];
    queue->request.message.words[2] = ata->order_word;
    block_queue_post(queue);
    ata->map->background = await_reply;
}

static void claim_queue(void *device)
{
    struct ata *ata = device;
    ata->reads_waited++;
    if (block_queue_claim(ata->queue, &ata->client)) {
        ata->map->background = post_request;
    }
}

static inline void start_waiting(struct ata *ata)
{
    ata->phase = ATA_WAITING;
    set_status(ata, ATA_STATUS_BSY);
    struct bus_map *map = ata->map;
    map->background = claim_queue;
    map->background_device = ata;
}

void ata_await_next_sector(struct ata *ata)
{
    ata->order.continues = true;
    start_waiting(ata);
}

static inline void step_through_sector(struct ata *ata)
{
    uint8_t *cursor = ata->cursor + 2;
    if ((uintptr_t)cursor != ata->end) {
        ata->cursor = cursor;
        set_next_low_byte(ata, cursor[0]);
        return;
    }
    set_next_low_byte(ata, ATA_UNDRIVEN);
    if (ata->is_last) {
        ata->phase = ATA_IDLE;
        set_status(ata, ATA_STATUS_READY);
    } else {
        ata->order.continues = true;
        start_waiting(ata);
    }
}

void ata_data_was_read(void *device, uint32_t address)
{
    struct ata *ata = device;
    if (address % 2) {
        return;
    }
    if (ata->phase == ATA_READING) {
        ata->data[1] = ata->cursor[1];
        step_through_sector(ata);
    } else {
        ata->data[1] = ATA_UNDRIVEN;
    }
}

void ata_register_was_read(void *device, uint32_t address)
{
    struct ata *ata = device;
    if (address % ATA_REGISTERS == ATA_DATA && ata->phase == ATA_READING) {
        step_through_sector(ata);
        return;
    }
    int32_t reads = (int32_t)(ata->reads_waited - READS_BEFORE_STALLING);
    if (reads > 0 && ata->order.command != ATA_EXECUTE_DIAGNOSTIC) {
        ata->reads_waited = READS_BEFORE_STALLING;
        ata->map->stall((reads < LONGEST_STALL_READS ? reads : LONGEST_STALL_READS) *
                        STALL_US_PER_READ);
    }
}

static inline void write_command(struct ata *ata, uint32_t command)
{
    if ((ata->registers[ATA_HEAD] & ATA_HEAD_SLAVE) && command != ATA_EXECUTE_DIAGNOSTIC) {
        abort_command(ata);
        return;
    }
    ata->order.command = (uint8_t)command;
    ata->order.continues = false;
    set_next_low_byte(ata, ATA_UNDRIVEN);
    start_waiting(ata);
}

static inline void leave_reset(struct ata *ata)
{
    ata->phase = ATA_IDLE;
    ata_put_signature(ata->registers);
    set_status(ata, ATA_STATUS_READY);
}

static inline void write_control(struct ata *ata, uint32_t value)
{
    if (value & ATA_CONTROL_SRST) {
        if (ata->phase == ATA_WAITING) {
            ata->map->background = NULL;
        }
        ata->phase = ATA_RESETTING;
        ata->order.missed = 0;
        ata->reads_waited = 0;
        set_status(ata, ATA_STATUS_BSY);
        set_next_low_byte(ata, ATA_UNDRIVEN);
    } else if (ata->phase == ATA_RESETTING) {
        leave_reset(ata);
    }
}

void ata_write_register(struct ata *ata, uint32_t offset, uint32_t value)
{
    if (offset > ATA_COMMAND) {
        if (offset == ATA_CONTROL) {
            write_control(ata, value);
        }
        return;
    }
    if (offset == ATA_DATA) {
        ata_write_data(ata, value, value);
        return;
    }
    if (ata->phase >= ATA_WAITING) {
        /* A driver that has lost patience skips the head register and writes the rest. */
        if (ata->phase == ATA_WAITING) {
            ata->order.missed |= 1u << offset | 1u << ATA_HEAD;
        }
        return;
    }
    ata->order.missed &= ~(1u << offset);
    if (offset == ATA_COMMAND) {
        write_command(ata, value);
    } else if (offset != ATA_FEATURE) {
        ata->registers[offset] = (uint8_t)value;
    }
}

static void evict(void *device)
{
    struct ata *ata = device;
    ata->reads_waited = 0;
    if (ata->phase != ATA_IDLE && ata->phase != ATA_RESETTING) {
        abort_command(ata);
    }
}

static bool serve(void *device, struct block_server *server, const struct block_message *request,
                  bool is_new, struct block_reply *reply)
{
    struct ata *ata = device;
    return ata_drive_serve(&ata->drive, server, request, is_new, reply);
}

void ata_init(struct ata *ata, struct bus_map *map, struct block_queue *queue)
{
    *ata = (struct ata){.map = map, .queue = queue, .client = {evict, serve, ata}};
    memset(ata->registers, ATA_UNDRIVEN, sizeof ata->registers);
    memset(ata->data, ATA_UNDRIVEN, sizeof ata->data);
    leave_reset(ata);
    ata_drive_init(&ata->drive);
}
