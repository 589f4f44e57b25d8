#include "base/input.h"
#include "cli/call.h"
#include "cli/experiment.h"
#include "cli/help.h"
#include "cli/signals.h"
#include "output/checkpoint.h"
#include "output/file.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/random.h>
#include <unistd.h>

/* Short enough for programs that read JSON numbers as doubles. */
enum { DRAWN_SEED_BITS = 48 };

/* A file opened later must not take the place of a closed standard stream, and get its messages. */
static void reserve_standard_streams(void)
{
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++) {
        if (fcntl(stream, F_GETFD) < 0)
            open("/dev/null", O_RDONLY);
    }
}

static bool print_help(const hx_call *call, hx_error *error)
{
    hx_buffer text = {0};
    if (call->options->help)
        hx_help(call->options->command, &text);
    else
        hx_buffer_print(&text, "%s\n", PACKAGE_STRING);
    bool fine = !hx_call_is_first_rank(call) || hx_file_save(NULL, text.bytes, text.length, error);
    hx_buffer_free(&text);
    return hx_world_agree(call->world, fine, error);
}

static bool draw_seed(const hx_call *call, uint64_t *seed, hx_error *error)
{
    bool fine = !hx_call_is_first_rank(call) || getentropy(seed, sizeof *seed) == 0 ||
                hx_fail(error, HX_FAILED, "cannot draw a seed: %s; give one with --seed", strerror(errno));
    *seed >>= 64 - DRAWN_SEED_BITS;
    hx_world_maximum(call->world, seed, 1);
    return hx_world_agree(call->world, fine, error);
}

static bool read_input(hx_call *call, hx_error *error)
{
    bool fine = true;
    if (hx_call_is_first_rank(call)) {
        hx_claims_protect(&call->claims, call->options->input);
        fine = hx_input_read(call->options->input, &call->input, error) || hx_call_blame_input(call, error);
    }
    if (!hx_world_agree(call->world, fine, error))
        return false;
    hx_buffer_add(&call->input, "", 0);
    hx_world_broadcast(call->world, &call->input);
    return true;
}

static bool carry_out(hx_call *call, hx_options *options, hx_error *error)
{
    if (options->help || options->version)
        return print_help(call, error);
    call->input_name = hx_path_is_standard(options->input) ? "standard input" : options->input;
    if (options->command == HX_RESUME)
        return hx_resume_command(call, error);
    if ((!options->seed_given && !draw_seed(call, &options->seed, error)) || !read_input(call, error))
        return false;
    if (hx_checkpoint_recognise(call->input.bytes, call->input.length))
        return hx_fail(error, HX_USAGE, "%s is a checkpoint; go on from it with 'hexcyte resume'",
                       call->input_name);
    if (options->command == HX_ANNOTATE)
        return hx_annotate_command(call, error);
    if (hx_bundle_recognise(call->input.bytes, call->input.length))
        return hx_experiment_command(call, error);
    return options->command == HX_RUN ? hx_run_command(call, error) : hx_check_command(call, error);
}

int main(int argc, char **argv)
{
    hx_options options = {0};
    hx_call call = {.options = &options, .started = hx_clock()};
    hx_error error = {0};
    reserve_standard_streams();
    call.world = hx_world_start(&argc, &argv);
    hx_signals_report_writes();

    bool fine = hx_options_parse(&options, argv + 1, argc - 1, &error);
    fine = hx_world_agree(call.world, fine, &error) && carry_out(&call, &options, &error);
    hx_call_tell_notes(&call);
    if (!fine)
        hx_call_tell(&call, error.status == HX_STOPPED ? "note" : "error", error.message);

    hx_buffer_free(&call.input);
    hx_claims_free(&call.claims);
    hx_notes_free(&call.notes);
    hx_options_free(&options);
    hx_world_free(call.world);
    return fine ? HX_OK : error.status ? (int)error.status : HX_FAILED;
}
