#include "base/memory.h"

#include "base/c_locale.h"

#include <malloc.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

static void *checked(void *memory)
{
    if (!memory) {
        (void)fputs("tactus: out of memory\n", stderr);
        abort();
    }
    return memory;
}

void *tac_allocate(size_t count, size_t size)
{
    return checked(calloc(count ? count : 1, size ? size : 1));
}

void tac_prefer_huge_pages(void *memory, size_t size)
{
    enum { LEAST_SIZE = 8 << 20 };
    if (size < LEAST_SIZE)
        return;
    size_t lead = (uintptr_t)memory % (size_t)sysconf(_SC_PAGESIZE);
    (void)madvise((char *)memory - lead, lead + size, MADV_HUGEPAGE);
}

void *tac_reallocate(void *memory, size_t count, size_t size)
{
    memory = checked(reallocarray(memory, count ? count : 1, size ? size : 1));
    /* All of the block, or its mapping would be split, and could no longer grow in place. */
    tac_prefer_huge_pages(memory, malloc_usable_size(memory));
    return memory;
}

char *tac_copy_text(const char *text)
{
    return checked(strdup(text));
}

char *tac_copy_bytes(const void *data, size_t size)
{
    char *copy = checked(malloc(size + 1));
    if (size)
        memcpy(copy, data, size);
    copy[size] = '\0';
    return copy;
}

char *tac_format(const char *format, ...)
{
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    locale_t previous = tac_enter_c_locale();
    int length = vasprintf(&text, format, arguments);
    tac_leave_c_locale(previous);
    va_end(arguments);
    return checked(length < 0 ? NULL : text);
}

void *tac_grow(void *items, size_t *capacity, size_t wanted, size_t size)
{
    size_t doubled = *capacity ? *capacity * 2 : 4;
    *capacity = wanted > doubled ? wanted : doubled;
    return tac_reallocate(items, *capacity, size);
}
