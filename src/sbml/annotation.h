/* The project's own annotation, as hexcyte-sbml(5) describes it. */
#ifndef HX_SBML_ANNOTATION_H
#define HX_SBML_ANNOTATION_H

#include "model/model.h"
#include "sbml/xml.h"

#define HX_ANNOTATION_URI "urn:hexcyte:settings:1"

/* The `settings` element in the annotation of a `model` element, or NULL. */
xmlNode *hx_annotation_find(const xmlNode *element);

/* Fills `model->defaults` from the annotation of a `model` element, if it has one. */
bool hx_annotation_read(const xmlNode *element, hx_model *model, hx_error *error) HX_MUST_USE;

/* Replaces the settings of a `model` element, so that reading them gives back the very same numbers. */
void hx_annotation_write(xmlNode *model, const hx_settings *settings);

/* The `amount_size` of a species, in the annotation of its element. */
bool hx_annotation_read_amount(const xmlNode *element, hx_species *species, hx_error *error) HX_MUST_USE;
void hx_annotation_write_amount(xmlNode *element, double size);

#endif
