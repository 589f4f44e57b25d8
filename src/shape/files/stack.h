/* A segmented microscope image: a TIFF stack whose samples are labels. */
#ifndef HX_SHAPE_FILES_STACK_H
#define HX_SHAPE_FILES_STACK_H

#include "base/buffer.h"

enum { HX_MOST_STACK_SAMPLES = 1 << 27, HX_MOST_SLICES = 20000 };

typedef struct {
    int size[3];
    uint16_t *labels; /* x fastest; y runs down the rows, as in ImageJ */
    double pixel[3];  /* m; 0 on an axis for which the file gives none */
} hx_stack;

/* The caller frees `labels`, also on failure. */
bool hx_stack_read(const hx_buffer *content, hx_stack *stack, hx_error *error) HX_MUST_USE;

#endif
