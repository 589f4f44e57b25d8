/* Finds bad output paths before a simulation starts, without changing any file. Files are compared by
 * identity, so that no link or other spelling lets an output replace an input or another output. */
#ifndef HX_OUTPUT_CLAIMS_H
#define HX_OUTPUT_CLAIMS_H

#include "base/error.h"

/* Starts as {0}. */
typedef struct {
    struct hx_claim *items;
    int count;
} hx_claims;

/* Keeps outputs off this file; "-" is standard input. */
void hx_claims_protect(hx_claims *claims, const char *input);

/* Checks that a file can be written there; NULL or "-" is standard output. */
bool hx_claims_add(hx_claims *claims, const char *output, hx_error *error) HX_MUST_USE;

/* Checks that a folder takes new files, or that hx_folder_make() could make it. */
bool hx_claims_check_folder(const char *path, hx_error *error) HX_MUST_USE;

void hx_claims_free(hx_claims *claims);

/* The folder that holds `path`; the caller frees it. */
char *hx_path_folder(const char *path);

#endif
