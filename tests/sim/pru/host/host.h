/* SPDX-License-Identifier: GPL-2.0 */
/* The parts of pru-run. */
#ifndef ICSS_HOST_H
#define ICSS_HOST_H

#include "../icss.h"

/* Returns the file's bytes, or exits. */
u8 *read_file(const char *path, size_t *size);
/* Load and start a core as remoteproc does, or exit. */
void boot_elf(struct icss *ss, unsigned int core, const char *path);
/* Print one instruction in the syntax of GNU objdump. */
void print_insn(u32 word, u32 address);

#endif
