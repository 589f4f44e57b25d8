#include "model/view.h"

#include "base/memory.h"
#include "model/formula.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_REGIONS = 1000, MOST_BINS = 100000, MOST_TRACKS = 1000000, DEFAULT_TRACKS = 100 };

static const char AXES[] = "xyzr";

static bool has_region(const hx_view *view, const char *name)
{
    for (int n = 0; n < view->region_count; n++)
        if (strcmp(view->regions[n].name, name) == 0)
            return true;
    return false;
}

static void append_region(hx_view *view, const char *name, const char *formula)
{
    *HX_APPEND(view->regions, view->region_count) =
        (hx_named_region){hx_copy_text(name), hx_copy_text(formula)};
}

bool hx_view_add_region(hx_view *view, const char *name, const char *formula, hx_error *error)
{
    static const char allowed[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_-.";
    if (!*name || name[strspn(name, allowed)])
        return hx_fail(
            error, HX_USAGE,
            "'%.60s' is not a name of letters, digits, '_', '-' and '.'; write NAME=FORMULA, as in "
            "'left=x<1'",
            name);
    if (has_region(view, name))
        return hx_fail(error, HX_USAGE, "two regions are named '%.60s'", name);
    if (view->region_count == MOST_REGIONS)
        return hx_fail(error, HX_USAGE, "there are more than %d regions", MOST_REGIONS);
    hx_expr *condition = hx_formula_compile(formula, error);
    if (!condition) {
        hx_error_prefix(error, "%.60s", name);
        return false;
    }
    hx_expr_free(condition);
    append_region(view, name, formula);
    return true;
}

/* Reads the ":N" that may end `text`, and leaves `count` alone without it. */
static bool read_count(const char *text, int most, int *count, hx_error *error)
{
    const char *colon = strchr(text, ':');
    if (!colon)
        return true;
    char *end;
    double value = strtod(colon + 1, &end);
    if (*end || !(value >= 1 && value <= most) || value != (int)value)
        return hx_fail(error, HX_USAGE, "'%.60s' needs a whole number from 1 to %d after the colon", text,
                       most);
    *count = (int)value;
    return true;
}

bool hx_view_set_along(hx_view *view, const char *text, hx_error *error)
{
    const char *axis = strcspn(text, ":") == 1 ? strchr(AXES, *text) : NULL;
    if (!axis)
        return hx_fail(error, HX_USAGE, "'%.60s' is not x, y, z or r, with or without bins as in x:20", text);
    view->along = (hx_along)(HX_ALONG_X + (axis - AXES));
    view->bins = 0;
    return read_count(text, MOST_BINS, &view->bins, error);
}

bool hx_view_add_track(hx_view *view, const char *text, hx_error *error)
{
    hx_track_setting *track = HX_APPEND(view->tracks, view->track_count);
    *track = (hx_track_setting){hx_copy_text(text), DEFAULT_TRACKS};
    track->id[strcspn(text, ":")] = 0;
    for (const hx_track_setting *other = view->tracks; other != track; other++)
        if (strcmp(other->id, track->id) == 0)
            return hx_fail(error, HX_USAGE, "'%.60s' is named twice", track->id);
    return read_count(text, MOST_TRACKS, &track->molecules, error);
}

bool hx_view_tracks(const hx_view *view, const char *id)
{
    for (int n = 0; n < view->track_count; n++)
        if (strcmp(view->tracks[n].id, id) == 0)
            return true;
    return false;
}

char hx_along_letter(hx_along along)
{
    return AXES[along - HX_ALONG_X];
}

void hx_view_fill(hx_view *view, const hx_view *fallback)
{
    for (int n = 0; n < fallback->region_count; n++)
        if (!has_region(view, fallback->regions[n].name))
            append_region(view, fallback->regions[n].name, fallback->regions[n].formula);
    for (int n = 0, count = view->track_count ? 0 : fallback->track_count; n < count; n++)
        *HX_APPEND(view->tracks, view->track_count) =
            (hx_track_setting){hx_copy_text(fallback->tracks[n].id), fallback->tracks[n].molecules};
    if (!view->along) {
        view->along = fallback->along;
        view->bins = fallback->bins;
    }
}

void hx_view_free(hx_view *view)
{
    for (int n = 0; n < view->region_count; n++) {
        free(view->regions[n].name);
        free(view->regions[n].formula);
    }
    for (int n = 0; n < view->track_count; n++)
        free(view->tracks[n].id);
    free(view->regions);
    free(view->tracks);
    *view = (hx_view){0};
}
