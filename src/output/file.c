#include "output/file.h"

#include "base/buffer.h"
#include "base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define ZLIB_CONST
#include <zlib.h>

/* Each flush costs compression, so only a gzipped file's first writes get one each. */
enum { EAGER_WRITES = 1024, FLUSH_BYTES = 1 << 16, GZIP_WINDOW = 15 + 16, GZIP_MEMORY = 8 };

struct hx_file {
    char *name;
    int descriptor;
    bool standard, gzipped;
    z_stream stream;
    size_t writes, unflushed;
};

bool hx_path_is_standard(const char *path)
{
    return !path || strcmp(path, "-") == 0;
}

bool hx_file_fail(const char *path, int cause, hx_error *error)
{
    const char *advice = cause == ENOSPC || cause == EDQUOT ? "free some space, or write elsewhere"
                         : cause == EPIPE                   ? "the program that read it has ended"
                         : cause == ENOENT                  ? "make its folder first"
                                                            : "choose another path";
    return hx_fail(error, HX_FAILED, "cannot write %s: %s; %s", path, strerror(cause), advice);
}

static hx_file *wrap(const char *path, int descriptor)
{
    hx_file *file = hx_allocate(1, sizeof *file);
    file->standard = hx_path_is_standard(path);
    file->name = hx_copy_text(file->standard ? "standard output" : path);
    file->descriptor = descriptor;
    size_t length = strlen(file->name);
    file->gzipped = length >= 3 && strcasecmp(file->name + length - 3, ".gz") == 0;
    /* Should this fail, so does the first deflate(). */
    if (file->gzipped)
        deflateInit2(&file->stream, Z_DEFAULT_COMPRESSION, Z_DEFLATED, GZIP_WINDOW, GZIP_MEMORY,
                     Z_DEFAULT_STRATEGY);
    return file;
}

hx_file *hx_file_open(const char *path, hx_error *error)
{
    if (hx_path_is_standard(path))
        return wrap(path, STDOUT_FILENO);
    int descriptor = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    if (descriptor < 0) {
        hx_file_fail(path, errno, error);
        return NULL;
    }
    return wrap(path, descriptor);
}

static bool write_all(hx_file *file, const void *bytes, size_t length, hx_error *error)
{
    for (size_t done = 0; done < length;) {
        ssize_t written = write(file->descriptor, (const char *)bytes + done, length - done);
        if (written < 0 && errno != EINTR)
            return hx_file_fail(file->name, errno, error);
        done += written < 0 ? 0 : (size_t)written;
    }
    return true;
}

static bool deflate_all(hx_file *file, const void *bytes, size_t length, int flush, hx_error *error)
{
    file->stream.next_in = bytes;
    file->stream.avail_in = (uInt)length;
    do {
        Bytef packed[1 << 14];
        file->stream.next_out = packed;
        file->stream.avail_out = sizeof packed;
        if (deflate(&file->stream, flush) == Z_STREAM_ERROR)
            return hx_file_fail(file->name, ENOMEM, error);
        if (!write_all(file, packed, sizeof packed - file->stream.avail_out, error))
            return false;
    } while (file->stream.avail_out == 0);
    return true;
}

bool hx_file_write(hx_file *file, const void *bytes, size_t length, hx_error *error)
{
    if (!file->gzipped)
        return write_all(file, bytes, length, error);
    for (size_t done = 0; done < length; done += FLUSH_BYTES) {
        size_t piece = length - done < FLUSH_BYTES ? length - done : FLUSH_BYTES;
        file->unflushed += piece;
        bool flush = file->writes++ < EAGER_WRITES || file->unflushed >= FLUSH_BYTES;
        if (flush)
            file->unflushed = 0;
        if (!deflate_all(file, (const char *)bytes + done, piece, flush ? Z_SYNC_FLUSH : Z_NO_FLUSH, error))
            return false;
    }
    return true;
}

bool hx_file_close(hx_file *file, hx_error *error)
{
    if (!file)
        return true;
    bool fine = true;
    if (file->gzipped) {
        fine = deflate_all(file, NULL, 0, Z_FINISH, error);
        deflateEnd(&file->stream);
    }
    if (!file->standard && close(file->descriptor) != 0 && fine)
        fine = hx_file_fail(file->name, errno, error);
    free(file->name);
    free(file);
    return fine;
}

static bool write_and_close(hx_file *file, const void *bytes, size_t length, hx_error *error)
{
    hx_error later;
    bool written = hx_file_write(file, bytes, length, error);
    return hx_file_close(file, written ? error : &later) && written;
}

bool hx_file_save(const char *path, const void *bytes, size_t length, hx_error *error)
{
    /* Devices, pipes and links are written through, as is a file in a folder that takes no new ones. */
    struct stat old;
    bool exists = !hx_path_is_standard(path) && lstat(path, &old) == 0;
    hx_buffer draft = {0};
    int descriptor = -1;
    if (!hx_path_is_standard(path) && (!exists || S_ISREG(old.st_mode))) {
        hx_buffer_print(&draft, "%s.%ld.part", path, (long)getpid());
        descriptor =
            open(draft.bytes, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, exists ? old.st_mode & 0777 : 0666);
    }
    hx_file *file = descriptor < 0 ? hx_file_open(path, error) : wrap(path, descriptor);
    bool fine = file && write_and_close(file, bytes, length, error);
    if (descriptor >= 0) {
        fine = fine && (rename(draft.bytes, path) == 0 || hx_file_fail(path, errno, error));
        if (!fine)
            unlink(draft.bytes);
    }
    hx_buffer_free(&draft);
    return fine;
}

bool hx_folder_make(const char *path, hx_error *error)
{
    char *above = hx_copy_text(path);
    for (char *slash = strchr(above, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = 0;
        mkdir(above, 0777);
        *slash = '/';
    }
    free(above);
    if (mkdir(path, 0777) == 0)
        return true;
    int cause = errno == EEXIST ? ENOTDIR : errno;
    struct stat status;
    return (stat(path, &status) == 0 && S_ISDIR(status.st_mode)) || hx_file_fail(path, cause, error);
}
