/* The AVX-512 kernel's source with its instructions emulated by SIMDe, so that any x86 processor can check
 * it. */
#include "lattice/diffusion/kernel_checks.h"

#if defined(HX_X86_KERNELS) && __has_include(<simde/x86/avx512.h>)

#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>

#ifndef __AVX512BW__
/* SIMDe 0.7 gives this alias the wrong number of arguments. */
#undef _mm512_madd_epi16
#define _mm512_madd_epi16 simde_mm512_madd_epi16

/* SIMDe 0.7 lacks the mask type, these six instructions and the one shuffle pattern that the kernel uses. */
#undef _mm512_shuffle_epi32
#undef _mm512_mask_shuffle_epi32
#undef _mm512_mulhi_epu16
#undef _mm512_cvtepu8_epi32
#undef _mm512_testn_epi32_mask
#undef _mm512_mask_cmpneq_epi32_mask
#define __mmask16 simde__mmask16
#define _MM_PERM_CDAB 0xb1
#define _mm512_shuffle_epi32 shuffle_words
#define _mm512_mask_shuffle_epi32(kept, mask, a, pattern)                                                    \
    _mm512_mask_blend_epi32(mask, kept, shuffle_words(a, pattern))
#define _mm512_mulhi_epu16 high_products
#define _mm512_cvtepu8_epi32 widen_bytes
#define _mm512_testn_epi32_mask(a, b) ((uint16_t)~_mm512_test_epi32_mask(a, b))
#define _mm512_mask_cmpneq_epi32_mask(mask, a, b) ((uint16_t)((mask) & ~_mm512_cmpeq_epi32_mask(a, b)))

typedef union {
    __m512i vector;
    uint32_t words[16];
    uint16_t halves[32];
} lanes;

static __m512i shuffle_words(__m512i a, int pattern)
{
    lanes in = {a}, out;
    for (int n = 0; n < 16; n++)
        out.words[n] = in.words[n / 4 * 4 + (pattern >> n % 4 * 2 & 3)];
    return out.vector;
}

static __m512i high_products(__m512i a, __m512i b)
{
    lanes product = {a}, factor = {b};
    for (int n = 0; n < 32; n++)
        product.halves[n] = (uint16_t)((uint32_t)product.halves[n] * factor.halves[n] >> 16);
    return product.vector;
}

static __m512i widen_bytes(__m128i a)
{
    uint8_t bytes[16];
    lanes out;
    memcpy(bytes, &a, sizeof bytes);
    for (int n = 0; n < 16; n++)
        out.words[n] = bytes[n];
    return out.vector;
}
#endif

#define AVX512
#define hx_kernel_avx512 emulated
#include "lattice/diffusion/kernel_avx512.c" /* NOLINT(bugprone-suspicious-include) */

int main(void)
{
    /* The kernel's other loops are those of the AVX2 kernel, which has its own test. */
    hx_kernel kernel = hx_kernel_portable;
    kernel.propose = emulated.propose;
    kernel.commit = emulated.commit;
    kernel.outside = emulated.outside;
    kernel.find = emulated.find;
    return check_kernel(&kernel);
}

#else

int main(void)
{
    return check_kernel(NULL);
}

#endif
