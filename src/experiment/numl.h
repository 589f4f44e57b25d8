/* Measurements in NuML, the Numerical Markup Language. */
#ifndef HX_EXPERIMENT_NUML_H
#define HX_EXPERIMENT_NUML_H

#include "base/error.h"
#include "experiment/series.h"

#include <libxml/tree.h>

/* Adds the values that a `dataSource` selects to a series. They come from the first result component that
 * has every dimension that the source names. */
bool hx_numl_select(const xmlDoc *numl, const xmlNode *source, hx_series *series,
                    hx_error *error) HX_MUST_USE;

#endif
