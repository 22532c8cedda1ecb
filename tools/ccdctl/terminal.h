/* SPDX-License-Identifier: GPL-2.0 */
/* The terminal as a full screen with single keys. */
#ifndef CCDCTL_TERMINAL_H
#define CCDCTL_TERMINAL_H

/* Beyond every character, in the order of their escape codes. */
enum { KEY_UP = 256, KEY_DOWN, KEY_RIGHT, KEY_LEFT };

void terminal_enter(void);
void terminal_leave(void);
void terminal_size(unsigned int *columns, unsigned int *rows);
int terminal_key(void);

#endif
