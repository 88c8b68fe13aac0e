/* The USB controller's registers and dual-port RAM in host mode, with the data sheet's names. */
#ifndef CARTSIM_USB_REGISTERS_H
#define CARTSIM_USB_REGISTERS_H

#define USB_DPRAM_BASE     0x50100000u
#define USB_REGISTERS_BASE 0x50110000u

/* In words. ADDR_ENDP is EPX's, and those of interrupt endpoints 1 to 15 follow it. */
enum usb_register {
    ADDR_ENDP,
    MAIN_CTRL = 16,
    SOF_WR,
    SOF_RD,
    SIE_CTRL,
    SIE_STATUS,
    INT_EP_CTRL,
    BUFF_STATUS,
    BUFF_CPU_SHOULD_HANDLE,
    EP_ABORT,
    EP_ABORT_DONE,
    EP_STALL_ARM,
    NAK_POLL,
    EP_STATUS_STALL_NAK,
    USB_MUXING,
    USB_PWR,
    USBPHY_DIRECT,
    USBPHY_DIRECT_OVERRIDE,
    USBPHY_TRIM,
    INTR = 35,
    INTE,
    INTF,
    INTS,
    USB_REGISTERS,
};

#define ADDR_ENDP_ADDRESS        0x0000007Fu
#define ADDR_ENDP_ENDPOINT_SHIFT 16
#define ADDR_ENDP_INTEP_OUT      (1u << 25)
#define ADDR_ENDP_INTEP_PREAMBLE (1u << 26)

#define MAIN_CTRL_HOST_ENABLED 3u
#define MAIN_CTRL_SIM_TIMING   (1u << 31)
#define SOF_COUNT              0x7FFu
#define USB_MUXING_TO_PHY      1u

#define USB_PWR_VBUS_DETECT_FORCED (3u << 2)

#define NAK_POLL_DELAY    0x3FFu
#define NAK_POLL_FS_SHIFT 16
#define NAK_POLL_AT_RESET 0x00100010u

#define USBPHY_TRIM_AT_RESET 0x1F1Fu

#define SIE_CTRL_START_TRANS    (1u << 0)
#define SIE_CTRL_SEND_SETUP     (1u << 1)
#define SIE_CTRL_SEND_DATA      (1u << 2)
#define SIE_CTRL_RECEIVE_DATA   (1u << 3)
#define SIE_CTRL_STOP_TRANS     (1u << 4)
#define SIE_CTRL_PREAMBLE_EN    (1u << 6)
#define SIE_CTRL_SOF_SYNC       (1u << 8)
#define SIE_CTRL_SOF_EN         (1u << 9)
#define SIE_CTRL_KEEP_ALIVE_EN  (1u << 10)
#define SIE_CTRL_RESUME         (1u << 12)
#define SIE_CTRL_RESET_BUS      (1u << 13)
#define SIE_CTRL_PULLDOWN_EN    (1u << 15)
#define SIE_CTRL_TRANSCEIVER_PD (1u << 18)
#define SIE_CTRL_DIRECT_EN      (1u << 26)

#define SIE_STATUS_VBUS_DETECTED    (1u << 0)
#define SIE_STATUS_LINE_STATE_SHIFT 2
#define SIE_STATUS_SPEED_SHIFT      8
#define SIE_STATUS_SPEED            (3u << 8)
#define SIE_STATUS_TRANS_COMPLETE   (1u << 18)
#define SIE_STATUS_CRC_ERROR        (1u << 24)
#define SIE_STATUS_BIT_STUFF_ERROR  (1u << 25)
#define SIE_STATUS_RX_TIMEOUT       (1u << 27)
#define SIE_STATUS_NAK_REC          (1u << 28)
#define SIE_STATUS_STALL_REC        (1u << 29)
#define SIE_STATUS_ACK_REC          (1u << 30)
#define SIE_STATUS_DATA_SEQ_ERROR   (1u << 31)
#define SIE_STATUS_HANDSHAKES       (0x1Fu << 27)

#define INTR_HOST_CONN_DIS    (1u << 0)
#define INTR_HOST_SOF         (1u << 2)
#define INTR_TRANS_COMPLETE   (1u << 3)
#define INTR_BUFF_STATUS      (1u << 4)
#define INTR_ERROR_DATA_SEQ   (1u << 5)
#define INTR_ERROR_RX_TIMEOUT (1u << 6)
#define INTR_ERROR_BIT_STUFF  (1u << 8)
#define INTR_ERROR_CRC        (1u << 9)
#define INTR_STALL            (1u << 10)
#define INTR_VBUS_DETECT      (1u << 11)

/* Slot 0 is EPX; slots 1 to 15 are the interrupt endpoints. */
enum {
    EPX = 0,
    USB_SLOTS = 16,
    DPRAM_SIZE = 4096,
    DPRAM_SLOT_STRIDE = 8,
    DPRAM_BUFFER_CONTROLS = 0x80,
    DPRAM_EPX_CONTROL = 0x100,
    DPRAM_BUFFERS = 0x180,
};

#define EP_CTRL_BUFFER_ADDRESS       0xFFC0u
#define EP_CTRL_INTERVAL_SHIFT       16
#define EP_CTRL_INTERVAL             0x3FFu
#define EP_CTRL_TYPE                 (3u << 26)
#define EP_CTRL_TYPE_ISOCHRONOUS     (1u << 26)
#define EP_CTRL_TYPE_INTERRUPT       (3u << 26)
#define EP_CTRL_INTERRUPT_PER_PAIR   (1u << 28)
#define EP_CTRL_INTERRUPT_PER_BUFFER (1u << 29)
#define EP_CTRL_DOUBLE_BUFFERED      (1u << 30)
#define EP_CTRL_ENABLE               (1u << 31)

/* One half of a buffer control register. */
#define BUF_CTRL_LENGTH    0x3FFu
#define BUF_CTRL_AVAILABLE (1u << 10)
#define BUF_CTRL_STALL     (1u << 11)
#define BUF_CTRL_DATA1     (1u << 13)
#define BUF_CTRL_LAST      (1u << 14)
#define BUF_CTRL_FULL      (1u << 15)

#endif
