/* Saves or loads a solver's state. One function names the fields for both directions, so the two
 * cannot disagree. */
#ifndef HX_WELLMIXED_ARCHIVE_H
#define HX_WELLMIXED_ARCHIVE_H

#include "base/buffer.h"
#include "base/random.h"

/* Exactly one is set. Saving writes to none of the fields that it is given. */
typedef struct {
    hx_buffer *to;
    hx_cursor *from;
} hx_archive;

void hx_archive_doubles(hx_archive archive, double *values, int count);
void hx_archive_flag(hx_archive archive, bool *flag);

/* A loaded value outside 0 .. most becomes 0, and marks the state as damaged. */
void hx_archive_int(hx_archive archive, int *value, int most);

/* The place in the stream; its key comes from the setup. */
void hx_archive_random(hx_archive archive, hx_random *random);

/* Fails if a load ran out of bytes or met a value that no save writes. */
bool hx_archive_check(const hx_cursor *cursor, hx_error *error) HX_MUST_USE;

#endif
