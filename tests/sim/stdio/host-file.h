/* SPDX-License-Identifier: GPL-2.0 */
/* Files of the computer that UML runs on. While one of them blocks, simulated time stands. */
#ifndef CCD_SIM_HOST_FILE_H
#define CCD_SIM_HOST_FILE_H

#include <linux/errno.h>
#include <linux/poll.h>
#include <asm/unistd.h>
#include <os.h>

/* The host's C library has it, and UML exports it. */
long syscall(long number, ...);

static inline bool host_file_wait(int fd, short events, int timeout_ms)
{
	struct pollfd request = { .fd = fd, .events = events };

	return syscall(__NR_poll, &request, 1L, (long)timeout_ms) > 0;
}

static inline int host_file_write(int fd, const char *data, int size)
{
	while (size) {
		int done = os_write_file(fd, data, size);

		if (done == -EAGAIN || done == -EINTR) {
			host_file_wait(fd, POLLOUT, -1);
			continue;
		}
		if (done < 0)
			return done;
		data += done;
		size -= done;
	}
	return 0;
}

#endif
