// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdio.h>

#include "json.h"
#include "util.h"

static int depth;
static bool comma_due;

static void quote(const char *text)
{
	putchar('"');
	for (; *text; text++) {
		if (*text == '"' || *text == '\\')
			printf("\\%c", *text);
		else if ((unsigned char)*text < ' ')
			printf("\\u%04x", *text);
		else
			putchar(*text);
	}
	putchar('"');
}

static void begin_member(const char *key)
{
	if (depth)
		printf("%s\n%*s", comma_due ? "," : "", 2 * depth, "");
	comma_due = true;
	if (key) {
		quote(key);
		fputs(": ", stdout);
	}
}

void json_open(const char *key, char bracket)
{
	begin_member(key);
	putchar(bracket);
	depth++;
	comma_due = false;
}

void json_close(char bracket)
{
	depth--;
	printf("\n%*s%c%s", 2 * depth, "", bracket, depth ? "" : "\n");
	comma_due = true;
}

void json_text(const char *key, const char *text)
{
	begin_member(key);
	quote(text);
}

void json_number(const char *key, double number)
{
	begin_member(key);
	if (isfinite(number))
		printf("%.12g", number);
	else
		fputs("null", stdout);
}

/* An attribute's value: a number if it is one. */
void json_value(const char *key, const char *text)
{
	double number;

	if (parse_number(text, &number))
		json_number(key, number);
	else
		json_text(key, text);
}
