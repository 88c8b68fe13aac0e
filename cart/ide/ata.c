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
    LONGEST_STALL_US = 60,
};

BUS_INLINE void count_read(struct ata *ata)
{
    if (ata->reads_before_stalling) {
        ata->reads_before_stalling--;
    } else if (ata->stall_us < LONGEST_STALL_US) {
        ata->stall_us += STALL_US_PER_READ;
    }
}

/*
 * The background steps of a request, last first. They are this small so that each fits between two
 * reads of a 7.16 MHz Z80. A reset may come between any two, and takes the step away.
 */

BUS_INLINE const union ata_message *reply_message(const struct ata *ata)
{
    return (const union ata_message *)&ata->queue->reply.message;
}

static void adopt_status(void *device)
{
    struct ata *ata = device;
    const union ata_message *message = reply_message(ata);
    ata->map->background = NULL;
    /* The host may take this sector for that of the command which was ignored. */
    if ((ata->order.flags & ATA_HOST_IS_LOST) && message->phase != ATA_IDLE) {
        ata_abort(ata);
    } else {
        ata_set_next_low_byte(ata, message->registers[ATA_DATA]);
        ata_set_phase(ata, message->phase, message->registers[ATA_STATUS]);
    }
}

static void adopt_sector(void *device)
{
    struct ata *ata = device;
    ata->map->background = adopt_status;
    ata->order.flags |= ATA_CONTINUES;
    ata->cursor = ata->queue->reply.sector;
    ata->end = (uintptr_t)ata->cursor + DISK_SECTOR_SIZE;
    ata->reads_before_stalling = READS_BEFORE_STALLING;
}

static void adopt_registers(void *device)
{
    struct ata *ata = device;
    const union ata_message *message = reply_message(ata);
    ata->map->background = adopt_sector;
    ata->register_words[0] = message->message.words[0];
    ata->register_words[1] = message->message.words[1];
    ata->registers[ATA_DATA] = ATA_UNDRIVEN;
    ata->registers[ATA_STATUS] = ATA_STATUS_BSY;
    ata->is_last = message->is_last;
    ata->stall_us = 0;
}

static void await_reply(void *device)
{
    struct ata *ata = device;
    count_read(ata);
    if (block_queue_is_answered(ata->queue)) {
        ata->map->background = adopt_registers;
    }
}

static void post_request(void *device)
{
    struct ata *ata = device;
    ata->map->background = await_reply;
    ata_set_next_low_byte(ata, ATA_UNDRIVEN);
    block_queue_post(ata->queue);
}

void ata_fill_request(void *device)
{
    struct ata *ata = device;
    ata->map->background = post_request;
    uint32_t *words = ata->queue->request.message.words;
    words[0] = ata->register_words[0];
    words[1] = ata->register_words[1];
    words[2] = ata->order_word;
}

static void reserve_queue(void *device)
{
    struct ata *ata = device;
    count_read(ata);
    if (block_queue_reserve(ata->queue)) {
        ata->map->background = ata_fill_request;
    }
}

static void set_patience(void *device)
{
    struct ata *ata = device;
    ata->map->background = reserve_queue;
    /* The driver times the diagnostic by the frame interrupt. */
    ata->reads_before_stalling =
        ata->order.command == ATA_EXECUTE_DIAGNOSTIC ? UINT32_MAX : READS_BEFORE_STALLING;
}

void ata_claim_queue(void *device)
{
    struct ata *ata = device;
    ata->map->background = set_patience;
    block_queue_claim(ata->queue, &ata->client);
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

void ata_register_was_read(void *device, uint32_t address)
{
    struct ata *ata = device;
    uint32_t stall_us = ata->stall_us;
    if (stall_us) {
        ata->stall_us = 0;
        ata->map->stall(stall_us);
    } else if (address % ATA_REGISTERS == ATA_DATA && ata->phase == ATA_READING) {
        step_through_sector(ata);
    }
}

static void evict(void *device)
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
    *ata = (struct ata){.map = map, .queue = queue, .client = {evict, serve, ata}};
    memset(ata->registers, ATA_UNDRIVEN, sizeof ata->registers);
    memset(ata->data, ATA_UNDRIVEN, sizeof ata->data);
    ata_leave_reset(ata);
    ata_drive_init(&ata->drive);
}
