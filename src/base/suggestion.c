#include "base/suggestion.h"

#include <ctype.h>
#include <string.h>

enum { LONGEST = 64 };

static int least(int a, int b)
{
    return a < b ? a : b;
}

static bool alike(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* The edit distance: the fewest insertions, deletions, replacements and swaps of neighbours that turn one
 * word into the other, ignoring case. */
static int edit_distance(const char *a, int a_length, const char *b, int b_length)
{
    int cost[LONGEST + 1][LONGEST + 1] = {{0}};
    for (int i = 0; i <= a_length; i++) {
        for (int j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            cost[i][j] = least(least(cost[i - 1][j], cost[i][j - 1]) + 1,
                               cost[i - 1][j - 1] + !alike(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && alike(a[i - 1], b[j - 2]) && alike(a[i - 2], b[j - 1]))
                cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    }
    return cost[a_length][b_length];
}

void hx_suggestion_consider(hx_suggestion *suggestion, const char *known)
{
    const char *typed = suggestion->typed, *dot = strchr(known, '.');
    int typed_length = (int)strnlen(typed, LONGEST), known_length = (int)strnlen(known, LONGEST);
    int distance = edit_distance(typed, typed_length, known, known_length);
    /* The user may have left out a local parameter's reaction, or typed only the start of a word. */
    if (dot && strcmp(dot + 1, typed) == 0)
        distance = 0;
    else if (typed_length >= 3 && strncmp(typed, known, (size_t)typed_length) == 0)
        distance = least(distance, 1);
    if (distance <= (typed_length + 1) / 3 && (!suggestion->best || distance < suggestion->distance)) {
        suggestion->best = known;
        suggestion->distance = distance;
    }
}

bool hx_suggestion_offer(const hx_suggestion *suggestion, const char *prefix, const char *advice,
                         hx_error *error)
{
    if (suggestion->best)
        return hx_fail(error, error->status, "%s; did you mean '%s%s'?", error->message, prefix,
                       suggestion->best);
    return hx_fail(error, error->status, "%s; %s", error->message, advice);
}
