/* Molecules are written in the order of their tiles. Once all ranks have counted theirs, each tile's
 * place in the file is known, and rank 0 can write one rank's molecules after another's. */
#include "output/snapshots.h"

#include "base/memory.h"
#include "base/number.h"
#include "output/field_image.h"
#include "output/file.h"
#include "output/folder.h"
#include "output/scattered.h"
#include "output/vtk.h"

#include <stdio.h>
#include <stdlib.h>

#define SNAPSHOT_NAME "%s_%05d.%s"

enum { POSITION_BYTES = 12, ITEM_BYTES = 4, CHUNK_BYTES = 1 << 16, NAME_BYTES = 32 };
static const double MOST_CELLS = 128.0 * 128 * 128;

/* ---- Molecules ---- */

/* A rank's parcel holds, for each tile with molecules: its number, their positions, their species. */
typedef struct {
    int crowder; /* the species that all crowders are written as */
    uint64_t *counts;
    hx_buffer parcel, species;
} packer;

static void end_tile(packer *pack)
{
    hx_buffer_add(&pack->parcel, pack->species.bytes, pack->species.length);
    pack->species.length = 0;
}

static void pack_molecule(void *context, uint32_t tile, int species, const double position[3])
{
    packer *pack = context;
    if (pack->counts[tile]++ == 0) {
        end_tile(pack);
        hx_buffer_put_u32(&pack->parcel, tile);
    }
    for (int axis = 0; axis < 3; axis++)
        hx_vtk_put_length(&pack->parcel, position[axis]);
    hx_buffer_put_u32(&pack->species, (uint32_t)(species < pack->crowder ? species : pack->crowder));
}

typedef struct {
    hx_scattered_file file;
    const uint64_t *before;      /* by tile, and one more: molecules in the tiles before it */
    uint64_t positions, species; /* where the items of these arrays start */
} molecule_file;

static void place_parcel(void *context, int rank, const char *bytes, size_t length)
{
    (void)rank;
    molecule_file *to = context;
    for (hx_cursor parcel = {.bytes = bytes, .left = length}; parcel.left;) {
        const uint64_t *before = to->before + hx_cursor_u32(&parcel);
        size_t count = before[1] - before[0];
        hx_scattered_write(&to->file, to->positions + POSITION_BYTES * *before,
                           hx_cursor_take(&parcel, POSITION_BYTES * count), POSITION_BYTES * count);
        hx_scattered_write(&to->file, to->species + ITEM_BYTES * *before,
                           hx_cursor_take(&parcel, ITEM_BYTES * count), ITEM_BYTES * count);
    }
}

/* Writes all but the positions and species, and notes where they go. */
static void write_frame(molecule_file *to, const hx_plan *plan, double time, uint64_t count)
{
    const hx_model *model = plan->network->model;
    hx_buffer bytes = {0};
    hx_vtk_start_molecules(model, plan->species_count > model->species_count, time, count, &bytes);
    hx_buffer_put_u64(&bytes, POSITION_BYTES * count);
    to->positions = hx_scattered_flush(&to->file, 0, &bytes);
    hx_buffer_put_u64(&bytes, ITEM_BYTES * count);
    to->species = hx_scattered_flush(&to->file, to->positions + POSITION_BYTES * count, &bytes);

    uint64_t offset = to->species + ITEM_BYTES * count;
    for (uint64_t first = 0; first < 2; first++) {
        hx_buffer_put_u64(&bytes, ITEM_BYTES * count);
        for (uint64_t n = first; n < first + count; n++) {
            hx_buffer_put_u32(&bytes, (uint32_t)n);
            if (bytes.length >= CHUNK_BYTES)
                offset = hx_scattered_flush(&to->file, offset, &bytes);
        }
    }
    hx_buffer_print(&bytes, HX_VTK_END);
    hx_scattered_flush(&to->file, offset, &bytes);
    hx_buffer_free(&bytes);
}

static bool open_molecules(molecule_file *to, const hx_snapshots *snapshots, int index, uint64_t count,
                           hx_error *error)
{
    if (count > UINT32_MAX)
        return hx_fail(error, HX_REFUSED, "a snapshot holds at most %u molecules; leave out --snapshots",
                       UINT32_MAX);
    char name[NAME_BYTES];
    snprintf(name, sizeof name, SNAPSHOT_NAME, "molecules", index, "vtp");
    if (!hx_scattered_open(&to->file, snapshots->folder, name, true, error))
        return false;
    write_frame(to, snapshots->plan, snapshots->times[index], count);
    return true;
}

