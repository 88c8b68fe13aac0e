#include "storage/mount.h"

#include <string.h>

#include "image/bytes.h"

enum {
    LAST_POSSIBLE_LUN = 15,
    STRING_MAX = 255,
    LANGUAGE_LIST_SIZE = 4,
    LANGUAGE_ENGLISH = 0x0409,

    /* Of a step, before the mount goes on without it. If one fault could lose the serial number
     * or a sector's hash, the stick would be taken for another. */
    ATTEMPTS = 4,
    RESTARTS_FOR_EACH_LUN = 6,
    STARTING_POLL_MS = 20,
    EMPTY_POLL_MS = 250,
    /* A hard disk spins up in this time. After it, "becoming ready" counts as no medium. */
    SPIN_UP_TIMEOUT_MS = BOT_TIMEOUT_MS,
};

static bool is_out_of_attempts(const struct mount *mount, enum mount_step step)
{
    return mount->failures[step] >= ATTEMPTS;
}

static bool reads_sector(enum mount_step step)
{
    return step == MOUNT_SECTOR_0 || step == MOUNT_BOOT_SECTOR;
}

static void query(struct mount *mount, enum scsi_query query)
{
    link_start(mount->link, scsi_query(query), mount->lun, mount->block);
}

static void ask_string(struct mount *mount, uint8_t index, uint16_t language)
{
    bot_get_string(&mount->link->bot, index, language, mount->block, STRING_MAX);
    link_await_request(mount->link);
}

static void read_block(struct mount *mount, uint32_t lba)
{
    link_start(mount->link, scsi_transfer(PIPE_IN, lba >> mount->shift, 1, mount->shift),
               mount->lun, mount->block);
}

static bool is_needed(const struct mount *mount, enum mount_step step)
{
    switch (step) {
    case MOUNT_MAX_LUN:
        return !mount->knows_luns && !is_out_of_attempts(mount, step);
    case MOUNT_LANGUAGES:
    case MOUNT_SERIAL:
        return !mount->knows_serial && !is_out_of_attempts(mount, step);
    case MOUNT_MODE:
    case MOUNT_SECTOR_0:
        return !is_out_of_attempts(mount, step);
    case MOUNT_BOOT_SECTOR:
        return mount->print.volume_lba && !is_out_of_attempts(mount, step);
    default:
        return true;
    }
}

static void found(struct mount *mount)
{
    struct disk_info *info = &mount->info;
    const uint32_t numbers[] = {info->vendor_id, mount->product_id, info->sectors,
                                mount->serial_hash};
    fingerprint_add_hardware(&mount->print, numbers, sizeof numbers);
    fingerprint_add_hardware(&mount->print, info->vendor, sizeof info->vendor);
    fingerprint_add_hardware(&mount->print, info->product, sizeof info->product);
    info->fingerprint = fingerprint_hash(0, &mount->print, sizeof mount->print);
    memset(mount->failures, 0, sizeof mount->failures);
    mount->knows_luns = mount->knows_serial = mount->keeps_lun = true;
    mount->step = MOUNT_FOUND;
}

static void go_to(struct mount *mount, enum mount_step step)
{
    for (; !is_needed(mount, step); step++) {
        if (step == MOUNT_BOOT_SECTOR) {
            found(mount);
            return;
        }
    }
    mount->step = step;
    switch (step) {
    case MOUNT_MAX_LUN:
        bot_get_max_lun(&mount->link->bot, mount->block);
        link_await_request(mount->link);
        break;
    case MOUNT_INQUIRY:
        mount->print = (struct fingerprint){0};
        mount->info.write_protected = false;
        query(mount, SCSI_INQUIRY);
        break;
    case MOUNT_READY:
        query(mount, SCSI_TEST_UNIT_READY);
        break;
    case MOUNT_LANGUAGES:
        ask_string(mount, 0, 0);
        break;
    case MOUNT_SERIAL:
        ask_string(mount, mount->link->bot.pipes->serial_index, mount->language);
        break;
    case MOUNT_MODE:
        /* Counted beforehand, since some sticks crash on it and never end the step. */
        mount->failures[step]++;
        query(mount, SCSI_MODE_SENSE);
        break;
    case MOUNT_CAPACITY:
        query(mount, SCSI_READ_CAPACITY);
        break;
    case MOUNT_SECTOR_0:
    case MOUNT_BOOT_SECTOR:
        read_block(mount, mount->print.volume_lba);
        break;
    default:
        query(mount, SCSI_START_UNIT);
        break;
    }
}

static void begin_round(struct mount *mount)
{
    mount->luns_left = mount->keeps_lun ? 0 : mount->last_lun;
    mount->restarts = 0;
    mount->is_becoming_ready = false;
    go_to(mount, MOUNT_MAX_LUN);
}

