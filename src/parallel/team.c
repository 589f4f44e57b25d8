#include "parallel/team.h"

#include "base/memory.h"

#include <sched.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>
#include <time.h>

#ifdef _OPENMP
#include <omp.h>
#else
#define omp_get_thread_num() 0
#endif

enum { SPINS = 2000, YIELDS = 2000, NAP_NANOSECONDS = 50000 };

/* The items next .. end - 1, as next | end << 32. Its owner takes from the front, others from the back. */
typedef struct {
    _Atomic uint64_t range;
    char apart[120]; /* keeps shares two cache lines apart */
} share;

struct hx_team {
    share *shares;
    int size;
    atomic_bool standing_by;
    char apart[128]; /* keeps the rest off the cache lines that idle threads poll */
    /* Read only after an item has been claimed: no round ends before all its items are done. */
    hx_task *task;
    void *context;
    _Atomic uint32_t done;
};

hx_team *hx_team_create(int size)
{
    hx_team *team = hx_allocate_aligned(1, sizeof *team);
    team->size = size;
    team->shares = hx_allocate_aligned((size_t)size, sizeof *team->shares);
    return team;
}

void hx_team_free(hx_team *team)
{
    if (team)
        free(team->shares);
    free(team);
}

/* Spins at first, then yields, then sleeps, so that threads which outnumber the cores still make progress. */
static void wait_a_little(unsigned *waits)
{
    if (*waits < SPINS) {
#ifdef __x86_64__
        __builtin_ia32_pause();
#endif
    } else if (*waits < SPINS + YIELDS) {
        sched_yield();
    } else {
        nanosleep(&(struct timespec){.tv_nsec = NAP_NANOSECONDS}, NULL);
        return;
    }
    ++*waits;
}

static bool claim(share *from, bool own, uint32_t *item)
{
    uint64_t range = atomic_load_explicit(&from->range, memory_order_relaxed);
    while ((uint32_t)range < range >> 32) {
        *item = own ? (uint32_t)range : (uint32_t)(range >> 32) - 1;
        if (atomic_compare_exchange_weak(&from->range, &range, own ? range + 1 : range - (UINT64_C(1) << 32)))
            return true;
    }
    return false;
}

static bool work(hx_team *team, int thread)
{
    uint32_t done = 0, item;
    for (int n = 0; n < team->size && (n == 0 || done || thread == 0); n++)
        for (; claim(&team->shares[(thread + n) % team->size], n == 0, &item); done++)
            team->task(team->context, thread, item);
    if (done)
        atomic_fetch_add(&team->done, done);
    return done;
}

static void follow(hx_team *team, int thread)
{
    for (unsigned waits = 0; atomic_load(&team->standing_by); wait_a_little(&waits))
        if (work(team, thread))
            waits = 0;
}

void hx_team_lead(hx_team *team, void (*lead)(void *context), void *context)
{
    if (team->size == 1) {
        lead(context);
        return;
    }
    atomic_store(&team->standing_by, true);
#pragma omp parallel num_threads(team->size)
    if (omp_get_thread_num() == 0) {
        lead(context);
        atomic_store(&team->standing_by, false);
    } else {
        follow(team, omp_get_thread_num());
    }
}

void hx_team_share(hx_team *team, hx_task *task, void *context, uint32_t items)
{
    if (items < 2 || !atomic_load_explicit(&team->standing_by, memory_order_relaxed)) {
        for (uint32_t item = 0; item < items; item++)
            task(context, 0, item);
        return;
    }
    team->task = task;
    team->context = context;
    atomic_store_explicit(&team->done, 0, memory_order_relaxed);
    uint64_t size = (uint64_t)team->size;
    for (uint64_t thread = 0; thread < size; thread++) {
        uint64_t next = (items * thread + size - 1) / size, end = (items * (thread + 1) + size - 1) / size;
        atomic_store_explicit(&team->shares[thread].range, next | end << 32, memory_order_release);
    }
    work(team, 0);
    for (unsigned waits = 0; atomic_load_explicit(&team->done, memory_order_acquire) < items;)
        wait_a_little(&waits);
}
