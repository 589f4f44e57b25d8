#include "lattice/domain/table.h"

#include "base/memory.h"

#include <stdlib.h>

enum { LOW_LOAD_BITS = 14 };

static size_t last_entry(const hx_table *table)
{
    return ((size_t)1 << table->bits) - 1;
}

/* Where the key is, or the gap where it would go. */
static hx_entry *seek(const hx_table *table, uint64_t key)
{
    size_t at = hx_table_home(table, key);
    while (table->entries[at].key != key && table->entries[at].key)
        at = (at + 1) & last_entry(table);
    return &table->entries[at];
}

const uint64_t *hx_table_get(const hx_table *table, uint64_t key)
{
    const hx_entry *entry = table->count ? seek(table, key) : NULL;
    return entry && entry->key ? &entry->value : NULL;
}

static void grow(hx_table *table)
{
    hx_table larger = {.count = table->count, .bits = table->entries ? table->bits + 1 : 6};
    larger.room = (last_entry(&larger) + 1) / (table->low_load && larger.bits < LOW_LOAD_BITS ? 8 : 4);
    larger.low_load = table->low_load;
    larger.entries = hx_allocate(last_entry(&larger) + 1, sizeof *larger.entries);
    for (size_t at = 0; table->entries && at <= last_entry(table); at++)
        if (table->entries[at].key)
            *seek(&larger, table->entries[at].key) = table->entries[at];
    free(table->entries);
    *table = larger;
}

void hx_table_put(hx_table *table, uint64_t key, uint64_t value)
{
    if (table->count == table->room)
        grow(table);
    hx_entry *entry = seek(table, key);
    table->count += !entry->key;
    *entry = (hx_entry){key, value};
}

void hx_table_remove(hx_table *table, uint64_t key)
{
    hx_entry *entries = table->entries, *entry = table->count ? seek(table, key) : NULL;
    if (!entry || !entry->key)
        return;
    size_t gap = (size_t)(entry - entries), last = last_entry(table);
    /* Entries that a search would no longer reach move back into the gap. */
    for (size_t at = (gap + 1) & last; entries[at].key; at = (at + 1) & last)
        if (((at - hx_table_home(table, entries[at].key)) & last) >= ((at - gap) & last)) {
            entries[gap] = entries[at];
            gap = at;
        }
    entries[gap].key = 0;
    table->count--;
}

void hx_table_free(hx_table *table)
{
    free(table->entries);
    *table = (hx_table){0};
}
