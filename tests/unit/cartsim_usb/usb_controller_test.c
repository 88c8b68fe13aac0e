/* The controller as a processor sees it. */
#include "cartsim/usb/controller.h"
#include "image/bytes.h"
#include "tests/unit/cartsim_usb/rig.h"

#define SIE_CTRL_IDLE (SIE_CTRL_PULLDOWN_EN | SIE_CTRL_SOF_EN | SIE_CTRL_KEEP_ALIVE_EN)
#define BULK_ENDPOINT (EP_CTRL_ENABLE | EP_CTRL_INTERRUPT_PER_BUFFER | 2u << 26)
#define ACCESS_TIME   (50 * NANOSECOND)

enum {
    POLLED_SLOT = 3,
    POLLED_BUFFER = 0x400,
    POLLED_DONE = 1 << 2 * POLLED_SLOT,
};

static struct usb_controller controller;

static uint32_t load(uint32_t address, unsigned size)
{
    uint32_t value;
    assert_true(usb_controller_read(&controller, rig.now += ACCESS_TIME, address, size, &value));
    return value;
}

static void store(uint32_t address, unsigned size, uint32_t value)
{
    rig.now += ACCESS_TIME;
    assert_true(usb_controller_write(&controller, rig.now, address, size, value, value));
}

static uint32_t get(enum usb_register index)
{
    return load(USB_REGISTERS_BASE + 4 * index, 4);
}

static void set(enum usb_register index, uint32_t value)
{
    store(USB_REGISTERS_BASE + 4 * index, 4, value);
}

static uint32_t buffer_control(unsigned slot, unsigned half)
{
    return USB_DPRAM_BASE + DPRAM_BUFFER_CONTROLS + slot * DPRAM_SLOT_STRIDE + 2 * half;
}

static void hand_over(unsigned slot, unsigned half, uint16_t fields)
{
    store(buffer_control(slot, half), 2, fields);
    store(buffer_control(slot, half), 2, fields | BUF_CTRL_AVAILABLE);
}

static void await(enum usb_register index, uint32_t bits)
{
    for (uint64_t end = rig.now + 100 * MILLISECOND; !(get(index) & bits);) {
        rig.now = later(rig.now, controller.next_event);
        assert_true(rig.now < end);
    }
}

static void enable(uint32_t variants)
{
    usb_controller_init(&controller, &rig.bus, variants);
    store(buffer_control(EPX, 0), 4, 0);
    set(USB_MUXING, USB_MUXING_TO_PHY);
    set(MAIN_CTRL, MAIN_CTRL_HOST_ENABLED);
    set(SIE_CTRL, SIE_CTRL_IDLE);
}

/* Takes over a stick that the rig has configured. */
static void start(uint32_t variants)
{
    rig.config.stick.read_latency = 0;
    rig_start();
    enable(variants | USB_NO_RESET_ON_CONNECT);
    await(INTR, INTR_HOST_CONN_DIS);
    set(SIE_STATUS, UINT32_MAX);
}

static void start_read(uint32_t variants, uint8_t sectors)
{
    start(variants);
    rig_send_command(READ_10(0, sectors), USB_IN, sectors * SECTOR);
}

/* For the stick's next bulk IN packet but `ahead`. */
static uint16_t in_buffer(unsigned ahead)
{
    bool data1 = rig.toggles[USB_IN][STICK_IN_ENDPOINT] ^ (ahead & 1);
    return USB_PACKET_MAX | (data1 ? BUF_CTRL_DATA1 : 0);
}

static void start_transfer(uint8_t endpoint, uint32_t control, uint32_t stages)
{
    store(USB_DPRAM_BASE + DPRAM_EPX_CONTROL, 4, BULK_ENDPOINT | control | DPRAM_BUFFERS);
    set(ADDR_ENDP, rig.address | endpoint << ADDR_ENDP_ENDPOINT_SHIFT);
    set(SIE_CTRL, SIE_CTRL_IDLE | stages);
    set(SIE_CTRL, SIE_CTRL_IDLE | stages | SIE_CTRL_START_TRANS);
}

static void receive(uint32_t control)
{
    start_transfer(STICK_IN_ENDPOINT, control, SIE_CTRL_RECEIVE_DATA);
}

