// SPDX-License-Identifier: GPL-2.0
/*
 * The real-time thread that plays a program.
 *
 * The timed loop counts its own time. Between pixels, a short stretch apart, the
 * thread compares that with the clock, lets interrupts in, and looks for a stop.
 */

#include <linux/cpumask.h>
#include <linux/err.h>
#include <linux/hrtimer.h>
#include <linux/irqflags.h>
#include <linux/kthread.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/sched.h>
#include <linux/sched/task.h>
#include <linux/slab.h>

#include "../backend.h"
#include "player.h"
#include "port.h"

/* Time between two looks at the clock. */
#define STRETCH_NS		(100 * NSEC_PER_USEC)
/* A stretch is late if it overruns by this, and a sixteenth of its length. */
#define LATE_NS			(2 * NSEC_PER_USEC)
#define LATE_SHARE		16
/* An exposure may be off by that much for its counted part, and by this share in all. */
#define EXPOSURE_SHARE		1024
/* A stretch that is this share too short may have broken a minimum time. */
#define EARLY_SHARE		4
/* Errors below this share are not worth a trim. */
#define TRIM_SHARE		256

/* A sleep ends this early, to hide the time that waking takes. */
#define WAKE_EARLY_NS		(100 * NSEC_PER_USEC)
#define SLEEP_MIN_NS		(150 * NSEC_PER_USEC)
/* A step this long is slept through, after a start in the timed loop. */
#define LONG_STEP_NS		(200 * NSEC_PER_USEC)
#define LONG_STEP_BUSY_NS	(20 * NSEC_PER_USEC)
/* A stop does not wait for segments longer than these: with finish, and without. */
#define LONG_IDLE_NS		(100 * NSEC_PER_MSEC)
#define LONG_SEGMENT_NS		NSEC_PER_MSEC

/* Sleep pays for this many times as much work: half the rest that the grid asks for. */
#define WORK_PER_SLEEP		(2 * 100 / CCD_GPIO_REST_PERCENT)
#define UNPAID_WORK_MAX_NS	(250 * NSEC_PER_MSEC)

/* Shorter than a UART's FIFO lasts at 115200 baud; longer than a TCD1304's line. */
#define IRQ_OFF_ONE_CPU_US	500
#define IRQ_OFF_SPARE_CPU_US	20000

enum { TRIGGER_REFUSED, TRIGGER_WANTED, TRIGGER_DUE };

/**
 * struct ccd_gpio_play - one playing of a program
 * @player: its owner
 * @port: the pins
 * @program: what is played
 * @thread: plays it, and owns all below but @finish
 * @boost: holds the CPU's speed
 * @finish: the stop that is asked for lets the cycle end
 * @steps: the program's, ready for the loop
 * @table: the program's, ready for the loop
 * @raw: the samples of a line
 * @words: the same as bus words
 * @cursor: the place in @raw and @table
 * @pixel_ns: length of a pattern
 * @stretch_pixels: patterns in a stretch
 * @slow: some step is slept through
 * @irq_off_ns: how long interrupts may stay masked, or 0
 * @masked: they are masked
 * @masked_at: since when
 * @now: the last look at the clock, where the present stretch began
 * @stretch_ns: planned time since then
 * @stretch_burst: the chip was clocked since then
 * @unbroken_ns: planned time since the rest of the system was last thought of
 * @drift: sign of the last stretch's error
 * @awake_at: when @unpaid_ns was last brought up to date
 * @unpaid_ns: work that sleep has not made up for
 * @exposing: an exposure is open
 * @opened_at: since when
 * @exposure_ns: planned time since then
 * @counted_ns: the part of that since the clock last set the pace
 * @line: the line that is being read, or waits to be handed over
 * @have_line: there is one
 * @next_late: the next line will be late
 * @next_lost: the next line will be lost
 * @in_cycle: the opening blocks are over
 */
struct ccd_gpio_play {
	struct ccd_gpio_player *player;
	struct ccd_gpio_port *port;
	const struct ccd_afe_program *program;
	struct task_struct *thread;
	struct ccd_gpio_boost *boost;
	bool finish;

	struct ccd_gpio_step *steps;
	u32 *table;
	u32 *raw;
	void *words;
	struct ccd_gpio_cursor cursor;
	u64 pixel_ns;
	u32 stretch_pixels;
	bool slow;

