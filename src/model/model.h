/* A model as plain structs, in its own units. A symbol's index is its slot in an array of values,
 * and that value is what the symbol means in the model's math. */
#ifndef HX_MODEL_MODEL_H
#define HX_MODEL_MODEL_H

#include "base/error.h"
#include "model/expr.h"
#include "model/settings.h"
#include "model/spatial.h"

#define HX_AVOGADRO 6.02214076e23
enum { HX_NONE = -1 };

/* factor * m^length * s^time * molecules^amount * kg^mass: a mole has the factor HX_AVOGADRO, and a
 * litre 1e-3 with length 3. */
typedef struct {
    double factor;
    double length, time, amount, mass;
    bool other; /* it also holds volts, kelvins or the like */
} hx_unit;

typedef enum {
    HX_SYMBOL_BUILT_IN, /* the slots below HX_FIRST_SYMBOL */
    HX_SYMBOL_COMPARTMENT,
    HX_SYMBOL_SPECIES,
    HX_SYMBOL_PARAMETER,     /* a local one has the id REACTION.ID */
    HX_SYMBOL_STOICHIOMETRY, /* a species reference with an id or with stoichiometryMath */
    HX_SYMBOL_REACTION       /* the reaction's rate; `rule` is its kinetic law */
} hx_symbol_kind;

typedef struct {
    char *id, *name; /* name may be NULL */
    hx_symbol_kind kind;
    int index; /* into the model's compartments, species or reactions */
    int line;
    bool constant;
    hx_unit unit;     /* that a parameter declares; its factor is 0 if it declares none */
    double value;     /* as stated; NAN if it is not */
    hx_expr *initial; /* initial assignment, or NULL */
    hx_expr *rule;    /* assignment rule, or NULL */
    hx_expr *rate;    /* rate rule, or NULL */
} hx_symbol;

typedef struct {
    int symbol;
    int dimensions;
    double si_per_size; /* m^dimensions in one unit of its size */
} hx_compartment;

typedef struct {
    int symbol, compartment;
    bool is_amount;        /* the symbol is an amount, not a concentration */
    bool stated_as_amount; /* what the symbol's stated `value` is */
    bool boundary;
    int conversion_factor; /* a symbol, or HX_NONE */
    bool well_mixed;       /* the model itself keeps it out of space */
    hx_expr *diffusion;    /* in m^2/s, or NULL if the model gives none */
    /* 0, unless the species was an amount before it was put into a shape: its compartment's size then. */
    double amount_size;
} hx_species;

typedef struct {
    int species;
    double stoichiometry;
    int symbol; /* holds the stoichiometry instead, or HX_NONE */
} hx_participant;

typedef struct {
    int symbol;
    hx_participant *reactants, *products;
    int reactant_count, product_count;
    /* HX_NONE: the law gives amount per time. Otherwise the reaction is local to this compartment,
     * and its law gives amount per time and per unit of that compartment's size. */
    int local_compartment;
    bool fast; /* VCell marks it as at equilibrium, which fields keep it at */
} hx_reaction;

typedef struct {
    int symbol;
    hx_expr *value;
} hx_assignment;

typedef struct {
    char *id;
    hx_expr *trigger, *delay, *priority; /* the last two may be NULL */
    bool initially_true, persistent, values_from_trigger_time;
    hx_assignment *assignments;
    int assignment_count;
} hx_event;

typedef struct {
    char *id, *name; /* either may be NULL */
    hx_symbol *symbols;
    hx_compartment *compartments;
    hx_species *species;
    hx_reaction *reactions;
    hx_event *events;
    int symbol_count, compartment_count, species_count, reaction_count, event_count;

    /* Symbols that have a `rule`, each after all that it reads. */
    int *rule_order, rule_count;

    double seconds_per_time;
    double molecules_per_amount;                 /* taken literally */
    char *time_unit, *amount_unit, *volume_unit; /* for labels, such as "min", "nmol" and "L" */

    hx_spatial *spatial;  /* NULL without a geometry */
    hx_settings defaults; /* from the project's annotation */
} hx_model;

/* A model with only the built-in symbols. */
hx_model *hx_model_create(void);

/* Adds a symbol that has no value yet, and returns its slot. Pointers to symbols go stale. */
int hx_model_add_symbol(hx_model *model, const char *id, hx_symbol_kind kind);

/* Works out `rule_order`, once all rules are in place. Fails on a cycle. */
bool hx_model_order_rules(hx_model *model, hx_error *error) HX_MUST_USE;

/* The symbol with this id, or HX_NONE. */
int hx_model_find(const hx_model *model, const char *id);

/* The parameter that a model gets when it is put into shapes: the factor by which its amounts grew. */
#define HX_GROWTH_ID "hexcyte_growth"

static inline bool hx_model_was_shaped(const hx_model *model)
{
    return model->spatial && hx_model_find(model, HX_GROWTH_ID) != HX_NONE;
}

/* A deep copy, for a run that changes values. */
hx_model *hx_model_copy(const hx_model *model);

/* Gives a symbol this initial value, in place of its stated value and its initial assignment. */
bool hx_model_set(hx_model *model, int symbol, double value, hx_error *error) HX_MUST_USE;

/* Fills all `symbol_count` values for time 0, at the point already in the coordinate slots. */
bool hx_model_initial_values(const hx_model *model, double *values, hx_error *error) HX_MUST_USE;

/* Brings every symbol that has a rule up to date. */
void hx_model_apply_rules(const hx_model *model, double *values);

/* Whether reactions change the species. */
bool hx_species_reacts(const hx_model *model, int species);

/* A species' amount in the model's unit, whether its symbol is an amount or a concentration. */
double hx_species_amount(const hx_model *model, const double *values, int species);

/* What users see and set in the model's units, over the symbol's value: 1 but for an `amount_size`. */
double hx_model_shown_factor(const hx_model *model, int symbol);

/* Sets reads[slot] for all that `expr` reads, directly or through assignment rules. A slot that is
 * set already is taken to have had its rule followed. `expr` may be NULL. */
void hx_model_mark_reads(const hx_model *model, const hx_expr *expr, bool *reads);

void hx_model_free(hx_model *model);

#endif
