#include "cart/ide/ata.h"

#include <string.h>

/*
 * The Sunrise driver gives up after 36,864 polls, 0.87 s, and sticks pause for longer. So a long
 * wait slows the polls down. Tying each stall to the reads since the last poll keeps any polling
 * loop above the 128 opcode fetches in 2 ms that DRAM needs for refresh.
 */
enum {
    READS_BEFORE_STALLING = 1 << 16, /* about 0.1 s */
    STALL_US_PER_READ = 4,
    MOST_READS_PER_STALL = 15,
};

/* The device's own steps of a request, last first. A reset between any two ends the request. */

BUS_INLINE struct ata *owner(void *request)
{
    return DISK_REQUEST_OWNER(request, struct ata, request);
}

BUS_INLINE const union ata_message *reply_message(const struct ata *ata)
{
    return (const union ata_message *)&ata->request.queue->reply.message;
}

static void take_status(void *request)
{
    struct ata *ata = owner(request);
    const union ata_message *message = reply_message(ata);
    disk_request_then(request, NULL);
    /* The host may take this sector for that of the command which was ignored. */
    if ((ata->command.flags & ATA_WRITTEN_WHILE_BUSY) && message->phase != ATA_IDLE) {
        ata_abort(ata);
    } else {
        ata_set_next_low_byte(ata, message->registers[ATA_DATA]);
        ata_set_phase(ata, message->phase, message->registers[ATA_STATUS]);
    }
}

static void take_sector(void *request)
{
    struct ata *ata = owner(request);
    disk_request_then(request, take_status);
    ata->command.flags |= ATA_CONTINUES;
    ata->cursor = ata->request.queue->reply.sector;
    ata->end = (uintptr_t)ata->cursor + DISK_SECTOR_SIZE;
    ata->request.reads_waited = 0;
}

static void take_registers(void *request)
{
    struct ata *ata = owner(request);
    const union ata_message *message = reply_message(ata);
    disk_request_then(request, take_sector);
    ata->register_words[0] = message->message.words[0];
    ata->register_words[1] = message->message.words[1];
    ata->registers[ATA_DATA] = ATA_UNDRIVEN;
    ata->registers[ATA_STATUS] = ATA_STATUS_BSY;
    ata->is_last = message->is_last;
}

static void fill_request(void *request)
{
    struct ata *ata = owner(request);
    disk_request_then(request, disk_request_post);
    uint32_t *words = ata->request.queue->request.message.words;
    words[0] = ata->register_words[0];
    words[1] = ata->register_words[1];
    words[2] = ata->command_word;
    ata_set_next_low_byte(ata, ATA_UNDRIVEN);
}

BUS_INLINE void step_through_sector(struct ata *ata)
{
    ata->cursor += 2;
    if ((uintptr_t)ata->cursor != ata->end) {
        ata_set_next_low_byte(ata, ata->cursor[0]);
    } else if (ata->is_last) {
        ata_set_next_low_byte(ata, ATA_UNDRIVEN);
        ata_set_phase(ata, ATA_IDLE, ATA_STATUS_READY);
    } else {
        ata_await_next_sector(ata);
    }
}

/* A mask would take a fifth register, and saving that is too slow for LD HL,(7C00h) at 7.16 MHz. */
BUS_INLINE bool is_odd(uint32_t address)
{
    return (int32_t)(address << 31) < 0;
}

void ata_data_was_read(void *device, uint32_t address)
{
    struct ata *ata = device;
    if (is_odd(address)) {
        return;
    }
    if (ata->phase == ATA_READING) {
        ata->data[1] = ata->cursor[1];
        step_through_sector(ata);
    } else {
        ata->data[1] = ATA_UNDRIVEN;
    }
}

BUS_INLINE void stall_poll(struct ata *ata, uint32_t reads_waited)
{
    const uint32_t reads = reads_waited - (READS_BEFORE_STALLING - 1);
    ata->request.reads_waited = READS_BEFORE_STALLING - 1;
    /* The driver times the diagnostic by the frame interrupt. */
    if (ata->command.code != ATA_EXECUTE_DIAGNOSTIC) {
        ata->request.map->stall(STALL_US_PER_READ *
                                (reads < MOST_READS_PER_STALL ? reads : MOST_READS_PER_STALL));
    }
}

void ata_register_was_read(void *device, uint32_t address)
{
    struct ata *ata = device;
    const uint32_t reads_waited = ata->request.reads_waited;
    if (reads_waited / READS_BEFORE_STALLING) {
        stall_poll(ata, reads_waited);
    } else if (address % ATA_REGISTERS == ATA_DATA && ata->phase == ATA_READING) {
        step_through_sector(ata);
    }
}

static void preempt(void *device)
{
    struct ata *ata = device;
    if (ata->phase != ATA_IDLE && ata->phase != ATA_RESETTING) {
        ata_abort(ata);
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
    *ata = (struct ata){.request = {.map = map,
                                    .queue = queue,
                                    .phase = &ata->phase,
                                    .fill = fill_request,
                                    .take_reply = take_registers,
                                    .client = {preempt, serve, ata}}};
    memset(ata->registers, ATA_UNDRIVEN, sizeof ata->registers);
    memset(ata->data, ATA_UNDRIVEN, sizeof ata->data);
    ata_leave_reset(ata);
    ata_drive_init(&ata->drive);
}
