/* The AVX2 kernel, on a processor that has those instructions. */
#include "lattice/diffusion/kernel_checks.h"

int main(void)
{
    return check_kernel(hx_kernel_choose("avx2"));
}
