#include "cli/describe.h"

#include "cli/invocation.h"
#include "plan/describe.h"
#include "run/layout.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { WIDEST_ID = 32, LONGEST_PARAMETER_LIST = 200 };

static const char *id_of(const hx_model *model, int symbol)
{
    return model->symbols[symbol].id;
}

static int id_width(const hx_model *model)
{
    size_t width = 10;
    for (int n = HX_FIRST_SYMBOL; n < model->symbol_count; n++) {
        size_t length = id_of(model, n) ? strlen(id_of(model, n)) : 0;
        width = length > width && length <= WIDEST_ID ? length : width;
    }
    return (int)width;
}

static void describe_lattice(const hx_plan *plan, hx_buffer *text)
{
    const hx_grid *grid = &plan->space.grid;
    hx_buffer_print(text,
                    "Lattice   %s, %d x %d x %d voxels of radius %.4g nm, %.4g x %.4g x %.4g um, %s walls\n",
                    grid->kind == HX_LATTICE_FCC ? "FCC" : "HCP", grid->size[0], grid->size[1], grid->size[2],
                    1e9 * grid->radius, 1e6 * grid->extent[0], 1e6 * grid->extent[1], 1e6 * grid->extent[2],
                    grid->periodic ? "periodic" : "reflecting");
    hx_buffer_print(text, "Filling   %.3g%% of the voxels at the start; about %.0f molecules at the peak\n",
                    100 * plan->occupancy, plan->peak_molecules);
    double seconds = plan->network->model->seconds_per_time;
    if (isfinite(plan->reaction_interval))
        hx_buffer_print(text, "Interval  %.3g s between rounds of first-order reactions and sources\n",
                        plan->reaction_interval * seconds);
    if (isfinite(plan->census_interval))
        hx_buffer_print(text, "Interval  %.3g s between rounds of other rate laws, rules and events\n",
                        plan->census_interval * seconds);
}

static void describe_mesh(const hx_plan *plan, hx_buffer *text)
{
    const hx_grid *grid = &plan->space.grid;
    int axes = plan->network->model->spatial->dimensions;
    for (int axis = 0; axis < axes; axis++)
        hx_buffer_print(text, "%s%d", axis ? " x " : "Mesh      ",
                        grid->size[axis] / plan->choices->mesh[axis]);
    for (int axis = 0; axis < axes; axis++)
        hx_buffer_print(text, "%s%.4g", axis ? " x " : " cells of ",
                        1e6 * grid->extent[axis] / grid->size[axis] * plan->choices->mesh[axis]);
    hx_buffer_print(text, " um, %s walls\n", grid->periodic ? "periodic" : "reflecting");
}

static void describe_scale_and_space(const hx_plan *plan, hx_buffer *text)
{
    if (hx_plan_scale(plan) == 1)
        hx_buffer_print(text, "Scale     literal: the model's own numbers of molecules\n");
    else
        hx_buffer_print(text, "Scale     %.3g times the model's own numbers of molecules\n",
                        hx_plan_scale(plan));
    hx_buffer_print(text, "Space     effect: %s. %s\n", hx_plan_space_effect(plan),
                    hx_plan_space_reason(plan));
    if (plan->choices->space.mixing_diffusion > 0)
        hx_buffer_print(text, "Mixing    the run is well mixed above D = %.2g um2/s\n",
                        1e12 * plan->choices->space.mixing_diffusion);
}

static void describe_cost(const hx_job *job, hx_buffer *text)
{
    const hx_cost *cost = &job->first.plan->cost;
    if (!job->time_count)
        hx_buffer_print(text, "Time      not given; add -t to see the cost\n");
    else
        hx_buffer_print(text, "Time      to %g %s, in %d rows\n", job->times[job->time_count - 1],
                        job->model->time_unit ? job->model->time_unit : "", job->time_count);
    if (hx_job_runs(job) > 1)
        hx_buffer_print(text, "Runs      %" PRIu64 "; the tables below are for the first\n",
                        hx_job_runs(job));
    if (cost->steps > 0)
        hx_buffer_print(text, "Work      %.3g steps, %.3g hops and %.3g reactions a run\n", cost->steps,
                        cost->hops, cost->firings);
    else if (cost->firings > 0)
        hx_buffer_print(text, "Work      %.3g reactions a run\n", cost->firings);
    if (job->cost_seconds > 0)
        hx_buffer_print(text, "Cost      roughly %s on one core\n", hx_show_duration(job->cost_seconds).text);
    hx_buffer_print(text, "Memory    %s\n", hx_show_bytes(hx_job_memory(job)).text);
}

static void list_compartments(const hx_plan *plan, int width, hx_buffer *text)
{
    const hx_model *model = plan->network->model;
    if (model->compartment_count)
        hx_buffer_print(text, "\nCompartments\n");
    for (int n = 0; n < model->compartment_count; n++) {
        bool is_area = false;
        double size = hx_plan_compartment_size(plan, n, &is_area);
        uint64_t voxels = hx_plan_compartment_voxels(plan, n);
        hx_buffer_print(text, "  %-*s  %10.4g %s", width, id_of(model, model->compartments[n].symbol),
                        size * (is_area ? 1e12 : 1e18), is_area ? "um2" : "um3");
        if (voxels)
            hx_buffer_print(text, "  %" PRIu64 " %s", voxels, is_area ? "sites" : "voxels");
        hx_buffer_print(text, "\n");
    }
}

