/* What the `target` and `symbol` of a SED-ML element mean in a model. */
#ifndef HX_EXPERIMENT_TARGET_H
#define HX_EXPERIMENT_TARGET_H

#include "base/notes.h"
#include "model/model.h"

#include <libxml/tree.h>

/* One element of the model's XML, or an attribute of it, which need not exist yet. */
typedef struct {
    xmlNode *element;
    const char *attribute; /* NULL for the element itself; points into the target's text */
} hx_target;

/* Follows the XPath in the attribute `target` of `from`. */
bool hx_target_find(const xmlNode *from, xmlDoc *sbml, hx_target *target, hx_error *error) HX_MUST_USE;

/* The attribute of a target, or NULL if it has none or that does not exist. The prefix is not compared, since
 * the target's need not be the model's. */
xmlAttr *hx_target_attribute(hx_target target);

/* Whether the target of `from` is an attribute that holds a number, which then becomes `value`. */
bool hx_target_number(const xmlNode *from, xmlDoc *sbml, double *value);

/* The id whose value an initial assignment or assignment rule gives, or NULL for any other element. */
const char *hx_assigned_id(const xmlNode *element);

typedef enum {
    HX_MEASURE_SYMBOL,
    HX_MEASURE_AMOUNT,
    HX_MEASURE_CONCENTRATION,
    HX_MEASURE_PARTICLES
} hx_measure;

/* A quantity of a model. Only a species has another measure than its symbol's. */
typedef struct {
    int symbol; /* HX_SLOT_TIME for the time */
    hx_measure measure;
} hx_probe;

/* For a variable or a setValue. `model` was read from `sbml`. */
bool hx_probe_find(const xmlNode *from, xmlDoc *sbml, const hx_model *model, hx_probe *probe,
                   hx_error *error) HX_MUST_USE;

/* The symbol of the compartment whose size hx_probe_value() reads beside the probe's own, or HX_NONE. */
int hx_probe_compartment(const hx_model *model, hx_probe probe);

/* `values` is by symbol. */
double hx_probe_value(const hx_model *model, hx_probe probe, const double *values);

/* The value with which a run of the model would start. */
bool hx_probe_initial_value(const hx_model *model, hx_probe probe, double *value,
                            hx_error *error) HX_MUST_USE;

/* A parameter's value takes the place of its assignment rule, as VCell means it. */
bool hx_probe_set(hx_model *model, hx_probe probe, double value, hx_notes *notes,
                  hx_error *error) HX_MUST_USE;

#endif
