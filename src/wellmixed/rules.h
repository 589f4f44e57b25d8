/* A run's values, and the assignment rules that keep them consistent. All solvers share this. */
#ifndef HX_WELLMIXED_RULES_H
#define HX_WELLMIXED_RULES_H

#include "model/model.h"

typedef struct {
    int slot; /* where its value goes, or HX_NONE */
    const hx_expr *expr;
} hx_formula;

/* Formulas in the order of evaluation: each comes after those whose results it reads. The caller frees
 * `items`; the expressions are borrowed. */
typedef struct {
    hx_formula *items;
    int count;
} hx_formulas;

/* A change of volume keeps amounts. So a concentration in a compartment of changing size is stored as
 * an amount, in a slot after the symbols, and gets the rule amount / size. */
typedef struct {
    const hx_model *model;
    double *values;
    int slot_count;
    int *stores; /* by species: the slot that reactions change */
    hx_formulas formulas;
    hx_expr **dilutions; /* by slot after the symbols */
} hx_rules;

/* `rules` must be freed even if this fails. */
bool hx_rules_init(hx_rules *rules, const hx_model *model, const double *initial_values,
                   hx_error *error) HX_MUST_USE;
void hx_rules_free(hx_rules *rules);

/* The factors that turn the value of a species' symbol, and of its store, into an amount. */
double hx_rules_symbol_size(const hx_rules *rules, int species);
double hx_rules_store_size(const hx_rules *rules, int species);

/* Gives a symbol a value, at the sizes that compartments now have. Rules are not applied. */
void hx_rules_assign(hx_rules *rules, int symbol, double value);

/* A new array with one flag for each slot, all false. The caller frees it. */
bool *hx_rules_flags(const hx_rules *rules);

void hx_formulas_add(hx_formulas *formulas, int slot, const hx_expr *expr);

/* Flags the slots that the formulas read directly. */
void hx_formulas_flag_reads(const hx_formulas *formulas, bool *read);

/* Selects the formulas that are needed to bring the flagged slots up to date, and flags all that they
 * read. */
hx_formulas hx_formulas_behind(const hx_formulas *formulas, bool *read);

/* Selects the formulas that depend on the flagged slots, and flags all that they change. */
hx_formulas hx_formulas_after(const hx_formulas *formulas, bool *changed);

static inline void hx_formulas_apply(const hx_formulas *formulas, double *values)
{
    for (int n = 0; n < formulas->count; n++)
        values[formulas->items[n].slot] = hx_expr_evaluate(formulas->items[n].expr, values);
}

static inline void hx_rules_apply(hx_rules *rules)
{
    hx_formulas_apply(&rules->formulas, rules->values);
}

#endif
