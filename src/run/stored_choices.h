/* The choices of a job in its checkpoints. Those for the scan's first value belong to the job. Those for a
 * later value are stored under the run that made them, until all runs of that value are finished. */
#ifndef HX_RUN_STORED_CHOICES_H
#define HX_RUN_STORED_CHOICES_H

#include "checkpoint/file.h"

enum { HX_PART_FIRST_CHOICES = 3 };
#define HX_PART_RUN_CHOICES UINT32_MAX

/* The choices that the runs of one thread have made. Starts as {0}. */
typedef struct {
    struct {
        uint64_t run;
        hx_buffer record;
    } * items;
    int count;
} hx_made_choices;

/* Takes over the record, and forgets those of runs before `first_needed`. */
void hx_made_choices_add(hx_made_choices *made, uint64_t run, hx_buffer record, uint64_t first_needed);
void hx_made_choices_put(const hx_made_choices *made, hx_checkpoint_writer *writer);
void hx_made_choices_free(hx_made_choices *made);

/* Whether the checkpoint, which may be NULL, holds choices for a value of the scan; and under which name. */
bool hx_stored_choices_find(const hx_checkpoint *source, int scan_index, int replicates,
                            hx_record_name *name);

#endif
