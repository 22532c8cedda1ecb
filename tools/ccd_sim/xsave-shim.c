// SPDX-License-Identifier: GPL-2.0
/*
 * Preloaded into User Mode Linux.
 *
 * UML 6.12 keeps 2696 bytes of a process's XSAVE area, enough for AVX-512, but
 * the host only takes the area back whole. On a processor with more state (AMX)
 * the first process dies with "ptrace set fp regs failed". No process in UML can
 * use that state, so pad the area with zeros.
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <elf.h>
#include <stdarg.h>
#include <string.h>
#include <sys/ptrace.h>
#include <sys/types.h>
#include <sys/uio.h>

static long (*real_ptrace)(enum __ptrace_request request, ...);
/* Not on the stack, which is the guest kernel's. UML has one CPU. */
static char area[65536];
static size_t host_size;

static void __attribute__((constructor)) find_ptrace(void)
{
	real_ptrace = dlsym(RTLD_NEXT, "ptrace");
}

static long set_xsave(pid_t pid, const struct iovec *part)
{
	struct iovec whole = { area, host_size ?: sizeof(area) };

	if (!host_size) {
		if (real_ptrace(PTRACE_GETREGSET, pid, (void *)NT_X86_XSTATE, &whole))
			return -1;
		host_size = whole.iov_len;
		memset(area, 0, host_size);
	}
	memcpy(area, part->iov_base, part->iov_len < host_size ? part->iov_len : host_size);
	return real_ptrace(PTRACE_SETREGSET, pid, (void *)NT_X86_XSTATE, &whole);
}

long ptrace(enum __ptrace_request request, ...)
{
	void *address, *data;
	va_list args;
	pid_t pid;

	va_start(args, request);
	pid = va_arg(args, pid_t);
	address = va_arg(args, void *);
	data = va_arg(args, void *);
	va_end(args);

	if (request == PTRACE_SETREGSET && address == (void *)NT_X86_XSTATE)
		return set_xsave(pid, data);
	return real_ptrace(request, pid, address, data);
}
