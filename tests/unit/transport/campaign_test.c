/*
 * Random commands through the real ATA device and bridge, queue, read-ahead and transport, to a
 * stick that meets random faults. docs/reliability.md has the promise that is checked.
 *
 * A run is a row of sessions, each with a stick of its own kind. A session is a row of episodes:
 * faults and commands, then the faults end, and the next commands must work.
 *
 * DAYBREAK_SEED is the first session's seed, DAYBREAK_FAULTS how many faults to inject, and
 * DAYBREAK_LOG prints what the stick is asked.
 */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "tests/unit/disk/rig.h"
#include "tests/unit/transport/client.h"
#include "tests/unit/transport/shadow.h"
#include "tests/unit/transport/socket.h"

#define LONGEST_LEAP (20 * MILLISECOND)
#define HANG         (240 * SECOND) /* several long faults may meet one command */
/* For enumeration, or for the next look at an empty reader. */
#define TIME_TO_NOTICE (600 * MILLISECOND)
#define QUICKEST_HAND  (300 * MILLISECOND)

enum {
    FAULTS_IN_CI = 4000,
    EPISODES = 40,
    FIRST_NONSENSE_QUIRK = STICK_HAS_EMPTY_DESCRIPTOR,
    FETCHES_PER_STEP = 8,
};

static struct socket socket;
static struct shadow shadow;
static uint64_t seed, session_seed;
static uint64_t boot_time, leap, command_began;
static bool is_resting;
static struct block_ring ring;
static enum usb_fault_kind swap_kind;
static unsigned media_seen, logged_faults;
static uint32_t last_lba, last_end;
static struct {
    uint64_t faults, of_kind[USB_FAULT_KINDS], sessions, commands, failed_commands, resets;
} totals;

static uint32_t roll(uint32_t sides)
{
    return random_below(&seed, sides);
}

static void keep(const char *broken_promise)
{
    if (broken_promise) {
        fail_msg("at %.6f s %s", in_seconds(socket.now), broken_promise);
    }
}

static uint64_t now(void)
{
    return boot_time + rig.now_ns * NANOSECOND;
}

static unsigned medium_in_place(void)
{
    return socket.bus.stick->scsi.medium != &socket.bus.config.media[USB_FIRST_STICK];
}

static void log_faults(void)
{
    for (; socket.bus.config.stick.log && logged_faults < socket.faults.total; logged_faults++) {
        const struct usb_injection *fault =
            &socket.faults.log[logged_faults % USB_FAULTS_LOGGED_MAX];
        printf("%.6f fault %s\n", in_seconds(fault->time), usb_fault_names[fault->kind]);
    }
}

/* Time leaps ever further while everything waits, or a time-out would take millions of polls. */
static void step_core_1(void)
{
    static unsigned fetches;
    if (!is_resting && ++fetches % FETCHES_PER_STEP) {
        return;
    }
    fetches = 0;
    bool is_at_work = socket_poll(&socket, now());
    is_at_work |= block_server_poll(&rig.server, rig_now_ms());
    media_seen |= 1u << medium_in_place();
    log_faults();
    if (is_at_work || (!is_resting && !rig.server.is_serving)) {
        leap = 10 * MICROSECOND;
    } else {
        leap = earlier(leap + leap / 2, LONGEST_LEAP);
    }
    rig.now_ns += leap / NANOSECOND;
    keep(now() - command_began > HANG ? "the device hangs" : NULL);
}

static void rest(uint64_t span)
{
    is_resting = true;
    for (const uint64_t end = now() + span; now() < end;) {
        rig_fetch();
    }
    is_resting = false;
}

static void boot(void)
{
    boot_time = socket.now;
    command_began = socket.now;
    rig_init(0, ring.pace);
    rig.other_core = step_core_1;
    socket_reboot(&socket);
    block_server_init(&rig.server, &rig.queue, &socket.disk.disk, ring);
}

