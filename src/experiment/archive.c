#include "experiment/archive.h"

#include "base/input.h"
#include "base/memory.h"

#include <libxml/hash.h>
#include <stdlib.h>
#include <string.h>
#include <zip.h>

enum { CHUNK_BYTES = 1 << 16 };

struct hx_archive {
    zip_t *zip;
    xmlHashTable *members; /* by location: an item of `indices` */
    zip_uint64_t *indices;
    size_t inflated;
};

static bool is_absolute(const char *reference)
{
    return *reference == '/' || *reference == '\\' || (*reference && reference[1] == ':');
}

char *hx_location_resolve(const char *base, const char *reference)
{
    if (is_absolute(reference))
        return NULL;
    const char *slash = strrchr(base, '/');
    hx_buffer path = {0};
    hx_buffer_add(&path, base, slash ? (size_t)(slash - base) : 0);
    for (const char *part = reference; *part; part += strspn(part, "/\\")) {
        size_t length = strcspn(part, "/\\");
        if (length == 2 && strncmp(part, "..", 2) == 0) {
            if (!path.length) {
                hx_buffer_free(&path);
                return NULL;
            }
            const char *last = memrchr(path.bytes, '/', path.length);
            path.length = last ? (size_t)(last - path.bytes) : 0;
            path.bytes[path.length] = '\0';
        } else if (length != 1 || *part != '.') {
            hx_buffer_print(&path, "%s%.*s", path.length ? "/" : "", (int)length, part);
        }
        part += length;
    }
    return path.bytes;
}

bool hx_archive_recognise(const char *bytes, size_t length)
{
    return length >= 4 && (memcmp(bytes, "PK\3\4", 4) == 0 || memcmp(bytes, "PK\5\6", 4) == 0);
}

static bool fail_zip(zip_error_t *cause, hx_error *error)
{
    int code = zip_error_code_zip(cause);
    if (code == ZIP_ER_NOPASSWD || code == ZIP_ER_ENCRNOTSUPP || code == ZIP_ER_COMPNOTSUPP)
        return hx_fail(error, HX_REFUSED,
                       "the archive cannot be unpacked (%s); zip it again, with no password",
                       zip_error_strerror(cause));
    return hx_fail(error, HX_INVALID, "the archive is damaged or cut short (%s); copy or download it again",
                   zip_error_strerror(cause));
}

/* Of members with one name the last counts, since tools update an archive by appending to it. */
static bool list_members(hx_archive *archive, hx_error *error)
{
    zip_int64_t count = zip_get_num_entries(archive->zip, 0);
    if (count > HX_MOST_MEMBERS)
        return hx_fail(error, HX_REFUSED, "the archive's members exceed the limit of %d", HX_MOST_MEMBERS);
    archive->members = xmlHashCreate((int)count);
    archive->indices = hx_allocate((size_t)count, sizeof *archive->indices);
    for (zip_uint64_t n = 0; n < (zip_uint64_t)count; n++) {
        const char *name = zip_get_name(archive->zip, n, ZIP_FL_ENC_GUESS);
        char *location = name ? hx_location_resolve("", name) : NULL;
        archive->indices[n] = n;
        if (location)
            xmlHashUpdateEntry(archive->members, BAD_CAST location, &archive->indices[n], NULL);
        free(location);
    }
    return true;
}

hx_archive *hx_archive_open(const char *bytes, size_t length, hx_error *error)
{
    hx_archive *archive = hx_allocate(1, sizeof *archive);
    zip_error_t cause;
    zip_error_init(&cause);
    zip_source_t *source = zip_source_buffer_create(bytes, length, 0, &cause);
    archive->zip = source ? zip_open_from_source(source, ZIP_RDONLY, &cause) : NULL;
    if (!archive->zip)
        zip_source_free(source);
    bool fine = archive->zip ? list_members(archive, error) : fail_zip(&cause, error);
    zip_error_fini(&cause);
    if (fine)
        return archive;
    hx_archive_free(archive);
    return NULL;
}