static void poll_stick(unsigned interval)
{
    store(USB_DPRAM_BASE + POLLED_SLOT * DPRAM_SLOT_STRIDE, 4,
          BULK_ENDPOINT | POLLED_BUFFER | (interval - 1) << EP_CTRL_INTERVAL_SHIFT);
    set(ADDR_ENDP + POLLED_SLOT, rig.address | STICK_IN_ENDPOINT << ADDR_ENDP_ENDPOINT_SHIFT);
    hand_over(POLLED_SLOT, 0, in_buffer(0));
    set(INT_EP_CTRL, 1 << POLLED_SLOT);
}

static void assert_holds_packet(unsigned buffer, unsigned packet)
{
    assert_memory_equal(controller.dpram + buffer, rig.disks[0] + packet * USB_PACKET_MAX,
                        USB_PACKET_MAX);
}

static void reports_and_resets_what_is_plugged_in(void **state)
{
    (void)state;
    rig_plug_in();
    enable(0);
    set(INTE, INTR_HOST_CONN_DIS);
    await(INTS, INTR_HOST_CONN_DIS);
    assert_true(usb_controller_irq(&controller));
    assert_int_equal(get(SIE_STATUS) & SIE_STATUS_SPEED, USB_FULL_SPEED << SIE_STATUS_SPEED_SHIFT);
    assert_int_equal(rig.bus.resets, 1);
    set(SIE_STATUS, SIE_STATUS_SPEED);
    assert_false(usb_controller_irq(&controller));

    usb_bus_set_power(&rig.bus, rig.now, false);
    usb_controller_reconsider(&controller, rig.now);
    assert_true(usb_controller_irq(&controller));
    assert_int_equal(get(SIE_STATUS) & SIE_STATUS_SPEED, 0);
}

static void counts_a_frame_a_millisecond(void **state)
{
    (void)state;
    start(0);
    uint32_t first = get(SOF_RD);
    assert_false(get(INTR) & INTR_HOST_SOF);
    rig.now += 3 * SECOND;
    assert_true(get(INTR) & INTR_HOST_SOF);
    assert_int_equal(get(SOF_RD), (first + 3000) % 2048);
}

static void runs_a_setup_and_its_data_stage(void **state)
{
    (void)state;
    start(0);
    store(USB_DPRAM_BASE, 4, 0x01000680); /* GET_DESCRIPTOR, device */
    store(USB_DPRAM_BASE + 4, 4, 64 << 16);
    hand_over(EPX, 0, USB_PACKET_MAX | BUF_CTRL_DATA1);
    start_transfer(0, 0, SIE_CTRL_SEND_SETUP | SIE_CTRL_RECEIVE_DATA);
    await(SIE_STATUS, SIE_STATUS_TRANS_COMPLETE);
    assert_int_equal(load(buffer_control(EPX, 0), 2), 18 | BUF_CTRL_DATA1 | BUF_CTRL_FULL);
    assert_int_equal(load(USB_DPRAM_BASE + DPRAM_BUFFERS, 2), 0x0112);
}

/* Real boards are reported to reach about 1,100 KB/s this way. */
static void double_buffering_fills_the_frames(void **state)
{
    (void)state;
    start_read(0, DISK_SIZE / SECTOR);
    hand_over(EPX, 0, in_buffer(0));
    hand_over(EPX, 1, in_buffer(1));
    receive(EP_CTRL_DOUBLE_BUFFERED);
    uint64_t began = rig.now;
    for (unsigned packet = 0; packet < DISK_SIZE / USB_PACKET_MAX; packet++) {
        await(BUFF_STATUS, 1);
        assert_int_equal(get(BUFF_CPU_SHOULD_HANDLE), packet % 2);
        set(BUFF_STATUS, 1);
        assert_holds_packet(DPRAM_BUFFERS + packet % 2 * USB_PACKET_MAX, packet);
        hand_over(EPX, packet % 2, in_buffer(packet));
    }
    assert_in_range(DISK_SIZE * MILLISECOND / (rig.now - began), 1050, 1216);
}

