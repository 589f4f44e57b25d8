#include "lattice/diffusion/kernel.h"

#include "base/memory.h"

#include <string.h>

const hx_kernel *hx_kernel_choose(const char *name)
{
#ifdef HX_X86_KERNELS
    bool avx2 =
        __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2");
    bool avx512 = avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw");
    const hx_kernel *usable[] = {avx512 ? &hx_kernel_avx512 : NULL, avx2 ? &hx_kernel_avx2 : NULL,
                                 &hx_kernel_portable};
#else
    const hx_kernel *usable[] = {&hx_kernel_portable};
#endif
    for (size_t n = 0; n < HX_LENGTH(usable); n++)
        if (usable[n] && (!name || strcmp(name, usable[n]->name) == 0))
            return usable[n];
    return NULL;
}

hx_steps hx_steps_make(const hx_grid *grid, int order)
{
    hx_steps steps = {0};
    for (int direction = 0; direction < HX_NEIGHBOURS; direction++) {
        const int8_t *step = grid->stencil[0][(direction + order) % HX_NEIGHBOURS];
        for (int axis = 0; axis < 3; axis++)
            steps.even[axis][direction] = step[axis];
        for (int parity = 0; parity < 4; parity++) {
            int j = parity % 2, k = parity / 2;
            steps.packed[parity][direction] =
                hx_place_pack(j == k ? step[0] : -step[0], k ? -step[1] : step[1], step[2]);
        }
    }
    return steps;
}
