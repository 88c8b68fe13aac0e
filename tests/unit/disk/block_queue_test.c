/* Each core is a thread, and ThreadSanitizer watches all that they share. */
#include <pthread.h>
#include <sched.h>

#include "tests/unit/disk/traffic.h"

enum {
    COMMANDS = 300
};

static atomic_bool is_over;

/* Its clock stands still, so that a busy host cannot cause a time-out. */
static void *run_core_1(void *unused)
{
    while (!atomic_load_explicit(&is_over, memory_order_relaxed)) {
        bool has_worked = rig.fake.disk.poll(&rig.fake.disk, 0);
        if (!block_server_poll(&rig.server, 0) && !has_worked) {
            sched_yield();
        }
    }
    return unused;
}

static void let_core_1_run(void)
{
    if (rig.map.background) {
        sched_yield();
    }
}

static void the_cores_share_nothing_unordered(void **state)
{
    (void)state;
    static struct traffic traffic;
    traffic = (struct traffic){.seed = random_seed(), .may_fail = true};
    rig_init(random_next(&traffic.seed), BLOCK_STREAMED);
    rig.other_core = let_core_1_run;
    rig.fake.fault_odds = 200;

    pthread_t core_1;
    assert_int_equal(pthread_create(&core_1, NULL, run_core_1, NULL), 0);
    port_command(BRIDGE_START);
    assert_int_equal(port_wait(), BRIDGE_READY);
    uint32_t commands = scaled(COMMANDS);
    for (uint32_t i = 0; i < commands; i++) {
        if (random_below(&traffic.seed, 2)) {
            traffic_send_ata_command(&traffic);
        } else {
            traffic_send_bridge_command(&traffic);
        }
    }
    atomic_store(&is_over, true);
    assert_int_equal(pthread_join(core_1, NULL), 0);

    traffic_check_disk(&traffic);
    assert_true(traffic.completed > commands / 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_cores_share_nothing_unordered)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
