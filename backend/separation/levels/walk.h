/* Finds the levels of a piece by walking from one of its proper solutions to another. */
#pragma once

#include "base/random.h"
#include "separation/levels/around.h"
#include "separation/levels/ledger.h"

typedef struct {
    emp_lookout lookout; /* its arena holds the rest too */
    emp_ledger *ledger;
    emp_random random;
    bool *chosen, *wanted;
    int32_t *blockers; /* per site: the chosen sites around it, itself included */
    int32_t *route, *evicted, *freed;
    int32_t count;
    int32_t next_piece;
} emp_walker;

/* Returns false if memory ran out. */
bool emp_walker_begin(emp_walker *walker, emp_lookout lookout, emp_ledger *ledger, uint64_t seed);

/* Walks in the pieces that have open levels, for about `effort` steps. Tells if any new level was
 * found. A lack of memory sets `failed` in the ledger's arena. */
bool emp_walker_advance(emp_walker *walker, int64_t effort);
