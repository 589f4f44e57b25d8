/* Lines of CSV, appended to a buffer. */
#ifndef HX_OUTPUT_CSV_H
#define HX_OUTPUT_CSV_H

#include "base/buffer.h"

/* Names are quoted where they need it, and one that a spreadsheet would run as a formula gets a
 * leading apostrophe. */
void hx_csv_text(hx_buffer *text, const char *name);
void hx_csv_header(hx_buffer *text, const char *const *names, int count);
void hx_csv_row(hx_buffer *text, const double *values, int count);

#endif
