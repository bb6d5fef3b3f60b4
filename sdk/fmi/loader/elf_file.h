/* The dynamic tables of a shared library's file, for reading and changing in place. */
#ifndef TAC_FMI_ELF_FILE_H
#define TAC_FMI_ELF_FILE_H

#include <link.h>
#include <stdbool.h>
#include <stddef.h>

typedef ElfW(Sym) tac_elf_symbol;
typedef ElfW(Dyn) tac_elf_entry;

typedef struct tac_elf {
    char *bytes;
    size_t size;
    const tac_elf_entry *entries;
    size_t entry_count;
    tac_elf_symbol *symbols;
    size_t symbol_count;
    const ElfW(Half) * versions; /* one for each symbol; may be null */
    char *strings;
    size_t strings_size;
} tac_elf;

/* False, with no entries and no symbols, if the file is no sound library for this machine. */
bool tac_elf_open(tac_elf *elf, const char *path);
void tac_elf_close(tac_elf *elf);

/* The next name of a kind, DT_NEEDED or DT_SONAME, from `*position`; null at the end. */
char *tac_elf_next_name(const tac_elf *elf, int tag, size_t *position);

/* The name of a symbol that the loader looks for, or lets others find; otherwise null. */
const char *tac_elf_public_name(const tac_elf *elf, const tac_elf_symbol *symbol);

bool tac_elf_is_versioned(const tac_elf *elf, const tac_elf_symbol *symbol);

#endif