static uint32_t pick_count(void)
{
    static const uint32_t limits[] = {1, 1, 2, 4, 4, 8, 8, 12, 33, 40};
    if (roll(150) == 0) {
        return BLOCK_LONGEST_RUN - roll(2) * roll(100);
    }
    return 1 + roll(limits[roll(sizeof limits / sizeof *limits)]);
}

/* Mostly where read-ahead, the marks and the end of the disk make a difference. */
static uint32_t pick_lba(uint32_t count)
{
    const uint32_t places[] = {last_end,
                               last_end,
                               last_end + roll(4),
                               last_lba,
                               last_lba,
                               0,
                               SHADOW_VOLUME - roll(3),
                               SHADOW_SECTORS,
                               roll(SHADOW_SECTORS),
                               roll(SHADOW_SECTORS)};
    return (uint32_t)earlier(places[roll(sizeof places / sizeof *places)], SHADOW_SECTORS - count);
}

/* Returns true if the device reported all of it as good. */
static bool run_command(bool is_write, bool may_misbehave)
{
    static sector_bytes data[BLOCK_LONGEST_RUN];
    struct client_command command = {
        .is_write = is_write, .data = *data, .leave_after = UINT32_MAX};
    command.kind = roll(2) ? CLIENT_ATA : roll(CLIENT_KINDS);
    command.count = pick_count();
    command.lba = pick_lba(command.count);
    if (may_misbehave && roll(12) == 0) {
        command.leave_after = roll(command.count * DISK_SECTOR_SIZE + 1);
    } else if (may_misbehave && roll(40) == 0) {
        command.lba = SHADOW_SECTORS - roll(command.count);
    }
    for (uint32_t i = 0; is_write && i < command.count; i++) {
        shadow_invent(&shadow, data[i], command.lba + i, &seed);
    }

    command_began = now();
    const uint32_t good = client_run(&command);
    if (socket.bus.config.stick.log) {
        printf("%.6f client %d %s %u+%u: %u good\n", in_seconds(now()), command.kind,
               is_write ? "wrote" : "read", command.lba, command.count, good);
    }
    keep(good && command.lba + good > SHADOW_SECTORS ? "a sector past the end was good" : NULL);
    if (is_write) {
        keep(shadow_check_write(&shadow, command.lba, command.count, good, *data));
    } else if (command.kind == CLIENT_BRIDGE_BY_SECTOR) {
        for (uint32_t i = 0; i < good; i++) {
            keep(shadow_check_read(&shadow, media_seen, command.lba + i, 1, data[i]));
        }
    } else {
        keep(shadow_check_read(&shadow, media_seen, command.lba, good, *data));
    }
    last_lba = command.lba;
    last_end = command.lba + command.count;
    totals.commands++;
    totals.failed_commands += good < command.count;
    return good == command.count;
}

static void plan_bad_sector(enum usb_fault_kind kind)
{
    /* A medium whose marks cannot be read counts as another: a limit that has its own test. */
    const uint32_t first = SHADOW_VOLUME + SCSI_BLOCK_MAX / DISK_SECTOR_SIZE;
    const uint32_t lba =
        (uint32_t)later(last_end + roll(6), kind == USB_FAULT_BAD_READ ? first : 0);
    usb_faults_plan(&socket.faults,
                    (struct usb_fault){.kind = kind, .trigger = USB_AT_SECTOR, .at = lba});
}

static enum usb_fault_kind removal_kind(void)
{
    return swap_kind == USB_FAULT_SWAP_CARD ? USB_FAULT_EJECT : USB_FAULT_UNPLUG;
}

