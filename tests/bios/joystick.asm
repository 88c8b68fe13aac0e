; The joysticks, without the cursor keys and the space bar that stand in for one.

JOYSTICK_INPUT  equ 14
JOYSTICK_OUTPUT equ 15
BUTTONS_FREE    equ 0Fh
SECOND_PORT     equ 40h
BUTTON_A        equ 10h
BUTTON_B        equ 20h

; Reads port 1 if A is odd, else port 2. A bit of the result is set for each closed switch.
read_joystick:  rrca
                ld b,BUTTONS_FREE
                jr c,_select
                ld b,BUTTONS_FREE + SECOND_PORT
_select:        di
                ld a,JOYSTICK_OUTPUT
                out (PSG_INDEX),a
                ld a,b
                out (PSG_WRITE),a
                ld a,JOYSTICK_INPUT
                out (PSG_INDEX),a
                in a,(PSG_READ)
                ei
                cpl
                ret

; For port A, gives 0, or 1 to 8 clockwise from up.
get_stick:      call read_joystick
                and 0Fh
                ld e,a
                ld d,0
                ld hl,_directions
                add hl,de
                ld a,(hl)
                ret
_directions:    db 0,1,5,0, 7,8,6,7, 3,2,4,3, 0,1,5,0

; For A = 1 or 2, button A of that port; for 3 or 4, button B. Gives FFh if it is down, else 0.
get_trigger:    ld c,BUTTON_A
                cp 3
                jr c,_read
                ld c,BUTTON_B
_read:          call read_joystick
                and c
                add a,0FFh
                sbc a,a
                ret
