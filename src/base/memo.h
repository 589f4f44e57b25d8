/* A memo keeps results that are costly to work out again. Keys and values are bytes. Nothing is ever dropped,
 * so a value that was found stays valid; a memo that is full takes no more. Threads may share one. */
#ifndef HX_BASE_MEMO_H
#define HX_BASE_MEMO_H

#include <stdbool.h>
#include <stddef.h>

typedef struct hx_memo hx_memo;

typedef struct {
    const void *bytes;
    size_t length;
} hx_memo_bytes;

hx_memo *hx_memo_create(size_t capacity);

/* All that follow accept NULL, which is a memo that is empty and full. */

/* Adds an owner and returns the memo; the last release frees it. */
hx_memo *hx_memo_share(hx_memo *memo);
void hx_memo_release(hx_memo *memo);

bool hx_memo_is_full(const hx_memo *memo);

/* The value, aligned for any type, or NULL bytes if the key is absent. */
hx_memo_bytes hx_memo_find(const hx_memo *memo, hx_memo_bytes key);

/* Keeps a copy of the parts, joined into one value, unless the memo is full. */
void hx_memo_keep(hx_memo *memo, hx_memo_bytes key, const hx_memo_bytes *parts, size_t count);

#endif
