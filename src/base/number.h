/* Numbers as text that pandas and R read with their defaults; NaN, Inf and -Inf are spelt so. */
#ifndef HX_BASE_NUMBER_H
#define HX_BASE_NUMBER_H

#include "base/buffer.h"

/* Whole numbers below 2^53 in full, others to 15 digits, which hides the noise of unit conversions. */
void hx_number_print(hx_buffer *buffer, double value);

/* With as many digits as it takes to read back the same double. */
void hx_number_print_exact(hx_buffer *buffer, double value);

/* The double that hx_number_print() stands for: 0.1 * 3 becomes 0.3. */
double hx_number_round(double value);

#endif
