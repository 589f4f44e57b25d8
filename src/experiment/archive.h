/* A zip file in memory. Members are only ever read into memory, so their names never reach a path. */
#ifndef HX_EXPERIMENT_ARCHIVE_H
#define HX_EXPERIMENT_ARCHIVE_H

#include "base/buffer.h"

enum { HX_MOST_MEMBERS = 10000, HX_MOST_INFLATED_BYTES = 512 << 20 };

typedef struct hx_archive hx_archive;

bool hx_archive_recognise(const char *bytes, size_t length);

/* The bytes must outlive the result. Returns NULL and fills `error` on failure. */
hx_archive *hx_archive_open(const char *bytes, size_t length, hx_error *error);

/* Both take a location as hx_location_resolve() gives it. Reading fills an empty buffer. */
bool hx_archive_has(const hx_archive *archive, const char *location);
bool hx_archive_read(hx_archive *archive, const char *location, hx_buffer *content,
                     hx_error *error) HX_MUST_USE;

void hx_archive_free(hx_archive *archive);

typedef struct {
    char *location;
    hx_buffer content;
} hx_member;

/* Appends a zip file of at least one member. Its bytes do not depend on the time. */
bool hx_archive_pack(const hx_member *members, int count, hx_buffer *packed, hx_error *error) HX_MUST_USE;

/* Where `reference` leads from the file at the location `base`, without "." and ".." and with forward
 * slashes; NULL if it is absolute or climbs above the top. The caller frees it. */
char *hx_location_resolve(const char *base, const char *reference);

#endif
