/* A hash table from non-zero 64-bit keys to 64-bit values. It starts as {0}. */
#ifndef HX_LATTICE_DOMAIN_TABLE_H
#define HX_LATTICE_DOMAIN_TABLE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint64_t key, value;
} hx_entry;

typedef struct {
    hx_entry *entries;
    size_t count, room; /* it grows when `count` reaches `room` */
    unsigned bits;      /* there are 2^bits entries */
    bool low_load;      /* while small it is kept emptier, which speeds up hx_table_set() */
} hx_table;

/* NULL if the key is absent. */
const uint64_t *hx_table_get(const hx_table *table, uint64_t key);
void hx_table_put(hx_table *table, uint64_t key, uint64_t value);
void hx_table_remove(hx_table *table, uint64_t key);
void hx_table_free(hx_table *table);

/* Where a search for the key starts, in a table that has room. */
static inline size_t hx_table_home(const hx_table *table, uint64_t key)
{
    return (size_t)((key ^ key >> 29) * UINT64_C(0x9e3779b97f4a7c15) >> (64 - table->bits));
}

/* Forced inline, because compilers drop a call to a function that only prefetches. */
static inline __attribute__((always_inline)) void hx_table_prefetch(const hx_table *table, uint64_t key)
{
    if (!table->room)
        return;
    const hx_entry *entry = &table->entries[hx_table_home(table, key)];
    __builtin_prefetch(entry, 1);
    __builtin_prefetch(entry + 1, 1);
}

/* Puts the key if `present`, and removes it otherwise, for callers where the processor cannot predict which.
 * Usually the entry after the key's home is empty. Then no other key is in the way, and both are done without
 * a branch. */
static inline void hx_table_set(hx_table *table, uint64_t key, uint64_t value, bool present)
{
    if (table->count < table->room) {
        size_t at = hx_table_home(table, key);
        hx_entry *entry = &table->entries[at];
        if ((at + 1) >> table->bits == 0 && entry[1].key == 0) {
            bool found = entry->key == key;
            entry[(entry->key != 0) & !found] = (hx_entry){key & -(uint64_t)present, value};
            table->count += (size_t)present - found;
            return;
        }
    }
    if (present)
        hx_table_put(table, key, value);
    else
        hx_table_remove(table, key);
}

#endif
