/* A file that is written out of order. It keeps its first failure, which closing reports. */
#ifndef HX_OUTPUT_SCATTERED_H
#define HX_OUTPUT_SCATTERED_H

#include "base/buffer.h"
#include "base/error.h"

/* While `path` is NULL, writing does nothing. */
typedef struct {
    char *path;
    int descriptor, fault;
} hx_scattered_file;

bool hx_scattered_open(hx_scattered_file *file, const char *folder, const char *name, bool empties,
                       hx_error *error) HX_MUST_USE;
void hx_scattered_write(hx_scattered_file *file, uint64_t offset, const char *bytes, size_t length);

/* Empties `bytes`, and returns the offset after them. */
uint64_t hx_scattered_flush(hx_scattered_file *file, uint64_t offset, hx_buffer *bytes);

bool hx_scattered_close(hx_scattered_file *file, hx_error *error) HX_MUST_USE;

#endif
