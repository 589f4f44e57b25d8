/* The profiles of some species over time, thinned to as many times as a picture can show. */
#ifndef HX_OUTPUT_KYMOGRAPHS_H
#define HX_OUTPUT_KYMOGRAPHS_H

#include "base/buffer.h"

enum { HX_MOST_KYMOGRAPHS = 24, HX_MOST_KYMOGRAPH_BINS = 120 };

/* In a picture: the level of `top`, and that of a bin outside the species' compartment. */
enum { HX_TOP_LEVEL = 254, HX_NO_LEVEL = 255 };

/* Starts as zero, with the fields up to `width` filled. */
typedef struct {
    const int *species;
    char *units[HX_MOST_KYMOGRAPHS]; /* owned */
    int species_count, all_species, bins;
    char axis;
    double start, width; /* of the first bin, um */

    int doublings; /* frame n is of row n << doublings */
    int frame_count;
    double *values; /* by frame, then bin, then species */
} hx_kymographs;

/* Whether the row with this index is to be added. Rows are offered in order. */
bool hx_kymographs_want(const hx_kymographs *kymographs, int index);

/* Returns room for the next frame's values. */
double *hx_kymographs_add(hx_kymographs *kymographs);

/* Appends one byte for each frame and bin of entry `n` of the species, and returns the value of HX_TOP_LEVEL.
 * The highest few values are clipped to it, so that a brief peak or a noisy sliver does not darken the rest.
 */
double hx_kymographs_picture(const hx_kymographs *kymographs, int n, hx_buffer *levels);

/* Loading sets the cursor's `overrun` if the state does not fit. */
void hx_kymographs_save(const hx_kymographs *kymographs, hx_buffer *state);
void hx_kymographs_load(hx_kymographs *kymographs, hx_cursor *state);

void hx_kymographs_free(hx_kymographs *kymographs);

#endif