	u64 irq_off_ns;
	bool masked;
	ktime_t masked_at;

	ktime_t now;
	u64 stretch_ns;
	bool stretch_burst;
	u64 unbroken_ns;
	int drift;
	ktime_t awake_at;
	s64 unpaid_ns;

	bool exposing;
	ktime_t opened_at;
	u64 exposure_ns;
	u64 counted_ns;

	struct ccd_afe_line line;
	bool have_line;
	bool next_late;
	bool next_lost;
	bool in_cycle;
};

/* The functions below return -ECANCELED to unwind for a stop. */
static bool must_abort(const struct ccd_gpio_play *play)
{
	return kthread_should_stop() && !(READ_ONCE(play->finish) && play->in_cycle);
}

static void mask_irqs(struct ccd_gpio_play *play)
{
	if (play->masked || !play->irq_off_ns)
		return;
	local_irq_disable();
	play->masked = true;
	play->masked_at = ccd_gpio_now();
}

/* Get ready to make edges again. */
static void resume(struct ccd_gpio_play *play)
{
	mask_irqs(play);
	ccd_gpio_wake(play->port);
}

static void unmask_irqs(struct ccd_gpio_play *play)
{
	if (play->masked)
		local_irq_enable();
	play->masked = false;
}

static void account_sleep(struct ccd_gpio_play *play, ktime_t from)
{
	ktime_t now = ccd_gpio_now();

	play->unpaid_ns += (from - play->awake_at) - (now - from) * WORK_PER_SLEEP;
	play->unpaid_ns = max_t(s64, play->unpaid_ns, 0);
	play->awake_at = now;
}

/* Any stop ends it if @brief, and otherwise only one without finish. */
static int sleep_until(struct ccd_gpio_play *play, ktime_t end, bool brief)
{
	ktime_t from = ccd_gpio_now();
	int ret = 0;

	unmask_irqs(play);
	do {
		set_current_state(TASK_IDLE);
		if (brief ? kthread_should_stop() : must_abort(play)) {
			__set_current_state(TASK_RUNNING);
			ret = -ECANCELED;
			break;
		}
	} while (schedule_hrtimeout(&end, HRTIMER_MODE_ABS_HARD));
	account_sleep(play, from);

	return ret;
}

static int wait_until(struct ccd_gpio_play *play, ktime_t end, bool brief)
{
	s64 left_ns = end - ccd_gpio_now();
	int ret;

	if (left_ns >= SLEEP_MIN_NS) {
		ret = sleep_until(play, end - WAKE_EARLY_NS, brief);
		if (ret)
			return ret;
		mask_irqs(play);
	}

	/* By halves, so that neither an interrupt nor a slow CPU carries it far past the end. */
	while ((left_ns = end - ccd_gpio_now()) > LATE_NS)
		ccd_gpio_delay(&play->port->delay, left_ns >> 1);
	if (left_ns > 0)
		ccd_gpio_delay(&play->port->delay, left_ns);
	ccd_gpio_wake(play->port);

	return 0;
}

static void mark_late(struct ccd_gpio_play *play, bool lost)
{
	if (play->have_line) {
		play->line.late = true;
		if (lost)
			play->line.words = NULL;
	} else if (play->in_cycle) {
		play->next_late = true;
		play->next_lost |= lost;
	}
}

/*
 * Caches and branches make the loop cost a little more or less than it did when
 * it was measured. Two errors of one sign are that, and not an interrupt.
 */
static void trim(struct ccd_gpio_play *play, s64 error_ns, u64 planned_ns)
{
	s64 noise_ns = 2 * play->port->delay.clock_step_ns + planned_ns / TRIM_SHARE;
	int drift = (error_ns > noise_ns) - (error_ns < -noise_ns);
	s32 limit_ns = play->port->cost.margin_ns;
	s32 *trim_ns = &play->port->cost.trim_ns;

	if (drift == play->drift)
		*trim_ns = clamp(*trim_ns + drift, -limit_ns, limit_ns);
	play->drift = drift;
}

