/* What a geometry's memo holds. The copies of a model share one, so that a survey, the lattice after it, and
 * further replicates, scans and tasks do not work out the same things again. It changes no result. */
#ifndef HX_GEOMETRY_MEMO_H
#define HX_GEOMETRY_MEMO_H

#include "base/memo.h"
#include "geometry/space.h"

enum {
    HX_MEMO_BYTES = 128 << 20, /* holds about a million sites */
    HX_SITE_CHUNK = 32         /* sites are kept by cubes of this many voxels a side */
};

typedef enum { HX_MEMO_SURFACES, HX_MEMO_SURVEY, HX_MEMO_SITES, HX_MEMO_MEAN } hx_memo_subject;

/* It has no padding, so its bytes are its value. */
typedef struct {
    double low[3], high[3], origin[3], extent[3], radius;
    int32_t subject, kind, size[3];
    int16_t periodic, for_fields;
    hx_box box;
    int32_t sides[2];
    uint8_t regions[HX_NO_DOMAIN + 1]; /* by domain */
} hx_memo_key;

/* A key for something of a geometry, or of a space in one. The caller fills in `box` and `sides`. */
hx_memo_key hx_spatial_key(const hx_spatial *spatial, hx_memo_subject subject);
hx_memo_key hx_space_key(const hx_space *space, hx_memo_subject subject);

static inline hx_memo_bytes hx_key_bytes(const hx_memo_key *key)
{
    return (hx_memo_bytes){key, sizeof *key};
}

#endif
