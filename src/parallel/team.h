/* The threads of a rank. One leads, and hands out items of work to all, itself included. A step has a dozen
 * such rounds of a few microseconds each. That is too short to fork and join threads for, so they wait in a
 * loop between rounds. */
#ifndef HX_PARALLEL_TEAM_H
#define HX_PARALLEL_TEAM_H

#include <stdint.h>

typedef struct hx_team hx_team;

/* `thread` is below the team's size, and 0 for the leader. */
typedef void hx_task(void *context, int thread, uint32_t item);

hx_team *hx_team_create(int size);

/* Calls `lead` on this thread, while the others stand by. */
void hx_team_lead(hx_team *team, void (*lead)(void *context), void *context);

/* Calls `task` for each item, and returns when all are done. Each thread starts on an even share, the same
 * from call to call, and then helps the others. Outside hx_team_lead() the caller does everything. */
void hx_team_share(hx_team *team, hx_task *task, void *context, uint32_t items);

void hx_team_free(hx_team *team);

#endif
