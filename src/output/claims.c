#include "output/claims.h"

#include "base/memory.h"
#include "output/file.h"

#include <errno.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* A file that does not exist yet is known by its folder and its name there. */
struct hx_claim {
    dev_t device;
    ino_t node;
    char *name;
    bool input;
};

char *hx_path_folder(const char *path)
{
    char *scratch = hx_copy_text(path), *folder = hx_copy_text(dirname(scratch));
    free(scratch);
    return folder;
}

static void append(hx_claims *claims, const struct stat *status, const char *name, bool input)
{
    *HX_APPEND(claims->items, claims->count) =
        (struct hx_claim){status->st_dev, status->st_ino, hx_copy_text(name), input};
}

void hx_claims_protect(hx_claims *claims, const char *input)
{
    struct stat status;
    if ((hx_path_is_standard(input) ? fstat(STDIN_FILENO, &status) : stat(input, &status)) == 0)
        append(claims, &status, "", true);
}

static bool claim(hx_claims *claims, const struct stat *status, const char *name, const char *label,
                  hx_error *error)
{
    for (int n = 0; n < claims->count; n++) {
        const struct hx_claim *other = &claims->items[n];
        if (other->device == status->st_dev && other->node == status->st_ino &&
            strcmp(other->name, name) == 0)
            return hx_fail(error, HX_USAGE, "%s %s; choose another path", label,
                           other->input ? "is an input of this run, and is never overwritten"
                                        : "is named for two outputs");
    }
    append(claims, status, name, false);
    return true;
}

/* The errno value that keeps new files out of a folder, or 0. */
static int folder_fault(const char *folder, struct stat *status)
{
    if (stat(folder, status) != 0)
        return errno;
    if (!S_ISDIR(status->st_mode))
        return ENOTDIR;
    return access(folder, W_OK | X_OK) == 0 ? 0 : errno;
}

static bool claim_new(hx_claims *claims, const char *path, hx_error *error)
{
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    char *folder = hx_path_folder(path);
    struct stat status;
    int fault = *name ? folder_fault(folder, &status) : EISDIR;
    free(folder);
    return fault ? hx_file_fail(path, fault, error) : claim(claims, &status, name, path, error);
}

bool hx_claims_add(hx_claims *claims, const char *output, hx_error *error)
{
    struct stat status;
    if (hx_path_is_standard(output)) {
        if (fstat(STDOUT_FILENO, &status) != 0)
            return hx_file_fail("standard output", errno, error);
        return S_ISCHR(status.st_mode) || claim(claims, &status, "", "standard output", error);
    }
    if (stat(output, &status) != 0)
        return errno == ENOENT ? claim_new(claims, output, error) : hx_file_fail(output, errno, error);
    if (S_ISDIR(status.st_mode))
        return hx_file_fail(output, EISDIR, error);
    if (!S_ISCHR(status.st_mode) && !claim(claims, &status, "", output, error))
        return false;
    return access(output, W_OK) == 0 || hx_file_fail(output, errno, error);
}

bool hx_claims_check_folder(const char *path, hx_error *error)
{
    char *nearest = hx_copy_text(path);
    struct stat status;
    int fault;
    while ((fault = folder_fault(nearest, &status)) == ENOENT && strcmp(nearest, ".") != 0) {
        char *above = hx_path_folder(nearest);
        free(nearest);
        nearest = above;
    }
    free(nearest);
    return !fault || hx_file_fail(path, fault, error);
}

void hx_claims_free(hx_claims *claims)
{
    for (int n = 0; n < claims->count; n++)
        free(claims->items[n].name);
    free(claims->items);
    *claims = (hx_claims){0};
}
