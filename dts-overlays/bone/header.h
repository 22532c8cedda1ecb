/* SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause) */
/*
 * The header pins that the overlays use. Each is: the pad's offset, the GPIO bank
 * and line, the bit in the PRU's R30 or R31, the pad's mode as a PRU output, and
 * the setting of a second pad on the same pin, which must stay an input.
 */

#define PAD(offset, conf, mode)	(offset - 0x800) (conf | mode)
#define OUTPUT			0x08
#define INPUT			0x28
#define INPUT_PULLDOWN		0x20
#define INPUT_PULLUP		0x30
#define MODE_PRU_INPUT		6
#define MODE_GPIO		7

/* PRU1. The first eight are boot pins. */
#define P8_45	0x8a0, gpio2, 6, 0, 5,
#define P8_46	0x8a4, gpio2, 7, 1, 5,
#define P8_43	0x8a8, gpio2, 8, 2, 5,
#define P8_44	0x8ac, gpio2, 9, 3, 5,
#define P8_41	0x8b0, gpio2, 10, 4, 5,
#define P8_42	0x8b4, gpio2, 11, 5, 5,
#define P8_39	0x8b8, gpio2, 12, 6, 5,
#define P8_40	0x8bc, gpio2, 13, 7, 5,
#define P8_27	0x8e0, gpio2, 22, 8, 5,
#define P8_29	0x8e4, gpio2, 23, 9, 5,
#define P8_28	0x8e8, gpio2, 24, 10, 5,
#define P8_30	0x8ec, gpio2, 25, 11, 5,

/* PRU0 */
#define P9_31	0x990, gpio3, 14, 0, 5,
#define P9_29	0x994, gpio3, 15, 1, 5,
#define P9_30	0x998, gpio3, 16, 2, 5,
#define P9_28	0x99c, gpio3, 17, 3, 5,
#define P9_42	0x9a0, gpio3, 18, 4, 5, PAD(0x964, INPUT, MODE_GPIO)
#define P9_27	0x9a4, gpio3, 19, 5, 5,
#define P9_41	0x9a8, gpio3, 20, 6, 5, PAD(0x9b4, INPUT, MODE_GPIO)
#define P9_25	0x9ac, gpio3, 21, 7, 5,
#define P8_12	0x830, gpio1, 12, 14, 6,
#define P8_11	0x834, gpio1, 13, 15, 6,

/* GPIO only. P8_7 to P8_10 are pulled up from reset. */
#define P8_7	0x890, gpio2, 2, , ,
#define P8_8	0x894, gpio2, 3, , ,
#define P8_9	0x89c, gpio2, 5, , ,
#define P8_10	0x898, gpio2, 4, , ,
#define P8_14	0x828, gpio0, 26, , ,
#define P8_15	0x83c, gpio1, 15, , ,
#define P8_16	0x838, gpio1, 14, , ,
#define P8_17	0x82c, gpio0, 27, , ,
#define P8_19	0x820, gpio0, 22, , ,

/* What to make of a pin */
#define ON(what, ...)						what(__VA_ARGS__)
#define LINE_OF(pad, bank, line, bit, mode, twin)		&bank line
#define BIT_OF(pad, bank, line, bit, mode, twin)		bit
#define GPIO_PAD_OF(conf, pad, bank, line, bit, mode, twin)	PAD(pad, conf, MODE_GPIO) twin
#define PRU_IN_OF(pad, bank, line, bit, mode, twin)		PAD(pad, INPUT, MODE_PRU_INPUT)
#define PRU_OUT_OF(pad, bank, line, bit, mode, twin)		PAD(pad, OUTPUT, mode) twin

#define LINE(...)		ON(LINE_OF, __VA_ARGS__)
#define PULLED_UP(...)		ON(GPIO_PAD_OF, INPUT_PULLUP, __VA_ARGS__)
#define PULLED_DOWN(...)	ON(GPIO_PAD_OF, INPUT_PULLDOWN, __VA_ARGS__)
