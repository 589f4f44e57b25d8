/* A checkpoint as a file of checksummed records, each named by a run and a part; docs/checkpoint-format.md
 * gives the format. Any number of ranks may read what any other number wrote. */
#ifndef HX_CHECKPOINT_FILE_H
#define HX_CHECKPOINT_FILE_H

#include "parallel/world.h"

enum { HX_CHECKPOINT_VERSION = 3 };

typedef struct {
    uint64_t run;
    uint32_t part;
} hx_record_name;

typedef struct hx_checkpoint_writer hx_checkpoint_writer;

void hx_checkpoint_put(hx_checkpoint_writer *writer, hx_record_name name, const char *bytes, size_t length);

/* Puts this rank's records. It is called twice, first to measure them and then to write them. It must put the
 * same records both times, and must make no collective call. */
typedef bool hx_checkpoint_filler(void *context, hx_checkpoint_writer *writer, hx_error *error);

/* Collective. A failure leaves an existing file as it was. */
bool hx_checkpoint_write(hx_world *world, const char *path, hx_checkpoint_filler *fill, void *context,
                         hx_error *error) HX_MUST_USE;

/* Whether some bytes start as a checkpoint does. */
bool hx_checkpoint_recognise(const char *bytes, size_t length);

typedef struct hx_checkpoint hx_checkpoint;

/* Collective. Checks the header and the index, and if `thorough` every record. Returns NULL and fills
 * `error` on failure; the caller puts the file's name before the message. */
hx_checkpoint *hx_checkpoint_open(hx_world *world, const char *path, bool thorough, hx_error *error);

/* These may be called from several threads. Records are numbered in the order of their names. */
size_t hx_checkpoint_records(const hx_checkpoint *checkpoint);
hx_record_name hx_checkpoint_name(const hx_checkpoint *checkpoint, size_t number);
bool hx_checkpoint_has(const hx_checkpoint *checkpoint, hx_record_name name);

/* Replaces the content of `record`. */
bool hx_checkpoint_get(const hx_checkpoint *checkpoint, hx_record_name name, hx_buffer *record,
                       hx_error *error) HX_MUST_USE;

/* Fills `error` to say that a checkpoint has that flaw, and returns false. */
bool hx_checkpoint_damaged(const char *flaw, hx_error *error);

void hx_checkpoint_close(hx_checkpoint *checkpoint);

#endif
