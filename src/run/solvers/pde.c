#include "run/solvers/solver.h"

#include "fields/pde.h"
#include "wellmixed/serializer.h"

static bool load(hx_pde *pde, hx_saved_state *saved, hx_error *error)
{
    const hx_mesh *mesh = hx_pde_mesh(pde);
    hx_pde_load_head(pde, &saved->head);
    bool fine = hx_serializer_check(&saved->head, error);
    for (uint32_t tile = 0; tile < mesh->tile_count && fine; tile++) {
        hx_buffer record = {0};
        fine = saved->get(saved->context, mesh->tiles[tile], &record, error);
        hx_cursor cursor = {record.bytes, record.length, false};
        hx_fields_load_tile(hx_pde_fields(pde), tile, &cursor);
        cursor.overrun |= cursor.left > 0;
        fine = fine && hx_serializer_check(&cursor, error);
        hx_buffer_free(&record);
    }
    return hx_world_agree(mesh->setup.world, fine, error);
}

static void *create(const hx_lattice_setup *setup, hx_saved_state *saved, hx_error *error)
{
    hx_pde *pde =
        hx_pde_create(&(hx_pde_setup){setup->plan, setup->world, setup->threads, setup->tolerances,
                                      setup->seed, setup->replicate, setup->observed, setup->observed_count},
                      error);
    if (!pde || !saved || load(pde, saved, error))
        return pde;
    hx_pde_free(pde);
    return NULL;
}

static bool advance(void *pde, double until, hx_error *error)
{
    return hx_pde_advance(pde, until, error);
}

static double now(const void *pde)
{
    return hx_pde_time(pde);
}

static const double *values(void *pde)
{
    return hx_pde_values(pde);
}

static void save_head(void *pde, hx_buffer *head)
{
    hx_pde_save_head(pde, head);
}

static void save_tiles(const void *pde, hx_tile_putter *put, void *context)
{
    const hx_mesh *mesh = hx_pde_mesh(pde);
    for (uint32_t tile = 0; tile < mesh->tile_count; tile++) {
        hx_buffer record = {0};
        hx_fields_save_tile(hx_pde_fields((void *)pde), tile, &record);
        put(context, mesh->tiles[tile], record.bytes ? record.bytes : "", record.length);
        hx_buffer_free(&record);
    }
}

static void release(void *pde)
{
    hx_pde_free(pde);
}

static hx_performance measure(void *pde)
{
    hx_pde_statistics own = hx_pde_measure(pde);
    hx_performance performance = {
        .counts = {[HX_MESSAGES] = own.traffic.messages, [HX_BYTES] = own.traffic.bytes},
        .seconds = {own.set_up, own.calculation}};
    hx_world_sum(hx_pde_mesh(pde)->setup.world, performance.counts, HX_PERFORMANCE_COUNTS);
    return performance;
}

static void survey(const hx_plan *plan, const hx_rois *rois, const hx_sharing *sharing, double *shares)
{
    hx_lattice_solver.survey(plan, rois, sharing, shares);
}

static void locate(void *pde, const hx_rois *rois, const int *species, int count, double *amounts)
{
    for (int n = 0; n < count; n++)
        hx_fields_locate(hx_pde_fields(pde), rois, species[n], hx_pde_values(pde),
                         amounts + (size_t)n * ((size_t)hx_rois_count(rois) + 1));
}

static hx_fields *fields(void *pde, const hx_mesh **mesh)
{
    *mesh = hx_pde_mesh(pde);
    return hx_pde_fields(pde);
}

const hx_solver hx_pde_solver = {.memory = hx_fields_memory,
                                 .create = create,
                                 .advance = advance,
                                 .time = now,
                                 .values = values,
                                 .save_head = save_head,
                                 .free = release,
                                 .measure = measure,
                                 .save_tiles = save_tiles,
                                 .survey = survey,
                                 .locate = locate,
                                 .fields = fields};
