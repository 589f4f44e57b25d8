/* Changes to an XML tree that keep its indentation, so that a diff shows only what was meant. */
#ifndef HX_SBML_EDIT_H
#define HX_SBML_EDIT_H

#include "base/buffer.h"
#include "sbml/xml.h"

/* A new element before `next`, or last if that is NULL. A NULL `space` is the parent's namespace. */
xmlNode *hx_edit_add(xmlNode *parent, xmlNode *next, xmlNs *space, const char *name);

/* A new last element, which declares `uri` as its own default namespace. */
xmlNode *hx_edit_add_in(xmlNode *parent, const char *uri, const char *name);

/* The model's child of this name, which is made in its customary place if it is missing. */
xmlNode *hx_edit_part(xmlNode *model, const char *name);

/* Frees the element, which may be NULL, and the list that this leaves empty. */
void hx_edit_remove(xmlNode *element);

/* Sets an attribute in `space`, or a bare one if that is NULL. */
void hx_edit_set(xmlNode *element, xmlNs *space, const char *name, const char *format, ...) HX_PRINTF(4, 5);

/* Sets an attribute to a number, with all its digits. */
void hx_edit_set_number(xmlNode *element, xmlNs *space, const char *name, double value);

/* Sets a bare attribute unless it is there. */
void hx_edit_default(xmlNode *element, const char *name, const char *value);

/* Adds a constant global parameter. */
xmlNode *hx_edit_add_parameter(xmlNode *model, const char *id, double value);

typedef struct {
    const char *kind; /* NULL for none */
    int exponent, scale;
    double multiplier;
} hx_unit_part;

/* Defines a unit, unless the model has one with this id. */
void hx_edit_define_unit(xmlNode *model, const char *id, hx_unit_part first, hx_unit_part second);

/* Fills an empty buffer with the document as UTF-8. */
bool hx_edit_serialise(xmlDoc *tree, hx_buffer *text, hx_error *error) HX_MUST_USE;

#endif
