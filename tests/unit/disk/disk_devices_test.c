#include "tests/unit/disk/cases.h"
#include "tests/unit/disk/traffic.h"

enum {
    COMMANDS = 800,
    ATA = 1,
    BRIDGE = 2,
};

static void send_traffic(int devices, enum block_pace pace, uint32_t fault_odds)
{
    static struct traffic traffic;
    traffic = (struct traffic){.seed = random_seed(), .may_fail = fault_odds != 0};
    rig_init(random_next(&traffic.seed), pace);
    rig_wait_ms(1);
    rig.fake.fault_odds = fault_odds;

    uint32_t commands = scaled(COMMANDS);
    for (uint32_t i = 0; i < commands; i++) {
        if (devices == ATA || (devices & ATA && random_below(&traffic.seed, 2))) {
            traffic_send_ata_command(&traffic);
        } else {
            traffic_send_bridge_command(&traffic);
        }
    }
    traffic_check_disk(&traffic);
    assert_true(traffic.completed > commands / 2);
    assert_true(traffic.abandoned > commands / 10);
    assert_true(traffic.failed < rig.fake.faults || !fault_odds);
    assert_int_equal(rig.fake.longest, pace == BLOCK_STREAMED ? BLOCK_LONGEST_RUN : 1);
}

static void random_ata_commands_match_an_array(void **state)
{
    (void)state;
    send_traffic(ATA, BLOCK_STREAMED, 0);
}

static void random_bridge_commands_match_an_array(void **state)
{
    (void)state;
    send_traffic(BRIDGE, BLOCK_STREAMED, 0);
}

static void both_devices_share_a_faulty_disk(void **state)
{
    (void)state;
    send_traffic(ATA | BRIDGE, BLOCK_STREAMED, 60);
}

static void classic_pace_moves_one_sector_a_transfer(void **state)
{
    (void)state;
    send_traffic(ATA | BRIDGE, BLOCK_ONE_AT_A_TIME, 60);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_ata_commands_match_an_array),
        cmocka_unit_test(random_bridge_commands_match_an_array),
        cmocka_unit_test(both_devices_share_a_faulty_disk),
        cmocka_unit_test(classic_pace_moves_one_sector_a_transfer),
    };
    int failures = run_ata_cases();
    failures += run_bridge_cases();
    return failures + cmocka_run_group_tests(tests, NULL, NULL);
}
