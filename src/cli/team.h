/* The threads that run members of an ensemble side by side. */
#ifndef HX_CLI_TEAM_H
#define HX_CLI_TEAM_H

/* The cores that this process may run on. */
int hx_team_cores(void);

/* Calls `work` once for each slot, each on a thread of its own if there are that many. */
void hx_team_run(int slots, void (*work)(void *context, int slot), void *context);

#endif
