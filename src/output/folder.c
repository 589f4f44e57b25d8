#include "output/folder.h"

#include "base/buffer.h"

#include <sys/stat.h>

char *hx_folder_entry(const char *folder, const char *name, hx_error *error)
{
    hx_buffer path = {0};
    hx_buffer_print(&path, "%s/%s", folder, name);
    struct stat status;
    if (lstat(path.bytes, &status) == 0 && S_ISLNK(status.st_mode)) {
        hx_error_set(error, HX_FAILED,
                     "cannot write %s: it is a symbolic link, which could lead out of its folder; remove it, "
                     "or choose another folder",
                     path.bytes);
        hx_buffer_free(&path);
    }
    return path.bytes;
}
