/* TinyUSB's settings. It enumerates and runs hubs; only the classic build uses its disk driver. */
#ifndef FIRMWARE_USB_TUSB_CONFIG_H
#define FIRMWARE_USB_TUSB_CONFIG_H

#define CFG_TUSB_MCU OPT_MCU_RP2040
#define CFG_TUSB_OS  OPT_OS_NONE

#define CFG_TUH_ENABLED             1
#define CFG_TUH_HUB                 2 /* a hub with seven ports is two, chained */
#define CFG_TUH_DEVICE_MAX          6
#define CFG_TUH_INTERFACE_MAX       8
#define CFG_TUH_ENUMERATION_BUFSIZE 256

#ifdef DAYBREAK_CLASSIC
#define CFG_TUH_MSC        1
#define CFG_TUH_MSC_MAXLUN 1
#endif

#endif
