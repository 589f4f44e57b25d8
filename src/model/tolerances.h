/* How closely the `ode` solver follows the equations. Zero stands for the default. */
#ifndef HX_MODEL_TOLERANCES_H
#define HX_MODEL_TOLERANCES_H

typedef struct {
    double relative;
    double absolute;     /* in each variable's own unit */
    double longest_step; /* in the model's unit of time */
} hx_tolerances;

#endif