bool hx_archive_has(const hx_archive *archive, const char *location)
{
    return xmlHashLookup(archive->members, BAD_CAST location) != NULL;
}

/* The size that a member states may be false, so the limits are held against what it yields. */
static bool inflate_member(hx_archive *archive, zip_file_t *member, hx_buffer *content, hx_error *error)
{
    for (;;) {
        char chunk[CHUNK_BYTES];
        zip_int64_t length = zip_fread(member, chunk, sizeof chunk);
        if (length < 0)
            return fail_zip(zip_file_get_error(member), error);
        archive->inflated += (size_t)length;
        if (content->length + (size_t)length > HX_MOST_INPUT_BYTES ||
            archive->inflated > HX_MOST_INFLATED_BYTES)
            return hx_fail(error, HX_REFUSED,
                           "unpacked, it exceeds the limit of %d MiB for a member or %d MiB for an archive",
                           HX_MOST_INPUT_BYTES >> 20, HX_MOST_INFLATED_BYTES >> 20);
        hx_buffer_add(content, chunk, (size_t)length);
        if (length == 0)
            return true;
    }
}

bool hx_archive_read(hx_archive *archive, const char *location, hx_buffer *content, hx_error *error)
{
    const zip_uint64_t *index = xmlHashLookup(archive->members, BAD_CAST location);
    if (!index)
        return hx_fail(error, HX_INVALID, "the archive has no member '%s'", location);
    zip_file_t *member = zip_fopen_index(archive->zip, *index, 0);
    bool fine = member ? inflate_member(archive, member, content, error)
                       : fail_zip(zip_get_error(archive->zip), error);
    if (member)
        zip_fclose(member);
    size_t packed = content->length;
    fine = fine && hx_input_inflate(content, error);
    if (content->length > packed)
        archive->inflated += content->length - packed;
    if (!fine) {
        hx_error_prefix(error, "%s", location);
        hx_buffer_free(content);
    }
    return fine;
}

void hx_archive_free(hx_archive *archive)
{
    if (!archive)
        return;
    if (archive->zip)
        zip_discard(archive->zip);
    xmlHashFree(archive->members, NULL);
    free(archive->indices);
    free(archive);
}

static bool add_member(zip_t *zip, const hx_member *member)
{
    enum { FIRST_OF_JANUARY_1980 = 1 << 5 | 1 };
    zip_source_t *source = zip_source_buffer(zip, member->content.bytes, member->content.length, 0);
    zip_int64_t index = source ? zip_file_add(zip, member->location, source, ZIP_FL_ENC_UTF_8) : -1;
    if (index < 0)
        zip_source_free(source);
    return index >= 0 && zip_file_set_dostime(zip, (zip_uint64_t)index, 0, FIRST_OF_JANUARY_1980, 0) == 0;
}

static bool copy_source(zip_source_t *source, hx_buffer *content)
{
    if (zip_source_open(source) != 0)
        return false;
    char chunk[CHUNK_BYTES];
    zip_int64_t length;
    while ((length = zip_source_read(source, chunk, sizeof chunk)) > 0)
        hx_buffer_add(content, chunk, (size_t)length);
    return zip_source_close(source) == 0 && length == 0;
}

bool hx_archive_pack(const hx_member *members, int count, hx_buffer *packed, hx_error *error)
{
    zip_source_t *memory = zip_source_buffer_create(NULL, 0, 0, NULL);
    zip_t *zip = memory ? zip_open_from_source(memory, ZIP_TRUNCATE, NULL) : NULL;
    bool fine = zip != NULL;
    if (fine)
        zip_source_keep(memory);
    for (int n = 0; fine && n < count; n++)
        fine = add_member(zip, &members[n]);
    fine = fine && zip_close(zip) == 0;
    if (zip && !fine)
        zip_discard(zip);
    fine = fine && copy_source(memory, packed);
    zip_source_free(memory);
    return fine || hx_fail(error, HX_FAILED, "libzip cannot pack the files");
}
