#include "output/vtk.h"

#include "base/number.h"

#include <inttypes.h>
#include <string.h>

static const double MICROMETRES = 1e6; /* in a metre */

typedef struct {
    hx_buffer *file;
    uint64_t offset; /* of the next array in the appended data */
} header;

void hx_vtk_put_number(hx_buffer *items, double number)
{
    float rounded = (float)number;
    uint32_t bits;
    memcpy(&bits, &rounded, sizeof bits);
    hx_buffer_put_u32(items, bits);
}

void hx_vtk_put_length(hx_buffer *items, double metres)
{
    hx_vtk_put_number(items, metres * MICROMETRES);
}

static header open_file(hx_buffer *file, const char *type)
{
    hx_buffer_print(
        file,
        "<?xml version=\"1.0\"?>\n"
        "<VTKFile type=\"%s\" version=\"1.0\" byte_order=\"LittleEndian\" header_type=\"UInt64\">\n",
        type);
    return (header){file, 0};
}

static void open_data(header *head, const char *type)
{
    hx_buffer_print(head->file, "</Piece>\n</%s>\n<AppendedData encoding=\"raw\">\n_", type);
}

static void declare(header *head, const char *type, const char *name, unsigned components, uint64_t tuples)
{
    hx_buffer_print(head->file,
                    "<DataArray type=\"%s\" Name=\"%s\" NumberOfComponents=\"%u\" format=\"appended\" "
                    "offset=\"%" PRIu64 "\"/>\n",
                    type, name, components, head->offset);
    head->offset += sizeof(uint64_t) + sizeof(uint32_t) * components * tuples;
}

static void declare_points(header *head, uint64_t count)
{
    hx_buffer_print(head->file, "<Points>\n");
    declare(head, "Float32", "position", 3, count);
    hx_buffer_print(head->file, "</Points>\n");
}

static void declare_cells(header *head, const char *element, uint64_t count, uint64_t corners)
{
    hx_buffer_print(head->file, "<%s>\n", element);
    declare(head, "UInt32", "connectivity", 1, corners * count);
    declare(head, "UInt32", "offsets", 1, count);
    hx_buffer_print(head->file, "</%s>\n", element);
}

/* An ASCII array of strings holds their bytes as numbers, each string ended by a zero. */
static void add_string(hx_buffer *file, const char *text)
{
    for (; *text; text++)
        hx_buffer_print(file, "%d ", *text);
    hx_buffer_print(file, "0\n");
}

static void open_strings(hx_buffer *file, const char *name, int count)
{
    hx_buffer_print(
        file, "<FieldData>\n<Array type=\"String\" Name=\"%s\" NumberOfTuples=\"%d\" format=\"ascii\">\n",
        name, count);
}

static void name_compartments(const hx_model *model, hx_buffer *file)
{
    open_strings(file, "compartment_ids", model->compartment_count);
    for (int n = 0; n < model->compartment_count; n++)
        add_string(file, model->symbols[model->compartments[n].symbol].id);
    hx_buffer_print(file, "</Array>\n</FieldData>\n");
}

static void add_time(hx_buffer *file, double time)
{
    hx_buffer_print(file,
                    "<DataArray type=\"Float64\" Name=\"TimeValue\" NumberOfTuples=\"1\" format=\"ascii\">");
    hx_number_print(file, time);
    hx_buffer_print(file, "</DataArray>\n");
}

void hx_vtk_start_molecules(const hx_model *model, bool crowders, double time, uint64_t count,
                            hx_buffer *file)
{
    header head = open_file(file, "PolyData");
    hx_buffer_print(file, "<PolyData>\n");
    open_strings(file, "species_ids", model->species_count + crowders);
    for (int n = 0; n < model->species_count; n++)
        add_string(file, model->symbols[model->species[n].symbol].id);
    if (crowders)
        add_string(file, "crowder");
    hx_buffer_print(file, "</Array>\n");
    add_time(file, time);
    hx_buffer_print(file,
                    "</FieldData>\n<Piece NumberOfPoints=\"%" PRIu64 "\" NumberOfVerts=\"%" PRIu64 "\">\n",
                    count, count);
    declare_points(&head, count);
    hx_buffer_print(file, "<PointData Scalars=\"species\">\n");
    declare(&head, "Int32", "species", 1, count);
    hx_buffer_print(file, "</PointData>\n");
    declare_cells(&head, "Verts", count, 1);
    open_data(&head, "PolyData");
}