static void next_lun(struct mount *mount, bool is_becoming_ready, uint32_t now_ms)
{
    mount->is_becoming_ready |= is_becoming_ready;
    mount->restarts = 0;
    if (!mount->keeps_lun) {
        mount->lun = mount->lun < mount->last_lun ? mount->lun + 1 : 0;
    }
    if (mount->luns_left) {
        mount->luns_left--;
        go_to(mount, MOUNT_INQUIRY);
        return;
    }
    if (!mount->is_becoming_ready) {
        mount->began_ms = now_ms;
    }
    const bool may_start =
        mount->is_becoming_ready && now_ms - mount->began_ms < SPIN_UP_TIMEOUT_MS;
    mount->disk_state = may_start ? DISK_STARTING : DISK_NO_MEDIUM;
    mount->round_ended_ms = now_ms;
    mount->step = MOUNT_WAITING;
}

static void restart(struct mount *mount, uint32_t now_ms)
{
    if (mount->disk_state == DISK_READY) {
        mount->disk_state = DISK_STARTING;
    }
    if (++mount->restarts < RESTARTS_FOR_EACH_LUN) {
        go_to(mount, MOUNT_INQUIRY);
    } else {
        next_lun(mount, true, now_ms);
    }
}

static void count_failure_and_restart(struct mount *mount, uint32_t now_ms)
{
    mount->failures[mount->step]++;
    restart(mount, now_ms);
}

static void take_max_lun(struct mount *mount)
{
    mount->knows_luns = true;
    mount->last_lun = mount->block[0] <= LAST_POSSIBLE_LUN ? mount->block[0] : 0;
    mount->luns_left = mount->last_lun;
    if (mount->lun > mount->last_lun) {
        mount->lun = 0;
    }
}

static void take_serial(struct mount *mount)
{
    const size_t size = scsi_parse_serial(mount->block, mount->link->size, &mount->info);
    mount->serial_hash = fingerprint_hash(0, mount->block, size);
    mount->knows_serial = true;
}

static void request_ended(struct mount *mount, uint32_t now_ms)
{
    const struct link *link = mount->link;
    const bool is_answered = link->status == BOT_PASSED && link->size > 0;
    if (mount->step == MOUNT_MAX_LUN && !is_answered) {
        mount->failures[MOUNT_MAX_LUN]++; /* a stick with one LUN may stall it */
        go_to(mount, MOUNT_MAX_LUN);
        return;
    }
    if (mount->step == MOUNT_LANGUAGES) {
        const bool is_list = is_answered && link->size >= LANGUAGE_LIST_SIZE;
        mount->language = is_list ? get_le16(mount->block + 2) : LANGUAGE_ENGLISH;
    } else if (!is_answered) {
        count_failure_and_restart(mount, now_ms);
        return;
    } else if (mount->step == MOUNT_MAX_LUN) {
        take_max_lun(mount);
    } else {
        take_serial(mount);
    }
    go_to(mount, mount->step + 1);
}

static void take_inquiry(struct mount *mount, uint32_t now_ms)
{
    link_check_residue(mount->link);
    const uint32_t size = mount->link->size;
    const enum scsi_unit unit = scsi_parse_inquiry(mount->block, size, &mount->info);
    mount->is_removable = unit == SCSI_REMOVABLE_DISK;
    if (unit == SCSI_CD_ROM) {
        next_lun(mount, false, now_ms);
    } else if (size < SCSI_INQUIRY_SIZE && !is_out_of_attempts(mount, MOUNT_INQUIRY)) {
        mount->failures[MOUNT_INQUIRY]++;
        go_to(mount, MOUNT_INQUIRY);
    } else {
        mount->failures[MOUNT_INQUIRY] = 0;
        go_to(mount, MOUNT_READY);
    }
}

static void mode_is_known(struct mount *mount, struct scsi_mode mode)
{
    mount->failures[MOUNT_MODE] = 0;
    mount->info.write_protected = mode.write_protected;
    mount->has_write_cache = mode.write_cache;
    go_to(mount, MOUNT_SECTOR_0);
}

static void take_mode(struct mount *mount)
{
    const struct scsi_mode mode = scsi_parse_mode(mount->block, mount->link->size);
    if (mode.is_cut_short && !is_out_of_attempts(mount, MOUNT_MODE)) {
        go_to(mount, MOUNT_MODE);
    } else {
        mode_is_known(mount, mode);
    }
}

static void take_capacity(struct mount *mount, uint32_t now_ms)
{
    link_check_residue(mount->link);
    struct scsi_capacity capacity;
    if (scsi_parse_capacity(mount->block, mount->link->size, &capacity)) {
        mount->info.sectors = capacity.sectors;
        mount->shift = capacity.shift;
        go_to(mount, MOUNT_MODE);
    } else if (is_out_of_attempts(mount, MOUNT_CAPACITY)) {
        mount->failures[MOUNT_CAPACITY] = 0;
        next_lun(mount, false, now_ms);
    } else {
        mount->failures[MOUNT_CAPACITY]++;
        go_to(mount, MOUNT_CAPACITY);
    }
}