static void arm_fault(void)
{
    static const uint32_t lengths_ms[] = {1, 10, 100, 100, 300, 2000, 8000, 40000};
    static const uint32_t reaches[] = {1, 3, 12, 12, 40, 40, 100, 400};
    enum usb_fault_kind kind = roll(USB_FAULT_KINDS);
    uint64_t length = (1 + roll(lengths_ms[roll(8)])) * MILLISECOND;
    const uint64_t need_hub = USB_HUB_FAULTS | USB_FAULT_BIT(USB_FAULT_UNPLUG_HUB);
    if ((USB_FAULT_BIT(kind) & need_hub) && !socket.bus.config.has_hub) {
        return;
    }
    switch (kind) {
    case USB_FAULT_BAD_READ:
    case USB_FAULT_BAD_WRITE:
        plan_bad_sector(kind);
        return;
    case USB_FAULT_REPLUG:
    case USB_FAULT_REPLUG_HUB:
    case USB_FAULT_INSERT:
        return; /* what goes out comes back by itself */
    case USB_FAULT_SWAP:
    case USB_FAULT_SWAP_CARD:
        kind = swap_kind;
        length += QUICKEST_HAND;
        break;
    case USB_FAULT_EJECT:
        kind = removal_kind();
        break;
    case USB_FAULT_CRC:
        length *= roll(2);
        break;
    default:
        break;
    }
    usb_faults_arm(&socket.faults, kind, roll(reaches[roll(8)]), length);
}

static bool is_faulty(void)
{
    const struct usb_bus *bus = &socket.bus;
    const struct stick *stick = bus->stick;
    return !bus->stick_plugged || !bus->hub_plugged || bus->bounce_at != NEVER ||
           stick->scsi.ejected || stick->naks || stick->hangs ||
           now() < later(later(stick->paused_until, stick->noisy_until), stick->scsi.ready_at);
}

static void take_out_and_put_back(enum usb_fault_kind kind)
{
    usb_faults_arm(&socket.faults, kind, 0, QUICKEST_HAND);
    usb_bus_run(&socket.bus, now());
    socket.faults.injected[kind]--; /* a cure, not a fault */
}

static void await_end_of_faults(void)
{
    while (is_faulty()) {
        rest(MILLISECOND);
    }
}

static void end_faults(void)
{
    const bool was_protected = usb_faults_armed(&socket.faults, USB_FAULT_WRITE_PROTECT);
    socket.faults.armed = socket.faults.counting = 0;
    socket.faults.planned_count = 0;
    command_began = now();
    await_end_of_faults();
    if (medium_in_place() != shadow.home) {
        take_out_and_put_back(swap_kind);
    } else if (was_protected) {
        take_out_and_put_back(removal_kind()); /* to get at its switch */
    }
    await_end_of_faults();
    rest(10 * MILLISECOND); /* a read-ahead that a fault has spoilt may still be under way */
    shadow.may_be_shifted |= socket.faults.injected[USB_FAULT_TOGGLE] > 0;
    /* A stick that has missed a packet goes on waiting for it, until our time-out. */
    const bool is_out_of_step = socket.bus.stick->confused;
    const uint64_t limit = now() + TIME_TO_NOTICE + is_out_of_step * BOT_TIMEOUT_MS * MILLISECOND;
    while (now() < limit && (socket.disk.disk.info.state != DISK_READY ||
                             (socket.bus.stick->confused && socket.disk.link.status == BOT_BUSY))) {
        rest(MILLISECOND);
    }
}

/* A fault that lasts counts once, however many commands it spoils. */
static void count_faults(void)
{
    logged_faults = socket.faults.total = 0;
    for (unsigned kind = 0; kind < USB_FAULT_KINDS; kind++) {
        const uint64_t count = socket.faults.injected[kind];
        const uint64_t counted = kind >= USB_FAULT_WRITE_PROTECT ? count > 0 : count;
        totals.of_kind[kind] += counted;
        totals.faults += counted;
        socket.faults.injected[kind] = 0;
    }
}

static void reset_msx(void)
{
    if (roll(2)) {
        usb_bus_set_power(&socket.bus, now(), false);
        usb_bus_set_power(&socket.bus, now(), true);
    }
    socket.now = now();
    boot();
    totals.resets++;
}

