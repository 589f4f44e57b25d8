/* What a user asks to see of space: regions, a profile, and the tracks of molecules. */
#ifndef HX_MODEL_VIEW_H
#define HX_MODEL_VIEW_H

#include "base/error.h"

typedef enum { HX_ALONG_X = 1, HX_ALONG_Y, HX_ALONG_Z, HX_ALONG_R } hx_along;

typedef struct {
    char *name, *formula; /* the formula is known to compile: see model/formula.h */
} hx_named_region;

typedef struct {
    char *id;
    int molecules;
} hx_track_setting;

/* Zero means "not given". */
typedef struct {
    hx_named_region *regions;
    hx_track_setting *tracks;
    int region_count, track_count;
    hx_along along;
    int bins;
} hx_view;

/* These three check the text, and fail with HX_USAGE. */
bool hx_view_add_region(hx_view *view, const char *name, const char *formula, hx_error *error) HX_MUST_USE;
bool hx_view_set_along(hx_view *view, const char *text, hx_error *error) HX_MUST_USE; /* AXIS[:BINS] */
bool hx_view_add_track(hx_view *view, const char *text, hx_error *error) HX_MUST_USE; /* ID[:N] */

bool hx_view_tracks(const hx_view *view, const char *id);

char hx_along_letter(hx_along along);

/* Copies whatever `view` does not give and `fallback` does. Regions are merged by name. */
void hx_view_fill(hx_view *view, const hx_view *fallback);

void hx_view_free(hx_view *view);

#endif
