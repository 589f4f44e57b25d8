/* What the elements of the mesh hold: a row for each, with its molecules of some species and then its stored
 * values. Between these, each field that is read has two columns: what firings have added to it, and its
 * molecules without that. A patch of membrane also reads the row of its *partner* on each side, the element
 * that it touches most. If that lies in another tile, the patch works on a *copy*, so that tiles never share
 * a row. */
#ifndef HX_LATTICE_LOCAL_TABLE_H
#define HX_LATTICE_LOCAL_TABLE_H

#include "lattice/engine.h"
#include "mesh/local_formulas.h"
#include "mesh/mesh.h"

typedef struct {
    hx_local_formulas formulas;
    int *symbols;                    /* by column */
    int *columns;                    /* by slot, or HX_NONE */
    size_t counted, reacting, width; /* the columns up to the end of the particles, the firings, and all */
    double *rows;                    /* the elements, their ghosts, and then the copies */
    double *splits;                  /* by row: the region's size over the element's */
    uint32_t first_copy, row_count;
    uint32_t *originals; /* by copy: its row */
    double *lent;        /* by copy: its row as it was lent */
    uint32_t **partners; /* by region and then by patch: a row there. NULL where nothing is read */
    double *samples;     /* see mesh/samples.h; NULL until they are needed */
} hx_region_table;

typedef struct {
    hx_lattice *lattice;
    hx_variation variation;
    bool *fields;  /* by species; NULL if none is one */
    hx_mesh *mesh; /* NULL until the table is opened */
    hx_region_table *regions;
    int region_count;
    uint32_t sample_count;
    bool lends; /* some tile of some rank may have copies */
} hx_element_table;

/* The table has only its formulas at first. Those that are built on them decide the columns. */
hx_element_table *hx_element_table_create(hx_lattice *lattice);

/* Makes the mesh, and the rows. Collective. */
void hx_element_table_open(hx_element_table *table);
void hx_element_table_free(hx_element_table *table);

const double *hx_element_table_samples(hx_element_table *table, int region);

/* Brings the copies up to date. Collective. */
void hx_element_table_lend(hx_element_table *table);

/* Passes the changes in the copies' counts on to the originals. Returns false if two tiles have taken the
 * same particle of this rank. Collective. */
bool hx_element_table_settle(hx_element_table *table);

/* All rows, by region. hx_element_rows_free() accepts NULL. */
double **hx_element_rows_copy(const hx_element_table *table);
void hx_element_rows_restore(hx_element_table *table, double *const *rows);
void hx_element_rows_free(const hx_element_table *table, double **rows);

static inline bool hx_element_table_is_field(const hx_element_table *table, int species)
{
    return table->fields && table->fields[species];
}

/* Whether the solver of the fields keeps a symbol that varies in space, so that the rows only mirror it. */
static inline bool hx_element_table_mirrors(const hx_element_table *table, int slot)
{
    hx_variation_kind kind = table->variation.kinds[slot];
    return table->fields &&
           (kind == HX_STORED ||
            (kind == HX_HELD && table->fields[table->variation.network->model->symbols[slot].index]));
}

/* The region whose rows hold a symbol, for a formula of `region`. */
static inline int hx_element_table_source(const hx_element_table *table, int region, int slot)
{
    int home = table->variation.homes[slot];
    return home == HX_EVERYWHERE ? region : home;
}

/* An element's own entry for a held species or a stored symbol, or that of its partner. */
static inline double *hx_element_entry(const hx_element_table *table, int region, uint32_t element, int slot)
{
    int source = hx_element_table_source(table, region, slot);
    const hx_region_table *own = &table->regions[source];
    size_t row = source == region ? element : table->regions[region].partners[source][element];
    return &own->rows[row * own->width + (size_t)own->columns[slot]];
}

/* Where firings book their changes to a held species. */
static inline double *hx_element_balance(const hx_element_table *table, int region, uint32_t element,
                                         int species)
{
    int slot = table->variation.network->model->species[species].symbol;
    const hx_region_table *own = &table->regions[table->variation.homes[slot]];
    return hx_element_entry(table, region, element, slot) -
           (hx_element_table_is_field(table, species) ? own->reacting - own->counted : 0);
}

#endif
