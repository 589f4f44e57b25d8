/* Arithmetic on eight numbers at once. Each lane is rounded as a scalar would be, so the results do not
 * depend on the instruction set. */
#ifndef HX_BASE_LANES_H
#define HX_BASE_LANES_H

#include <stdint.h>

enum { HX_LANES = 8 };

typedef double hx_lanes __attribute__((vector_size(64), aligned(8), may_alias));

#define HX_AT(address) (*(hx_lanes *)(address))
#define HX_EACH_LANE(lane) for (int(lane) = 0; (lane) < HX_LANES; (lane)++)
#define HX_GATHER(from, at)                                                                                  \
    ((hx_lanes){(from)[(at)[0]], (from)[(at)[1]], (from)[(at)[2]], (from)[(at)[3]], (from)[(at)[4]],         \
                (from)[(at)[5]], (from)[(at)[6]], (from)[(at)[7]]})
#define HX_LANE_SUM(of)                                                                                      \
    ((((of)[0] + (of)[1]) + ((of)[2] + (of)[3])) + (((of)[4] + (of)[5]) + ((of)[6] + (of)[7])))

/* These work on the bits, since compilers do not vectorise comparisons of such wide types well. A value that
 * is tested for being positive must not be -0. */
typedef int64_t hx_lane_bits __attribute__((vector_size(64)));
#define HX_MAGNITUDE(of) ((hx_lanes)((hx_lane_bits)(of)&INT64_MAX))
#define HX_WHERE_POSITIVE(test, value) ((hx_lanes)((hx_lane_bits)(value) & -(hx_lane_bits)(test) >> 63))
#define HX_WHERE_NEGATIVE(test, value) ((hx_lanes)((hx_lane_bits)(value) & (hx_lane_bits)(test) >> 63))
#define HX_WHERE_FINITE(of)                                                                                  \
    HX_WHERE_NEGATIVE(((hx_lane_bits)(of)&INT64_MAX) - INT64_C(0x7FF0000000000000), of)
#define HX_SMALLER(one, other)                                                                               \
    ((hx_lanes)((hx_lane_bits)(other) ^                                                                      \
                (((hx_lane_bits)(one) ^ (hx_lane_bits)(other)) & (hx_lane_bits)((one) - (other)) >> 63)))

/* Compiles a static function once for each instruction set, of which the loader picks the best. */
#if defined(HX_X86_KERNELS) && defined(__GLIBC__) && !defined(__clang__)
#define HX_VECTORISED __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define HX_VECTORISED
#endif

#define HX_INLINE static inline __attribute__((always_inline))

static inline uint32_t hx_whole_lanes(uint32_t count)
{
    return (count + HX_LANES - 1) / HX_LANES * HX_LANES;
}

#endif
