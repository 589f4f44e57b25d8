/* A hash table from non-zero 64-bit keys to 64-bit values. It starts as {0}. */
#ifndef HX_LATTICE_TABLE_H
#define HX_LATTICE_TABLE_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint64_t key, value;
} hx_entry;

typedef struct {
    hx_entry *entries;
    size_t count;
    unsigned bits; /* there are 2^bits entries */
} hx_table;

/* NULL if the key is absent. */
const uint64_t *hx_table_get(const hx_table *table, uint64_t key);
void hx_table_put(hx_table *table, uint64_t key, uint64_t value);
void hx_table_remove(hx_table *table, uint64_t key);
void hx_table_free(hx_table *table);

#endif
