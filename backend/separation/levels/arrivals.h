/* Random sequential packing: sites arrive in random order, and each stays if it has room. */
#pragma once

#include "base/search.h"
#include "separation/disrupt/twins.h"
#include "separation/levels/around.h"
#include "separation/levels/ledger.h"

typedef struct {
    emp_arena arena;
    const emp_distinct *distinct;
    uint64_t seed;
    int32_t threads;
    int32_t wanted, done; /* orders */
    int32_t *orders;      /* per count: those that ended there */
    int64_t effort;
    struct emp_arrival_worker *workers;
} emp_arrivals;

/* Release it even after a failure. Returns false if memory ran out. */
bool emp_arrivals_begin(emp_arrivals *arrivals, const emp_distinct *distinct,
                        const emp_graph *neighbourhoods, int32_t wanted, const emp_search *search);

/* Simulates orders for about `effort` steps on each thread, and gives the steps taken. An end state
 * at a level that the ledger does not know goes into it; a lack of memory sets its `failed`. */
int64_t emp_arrivals_advance(emp_arrivals *arrivals, emp_ledger *ledger, int64_t effort);

void emp_arrivals_release(emp_arrivals *arrivals);