/* Compare the stretch with the clock, and begin another. */
static void end_stretch(struct ccd_gpio_play *play)
{
	u64 planned_ns = play->stretch_ns;
	ktime_t now = ccd_gpio_now();
	s64 error_ns = now - play->now - planned_ns;
	s64 slack_ns = LATE_NS + play->port->delay.clock_step_ns;

	if (-error_ns > slack_ns + (s64)(planned_ns / EARLY_SHARE)) {
		ccd_gpio_faster(play->port, planned_ns, now - play->now);
		mark_late(play, true);
	} else if (play->stretch_burst && error_ns > slack_ns + (s64)(planned_ns / LATE_SHARE)) {
		mark_late(play, false);
	}
	if (!play->slow && planned_ns >= STRETCH_NS / 2)
		trim(play, error_ns, planned_ns);

	play->now = now;
	play->stretch_ns = 0;
	play->stretch_burst = false;
}

/* Give the rest of the system its due. The time that this takes counts in the next stretch. */
static void breathe(struct ccd_gpio_play *play)
{
	s64 unpaid_ns = play->unpaid_ns + (play->now - play->awake_at);

	play->unbroken_ns = 0;
	if (unpaid_ns > UNPAID_WORK_MAX_NS) {
		/* The caller sees a stop for itself, where it is safe. */
		sleep_until(play, play->now + (u64)unpaid_ns / WORK_PER_SLEEP, false);
	} else if (!play->masked || play->now - play->masked_at + STRETCH_NS > play->irq_off_ns) {
		unmask_irqs(play);
		cond_resched();
	} else {
		return;
	}
	resume(play);
}

/* A stop cuts the sleeps short, but the pixel still ends, with its edges in order. */
static int play_slow_pixel(struct ccd_gpio_play *play, const struct ccd_gpio_step *step,
			   unsigned int num_steps, u16 flags)
{
	u32 clock_step_ns = play->port->delay.clock_step_ns;
	int ret, cut = 0;

	for (; num_steps--; step++) {
		ret = ccd_gpio_run(play->port, step, 1, 1, flags, &play->cursor);
		if (ret)
			return ret;
		if (step->sleep_ns && !cut)
			cut = wait_until(play, ccd_gpio_now() + clock_step_ns + step->sleep_ns,
					 false);
	}

	return cut;
}

static int play_pixels(struct ccd_gpio_play *play, const struct ccd_afe_segment *segment, u32 count)
{
	const struct ccd_afe_pattern *pattern = &play->program->patterns[segment->pattern];
	const struct ccd_gpio_step *steps = &play->steps[pattern->first_step];
	/* A sensor's start sequence is not cut in the middle. */
	bool may_abort = segment->flags & (CCD_AFE_SEG_SAMPLE | CCD_AFE_SEG_IDLE) ||
			 count * play->pixel_ns > LONG_SEGMENT_NS;
	u32 batch;
	int ret;

	for (; count; count -= batch) {
		if (play->unbroken_ns >= STRETCH_NS) {
			end_stretch(play);
			breathe(play);
		}
		if (may_abort && must_abort(play))
			return -ECANCELED;

		batch = min(count, play->stretch_pixels);
		if (play->slow)
			ret = play_slow_pixel(play, steps, pattern->num_steps, segment->flags);
		else
			ret = ccd_gpio_run(play->port, steps, pattern->num_steps, batch,
					   segment->flags, &play->cursor);
		if (ret)
			return ret;
		play->stretch_ns += batch * play->pixel_ns;
		play->unbroken_ns += batch * play->pixel_ns;
		play->stretch_burst |= !!(segment->flags & CCD_AFE_SEG_BURST);
	}

	return 0;
}

static void begin_line(struct ccd_gpio_play *play)
{
	play->line.words = play->next_lost ? NULL : play->words;
	play->line.start = ccd_gpio_now();
	play->line.late = play->next_late;
	play->have_line = true;
	play->next_late = false;
	play->next_lost = false;
}

static void hand_over(struct ccd_gpio_play *play)
{
	if (!play->have_line)
		return;

	unmask_irqs(play);
	ccd_gpio_untangle(play->port, play->raw, play->words, play->program->words_per_line);
	ccd_afe_backend_push(play->player->backend, &play->line);
	play->line.number++;
	play->have_line = false;
}

