/* SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause) */
/*
 * What each part needs, chosen by CHIP_name. CHIP_OUTPUTS(X) calls X(name, pin)
 * for each clock, and MORE_DATA(X) calls X(pin) for each data line after the eighth.
 */

#define FOUR_CLOCKS(X, a, b, c, d)	X(a, P9_31) X(b, P9_29) X(c, P9_30) X(d, P9_28)
#define TWELVE_LINES(X)			X(P8_27) X(P8_29) X(P8_28) X(P8_30)

#if defined(CHIP_xrd9815)
#define DATA_LINES	12
#define MORE_DATA(X)	TWELVE_LINES(X)
#define CHIP_OUTPUTS(X)	FOUR_CLOCKS(X, adcclk, vsamp, bsamp, synch)
#define CHIP_PROPERTIES

#elif defined(CHIP_xrd9814b) || defined(CHIP_xrd9816b)
#define DATA_LINES	8
#define MORE_DATA(X)
#define CHIP_OUTPUTS(X)	FOUR_CLOCKS(X, adcclk, vsamp, bsamp, lclmp)
#define CHIP_PROPERTIES	exar,two-byte-output;

#elif defined(CHIP_xrd9836)
#define DATA_LINES	8
#define MORE_DATA(X)
#define CHIP_OUTPUTS(X)	FOUR_CLOCKS(X, adclk, vsamp, bsamp, lclmp)
#define CHIP_PROPERTIES	spi-3wire;

#elif defined(CHIP_ad9807) || defined(CHIP_ad9805)
#define DATA_LINES	12
#define MORE_DATA(X)	TWELVE_LINES(X)
#define CHIP_OUTPUTS(X)	FOUR_CLOCKS(X, adcclk, cdsclk1, cdsclk2, strtln)
#define MPU_BUS

#else
#if defined(CHIP_xrd9855) || defined(CHIP_xrd9856)
#define VDD_UV		5000000
#elif defined(CHIP_xrd98l55) || defined(CHIP_xrd98l56)
#define VDD_UV		3300000
#else
#error unknown CHIP
#endif
#define DATA_LINES	10
#define MORE_DATA(X)	X(P8_27) X(P8_29)
#define USES_P9_41
#if defined(SENSOR_icx204) && defined(BACKEND_pru)
/* Only three outputs are left for the chip. */
#define CHIP_OUTPUTS(X)	X(shp, P9_31) X(shd, P9_29) X(clamp, P9_30)
#define CHIP_PROPERTIES	vdd-supply = <&ccd_vdd>; exar,rstccd-low; exar,enablecal-high;
#define SPARE_OUTPUTS(X, a, b)	X(a, P9_41) X(b, P9_28)
#else
#define CHIP_OUTPUTS(X)	FOUR_CLOCKS(X, shp, shd, clamp, rstccd) X(enablecal, P9_41)
#define CHIP_PROPERTIES	vdd-supply = <&ccd_vdd>;
#endif
#endif
