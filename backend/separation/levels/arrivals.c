/* Every open candidate arrives, twins included, so a spot with many candidates is likelier to be
 * taken first. Each order has its own random stream: the threads do not change the result. */
#include "separation/levels/arrivals.h"

#include "base/basics.h"
#include "base/random.h"

#include <string.h>

enum { MOST_BATCH = 1 << 16, TASKS_PER_THREAD = 4, EFFORT_PER_ARRIVAL = 6 };

typedef struct emp_arrival_worker {
    emp_lookout lookout; /* its arena holds the rest too */
    int32_t *order;
    bool *chosen, *blocked;
    char padding[64]; /* keeps workers off each other's cache lines */
} arrival_worker;

typedef struct {
    const emp_arrivals *arrivals;
    int32_t size, task_count;
    int32_t *counts; /* per order */
} batch;

bool emp_arrivals_begin(emp_arrivals *arrivals, const emp_distinct *distinct,
                        const emp_graph *neighbourhoods, int32_t wanted, const emp_search *search)
{
    *arrivals =
        (emp_arrivals){.distinct = distinct, .seed = search->control.seed, .wanted = wanted};
    const emp_sites *sites = &distinct->sites;
    arrivals->orders = EMP_NEW(&arrivals->arena, int32_t, sites->count + 1);
    arrivals->workers = EMP_NEW(&arrivals->arena, arrival_worker, search->threads);
    bool succeeded = !arrivals->arena.failed;
    while (succeeded && wanted > 0 && arrivals->threads < search->threads) {
        arrival_worker *worker = &arrivals->workers[arrivals->threads++];
        emp_arena *arena = &worker->lookout.hits.arena;
        worker->lookout = (emp_lookout){.sites = sites, .neighbourhoods = neighbourhoods};
        worker->order = EMP_NEW(arena, int32_t, distinct->all->count);
        worker->chosen = EMP_NEW(arena, bool, sites->count);
        worker->blocked = EMP_NEW(arena, bool, sites->count);
        succeeded = !arena->failed;
    }
    return succeeded;
}

/* Leaves the end state in the worker's `chosen`, and gives its count. */
static int32_t simulate(const emp_arrivals *arrivals, arrival_worker *worker, int32_t number)
{
    const emp_distinct *distinct = arrivals->distinct;
    const int32_t arrival_count = distinct->all->count;
    emp_random random = emp_random_stream(~arrivals->seed, number);
    memcpy(worker->order, distinct->site_of, arrival_count * sizeof *worker->order);
    emp_random_shuffle(&random, worker->order, arrival_count);
    memset(worker->chosen, false, distinct->sites.count);
    memset(worker->blocked, false, distinct->sites.count);
    int32_t count = 0;
    for (int32_t at = 0; at < arrival_count; at++) {
        const int32_t site = worker->order[at];
        if (worker->blocked[site])
            continue;
        const emp_site_list around = emp_look_around(&worker->lookout, site);
        for (int32_t other = 0; other < around.count; other++)
            worker->blocked[around.sites[other]] = true;
        worker->chosen[site] = true;
        count++;
    }
    worker->lookout.effort += EFFORT_PER_ARRIVAL * (arrival_count + 1);
    return count;
}

static void simulate_share(int32_t task, int32_t worker, void *context)
{
    const batch *orders = context;
    const emp_arrivals *arrivals = orders->arrivals;
    for (int32_t at = task; at < orders->size; at += orders->task_count)
        orders->counts[at] = simulate(arrivals, &arrivals->workers[worker], arrivals->done + at);
}

/* Moves the workers' effort to the total; false if any ran out of memory. */
static bool collect_workers(emp_arrivals *arrivals)
{
    bool succeeded = true;
    for (int32_t at = 0; at < arrivals->threads; at++) {
        emp_lookout *lookout = &arrivals->workers[at].lookout;
        arrivals->effort += lookout->effort;
        lookout->effort = 0;
        succeeded = succeeded && !lookout->hits.arena.failed;
    }
    return succeeded;
}

int64_t emp_arrivals_advance(emp_arrivals *arrivals, emp_ledger *ledger, int64_t effort)
{
    const int64_t before = arrivals->effort;
    const int64_t each_thread = before ? 1 + effort / (before / arrivals->done) : 1;
    const int64_t size = EMP_MIN(each_thread * arrivals->threads, MOST_BATCH);
    batch orders = {.arrivals = arrivals,
                    .size = (int32_t)EMP_MIN(size, arrivals->wanted - arrivals->done),
                    .task_count = TASKS_PER_THREAD * arrivals->threads,
                    .counts = EMP_NEW(&arrivals->arena, int32_t, size)};
    if (orders.counts)
        emp_parallel_for(arrivals->threads, orders.task_count, simulate_share, &orders);
    bool succeeded = orders.counts && collect_workers(arrivals);
    for (int32_t at = 0; succeeded && at < orders.size; at++) {
        const int32_t count = orders.counts[at];
        if (arrivals->orders[count]++ > 0 || emp_ledger_is_stable(ledger, count))
            continue;
        simulate(arrivals, arrivals->workers, arrivals->done + at);
        succeeded = collect_workers(arrivals);
        emp_ledger_record(ledger, arrivals->workers->chosen);
    }
    ledger->arena.failed = ledger->arena.failed || !succeeded;
    arrivals->done += orders.size;
    emp_arena_drop(&arrivals->arena, orders.counts);
    return arrivals->effort - before;
}

void emp_arrivals_release(emp_arrivals *arrivals)
{
    for (int32_t at = 0; at < arrivals->threads; at++)
        emp_arena_release(&arrivals->workers[at].lookout.hits.arena);
    emp_arena_release(&arrivals->arena);
}
