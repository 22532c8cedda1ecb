// SPDX-License-Identifier: GPL-2.0
/* Loading firmware. */
#include <err.h>
#include <linux/elf.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "host.h"

/* The GNU linker sets higher bits to tell code from data. */
#define IRAM_ADDRESS_BITS	0xfffff

u8 *read_file(const char *path, size_t *size)
{
	FILE *file = fopen(path, "rb");
	struct stat status;
	u8 *bytes;

	if (!file || fstat(fileno(file), &status))
		err(2, "%s", path);
	*size = status.st_size;
	bytes = malloc(*size + 1);
	if (!bytes || fread(bytes, 1, *size, file) != *size)
		err(2, "%s", path);
	fclose(file);
	return bytes;
}

static bool load_segment(struct icss *ss, unsigned int core, const struct elf32_phdr *segment,
			 u8 *bytes)
{
	u32 address = segment->p_paddr;

	if (segment->p_flags & PF_X) {
		address &= IRAM_ADDRESS_BITS;
		if ((u64)address + segment->p_filesz > sizeof(ss->core[core].iram))
			return false;
		memcpy((u8 *)ss->core[core].iram + address, bytes, segment->p_filesz);
		return true;
	}
	if (core && address < 2 * ICSS_DRAM_BYTES)
		address ^= ICSS_DRAM_BYTES;
	icss_host_access(ss, address, bytes, segment->p_filesz, true);
	return true;
}

void boot_elf(struct icss *ss, unsigned int core, const char *path)
{
	size_t size;
	u8 *bytes = read_file(path, &size);
	const struct elf32_hdr *header = (struct elf32_hdr *)bytes;
	u32 control;

	if (size < sizeof(*header) || memcmp(bytes, ELFMAG, SELFMAG) ||
	    bytes[EI_CLASS] != ELFCLASS32 ||
	    header->e_phoff + (u64)header->e_phnum * sizeof(struct elf32_phdr) > size)
		errx(2, "%s is no 32-bit ELF program", path);
	for (int i = 0; i < header->e_phnum; i++) {
		struct elf32_phdr segment;

		memcpy(&segment, bytes + header->e_phoff + i * sizeof(segment), sizeof(segment));
		if (segment.p_type != PT_LOAD || !segment.p_filesz)
			continue;
		if ((u64)segment.p_offset + segment.p_filesz > size ||
		    !load_segment(ss, core, &segment, bytes + segment.p_offset))
			errx(2, "%s: segment %d does not fit", path, i);
	}
	control = header->e_entry / 4 << 16 | BIT(1);
	icss_host_access(ss, core ? 0x24000 : 0x22000, &control, sizeof(control), true);
	free(bytes);
}
