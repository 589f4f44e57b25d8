#ifndef HX_BASE_CLOCK_H
#define HX_BASE_CLOCK_H

/* Seconds of wall time from some fixed moment. */
double hx_clock(void);

#endif
