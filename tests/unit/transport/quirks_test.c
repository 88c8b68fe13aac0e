/* Sticks that bend the standards: what is learnt about them, and what is still caught. */
#include "tests/unit/transport/bench.h"

static const uint32_t odd_statuses[] = {
    STICK_MISCOUNTS_RESIDUE, STICK_HAS_HUGE_RESIDUE, STICK_MISCOUNTS_WRITES,
    STICK_MISCOUNTS_READS,   STICK_HAS_CONSTANT_TAG, STICK_HAS_ODD_SIGNATURE,
};

static void assert_works_without_repeats(void)
{
    plug_in();
    const uint64_t resets = port.bus.resets;
    assert_moves(DISK_WRITE, 40, 2);
    assert_moves(DISK_WRITE, 50, 3);
    assert_moves(DISK_READ, 39, 4);
    assert_int_equal(statistics()->sectors_written, 5);
    assert_int_equal(port.bus.resets, resets);
    assert_string_equal(port.violation, "");
}

TEST(every_quirk_and_every_pair_of_them_works)
{
    for (uint32_t one = 1; one < STICK_HAS_EMPTY_DESCRIPTOR; one *= 2) {
        for (uint32_t other = 1; other <= one; other *= 2) {
            config.stick.quirks = one | other;
            assert_works_without_repeats();
        }
    }
}

TEST(an_odd_stick_is_the_same_when_it_comes_back)
{
    for (config.stick.quirks = 1; config.stick.quirks < STICK_HAS_EMPTY_DESCRIPTOR;
         config.stick.quirks *= 2) {
        plug_in();
        const uint32_t medium = disk->info.medium;
        assert_int_equal(medium_after(USB_FAULT_UNPLUG), medium);
    }
}

TEST(learning_a_quirk_hides_no_fault)
{
    for (size_t i = 0; i < sizeof odd_statuses / sizeof *odd_statuses; i++) {
        config.stick.quirks = odd_statuses[i];
        plug_in();
        for (unsigned kind = USB_FAULT_PHASE_ERROR; kind <= USB_FAULT_SHORT_DATA; kind++) {
            for (unsigned operation = DISK_READ; operation <= DISK_WRITE; operation++) {
                assert_moves(operation, 40, 2);
                arm(kind, 3, 0);
                assert_int_equal(run(operation, 40, 2), DISK_TRY_AGAIN);
                await_state(DISK_READY);
            }
        }
    }
}

TEST(a_residue_in_the_first_write_is_a_quirk_only_if_the_data_reads_back)
{
    plug_in();
    arm(USB_FAULT_SHORT_DATA, 9, 0);
    assert_int_equal(run(DISK_WRITE, 40, 2), DISK_TRY_AGAIN);
    await_state(DISK_READY);
    arm(USB_FAULT_SHORT_DATA, 9, 0);
    assert_int_equal(run(DISK_WRITE, 40, 2), DISK_TRY_AGAIN);

    config.stick.quirks = STICK_MISCOUNTS_WRITES;
    plug_in();
    const uint64_t read_at_mount = statistics()->sectors_read;
    assert_moves(DISK_WRITE, 40, 2);
    assert_moves(DISK_WRITE, 40, 2);
    assert_int_equal(statistics()->sectors_read - read_at_mount, 2);
}

TEST(a_write_cache_is_flushed_before_a_write_ends)
{
    plug_in();
    assert_moves(DISK_WRITE, 40, 2);
    assert_int_equal(statistics()->flushes, 0);

    config.stick.quirks = STICK_HAS_WRITE_CACHE;
    plug_in();
    assert_moves(DISK_WRITE, 40, 2);
    assert_int_equal(statistics()->flushes, 1);
    arm(USB_FAULT_WRONG_TAG, 19, 0);
    assert_int_equal(run(DISK_WRITE, 40, 2), DISK_TRY_AGAIN);
    assert_int_equal(statistics()->flushes, 2);
}

TEST(a_stick_that_cannot_flush_is_asked_once)
{
    config.stick.quirks = STICK_FAILS_FLUSH;
    assert_works_without_repeats();
    assert_int_equal(statistics()->flushes, 1);

    config.stick.quirks = STICK_HAS_NO_FLUSH;
    plug_in();
    assert_int_equal(run(DISK_FLUSH, 0, 0), DISK_OK);
}

TEST(a_flush_that_has_worked_before_must_not_fail)
{
    config.stick.quirks = STICK_HAS_WRITE_CACHE;
    plug_in();
    assert_moves(DISK_WRITE, 40, 2);
    port.bus.stick->config.quirks |= STICK_FAILS_FLUSH;
    assert_int_equal(run(DISK_WRITE, 40, 2), DISK_TRY_AGAIN);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CASE(every_quirk_and_every_pair_of_them_works),
        CASE(an_odd_stick_is_the_same_when_it_comes_back),
        CASE(learning_a_quirk_hides_no_fault),
        CASE(a_residue_in_the_first_write_is_a_quirk_only_if_the_data_reads_back),
        CASE(a_write_cache_is_flushed_before_a_write_ends),
        CASE(a_stick_that_cannot_flush_is_asked_once),
        CASE(a_flush_that_has_worked_before_must_not_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
