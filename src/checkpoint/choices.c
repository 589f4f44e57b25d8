#include "checkpoint/choices.h"

#include "base/memory.h"
#include "checkpoint/encoding.h"
#include "checkpoint/file.h"
#include "geometry/space.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* One function describes a record for both directions, so that the two cannot part. A value outside its
 * bounds marks the cursor as overrun. */
typedef struct {
    hx_choices *choices;
    const hx_network *network;
    hx_buffer *to; /* NULL when loading */
    hx_cursor from;
} codec;

static void code_double(codec *self, double *value, double least, double most)
{
    if (self->to) {
        hx_buffer_put_double(self->to, *value);
        return;
    }
    *value = hx_cursor_double(&self->from);
    self->from.overrun |= !(*value >= least && *value <= most);
}

/* Returns the value that was saved or loaded, or `least` for a damaged one. */
static int code_int(codec *self, int value, int least, int most)
{
    if (self->to) {
        hx_buffer_put_u32(self->to, (uint32_t)value);
        return value;
    }
    value = (int32_t)hx_cursor_u32(&self->from);
    self->from.overrun |= value < least || value > most;
    return self->from.overrun ? least : value;
}

/* Something that the network fixes, saved so that another network is noticed. */
static void code_known(codec *self, int value)
{
    code_int(self, value, value, value);
}

static void code_scale(codec *self)
{
    code_double(self, &self->choices->molecules_per_amount, DBL_MIN, DBL_MAX);
}

static bool is_in_geometry(const hx_model *model, int species)
{
    int domain =
        model->spatial ? model->spatial->mappings[model->species[species].compartment].domain : HX_NONE;
    return domain != HX_NONE && model->spatial->domains[domain].size > 0;
}

static void code_species(codec *self)
{
    code_known(self, self->network->model->species_count);
    for (int s = 0; s < self->network->model->species_count; s++) {
        hx_species_choice *species = &self->choices->species[s];
        hx_role role = self->network->roles[s];
        int first = role == HX_ROLE_GIVEN    ? HX_FORM_GIVEN
                    : role == HX_ROLE_NUMBER ? HX_FORM_CONTINUOUS
                                             : HX_FORM_PARTICLES;
        species->form = (hx_form)code_int(self, (int)species->form, first, HX_FORM_FIELD);
        self->from.overrun |= (species->form == HX_FORM_GIVEN) != (role == HX_ROLE_GIVEN) ||
                              (species->form == HX_FORM_FIELD && !is_in_geometry(self->network->model, s));
        species->unread = code_int(self, species->unread, 0, 1);
        species->rounded_up = code_int(self, species->rounded_up, 0, 1);
        code_double(self, &species->threshold, 0, DBL_MAX);
        code_double(self, &species->diffusion, 0, DBL_MAX);
        code_double(self, &species->pace, 0, DBL_MAX);
        code_double(self, &species->peak, 0, INFINITY);
    }
}

static void code_channels(codec *self)
{
    code_known(self, self->network->channel_count);
    for (int c = 0; c < self->network->channel_count; c++) {
        hx_treatment *treatment = &self->choices->treatments[c];
        code_known(self, self->network->channels[c].reaction);
        *treatment = (hx_treatment)code_int(self, (int)*treatment, HX_TREAT_RULE, HX_TREAT_FIELD);
    }
}

static bool suits_method(const codec *self)
{
    const hx_choices *choices = self->choices;
    bool suits = choices->method != HX_METHOD_PDE || self->network->model->spatial,
         fields = choices->method == HX_METHOD_PDE || hx_choices_have_fields(choices, self->network);
    for (int s = 0; s < self->network->model->species_count; s++) {
        bool whole = choices->species[s].form <= HX_FORM_COUNT;
        suits &= choices->method >= HX_METHOD_ODE
                     ? !whole
                     : choices->method == HX_METHOD_HYBRID || fields ||
                           whole == (self->network->roles[s] == HX_ROLE_MOLECULES);
    }
    for (int c = 0; c < self->network->channel_count; c++)
        suits &=
            choices->treatments[c] == HX_TREAT_FIELD
                ? fields
                : choices->method == HX_METHOD_HYBRID ||
                      (choices->treatments[c] == HX_TREAT_CONTINUOUS) == (choices->method == HX_METHOD_ODE);
    return suits;
}

static void code_method(codec *self)
{
    hx_choices *choices = self->choices;
    choices->method = (hx_method)code_int(self, (int)choices->method, HX_METHOD_EXACT, HX_METHOD_PDE);
    code_double(self, &choices->longest_step,
                choices->method == HX_METHOD_HYBRID || choices->method == HX_METHOD_PDE ? DBL_MIN : 0,
                DBL_MAX);
    choices->stationary = code_int(self, choices->stationary, 0, 1);
    choices->may_overflow = code_int(self, choices->may_overflow, 0, 1);
    self->from.overrun |= !suits_method(self);
}

