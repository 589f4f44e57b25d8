#include "parallel/file.h"

#include "base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Network file systems write back whole pages, so no two ranks may share one. */
enum { LARGEST_PAGE = 1 << 16 };

static void note(hx_shared_file *file, bool fine)
{
    if (!fine && !file->fault)
        file->fault = errno;
}

static void lay_out(hx_shared_file *file, uint64_t length)
{
    int rank = hx_world_rank(file->world), ranks = hx_world_ranks(file->world);
    uint64_t *lengths = hx_allocate((size_t)ranks, sizeof *lengths);
    lengths[rank] = ranks == 1 ? length : (length + LARGEST_PAGE - 1) / LARGEST_PAGE * LARGEST_PAGE;
    hx_world_sum(file->world, lengths, (size_t)ranks);
    for (int n = 0; n < ranks; n++) {
        file->start += n < rank ? lengths[n] : 0;
        file->end += lengths[n];
    }
    free(lengths);
}

hx_shared_file hx_shared_file_begin(hx_world *world, const char *path, uint64_t length)
{
    /* A link stays a link, to the new file. */
    char *target = realpath(path, NULL);
    hx_shared_file file = {.world = world, .path = target ? target : hx_copy_text(path)};
    hx_buffer_print(&file.draft, "%s" HX_DRAFT_SUFFIX, file.path);
    bool first = hx_world_rank(world) == 0;
    if (first) {
        unlink(file.draft.bytes);
        file.descriptor = open(file.draft.bytes, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        note(&file, file.descriptor >= 0);
    }
    /* No rank leaves this sum before rank 0 has made the draft. */
    lay_out(&file, length);
    if (!first) {
        file.descriptor = open(file.draft.bytes, O_WRONLY | O_CLOEXEC);
        note(&file, file.descriptor >= 0);
    }
    return file;
}

void hx_shared_file_write(hx_shared_file *file, uint64_t offset, const void *bytes, size_t length)
{
    for (size_t done = 0; done < length && !file->fault;) {
        ssize_t written =
            pwrite(file->descriptor, (const char *)bytes + done, length - done, (off_t)(offset + done));
        note(file, written >= 0 || errno == EINTR);
        done += written < 0 ? 0 : (size_t)written;
    }
}

static bool report(const hx_shared_file *file, hx_error *error)
{
    bool unseen = file->fault == ENOENT && hx_world_rank(file->world) > 0;
    return !file->fault ||
           hx_fail(error, HX_FAILED, "cannot write %s: %s; %s", file->path, strerror(file->fault),
                   unseen ? "choose a folder that all ranks share"
                          : "choose a folder with room that takes new files");
}

/* Makes the new name outlast a power cut, where the file system can. */
static void flush_folder(const char *path)
{
    char *scratch = hx_copy_text(path);
    int folder = open(dirname(scratch), O_RDONLY | O_CLOEXEC);
    if (folder >= 0) {
        fsync(folder);
        close(folder);
    }
    free(scratch);
}

bool hx_shared_file_end(hx_shared_file *file, bool fine, hx_error *error)
{
    if (file->descriptor >= 0) {
        note(file, fsync(file->descriptor) == 0 || errno == EINVAL);
        note(file, close(file->descriptor) == 0);
    }
    fine = hx_world_agree(file->world, fine && report(file, error), error);
    if (hx_world_rank(file->world) == 0) {
        if (fine)
            note(file, rename(file->draft.bytes, file->path) == 0);
        if (fine && !file->fault)
            flush_folder(file->path);
        else
            unlink(file->draft.bytes);
    }
    fine = fine && hx_world_agree(file->world, report(file, error), error);
    free(file->path);
    hx_buffer_free(&file->draft);
    return fine;
}
