/* The solvers behind one interface. The lattice's functions are collective where lattice.h says so. */
#ifndef HX_RUN_SOLVERS_SOLVER_H
#define HX_RUN_SOLVERS_SOLVER_H

#include "geometry/rois.h"
#include "lattice/lattice.h"

typedef struct {
    double square[3], mean[3]; /* um^2, um */
} hx_displacement;

/* hx_lattice_statistics, in a form that can be added up, sent and saved. */
enum { HX_HOPS, HX_FIRINGS, HX_FAILED_FIRINGS, HX_MESSAGES, HX_BYTES, HX_PERFORMANCE_COUNTS };
enum { HX_PERFORMANCE_TIMES = 5 };
typedef struct {
    uint64_t counts[HX_PERFORMANCE_COUNTS];
    double seconds[HX_PERFORMANCE_TIMES]; /* set-up, calculation, pack, unpack, MPI */
    char kernel[16];
    hx_crowding crowding;
} hx_performance;

typedef void hx_tile_putter(void *context, uint32_t tile, const char *bytes, size_t length);
typedef bool hx_tile_getter(void *context, uint32_t tile, hx_buffer *record, hx_error *error);

typedef struct {
    hx_cursor head;
    hx_tile_getter *get;
    void *context;
} hx_saved_state;

typedef struct {
    double (*memory)(const hx_plan *plan);
    /* At time 0, or from `saved` unless that is NULL. Returns NULL and fills `error` on failure. */
    void *(*create)(const hx_lattice_setup *setup, hx_saved_state *saved, hx_error *error);
    /* Returns early after some tens of milliseconds, which does not change the trajectory. */
    bool (*advance)(void *solver, double until, hx_error *error);
    double (*time)(const void *solver);
    const double *(*values)(void *solver);
    void (*save_head)(void *solver, hx_buffer *head);
    void (*free)(void *solver);

    /* NULL where a solver has no such thing. */
    double (*count)(const void *solver, int species);
    hx_displacement (*displacement)(const void *solver, int species);
    hx_performance (*measure)(void *solver);
    hx_track_point *(*follow)(void *solver, uint32_t *numbered, size_t *count);
    void (*warn)(const void *solver, hx_notes *warnings); /* of what has happened in the run */
    void (*save_tiles)(const void *solver, hx_tile_putter *put, void *context);

    /* NULL in a well-mixed solver. Both are collective, and give the same bytes on any layout. */
    /* Fills the share of each compartment that lies in each ROI, by compartment and then by ROI. */
    void (*survey)(const hx_plan *plan, const hx_rois *rois, const hx_sharing *sharing, double *shares);
    /* Fills a zeroed row for each entry of `species`: its amount in each ROI and then in all, in any one
     * unit. The row of a species without positions stays zero. */
    void (*locate)(void *solver, const hx_rois *rois, const int *species, int count, double *amounts);
    /* The fields with their mesh; NULL if the run has none. Not collective. */
    hx_fields *(*fields)(void *solver, const hx_mesh **mesh);
} hx_solver;

extern const hx_solver hx_lattice_solver, hx_ssa_solver, hx_ode_solver, hx_pde_solver;

const hx_solver *hx_solver_of(hx_solver_kind kind);
const char *hx_solver_name(hx_solver_kind kind);

#endif