static void describe_form(const hx_plan *plan, int species, hx_buffer *text)
{
    hx_buffer_print(text, "  %s", hx_plan_form(plan, species));
    if (plan->choices->species[species].form == HX_FORM_FIELD && plan->uneven_diffusion[species])
        hx_buffer_print(text, ", D varies");
    else if (plan->choices->species[species].form == HX_FORM_FIELD)
        hx_buffer_print(text, ", D = %.4g um2/s", 1e12 * plan->choices->species[species].diffusion);
    if (plan->solver != HX_SOLVER_LATTICE || plan->species[species].walk == HX_NONE)
        return;
    const hx_plan_species *planned = &plan->species[species];
    const hx_transport *transport = planned->transport;
    if (plan->choices->stationary)
        hx_buffer_print(text, ", not stepped, since nothing reads their positions");
    else if (!isfinite(plan->walks[planned->walk].interval))
        hx_buffer_print(text, ", immobile");
    else
        hx_buffer_print(text, ", D %s %.4g um2/s, %sa step every %.3g s",
                        transport && transport->coefficients ? "up to" : "=", 1e12 * planned->diffusion,
                        transport && hx_transport_drifts(transport) ? "in a flow, " : "",
                        plan->walks[planned->walk].interval * plan->network->model->seconds_per_time);
}

static void list_species(const hx_plan *plan, int width, hx_buffer *text)
{
    const hx_model *model = plan->network->model;
    if (model->species_count)
        hx_buffer_print(text, "\nSpecies, with their molecules at the start\n");
    for (int n = 0; n < model->species_count; n++) {
        hx_buffer_print(text, "  %-*s  %10.10g", width, hx_species_id(model, n),
                        hx_plan_initial_count(plan, n));
        describe_form(plan, n, text);
        hx_buffer_print(text, "\n");
    }
}

static void list_reactions(const hx_plan *plan, int width, hx_buffer *text)
{
    const hx_model *model = plan->network->model;
    if (model->reaction_count)
        hx_buffer_print(text, "\nReactions\n");
    for (int n = 0; n < model->reaction_count; n++) {
        hx_buffer_print(text, "  %-*s  ", width, id_of(model, model->reactions[n].symbol));
        hx_plan_describe_reaction(plan, n, text);
        hx_buffer_print(text, "\n");
    }
}

static void list_parameters(const hx_job *job, bool verbose, int width, hx_buffer *text)
{
    const hx_model *model = job->first.model;
    int count = 0;
    for (int n = HX_FIRST_SYMBOL; n < model->symbol_count; n++) {
        if (model->symbols[n].kind != HX_SYMBOL_PARAMETER || !id_of(model, n))
            continue;
        if (++count == 1)
            hx_buffer_print(text, "\nParameters, in the model's units\n");
        if (count <= LONGEST_PARAMETER_LIST || verbose)
            hx_buffer_print(text, "  %-*s  %10.6g\n", width, id_of(model, n),
                            job->first.plan->initial_values[n]);
    }
    if (count > LONGEST_PARAMETER_LIST && !verbose)
        hx_buffer_print(text, "  and %d more, which --verbose lists\n", count - LONGEST_PARAMETER_LIST);
}

static void add_line(hx_buffer *text, const char *label, const char *content)
{
    size_t start = text->length;
    hx_buffer_print(text, "%s%s", label, content);
    hx_text_make_printable(text->bytes + start);
    hx_buffer_print(text, "\n");
}

void hx_job_describe(const hx_job *job, bool verbose, hx_buffer *text)
{
    const hx_model *model = job->model;
    const hx_plan *plan = job->first.plan;
    add_line(text, "Model     ",
             model->name && *model->name ? model->name
             : model->id                 ? model->id
                                         : job->host->input_name);
    hx_buffer_print(text, "Solver    %s\n", hx_solver_name(plan->solver));
    describe_scale_and_space(plan, text);
    if (plan->solver == HX_SOLVER_LATTICE && plan->walk_count == 0)
        hx_buffer_print(text, "Lattice   not needed: no species is held as particles\n");
    else if (plan->solver == HX_SOLVER_LATTICE)
        describe_lattice(plan, text);
    else if (plan->solver == HX_SOLVER_PDE)
        describe_mesh(plan, text);
    describe_cost(job, text);
    int width = id_width(model);
    list_compartments(plan, width, text);
    list_species(plan, width, text);
    list_reactions(plan, width, text);
    list_parameters(job, verbose, width, text);
}

void hx_notes_describe(const hx_notes *notes, hx_buffer *text)
{
    if (notes->count)
        hx_buffer_print(text, "\nNotes\n");
    for (int n = 0; n < notes->count; n++)
        add_line(text, notes->items[n].warning ? "  warning: " : "  ", notes->items[n].text);
}
