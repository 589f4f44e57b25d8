/* One file that all ranks write at once, each its own stretch, and that replaces the old one whole or
 * not at all. The ranks must share a file system. */
#ifndef HX_PARALLEL_FILE_H
#define HX_PARALLEL_FILE_H

#include "parallel/world.h"

/* Until it is complete, the file has this after its name. */
#define HX_DRAFT_SUFFIX ".part"

typedef struct {
    hx_world *world;
    char *path;
    hx_buffer draft;
    int descriptor;
    int fault;      /* the first errno value on this rank, or 0 */
    uint64_t start; /* of this rank's stretch */
    uint64_t end;   /* of all stretches; from there on the file is rank 0's */
} hx_shared_file;

/* Collective, with the length of this rank's stretch. Any failure is reported by hx_shared_file_end(). */
hx_shared_file hx_shared_file_begin(hx_world *world, const char *path, uint64_t length);

void hx_shared_file_write(hx_shared_file *file, uint64_t offset, const void *bytes, size_t length);

/* Collective. Puts the file on disk and in place, unless a rank has failed or is not `fine`. */
bool hx_shared_file_end(hx_shared_file *file, bool fine, hx_error *error) HX_MUST_USE;

#endif
