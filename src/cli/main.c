#include "base/input.h"
#include "checkpoint/file.h"
#include "cli/commands.h"
#include "cli/help.h"
#include "cli/launch.h"
#include "cli/parser.h"
#include "cli/shapes.h"
#include "cli/signals.h"
#include "experiment/bundle.h"
#include "output/file.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/random.h>
#include <unistd.h>

/* Short enough for programs that read JSON numbers as doubles. */
enum { DRAWN_SEED_BITS = 48 };

/* If a standard stream is closed, the next file opened would get its descriptor, and so its messages. Opening
 * /dev/null in its place prevents that. */
static void reserve_standard_streams(void)
{
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++) {
        if (fcntl(stream, F_GETFD) < 0)
            open("/dev/null", O_RDONLY);
    }
}

static bool print_help(const hx_invocation *invocation, hx_error *error)
{
    hx_buffer text = {0};
    if (invocation->options->help)
        hx_help(invocation->options->command, &text);
    else
        hx_buffer_print(&text, "%s\n", PACKAGE_STRING);
    bool fine = hx_file_save(NULL, text.bytes, text.length, error);
    hx_buffer_free(&text);
    return fine;
}

static bool draw_seed(const hx_invocation *invocation, uint64_t *seed, hx_error *error)
{
    bool fine = !hx_host_is_first_rank(&invocation->host) || getentropy(seed, sizeof *seed) == 0 ||
                hx_fail(error, HX_FAILED, "cannot draw a seed: %s; give one with --seed", strerror(errno));
    *seed >>= 64 - DRAWN_SEED_BITS;
    hx_world_maximum(invocation->host.world, seed, 1);
    return hx_world_agree(invocation->host.world, fine, error);
}

static bool read_input(hx_invocation *invocation, hx_error *error)
{
    bool fine = true;
    if (hx_host_is_first_rank(&invocation->host)) {
        hx_claims_protect(&invocation->host.claims, invocation->options->request.input);
        fine = hx_input_read(invocation->options->request.input, &invocation->host.input, error) ||
               hx_host_blame_input(&invocation->host, error);
    }
    if (!hx_world_agree(invocation->host.world, fine, error))
        return false;
    hx_buffer_add(&invocation->host.input, "", 0);
    hx_world_broadcast(invocation->host.world, &invocation->host.input);
    return hx_launch_check_input(invocation, error);
}

static bool carry_out(hx_invocation *invocation, hx_options *options, hx_error *error)
{
    if (options->help || options->version)
        return print_help(invocation, error);
    invocation->host.input_name =
        hx_path_is_standard(options->request.input) ? "standard input" : options->request.input;
    if (options->command == HX_RESUME)
        return hx_resume_command(invocation, error);
    hx_error unread;
    bool read = (options->request.seed_given || draw_seed(invocation, &options->request.seed, &unread)) &&
                read_input(invocation, &unread);
    if (options->archive)
        return hx_archive_command(invocation, read ? NULL : &unread, error);
    if (!read) {
        *error = unread;
        return false;
    }
    if (hx_checkpoint_recognise(invocation->host.input.bytes, invocation->host.input.length))
        return hx_fail(error, HX_USAGE, "%s is a checkpoint; go on from it with 'hexcyte resume'",
                       invocation->host.input_name);
    if (options->command != HX_ANNOTATE &&
        hx_bundle_recognise(invocation->host.input.bytes, invocation->host.input.length))
        return hx_experiment_command(invocation, error);
    if (!hx_shapes_apply(invocation, options, error))
        return false;
    if (options->command == HX_ANNOTATE)
        return hx_annotate_command(invocation, error);
    return options->command == HX_RUN ? hx_run_command(invocation, error)
                                      : hx_check_command(invocation, error);
}

int main(int argc, char **argv)
{
    hx_options options = {0};
    hx_invocation invocation = {.options = &options, .host.started = hx_clock()};
    hx_error error = {0};
    reserve_standard_streams();
    invocation.host.world = hx_world_alone();
    hx_invocation_connect(&invocation);
    hx_signals_report_writes();

    bool parsed = hx_options_parse(&options, argv + 1, argc - 1, &error);
    bool fine = hx_launch_join(&invocation, &error) &&
                hx_world_agree(invocation.host.world, parsed, &error) &&
                carry_out(&invocation, &options, &error);
    hx_invocation_print_notes(&invocation);
    if (!fine)
        hx_invocation_print(&invocation, error.status == HX_STOPPED ? "note" : "error", error.message);

    hx_buffer_free(&invocation.host.input);
    hx_claims_free(&invocation.host.claims);
    hx_notes_free(&invocation.host.notes);
    hx_options_free(&options);
    hx_world_free(invocation.host.world);
    return fine ? HX_OK : error.status ? (int)error.status : HX_FAILED;
}
