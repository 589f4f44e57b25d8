/* The elements of hexcyte's annotation that say what to see of space: <region>, <profile> and <track>. */
#ifndef HX_SBML_ANNOTATION_VIEW_H
#define HX_SBML_ANNOTATION_VIEW_H

#include "model/view.h"
#include "sbml/xml.h"

bool hx_annotation_is_view(const xmlNode *element);
bool hx_annotation_read_view(const xmlNode *element, hx_view *view, hx_error *error) HX_MUST_USE;

/* Adds the elements to <settings>. */
void hx_annotation_write_view(xmlNode *settings, const hx_view *view);

#endif
