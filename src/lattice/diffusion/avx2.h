/* What the files of the AVX2 kernel share. */
#ifndef HX_LATTICE_DIFFUSION_AVX2_H
#define HX_LATTICE_DIFFUSION_AVX2_H

#include "lattice/diffusion/hop.h"

#include <immintrin.h>

#define AVX2 __attribute__((target("avx2,bmi,bmi2")))

enum { WIDTH = 8 };

AVX2 static inline __m256i all(uint32_t value)
{
    return _mm256_set1_epi32((int)value);
}

AVX2 static inline __m256i load(const uint32_t *values)
{
    return _mm256_loadu_si256((const __m256i *)values);
}

AVX2 static inline void store(uint32_t *values, __m256i vector)
{
    _mm256_storeu_si256((__m256i *)values, vector);
}

AVX2 static inline uint32_t lanes_set(__m256i mask)
{
    return (uint32_t)_mm256_movemask_ps(_mm256_castsi256_ps(mask));
}

uint32_t hx_outside_avx2(const hx_place *places, uint32_t count, hx_zone bounds, uint32_t *indices);
uint32_t hx_find_avx2(const hx_place *places, uint32_t count, hx_place indices);

#endif
