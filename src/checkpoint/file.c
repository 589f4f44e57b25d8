#include "checkpoint/file.h"

#include "base/memory.h"
#include "parallel/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

enum { MAGIC_BYTES = 8, HEADER_BYTES = 36, ENTRY_BYTES = 32, FLUSH_BYTES = 1 << 22 };

/* As in PNG's signature, these bytes reveal a transfer that changed line ends or dropped the eighth bit. */
static const char MAGIC[MAGIC_BYTES + 1] = "\x89HXC\r\n\x1a\n";

static uint32_t checksum(const char *bytes, size_t length)
{
    return (uint32_t)crc32_z(0, (const Bytef *)bytes, length);
}

/* ---- Writing ---- */

struct hx_checkpoint_writer {
    hx_shared_file *file; /* NULL while the records are only measured */
    uint64_t offset;      /* of the next record */
    hx_buffer unwritten, index;
};

static void flush(hx_checkpoint_writer *writer)
{
    hx_buffer *unwritten = &writer->unwritten;
    hx_shared_file_write(writer->file, writer->offset - unwritten->length, unwritten->bytes,
                         unwritten->length);
    unwritten->length = 0;
}

void hx_checkpoint_put(hx_checkpoint_writer *writer, hx_record_name name, const char *bytes, size_t length)
{
    uint64_t offset = writer->offset;
    writer->offset += length;
    if (!writer->file)
        return;
    hx_buffer_put_u64(&writer->index, name.run);
    hx_buffer_put_u32(&writer->index, name.part);
    hx_buffer_put_u32(&writer->index, checksum(bytes, length));
    hx_buffer_put_u64(&writer->index, offset);
    hx_buffer_put_u64(&writer->index, length);
    if (length)
        hx_buffer_add(&writer->unwritten, bytes, length);
    if (writer->unwritten.length >= FLUSH_BYTES)
        flush(writer);
}

static void append_index(void *index, int rank, const char *bytes, size_t length)
{
    (void)rank;
    hx_buffer_add(index, bytes, length);
}

static void write_index(hx_shared_file *file, const hx_buffer *mine)
{
    hx_buffer index = {0}, header = {0};
    hx_world_collect(file->world, mine, append_index, &index);
    if (hx_world_rank(file->world) != 0)
        return;
    hx_buffer_add(&header, MAGIC, MAGIC_BYTES);
    hx_buffer_put_u32(&header, HX_CHECKPOINT_VERSION);
    hx_buffer_put_u64(&header, file->end);
    hx_buffer_put_u64(&header, index.length / ENTRY_BYTES);
    hx_buffer_put_u32(&header, checksum(index.bytes, index.length));
    hx_buffer_put_u32(&header, checksum(header.bytes, header.length));
    hx_shared_file_write(file, file->end, index.bytes, index.length);
    hx_shared_file_write(file, 0, header.bytes, header.length);
    hx_buffer_free(&index);
    hx_buffer_free(&header);
}

bool hx_checkpoint_write(hx_world *world, const char *path, hx_checkpoint_filler *fill, void *context,
                         hx_error *error)
{
    uint64_t header = hx_world_rank(world) == 0 ? HEADER_BYTES : 0;
    hx_checkpoint_writer writer = {.offset = header};
    bool fine = fill(context, &writer, error);
    hx_shared_file file = hx_shared_file_begin(world, path, writer.offset);
    writer = (hx_checkpoint_writer){.file = &file, .offset = file.start + header};
    fine = fine && fill(context, &writer, error);
    flush(&writer);
    write_index(&file, &writer.index);
    hx_buffer_free(&writer.unwritten);
    hx_buffer_free(&writer.index);
    return hx_shared_file_end(&file, fine, error);
}

/* ---- Reading ---- */

typedef struct {
    hx_record_name name;
    uint32_t checksum;
    uint64_t offset, length;
} entry;

struct hx_checkpoint {
    int descriptor;
    entry *entries;
    size_t count;
};

bool hx_checkpoint_damaged(const char *flaw, hx_error *error)
{
    return hx_fail(error, HX_INVALID,
                   "the checkpoint is damaged (%s); use another copy, or start the run again", flaw);
}

static bool cannot_read(hx_error *error)
{
    return hx_fail(error, HX_FAILED, "cannot read it: %s", strerror(errno));
}

static bool read_bytes(const hx_checkpoint *checkpoint, uint64_t offset, uint64_t length, hx_buffer *into,
                       hx_error *error)
{
    into->length = 0;
    hx_buffer_reserve(into, length)[length] = 0;
    while (into->length < length) {
        ssize_t got = pread(checkpoint->descriptor, into->bytes + into->length, length - into->length,
                            (off_t)(offset + into->length));
        if (got == 0)
            return hx_checkpoint_damaged("it is cut short", error);
        if (got < 0 && errno != EINTR)
            return cannot_read(error);
        into->length += got < 0 ? 0 : (size_t)got;
    }
    return true;
}

static int by_name(const void *first, const void *second)
{
    const hx_record_name *a = first, *b = second;
    if (a->run != b->run)
        return a->run < b->run ? -1 : 1;
    return (a->part > b->part) - (a->part < b->part);
}

