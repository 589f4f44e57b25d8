#include "output/scattered.h"

#include "output/file.h"
#include "output/folder.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

bool hx_scattered_open(hx_scattered_file *file, const char *folder, const char *name, bool empties,
                       hx_error *error)
{
    file->path = hx_folder_entry(folder, name, error);
    if (!file->path)
        return false;
    file->descriptor =
        open(file->path, O_WRONLY | O_CREAT | O_NOFOLLOW | O_CLOEXEC | (empties ? O_TRUNC : 0), 0666);
    file->fault = file->descriptor < 0 ? errno : 0;
    return true;
}

void hx_scattered_write(hx_scattered_file *file, uint64_t offset, const char *bytes, size_t length)
{
    for (size_t done = 0; file->path && !file->fault && done < length;) {
        ssize_t written = pwrite(file->descriptor, bytes + done, length - done, (off_t)(offset + done));
        if (written >= 0)
            done += (size_t)written;
        else if (errno != EINTR)
            file->fault = errno;
    }
}

uint64_t hx_scattered_flush(hx_scattered_file *file, uint64_t offset, hx_buffer *bytes)
{
    hx_scattered_write(file, offset, bytes->bytes, bytes->length);
    offset += bytes->length;
    bytes->length = 0;
    return offset;
}

bool hx_scattered_close(hx_scattered_file *file, hx_error *error)
{
    if (file->descriptor >= 0 && close(file->descriptor) != 0 && !file->fault)
        file->fault = errno;
    bool fine = !file->fault || hx_file_fail(file->path, file->fault, error);
    free(file->path);
    return fine;
}
