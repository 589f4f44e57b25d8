/* `hexcyte annotate` writes a copy of the model that holds the options. */
#include "base/memory.h"
#include "cli/commands.h"
#include "output/file.h"
#include "run/prepare.h"
#include "run/values.h"
#include "sbml/read.h"
#include "sbml/write.h"

#include <math.h>
#include <stdlib.h>

/* Fills each compartment's share of the lattice, and returns the sum of their own volumes in m^3. */
static double share_out(const hx_model *model, const hx_plan *plan, double *shares)
{
    double total = 0;
    for (int n = 0; n < model->compartment_count; n++) {
        const hx_compartment *compartment = &model->compartments[n];
        if (compartment->dimensions == 3 && plan->compartment_regions[n] != HX_NONE)
            total += shares[n] =
                plan->network->initial_values[compartment->symbol] * compartment->si_per_size;
    }
    for (int n = 0; n < model->compartment_count && total > 0; n++)
        shares[n] /= total;
    return total;
}

static void note_resizing(const hx_sbml_box *box, double own_volume, hx_notes *notes)
{
    double volume = box->extent[0] * box->extent[1] * box->extent[2];
    if (own_volume > 0 && fabs(volume / own_volume - 1) > 0.05)
        hx_notes_add(
            notes,
            "the box holds %.3g fL, and the compartments keep their own %.3g fL, for which the laws were "
            "written; a tool that takes sizes from the geometry may find other rates",
            volume * 1e18, own_volume * 1e18);
}

static bool compose(const hx_job *job, const hx_settings *settings, hx_buffer *text, hx_error *error)
{
    const hx_model *model = job->model;
    const hx_plan *plan = job->first.plan;
    double *shares = hx_allocate((size_t)model->compartment_count, sizeof *shares);
    double *diffusion = hx_allocate((size_t)model->species_count, sizeof *diffusion);
    int *changed = hx_allocate((size_t)job->request->change_count, sizeof *changed);
    int changed_count = 0;
    for (int n = 0; n < job->request->change_count; n++) {
        changed[changed_count] = hx_model_find(model, job->request->changes[n].id);
        changed_count += !hx_request_has_spent(job->request, model, changed[changed_count]);
    }
    for (int n = 0; n < model->species_count; n++) {
        const hx_species_choice *chosen = &plan->choices->species[n];
        bool placed = chosen->form == HX_FORM_PARTICLES || chosen->form == HX_FORM_FIELD;
        diffusion[n] = placed ? chosen->diffusion : NAN;
    }
    const double *extent = plan->space.grid.extent;
    hx_sbml_box box = {{extent[0], extent[1], extent[2]}, shares, diffusion};
    if (!model->spatial)
        note_resizing(&box, share_out(model, plan, shares), job->notes);
    hx_sbml_additions additions = {model, changed, changed_count, settings, model->spatial ? NULL : &box};
    bool done =
        hx_sbml_write(job->host->input.bytes, job->host->input.length, &additions, text, job->notes, error);
    free(shares);
    free(diffusion);
    free(changed);
    return done;
}

/* Only the settings that the user gave are written. Every run of the file chooses the others in the same
 * way. */
static bool annotate(hx_invocation *invocation, const hx_model *model, hx_buffer *text, hx_error *error)
{
    const hx_settings on_lattice = {.solver = HX_SOLVER_LATTICE, .shows_positions = true};
    hx_settings settings = {0};
    hx_job *job = hx_job_prepare(&invocation->host, &invocation->options->request,
                                 &(hx_job_setup){.model = model, .settings = &on_lattice}, error);
    bool done = job &&
                hx_request_settings(&invocation->options->request, job->model, NULL, &settings, error) &&
                (!hx_host_is_first_rank(&invocation->host) || compose(job, &settings, text, error));
    hx_settings_free(&settings);
    hx_job_free(job);
    return done;
}

bool hx_annotate_command(hx_invocation *invocation, hx_error *error)
{
    const char *path = invocation->options->request.output;
    bool first = hx_host_is_first_rank(&invocation->host);
    if (!hx_world_agree(invocation->host.world,
                        !first || hx_claims_add(&invocation->host.claims, path, error), error))
        return false;
    hx_buffer text = {0};
    hx_model *model = hx_sbml_read(invocation->host.input.bytes, invocation->host.input.length,
                                   &invocation->host.notes, error);
    bool done = model && annotate(invocation, model, &text, error);
    if (!done)
        hx_host_blame_input(&invocation->host, error);
    done = done && (!first || hx_file_save(path, text.bytes, text.length, error));
    hx_buffer_free(&text);
    hx_model_free(model);
    return hx_world_agree(invocation->host.world, done, error);
}