static bool parse_index(hx_checkpoint *checkpoint, const hx_buffer *index, uint64_t end, hx_error *error)
{
    checkpoint->count = index->length / ENTRY_BYTES;
    checkpoint->entries = hx_allocate(checkpoint->count, sizeof *checkpoint->entries);
    hx_cursor cursor = {.bytes = index->bytes, .left = index->length};
    uint64_t used = HEADER_BYTES;
    for (entry *next = checkpoint->entries; cursor.left; next++) {
        next->name.run = hx_cursor_u64(&cursor);
        next->name.part = hx_cursor_u32(&cursor);
        next->checksum = hx_cursor_u32(&cursor);
        next->offset = hx_cursor_u64(&cursor);
        next->length = hx_cursor_u64(&cursor);
        if (next->offset < used || next->offset > end || next->length > end - next->offset)
            return hx_checkpoint_damaged("a record is out of place", error);
        used = next->offset + next->length;
    }
    qsort(checkpoint->entries, checkpoint->count, sizeof *checkpoint->entries, by_name);
    return true;
}

static bool read_index(hx_checkpoint *checkpoint, uint64_t size, hx_buffer *scratch, hx_error *error)
{
    if (!read_bytes(checkpoint, 0, size < HEADER_BYTES ? size : HEADER_BYTES, scratch, error))
        return false;
    hx_cursor header = {.bytes = scratch->bytes, .left = scratch->length};
    const char *magic = hx_cursor_take(&header, MAGIC_BYTES);
    if (!magic || memcmp(magic, MAGIC, MAGIC_BYTES) != 0)
        return hx_fail(error, HX_INVALID,
                       "it is not a hexcyte checkpoint; resume takes the file that --checkpoint wrote");
    uint32_t version = hx_cursor_u32(&header);
    uint64_t start = hx_cursor_u64(&header), count = hx_cursor_u64(&header);
    uint32_t index_checksum = hx_cursor_u32(&header), header_checksum = hx_cursor_u32(&header);
    if (header.overrun)
        return hx_checkpoint_damaged("it is cut short", error);
    if (header_checksum != checksum(scratch->bytes, HEADER_BYTES - sizeof header_checksum))
        return hx_checkpoint_damaged("its header fails its checksum", error);
    if (version == 0 || version > HX_CHECKPOINT_VERSION)
        return hx_fail(error, HX_REFUSED,
                       "the checkpoint has format version %u, and this hexcyte reads up to version %d; "
                       "resume it with the newer hexcyte that wrote it",
                       version, HX_CHECKPOINT_VERSION);
    if (start > size || count > (size - start) / ENTRY_BYTES)
        return hx_checkpoint_damaged("it is cut short", error);
    if (!read_bytes(checkpoint, start, count * ENTRY_BYTES, scratch, error))
        return false;
    if (index_checksum != checksum(scratch->bytes, scratch->length))
        return hx_checkpoint_damaged("its index fails its checksum", error);
    return parse_index(checkpoint, scratch, start, error);
}

static bool open_file(hx_checkpoint *checkpoint, const char *path, hx_buffer *scratch, hx_error *error)
{
    struct stat status;
    checkpoint->descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (checkpoint->descriptor < 0 || fstat(checkpoint->descriptor, &status) != 0)
        return cannot_read(error);
    if (!S_ISREG(status.st_mode))
        return hx_fail(error, HX_USAGE,
                       "it is not a regular file; resume takes the file that --checkpoint wrote");
    return read_index(checkpoint, (uint64_t)status.st_size, scratch, error);
}

hx_checkpoint *hx_checkpoint_open(hx_world *world, const char *path, bool thorough, hx_error *error)
{
    hx_checkpoint *checkpoint = hx_allocate(1, sizeof *checkpoint);
    hx_buffer scratch = {0};
    bool fine = open_file(checkpoint, path, &scratch, error);
    size_t ranks = (size_t)hx_world_ranks(world);
    for (size_t n = (size_t)hx_world_rank(world); fine && thorough && n < checkpoint->count; n += ranks)
        fine = hx_checkpoint_get(checkpoint, checkpoint->entries[n].name, &scratch, error);
    hx_buffer_free(&scratch);
    if (hx_world_agree(world, fine, error))
        return checkpoint;
    hx_checkpoint_close(checkpoint);
    return NULL;
}

size_t hx_checkpoint_records(const hx_checkpoint *checkpoint)
{
    return checkpoint->count;
}

hx_record_name hx_checkpoint_name(const hx_checkpoint *checkpoint, size_t number)
{
    return checkpoint->entries[number].name;
}

static const entry *find(const hx_checkpoint *checkpoint, hx_record_name name)
{
    return bsearch(&name, checkpoint->entries, checkpoint->count, sizeof *checkpoint->entries, by_name);
}

bool hx_checkpoint_has(const hx_checkpoint *checkpoint, hx_record_name name)
{
    return find(checkpoint, name) != NULL;
}

bool hx_checkpoint_get(const hx_checkpoint *checkpoint, hx_record_name name, hx_buffer *record,
                       hx_error *error)
{
    const entry *found = find(checkpoint, name);
    if (!found)
        return hx_checkpoint_damaged("a record is missing", error);
    return read_bytes(checkpoint, found->offset, found->length, record, error) &&
           (found->checksum == checksum(record->bytes, record->length) ||
            hx_checkpoint_damaged("a record fails its checksum", error));
}

void hx_checkpoint_close(hx_checkpoint *checkpoint)
{
    if (!checkpoint)
        return;
    if (checkpoint->descriptor >= 0)
        close(checkpoint->descriptor);
    free(checkpoint->entries);
    free(checkpoint);
}

bool hx_checkpoint_recognise(const char *bytes, size_t length)
{
    return length >= MAGIC_BYTES && memcmp(bytes, MAGIC, MAGIC_BYTES) == 0;
}
