#include "cartsim/usb/stick_scsi.h"

#include <string.h>

#include "image/bytes.h"

enum operation {
    TEST_UNIT_READY = 0x00,
    REQUEST_SENSE = 0x03,
    INQUIRY = 0x12,
    MODE_SENSE_6 = 0x1A,
    START_STOP_UNIT = 0x1B,
    PREVENT_ALLOW_REMOVAL = 0x1E,
    READ_CAPACITY_10 = 0x25,
    READ_10 = 0x28,
    WRITE_10 = 0x2A,
    SYNCHRONIZE_CACHE = 0x35,
    MODE_SENSE_10 = 0x5A,
    READ_16 = 0x88,
    WRITE_16 = 0x8A,
    SERVICE_ACTION_IN = 0x9E,
};

enum sense_code {
    NO_SENSE = 0x000000,
    BECOMING_READY = 0x020401,
    MEDIUM_NOT_PRESENT = 0x023A00,
    WRITE_ERROR = 0x030C00,
    UNRECOVERED_READ_ERROR = 0x031100,
    INVALID_OPERATION = 0x052000,
    BLOCK_OUT_OF_RANGE = 0x052100,
    INVALID_FIELD = 0x052400,
    LUN_NOT_SUPPORTED = 0x052500,
    MEDIUM_MAY_HAVE_CHANGED = 0x062800,
    POWER_ON_OR_RESET = 0x062900,
    WRITE_PROTECTED = 0x072700,
    ABORTED_COMMAND = 0x0B0000,
};

enum {
    SENSE_SIZE = 18,
    SENSE_FIXED_FORMAT = 0x70,
    SENSE_HAS_BLOCK = 0x80,
    INQUIRY_SIZE = 36,
    INQUIRY_HEADER_SIZE = 8,
    INQUIRY_VITAL_DATA = 0x01,
    INQUIRY_REMOVABLE = 0x80,
    MODE_WRITE_PROTECTED = 0x80,
    CACHING_PAGE = 0x08,
    CACHING_PAGE_SIZE = 20,
    WRITE_CACHE_ENABLED = 0x04,
    READ_CAPACITY_16 = 0x10, /* a service action */
    CAPACITY_16_SIZE = 32,
    ODD_BLOCK_SIZE = 520,
};

static bool fail(struct stick_scsi *scsi, enum sense_code code)
{
    scsi->failed = true;
    scsi->sense[scsi->lun] = (struct stick_sense){.code = code};
    return false;
}

static bool fail_at_block(struct stick_scsi *scsi, enum sense_code code)
{
    fail(scsi, code);
    scsi->sense[scsi->lun].has_block = scsi->block <= UINT32_MAX;
    scsi->sense[scsi->lun].block = (uint32_t)scsi->block;
    return false;
}

void stick_scsi_abort(struct stick_scsi *scsi)
{
    fail(scsi, ABORTED_COMMAND);
}

void stick_scsi_power_on(struct stick_scsi *scsi, uint64_t now)
{
    scsi->ready_at = now + scsi->config->ready_after;
}

void stick_scsi_reset(struct stick_scsi *scsi)
{
    memset(scsi->sense, 0, sizeof scsi->sense);
    scsi->attention = POWER_ON_OR_RESET;
    scsi->cache.count = 0;
}

void stick_scsi_change_medium(struct stick_scsi *scsi, const struct usb_medium *medium)
{
    scsi->ejected = !medium;
    scsi->cache.count = 0;
    if (medium) {
        scsi->medium = medium;
    }
    scsi->attention = MEDIUM_MAY_HAVE_CHANGED;
}

enum usb_trigger stick_scsi_type(uint8_t operation)
{
    if (operation == READ_10 || operation == READ_16) {
        return USB_AT_READ;
    }
    return operation == WRITE_10 || operation == WRITE_16 ? USB_AT_WRITE : USB_AT_COMMAND;
}

unsigned stick_scsi_cdb_size(uint8_t operation)
{
    static const uint8_t size_of_group[] = {6, 10, 10, 1, 16, 12, 1, 1};
    return size_of_group[operation >> 5];
}

