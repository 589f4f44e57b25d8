#include "base/memo.h"

#include "base/memory.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

enum { BUCKETS = 4096 };

typedef struct entry {
    struct entry *next;
    size_t key_length, length;
    _Alignas(max_align_t) char bytes[]; /* the value, and then the key */
} entry;

struct hx_memo {
    entry *_Atomic buckets[BUCKETS];
    size_t capacity;
    atomic_size_t used;
    atomic_int owners;
};

hx_memo *hx_memo_create(size_t capacity)
{
    hx_memo *memo = hx_allocate(1, sizeof *memo);
    memo->capacity = capacity;
    return hx_memo_share(memo);
}

hx_memo *hx_memo_share(hx_memo *memo)
{
    if (memo)
        atomic_fetch_add(&memo->owners, 1);
    return memo;
}

void hx_memo_release(hx_memo *memo)
{
    if (!memo || atomic_fetch_sub(&memo->owners, 1) > 1)
        return;
    for (int bucket = 0; bucket < BUCKETS; bucket++)
        for (entry *one = memo->buckets[bucket], *next; one; one = next) {
            next = one->next;
            free(one);
        }
    free(memo);
}

bool hx_memo_is_full(const hx_memo *memo)
{
    return !memo || atomic_load(&memo->used) >= memo->capacity;
}

static size_t bucket_of(hx_memo_bytes key)
{
    return crc32_z(0, key.bytes, key.length) % BUCKETS;
}

hx_memo_bytes hx_memo_find(const hx_memo *memo, hx_memo_bytes key)
{
    for (const entry *one = memo ? atomic_load(&memo->buckets[bucket_of(key)]) : NULL; one; one = one->next)
        if (one->key_length == key.length && memcmp(one->bytes + one->length, key.bytes, key.length) == 0)
            return (hx_memo_bytes){one->bytes, one->length};
    return (hx_memo_bytes){0};
}

void hx_memo_keep(hx_memo *memo, hx_memo_bytes key, const hx_memo_bytes *parts, size_t count)
{
    if (hx_memo_is_full(memo))
        return;
    size_t size = sizeof(entry) + key.length;
    for (size_t n = 0; n < count; n++)
        size += parts[n].length;
    entry *one = hx_allocate(1, size);
    for (size_t n = 0; n < count; one->length += parts[n++].length)
        if (parts[n].length)
            memcpy(one->bytes + one->length, parts[n].bytes, parts[n].length);
    memcpy(one->bytes + one->length, key.bytes, one->key_length = key.length);
    atomic_fetch_add(&memo->used, size);
    entry *_Atomic *head = &memo->buckets[bucket_of(key)];
    for (one->next = atomic_load(head); !atomic_compare_exchange_weak(head, &one->next, one);)
        continue;
}
