/* What the parts of the core reader share. They read the tree of a flat Level 2 or 3 model; where
 * Level 3 requires an attribute that is absent, Level 2's default holds. */
#ifndef HX_SBML_READER_H
#define HX_SBML_READER_H

#include "base/notes.h"
#include "model/model.h"
#include "sbml/mathml.h"
#include "sbml/xml.h"

enum {
    HX_MOST_COMPARTMENTS = 10000,
    HX_MOST_SPECIES = 100000,
    HX_MOST_REACTIONS = 200000,
    HX_MOST_EVENTS = 100000,
    HX_MOST_UNITS = 1000,
    HX_MOST_SYMBOLS = 1000000
};

typedef struct {
    const xmlNode *element; /* the `model` */
    int level;
    hx_model *model;
    xmlHashTable *slots; /* by id */
    hx_math_scope scope;
    const char *reaction; /* the id of the one whose local parameters are in scope, or NULL */
    long budget;
    hx_notes *notes;
    hx_error *error;
} hx_reader;

/* The items of one of an element's lists. */
#define HX_EACH_LISTED(item, parent, list) HX_XML_EACH (item, hx_xml_child(parent, list), NULL)

/* The model must be empty. */
void hx_reader_start(hx_reader *reader);
void hx_reader_end(hx_reader *reader);

/* Adds the symbol for an element, under `id`, or its own if that is NULL. Returns HX_NONE on failure. */
int hx_reader_declare(hx_reader *reader, const xmlNode *element, const char *id, hx_symbol_kind kind);

/* The symbol that an attribute names, which must be of this kind; HX_SYMBOL_BUILT_IN admits any that
 * can be given a value. Returns HX_NONE on failure. */
int hx_reader_refer(hx_reader *reader, const xmlNode *element, const char *attribute, hx_symbol_kind kind);

/* Reads a symbol's stated value from an attribute, if that is present. */
bool hx_reader_value(hx_reader *reader, const xmlNode *element, const char *attribute,
                     int symbol) HX_MUST_USE;

/* Compiles the `math` in an element, or sets `*expr` to NULL if it has none. */
bool hx_reader_math(hx_reader *reader, const xmlNode *element, hx_expr **expr) HX_MUST_USE;

/* Of a global or local parameter. */
bool hx_read_parameter(hx_reader *reader, const xmlNode *element, const char *id) HX_MUST_USE;

/* The steps of reading, in order. All symbols are declared before any math is compiled. */
bool hx_read_entities(hx_reader *reader) HX_MUST_USE;
bool hx_declare_reactions(hx_reader *reader) HX_MUST_USE;
bool hx_read_kinetics(hx_reader *reader) HX_MUST_USE;
bool hx_read_rules(hx_reader *reader) HX_MUST_USE;
bool hx_read_events(hx_reader *reader) HX_MUST_USE;
void hx_read_model_units(hx_reader *reader);

/* Gives a rule to each symbol that stands for a rateOf(). */
bool hx_define_rates_of_change(hx_reader *reader) HX_MUST_USE;

/* The symbol that stands for rateOf() another, or HX_NONE if no math has asked for it. */
int hx_reader_rate_symbol(const hx_reader *reader, int symbol);

#endif
