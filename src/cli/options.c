#include "cli/options.h"

void hx_options_free(hx_options *options)
{
    hx_request_free(&options->request);
    *options = (hx_options){0};
}