static void code_lattice(codec *self)
{
    hx_choices *choices = self->choices;
    code_double(self, &choices->radius, DBL_MIN, DBL_MAX);
    for (int axis = 0; axis < 3; axis++) {
        choices->size[axis] = code_int(self, choices->size[axis], 2, HX_MOST_ON_AXIS);
        choices->tiles[axis] = code_int(self, choices->tiles[axis], 1, choices->size[axis]);
        self->from.overrun |= choices->size[axis] % 2;
    }
}

static void code_tile_row(codec *self)
{
    for (int n = 0; n < 3; n++)
        self->choices->tile_row.starts[n] =
            code_int(self, self->choices->tile_row.starts[n], 1, HX_MOST_ON_AXIS);
}

static void code_sites(codec *self)
{
    int capacity = self->choices->site_capacity =
        code_int(self, self->choices->site_capacity, 0, HX_MOST_ON_SITE);
    self->from.overrun |= (capacity & (capacity - 1)) != 0;
}

static void code_boxes(codec *self)
{
    hx_choices *choices = self->choices;
    choices->box_count = code_int(self, choices->box_count, 0, HX_NOWHERE - 1);
    if (!self->to)
        choices->boxes = hx_allocate((size_t)choices->box_count, sizeof *choices->boxes);
    for (int n = 0; n < choices->box_count; n++)
        for (int axis = 0; axis < 3; axis++)
            choices->boxes[n].high[axis] =
                code_int(self, choices->boxes[n].high[axis], n ? 0 : choices->size[axis],
                         n ? choices->boxes[n - 1].high[axis] : choices->size[axis]);
    for (int c = 0; c < self->network->model->compartment_count; c++)
        choices->compartment_boxes[c] =
            code_int(self, choices->compartment_boxes[c], HX_NONE, choices->box_count - 1);
}

static void code_walks(codec *self)
{
    hx_choices *choices = self->choices;
    int most = self->network->model->species_count + HX_NOWHERE;
    choices->walk_count = code_int(self, choices->walk_count, 0, most);
    choices->plan_species_count = code_int(self, choices->plan_species_count, 0, most);
    if (!self->to) {
        choices->walks = hx_allocate((size_t)choices->walk_count, sizeof *choices->walks);
        choices->species_walks = hx_allocate((size_t)choices->plan_species_count, sizeof(int));
    }
    for (hx_walk_choice *walk = choices->walks; walk != choices->walks + choices->walk_count; walk++) {
        code_double(self, &walk->step_factor, 1, DBL_MAX);
        walk->by_touch = code_int(self, walk->by_touch, 0, 1);
    }
    for (int s = 0; s < choices->plan_species_count; s++)
        choices->species_walks[s] =
            code_int(self, choices->species_walks[s], HX_NONE, choices->walk_count - 1);
}

static void code_intervals(codec *self)
{
    code_double(self, &self->choices->reaction_interval, DBL_MIN, INFINITY);
    code_double(self, &self->choices->census_interval, DBL_MIN, INFINITY);
}

static void code_mesh(codec *self)
{
    hx_choices *choices = self->choices;
    bool spatial = self->network->model->spatial;
    for (int axis = 0; axis < 3; axis++)
        choices->mesh[axis] =
            code_int(self, choices->mesh[axis], axis && choices->mesh[0], spatial ? choices->size[axis] : 0);
    choices->mesh_acts = code_int(self, choices->mesh_acts, 0, choices->mesh[0] > 0);
    choices->pointwise = code_int(self, choices->pointwise, 0, choices->mesh[0] > 0);
}

static void code_fields(codec *self)
{
    code_double(self, &self->choices->tolerance, 0, 1);
}

static void code_expectations(codec *self)
{
    hx_cost *cost = &self->choices->cost;
    double *values[] = {&self->choices->peak_molecules,
                        &cost->steps,
                        &cost->hops,
                        &cost->firings,
                        &cost->seconds,
                        &cost->set_up};
    for (size_t n = 0; n < HX_LENGTH(values); n++)
        code_double(self, values[n], 0, INFINITY);
}

static void code_space(codec *self)
{
    hx_space_finding *space = &self->choices->space;
    space->effect = (hx_space_effect)code_int(self, (int)space->effect, HX_SPACE_POSSIBLE, HX_SPACE_NONE);
    code_double(self, &space->mixing_diffusion, 0, INFINITY);
    if (self->to)
        hx_put_text(self->to, space->reason);
    else
        space->reason = hx_take_text(&self->from);
}

static void code_notes(codec *self)
{
    hx_notes *notes = &self->choices->notes;
    int count = code_int(self, notes->count, 0, INT32_MAX);
    for (int n = 0; n < count && !self->from.overrun; n++) {
        bool warning = code_int(self, self->to && notes->items[n].warning, 0, 1);
        if (self->to) {
            hx_put_text(self->to, notes->items[n].text);
            continue;
        }
        char *text = hx_take_text(&self->from);
        (warning ? hx_notes_warn : hx_notes_add)(notes, "%s", text);
        free(text);
    }
}

