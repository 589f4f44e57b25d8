#include "run/observers/kymograph.h"

#include "run/selection.h"

#include <math.h>

/* A bin that has less than this of its neighbour's part of a compartment shows only noise. */
static const double SLIVER = 0.03;

/* Uses the unit of the model's concentrations if that has a name, and else molecules and micrometres. */
static double choose_unit(const hx_model *model, int species, char **name)
{
    const hx_compartment *home = &model->compartments[model->species[species].compartment];
    hx_buffer unit = {0};
    hx_selection_name_unit(model, model->species[species].symbol, HX_UNITS_CONCENTRATION, &unit);
    bool converts = !unit.length && (home->dimensions == 2 || home->dimensions == 3);
    if (converts)
        hx_buffer_print(&unit, "molecules/\u00b5m%s", home->dimensions == 2 ? "\u00b2" : "\u00b3");
    *name = unit.bytes;
    return converts ? model->molecules_per_amount / home->si_per_size * pow(1e-6, home->dimensions) : 1;
}

hx_kymograph_recorder hx_kymograph_recorder_start(const hx_job *job)
{
    const hx_view *given = &job->settings.view;
    hx_view view = {.along = given->along, .bins = (int)fmin(hx_view_bins(given), HX_MOST_KYMOGRAPH_BINS)};
    hx_kymograph_recorder self = {.bins =
                                      hx_surveyed_rois_make(job->first.plan, &view, true, job->host->world)};
    const hx_rois *rois = &self.bins.rois;
    self.kymographs = (hx_kymographs){.species = job->located,
                                      .species_count = (int)fmin(job->located_count, HX_MOST_KYMOGRAPHS),
                                      .all_species = job->located_count,
                                      .bins = rois->bins,
                                      .axis = hx_along_letter(rois->along),
                                      .start = 1e6 * rois->start,
                                      .width = 1e6 * rois->width};
    for (int n = 0; n < self.kymographs.species_count; n++)
        self.factors[n] = choose_unit(job->first.model, job->located[n], &self.kymographs.units[n]);
    return self;
}

static bool is_sliver(const hx_surveyed_rois *bins, int compartment, int bin)
{
    const double *shares = bins->shares + (size_t)compartment * (size_t)bins->rois.bins;
    double neighbour = fmax(bin > 0 ? shares[bin - 1] : 0, bin + 1 < bins->rois.bins ? shares[bin + 1] : 0);
    return shares[bin] < SLIVER * neighbour;
}

void hx_kymograph_recorder_take(hx_kymograph_recorder *self, const hx_moment *moment, int index)
{
    hx_kymographs *kymographs = &self->kymographs;
    if (!hx_kymographs_want(kymographs, index))
        return;
    double *values = hx_kymographs_add(kymographs);
    hx_moment_measure(moment, &self->bins, kymographs->species, kymographs->species_count,
                      HX_UNITS_CONCENTRATION, values);
    for (int n = 0; n < kymographs->species_count; n++) {
        int compartment = moment->compiled->model->species[kymographs->species[n]].compartment;
        for (int bin = 0; bin < kymographs->bins; bin++)
            values[bin * kymographs->species_count + n] *=
                is_sliver(&self->bins, compartment, bin) ? NAN : self->factors[n];
    }
}

void hx_kymograph_recorder_free(hx_kymograph_recorder *self)
{
    hx_kymographs_free(&self->kymographs);
    hx_surveyed_rois_free(&self->bins);
}
