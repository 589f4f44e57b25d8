#include "run/stored_choices.h"

#include "base/memory.h"

#include <stdlib.h>

void hx_made_choices_add(hx_made_choices *made, uint64_t run, hx_buffer record, uint64_t first_needed)
{
    int kept = 0;
    for (int n = 0; n < made->count; n++) {
        if (made->items[n].run >= first_needed)
            made->items[kept++] = made->items[n];
        else
            hx_buffer_free(&made->items[n].record);
    }
    made->count = kept + 1;
    made->items = hx_resize(made->items, (size_t)made->count, sizeof *made->items);
    made->items[kept].run = run;
    made->items[kept].record = record;
}

void hx_made_choices_put(const hx_made_choices *made, hx_checkpoint_writer *writer)
{
    for (int n = 0; n < made->count; n++)
        hx_checkpoint_put(writer, (hx_record_name){made->items[n].run, HX_PART_RUN_CHOICES},
                          made->items[n].record.bytes, made->items[n].record.length);
}

void hx_made_choices_free(hx_made_choices *made)
{
    for (int n = 0; n < made->count; n++)
        hx_buffer_free(&made->items[n].record);
    free(made->items);
    *made = (hx_made_choices){0};
}

bool hx_stored_choices_find(const hx_checkpoint *source, int scan_index, int replicates, hx_record_name *name)
{
    *name = (hx_record_name){UINT64_MAX, HX_PART_FIRST_CHOICES};
    if (!source || scan_index == 0)
        return source && hx_checkpoint_has(source, *name);
    for (size_t n = 0; n < hx_checkpoint_records(source); n++) {
        *name = hx_checkpoint_name(source, n);
        if (name->part == HX_PART_RUN_CHOICES && name->run / (uint64_t)replicates == (uint64_t)scan_index)
            return true;
    }
    return false;
}
