/* Terms of the Kinetic Simulation Algorithm Ontology, by their numbers. */
#ifndef HX_EXPERIMENT_KISAO_H
#define HX_EXPERIMENT_KISAO_H

#include "model/settings.h"

enum {
    HX_KISAO_SEED = 488,
    HX_KISAO_TIME = 832,
    HX_KISAO_AMOUNT = 836,
    HX_KISAO_PARTICLE_NUMBER = 837,
    HX_KISAO_CONCENTRATION = 838
};

/* 19 for "KISAO:0000019", also with an underscore or at the end of a URI; -1 for NULL or other text. */
int hx_kisao_number(const char *term);

/* The solver that takes an algorithm's place, or 0 if none does. */
hx_solver_kind hx_kisao_solver(int algorithm);

/* The algorithm that a solver carries out, and its name. */
int hx_kisao_of_solver(hx_solver_kind solver);
const char *hx_kisao_solver_name(hx_solver_kind solver);

#endif
