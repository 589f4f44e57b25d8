#include "model/settings.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

bool hx_id_list_has(const hx_id_list *list, const char *id)
{
    for (int n = 0; n < list->count; n++)
        if (strcmp(list->ids[n], id) == 0)
            return true;
    return false;
}

static void fill_ids(hx_id_list *list, const hx_id_list *fallback)
{
    if (list->count > 0)
        return;
    for (int n = 0; n < fallback->count; n++)
        *HX_APPEND(list->ids, list->count) = hx_copy_text(fallback->ids[n]);
}

/* A species whose form `settings` gives keeps it, whatever the fallback says. */
static void fill_forms(hx_settings *settings, const hx_settings *fallback)
{
    hx_id_list *lists[] = {&settings->well_mixed, &settings->fields, &settings->particles};
    const hx_id_list *others[] = {&fallback->well_mixed, &fallback->fields, &fallback->particles};
    const hx_id_list given[] = {*lists[0], *lists[1], *lists[2]};
    for (size_t form = 0; form < HX_LENGTH(lists); form++)
        for (int n = 0; n < others[form]->count && given[form].count == 0; n++) {
            const char *id = others[form]->ids[n];
            if (!hx_id_list_has(&given[0], id) && !hx_id_list_has(&given[1], id) &&
                !hx_id_list_has(&given[2], id))
                *HX_APPEND(lists[form]->ids, lists[form]->count) = hx_copy_text(id);
        }
}

/* A value for all species overrides all that the fallback says of them; crowders are not among them. */
static void fill_diffusion(hx_settings *settings, const hx_settings *fallback)
{
    bool covers_all = false;
    for (int n = 0; n < settings->diffusion_count; n++)
        covers_all = covers_all || !settings->diffusion[n].id;

    hx_diffusion_setting *merged = NULL;
    int count = 0;
    for (int n = 0; n < fallback->diffusion_count; n++) {
        const char *id = fallback->diffusion[n].id;
        if (!covers_all || (id && strcmp(id, "crowder") == 0))
            *HX_APPEND(merged, count) =
                (hx_diffusion_setting){id ? hx_copy_text(id) : NULL, fallback->diffusion[n].value};
    }
    for (int n = 0; n < settings->diffusion_count; n++)
        *HX_APPEND(merged, count) = settings->diffusion[n];
    free(settings->diffusion);
    settings->diffusion = merged;
    settings->diffusion_count = count;
}

static void fill_number(double *number, double fallback)
{
    if (*number == 0)
        *number = fallback;
}

static int extents_given(const hx_settings *settings)
{
    return (settings->radius != 0) + (settings->volume != 0) + (settings->size[0] != 0);
}

/* Any two of radius, volume and size fix the third, so the fallback adds only as many as are free. */
static void fill_extents(hx_settings *settings, const hx_settings *fallback)
{
    bool takes_all = extents_given(settings) == 0;
    if (takes_all || extents_given(settings) < 2)
        fill_number(&settings->radius, fallback->radius);
    if (takes_all || extents_given(settings) < 2)
        fill_number(&settings->volume, fallback->volume);
    if ((takes_all || extents_given(settings) < 2) && settings->size[0] == 0)
        memcpy(settings->size, fallback->size, sizeof settings->size);
}

void hx_settings_fill(hx_settings *settings, const hx_settings *fallback)
{
    settings->scans_crowding |= fallback->scans_crowding;
    settings->shows_positions |= fallback->shows_positions;
    settings->solver = settings->solver ? settings->solver : fallback->solver;
    settings->rates = settings->rates ? settings->rates : fallback->rates;
    settings->lattice = settings->lattice ? settings->lattice : fallback->lattice;
    settings->boundary = settings->boundary ? settings->boundary : fallback->boundary;
    fill_number(&settings->end_time, fallback->end_time);
    fill_number(&settings->thickness, fallback->thickness);
    fill_number(&settings->mesh, fallback->mesh);
    fill_number(&settings->molecules, fallback->molecules);
    fill_number(&settings->crowding, fallback->crowding);
    if (settings->cells[0] == 0)
        memcpy(settings->cells, fallback->cells, sizeof settings->cells);
    fill_extents(settings, fallback);
    fill_diffusion(settings, fallback);
    fill_forms(settings, fallback);
    fill_ids(&settings->tracked, &fallback->tracked);
    hx_view_fill(&settings->view, &fallback->view);
}

static void free_ids(hx_id_list *list)
{
    for (int n = 0; n < list->count; n++)
        free(list->ids[n]);
    free(list->ids);
}

void hx_settings_free(hx_settings *settings)
{
    for (int n = 0; n < settings->diffusion_count; n++)
        free(settings->diffusion[n].id);
    free(settings->diffusion);
    free_ids(&settings->well_mixed);
    free_ids(&settings->tracked);
    free_ids(&settings->fields);
    free_ids(&settings->particles);
    hx_view_free(&settings->view);
    *settings = (hx_settings){0};
}

double hx_settings_diffusion(const hx_settings *settings, const char *id)
{
    double value = NAN;
    for (int n = 0; n < settings->diffusion_count; n++) {
        const char *named = settings->diffusion[n].id;
        if (id && named ? strcmp(id, named) == 0 : id == named)
            value = settings->diffusion[n].value;
    }
    return value;
}
