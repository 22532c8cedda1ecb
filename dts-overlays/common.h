/* SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause) */
/* For all overlays. They use no kernel header, so that they build anywhere. */

#define GPIO_ACTIVE_HIGH	0
#define GPIO_ACTIVE_LOW		1

#define QUOTE(...)		#__VA_ARGS__
#define STRING(...)		QUOTE(__VA_ARGS__)
