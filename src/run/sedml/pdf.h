/* Charts as PDF, which is the form in which BioSimulators takes plots. */
#ifndef HX_RUN_SEDML_PDF_H
#define HX_RUN_SEDML_PDF_H

#include "base/buffer.h"

/* Appends a page that shows what hx_chart_draw() has drawn. It reads only the part of SVG that charts use. */
bool hx_pdf_from_chart(const hx_buffer *svg, hx_buffer *pdf, hx_error *error) HX_MUST_USE;

#endif