/* An idle segment ends by the clock, and so makes up for what an exposure has lost. */
static int play_rest(struct ccd_gpio_play *play, const struct ccd_afe_segment *segment)
{
	u64 length_ns = segment->repeat * play->pixel_ns;
	ktime_t end;
	s64 left_ns;
	u32 count;
	int ret;

	end_stretch(play);
	end = (play->exposing ? play->opened_at + play->exposure_ns : play->now) + length_ns;
	/* Its first edges end the last pulses before it, so they come on time. */
	ret = play_pixels(play, segment, 1);
	hand_over(play);
	if (ret)
		return ret;

	left_ns = end - ccd_gpio_now();
	count = segment->repeat - 1;
	if (count && left_ns >= (s64)(SLEEP_MIN_NS + play->pixel_ns)) {
		ret = wait_until(play, end - play->pixel_ns, length_ns > LONG_IDLE_NS);
		if (ret)
			return ret;
		count = 1;
	} else {
		left_ns = max_t(s64, left_ns + (play->pixel_ns >> 1), 0);
		count = min_t(u64, count, div64_u64(left_ns, play->pixel_ns));
	}

	play->now = ccd_gpio_now();
	play->stretch_ns = 0;
	play->counted_ns = 0;
	breathe(play);

	return play_pixels(play, segment, count);
}

static void close_exposure(struct ccd_gpio_play *play, ktime_t now)
{
	s64 error_ns = now - play->opened_at - play->exposure_ns;
	s64 slack_ns = LATE_NS + play->counted_ns / LATE_SHARE + play->exposure_ns / EXPOSURE_SHARE;

	if (play->in_cycle && abs(error_ns) > slack_ns + (s64)(play->pixel_ns >> 1))
		play->next_late = true;
	play->exposing = false;
}

static int play_segment(struct ccd_gpio_play *play, const struct ccd_afe_segment *segment)
{
	u64 length_ns = segment->repeat * play->pixel_ns;
	u16 flags = segment->flags;
	int ret;

	if (!segment->repeat)
		return 0;

	/* A delay counts against a line only where the chip is being clocked. */
	if (play->stretch_ns && play->stretch_burst != !!(flags & CCD_AFE_SEG_BURST))
		end_stretch(play);

	if (flags & (CCD_AFE_SEG_OPEN | CCD_AFE_SEG_CLOSE)) {
		ktime_t now = ccd_gpio_now();

		if ((flags & CCD_AFE_SEG_CLOSE) && play->exposing)
			close_exposure(play, now);
		if (flags & CCD_AFE_SEG_OPEN) {
			play->exposing = true;
			play->opened_at = now;
			play->exposure_ns = 0;
			play->counted_ns = 0;
		}
	}

	if ((flags & CCD_AFE_SEG_SAMPLE) && !play->have_line)
		begin_line(play);

	if (flags & CCD_AFE_SEG_IDLE) {
		ret = play_rest(play, segment);
	} else {
		ret = play_pixels(play, segment, segment->repeat);
		play->counted_ns += length_ns;
	}
	play->exposure_ns += length_ns;

	return ret;
}

static int play_block(struct ccd_gpio_play *play, const struct ccd_afe_block *block)
{
	const struct ccd_afe_segment *segments = &play->program->segments[block->first_segment];
	unsigned int i;
	u32 pass;
	int ret;

	for (pass = 0; pass < block->repeat; pass++) {
		if (must_abort(play))
			return -ECANCELED;

		play->cursor.raw = play->raw;
		play->cursor.table = play->table;
		for (i = 0; i < block->num_segments; i++) {
			struct ccd_afe_segment segment = segments[i];

			if (!play->in_cycle)
				segment.flags &= ~CCD_AFE_SEG_SAMPLE;
			/* No idle segment came after the last line, so it goes now. */
			if ((segment.flags & CCD_AFE_SEG_SAMPLE) && play->have_line &&
			    play->cursor.raw == play->raw) {
				end_stretch(play);
				hand_over(play);
				resume(play);
			}
			ret = play_segment(play, &segment);
			if (ret)
				return ret;
		}
	}

	return 0;
}

static int play_blocks(struct ccd_gpio_play *play, unsigned int first, unsigned int end)
{
	int ret = 0;

	for (; first < end && !ret; first++)
		ret = play_block(play, &play->program->blocks[first]);

	return ret;
}

static int wait_for_trigger(struct ccd_gpio_play *play)
{
	struct ccd_gpio_player *player = play->player;
	ktime_t from;

	end_stretch(play);
	hand_over(play);
	unmask_irqs(play);
	atomic_cmpxchg(&player->trigger, TRIGGER_REFUSED, TRIGGER_WANTED);

	from = ccd_gpio_now();
	swait_event_idle_exclusive(player->triggered,
				   atomic_read(&player->trigger) == TRIGGER_DUE ||
				   kthread_should_stop());
	account_sleep(play, from);
	if (atomic_xchg(&player->trigger, TRIGGER_REFUSED) != TRIGGER_DUE)
		return -ECANCELED;

	/* An exposure that spans the wait has no planned length. */
	play->exposing = false;
	resume(play);
	play->now = ccd_gpio_now();

	return 0;
}

