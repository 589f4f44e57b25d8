/* A SED-ML document (Level 1) as plain structs. Reading starts from the outputs and follows their
 * references, so what no output needs is neither checked nor run. Texts belong to the XML tree. */
#ifndef HX_EXPERIMENT_SEDML_H
#define HX_EXPERIMENT_SEDML_H

#include "base/notes.h"
#include "experiment/calculation.h"

#include <libxml/hash.h>
#include <stdint.h>

enum { HX_SED_MOST_RUNS = 1000000, HX_SED_MOST_VALUES = 50000000, HX_SED_MOST_NESTING = 32 };

typedef struct {
    const xmlNode *element;
    const char *algorithm; /* a KiSAO term; may be NULL */
    bool one_step;         /* one row, `end` after where the model's last run stopped */
    double initial, start, end;
    int steps;
    bool has_seed;
    uint64_t seed;
} hx_sed_simulation;

typedef struct {
    const xmlNode *element;
    const char *id;
    int count;      /* of values; 0 for a functional range */
    double *values; /* of a vector range */
    double start, end;
    bool log;
    hx_calculation function;
} hx_sed_range;

/* Each is a setValue, whose element names the model and the target. */
typedef struct {
    hx_calculation *items;
    int count;
} hx_sed_changes;

typedef struct {
    const struct hx_sed_task *task;
    double order;
    int position;
    hx_sed_changes changes;
} hx_sed_subtask;

typedef struct hx_sed_task {
    const xmlNode *element;
    const char *id;
    double runs; /* of simulations, in all; 0 while it is being read */
    int nesting;
    const xmlNode *model; /* NULL for a repeated task on several models */

    hx_sed_simulation simulation; /* of a plain task */

    /* Of a repeated task. */
    hx_sed_subtask *subtasks; /* in order */
    hx_sed_range *ranges;
    int subtask_count, range_count, repeats;
    hx_sed_changes changes;
    bool resets;
} hx_sed_task;

typedef struct {
    const xmlNode *element;
    const hx_sed_task *task;
    hx_reduction reduction;
} hx_sed_variable;

typedef struct {
    const char *id, *label;
    int index;
    hx_calculation formula;
    int first_variable; /* of the document's; the formula's others follow */
} hx_sed_generator;

typedef struct {
    const char *label;
    int generator;
} hx_sed_column;

typedef struct {
    const char *label;
    int x, y; /* generators */
} hx_sed_curve;

typedef struct {
    const char *label; /* may be NULL */
    bool log;
    double least, most; /* NAN if not given */
} hx_sed_axis;

/* Every output is a table; one with curves is also a chart. */
typedef struct {
    const char *id, *label;
    hx_sed_column *columns;
    hx_sed_curve *curves;
    int column_count, curve_count;
    hx_sed_axis axes[2];
} hx_sed_output;

typedef struct {
    xmlDoc *xml;
    xmlHashTable *elements; /* by id and the name of their list */
    xmlHashTable *known;    /* likewise: the tasks and generators that have been read */
    hx_sed_task **tasks;
    hx_sed_generator **generators;
    hx_sed_variable *variables;
    hx_sed_output *outputs;
    int task_count, generator_count, variable_count, output_count;
} hx_sedml;

/* Returns NULL and fills `error` on failure. */
hx_sedml *hx_sedml_read(const char *bytes, size_t length, hx_notes *notes, hx_error *error);
void hx_sedml_free(hx_sedml *sedml);

/* The element with this id in a list such as "listOfModels", or NULL. */
xmlNode *hx_sedml_find(const hx_sedml *sedml, const char *list, const char *id);

/* The same for the id in an attribute of `from`. Returns NULL and fills `error` if there is none. */
xmlNode *hx_sedml_follow(const hx_sedml *sedml, const xmlNode *from, const char *attribute, const char *list,
                         hx_error *error);

/* The task that an attribute of `from` names, read if it was not yet; `depth` counts those around it. */
const hx_sed_task *hx_sedml_task(hx_sedml *sedml, const xmlNode *from, const char *attribute, int depth,
                                 hx_notes *notes, hx_error *error);
void hx_sed_task_free(hx_sed_task *task);

/* Reads the outputs, with their generators and tasks. */
bool hx_sedml_read_outputs(hx_sedml *sedml, hx_notes *notes, hx_error *error) HX_MUST_USE;

#endif
