/* One call of the program, as its commands see it. Commands run on every rank. Whatever can fail on
 * some ranks only is followed by hx_world_agree(), so that all return the same result and error. */
#ifndef HX_CLI_CALL_H
#define HX_CLI_CALL_H

#include "base/clock.h"
#include "base/notes.h"
#include "cli/options.h"
#include "output/claims.h"
#include "parallel/world.h"

typedef struct {
    const hx_options *options;
    hx_world *world;
    const char *input_name; /* for messages */
    hx_buffer input;        /* the bytes of options->input, inflated, on every rank */
    hx_claims claims;       /* on rank 0; it protects the input already */
    hx_notes notes;
    int notes_told;
    double started; /* by hx_clock() */
} hx_call;

/* Blanks control characters, so that text from a file cannot steer the terminal. */
void hx_text_make_printable(char *text);

bool hx_call_is_first_rank(const hx_call *call);

/* Prints "hexcyte: KIND: TEXT" to standard error, on rank 0. */
void hx_call_tell(const hx_call *call, const char *kind, const char *text);

/* Puts the input's name before the message, and yields false. */
bool hx_call_blame_input(const hx_call *call, hx_error *error);

/* Prints the notes not yet told to standard error, on rank 0 and as --quiet allows. */
void hx_call_tell_notes(hx_call *call);

/* The commands. main() prints the error and the notes that are left. */
bool hx_run_command(hx_call *call, hx_error *error) HX_MUST_USE;
bool hx_check_command(hx_call *call, hx_error *error) HX_MUST_USE;
bool hx_annotate_command(hx_call *call, hx_error *error) HX_MUST_USE;
bool hx_resume_command(hx_call *call, hx_error *error) HX_MUST_USE;

#endif
