// SPDX-License-Identifier: GPL-2.0
/* The parser of scenes: PGM and PPM files, plain or binary. */
#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "pnm.h"

struct reader {
	const uint8_t *at;
	const uint8_t *end;
	struct picture *picture;
};

[[gnu::format(printf, 2, 3)]]
static bool refuse(struct reader *r, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	vsnprintf(r->picture->error, sizeof(r->picture->error), fmt, args);
	va_end(args);
	return false;
}

static size_t left(const struct reader *r)
{
	return r->end - r->at;
}

static bool starts_with(const struct reader *r, const char *text)
{
	return left(r) >= strlen(text) && !memcmp(r->at, text, strlen(text));
}

static void skip_comment(struct reader *r)
{
	if (starts_with(r, "#"))
		while (left(r) && *r->at != '\n' && *r->at != '\r')
			r->at++;
}

static void skip_blanks(struct reader *r)
{
	for (skip_comment(r); left(r) && isspace(*r->at); skip_comment(r))
		r->at++;
}

/* A number too large for any field comes out as UINT32_MAX. */
static bool read_number(struct reader *r, uint32_t *number)
{
	const uint8_t *start;

	skip_blanks(r);
	*number = 0;
	for (start = r->at; left(r) && isdigit(*r->at); r->at++)
		*number = *number > 99999999 ? UINT32_MAX : *number * 10 + (*r->at - '0');
	return r->at > start && (!left(r) || isspace(*r->at) || *r->at == '#');
}

static bool read_field(struct reader *r, const char *name, uint32_t most, uint32_t *number)
{
	if (!read_number(r, number))
		return refuse(r, left(r) ? "the %s is not a whole number" :
					   "the file ends before the %s", name);
	if (!*number || *number > most)
		return refuse(r, "the %s must be from 1 to %u", name, most);
	return true;
}

static bool read_magic(struct reader *r, bool *binary)
{
	static const struct {
		const char *start, *kind;
	} others[] = {
		{ "\x89PNG", "PNG" }, { "\xff\xd8", "JPEG" }, { "II*", "TIFF" }, { "MM", "TIFF" },
		{ "P1", "PBM" }, { "P4", "PBM" }, { "P7", "PAM" }, { "\x1f\x8b", "gzip" },
		{ "\xff\xfe", "UTF-16 text" }, { "\xfe\xff", "UTF-16 text" },
	};
	size_t i;

	/* Editors put a byte-order mark before a plain file. */
	if (starts_with(r, "\xef\xbb\xbf"))
		r->at += 3;
	skip_blanks(r);
	if (!left(r))
		return refuse(r, "the file is empty");
	for (i = 0; i < sizeof(others) / sizeof(*others); i++)
		if (starts_with(r, others[i].start))
			return refuse(r, "this is %s; a scene is a PGM or PPM file",
				      others[i].kind);

	*binary = starts_with(r, "P5") || starts_with(r, "P6");
	if (!*binary && !starts_with(r, "P2") && !starts_with(r, "P3"))
		return refuse(r, "not a PGM or PPM file: it must start with P2, P3, P5 or P6");
	r->picture->colors = r->at[1] == '3' || r->at[1] == '6' ? 3 : 1;
	r->at += 2;
	return true;
}

static bool store(struct reader *r, size_t index, uint32_t value)
{
	struct picture *p = r->picture;
	size_t pixel = index / p->colors;

	if (value > p->maxval)
		return refuse(r, "pixel %zu of row %zu is above the maxval, %u",
			      pixel % p->width, pixel / p->width, p->maxval);
	p->values[index] = value;
	return true;
}

/* Only another picture may follow; anything else means that the header's size is wrong. */
static bool check_end(struct reader *r)
{
	skip_blanks(r);
	if (!left(r) || (left(r) > 2 && r->at[0] == 'P' && isdigit(r->at[1]) && isspace(r->at[2])))
		return true;
	return refuse(r, "there is more data than %u x %u pixels", r->picture->width,
		      r->picture->height);
}

static bool read_plain(struct reader *r, size_t count)
{
	uint32_t value;
	size_t i;

	for (i = 0; i < count; i++) {
		skip_blanks(r);
		if (!left(r))
			return refuse(r, "the file ends after %zu of %zu values", i, count);
		if (!read_number(r, &value))
			return refuse(r, "value %zu is not a whole number", i + 1);
		if (!store(r, i, value))
			return false;
	}
	return check_end(r);
}

static bool read_binary(struct reader *r, size_t count, bool crlf)
{
	size_t i, bytes = r->picture->maxval > 255 ? 2 : 1;

	/* One blank ends the header, but a header written on Windows ends in two. */
	skip_comment(r);
	if (crlf && starts_with(r, "\r\n"))
		r->at++;
	if (left(r))
		r->at++;

	if (left(r) < count * bytes)
		return refuse(r, "the file ends after %zu of %zu values", left(r) / bytes, count);
	for (i = 0; i < count; i++, r->at += bytes)
		if (!store(r, i, bytes == 2 ? r->at[0] << 8 | r->at[1] : r->at[0]))
			return false;

	/* Values that look like blanks must not pass for the end of the file. */
	if (!left(r) || (left(r) == 1 && *r->at == '\n' && !crlf) || *r->at == 'P')
		return check_end(r);
	return refuse(r, "there is more data than %u x %u pixels%s", r->picture->width,
		      r->picture->height, crlf ? "; were its line ends converted?" : "");
}

bool pnm_parse(struct picture *p, const uint8_t *data, size_t size)
{
	struct reader r = { data, data + size, p };
	bool binary = false, crlf;
	uint64_t count;

	memset(p, 0, sizeof(*p));
	if (!read_magic(&r, &binary))
		return false;
	crlf = starts_with(&r, "\r\n");
	if (!read_field(&r, "width", PNM_MAX_SIDE, &p->width) ||
	    !read_field(&r, "height", PNM_MAX_SIDE, &p->height) ||
	    !read_field(&r, "maxval", UINT16_MAX, &p->maxval))
		return false;

	count = (uint64_t)p->width * p->height * p->colors;
	if (count > PNM_MAX_VALUES)
		return refuse(&r, "%u x %u pixels are too many: a scene has at most %u values",
			      p->width, p->height, PNM_MAX_VALUES);

	/* A value takes at least a byte, so a short file cannot claim much memory. */
	p->values = calloc((count < size ? count : size) + 1, sizeof(*p->values));
	if (!p->values)
		return refuse(&r, "out of memory");
	if (binary ? read_binary(&r, count, crlf) : read_plain(&r, count))
		return true;
	free(p->values);
	p->values = NULL;
	return false;
}
