#include "cli/shapes.h"

#include "base/input.h"
#include "base/memory.h"
#include "base/number.h"
#include "cli/option_table.h"
#include "policy/tuning.h"
#include "run/values.h"
#include "sbml/read.h"
#include "shape/convert.h"
#include "shape/files/diffusion_table.h"

#include <stdlib.h>
#include <string.h>

#define DIFFUSION_OPTION "--diffusion="

/* Each coefficient becomes a word of the command line, which is how a checkpoint saves it. */
static bool read_table(hx_host *host, hx_options *options, const hx_model *model, hx_error *error)
{
    hx_buffer content = {0}, *words = &options->implied_words;
    double *coefficients = hx_allocate((size_t)model->species_count, sizeof *coefficients);
    hx_claims_protect(&host->claims, options->diffusion_file);
    bool fine = hx_input_read(options->diffusion_file, &content, error) &&
                hx_diffusion_table_read(&content, model, coefficients, &host->notes, error);
    if (!fine)
        hx_error_prefix(error, "%s", options->diffusion_file);
    for (int n = 0; fine && n < model->species_count; n++) {
        if (isnan(coefficients[n]))
            continue;
        hx_buffer_print(words, DIFFUSION_OPTION "%s=", model->symbols[model->species[n].symbol].id);
        hx_number_print_exact(words, coefficients[n]);
        hx_buffer_add(words, "m2/s", sizeof "m2/s");
    }
    free(coefficients);
    hx_buffer_free(&content);
    return fine;
}

/* The table's coefficients come first, so that -D ID=VALUE wins over them. */
static bool add_coefficients(hx_options *options, hx_error *error)
{
    const hx_buffer *words = &options->implied_words;
    hx_options table = {0};
    bool fine = true;
    for (size_t at = 0; fine && at < words->length; at += strlen(words->bytes + at) + 1)
        fine = hx_read_diffusion(&(hx_option){.value = "ID=VALUE"},
                                 words->bytes + at + strlen(DIFFUSION_OPTION), &table, error);
    hx_settings *given = &options->request.settings, *all = &table.request.settings;
    for (int n = 0; n < given->diffusion_count; n++)
        *HX_APPEND(all->diffusion, all->diffusion_count) = given->diffusion[n];
    free(given->diffusion);
    given->diffusion = all->diffusion;
    given->diffusion_count = all->diffusion_count;
    return fine;
}

static bool convert(hx_host *host, const hx_options *options, hx_model *model, hx_error *error)
{
    const hx_request *request = &options->request;
    for (int n = 0; n < options->shapes.shape_count; n++)
        if (options->shapes.shapes[n].path)
            hx_claims_protect(&host->claims, options->shapes.shapes[n].path);
    hx_settings settings = {0};
    hx_conversion conversion = {model,
                                &options->shapes,
                                &settings,
                                HX_DEFAULT_DIFFUSION,
                                .scanned =
                                    request->scan_id ? hx_model_find(model, request->scan_id) : HX_NONE,
                                .for_other_tools = options->command == HX_ANNOTATE};
    hx_buffer text = {0};
    bool fine = hx_request_settings(request, model, NULL, &settings, error) &&
                hx_request_change_model(request, model, error) &&
                hx_shape_convert(&host->input, &conversion, &text, &host->notes, error);
    hx_settings_free(&settings);
    hx_buffer_free(fine ? &host->input : &text);
    if (fine)
        host->input = text;
    return fine || hx_host_blame_input(host, error);
}

bool hx_shapes_apply(hx_invocation *invocation, hx_options *options, hx_error *error)
{
    hx_host *host = &invocation->host;
    bool first = hx_host_is_first_rank(host), shaped = options->shapes.shape_count > 0;
    if (!shaped && !options->diffusion_file)
        return true;
    hx_model *model = first ? hx_sbml_read(host->input.bytes, host->input.length, &host->notes, error) : NULL;
    bool fine = !first || ((model || hx_host_blame_input(host, error)) &&
                           (!options->diffusion_file || read_table(host, options, model, error)));
    fine = hx_world_agree(host->world, fine, error);
    if (fine) {
        hx_world_broadcast(host->world, &options->implied_words);
        fine =
            add_coefficients(options, error) && (!first || !shaped || convert(host, options, model, error));
        fine = hx_world_agree(host->world, fine, error);
    }
    if (fine && shaped)
        hx_world_broadcast(host->world, &host->input);
    hx_model_free(model);
    return fine;
}
