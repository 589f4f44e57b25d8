#include "plan/choices.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

hx_choices *hx_choices_create(const hx_network *network)
{
    static const hx_form forms[] = {[HX_ROLE_MOLECULES] = HX_FORM_COUNT,
                                    [HX_ROLE_NUMBER] = HX_FORM_CONTINUOUS,
                                    [HX_ROLE_GIVEN] = HX_FORM_GIVEN};
    const hx_model *model = network->model;
    hx_choices *choices = hx_allocate(1, sizeof *choices);
    *choices = (hx_choices){.molecules_per_amount = model->molecules_per_amount,
                            .species = hx_allocate((size_t)model->species_count, sizeof(hx_species_choice)),
                            .treatments = hx_allocate((size_t)network->channel_count, sizeof(hx_treatment)),
                            .compartment_boxes = hx_allocate((size_t)model->compartment_count, sizeof(int)),
                            .reaction_interval = INFINITY,
                            .census_interval = INFINITY};
    for (int s = 0; s < model->species_count; s++)
        choices->species[s].form = forms[network->roles[s]];
    for (int c = 0; c < network->channel_count; c++)
        choices->treatments[c] = HX_TREAT_COMPARTMENT;
    for (int c = 0; c < model->compartment_count; c++)
        choices->compartment_boxes[c] = HX_NONE;
    return choices;
}

static void *copy_if_any(const void *array, int count, size_t size)
{
    return array ? hx_copy(array, (size_t)count, size) : NULL;
}

hx_choices *hx_choices_copy(const hx_choices *choices, const hx_network *network)
{
    hx_choices *copy = hx_copy(choices, 1, sizeof *copy);
    copy->species = copy_if_any(choices->species, network->model->species_count, sizeof *copy->species);
    copy->treatments = copy_if_any(choices->treatments, network->channel_count, sizeof *copy->treatments);
    copy->boxes = copy_if_any(choices->boxes, choices->box_count, sizeof *copy->boxes);
    copy->compartment_boxes =
        copy_if_any(choices->compartment_boxes, network->model->compartment_count, sizeof(int));
    copy->walks = copy_if_any(choices->walks, choices->walk_count, sizeof *copy->walks);
    copy->species_walks = copy_if_any(choices->species_walks, choices->plan_species_count, sizeof(int));
    copy->space.reason = choices->space.reason ? hx_copy_text(choices->space.reason) : NULL;
    copy->notes = (hx_notes){0};
    hx_notes_append(&copy->notes, &choices->notes);
    return copy;
}

bool hx_choices_have_fields(const hx_choices *choices, const hx_network *network)
{
    for (int s = 0; s < network->model->species_count; s++)
        if (choices->species[s].form == HX_FORM_FIELD)
            return true;
    return false;
}

bool hx_tiles_fit(uint32_t voxels, uint32_t tiles, bool periodic)
{
    uint32_t fewest = periodic ? 2 : 1;
    return tiles >= fewest && (tiles == 1 || tiles % 2 == 0) && voxels <= (uint64_t)tiles * HX_LONGEST_EDGE &&
           (tiles == fewest || voxels / tiles >= HX_SHORTEST_EDGE);
}

bool hx_tile_row_fits(const hx_tile_row *row, const int32_t size[3], const int32_t tiles[3])
{
    int rows = 0;
    for (int axis = 0; axis < 3; axis++) {
        rows += tiles[axis] == 4;
        for (int32_t n = 0; n < 4 && tiles[axis] == 4; n++) {
            int32_t edge = hx_tile_start(size[axis], 4, row, n + 1) - hx_tile_start(size[axis], 4, row, n);
            if (edge < HX_SHORTEST_EDGE || edge > HX_LONGEST_EDGE)
                return row->starts[0] == 0;
        }
    }
    return row->starts[0] == 0 || rows == 1;
}

void hx_choices_free(hx_choices *choices)
{
    if (!choices)
        return;
    free(choices->space.reason);
    free(choices->species);
    free(choices->treatments);
    free(choices->boxes);
    free(choices->compartment_boxes);
    free(choices->walks);
    free(choices->species_walks);
    hx_notes_free(&choices->notes);
    free(choices);
}
