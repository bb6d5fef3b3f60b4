#include "fmi/loader/linking.h"

#include "base/map.h"
#include "fmi/loader/elf_file.h"
#include "fmi/loader/python_host.h"

#include <dlfcn.h>
#include <pthread.h>
#include <stdio.h>
#include <unistd.h>

#if defined __x86_64__
#define OLDEST_GLIBC "GLIBC_2.2.5"
#elif defined __aarch64__
#define OLDEST_GLIBC "GLIBC_2.17"
#else
#define OLDEST_GLIBC "GLIBC_2.0"
#endif

enum { MOST_LIBRARIES = 1000, ALIAS_LETTERS = 3 };

typedef struct library {
    char *path; /* with no link in it */
    tac_elf elf;
    char *alias;   /* its new name, if the process has a library with the old one */
    void *runtime; /* the process's C++ library, if this one uses it */
    TAC_VECTOR(struct library *) needs;
    tac_map definitions; /* its symbols, by name */
    enum { UNBOUND, BINDING, BOUND } state;
    void *handle;
} library;

typedef struct linker {
    const tac_archive *archive;
    const char *binary;
    tac_error *error;
    TAC_VECTOR(library *) libraries; /* in the order in which the loader searches them */
    tac_libraries *loaded;
} linker;

static bool starts_with(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

static bool is_cxx_runtime(const char *name)
{
    return starts_with(name, "libstdc++.so") || starts_with(name, "libc++.so");
}

/* A process can have only one of each of these, whatever the FMU brings. */
static bool is_runtime(const char *name)
{
    static const char *const prefixes[] = {
        "ld-linux",    "libc.so",     "libm.so",    "libdl.so",     "librt.so",
        "libpthread.", "libgcc_s.so", "libgomp.so", "libc++abi.so", "libpython"};
    for (size_t i = 0; i < TAC_COUNT(prefixes); i++)
        if (starts_with(name, prefixes[i]))
            return true;
    return is_cxx_runtime(name);
}

/* Memory and objects pass between the FMU and the runtimes, so they must agree on these. */
static bool belongs_to_process(const library *file, const char *name)
{
    static const char *const names[] = {
        "malloc",  "calloc",   "realloc",       "reallocarray",   "free",    "valloc",
        "pvalloc", "memalign", "aligned_alloc", "posix_memalign", "environ", "malloc_usable_size"};
    for (size_t i = 0; i < TAC_COUNT(names); i++)
        if (strcmp(name, names[i]) == 0)
            return true;
    return file->runtime && starts_with(name, "_Z") && dlsym(file->runtime, name);
}

/* dlsym does not see the functions that glibc keeps for old programs, such as step and advance. The
 * loader does. */
static bool clashes(const library *file, const char *name)
{
    return (dlsym(RTLD_DEFAULT, name) || dlvsym(RTLD_DEFAULT, name, OLDEST_GLIBC)) &&
           !belongs_to_process(file, name);
}

static bool is_loaded(const char *name)
{
    void *handle = dlopen(name, RTLD_LAZY | RTLD_NOLOAD);
    if (handle)
        dlclose(handle);
    return handle != NULL;
}

static library *open_library(char *path)
{
    library *file = TAC_NEW(library);
    file->path = path;
    (void)tac_elf_open(&file->elf, path);
    const char *name;
    for (size_t at = 0; (name = tac_elf_next_name(&file->elf, DT_NEEDED, &at));)
        if (!file->runtime && is_cxx_runtime(name))
            file->runtime = dlopen(name, RTLD_LAZY | RTLD_NOLOAD);
    for (size_t i = 0; i < file->elf.symbol_count; i++) {
        tac_elf_symbol *symbol = &file->elf.symbols[i];
        if (symbol->st_shndx != SHN_UNDEF && (name = tac_elf_public_name(&file->elf, symbol)))
            tac_map_put_name(&file->definitions, name, symbol);
    }
    return file;
}

static void close_library(library *file)
{
    if (file->runtime)
        dlclose(file->runtime);
    tac_map_release(&file->definitions, NULL);
    tac_elf_close(&file->elf);
    TAC_RELEASE(file->needs);
    free(file->alias);
    free(file->path);
    free(file);
}

/* Null if the entry is a link to nothing. */
static char *path_of(const linker *self, const char *entry)
{
    char *path = tac_format("%s/%s", self->archive->folder.path, entry),
         *real = realpath(path, NULL);
    free(path);
    return real;
}

static library *find_library(const linker *self, const char *path)
{
    for (size_t i = 0; i < self->libraries.count; i++)
        if (strcmp(self->libraries.items[i]->path, path) == 0)
            return self->libraries.items[i];
    return NULL;
}

/* Null if the entry is no library for this machine. */
static library *add_library(linker *self, const char *entry)
{
    char *path = path_of(self, entry);
    library *file = path ? find_library(self, path) : NULL;
    if (file || !path || self->libraries.count >= MOST_LIBRARIES) {
        free(path);
        return file;
    }
    file = open_library(path);
    if (!file->elf.bytes && self->libraries.count) {
        close_library(file);
        return NULL;
    }
    TAC_PUSH(self->libraries, file);
    return file;
}

/* The archive's library of this name: the one beside the binary, or else any. */
static library *find_bundled(linker *self, const char *name)
{
    size_t folder = (size_t)(basename(self->binary) - self->binary);
    for (int anywhere = 0; anywhere < 2; anywhere++)
        for (size_t i = 0; i < self->archive->names.count; i++) {
            const char *entry = self->archive->names.items[i];
            bool is_beside =
                basename(entry) == entry + folder && strncmp(entry, self->binary, folder) == 0;
            library *file;
            if ((anywhere || is_beside) && strcmp(basename(entry), name) == 0 &&
                (file = add_library(self, entry)))
                return file;
        }
    return NULL;
}

/* Given a name that it has loaded before, the loader would not open the FMU's file at all. The new
 * name must fit in the old one's place. Its end stays, since other strings may share that. */
static void give_alias(library *file, const char *name)
{
    char *alias = tac_copy_text(name);
    int folder = (int)(basename(file->path) - file->path);
    for (unsigned number = 0; number < 26 * 26 * 26 && !file->alias; number++) {
        for (unsigned i = 0, rest = number; i < ALIAS_LETTERS; i++, rest /= 26)
            alias[i] = (char)('A' + rest % 26);
        char *path = tac_format("%.*s%s", folder, file->path, alias);
        if (!is_loaded(alias) && symlink(file->path, path) == 0)
            file->alias = tac_copy_text(alias);
        free(path);
    }
    free(alias);
}

static void take_alias(const library *file, char *name)
{
    if (file->alias && strlen(name) == strlen(file->alias) &&
        strcmp(name + ALIAS_LETTERS, file->alias + ALIAS_LETTERS) == 0)
        memcpy(name, file->alias, ALIAS_LETTERS);
}

static void gather(linker *self)
{
    char *name;
    for (size_t i = 0; i < self->libraries.count; i++) {
        library *file = self->libraries.items[i], *needed;
        for (size_t at = 0; (name = tac_elf_next_name(&file->elf, DT_NEEDED, &at));) {
            if (is_runtime(name) || !(needed = find_bundled(self, name)))
                continue;
            TAC_PUSH(file->needs, needed);
            if (!needed->alias && strlen(name) > ALIAS_LETTERS && is_loaded(name))
                give_alias(needed, name);
            take_alias(needed, name);
        }
    }
    for (size_t i = 0; i < self->libraries.count; i++)
        if ((name = tac_elf_next_name(&self->libraries.items[i]->elf, DT_SONAME, &(size_t){0})))
            take_alias(self->libraries.items[i], name);
}

static const tac_elf_symbol *definition_in(const library *file, const char *name)
{
    return tac_map_get_name(&file->definitions, tac_text_bytes(name));
}

static size_t count_definitions(const linker *self, const char *name)
{
    size_t count = 0;
    for (size_t i = 0; i < self->libraries.count; i++)
        count += definition_in(self->libraries.items[i], name) != NULL;
    return count;
}

/* A file's uses of a protected symbol stay in that file. A unique symbol, as GCC makes the static
 * variables of inline functions, would be shared with every other FMU that has its name. */
static void protect(const linker *self, library *file)
{
    tac_elf_symbol *symbol;
    for (size_t at = 0; (symbol = tac_map_next(&file->definitions, &at));) {
        const char *name = tac_elf_public_name(&file->elf, symbol);
        if (clashes(file, name))
            symbol->st_other = STV_PROTECTED | (symbol->st_other & ~3U);
        if (ELF64_ST_BIND(symbol->st_info) == STB_GNU_UNIQUE && !belongs_to_process(file, name) &&
            count_definitions(self, name) == 1)
            symbol->st_info = ELF64_ST_INFO(STB_WEAK, ELF64_ST_TYPE(symbol->st_info));
    }
}

/* The FMU may load these itself, later. */
static void protect_the_rest(const linker *self)
{
    for (size_t i = 0; i < self->archive->names.count; i++) {
        const char *name = basename(self->archive->names.items[i]);
        char *path = strstr(name, ".so") && !is_runtime(name)
                         ? path_of(self, self->archive->names.items[i])
                         : NULL;
        if (!path || find_library(self, path)) {
            free(path);
            continue;
        }
        library *file = open_library(path);
        protect(self, file);
        close_library(file);
    }
}

/* The FMU's file that an undefined symbol stands for, if any. One with a version was linked against
 * a library that has versions, which is most often the C library. */
static library *find_definer(const linker *self, const library *file, const tac_elf_symbol *symbol,
                             const char *name)
{
    bool versioned = tac_elf_is_versioned(&file->elf, symbol);
    library *const *others = versioned ? file->needs.items : self->libraries.items;
    for (size_t i = 0; i < (versioned ? file->needs.count : self->libraries.count); i++) {
        const tac_elf_symbol *found = definition_in(others[i], name);
        if (found && (!versioned || tac_elf_is_versioned(&others[i]->elf, found)))
            return others[i];
    }
    return NULL;
}

static bool try_to_load(linker *self, library *file, int flags)
{
    if (!file->handle && (file->handle = dlopen(file->path, flags | RTLD_LOCAL)))
        TAC_PUSH(*self->loaded, file->handle);
    return file->handle != NULL;
}

static tactus_status refuse(const linker *self, const char *reason)
{
    const char *folder = self->archive->folder.path;
    return TAC_FAIL(self->error, TACTUS_ERROR_READING_FILE, "%s: its binary cannot be loaded: %s%s",
                    self->archive->path,
                    starts_with(reason, folder) ? reason + strlen(folder) + 1 : reason,
                    strstr(reason, "map segment") ? "; does TMPDIR allow programs?" : "");
}

/* Where a file takes a clashing name from another, that other is loaded first, and the name becomes
 * a fixed address. */
static tactus_status bind_imports(linker *self, library *file)
{
    if (file->state != UNBOUND)
        return TACTUS_OK;
    file->state = BINDING;
    for (size_t i = 0; i < file->needs.count; i++)
        TAC_TRY(bind_imports(self, file->needs.items[i]));
    for (size_t i = 0; i < file->elf.symbol_count; i++) {
        tac_elf_symbol *symbol = &file->elf.symbols[i];
        const char *name = tac_elf_public_name(&file->elf, symbol);
        library *definer =
            name && symbol->st_shndx == SHN_UNDEF ? find_definer(self, file, symbol, name) : NULL;
        if (!definer || !clashes(file, name))
            continue;
        TAC_TRY(bind_imports(self, definer));
        if (definer->state == BINDING || ELF64_ST_TYPE(symbol->st_info) == STT_TLS) {
            tac_error reason;
            tac_error_set(&reason,
                          "%.200s takes %.200s from %.200s, and would get this program's in its "
                          "place; rename it in one of them",
                          basename(file->path), name, basename(definer->path));
            return refuse(self, reason.message);
        }
        if (!try_to_load(self, definer, RTLD_LAZY))
            return refuse(self, dlerror());
        *symbol = (tac_elf_symbol){.st_name = symbol->st_name,
                                   .st_info = ELF64_ST_INFO(STB_GLOBAL, STT_NOTYPE),
                                   .st_other = STV_HIDDEN,
                                   .st_shndx = SHN_ABS,
                                   .st_value = (uintptr_t)dlsym(definer->handle, name)};
    }
    file->state = BOUND;
    return TACTUS_OK;
}

/* An FMU that is written in Python links libpython, or leaves its functions to the importer. */
static tactus_status provide_python(const linker *self, bool *uses_python)
{
    const char *name, *missing = NULL;
    for (size_t i = 0; i < self->libraries.count; i++) {
        const tac_elf *elf = &self->libraries.items[i]->elf;
        for (size_t at = 0; (name = tac_elf_next_name(elf, DT_NEEDED, &at));)
            if (starts_with(name, "libpython")) {
                *uses_python = true;
                tac_python_share(name);
                return TACTUS_OK;
            }
        for (const tac_elf_symbol *at = elf->symbols; at && at < elf->symbols + elf->symbol_count;
             at++)
            if (at->st_shndx == SHN_UNDEF && ELF64_ST_BIND(at->st_info) == STB_GLOBAL &&
                (name = tac_elf_public_name(elf, at)) && tac_is_python_name(name) &&
                !count_definitions(self, name))
                missing = name;
    }
    tac_error reason;
    *uses_python = missing != NULL;
    return !missing || tac_python_provide(missing, &reason) ? TACTUS_OK
                                                            : refuse(self, reason.message);
}

/* An FMU that was laid out for Windows does not say where its libraries are. The loader knows one
 * that is loaded by its name. */
static void load_needs(linker *self)
{
    for (size_t before = SIZE_MAX; before != self->loaded->count;) {
        before = self->loaded->count;
        for (size_t i = self->libraries.count; i-- > 1;)
            (void)try_to_load(self, self->libraries.items[i], RTLD_LAZY);
    }
}

static tactus_status link_and_load(linker *self)
{
    library *binary = add_library(self, self->binary);
    if (!binary)
        return refuse(self, "it is a link to nothing");
    gather(self);
    bool uses_python = false;
    TAC_TRY(provide_python(self, &uses_python));
    for (size_t i = 0; i < self->libraries.count; i++)
        protect(self, self->libraries.items[i]);
    protect_the_rest(self);
    TAC_TRY(bind_imports(self, binary));
    /* The interpreter outlives the run, and keeps pointers into the binary. */
    int flags = RTLD_NOW | (uses_python ? RTLD_NODELETE : 0);
    if (try_to_load(self, binary, flags))
        return TACTUS_OK;
    load_needs(self);
    return try_to_load(self, binary, flags) ? TACTUS_OK : refuse(self, dlerror());
}

tactus_status tac_libraries_load(tac_libraries *loaded, const tac_archive *archive,
                                 const char *binary, tac_error *error)
{
    /* What is loaded must not change between the look and the load. */
    static pthread_mutex_t turn = PTHREAD_MUTEX_INITIALIZER;
    linker self = {archive, binary, error, .loaded = loaded};
    pthread_mutex_lock(&turn);
    tactus_status status = link_and_load(&self);
    pthread_mutex_unlock(&turn);
    for (size_t i = 0; i < self.libraries.count; i++)
        close_library(self.libraries.items[i]);
    TAC_RELEASE(self.libraries);
    return status;
}

void tac_libraries_unload(tac_libraries *loaded)
{
    while (loaded->count)
        dlclose(loaded->items[--loaded->count]);
    TAC_RELEASE(*loaded);
}
