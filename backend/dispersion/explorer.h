/* Depth-first branch and bound on all threads, in repeatable rounds. Each thread has its own stack
 * of open nodes; between rounds, those with little left take the shallowest nodes of the others. */
#pragma once

#include "dispersion/quest.h"

/* A node is `node_size` bytes, and begins with its bound as a double. */
typedef struct {
    emp_arena arena;
    size_t node_size;
    char *nodes;
    size_t count, capacity;
    void *current; /* the node being expanded */

    int32_t thread;
    uint64_t ticks;
    double cutoff; /* nodes whose bound does not exceed it are dropped */

    const emp_quest *quest;
    int32_t *plan; /* the best plan found in this round, if `found` */
    double value;
    bool found;
    bool halted;      /* set by an expander to end the whole search */
    char padding[64]; /* keeps threads off each other's cache lines */
} emp_stack;

/* Pushes the node's children, the most promising last, and adds to the stack's ticks. */
typedef void (*emp_expander)(void *context, void *node, emp_stack *stack);

typedef struct {
    emp_arena arena;
    emp_quest *quest;
    emp_expander expand;
    void *context;
    emp_stack *stacks;
    double floor; /* only plans above it are sought */
    uint64_t round_ticks;
} emp_explorer;

/* False, with the quest's arena failed, if memory ran out. Release it either way. */
bool emp_explorer_create(emp_quest *quest, size_t node_size, emp_expander expand, void *context,
                         emp_explorer *explorer);
void emp_explorer_release(emp_explorer *explorer);

/* Forgets all open nodes and starts again. */
void emp_explorer_start(emp_explorer *explorer, const void *root, double floor);

/* Gives each thread about `ticks` of work. Returns the ticks taken by all. */
uint64_t emp_explorer_round(emp_explorer *explorer, uint64_t ticks);

bool emp_explorer_is_done(const emp_explorer *explorer);

/* No plan below the root exceeds this. */
double emp_explorer_bound(const emp_explorer *explorer);

/* Returns the copy on the stack, or NULL if memory ran out, which fails the round. */
void *emp_stack_push(emp_stack *stack, const void *node);

/* Keeps a plan with its true value if it beats the cutoff, and raises that. */
void emp_stack_offer(emp_stack *stack, const int32_t *plan, double value);
