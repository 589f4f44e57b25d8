/* Terms of the Kinetic Simulation Algorithm Ontology, by their numbers. */
#ifndef HX_EXPERIMENT_KISAO_H
#define HX_EXPERIMENT_KISAO_H

#include "model/settings.h"

enum {
    HX_KISAO_RELATIVE_TOLERANCE = 209,
    HX_KISAO_ABSOLUTE_TOLERANCE = 211,
    HX_KISAO_MESH_SIZE = 326,
    HX_KISAO_STEADY_STATE = 407,
    HX_KISAO_LONGEST_STEP = 467,
    HX_KISAO_SEED = 488,
    HX_KISAO_NULL = 629,
    HX_KISAO_TIME = 832,
    HX_KISAO_AMOUNT = 836,
    HX_KISAO_PARTICLE_NUMBER = 837,
    HX_KISAO_CONCENTRATION = 838
};

/* 19 for "KISAO:0000019", also with an underscore or at the end of a URI; -1 for NULL or other text. */
int hx_kisao_number(const char *term);

/* How far a solver is from the algorithm whose place it takes: the levels of KiSAO's substitution policy. */
typedef enum {
    HX_SUBSTITUTE_NONE = 1,
    HX_SUBSTITUTE_SAME_METHOD,
    HX_SUBSTITUTE_SAME_MATH,
    HX_SUBSTITUTE_SIMILAR_APPROXIMATIONS,
    HX_SUBSTITUTE_DISTINCT_APPROXIMATIONS,
    HX_SUBSTITUTE_DISTINCT_SCALES,
    HX_SUBSTITUTE_SAME_VARIABLES,
    HX_SUBSTITUTE_SIMILAR_VARIABLES,
    HX_SUBSTITUTE_SAME_FRAMEWORK,
    HX_SUBSTITUTE_ANY
} hx_substitution;

/* A level's name, such as "SAME_MATH"; and the level of a name in any case, or 0. */
const char *hx_substitution_name(hx_substitution level);
hx_substitution hx_substitution_named(const char *name);

typedef struct {
    hx_solver_kind solver;
    int algorithm; /* that the solver carries out */
    hx_substitution level;
} hx_substitute;

/* What best takes an algorithm's place, in a time course or for a steady state. */
hx_substitute hx_kisao_substitute(int algorithm, bool steady);

/* The algorithm that a solver carries out, and its name. */
int hx_kisao_of_solver(hx_solver_kind solver);
const char *hx_kisao_solver_name(hx_solver_kind solver);

#endif
