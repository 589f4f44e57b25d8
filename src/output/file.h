/* Output files on which no failure goes unnoticed. A name that ends in .gz is gzipped, and NULL or "-"
 * is standard output. Claim a path first (output/claims.h), and open it only once the run has started. */
#ifndef HX_OUTPUT_FILE_H
#define HX_OUTPUT_FILE_H

#include "base/error.h"

#include <stddef.h>

typedef struct hx_file hx_file;

bool hx_path_is_standard(const char *path);

/* Empties the file. Returns NULL and fills `error` on failure. */
hx_file *hx_file_open(const char *path, hx_error *error);

/* Hands the bytes to the system at once; a long gzipped file is flushed only now and then. The
 * file's bytes depend on the calls alone, never on their timing. */
bool hx_file_write(hx_file *file, const void *bytes, size_t length, hx_error *error) HX_MUST_USE;

/* Frees `file`, which may be NULL, also on failure. */
bool hx_file_close(hx_file *file, hx_error *error) HX_MUST_USE;

/* Writes a whole file. A failure leaves an existing regular file as it was. */
bool hx_file_save(const char *path, const void *bytes, size_t length, hx_error *error) HX_MUST_USE;

/* Makes a folder and those above it, unless they exist. */
bool hx_folder_make(const char *path, hx_error *error) HX_MUST_USE;

/* Fills `error` from an errno value, and yields false. */
bool hx_file_fail(const char *path, int cause, hx_error *error);

#endif