static void open_array(hx_buffer *file, uint64_t items)
{
    hx_buffer_put_u64(file, items * sizeof(uint32_t));
}

static header open_image(hx_buffer *file, const int32_t size[3], const double origin[3],
                         const double extent[3])
{
    header head = open_file(file, "ImageData");
    hx_buffer_print(file,
                    "<ImageData WholeExtent=\"0 %d 0 %d 0 %d\" Origin=\"%.12g %.12g %.12g\" "
                    "Spacing=\"%.12g %.12g %.12g\">\n",
                    size[0], size[1], size[2], origin[0] * MICROMETRES, origin[1] * MICROMETRES,
                    origin[2] * MICROMETRES, extent[0] * MICROMETRES / size[0],
                    extent[1] * MICROMETRES / size[1], extent[2] * MICROMETRES / size[2]);
    return head;
}

void hx_vtk_start_fields(const hx_grid *grid, const int32_t size[3], const char *const *names, int count,
                         double time, hx_buffer *file)
{
    header head = open_image(file, size, grid->origin, grid->extent);
    hx_buffer_print(file, "<FieldData>\n");
    add_time(file, time);
    hx_buffer_print(file, "</FieldData>\n<Piece Extent=\"0 %d 0 %d 0 %d\">\n<CellData Scalars=\"%s\">\n",
                    size[0], size[1], size[2], names[0]);
    for (int n = 0; n < count; n++)
        declare(&head, "Float32", names[n], 1, (uint64_t)size[0] * (uint64_t)size[1] * (uint64_t)size[2]);
    hx_buffer_print(file, "</CellData>\n");
    open_data(&head, "ImageData");
}

void hx_vtk_write_cells(const hx_model *model, const hx_compartment_surfaces *surfaces, hx_buffer *file)
{
    const int *size = surfaces->size;
    uint64_t count = (uint64_t)size[0] * (uint64_t)size[1] * (uint64_t)size[2];
    header head = open_image(file, size, surfaces->origin, surfaces->extent);
    name_compartments(model, file);
    hx_buffer_print(file, "<Piece Extent=\"0 %d 0 %d 0 %d\">\n<CellData Scalars=\"compartment\">\n", size[0],
                    size[1], size[2]);
    declare(&head, "Int32", "compartment", 1, count);
    hx_buffer_print(file, "</CellData>\n");
    open_data(&head, "ImageData");
    open_array(file, count);
    for (uint64_t n = 0; n < count; n++)
        hx_buffer_put_u32(file, (uint32_t)surfaces->cells[n]);
    hx_buffer_print(file, HX_VTK_END);
}

void hx_vtk_write_surfaces(const hx_model *model, const hx_compartment_surfaces *surfaces, hx_buffer *file)
{
    uint64_t vertices = surfaces->vertex_count, quads = surfaces->quad_count;
    header head = open_file(file, "PolyData");
    hx_buffer_print(file, "<PolyData>\n");
    name_compartments(model, file);
    hx_buffer_print(file, "<Piece NumberOfPoints=\"%" PRIu64 "\" NumberOfPolys=\"%" PRIu64 "\">\n", vertices,
                    quads);
    declare_points(&head, vertices);
    hx_buffer_print(file, "<CellData>\n");
    declare(&head, "Int32", "sides", 2, quads);
    hx_buffer_print(file, "</CellData>\n");
    declare_cells(&head, "Polys", quads, 4);
    open_data(&head, "PolyData");

    open_array(file, 3 * vertices);
    for (uint64_t n = 0; n < 3 * vertices; n++)
        hx_vtk_put_length(file, surfaces->vertices[n / 3][n % 3]);
    open_array(file, 2 * quads);
    for (uint64_t n = 0; n < 2 * quads; n++)
        hx_buffer_put_u32(file, (uint32_t)surfaces->quads[n / 2].sides[n % 2]);
    open_array(file, 4 * quads);
    for (uint64_t n = 0; n < 4 * quads; n++)
        hx_buffer_put_u32(file, surfaces->quads[n / 4].corners[n % 4]);
    open_array(file, quads);
    for (uint32_t n = 1; n <= quads; n++)
        hx_buffer_put_u32(file, 4 * n);
    hx_buffer_print(file, HX_VTK_END);
}
