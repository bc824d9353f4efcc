#include "dispersion/explorer.h"

#include <math.h>
#include <string.h>

/* A round is cut into slices, so that no thread waits long for work. */
enum { SLICE_TICKS = EMP_ROUND_TICKS / 8 };

static char *node_at(const emp_stack *stack, size_t place)
{
    return stack->nodes + place * stack->node_size;
}

static double bound_of(const void *node)
{
    double bound;
    memcpy(&bound, node, sizeof bound);
    return bound;
}

bool emp_explorer_create(emp_quest *quest, size_t node_size, emp_expander expand, void *context,
                         emp_explorer *explorer)
{
    *explorer = (emp_explorer){.quest = quest, .expand = expand, .context = context};
    emp_arena *arena = &explorer->arena;
    explorer->stacks = EMP_NEW(arena, emp_stack, quest->search.threads);
    for (int32_t thread = 0; explorer->stacks && thread < quest->search.threads; thread++)
        explorer->stacks[thread] =
            (emp_stack){.node_size = node_size,
                        .current = EMP_NEW(arena, char, node_size),
                        .thread = thread,
                        .quest = quest,
                        .plan = EMP_NEW(arena, int32_t, quest->spread.count)};
    quest->arena.failed |= arena->failed;
    return !quest->arena.failed;
}

void emp_explorer_release(emp_explorer *explorer)
{
    for (int32_t thread = 0; explorer->stacks && thread < explorer->quest->search.threads; thread++)
        emp_arena_release(&explorer->stacks[thread].arena);
    emp_arena_release(&explorer->arena);
    explorer->stacks = NULL;
}

void *emp_stack_push(emp_stack *stack, const void *node)
{
    if (!EMP_RESERVE(&stack->arena, stack->nodes, stack->capacity,
                     (stack->count + 1) * stack->node_size))
        return NULL;
    return memcpy(node_at(stack, stack->count++), node, stack->node_size);
}

void emp_stack_offer(emp_stack *stack, const int32_t *plan, double value)
{
    if (!(value > stack->cutoff))
        return;
    memcpy(stack->plan, plan, stack->quest->spread.count * sizeof *plan);
    stack->value = value;
    stack->found = true;
    stack->cutoff = emp_quest_cutoff(stack->quest, value);
}

void emp_explorer_start(emp_explorer *explorer, const void *root, double floor)
{
    for (int32_t thread = 0; thread < explorer->quest->search.threads; thread++)
        explorer->stacks[thread].count = 0;
    explorer->floor = floor;
    explorer->quest->arena.failed |= !emp_stack_push(explorer->stacks, root);
}

/* Moves the shallower half of the fullest stack's alternate nodes to an empty one. */
static void share_work(emp_explorer *explorer, emp_stack *idle)
{
    emp_stack *fullest = explorer->stacks;
    for (int32_t thread = 1; thread < explorer->quest->search.threads; thread++)
        if (explorer->stacks[thread].count > fullest->count)
            fullest = &explorer->stacks[thread];
    if (fullest->count < 2)
        return;
    size_t kept = 0;
    for (size_t place = 0; place < fullest->count; place++)
        if (place % 2 == 0)
            emp_stack_push(idle, node_at(fullest, place));
        else
            memmove(node_at(fullest, kept++), node_at(fullest, place), fullest->node_size);
    fullest->count = kept;
}

static void work_stack(int32_t task, int32_t worker, void *context)
{
    (void)worker;
    const emp_explorer *explorer = context;
    emp_stack *stack = &explorer->stacks[task];
    while (stack->count > 0 && stack->ticks < explorer->round_ticks && !stack->halted &&
           !stack->arena.failed) {
        const void *top = node_at(stack, --stack->count);
        stack->ticks += 20;
        if (bound_of(top) > stack->cutoff)
            explorer->expand(explorer->context, memcpy(stack->current, top, stack->node_size),
                             stack);
    }
}

static double cutoff_of(const emp_explorer *explorer)
{
    return fmax(explorer->floor, emp_quest_cutoff(explorer->quest, explorer->quest->value));
}

static uint64_t work_slice(emp_explorer *explorer)
{
    emp_quest *quest = explorer->quest;
    for (int32_t thread = 0; thread < quest->search.threads; thread++) {
        emp_stack *stack = &explorer->stacks[thread];
        stack->ticks = 0;
        stack->found = false;
        stack->cutoff = cutoff_of(explorer);
        if (stack->count == 0)
            share_work(explorer, stack);
    }
    emp_quest_run_tasks(quest, explorer->round_ticks, work_stack, explorer);
    uint64_t taken = 0;
    for (int32_t thread = 0; thread < quest->search.threads; thread++) {
        const emp_stack *stack = &explorer->stacks[thread];
        if (stack->found)
            emp_quest_offer(quest, stack->plan, stack->value);
        quest->arena.failed |= stack->arena.failed;
        taken += stack->ticks;
    }
    return taken;
}

uint64_t emp_explorer_round(emp_explorer *explorer, uint64_t ticks)
{
    const emp_quest *quest = explorer->quest;
    explorer->round_ticks = EMP_MIN(ticks, SLICE_TICKS);
    uint64_t taken = 0;
    while (taken < ticks * quest->search.threads && !emp_explorer_is_done(explorer) &&
           !quest->arena.failed)
        taken += work_slice(explorer);
    return taken;
}

bool emp_explorer_is_done(const emp_explorer *explorer)
{
    size_t open = 0;
    for (int32_t thread = 0; thread < explorer->quest->search.threads; thread++) {
        if (explorer->stacks[thread].halted)
            return true;
        open += explorer->stacks[thread].count;
    }
    return open == 0;
}

double emp_explorer_bound(const emp_explorer *explorer)
{
    double bound = cutoff_of(explorer);
    for (int32_t thread = 0; thread < explorer->quest->search.threads; thread++)
        for (size_t place = 0; place < explorer->stacks[thread].count; place++)
            bound = fmax(bound, bound_of(node_at(&explorer->stacks[thread], place)));
    return bound;
}
