#include "cli/options.h"

void hx_options_free(hx_options *options)
{
    hx_request_free(&options->request);
    hx_shape_options_free(&options->shapes);
    hx_buffer_free(&options->implied_words);
    *options = (hx_options){0};
}
