/* "Did you mean": the known word that is nearest to a mistyped one. */
#ifndef HX_BASE_SUGGESTION_H
#define HX_BASE_SUGGESTION_H

#include "base/error.h"

/* Starts as {.typed = word}. */
typedef struct {
    const char *typed;
    const char *best; /* NULL while nothing is near */
    int distance;
} hx_suggestion;

void hx_suggestion_consider(hx_suggestion *suggestion, const char *known);

/* Appends the best word, after `prefix`, to the error's message, or the `advice` if no word is near. Returns
 * false. */
bool hx_suggestion_offer(const hx_suggestion *suggestion, const char *prefix, const char *advice,
                         hx_error *error);

#endif
