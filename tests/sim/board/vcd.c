// SPDX-License-Identifier: GPL-2.0
/* The value change dump of every net, written straight to a file of UML's host. */
#include <linux/kernel.h>
#include <linux/moduleparam.h>

#include "board.h"

#ifdef CONFIG_UML
#include "stdio/host-file.h"
#else
static int host_file_write(int fd, const char *data, int size)
{
	return -ENODEV;
}
#endif

#define LONGEST_LINE	128
/* An identifier is two letters. */
#define LETTERS		26

static int vcd_fd = -1;
module_param(vcd_fd, int, 0);
MODULE_PARM_DESC(vcd_fd, "The host's file descriptor for the VCD");

static char text[32768];
static int length;
static s64 written_ns = -1;

static void write_out(void)
{
	int ret = host_file_write(vcd_fd, text, length);

	length = 0;
	if (ret) {
		sim_board.tracing = false;
		sim_board_complain("board", "cannot write the VCD: %pe", ERR_PTR(ret));
	}
}

static __printf(1, 2) void put(const char *fmt, ...)
{
	va_list args;

	if (length > sizeof(text) - LONGEST_LINE)
		write_out();
	va_start(args, fmt);
	length += vscnprintf(text + length, LONGEST_LINE, fmt, args);
	va_end(args);
}

static void put_time(void)
{
	if (written_ns != sim_board.now_ns)
		put("#%lld\n", sim_board.now_ns);
	written_ns = sim_board.now_ns;
}

/* Behind an inverter, the level at the part's pin is the one to show. */
static enum sim_level level_at_pin(const struct sim_net *net)
{
	enum sim_level level = sim_net_level(net);

	if (level <= SIM_HIGH && net->num_taps && net->tap[0].inverted)
		return level == SIM_LOW ? SIM_HIGH : SIM_LOW;
	return level;
}

static void put_level(struct sim_net *net, enum sim_level level)
{
	int index = net - sim_board.net;

	net->traced = level;
	put("%c%c%c\n", "01zx"[level], 'a' + index / LETTERS, 'a' + index % LETTERS);
}

void sim_vcd_net(struct sim_net *net)
{
	enum sim_level level = level_at_pin(net);

	if (level == net->traced)
		return;
	put_time();
	put_level(net, level);
}

void sim_vcd_start(void)
{
	int i;

	if (vcd_fd < 0)
		return;
	sim_board.tracing = true;
	put("$version ccd-sim $end\n$timescale 1 ns $end\n$scope module board $end\n");
	for (i = 0; i < sim_board.num_nets; i++)
		put("$var wire 1 %c%c %s $end\n", 'a' + i / LETTERS, 'a' + i % LETTERS,
		    sim_board.net[i].name);
	put("$upscope $end\n$enddefinitions $end\n");
	put_time();
	for (i = 0; i < sim_board.num_nets; i++)
		put_level(&sim_board.net[i], level_at_pin(&sim_board.net[i]));
}

/* The closing time shows a reader how long the last levels have lasted. */
void sim_vcd_flush(void)
{
	if (!sim_board.tracing)
		return;
	put_time();
	write_out();
}
