#include "firmware/sound/sound.h"

#include "cart/rom/psg_listener.h"
#include "firmware/job.h"
#include "firmware/sound/cards.h"
#include "firmware/sound/stream.h"
#include "hardware/regs/intctrl.h"
#include "hardware/structs/nvic.h"
#include "hardware/structs/sio.h"
#include "hardware/structs/timer.h"
#include "hardware/sync.h"
#include "sound/scc_rotation.h"

static struct write_log writes;
static struct psg_listener psg;
static struct scc_rotation rotation;

/* The SDK's name for the handler of core 1's FIFO. It is the only interrupt that core 1 takes. */
void isr_irq16(void);
_Static_assert(SIO_IRQ_PROC1 == 16, "the handler's name has the number");

void isr_irq16(void)
{
    while (sio_hw->fifo_st & SIO_FIFO_ST_VLD_BITS) {
        write_log_add(&writes, sio_hw->fifo_rd);
    }
    /* An error flag would raise the interrupt for ever. */
    sio_hw->fifo_st = SIO_FIFO_ST_ROE_BITS | SIO_FIFO_ST_WOF_BITS;
}

void sound_init(const struct image_contents *contents, struct scc *scc)
{
    write_log_init(&writes, &timer_hw->timerawl);
    stream_init(&writes, image_volume(contents));
    rotation = (struct scc_rotation){.scc = scc, .log = &writes};
    scc->listener = &sio_hw->fifo_wr;
    if (!(contents->options & IMAGE_NO_PSG)) {
        psg_listener_init(&psg, &job_map, &sio_hw->fifo_wr);
    }
}

void sound_begin(void)
{
    static const struct card_player player = {stream_start, stream_stop};
    cards_init(&player);
    nvic_hw->iser = 1u << SIO_IRQ_PROC1;
    enable_interrupts();
}

bool sound_poll(bool (*other_work)(void))
{
    bool has_worked = stream_poll();
    has_worked |= stream_has_time() && other_work();
    has_worked |= cards_poll();
    return scc_rotation_poll(&rotation) || has_worked;
}
