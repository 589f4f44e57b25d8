/* A SED-ML document (Level 1) as plain structs. Reading starts from the outputs and follows their
 * references, so what no output needs is neither checked nor run. Texts belong to the XML tree.
 * A task, generator or output that cannot be carried out has a `fault`, and does not stop the others. */
#ifndef HX_EXPERIMENT_SEDML_H
#define HX_EXPERIMENT_SEDML_H

#include "base/notes.h"
#include "experiment/calculation.h"
#include "experiment/data.h"
#include "experiment/fault.h"
#include "model/tolerances.h"

#include <libxml/hash.h>
#include <stdint.h>

enum { HX_SED_MOST_RUNS = 1000000, HX_SED_MOST_VALUES = 50000000, HX_SED_MOST_NESTING = 32 };

typedef struct {
    const xmlNode *element;
    const char *algorithm; /* a KiSAO term; may be NULL */
    bool one_step;         /* one row, `end` after where the model's last run stopped */
    bool steady;           /* one row, at a steady state */
    hx_tolerances tolerances;
    int cells[3]; /* of the mesh on each axis; all 0 if it asks for none */
    double initial, start, end;
    int steps;
    bool has_seed;
    uint64_t seed;
} hx_sed_simulation;

typedef struct {
    const xmlNode *element;
    const char *id;
    int count;      /* of values; 0 for a functional range */
    double *values; /* of a vector or data range */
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
    struct hx_sed_task *task;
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
    hx_error *fault;

    hx_sed_simulation simulation; /* of a plain task */

    /* Of a repeated task. */
    hx_sed_subtask *subtasks; /* in order */
    hx_sed_range *ranges;
    int subtask_count, range_count, repeats;
    hx_sed_changes changes;
    bool resets, concatenates;

    bool performed; /* to its end, by itself or as a subtask */
    /* Of its performance by itself. */
    hx_error *failure;
    double seconds;
} hx_sed_task;

typedef struct {
    const char *id, *label;
    int index; /* after those that it reads; negative while it is being read */
    hx_calculation formula;
    int first_variable; /* of the document's; the formula's others follow */
    hx_error *fault;
} hx_sed_generator;

/* Its values come from a task, from another generator, or else from a data source. */
typedef struct {
    const xmlNode *element;
    hx_sed_generator *owner;
    const hx_sed_task *task;
    const hx_sed_generator *generator;
    hx_series data;
    hx_reduction reduction;
    /* For a variable that the document does not hold itself: a `model` element and its symbol. */
    bool implied;
    const xmlNode *model; /* NULL for the time */
    int symbol;
} hx_sed_variable;

typedef struct {
    const char *id, *label, *name; /* the name may be NULL */
    int generator;
} hx_sed_column;

/* A data set, curve or surface, and the generators that it needs. */
typedef struct {
    const char *id;
    int generators[6], generator_count;
} hx_sed_item;

typedef struct {
    const char *label;
    int x, y; /* generators */
} hx_sed_curve;

typedef struct {
    const char *label; /* may be NULL */
    bool log;
    double least, most; /* NAN if not given */
} hx_sed_axis;

typedef enum { HX_SED_REPORT, HX_SED_PLOT_2D, HX_SED_PLOT_3D } hx_sed_output_kind;

/* Every output is a table; one with curves is also a chart. */
typedef struct {
    hx_sed_output_kind kind;
    const char *id, *label, *name; /* the name may be NULL */
    hx_error *fault;               /* of the output itself, not of its generators */
    hx_sed_item *items;
    hx_sed_column *columns;
    hx_sed_curve *curves;
    int item_count, column_count, curve_count;
    hx_sed_axis axes[2];
} hx_sed_output;

typedef struct {
    xmlDoc *xml;
    hx_data data;
    xmlHashTable *elements; /* by id and the name of their list */
    xmlHashTable *known;    /* likewise: the tasks and generators that have been read */
    hx_sed_task **tasks;
    hx_sed_generator **generators;
    hx_sed_variable *variables;
    hx_sed_output *outputs;
    int task_count, generator_count, variable_count, output_count;
} hx_sedml;

/* Returns NULL and fills `error` if the document as a whole cannot be read. The arguments must outlive the
 * result. */
hx_sedml *hx_sedml_read(hx_bundle *bundle, const hx_sedml_file *document, hx_notes *notes, hx_error *error);
void hx_sedml_free(hx_sedml *sedml);

/* The element with this id in a list such as "listOfModels", or NULL. */
xmlNode *hx_sedml_find(const hx_sedml *sedml, const char *list, const char *id);

/* The same for the id in an attribute of `from`. Returns NULL and fills `error` if there is none. */
xmlNode *hx_sedml_follow(const hx_sedml *sedml, const xmlNode *from, const char *attribute, const char *list,
                         hx_error *error);

/* The task of an element, read if it was not yet; `depth` counts those around it. Returns NULL and fills
 * `error` if it has a fault. */
hx_sed_task *hx_sedml_task(hx_sedml *sedml, const xmlNode *element, int depth, hx_error *error);

/* Moves `*element`, which starts as NULL, to the next of the document's tasks, and returns its id; NULL after
 * the last. `*task` is NULL for one that has not been read. */
const char *hx_sedml_next_task(const hx_sedml *sedml, const xmlNode **element, const hx_sed_task **task);

void hx_sed_task_free(hx_sed_task *task);

/* The generator that an attribute of `from` names, read if it was not yet. If there is none, the result is
 * one whose fault says so. */
const hx_sed_generator *hx_sedml_generator(hx_sedml *sedml, const xmlNode *from, const char *attribute);

/* Adds a generator that is just the value of a variable. */
const hx_sed_generator *hx_sedml_add_generator(hx_sedml *sedml, const char *id, hx_sed_variable variable);

/* Reads the outputs, with their generators and tasks. */
bool hx_sedml_read_outputs(hx_sedml *sedml, hx_notes *notes, hx_error *error) HX_MUST_USE;

/* Why an item cannot be written, or NULL. */
const hx_error *hx_sed_item_fault(const hx_sedml *sedml, const hx_sed_item *item);

/* Why nothing of an output can be written, or NULL. */
const hx_error *hx_sed_output_fault(const hx_sedml *sedml, const hx_sed_output *output);

#endif
