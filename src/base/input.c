#include "base/input.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#define ZLIB_CONST
#include <zlib.h>

enum { CHUNK = 1 << 16, GZIP_WINDOW_BITS = 15 + 16 };

static bool too_large(const char *what, size_t limit, hx_error *error)
{
    return hx_fail(error, HX_REFUSED, "%s more than the limit of %zu MiB", what, limit >> 20);
}

static void keep(hx_buffer *content, size_t added)
{
    content->length += added;
    content->bytes[content->length] = '\0';
}

static bool read_stream(FILE *stream, size_t limit, hx_buffer *content, hx_error *error)
{
    struct stat status;
    if (fstat(fileno(stream), &status) == 0 && S_ISREG(status.st_mode) && (size_t)status.st_size > limit)
        return too_large("the file holds", limit, error);
    while (!feof(stream)) {
        keep(content, fread(hx_buffer_reserve(content, CHUNK), 1, CHUNK, stream));
        if (ferror(stream))
            return hx_fail(error, HX_FAILED, "cannot read the file: %s", strerror(errno));
        if (content->length > limit)
            return too_large("the input holds", limit, error);
    }
    return true;
}

static bool is_gzip(const void *bytes, size_t length)
{
    return length >= 2 && memcmp(bytes, "\x1f\x8b", 2) == 0;
}

/* Members in a row are one file, and padding after the last is ignored, as gzip does. */
static bool inflate_members(z_stream *stream, size_t limit, hx_buffer *plain, hx_error *error)
{
    for (;;) {
        stream->next_out = (Bytef *)hx_buffer_reserve(plain, CHUNK);
        stream->avail_out = CHUNK;
        int result = inflate(stream, Z_NO_FLUSH);
        keep(plain, CHUNK - stream->avail_out);
        if (plain->length > limit)
            return too_large("the gzip data inflates to", limit, error);
        if (result == Z_STREAM_END && !is_gzip(stream->next_in, stream->avail_in))
            return true;
        if (result == Z_STREAM_END)
            result = inflateReset(stream);
        if (result == Z_BUF_ERROR)
            return hx_fail(error, HX_INVALID, "the gzip data is cut short; copy or download the file again");
        if (result != Z_OK)
            return hx_fail(error, HX_INVALID,
                           "the gzip data is damaged (%s); copy or download the file again",
                           stream->msg ? stream->msg : zError(result));
    }
}

static bool inflate_up_to(hx_buffer *content, size_t limit, hx_error *error)
{
    if (!is_gzip(content->bytes, content->length))
        return true;
    if (content->length > limit)
        return too_large("the file holds", limit, error);
    z_stream stream = {.next_in = (const Bytef *)content->bytes, .avail_in = (uInt)content->length};
    if (inflateInit2(&stream, GZIP_WINDOW_BITS) != Z_OK)
        return hx_fail(error, HX_FAILED, "cannot start zlib");
    hx_buffer plain = {0};
    bool inflated = inflate_members(&stream, limit, &plain, error);
    inflateEnd(&stream);
    hx_buffer_free(inflated ? content : &plain);
    if (inflated)
        *content = plain;
    return inflated;
}

bool hx_input_inflate(hx_buffer *content, hx_error *error)
{
    return inflate_up_to(content, HX_MOST_INPUT_BYTES, error);
}

bool hx_input_read_up_to(const char *path, size_t limit, hx_buffer *content, hx_error *error)
{
    bool standard = strcmp(path, "-") == 0;
    FILE *stream = standard ? stdin : fopen(path, "rb");
    if (!stream)
        return hx_fail(error, HX_FAILED, "cannot open the file: %s", strerror(errno));
    bool done = read_stream(stream, limit, content, error) && inflate_up_to(content, limit, error);
    if (!standard)
        fclose(stream);
    if (!done)
        hx_buffer_free(content);
    return done;
}

bool hx_input_read(const char *path, hx_buffer *content, hx_error *error)
{
    return hx_input_read_up_to(path, HX_MOST_INPUT_BYTES, content, error);
}
