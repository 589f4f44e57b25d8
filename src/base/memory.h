/* Allocation that never returns NULL. Sizes that input controls are checked against stated limits,
 * and a run's memory against the machine's, before they get here; should memory still run out, the
 * process ends with a message and status 1. Everything is released with free(). */
#ifndef HX_BASE_MEMORY_H
#define HX_BASE_MEMORY_H

#include <stddef.h>

#define HX_NEVER_NULL __attribute__((returns_nonnull, warn_unused_result))
#define HX_LENGTH(array) (sizeof(array) / sizeof *(array))

/* `count` zeroed items. */
void *hx_allocate(size_t count, size_t size) HX_NEVER_NULL;

/* As hx_allocate, aligned to a cache line, and on huge pages when large. */
void *hx_allocate_aligned(size_t count, size_t size) HX_NEVER_NULL;

/* Changes an array's length; new items are not initialised. */
void *hx_resize(void *array, size_t count, size_t size) HX_NEVER_NULL;

void *hx_copy(const void *array, size_t count, size_t size) HX_NEVER_NULL;
char *hx_copy_text(const char *text) HX_NEVER_NULL;

/* Makes item `count` of an array exist, zeroed. The capacity is implied by the count, so the array
 * must have been grown from NULL by this function alone. */
void *hx_extend(void *array, size_t count, size_t size) HX_NEVER_NULL;

/* Appends a zeroed item and yields its address: `hx_rule *rule = HX_APPEND(rules, rule_count);` */
#define HX_APPEND(array, count)                                                                              \
    ((array) = hx_extend(array, (size_t)(count), sizeof *(array)), &(array)[(count)++])

#endif