static bool has_tile_row(const hx_choices *choices, const hx_network *network)
{
    (void)network;
    return choices->tile_row.starts[0] > 0;
}

static bool has_fields(const hx_choices *choices, const hx_network *network)
{
    return choices->method == HX_METHOD_PDE || hx_choices_have_fields(choices, network);
}

/* In the order in which they are saved; a record may read what an earlier one has loaded. */
static const struct {
    const char *name;
    void (*code)(codec *self);
    uint32_t version;
    bool of_lattice;
    bool essential; /* a release that does not know it cannot go on with the run */
    bool (*applies)(const hx_choices *choices, const hx_network *network); /* NULL if it always does */
} records[] = {
    {"scale", code_scale, 1, false, true, NULL},
    {"species", code_species, 1, false, true, NULL},
    {"channels", code_channels, 1, false, true, NULL},
    {"method", code_method, 1, false, true, NULL},
    {"lattice", code_lattice, 1, true, true, NULL},
    {"row", code_tile_row, 1, true, true, has_tile_row},
    {"sites", code_sites, 1, true, true, NULL},
    {"boxes", code_boxes, 1, true, true, NULL},
    {"walks", code_walks, 1, true, true, NULL},
    {"intervals", code_intervals, 1, true, true, NULL},
    {"mesh", code_mesh, 1, true, true, NULL},
    {"fields", code_fields, 1, true, false, has_fields},
    {"expectations", code_expectations, 1, false, false, NULL},
    {"space", code_space, 1, false, false, NULL},
    {"notes", code_notes, 1, false, false, NULL},
};

void hx_choices_save(const hx_choices *choices, const hx_network *network, hx_buffer *saved)
{
    /* Saving assigns each field the value that it has, so it works on a copy, which other threads cannot see.
     */
    hx_choices *copy = hx_choices_copy(choices, network);
    for (size_t n = 0; n < HX_LENGTH(records); n++) {
        if ((records[n].of_lattice && choices->radius == 0) ||
            (records[n].applies && !records[n].applies(choices, network)))
            continue;
        hx_buffer content = {0};
        records[n].code(&(codec){copy, network, .to = &content});
        hx_put_text(saved, records[n].name);
        hx_buffer_put_u32(saved, records[n].version);
        hx_buffer_put_u32(saved, records[n].essential);
        hx_put_block(saved, content.bytes, content.length);
        hx_buffer_free(&content);
    }
    hx_choices_free(copy);
}

typedef struct {
    bool present;
    hx_cursor content;
} found_record;

static bool find_records(hx_cursor saved, found_record *found, hx_error *error)
{
    while (saved.left && !saved.overrun) {
        hx_cursor name = hx_take_block(&saved);
        uint32_t version = hx_cursor_u32(&saved), essential = hx_cursor_u32(&saved);
        hx_cursor content = hx_take_block(&saved);
        size_t n = 0;
        while (n < HX_LENGTH(records) &&
               (strlen(records[n].name) != name.left || memcmp(records[n].name, name.bytes, name.left) != 0))
            n++;
        if (n < HX_LENGTH(records) && version <= records[n].version)
            found[n] = (found_record){true, content};
        else if (essential && !saved.overrun)
            return hx_fail(error, HX_REFUSED,
                           "the checkpoint holds the choice '%.*s' in version %u, which this hexcyte does "
                           "not know; resume it with the release that wrote it",
                           (int)fmin((double)name.left, 40), name.bytes, version);
    }
    return !saved.overrun || hx_checkpoint_damaged("its choices are cut short", error);
}

static bool load_records(hx_cursor saved, codec self, hx_solver_kind solver, hx_error *error)
{
    found_record found[HX_LENGTH(records)] = {{0}};
    if (!find_records(saved, found, error))
        return false;
    for (size_t n = 0; n < HX_LENGTH(records); n++) {
        if ((records[n].of_lattice && !hx_solver_is_spatial(solver)) ||
            (!found[n].present && (!records[n].essential || records[n].applies)))
            continue;
        self.from = found[n].content;
        records[n].code(&self);
        if (self.from.overrun || self.from.left) {
            hx_checkpoint_damaged("a stored choice is missing, or does not fit the model", error);
            hx_error_prefix(error, "record '%s'", records[n].name);
            return false;
        }
    }
    return true;
}

hx_choices *hx_choices_load(hx_cursor saved, const hx_network *network, hx_solver_kind solver,
                            hx_error *error)
{
    hx_choices *choices = hx_choices_create(network);
    if (load_records(saved, (codec){.choices = choices, .network = network}, solver, error))
        return choices;
    hx_choices_free(choices);
    return NULL;
}
