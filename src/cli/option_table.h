/* The commands and options. These tables drive both parsing and --help, and shell completion reads --help. */
#ifndef HX_CLI_OPTION_TABLE_H
#define HX_CLI_OPTION_TABLE_H

#include "cli/options.h"

#include <stddef.h>

typedef struct {
    hx_command command;
    const char *name, *arguments, *purpose, *examples;
} hx_command_entry;

typedef struct hx_option hx_option;

/* Stores the text that was given for an option in its `field` of `options`. */
typedef bool hx_option_reader(const hx_option *option, const char *text, hx_options *options,
                              hx_error *error);

struct hx_option {
    const char *name;
    const char *value; /* what --help shows for it, or its choices as "a|b"; NULL for a switch */
    const char *help;
    hx_option_reader *read;
    size_t field;
    unsigned commands; /* the commands that take it, as bits */
    char letter;
    int most;               /* the largest value, if it is a whole number */
    hx_dimension dimension; /* if the value is a quantity */
    const char *heading;    /* starts a group in --help */
};

/* Both end with an entry without a name. */
extern const hx_command_entry hx_command_table[];
extern const hx_option hx_option_table[];

hx_option_reader hx_read_switch, hx_read_path, hx_read_choice, hx_read_whole, hx_read_ids, hx_read_quantity,
    hx_read_fraction, hx_read_time, hx_read_end_time, hx_read_times, hx_read_seed, hx_read_size,
    hx_read_diffusion, hx_read_shape, hx_read_membrane, hx_read_pixel, hx_read_change, hx_read_region,
    hx_read_along, hx_read_tracks, hx_read_scan;

#endif
