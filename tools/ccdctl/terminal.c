// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include "interrupt.h"
#include "terminal.h"
#include "util.h"

#define ESCAPE		0x1b
#define ESCAPE_WAIT_MS	50

static struct termios saved;
static bool have_saved;

void terminal_enter(void)
{
	struct termios keys;

	have_saved = !tcgetattr(STDIN_FILENO, &saved);
	keys = saved;
	keys.c_lflag &= ~(ICANON | ECHO);
	keys.c_cc[VMIN] = 1;
	keys.c_cc[VTIME] = 0;
	/* Either would leave the shell in these modes. */
	keys.c_cc[VSUSP] = _POSIX_VDISABLE;
	keys.c_cc[VQUIT] = _POSIX_VDISABLE;
	if (have_saved)
		tcsetattr(STDIN_FILENO, TCSANOW, &keys);
	/* No cursor and no wrapping. Not the second screen, which would take messages with it. */
	fputs("\033[?25l\033[?7l\033[H\033[2J", stdout);
}

void terminal_leave(void)
{
	fputs("\033[?7h\033[?25h", stdout);
	fflush(stdout);
	if (have_saved)
		tcsetattr(STDIN_FILENO, TCSANOW, &saved);
}

void terminal_size(unsigned int *columns, unsigned int *rows)
{
	struct winsize size = { 0 };

	ioctl(STDOUT_FILENO, TIOCGWINSZ, &size);
	*columns = clamp_count(size.ws_col ? size.ws_col : 80, 24, 1000);
	*rows = clamp_count(size.ws_row ? size.ws_row : 24, 12, 1000);
}

static int next_byte(int timeout_ms)
{
	unsigned char byte;

	if (!interrupt_wait_input(STDIN_FILENO, timeout_ms) || read(STDIN_FILENO, &byte, 1) != 1)
		return 0;
	return byte;
}

/* The next key that has been pressed, or 0. */
int terminal_key(void)
{
	int key = next_byte(0);

	if (key != ESCAPE || !next_byte(ESCAPE_WAIT_MS))
		return key;
	key = next_byte(ESCAPE_WAIT_MS);
	return key >= 'A' && key <= 'D' ? KEY_UP + key - 'A' : ESCAPE;
}
