/*
 * The boot stage: the only code that runs from flash. It finds out what to launch, copies that
 * program to RAM, and enters it. It has a stack, but no variables and no SDK run-time.
 */
#include "firmware/boot/clock.h"
#include "firmware/bus/flash_speed.h"
#include "firmware/launch.h"
#include "firmware/pins.h"
#include "firmware/xip.h"
#include "hardware/structs/pads_bank0.h"
#include "hardware/structs/resets.h"
#include "hardware/structs/scb.h"
#include "image/programs.h"

#ifdef DAYBREAK_CLASSIC
#define ENGINE IMAGE_ENGINE_CLASSIC
#else
#define ENGINE IMAGE_ENGINE_DEFAULT
#endif

struct vector_table {
    const void *stack;
    void (*reset)(void);
};

/* From boot.ld. The linker gives a size as the address of a symbol. */
extern const char boot_stack_top[], boot_size[];
extern const uint32_t ram_code_source[];
extern uint32_t ram_code_start[], ram_code_end[];

/* Volatile, because join_programs.py and loadrom fill it in after the compiler has seen it. */
__attribute__((section(".image_label"))) static const volatile struct image_label packed_label = {
    .magic = {IMAGE_LABEL_MAGIC},
    .engine = ENGINE,
    .programs_offset = (uintptr_t)boot_size,
};

static void wake(uint32_t blocks)
{
    hw_clear_bits(&resets_hw->reset, blocks);
    while (~resets_hw->reset_done & blocks) {
        tight_loop_contents();
    }
}

/* The MSX sees an empty slot, without even the pull-downs that the pads wake up with. */
static _Noreturn void leave_the_bus_alone(void)
{
    wake(RESETS_RESET_PADS_BANK0_BITS);
    for (uint32_t pin = 0; pin < PIN_COUNT; pin++) {
        hw_clear_bits(&pads_bank0_hw->io[pin], PADS_BANK0_GPIO0_PDE_BITS);
    }
    for (;;) {
        __asm__ volatile("wfi");
    }
}

/* SRAM keeps its contents through a reset, and comes up with junk. */
static void note_whether_power_stayed_on(void)
{
    const uint32_t mark = 0x5741524D;
    launch.is_warm = launch.power_mark[0] == mark && launch.power_mark[1] == ~mark;
    launch.power_mark[0] = mark;
    launch.power_mark[1] = ~mark;
}

static void launch_the_image(const struct image_label *label)
{
    enum image_status status = image_open(label, xip_read, NULL, &launch.contents);
    if (status == IMAGE_NO_RECORD) {
        leave_the_bus_alone();
    }
    launch.reason = status == IMAGE_OK ? LAUNCH_AFTER_RESET : LAUNCH_DAMAGED;
}

static bool load(const struct image_label *label, struct program *program)
{
    /* A damaged image may not say which program it holds, but each can show the message. */
    uint32_t wanted =
        launch.reason == LAUNCH_DAMAGED ? PROGRAMS_ALL : 1u << program_for(&launch.contents);
    wake(RESETS_RESET_DMA_BITS);
    return programs_find(label, xip_read, NULL, wanted, program) &&
           xip_copy((void *)program->address, program->offset, program->size) == program->crc;
}

static _Noreturn void enter(const struct vector_table *vectors)
{
    scb_hw->vtor = (uintptr_t)vectors;
    __asm__ volatile("msr msp, %0\n bx %1" : : "r"(vectors->stack), "r"(vectors->reset));
    __builtin_unreachable();
}

/* Code that changes how the flash is read cannot itself be read from there. */
static void copy_ram_code(void)
{
    const uint32_t *from = ram_code_source;
    for (volatile uint32_t *to = ram_code_start; to != ram_code_end; to++) {
        *to = *from++;
    }
}

static void boot(void)
{
    boot_raise_clock();
    copy_ram_code();
#ifndef DAYBREAK_CLASSIC
    flash_speed_raise();
#endif
    struct image_label label = packed_label;
    if (!launch_take_request()) {
        note_whether_power_stayed_on();
        launch_the_image(&label);
    }
    struct program program;
    if (!load(&label, &program)) {
        leave_the_bus_alone();
    }
    enter((const struct vector_table *)program.address);
}

__attribute__((used, section(".vectors"))) static const struct vector_table boot_vectors = {
    boot_stack_top,
    boot,
};
