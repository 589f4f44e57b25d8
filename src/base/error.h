/* Errors travel up as values; only cli/ prints them and exits. */
#ifndef HX_BASE_ERROR_H
#define HX_BASE_ERROR_H

#include <stdbool.h>

#define HX_PRINTF(string, first) __attribute__((format(printf, string, first)))
#define HX_MUST_USE __attribute__((warn_unused_result))

/* The values are the program's exit statuses. */
typedef enum {
    HX_OK = 0,
    HX_FAILED = 1,  /* the run or its I/O failed */
    HX_USAGE = 2,   /* the command line is wrong */
    HX_INVALID = 3, /* the model is invalid */
    HX_REFUSED = 4, /* the model is valid, but a named feature or limit stops it */
    HX_STOPPED = 5  /* stopped early with a checkpoint */
} hx_status;

typedef struct {
    hx_status status;
    char message[1024];
} hx_error;

void hx_error_set(hx_error *error, hx_status status, const char *format, ...) HX_PRINTF(3, 4);

/* Fills `error` and yields false, for `return hx_fail(error, HX_INVALID, "...")`. */
#define hx_fail(...) (hx_error_set(__VA_ARGS__), false)

/* Puts "CONTEXT: " before the message. */
void hx_error_prefix(hx_error *error, const char *format, ...) HX_PRINTF(2, 3);

#endif