static void take_sector(struct mount *mount, uint32_t now_ms)
{
    struct link *link = mount->link;
    if (link_has_doubtful_residue(link)) {
        if (++mount->doubtful_residues == ATTEMPTS) {
            link->residues[PIPE_IN] = LINK_RESIDUES_WRONG;
        }
        go_to(mount, mount->step);
        return;
    }
    if (link->size != (uint32_t)DISK_SECTOR_SIZE << mount->shift) {
        restart(mount, now_ms);
        return;
    }
    const uint32_t within_block = mount->print.volume_lba & ((1u << mount->shift) - 1);
    const bool is_disk = mount->step == MOUNT_SECTOR_0;
    const enum fingerprint_sector which = is_disk ? FINGERPRINT_DISK : FINGERPRINT_VOLUME;
    const uint8_t *sector = mount->block + within_block * DISK_SECTOR_SIZE;
    fingerprint_add_sector(&mount->print, which, sector, mount->info.sectors);
    if (mount->examine) {
        mount->examine(which, sector);
    }
    mount->failures[mount->step] = 0;
    if (is_disk) {
        go_to(mount, MOUNT_BOOT_SECTOR);
    } else {
        found(mount);
    }
}

static void command_passed(struct mount *mount, uint32_t now_ms)
{
    switch (mount->step) {
    case MOUNT_INQUIRY:
        take_inquiry(mount, now_ms);
        break;
    case MOUNT_READY:
        if (mount->disk_state == DISK_NO_MEDIUM) {
            mount->disk_state = DISK_STARTING;
        }
        go_to(mount, MOUNT_LANGUAGES);
        break;
    case MOUNT_MODE:
        take_mode(mount);
        break;
    case MOUNT_CAPACITY:
        take_capacity(mount, now_ms);
        break;
    default:
        take_sector(mount, now_ms);
        break;
    }
}

static void command_failed(struct mount *mount, uint32_t now_ms)
{
    const enum scsi_problem problem = mount->link->sense.problem;
    if (problem == SCSI_UNKNOWN || problem == SCSI_NO_SENSE || problem == SCSI_UNIT_ATTENTION) {
        restart(mount, now_ms);
    } else if (problem == SCSI_NEEDS_START) {
        go_to(mount, MOUNT_START_UNIT);
    } else if (problem == SCSI_BECOMING_READY || problem == SCSI_NO_MEDIUM) {
        mount->failures[MOUNT_SECTOR_0] = mount->failures[MOUNT_BOOT_SECTOR] = 0;
        next_lun(mount, problem == SCSI_BECOMING_READY, now_ms);
    } else if (mount->step == MOUNT_MODE) {
        mode_is_known(mount, (struct scsi_mode){0}); /* too simple a stick to have a cache */
    } else if (reads_sector(mount->step)) {
        count_failure_and_restart(mount, now_ms);
    } else {
        next_lun(mount, false, now_ms);
    }
}

void mount_begin(struct mount *mount, struct link *link, uint8_t *block)
{
    const struct pipes *pipes = link->bot.pipes;
    /* A device with the same IDs keeps its LUN, and its count of failed MODE SENSE commands. */
    if (pipes->vendor_id != mount->info.vendor_id || pipes->product_id != mount->product_id) {
        *mount = (struct mount){.examine = mount->examine,
                                .info.vendor_id = pipes->vendor_id,
                                .product_id = pipes->product_id};
    }
    mount->link = link;
    mount->block = block;
    mount->failures[MOUNT_MAX_LUN] = mount->failures[MOUNT_SERIAL] = 0;
    mount->knows_luns = mount->keeps_lun = mount->is_timing = false;
    mount->knows_serial = pipes->serial_index == 0;
    mount->serial_hash = mount->doubtful_residues = 0;
    memset(mount->info.serial, ' ', sizeof mount->info.serial);
    mount->disk_state = DISK_STARTING;
    begin_round(mount);
}

void mount_again(struct mount *mount)
{
    mount->disk_state = DISK_READY;
    mount->is_timing = false;
    begin_round(mount);
}

bool mount_poll(struct mount *mount, uint32_t now_ms)
{
    if (!mount->is_timing) {
        mount->is_timing = true;
        mount->began_ms = now_ms;
    }
    switch (mount->step) {
    case MOUNT_FOUND:
        return false;
    case MOUNT_WAITING:
        if (now_ms - mount->round_ended_ms <
            (mount->disk_state == DISK_STARTING ? STARTING_POLL_MS : EMPTY_POLL_MS)) {
            return false;
        }
        mount->failures[MOUNT_MAX_LUN] = 0;
        begin_round(mount);
        break;
    case MOUNT_MAX_LUN:
    case MOUNT_LANGUAGES:
    case MOUNT_SERIAL:
        request_ended(mount, now_ms);
        break;
    case MOUNT_START_UNIT:
        next_lun(mount, true, now_ms);
        break;
    default:
        if (mount->link->status == BOT_PASSED) {
            command_passed(mount, now_ms);
        } else {
            command_failed(mount, now_ms);
        }
        break;
    }
    return true;
}