static bool has_quirk(const struct stick_scsi *scsi, uint32_t quirks)
{
    return scsi->config->quirks & quirks;
}

/* A stick that a host cannot ask about its cache, or cannot flush, writes through. */
static bool holds_writes_back(const struct stick_scsi *scsi)
{
    return has_quirk(scsi, STICK_HAS_WRITE_CACHE) &&
           !has_quirk(scsi, STICK_HAS_NO_FLUSH | STICK_FAILS_FLUSH | STICK_HAS_NO_MODE_SENSE |
                                STICK_IS_SFF_8070);
}

static uint64_t block_count(const struct stick_scsi *scsi)
{
    return scsi->medium->size / scsi->config->block_size;
}

static void reply(struct stick_scsi *scsi, uint32_t size, uint32_t allowed)
{
    scsi->length = size < allowed ? size : allowed;
    scsi->direction = scsi->length ? STICK_DATA_IN : STICK_NO_DATA;
}

static void request_sense(struct stick_scsi *scsi, const uint8_t *cdb, struct stick_sense sense)
{
    uint8_t *data = scsi->buffer;
    data[0] = SENSE_FIXED_FORMAT | (sense.has_block ? SENSE_HAS_BLOCK : 0);
    data[2] = sense.code >> 16;
    put_be32(data + 3, sense.block);
    data[7] = SENSE_SIZE - 8;
    put_be16(data + 12, (uint16_t)sense.code);
    reply(scsi, SENSE_SIZE, cdb[4]);
}

static void inquiry(struct stick_scsi *scsi, const uint8_t *cdb)
{
    static const uint8_t header[INQUIRY_HEADER_SIZE] = {0, INQUIRY_REMOVABLE, 4, 2,
                                                        INQUIRY_SIZE - 5};
    static const char names[] = "cartsim Simulated stick 1.00";
    static const char junk[] =
        "\xFF\0\x1B[2J\x80\n%s%n\x7F\0\0\xE3\x81\x82\r\a\"\\\xFE\t\0\xFF\b\x01";
    _Static_assert(sizeof junk == sizeof names, "both fill the same fields");

    if ((cdb[1] & INQUIRY_VITAL_DATA) || cdb[2] != 0) {
        fail(scsi, INVALID_FIELD);
        return;
    }
    memcpy(scsi->buffer, header, sizeof header);
    memcpy(scsi->buffer + sizeof header, has_quirk(scsi, STICK_HAS_JUNK_STRINGS) ? junk : names,
           INQUIRY_SIZE - sizeof header);
    reply(scsi, has_quirk(scsi, STICK_HAS_SHORT_INQUIRY) ? INQUIRY_HEADER_SIZE : INQUIRY_SIZE,
          get_be16(cdb + 3));
}

/* Returns their size. */
static uint8_t put_mode_pages(const struct stick_scsi *scsi, uint8_t *pages)
{
    if (!has_quirk(scsi, STICK_HAS_WRITE_CACHE | STICK_FAILS_FLUSH)) {
        return 0;
    }
    memcpy(pages, (uint8_t[]){CACHING_PAGE, CACHING_PAGE_SIZE - 2, WRITE_CACHE_ENABLED}, 3);
    return CACHING_PAGE_SIZE;
}

static void mode_sense(struct stick_scsi *scsi, const uint8_t *cdb)
{
    bool locked =
        scsi->medium->read_only || usb_faults_armed(scsi->faults, USB_FAULT_WRITE_PROTECT);
    uint8_t flags = locked ? MODE_WRITE_PROTECTED : 0;
    if (has_quirk(scsi, STICK_HAS_NO_MODE_SENSE) ||
        (cdb[0] == MODE_SENSE_6 && has_quirk(scsi, STICK_IS_SFF_8070))) {
        fail(scsi, INVALID_OPERATION);
    } else if (cdb[0] == MODE_SENSE_6) {
        uint8_t pages = put_mode_pages(scsi, scsi->buffer + 4);
        memcpy(scsi->buffer, (uint8_t[]){3 + pages, 0, flags, 0}, 4);
        reply(scsi, 4 + pages, cdb[4]);
    } else {
        uint8_t pages = put_mode_pages(scsi, scsi->buffer + 8);
        memcpy(scsi->buffer, (uint8_t[]){0, 6 + pages, 0, flags}, 4);
        reply(scsi, 8 + pages, get_be16(cdb + 7));
    }
}

