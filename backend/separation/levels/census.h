/* Proves the gaps of a piece, by finding all of its levels. */
#pragma once

#include "separation/levels/ledger.h"

/* Zero it first, and release its arena last. It keeps what it has learnt about one piece. */
typedef struct {
    emp_arena arena;
    emp_piece *piece;
    int32_t words;            /* in a set of the piece's sites, or of its counts */
    uint64_t *neighbourhoods; /* a set per site */
    uint64_t *stack;
    struct emp_census_node *nodes;
    uint64_t *node_sets;
    int32_t *table;
    size_t node_count, node_capacity, set_capacity, table_size;
    int64_t effort, most_effort;
} emp_census;

/* Works for about `effort` steps on the smallest piece with open levels, which in the end becomes
 * `complete` or `too_hard`. Gives the steps taken, 0 if there is no such piece. A lack of memory
 * sets `failed` in the ledger's arena. */
int64_t emp_census_advance(emp_census *census, emp_ledger *ledger, const emp_graph *neighbourhoods,
                           int64_t effort);