static int play_program(struct ccd_gpio_play *play)
{
	const struct ccd_afe_program *program = play->program;
	int ret;

	resume(play);
	play->now = ccd_gpio_now();
	play->awake_at = play->now;

	ret = play_blocks(play, 0, program->cycle_start);
	play->in_cycle = true;
	while (!ret && !kthread_should_stop()) {
		if (program->triggered)
			ret = wait_for_trigger(play);
		if (!ret)
			ret = play_blocks(play, program->cycle_start, program->num_blocks);
	}

	if (!ret) {
		end_stretch(play);
		hand_over(play);
	}
	unmask_irqs(play);

	return ret;
}

static int play_thread(void *arg)
{
	struct ccd_gpio_play *play = arg;
	int ret = play_program(play);

	atomic_set(&play->player->trigger, TRIGGER_REFUSED);
	if (ret && ret != -ECANCELED)
		ccd_afe_backend_fail(play->player->backend, ret);

	return 0;
}

/* The loop does not check its place in the line's buffer, so this does. */
static bool lines_fit(const struct ccd_afe_program *program)
{
	const struct ccd_afe_block *block;
	const struct ccd_afe_segment *segment;
	const struct ccd_afe_pattern *pattern;
	unsigned int i, j, k;
	u64 words;

	for (i = program->cycle_start; i < program->num_blocks; i++) {
		block = &program->blocks[i];
		words = 0;
		for (j = 0; j < block->num_segments; j++) {
			segment = &program->segments[block->first_segment + j];
			pattern = &program->patterns[segment->pattern];
			if (!(segment->flags & CCD_AFE_SEG_SAMPLE))
				continue;
			for (k = 0; k < pattern->num_steps; k++)
				if (program->steps[pattern->first_step + k].sample)
					words += segment->repeat;
		}
		if (words && words != program->words_per_line)
			return false;
	}

	return true;
}

static void prepare_steps(struct ccd_gpio_play *play)
{
	const struct ccd_afe_program *program = play->program;
	unsigned int i;

	for (i = 0; i < program->num_steps; i++) {
		const struct ccd_afe_step *from = &program->steps[i];
		struct ccd_gpio_step *step = &play->steps[i];
		u64 ns = (u64)from->ticks * program->tick_ns;

		ccd_gpio_to_banks(&play->port->outputs, from->levels, step->levels,
				  CCD_GPIO_MAX_BANKS);
		step->sample = from->sample;
		step->table = from->table;
		step->busy_ns = ns < LONG_STEP_NS ? ns : LONG_STEP_BUSY_NS;
		step->sleep_ns = ns - step->busy_ns;
		if (step->sleep_ns)
			play->slow = true;
	}

	play->pixel_ns = (u64)program->pixel_ticks * program->tick_ns;
	play->stretch_pixels = div64_u64(STRETCH_NS + play->pixel_ns - 1, play->pixel_ns);
}

static void free_play(struct ccd_gpio_play *play)
{
	if (!IS_ERR_OR_NULL(play->boost))
		ccd_gpio_boost_put(play->boost);
	kvfree(play->words);
	kvfree(play->raw);
	kvfree(play->table);
	kvfree(play->steps);
	kfree(play);
}

static int prepare(struct ccd_gpio_play *play)
{
	const struct ccd_afe_program *program = play->program;
	u32 table_words = program->table ? program->table_words : 0;
	struct ccd_gpio_port *port = play->port;
	u32 i;

	play->steps = kvcalloc(program->num_steps, sizeof(*play->steps), GFP_KERNEL);
	play->table = kvcalloc(table_words, port->num_written * sizeof(u32), GFP_KERNEL);
	play->raw = kvcalloc(program->words_per_line, port->num_reads * sizeof(u32), GFP_KERNEL);
	play->words = kvcalloc(program->words_per_line, sizeof(u16), GFP_KERNEL);
	if (!play->steps || !play->table || !play->raw || !play->words)
		return -ENOMEM;

	prepare_steps(play);
	for (i = 0; i < table_words; i++)
		ccd_gpio_to_banks(&port->table, program->table[i],
				  &play->table[i * port->num_written], port->num_written);
	play->cursor.table_end = play->table + table_words * port->num_written;

	play->irq_off_ns = (u64)READ_ONCE(play->player->irq_off_us) * NSEC_PER_USEC;
	if (play->slow || play->pixel_ns > play->irq_off_ns || !ccd_gpio_may_mask_irqs(port))
		play->irq_off_ns = 0;

	play->boost = ccd_gpio_boost_get();
	if (IS_ERR(play->boost))
		return PTR_ERR(play->boost);

	return ccd_gpio_set(port, program->idle_levels,
			    table_words ? program->table[table_words - 1] : 0);
}

