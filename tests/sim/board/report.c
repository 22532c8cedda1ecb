// SPDX-License-Identifier: GPL-2.0
/* Complaints and other messages. tools/ccd-sim finds them in the log by their first words. */
#include <linux/ctype.h>
#include <linux/export.h>
#include <linux/kernel.h>

#include "board.h"

#define MAX_KINDS 32

/* A broken limit comes back with every pixel, so each kind is shown once. */
static u32 kinds[MAX_KINDS];
static unsigned int num_kinds;

/* Texts that differ only in their numbers are of one kind. Digits in a name count. */
static u32 kind_of(const char *text)
{
	bool in_name = false;
	u32 kind = 0;

	for (; *text; text++) {
		in_name = isalpha(*text) || (in_name && isdigit(*text));
		if (in_name)
			kind = kind * 31 + *text;
	}
	return kind;
}

static bool is_new(u32 kind)
{
	unsigned int i;

	for (i = 0; i < num_kinds; i++)
		if (kinds[i] == kind)
			return false;
	if (num_kinds == MAX_KINDS)
		return false;
	kinds[num_kinds++] = kind;
	return true;
}

void sim_complaints_forget(void)
{
	num_kinds = 0;
}

static __printf(2, 0) void complain(const char *who, const char *fmt, va_list args)
{
	char text[200];
	int length = scnprintf(text, sizeof(text), "%s: ", who);

	vscnprintf(text + length, sizeof(text) - length, fmt, args);
	sim_board.complaints++;
	if (is_new(kind_of(text)))
		pr_err("ccd-sim: complaint: %s (at %lld ns)\n", text, sim_board.now_ns);
}

void sim_board_complain(const char *who, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	complain(who, fmt, args);
	va_end(args);
}
EXPORT_SYMBOL_GPL(sim_board_complain);

void sim_complain(struct sim_model *m, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	complain(m->type->name, fmt, args);
	va_end(args);
}

void sim_note(struct sim_model *m, const char *fmt, ...)
{
	va_list args;
	struct va_format text = { fmt, &args };

	va_start(args, fmt);
	pr_info("ccd-sim: note: %s: %pV\n", m->type->name, &text);
	va_end(args);
}

bool sim_need_driven(struct sim_model *m, u64 mask)
{
	u64 floating = m->floating & mask;

	if (likely(!floating))
		return true;
	while (floating)
		sim_complain(m, "%s floats", m->type->pins[sim_take_bit(&floating)]);
	return false;
}

int sim_refuse(const char *fmt, ...)
{
	va_list args;
	struct va_format text = { fmt, &args };

	va_start(args, fmt);
	pr_err("ccd-sim: refused: %pV\n", &text);
	va_end(args);
	return -EINVAL;
}