static void run_episode(void)
{
    for (unsigned rounds = 1 + roll(3); rounds; rounds--) {
        for (unsigned faults = 1 + roll(2) * roll(3); faults; faults--) {
            arm_fault();
        }
        for (unsigned commands = 1 + roll(3); commands; commands--) {
            run_command(roll(2), true);
            rest(roll(2) * roll(roll(10) ? 10 : 1000) * MILLISECOND);
        }
    }
    /* After a reset, whichever medium comes first is the one to write to. */
    const uint64_t swaps = USB_FAULT_BIT(swap_kind);
    if (roll(12) == 0 && medium_in_place() == shadow.home &&
        !((socket.faults.armed | socket.faults.counting) & swaps)) {
        reset_msx();
        client_start();
    }
    end_faults();

    const bool is_write_first = roll(2);
    keep(run_command(is_write_first, false) ? NULL : "the fault is over, and a command failed");
    media_seen = 1u << shadow.home;
    keep(run_command(!is_write_first, false) ? NULL : "the fault is over, and a command failed");
    keep(shadow_settle(&shadow));
    keep(socket.violation[0] ? socket.violation : NULL);
    count_faults();
}

static void run_session(void)
{
    static const uint32_t block_sizes[] = {512, 512, 512, 512, 512, 1024, 2048, 4096};
    seed = session_seed;
    shadow_init(&shadow, roll(2), &seed);
    struct usb_bus_config config = USB_BUS_DEFAULTS;
    config.media[USB_FIRST_STICK] =
        (struct usb_medium){.size = sizeof shadow.real[0], .memory = *shadow.real[0]};
    config.media[USB_SPARE_STICK] =
        (struct usb_medium){.size = sizeof shadow.real[1], .memory = *shadow.real[1]};
    config.has_hub = roll(2);
    config.stick.block_size = block_sizes[roll(8)];
    config.stick.luns = roll(4) ? 1 : 4;
    config.stick.card_lun = roll(config.stick.luns);
    config.stick.quirks = roll(FIRST_NONSENSE_QUIRK);
    config.stick.quirks &= roll(FIRST_NONSENSE_QUIRK);
    if (config.stick.luns > 1) {
        config.stick.quirks &= ~(STICK_STALLS_MAX_LUN | STICK_CLAIMS_255_LUNS);
    }
    config.stick.log = getenv("DAYBREAK_LOG") ? stdout : NULL;
    swap_kind = roll(2) ? USB_FAULT_SWAP : USB_FAULT_SWAP_CARD;
    ring = (struct block_ring){rig.slots, BLOCK_SLOTS >> roll(3), BLOCK_STREAMED};
    if (roll(8) == 0) {
        ring = (struct block_ring){rig.slots, BLOCK_FEWEST_SLOTS, BLOCK_ONE_AT_A_TIME};
    }
    last_lba = last_end = 0;
    media_seen = 0;
    leap = MICROSECOND;

    socket_init(&socket, config);
    boot();
    client_start();
    for (unsigned episode = 0; episode < EPISODES; episode++) {
        run_episode();
    }
    totals.sessions++;
}

static void test_no_fault_breaks_the_promise(void **state)
{
    const uint64_t wanted = environment_number("DAYBREAK_FAULTS", FAULTS_IN_CI);
    session_seed = environment_number("DAYBREAK_SEED", 1);
    printf("first seed %" PRIu64 "\n", session_seed);
    *state = &session_seed;
    for (; totals.faults < wanted; session_seed++) {
        run_session();
    }
    *state = NULL;

    for (unsigned kind = 0; kind < USB_FAULT_KINDS; kind++) {
        if (totals.of_kind[kind]) {
            printf("%8" PRIu64 " %s\n", totals.of_kind[kind], usb_fault_names[kind]);
        }
    }
    printf("%" PRIu64 " faults and %" PRIu64 " resets in %" PRIu64 " sessions; %" PRIu64
           " commands, of which %" PRIu64 " failed or were abandoned\n",
           totals.faults, totals.resets, totals.sessions, totals.commands, totals.failed_commands);
}

static int name_failing_seed(void **state)
{
    if (*state) {
        printf("to see it again: DAYBREAK_SEED=%" PRIu64 " DAYBREAK_FAULTS=1\n", session_seed);
    }
    return 0;
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(test_no_fault_breaks_the_promise, name_failing_seed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