static void reports_two_finished_buffers_in_turn(void **state)
{
    (void)state;
    start_read(0, 1);
    hand_over(EPX, 0, in_buffer(0));
    hand_over(EPX, 1, in_buffer(1) | BUF_CTRL_LAST);
    receive(EP_CTRL_DOUBLE_BUFFERED);
    await(SIE_STATUS, SIE_STATUS_TRANS_COMPLETE);
    for (unsigned half = 0; half < 2; half++) {
        assert_int_equal(get(BUFF_STATUS), 1);
        assert_int_equal(get(BUFF_CPU_SHOULD_HANDLE), half);
        set(BUFF_STATUS, 1);
    }
    assert_int_equal(get(BUFF_STATUS), 0);
}

static void erratum_e4_writes_status_to_the_wrong_half(void **state)
{
    (void)state;
    start_read(0, 1);
    hand_over(EPX, 0, in_buffer(0));
    receive(0);
    await(BUFF_STATUS, 1);
    set(BUFF_STATUS, 1);
    hand_over(EPX, 0, in_buffer(1) | BUF_CTRL_LAST);
    await(BUFF_STATUS, 1);
    assert_int_equal(get(BUFF_CPU_SHOULD_HANDLE), 1);
    assert_true(load(buffer_control(EPX, 0), 2) & BUF_CTRL_AVAILABLE);
    assert_true(load(buffer_control(EPX, 1), 2) & BUF_CTRL_FULL);
    assert_holds_packet(DPRAM_BUFFERS, 1);
}

static void an_interrupt_endpoint_moves_one_packet_an_interval(void **state)
{
    for (unsigned interval = 1; interval <= 10; interval += 9) {
        rig_set_up(state);
        start_read(0, 1);
        poll_stick(interval);
        uint32_t first = 0;
        for (unsigned packet = 0; packet < 8; packet++) {
            await(BUFF_STATUS, POLLED_DONE);
            set(BUFF_STATUS, POLLED_DONE);
            first = packet ? first : get(SOF_RD);
            assert_int_equal(get(SOF_RD) - first, packet * interval);
            assert_holds_packet(POLLED_BUFFER, packet);
            hand_over(POLLED_SLOT, 0, in_buffer(packet + 1));
        }
    }
}

static void a_poll_overwrites_the_flags_of_epx(void **state)
{
    (void)state;
    start(0);
    store(USB_DPRAM_BASE, 4, 0x00000080); /* GET_STATUS */
    store(USB_DPRAM_BASE + 4, 4, 2 << 16);
    start_transfer(0, 0, SIE_CTRL_SEND_SETUP);
    await(SIE_STATUS, SIE_STATUS_TRANS_COMPLETE);
    assert_int_equal(get(SIE_STATUS) & SIE_STATUS_HANDSHAKES, SIE_STATUS_ACK_REC);
    poll_stick(1);
    rig.now += 2 * MILLISECOND;
    assert_int_equal(get(SIE_STATUS) & SIE_STATUS_HANDSHAKES, SIE_STATUS_NAK_REC);
}

static void retries_at_the_rate_of_nak_poll_until_it_is_stopped(void **state)
{
    (void)state;
    start(0);
    set(NAK_POLL, 200 << NAK_POLL_FS_SHIFT);
    hand_over(EPX, 0, in_buffer(0));
    receive(0);
    await(SIE_STATUS, SIE_STATUS_NAK_REC);
    rig.bus.naks = 0;
    rig.now += 10 * MILLISECOND;
    set(SIE_CTRL, SIE_CTRL_IDLE | SIE_CTRL_STOP_TRANS);
    rig.now += 10 * MILLISECOND;
    assert_int_equal(get(SIE_CTRL), SIE_CTRL_IDLE);
    assert_in_range(rig.bus.naks, 45, 50);
}

