#include "cli/parser.h"

#include "base/memory.h"
#include "base/suggestion.h"
#include "cli/option_table.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct {
    hx_options *options;
    int next;
    const hx_command_entry *command;
    const hx_option **given;
    int given_count;
} parser;

static const hx_option *find_long(const char *name, hx_error *error)
{
    hx_suggestion suggestion = {.typed = name};
    for (const hx_option *option = hx_option_table; option->name; option++) {
        if (strcmp(option->name, name) == 0)
            return option;
        hx_suggestion_consider(&suggestion, option->name);
    }
    hx_error_set(error, HX_USAGE, "unknown option '--%s'", name);
    hx_suggestion_offer(&suggestion, "--", "see 'hexcyte run --help'", error);
    return NULL;
}

/* `text` is the value if it was in the same word as the option (--steps=5), else NULL. */
static bool apply(parser *state, const hx_option *option, const char *text, hx_error *error)
{
    hx_options *options = state->options;
    if (option->value && !text) {
        if (state->next == options->word_count || strncmp(options->words[state->next], "--", 2) == 0)
            return hx_fail(error, HX_USAGE, "--%s needs a value: --%s %s", option->name, option->name,
                           option->value);
        text = options->words[state->next++];
    }
    *HX_APPEND(state->given, state->given_count) = option;
    if (option->read(option, text, options, error))
        return true;
    hx_error_prefix(error, "--%s", option->name);
    return false;
}

static bool read_long(parser *state, const char *word, hx_error *error)
{
    size_t length = strcspn(word, "=");
    char *name = hx_copy_text(word);
    name[length] = 0;
    const hx_option *option = find_long(name, error);
    free(name);
    return option && apply(state, option, word[length] ? word + length + 1 : NULL, error);
}

static bool read_letters(parser *state, const char *word, hx_error *error)
{
    for (const hx_option *option = hx_option_table; option->name; option++) {
        if (strcmp(option->name, word) == 0)
            return hx_fail(error, HX_USAGE, "unknown option '-%s'; did you mean '--%s'?", word, word);
    }
    for (const char *letter = word; *letter; letter++) {
        const hx_option *option = hx_option_table;
        while (option->name && option->letter != *letter)
            option++;
        if (!option->name)
            return hx_fail(error, HX_USAGE, "unknown option '-%s'; see 'hexcyte run --help'", word);
        if (option->value)
            return apply(state, option, letter[1] ? letter + 1 + (letter[1] == '=') : NULL, error);
        if (!apply(state, option, NULL, error))
            return false;
    }
    return true;
}

static bool read_command(parser *state, const char *word, hx_error *error)
{
    if (strcmp(word, "help") == 0) {
        state->options->help = true;
        return true;
    }
    hx_suggestion suggestion = {.typed = word};
    for (const hx_command_entry *entry = hx_command_table; entry->name; entry++) {
        if (strcmp(entry->name, word) == 0) {
            state->command = entry;
            state->options->command = entry->command;
            return true;
        }
        hx_suggestion_consider(&suggestion, entry->name);
    }
    hx_error_set(error, HX_USAGE, "unknown command '%s'", word);
    return hx_suggestion_offer(&suggestion, "", "start with run, check, annotate or resume", error);
}

static bool read_operand(parser *state, const char *word, hx_error *error)
{
    if (!state->command)
        return read_command(state, word, error);
    if (state->options->request.input)
        return hx_fail(
            error, HX_USAGE,
            "'%s' and '%s' are both given as the input, and %s takes one; write a quantity without "
            "a space (10nm), a list with commas (A,B), and the output after -o",
            state->options->request.input, word, state->command->name);
    state->options->request.input = word;
    return true;
}

static bool read_words(parser *state, hx_error *error)
{
    bool fine = true, operands_only = false;
    while (fine && state->next < state->options->word_count) {
        const char *word = state->options->words[state->next++];
        if (operands_only || word[0] != '-' || !word[1])
            fine = read_operand(state, word, error);
        else if (strcmp(word, "--") == 0)
            operands_only = true;
        else
            fine = word[1] == '-' ? read_long(state, word + 2, error) : read_letters(state, word + 1, error);
    }
    return fine;
}

static bool check_command(const parser *state, hx_error *error)
{
    const hx_command_entry *command = state->command;
    if (!command)
        return hx_fail(error, HX_USAGE,
                       "no command; try 'hexcyte run MODEL -t TIME' or 'hexcyte -i ARCHIVE -o DIR', or see "
                       "'hexcyte --help'");
    if (!state->options->request.input)
        return hx_fail(error, HX_USAGE, "no input file; usage: hexcyte %s %s", command->name,
                       command->arguments);
    for (int n = 0; n < state->given_count; n++) {
        if (!(state->given[n]->commands & command->command))
            return hx_fail(error, HX_USAGE, "--%s is not an option of %s; see 'hexcyte %s --help'",
                           state->given[n]->name, command->name, command->name);
    }
    return true;
}

static bool has_ending(const char *path, const char *ending)
{
    const char *dot = path ? strrchr(path, '.') : NULL;
    return dot && strcasecmp(dot, ending) == 0;
}

static bool check_combination(const hx_options *options, hx_error *error)
{
    bool well_mixed =
        options->request.settings.solver && options->request.settings.solver != HX_SOLVER_LATTICE;
    if (options->request.times.count && (options->request.steps || options->request.log_from.value > 0))
        return hx_fail(error, HX_USAGE, "--times lists every row; leave out --steps and --log-from");
    if (has_ending(options->request.plot, ".png") || has_ending(options->request.plot, ".pdf") ||
        has_ending(options->request.plot, ".jpg") || has_ending(options->request.report, ".pdf"))
        return hx_fail(error, HX_USAGE, "--plot writes SVG and --report HTML; name the files .svg and .html");
    if (!options->shapes.shape_count && (options->shapes.membrane_count || options->shapes.pixel.at[0]))
        return hx_fail(error, HX_USAGE, "--%s needs --shape",
                       options->shapes.membrane_count ? "membrane" : "pixel");
    if (options->request.each && !options->request.replicates)
        return hx_fail(error, HX_USAGE, "--each needs --replicates N");
    if (well_mixed && options->request.settings.tracked.count)
        return hx_fail(error, HX_USAGE, "--msd needs positions, which only --solver lattice has");
    if (options->command == HX_ANNOTATE && !options->request.output)
        return hx_fail(error, HX_USAGE, "annotate needs -o OUT, the file to write (- for standard output)");
    if (options->command != HX_RESUME && !options->request.checkpoint &&
        (options->request.max_wall > 0 || options->request.checkpoint_every.value > 0))
        return hx_fail(error, HX_USAGE, "--%s needs --checkpoint FILE, to save the state in",
                       options->request.max_wall > 0 ? "max-wall" : "checkpoint-every");
    return true;
}

/* BioSimulators calls a simulator without a command, and asks for its version with -v alone. */
static bool imply_command(parser *state, hx_error *error)
{
    hx_options *options = state->options;
    options->version |= options->word_count == 1 && options->verbose;
    return state->command || !options->archive || read_command(state, "run", error);
}

bool hx_options_parse(hx_options *options, char *const *words, int count, hx_error *error)
{
    options->words = words;
    options->word_count = count;
    parser state = {.options = options};
    bool fine = read_words(&state, error) && imply_command(&state, error) &&
                (options->help || options->version ||
                 (check_command(&state, error) && check_combination(options, error)));
    options->request.plan_only = options->command == HX_CHECK || options->command == HX_ANNOTATE;
    free(state.given);
    return fine;
}
