#include "storage/block_stream.h"

#include <assert.h>
#include <stddef.h>

enum {
    SECTOR_WORDS = DISK_SECTOR_SIZE / sizeof(uint32_t)
};

static uint32_t smaller(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

static uint32_t *slot_words(const struct block_stream *stream, uint32_t lba)
{
    return stream->ring.slots[lba & (stream->ring.slot_count - 1)];
}

static uint8_t *slot(const struct block_stream *stream, uint32_t lba)
{
    return (uint8_t *)slot_words(stream, lba);
}

/* Each step is one-to-one, so a change to any one word always shows. */
static uint32_t digest(const struct block_stream *stream, uint32_t lba)
{
    const uint32_t golden_ratio = 0x9E3779B1;
    const uint32_t *words = slot_words(stream, lba);
    uint32_t sum = golden_ratio;
    for (const uint32_t *end = words + SECTOR_WORDS; words != end; words++) {
        sum = ((sum >> 15 | sum << 17) ^ *words) * golden_ratio;
    }
    return sum;
}

static uint8_t *transfer_buffer(void *context, uint32_t index)
{
    struct block_stream *stream = context;
    return index < stream->granted ? slot(stream, stream->transfer.lba + index) : NULL;
}

void block_stream_init(struct block_stream *stream, struct disk *disk, struct block_ring ring)
{
    assert((ring.slot_count & (ring.slot_count - 1)) == 0);
    assert(ring.slot_count >=
           (ring.pace == BLOCK_STREAMED ? BLOCK_FEWEST_STREAMED_SLOTS : BLOCK_FEWEST_SLOTS));
    stream->is_open = false;
    stream->purpose = BLOCK_NO_TRANSFER;
    stream->ring = ring;
    stream->disk = disk;
    stream->transfer.buffer = transfer_buffer;
    stream->transfer.context = stream;
}

static enum block_result disk_state(const struct block_stream *stream)
{
    enum disk_state state = stream->disk->info.state;
    if (state == DISK_STARTING) {
        return BLOCK_WAIT;
    }
    return state == DISK_READY ? BLOCK_OK : BLOCK_NO_DISK;
}

static bool is_streaming(const struct block_stream *stream)
{
    return stream->purpose == BLOCK_FOR_CLIENT || stream->purpose == BLOCK_FOR_READ_AHEAD;
}

/* Lets the transfer go as far as the client's progress allows. */
static void grant(struct block_stream *stream)
{
    if (stream->purpose == BLOCK_FOR_CLIENT) {
        /* A read keeps clear of the slot that the client has. */
        uint32_t lead = stream->operation == DISK_READ ? stream->ring.slot_count - 1 : 0;
        stream->granted = stream->next + lead - stream->confirmed;
    }
}

void block_stream_close(struct block_stream *stream)
{
    stream->is_open = false;
    if (stream->purpose == BLOCK_NO_TRANSFER || stream->purpose == BLOCK_ABANDONED) {
        return;
    }
    stream->purpose = BLOCK_ABANDONED;

    /* Cancelling may take a reset of the stick, so what is nearly over may finish. */
    const struct disk_transfer *transfer = &stream->transfer;
    bool will_end_soon = stream->granted >= transfer->count;
    if (transfer->operation == DISK_READ) {
        stream->granted = transfer->count;
        will_end_soon = transfer->count - transfer->moved <= stream->ring.slot_count;
    }
    if (!will_end_soon && transfer->result == DISK_PENDING) {
        stream->disk->cancel(stream->disk);
    }
}

enum block_result block_stream_disk_ready(struct block_stream *stream)
{
    if (stream->purpose == BLOCK_FOR_CLIENT) {
        block_stream_close(stream);
    }
    /* A transfer that its client left long ago has kept the disk from seeing a change of card. */
    return stream->purpose == BLOCK_ABANDONED && stream->is_stale ? BLOCK_WAIT : disk_state(stream);
}

/* Whether a read from `lba` can carry on with what the last one left in the ring. */
static bool is_sequential(const struct block_stream *stream, uint32_t lba)
{
    const struct disk_info *info = &stream->disk->info;
    return stream->is_open && !stream->is_stale && stream->operation == DISK_READ &&
           stream->failure == BLOCK_OK && stream->purpose != BLOCK_FOR_CLIENT &&
           stream->medium == info->medium && stream->epoch == info->epoch && stream->next <= lba &&
           lba <= stream->confirmed;
}

static enum block_result check_run(const struct disk_info *info, enum disk_operation operation,
                                   uint32_t lba, uint32_t count, uint32_t medium)
{
    if (operation == DISK_WRITE && medium != info->medium) {
        return BLOCK_OTHER_MEDIUM;
    }
    if (lba >= info->sectors || count > info->sectors - lba) {
        return BLOCK_OUT_OF_RANGE;
    }
    return operation == DISK_WRITE && info->write_protected ? BLOCK_WRITE_PROTECTED : BLOCK_OK;
}

void block_stream_open(struct block_stream *stream, enum disk_operation operation, uint32_t lba,
                       uint32_t count, uint32_t medium)
{
    assert(count <= BLOCK_LONGEST_RUN && (count == 0) == (operation == DISK_FLUSH));
    const struct disk_info *info = &stream->disk->info;
    enum block_result result = check_run(info, operation, lba, count, medium);
    if (result != BLOCK_OK || operation != DISK_READ || !is_sequential(stream, lba)) {
        block_stream_close(stream);
        stream->confirmed = lba;
    }
    stream->is_open = true;
    stream->is_stale = false;
    stream->is_lent = false;
    stream->is_single_sector = stream->ring.pace == BLOCK_ONE_AT_A_TIME;
    stream->reads_ahead = operation == DISK_READ && stream->ring.pace == BLOCK_STREAMED;
    stream->failures = 0;
    stream->operation = operation;
    stream->failure = result;
    stream->medium = info->medium;
    stream->epoch = info->epoch;
    stream->next = lba;
    stream->end = lba + count;
    if (operation == DISK_FLUSH) {
        /* From here on it is a write of one sector that has been committed. */
        stream->next = stream->end = lba + 1;
    }
}

enum block_result block_stream_read(struct block_stream *stream, uint8_t **sector)
{
    assert(stream->operation == DISK_READ && stream->next != stream->end);
    uint32_t lba = stream->next;
    stream->is_lent = false;
    if (lba >= stream->confirmed) {
        if (stream->failure != BLOCK_OK) {
            return stream->failure;
        }
        bool has_arrived = is_streaming(stream) && lba - stream->confirmed < stream->transfer.moved;
        if (!has_arrived || stream->is_single_sector || lba + 1 == stream->end) {
            return BLOCK_WAIT;
        }
        stream->digests[lba % BLOCK_LONGEST_RUN] = digest(stream, lba);
    }
    *sector = slot(stream, lba);
    stream->is_lent = true;
    stream->next++;
    grant(stream);
    return BLOCK_OK;
}

static bool has_room_to_write(const struct block_stream *stream)
{
    const uint32_t kept = stream->next - stream->confirmed;
    return stream->purpose != BLOCK_ABANDONED &&
           kept < (stream->ring.pace == BLOCK_STREAMED ? stream->ring.slot_count : 1);
}

enum block_result block_stream_write(struct block_stream *stream, uint8_t **sector)
{
    if (stream->failure != BLOCK_OK) {
        return stream->failure;
    }
    if (stream->confirmed == stream->end) {
        *sector = NULL;
        return BLOCK_OK;
    }
    if (stream->next == stream->end || !has_room_to_write(stream)) {
        return BLOCK_WAIT;
    }
    *sector = slot(stream, stream->next);
    stream->is_lent = true;
    return BLOCK_OK;
}

void block_stream_commit(struct block_stream *stream)
{
    assert(stream->operation == DISK_WRITE && stream->is_lent);
    stream->is_lent = false;
    stream->next++;
    grant(stream);
}

uint8_t *block_stream_borrow(struct block_stream *stream)
{
    block_stream_close(stream);
    return stream->purpose == BLOCK_NO_TRANSFER ? slot(stream, 0) : NULL;
}

static void transfer_worked(struct block_stream *stream, enum block_purpose purpose)
{
    uint32_t end =
        stream->operation == DISK_FLUSH ? stream->end : stream->confirmed + stream->transfer.count;
    stream->failures = 0;
    if (purpose != BLOCK_FOR_VERIFICATION) {
        stream->confirmed = end;
        return;
    }
    for (; stream->confirmed != end; stream->confirmed++) {
        uint32_t lba = stream->confirmed;
        if (stream->digests[lba % BLOCK_LONGEST_RUN] != digest(stream, lba)) {
            stream->failure = BLOCK_UNREADABLE;
            return;
        }
    }
}

/* Returns BLOCK_OK if the rest of the run is worth another transfer. */
static enum block_result transfer_failed(struct block_stream *stream)
{
    const struct disk_transfer *transfer = &stream->transfer;
    bool is_read = stream->operation == DISK_READ;

    switch (transfer->result) {
    case DISK_MEDIUM_ERROR:
        /* Many sticks do not say which sector it was, and none confirms those before it. */
        if (transfer->count > 1) {
            stream->is_single_sector = true;
            return BLOCK_OK;
        }
        if (transfer->failed_lba - transfer->lba < transfer->count) {
            stream->confirmed = transfer->failed_lba;
        }
        return is_read ? BLOCK_UNREADABLE : BLOCK_UNWRITABLE;
    case DISK_WRITE_PROTECTED:
        return BLOCK_WRITE_PROTECTED;
    case DISK_OUT_OF_RANGE:
        return BLOCK_OUT_OF_RANGE;
    case DISK_GONE:
        return BLOCK_NO_DISK;
    default:
        return ++stream->failures < BLOCK_ATTEMPTS ? BLOCK_OK : BLOCK_FAULT;
    }
}

static void finish_transfer(struct block_stream *stream)
{
    enum block_purpose purpose = stream->purpose;
    stream->purpose = BLOCK_NO_TRANSFER;
    if (purpose == BLOCK_ABANDONED) {
        return;
    }
    if (stream->transfer.result == DISK_OK) {
        transfer_worked(stream, purpose);
    } else if (purpose == BLOCK_FOR_READ_AHEAD) {
        stream->reads_ahead = false;
    } else {
        stream->failure = transfer_failed(stream);
    }
}

/* Chooses the next transfer, and its length. */
static enum block_purpose plan_transfer(const struct block_stream *stream, uint32_t *count)
{
    uint32_t from = stream->confirmed;
    *count = stream->end - from;
    if (stream->operation != DISK_READ) {
        if (*count > stream->ring.slot_count) {
            /* The client fills one half of the ring while the disk confirms the other. */
            const uint32_t half = stream->ring.slot_count / 2;
            *count = half - (from & (half - 1));
        }
        return from < stream->next ? BLOCK_FOR_CLIENT : BLOCK_NO_TRANSFER;
    }
    if (from < stream->next) {
        *count = smaller(stream->next - from, stream->ring.slot_count);
        return stream->is_lent ? BLOCK_NO_TRANSFER : BLOCK_FOR_VERIFICATION;
    }
    if (from < stream->end) {
        bool is_wanted = stream->ring.pace == BLOCK_STREAMED || !stream->is_lent;
        return is_wanted ? BLOCK_FOR_CLIENT : BLOCK_NO_TRANSFER;
    }
    const struct disk_info *info = &stream->disk->info;
    if (!stream->reads_ahead || from - stream->end >= BLOCK_READ_AHEAD || from >= info->sectors) {
        return BLOCK_NO_TRANSFER;
    }
    *count = smaller(BLOCK_READ_AHEAD, info->sectors - from);
    return from + *count - stream->next < stream->ring.slot_count ? BLOCK_FOR_READ_AHEAD
                                                                  : BLOCK_NO_TRANSFER;
}

static bool start_transfer(struct block_stream *stream)
{
    uint32_t count;
    enum block_purpose purpose = plan_transfer(stream, &count);
    enum block_result ready = disk_state(stream);
    if (purpose == BLOCK_NO_TRANSFER || ready == BLOCK_WAIT) {
        return false;
    }
    if (ready != BLOCK_OK || stream->disk->info.medium != stream->medium) {
        stream->failure = BLOCK_NO_DISK;
        return true;
    }

    struct disk_transfer *transfer = &stream->transfer;
    transfer->operation = stream->operation;
    transfer->medium = stream->medium;
    transfer->lba = stream->confirmed;
    transfer->count = stream->is_single_sector ? 1 : count;
    if (stream->operation == DISK_FLUSH) {
        transfer->count = 0;
    }
    transfer->moved = 0;
    transfer->result = DISK_PENDING;
    stream->purpose = purpose;
    stream->granted = transfer->count;
    grant(stream);
    stream->disk->start(stream->disk, transfer);
    return true;
}

bool block_stream_poll(struct block_stream *stream)
{
    if (stream->purpose == BLOCK_NO_TRANSFER) {
        return stream->is_open && stream->failure == BLOCK_OK && start_transfer(stream);
    }
    if (stream->transfer.result == DISK_PENDING) {
        return false;
    }
    finish_transfer(stream);
    return true;
}