static void flags_each_fault_of_the_wire(void **state)
{
    const struct {
        enum usb_fault_kind kind;
        uint32_t variants, flag;
        bool takes_data;
    } cases[] = {
        {USB_FAULT_STALL, 0, INTR_STALL, false},
        {USB_FAULT_CRC, 0, INTR_ERROR_CRC, true},
        {USB_FAULT_UNPLUG, 0, INTR_ERROR_RX_TIMEOUT, false},
        {USB_FAULT_TOGGLE, 0, INTR_ERROR_DATA_SEQ, true},
        {USB_FAULT_TOGGLE, USB_WRONG_TOGGLE_RETRIES, INTR_ERROR_DATA_SEQ, false},
    };
    for (unsigned i = 0; i < sizeof cases / sizeof *cases; i++) {
        rig_set_up(state);
        start_read(cases[i].variants, 1);
        usb_faults_arm(&rig.faults, cases[i].kind, 0, 0);
        hand_over(EPX, 0, in_buffer(0) | BUF_CTRL_LAST);
        receive(0);
        await(INTR, cases[i].flag);
        rig.now += 2 * MILLISECOND;
        assert_int_equal(get(BUFF_STATUS), cases[i].takes_data);
    }
}

static void a_short_packet_ends_the_transfer_in_one_variant(void **state)
{
    for (unsigned continues = 0; continues < 2; continues++) {
        rig_set_up(state);
        start_read(continues ? USB_SHORT_PACKET_CONTINUES : 0, 1);
        usb_faults_arm(&rig.faults, USB_FAULT_SHORT_DATA, 1, 0);
        rig_move_data(USB_IN, USB_PACKET_MAX);
        hand_over(EPX, 0, in_buffer(0));
        hand_over(EPX, 1, in_buffer(1) | BUF_CTRL_LAST);
        receive(EP_CTRL_DOUBLE_BUFFERED);
        await(SIE_STATUS, SIE_STATUS_TRANS_COMPLETE);
        assert_int_equal(load(buffer_control(EPX, 0), 2) & BUF_CTRL_LENGTH, 32);
        assert_int_equal(load(buffer_control(EPX, 1), 2) & BUF_CTRL_LENGTH, continues ? 13 : 64);
    }
}

static void careless_drivers_break_rules(void **state)
{
    (void)state;
    start_read(0, 1);
    set(SIE_CTRL, SIE_CTRL_IDLE | SIE_CTRL_RECEIVE_DATA | SIE_CTRL_START_TRANS);
    rig_claim_violation("usb-set-up");
    receive(0);
    rig_claim_violation("usb-controller");
    store(buffer_control(EPX, 0), 2, in_buffer(0) | BUF_CTRL_LAST | BUF_CTRL_AVAILABLE);
    rig_claim_violation("usb-set-up");
    await(SIE_STATUS, SIE_STATUS_TRANS_COMPLETE);
    hand_over(EPX, 0, 65);
    receive(0);
    rig.now += MILLISECOND;
    get(SIE_STATUS);
    rig_claim_violation("usb-controller");
}

static void refuses_what_it_does_not_model(void **state)
{
    (void)state;
    start(0);
    uint32_t value, sie_ctrl = USB_REGISTERS_BASE + 4 * SIE_CTRL;
    assert_false(usb_controller_read(&controller, rig.now, USB_REGISTERS_BASE + 0x9C, 4, &value));
    assert_false(usb_controller_read(&controller, rig.now, USB_DPRAM_BASE + 4096, 1, &value));
    assert_false(usb_controller_write(&controller, rig.now, sie_ctrl, 4, SIE_CTRL_RESUME, 0));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RIG_TEST(reports_and_resets_what_is_plugged_in),
        RIG_TEST(counts_a_frame_a_millisecond),
        RIG_TEST(runs_a_setup_and_its_data_stage),
        RIG_TEST(double_buffering_fills_the_frames),
        RIG_TEST(reports_two_finished_buffers_in_turn),
        RIG_TEST(erratum_e4_writes_status_to_the_wrong_half),
        RIG_TEST(an_interrupt_endpoint_moves_one_packet_an_interval),
        RIG_TEST(a_poll_overwrites_the_flags_of_epx),
        RIG_TEST(retries_at_the_rate_of_nak_poll_until_it_is_stopped),
        RIG_TEST(flags_each_fault_of_the_wire),
        RIG_TEST(a_short_packet_ends_the_transfer_in_one_variant),
        RIG_TEST(careless_drivers_break_rules),
        RIG_TEST(refuses_what_it_does_not_model),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
