/* Core 1's time and sleep. It takes no interrupts: one that becomes pending only wakes it. */
#ifndef FIRMWARE_USB_CLOCK_H
#define FIRMWARE_USB_CLOCK_H

#include <stdint.h>

void clock_init_sleep(void);

/* Since reset. Wraps after 49 days. */
uint32_t clock_ms(void);

/* Returns when core 0 posts a request, when the USB controller has news, or within 2 ms. */
void clock_sleep(void);

#endif
