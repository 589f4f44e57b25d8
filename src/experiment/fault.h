/* Why one part of an experiment cannot be carried out, kept so that the other parts can go on. */
#ifndef HX_EXPERIMENT_FAULT_H
#define HX_EXPERIMENT_FAULT_H

#include "base/error.h"
#include "base/memory.h"

/* `*fault` is NULL, or the first cause, which its owner frees. */
static inline void hx_fault_keep(hx_error **fault, const hx_error *cause)
{
    if (!*fault)
        *fault = hx_copy(cause, 1, sizeof *cause);
}

/* True if there is no fault; otherwise it becomes `error`. */
static inline bool hx_fault_absent(const hx_error *fault, hx_error *error)
{
    if (fault)
        *error = *fault;
    return !fault;
}

#endif
