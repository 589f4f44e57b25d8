/* The terms that reactions, rate rules and boundary conditions add to the fields' equations. */
#ifndef HX_FIELDS_TERMS_H
#define HX_FIELDS_TERMS_H

#include "fields/evaluator.h"

/* A point adds its weight times the vertex to the rate of change of an unknown's mean. */
typedef struct {
    int *unknowns, *vertices, count;
} hx_field_terms;

/* Each unknown has one term at most. */
hx_field_terms hx_field_terms_of(hx_scope *scope);
void hx_field_terms_free(hx_field_terms *terms);

/* An unknown's diffusion coefficient or velocity along an axis, in metres and the model's unit of time. */
int hx_diffusion_vertex(hx_scope *scope, const hx_unknown *unknown, int axis);
int hx_velocity_vertex(hx_scope *scope, const hx_unknown *unknown, int axis);

#endif