static bool write_molecules(const hx_snapshots *snapshots, const hx_lattice *lattice, int index,
                            hx_error *error)
{
    size_t tiles = lattice ? hx_lattice_tiles(lattice) : 0;
    uint64_t *before = hx_allocate(tiles + 1, sizeof *before);
    packer pack = {.crowder = snapshots->plan->network->model->species_count, .counts = before + 1};
    if (lattice)
        hx_lattice_visit(lattice, pack_molecule, &pack);
    end_tile(&pack);
    hx_world_sum(snapshots->world, pack.counts, tiles);
    for (size_t tile = 0; tile < tiles; tile++)
        before[tile + 1] += before[tile];

    molecule_file to = {.before = before};
    bool fine =
        hx_world_rank(snapshots->world) || open_molecules(&to, snapshots, index, before[tiles], error);
    hx_world_collect(snapshots->world, &pack.parcel, place_parcel, &to);
    if (to.file.path)
        fine = hx_scattered_close(&to.file, error);
    hx_buffer_free(&pack.parcel);
    hx_buffer_free(&pack.species);
    free(before);
    return fine;
}

/* ---- Series ---- */

/* New entries overwrite the closing tags, so that the index is whole after every snapshot. */
static bool extend_index(const hx_snapshots *snapshots, hx_snapshot_index *series, const char *stem,
                         const char *ending, int index, hx_error *error)
{
    hx_scattered_file file;
    char name[NAME_BYTES];
    snprintf(name, sizeof name, "%s.pvd", stem);
    if (!hx_scattered_open(&file, snapshots->folder, name, !series->listed, error))
        return false;
    hx_buffer text = {0};
    if (!series->listed)
        hx_buffer_print(&text, "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n"
                               "<Collection>\n");
    for (; series->listed <= index; series->listed++) {
        hx_buffer_print(&text, "<DataSet timestep=\"");
        hx_number_print(&text, snapshots->times[series->listed]);
        hx_buffer_print(&text, "\" part=\"0\" file=\"" SNAPSHOT_NAME "\"/>\n", stem, series->listed, ending);
    }
    uint64_t start = series->end;
    series->end += text.length;
    hx_buffer_print(&text, "</Collection>\n</VTKFile>\n");
    hx_scattered_flush(&file, start, &text);
    hx_buffer_free(&text);
    return hx_scattered_close(&file, error);
}

bool hx_snapshots_take_molecules(hx_snapshots *snapshots, const hx_lattice *lattice, int index,
                                 hx_error *error)
{
    return write_molecules(snapshots, lattice, index, error) &&
           (hx_world_rank(snapshots->world) ||
            extend_index(snapshots, &snapshots->molecules, "molecules", "vtp", index, error));
}

bool hx_snapshots_take_fields(hx_snapshots *snapshots, const hx_shown_field *fields, int count, int index,
                              hx_error *error)
{
    char name[NAME_BYTES];
    snprintf(name, sizeof name, SNAPSHOT_NAME, "fields", index, "vti");
    return hx_field_image_write(fields, count, snapshots->times[index], snapshots->folder, name, error) &&
           (hx_world_rank(snapshots->world) ||
            extend_index(snapshots, &snapshots->fields, "fields", "vti", index, error));
}

/* ---- Compartments ---- */

static bool save_surfaces(const hx_snapshots *snapshots, const hx_compartment_surfaces *surfaces,
                          const char *name,
                          void (*format)(const hx_model *, const hx_compartment_surfaces *, hx_buffer *),
                          hx_error *error)
{
    hx_buffer bytes = {0};
    format(snapshots->plan->network->model, surfaces, &bytes);
    char *path = hx_folder_entry(snapshots->folder, name, error);
    bool fine = path && hx_file_save(path, bytes.bytes, bytes.length, error);
    free(path);
    hx_buffer_free(&bytes);
    return fine;
}

bool hx_snapshots_start(const hx_snapshots *snapshots, hx_error *error)
{
    if (hx_world_rank(snapshots->world))
        return true;
    if (!hx_folder_make(snapshots->folder, error))
        return false;
    hx_compartment_surfaces surfaces = hx_compartment_surfaces_find(snapshots->plan, MOST_CELLS);
    bool fine = save_surfaces(snapshots, &surfaces, "compartments.vti", hx_vtk_write_cells, error) &&
                save_surfaces(snapshots, &surfaces, "surfaces.vtp", hx_vtk_write_surfaces, error);
    hx_compartment_surfaces_free(&surfaces);
    return fine;
}
