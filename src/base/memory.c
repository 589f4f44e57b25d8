#include "base/memory.h"

#include "base/error.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { CACHE_LINE = 64, HUGE_PAGE = 2 << 20 };

static void *present(void *memory)
{
    if (!memory) {
        fputs("hexcyte: error: out of memory; use a smaller model or lattice, or more ranks\n", stderr);
        _Exit(HX_FAILED);
    }
    return memory;
}

/* At least 1, and a size that no allocator grants when the product overflows. */
static size_t byte_count(size_t count, size_t size)
{
    size_t bytes;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > PTRDIFF_MAX / 2)
        return PTRDIFF_MAX / 2;
    return bytes ? bytes : 1;
}

void *hx_allocate(size_t count, size_t size)
{
    return present(calloc(1, byte_count(count, size)));
}

void *hx_allocate_aligned(size_t count, size_t size)
{
    size_t bytes = byte_count(count, size);
    size_t alignment = bytes >= HUGE_PAGE / 2 ? HUGE_PAGE : CACHE_LINE;
    bytes = (bytes + alignment - 1) / alignment * alignment;
    void *memory = present(aligned_alloc(alignment, bytes));
#ifdef MADV_HUGEPAGE
    if (alignment == HUGE_PAGE)
        madvise(memory, bytes, MADV_HUGEPAGE);
    /* Linux then gives zeroed pages to the threads that first use them, which share that work. */
    if (alignment == HUGE_PAGE && madvise(memory, bytes, MADV_DONTNEED) == 0)
        return memory;
#endif
    return memset(memory, 0, bytes);
}

void *hx_resize(void *array, size_t count, size_t size)
{
    return present(realloc(array, byte_count(count, size)));
}

void *hx_copy(const void *array, size_t count, size_t size)
{
    void *copy = hx_allocate(count, size);
    return count ? memcpy(copy, array, count * size) : copy;
}

char *hx_copy_text(const char *text)
{
    return hx_copy(text, strlen(text) + 1, 1);
}

void *hx_extend(void *array, size_t count, size_t size)
{
    if (!array || (count & (count - 1)) == 0)
        array = hx_resize(array, count ? 2 * count : 1, size);
    memset((char *)array + count * size, 0, size);
    return array;
}
