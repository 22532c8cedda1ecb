// SPDX-License-Identifier: GPL-2.0
/*
 * The launcher's standard input, output and error, as /dev/host-stdin and so on.
 *
 * UML's consoles are terminals, which know no end of file and lose data when
 * they are full. These are as plain as pipes, and a slow reader on the host
 * costs no simulated time.
 */
#include <linux/delay.h>
#include <linux/kthread.h>
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "host-file.h"

#define CHUNK_BYTES	32768
#define PACE_MS		10

static int fds[3] = { -1, -1, -1 };
module_param_array(fds, int, NULL, 0);
MODULE_PARM_DESC(fds, "The host's three file descriptors");

static bool lockstep;
module_param(lockstep, bool, 0);
MODULE_PARM_DESC(lockstep, "Stop everything while a process waits for input");

static bool paced;
module_param(paced, bool, 0);
MODULE_PARM_DESC(paced, "Let idle time pass no faster than on the host");

static struct miscdevice devices[ARRAY_SIZE(fds)] = {
	{ .name = "host-stdin" }, { .name = "host-stdout" }, { .name = "host-stderr" },
};

static struct task_struct *pacer;

static int fd_of(const struct file *file)
{
	return fds[(struct miscdevice *)file->private_data - devices];
}

static void pass_time(void)
{
	usleep_range(PACE_MS * USEC_PER_MSEC, PACE_MS * USEC_PER_MSEC + 1);
}

static ssize_t stdio_read(struct file *file, char __user *to, size_t size, loff_t *position)
{
	int fd = fd_of(file), done;
	char *chunk;

	/* The host may itself be waiting, for the output of another process here. */
	while (!host_file_wait(fd, POLLIN, lockstep ? -1 : PACE_MS)) {
		if (signal_pending(current))
			return -ERESTARTSYS;
		if (!lockstep)
			pass_time();
	}

	size = min_t(size_t, size, CHUNK_BYTES);
	chunk = kmalloc(size, GFP_KERNEL);
	if (!chunk)
		return -ENOMEM;
	done = os_read_file(fd, chunk, size);
	if (done > 0 && copy_to_user(to, chunk, done))
		done = -EFAULT;
	kfree(chunk);
	return done;
}

static ssize_t stdio_write(struct file *file, const char __user *from, size_t size,
			   loff_t *position)
{
	size_t done, part;
	int ret = 0;

	for (done = 0; done < size; done += part) {
		char *chunk;

		part = min_t(size_t, size - done, CHUNK_BYTES);
		chunk = memdup_user(from + done, part);
		ret = PTR_ERR_OR_ZERO(chunk);
		if (ret)
			break;
		ret = host_file_write(fd_of(file), chunk, part);
		kfree(chunk);
		if (ret)
			break;
	}
	if (ret == -EPIPE)
		send_sig(SIGPIPE, current, 0);
	return done ?: ret;
}

static const struct file_operations stdio_fops = {
	.owner = THIS_MODULE,
	.open = stream_open,
	.read = stdio_read,
	.write = stdio_write,
};

/* Left alone, an idle machine races through time with the host's processor at full load. */
static int pace(void *unused)
{
	set_user_nice(current, MAX_NICE);
	while (!kthread_should_stop()) {
		host_file_wait(-1, 0, PACE_MS);
		pass_time();
	}
	return 0;
}

static void remove_devices(int count)
{
	while (count--)
		misc_deregister(&devices[count]);
}

static int __init stdio_init(void)
{
	int i, ret = 0;

	for (i = 0; i < ARRAY_SIZE(devices); i++) {
		devices[i].minor = MISC_DYNAMIC_MINOR;
		devices[i].fops = &stdio_fops;
		devices[i].mode = 0666;
		ret = misc_register(&devices[i]);
		if (ret)
			break;
	}
	if (!ret && paced) {
		pacer = kthread_run(pace, NULL, "ccd-sim-pacer");
		ret = PTR_ERR_OR_ZERO(pacer);
	}
	if (ret)
		remove_devices(i);
	return ret;
}
module_init(stdio_init);

static void __exit stdio_exit(void)
{
	if (pacer)
		kthread_stop(pacer);
	remove_devices(ARRAY_SIZE(devices));
}
module_exit(stdio_exit);

MODULE_DESCRIPTION("Standard input and output of the host, for User Mode Linux");
MODULE_LICENSE("GPL");