static void read_capacity(struct stick_scsi *scsi, const uint8_t *cdb)
{
    uint64_t last = block_count(scsi) - 1;
    uint32_t block_size = has_quirk(scsi, STICK_CLAIMS_EMPTY_BLOCKS) ? 0
                          : has_quirk(scsi, STICK_CLAIMS_ODD_BLOCKS) ? ODD_BLOCK_SIZE
                                                                     : scsi->config->block_size;
    if (cdb[0] == READ_CAPACITY_10) {
        put_be32(scsi->buffer, last < UINT32_MAX ? last : UINT32_MAX);
        put_be32(scsi->buffer + 4, block_size);
        reply(scsi, 8, 8);
    } else if (cdb[1] == READ_CAPACITY_16) {
        put_be32(scsi->buffer, last >> 32);
        put_be32(scsi->buffer + 4, (uint32_t)last);
        put_be32(scsi->buffer + 8, block_size);
        reply(scsi, CAPACITY_16_SIZE, get_be32(cdb + 10));
    } else {
        fail(scsi, INVALID_FIELD);
    }
}

static void read_or_write(struct stick_scsi *scsi, uint64_t now, const uint8_t *cdb)
{
    bool writes = stick_scsi_type(cdb[0]) == USB_AT_WRITE;
    bool wide = cdb[0] >= READ_16;
    uint32_t count = wide ? get_be32(cdb + 10) : get_be16(cdb + 7);
    scsi->block = wide ? (uint64_t)get_be32(cdb + 2) << 32 | get_be32(cdb + 6) : get_be32(cdb + 2);

    if (scsi->block >= block_count(scsi) || count > block_count(scsi) - scsi->block) {
        fail(scsi, BLOCK_OUT_OF_RANGE);
        return;
    }
    if (writes &&
        (scsi->medium->read_only || usb_faults_take(scsi->faults, now, USB_FAULT_WRITE_PROTECT))) {
        fail(scsi, WRITE_PROTECTED);
        return;
    }
    scsi->uses_medium = true;
    scsi->length = (uint64_t)count * scsi->config->block_size;
    scsi->direction = count == 0 ? STICK_NO_DATA : writes ? STICK_DATA_OUT : STICK_DATA_IN;

    struct stick_statistics *statistics = scsi->statistics;
    uint64_t *longest = writes ? &statistics->longest_write : &statistics->longest_read;
    uint64_t sectors = scsi->length / STICK_SECTOR_SIZE;
    *longest = sectors > *longest ? sectors : *longest;
    statistics->writes += writes;
    statistics->reads += !writes;
}

/* A card that is pulled or swapped in mid-command fails that command too. */
static bool medium_is_in_place(struct stick_scsi *scsi)
{
    if (scsi->ejected || scsi->lun != scsi->config->card_lun) {
        return fail(scsi, MEDIUM_NOT_PRESENT);
    }
    if (scsi->attention) {
        fail(scsi, scsi->attention);
        scsi->attention = 0;
        return false;
    }
    return true;
}

static bool is_ready(struct stick_scsi *scsi, uint64_t now)
{
    if (usb_faults_take(scsi->faults, now, USB_FAULT_NOT_READY)) {
        scsi->ready_at = now + scsi->faults->length[USB_FAULT_NOT_READY];
    }
    if (usb_faults_take(scsi->faults, now, USB_FAULT_UNIT_ATTENTION)) {
        scsi->attention = POWER_ON_OR_RESET;
    }
    return now < scsi->ready_at ? fail(scsi, BECOMING_READY) : medium_is_in_place(scsi);
}

