/* The changes that SED-ML makes to a model's XML. */
#ifndef HX_EXPERIMENT_EDITS_H
#define HX_EXPERIMENT_EDITS_H

#include "base/notes.h"

#include <libxml/tree.h>

/* Gives the target of `change` this text. A target that is an element stands for its value, and
 * an initial assignment or assignment rule for the value that it gives. */
bool hx_edit_value(const xmlNode *change, xmlDoc *sbml, const char *text, hx_notes *notes,
                   hx_error *error) HX_MUST_USE;

/* Carries out a changeAttribute, addXML, changeXML or removeXML. */
bool hx_edit_apply(const xmlNode *change, xmlDoc *sbml, hx_notes *notes, hx_error *error) HX_MUST_USE;

#endif
