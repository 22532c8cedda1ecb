// SPDX-License-Identifier: GPL-2.0
/* Capture at the user's own settings, and look at timing and saturation. */
#include <errno.h>
#include <math.h>

#include "capture.h"
#include "doctor.h"

#define RATE		"sampling_frequency"
#define ROWS		4
/* A few hot pixels are no fault of the board. */
#define SATURATED_SHARE	0.01

/* Look for a rate that breaks no limit, from the fastest down. It is 0 if there is none. */
static int find_sound_rate(struct device *device, double *rate_hz)
{
	char before[VALUE_SIZE], violation[VALUE_SIZE];
	struct range range;

	*rate_hz = 0;
	if (!device_find(device, RATE))
		return 0;
	if (device_read(device, RATE, before) || device_range(device, RATE, &range))
		return -1;
	for (double hz = range.max; !*rate_hz && hz >= range.min; hz /= 2) {
		if (device_set(device, RATE, floor(hz)) ||
		    device_read(device, "timing_violation", violation))
			return -1;
		*rate_hz = equal(violation, "none") ? floor(hz) : 0;
	}
	return device_write(device, RATE, before);
}

/* A limit that the backend keeps at no rate is the user's choice of parts, and no mistake. */
static int report_violation(struct device *device, const char *violation)
{
	double rate_hz;

	if (find_sound_rate(device, &rate_hz))
		return -1;
	if (rate_hz)
		report(FINDING_FAULT, "timing", "%s is broken; %s=%.0f keeps it", violation, RATE,
		       rate_hz);
	else
		report(FINDING_WARNING, "timing",
		       "the %s backend keeps %s at no rate, so pixels may be wrong", device->backend,
		       violation);
	return 0;
}

static int report_timing(struct device *device, const char *violation, double late, double lines)
{
	if (late)
		report(late >= lines / 2 ? FINDING_FAULT : FINDING_WARNING, "timing",
		       "%.0f of about %.0f lines were late; lower %s, and see 'ccdctl bench'", late,
		       lines, RATE);
	if (!equal(violation, "none"))
		return report_violation(device, violation);
	if (!late)
		report(FINDING_OK, "timing", "every limit is kept, and no line was late");
	return 0;
}

static void report_saturation(const struct layout *layout, const unsigned int *saturated)
{
	bool clean = true;

	for (unsigned int plane = 0; plane < layout->planes; plane++) {
		double share = (double)saturated[plane] / ROWS / layout->width;

		if (share <= SATURATED_SHARE)
			continue;
		clean = false;
		report(FINDING_FAULT, "input",
		       "%s is saturated in %.0f%% of its pixels; cover the sensor or lower the gain, then check mode, polarity and coupling",
		       layout->plane_names[plane], 100 * share);
	}
	if (clean)
		report(FINDING_OK, "input", "not saturated");
}

int check_capture(struct doctor *doctor)
{
	struct device *device = doctor->device;
	unsigned int saturated[MAX_PLANES] = { 0 };
	char violation[VALUE_SIZE];
	struct layout layout;
	struct capture capture = {
		.device = device, .layout = &layout, .rows = ROWS, .doubtful = true,
	};
	double late = 0;
	int ret;

	if (layout_read(device, 0, &layout))
		return -1;
	doctor->used = layout.mask;
	ret = capture_start(&capture);
	if (capture.error == -ENODEV)
		return report_no_chip(doctor);
	doctor->refused = capture.error == -EIO;
	if (doctor->refused) {
		report(FINDING_UNCHECKED, "capture",
		       "timing, input and colour order: the driver refuses a capture while readback is wrong");
		return 0;
	}
	while (!ret && capture.delivered < ROWS && !(ret = capture_next(&capture)))
		for (size_t i = 0; i < layout.samples; i++)
			saturated[i / layout.width] += capture.row[i] == device->max_code;
	if (!ret || capture.error == -ETIMEDOUT)
		ret = device_get(device, "lines_late", &late) ||
		      device_read(device, "timing_violation", violation) ? -1 : 0;
	capture_stop(&capture);
	if (ret)
		return -1;

	if (capture.error) {
		report(FINDING_FAULT, "timing",
		       "no line arrives (%.0f were late; limit broken: %s); check the backend and %s",
		       late, violation, doctor->part->clock_pins);
		return 1;
	}
	report_saturation(&layout, saturated);
	return report_timing(device, violation, late, (capture.number + 1) * layout.lights);
}