static void use_medium(struct stick_scsi *scsi, uint64_t now, const uint8_t *cdb)
{
    switch (cdb[0]) {
    case TEST_UNIT_READY:
    case START_STOP_UNIT:
    case PREVENT_ALLOW_REMOVAL:
        break;
    case MODE_SENSE_6:
    case MODE_SENSE_10:
        mode_sense(scsi, cdb);
        break;
    case READ_CAPACITY_10:
    case SERVICE_ACTION_IN:
        read_capacity(scsi, cdb);
        break;
    case READ_10:
    case READ_16:
    case WRITE_10:
    case WRITE_16:
        read_or_write(scsi, now, cdb);
        break;
    case SYNCHRONIZE_CACHE:
        scsi->statistics->flushes++;
        if (has_quirk(scsi, STICK_HAS_NO_FLUSH)) {
            fail(scsi, INVALID_OPERATION);
        } else if (has_quirk(scsi, STICK_FAILS_FLUSH)) {
            fail(scsi, NO_SENSE);
        } else if (!stick_cache_flush(&scsi->cache, scsi->medium)) {
            fail(scsi, WRITE_ERROR);
        }
        break;
    default:
        fail(scsi, INVALID_OPERATION);
    }
}

void stick_scsi_begin(struct stick_scsi *scsi, uint64_t now, uint8_t lun, const uint8_t *cdb)
{
    struct stick_sense earlier = scsi->sense[lun];
    scsi->sense[lun] = (struct stick_sense){0};
    scsi->lun = lun;
    scsi->direction = STICK_NO_DATA;
    scsi->length = 0;
    scsi->uses_medium = scsi->failed = false;
    memset(scsi->buffer, 0, USB_PACKET_MAX);

    if (cdb[0] == REQUEST_SENSE) {
        request_sense(scsi, cdb, earlier);
    } else if (lun >= scsi->config->luns) {
        fail(scsi, LUN_NOT_SUPPORTED);
    } else if (cdb[0] == INQUIRY) {
        inquiry(scsi, cdb);
    } else if (is_ready(scsi, now)) {
        use_medium(scsi, now, cdb);
    }
}

static bool write_block(struct stick_scsi *scsi, uint64_t offset, uint32_t size)
{
    return holds_writes_back(scsi)
               ? stick_cache_write(&scsi->cache, scsi->medium, offset, scsi->buffer, size)
               : usb_medium_write(scsi->medium, offset, scsi->buffer, size);
}

static bool read_block(struct stick_scsi *scsi, uint64_t offset, uint32_t size)
{
    return (!stick_cache_holds(&scsi->cache, offset) ||
            stick_cache_flush(&scsi->cache, scsi->medium)) &&
           usb_medium_read(scsi->medium, offset, scsi->buffer, size);
}

static bool move_block(struct stick_scsi *scsi, uint64_t now, bool writes)
{
    uint32_t size = scsi->config->block_size;
    uint32_t sectors = size / STICK_SECTOR_SIZE;
    uint64_t offset = scsi->block * size;
    if (!medium_is_in_place(scsi)) {
        return false;
    }
    if (usb_faults_take(scsi->faults, now, writes ? USB_FAULT_WRITE_ERROR : USB_FAULT_READ_ERROR) ||
        usb_faults_take_sectors(scsi->faults, now,
                                writes ? USB_FAULT_BAD_WRITE : USB_FAULT_BAD_READ,
                                scsi->block * sectors, sectors) ||
        !(writes ? write_block : read_block)(scsi, offset, size)) {
        return fail_at_block(scsi, writes ? WRITE_ERROR : UNRECOVERED_READ_ERROR);
    }
    *(writes ? &scsi->statistics->sectors_written : &scsi->statistics->sectors_read) += sectors;
    scsi->block++;
    return true;
}

bool stick_scsi_fill(struct stick_scsi *scsi, uint64_t now)
{
    return !scsi->uses_medium || move_block(scsi, now, false);
}

bool stick_scsi_drain(struct stick_scsi *scsi, uint64_t now)
{
    return move_block(scsi, now, true);
}