/* Left to itself the thread avoids the first CPU, which takes the devices' interrupts. */
static int place_thread(struct task_struct *thread, int cpu)
{
	cpumask_var_t cpus;
	int ret;

	if (cpu != CCD_GPIO_ANY_CPU)
		return set_cpus_allowed_ptr(thread, cpumask_of(cpu));
	if (num_online_cpus() == 1)
		return 0;

	if (!alloc_cpumask_var(&cpus, GFP_KERNEL))
		return -ENOMEM;
	cpumask_copy(cpus, cpu_online_mask);
	cpumask_clear_cpu(cpumask_first(cpus), cpus);
	ret = set_cpus_allowed_ptr(thread, cpus);
	free_cpumask_var(cpus);

	return ret;
}

static int launch(struct ccd_gpio_play *play)
{
	struct ccd_gpio_player *player = play->player;
	int ret;

	play->thread = kthread_create(play_thread, play, "ccd-afe-gpio");
	if (IS_ERR(play->thread))
		return PTR_ERR(play->thread);

	ret = place_thread(play->thread, READ_ONCE(player->cpu));
	if (ret) {
		kthread_stop(play->thread);
		return ret;
	}

	/* Above every ordinary task, and below the threads of interrupts. */
	sched_set_fifo_low(play->thread);
	/* After an error it ends by itself. */
	get_task_struct(play->thread);
	if (play->program->triggered)
		atomic_set(&player->trigger, TRIGGER_WANTED);
	wake_up_process(play->thread);

	return 0;
}

int ccd_gpio_player_start(struct ccd_gpio_player *player, const struct ccd_afe_program *program)
{
	struct ccd_gpio_play *play;
	int ret;

	if (!lines_fit(program))
		return -EINVAL;

	play = kzalloc(sizeof(*play), GFP_KERNEL);
	if (!play)
		return -ENOMEM;
	play->player = player;
	play->port = player->port;
	play->program = program;

	ret = prepare(play) ?: launch(play);
	if (ret) {
		free_play(play);
		return ret;
	}
	player->play = play;

	return 0;
}

void ccd_gpio_player_stop(struct ccd_gpio_player *player, bool finish)
{
	struct ccd_gpio_play *play = player->play;

	if (!play)
		return;

	WRITE_ONCE(play->finish, finish);
	kthread_stop(play->thread);
	put_task_struct(play->thread);
	atomic_set(&player->trigger, TRIGGER_REFUSED);

	/* A pulse that the stop cuts short still gets a width that any sensor takes. */
	udelay(LONG_STEP_BUSY_NS / NSEC_PER_USEC);
	/* It fails only when the controller has gone, and its pins with it. */
	ccd_gpio_set(play->port, play->program->idle_levels, 0);
	player->play = NULL;
	free_play(play);
}

bool ccd_gpio_player_trigger(struct ccd_gpio_player *player)
{
	if (atomic_cmpxchg(&player->trigger, TRIGGER_WANTED, TRIGGER_DUE) != TRIGGER_WANTED)
		return false;
	swake_up_one(&player->triggered);

	return true;
}

void ccd_gpio_player_init(struct ccd_gpio_player *player, struct ccd_afe_backend *backend,
			  struct ccd_gpio_port *port)
{
	player->backend = backend;
	player->port = port;
	player->cpu = CCD_GPIO_ANY_CPU;
	player->irq_off_us = num_online_cpus() > 1 ? IRQ_OFF_SPARE_CPU_US : IRQ_OFF_ONE_CPU_US;
	atomic_set(&player->trigger, TRIGGER_REFUSED);
	init_swait_queue_head(&player->triggered);
}
