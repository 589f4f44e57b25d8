/* The input is read as a TIFF stack. */
#include "fuzz/harness.h"

#include "shape/files/stack.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    hx_buffer content = {0};
    hx_buffer_add(&content, data, size);
    hx_error error = {0};
    hx_stack stack;
    bool fine = hx_stack_read(&content, &stack, &error);
    REQUIRE_EXPLAINED(fine, error);
    for (int axis = 0; fine && axis < 3; axis++)
        REQUIRE(stack.size[axis] > 0 && stack.pixel[axis] >= 0);
    free(stack.labels);
    hx_buffer_free(&content);
    return 0;
}
