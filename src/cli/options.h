/* A parsed command line. Its ids and units have not yet been checked against a model. */
#ifndef HX_CLI_OPTIONS_H
#define HX_CLI_OPTIONS_H

#include "base/buffer.h"
#include "run/request.h"
#include "shape/options.h"

typedef enum { HX_RUN = 1, HX_CHECK = 2, HX_ANNOTATE = 4, HX_RESUME = 8 } hx_command;

typedef struct {
    /* The arguments after the program's name. They and the request's paths point into argv. */
    char *const *words;
    int word_count;
    hx_command command;
    hx_request request;
    hx_shape_options shapes;
    const char *diffusion_file;
    hx_buffer implied_words; /* what that file stands for, each word with its zero byte */
    bool json, quiet, verbose, help, version, no_mpi;
    bool archive; /* the input was given with -i, as BioSimulators does */
} hx_options;

void hx_options_free(hx_options *options);

#endif
