#include "cli/launch.h"

#include "base/input.h"
#include "base/memory.h"
#include "output/file.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static bool fail_apart(const hx_world *world, const char *how, hx_error *error)
{
    return hx_fail(error, HX_USAGE,
                   "ranks 0 and %d %s, so they are not one job; if each task is a job of its own, add "
                   "--no-mpi or set HEXCYTE_MPI=0",
                   hx_world_rank(world), how);
}

static bool same_bytes(const hx_buffer *a, const hx_buffer *b)
{
    return a->length == b->length && (!a->length || memcmp(a->bytes, b->bytes, a->length) == 0);
}

static bool check_words(hx_world *world, const hx_options *options, hx_error *error)
{
    hx_buffer mine = {0}, first = {0};
    for (int n = 0; n < options->word_count; n++) {
        hx_buffer_add(&mine, options->words[n], strlen(options->words[n]) + 1);
        hx_buffer_add(&first, options->words[n], strlen(options->words[n]) + 1);
    }
    hx_world_broadcast(world, &first);
    bool fine = same_bytes(&mine, &first) || fail_apart(world, "have different commands", error);
    hx_buffer_free(&mine);
    hx_buffer_free(&first);
    return hx_world_agree(world, fine, error);
}

static bool is_relative(const char *path)
{
    return !hx_path_is_standard(path) && *path != '/';
}

/* Whether the command names other files here than in rank 0's working folder. A launcher starts a rank
 * somewhere else if its machine lacks that folder, which does no harm unless the input is found there. */
static bool means_other_files(const hx_request *request, const char *first_folder)
{
    struct stat first, here;
    if (stat(first_folder, &first) != 0)
        return is_relative(request->input) && stat(request->input, &here) == 0;
    if (stat(".", &here) != 0 || (first.st_dev == here.st_dev && first.st_ino == here.st_ino))
        return false;
    const char *paths[] = {request->input,  request->output,    request->summary, request->plot,
                           request->report, request->snapshots, request->profile, request->tracks};
    for (size_t n = 0; n < HX_LENGTH(paths); n++)
        if (is_relative(paths[n]))
            return true;
    return false;
}

static bool check_folder(hx_world *world, const hx_request *request, hx_error *error)
{
    hx_buffer first = {0};
    char *folder = realpath(".", NULL);
    hx_buffer_print(&first, "%s", folder ? folder : ".");
    free(folder);
    hx_world_broadcast(world, &first);
    bool fine =
        !means_other_files(request, first.bytes) ||
        fail_apart(world, "work in different folders, where the command names different files", error);
    hx_buffer_free(&first);
    return hx_world_agree(world, fine, error);
}

/* The parser stops at its first fault, which may come before the option. */
static bool runs_alone(const hx_options *options)
{
    for (int n = 0; n < options->word_count && strcmp(options->words[n], "--") != 0; n++)
        if (strcmp(options->words[n], "--no-mpi") == 0)
            return true;
    return options->no_mpi || options->help || options->version;
}

bool hx_launch_join(hx_invocation *invocation, hx_error *error)
{
    hx_world *world = invocation->host.world;
    const hx_options *options = invocation->options;
    const char *wish = getenv("HEXCYTE_MPI");
    if (runs_alone(options) || (wish && strcmp(wish, "0") == 0))
        return true;
    if (wish && *wish && strcmp(wish, "1") != 0)
        return hx_fail(error, HX_USAGE, "HEXCYTE_MPI is '%.40s', and must be 0, 1 or unset", wish);
    return hx_world_join(world, error) &&
           (hx_world_ranks(world) == 1 ||
            (check_words(world, options, error) && check_folder(world, &options->request, error)));
}

/* The other ranks need not be able to see the input, and must not read a pipe. */
bool hx_launch_check_input(const hx_invocation *invocation, hx_error *error)
{
    const hx_host *host = &invocation->host;
    const char *path = invocation->options->request.input;
    hx_buffer mine = {0};
    struct stat status;
    hx_error ignored;
    bool seen = !hx_host_is_first_rank(host) && !hx_path_is_standard(path) && stat(path, &status) == 0 &&
                S_ISREG(status.st_mode) && hx_input_read(path, &mine, &ignored);
    bool fine = !seen || same_bytes(&mine, &host->input) ||
                fail_apart(host->world, "find different models under the same name", error);
    hx_buffer_free(&mine);
    return hx_world_agree(host->world, fine, error);
}
