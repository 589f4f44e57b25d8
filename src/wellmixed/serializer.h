/* Saves or loads a solver's state. One function names the fields for both directions, so the two
 * cannot disagree. */
#ifndef HX_WELLMIXED_SERIALIZER_H
#define HX_WELLMIXED_SERIALIZER_H

#include "base/buffer.h"
#include "base/random.h"

/* Exactly one of the two is set. Saving never writes to the fields that it is given. */
typedef struct {
    hx_buffer *to;
    hx_cursor *from;
} hx_serializer;

void hx_serialize_doubles(hx_serializer serializer, double *values, int count);
void hx_serialize_flag(hx_serializer serializer, bool *flag);

/* A loaded value outside 0 .. most becomes 0, and marks the state as damaged. */
void hx_serialize_int(hx_serializer serializer, int *value, int most);

/* Only the position in the random stream is kept, since its key comes from the solver's setup. */
void hx_serialize_random(hx_serializer serializer, hx_random *random);

/* Fails if a load ran out of bytes or met a value that no save writes. */
bool hx_serializer_check(const hx_cursor *cursor, hx_error *error) HX_MUST_USE;

#endif
