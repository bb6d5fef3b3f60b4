#include "fmi/loader/elf_file.h"

#include <fcntl.h>
#include <stdint.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#if defined __x86_64__
#define MACHINE EM_X86_64
#elif defined __aarch64__
#define MACHINE EM_AARCH64
#else
#define MACHINE EM_386
#endif

typedef ElfW(Ehdr) file_header;
typedef ElfW(Phdr) segment;

/* Null unless that many items lie in the file, and are aligned. */
static void *items_at(const tac_elf *elf, size_t offset, size_t count, size_t size)
{
    size_t alignment = size < sizeof(void *) ? size : sizeof(void *);
    bool fits = offset <= elf->size && count <= (elf->size - offset) / size;
    return fits && offset % alignment == 0 ? elf->bytes + offset : NULL;
}

static const segment *segments_of(const tac_elf *elf, size_t *count)
{
    const file_header *header = items_at(elf, 0, 1, sizeof *header);
    bool is_native = header && memcmp(header->e_ident, ELFMAG, SELFMAG) == 0 &&
                     header->e_machine == MACHINE && header->e_type == ET_DYN &&
                     header->e_phentsize == sizeof(segment);
    const segment *segments =
        is_native ? items_at(elf, header->e_phoff, header->e_phnum, sizeof(segment)) : NULL;
    *count = segments ? header->e_phnum : 0;
    return segments;
}

static size_t value_of(const tac_elf *elf, int tag)
{
    for (size_t i = 0; i < elf->entry_count; i++)
        if (elf->entries[i].d_tag == tag)
            return elf->entries[i].d_un.d_val;
    return 0;
}

/* Where in the file a table starts; its size if there is no such table. */
static size_t offset_of(const tac_elf *elf, int tag)
{
    size_t address = value_of(elf, tag), count;
    const segment *segments = segments_of(elf, &count);
    for (size_t i = 0; address && i < count; i++) {
        size_t offset = segments[i].p_offset + (address - segments[i].p_vaddr);
        if (segments[i].p_type == PT_LOAD && address - segments[i].p_vaddr < segments[i].p_filesz)
            return offset < elf->size ? offset : elf->size;
    }
    return elf->size;
}

/* Only the hash tables tell, since section headers may have been stripped. In the GNU table the
 * last symbol ends the chain that starts latest. */
static size_t count_symbols(const tac_elf *elf)
{
    const uint32_t *header = items_at(elf, offset_of(elf, DT_HASH), 2, sizeof *header);
    if (header)
        return header[1];
    size_t offset = offset_of(elf, DT_GNU_HASH);
    if (!(header = items_at(elf, offset, 4, sizeof *header)))
        return 0;
    size_t bucket_count = header[0], first = header[1], last = 0;
    offset += 4 * sizeof *header + header[2] * sizeof(void *);
    const uint32_t *buckets = items_at(elf, offset, bucket_count, sizeof *buckets), *link;
    for (size_t i = 0; buckets && i < bucket_count; i++)
        last = buckets[i] > last ? buckets[i] : last;
    if (last < first)
        return first;
    offset += (bucket_count + last - first) * sizeof *link;
    for (; (link = items_at(elf, offset, 1, sizeof *link)); offset += sizeof *link, last++)
        if (*link & 1)
            return last + 1;
    return 0;
}

static bool find_tables(tac_elf *elf)
{
    size_t count;
    const segment *segments = segments_of(elf, &count);
    for (size_t i = 0; i < count && !elf->entries; i++) {
        size_t most = segments[i].p_filesz / sizeof *elf->entries;
        if (segments[i].p_type == PT_DYNAMIC)
            elf->entries = items_at(elf, segments[i].p_offset, most, sizeof *elf->entries);
        while (elf->entries && elf->entry_count < most && elf->entries[elf->entry_count].d_tag)
            elf->entry_count++;
    }
    elf->strings_size = value_of(elf, DT_STRSZ);
    elf->strings = items_at(elf, offset_of(elf, DT_STRTAB), elf->strings_size, 1);
    count = elf->symbol_count = count_symbols(elf);
    elf->symbols = items_at(elf, offset_of(elf, DT_SYMTAB), count, sizeof *elf->symbols);
    elf->versions = items_at(elf, offset_of(elf, DT_VERSYM), count, sizeof *elf->versions);
    return elf->symbols && elf->strings && elf->strings_size &&
           !elf->strings[elf->strings_size - 1];
}

bool tac_elf_open(tac_elf *elf, const char *path)
{
    *elf = (tac_elf){0};
    struct stat facts;
    int file = open(path, O_RDWR | O_CLOEXEC);
    if (file < 0)
        return false;
    size_t size = fstat(file, &facts) == 0 ? (size_t)facts.st_size : 0;
    void *bytes = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    close(file);
    if (bytes == MAP_FAILED)
        return false;
    *elf = (tac_elf){bytes, size};
    if (find_tables(elf))
        return true;
    tac_elf_close(elf);
    return false;
}

void tac_elf_close(tac_elf *elf)
{
    if (elf->bytes)
        munmap(elf->bytes, elf->size);
    *elf = (tac_elf){0};
}

char *tac_elf_next_name(const tac_elf *elf, int tag, size_t *position)
{
    while (*position < elf->entry_count) {
        const tac_elf_entry *entry = &elf->entries[(*position)++];
        if (entry->d_tag == tag && entry->d_un.d_val < elf->strings_size)
            return elf->strings + entry->d_un.d_val;
    }
    return NULL;
}

const char *tac_elf_public_name(const tac_elf *elf, const tac_elf_symbol *symbol)
{
    int visibility = ELF64_ST_VISIBILITY(symbol->st_other);
    bool is_public = ELF64_ST_BIND(symbol->st_info) != STB_LOCAL && symbol->st_shndx != SHN_ABS &&
                     (visibility == STV_DEFAULT || visibility == STV_PROTECTED);
    return is_public && symbol->st_name < elf->strings_size ? elf->strings + symbol->st_name : NULL;
}

bool tac_elf_is_versioned(const tac_elf *elf, const tac_elf_symbol *symbol)
{
    return elf->versions && (elf->versions[symbol - elf->symbols] & 0x7fff) > VER_NDX_GLOBAL;
}
