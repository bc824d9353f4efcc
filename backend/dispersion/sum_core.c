/* Branch and bound on tangent planes, with the true distances of any space.
 *
 * As x^2 = x for shares of 0 and 1, any amount can move from the linear part to the diagonal. The
 * largest diagonal that leaves the function concave gives the tightest bound (Hammer and Rubin
 * 1970). It is positive for points of the plane, and negative for tables that are far from them. */
#include "dispersion/sum_core.h"

#include "dispersion/concave.h"
#include "dispersion/explorer.h"

#include <math.h>

enum { STEPS_PER_TANGENT = 12, MOST_TANGENTS = 200, SHIFT_TRIALS = 8 };

/* Followed by the shares, the slopes and the fixed flags. */
typedef struct {
    double bound;
    int32_t index, share; /* still to be fixed, unless the index is -1 */
    double values[];
} core_node;

typedef struct {
    double *buffers[2];
    emp_keyed *ranked;
    int32_t *plan;
} bench;

typedef struct {
    emp_quest *quest;
    emp_core core;
    int32_t measured; /* sites, the open ones first */
    double *matrix, *linear, *diagonal, *factor, *spacings, longest;
    int32_t trials;
    double good_shift, bad_shift;
    emp_quadratic function;
    bench *benches;
    emp_explorer explorer;
} core_search;

static const double *matrix_row(const void *context, int32_t index, double *buffer)
{
    (void)buffer;
    const core_search *search = context;
    return search->matrix + (size_t)index * search->core.open_count;
}

/* Adds a site's pairs with later open sites, the taken ones and existing facilities. */
static uint64_t measure_site(core_search *search, int32_t place)
{
    const emp_spread *spread = &search->quest->spread;
    const emp_core *core = &search->core;
    const size_t size = core->open_count;
    const bool open = place < core->open_count;
    const int32_t site = open ? core->open[place] : core->taken[place - size];
    double sum = 0;
    for (size_t other = place + 1; other < size; other++) {
        const double entry =
            spread->top_repulsion * emp_space_distance(spread->space, site, core->open[other]);
        search->matrix[place * size + other] = search->matrix[other * size + place] = entry;
        search->spacings[place] = fmin(search->spacings[place], entry);
        search->spacings[other] = fmin(search->spacings[other], entry);
        search->longest = fmax(search->longest, entry);
    }
    for (int32_t other = open ? 0 : place + 1 - core->open_count; other < core->taken_count;
         other++)
        sum +=
            2 * spread->top_repulsion * emp_space_distance(spread->space, site, core->taken[other]);
    for (int32_t other = spread->count; other < emp_spread_total(spread); other++)
        sum += emp_spread_repulsion(spread, 0, other) *
               emp_space_distance(spread->space, site, emp_existing_point(spread, other));
    *(open ? &search->linear[place] : &search->function.constant) += sum;
    return (size / 2 + core->taken_count + spread->existing_count + 1) *
           emp_distance_cost(spread->space);
}

/* A positive shift is a share of each site's distance to its nearest. A negative one runs over
 * twelve powers of ten, down to -1, at which the diagonal dominates. All leave room for rounding.
 */
static void set_diagonal(core_search *search, double shift)
{
    const int32_t size = search->core.open_count;
    const double unit = fmax(search->longest, 1e-100);
    for (int32_t at = 0; at < size; at++)
        search->diagonal[at] = fmax(shift, 0) * fmin(search->spacings[at], unit) -
                               unit * size * pow(1e-12, 1 + fmin(shift, 0));
}

static uint64_t try_shift(core_search *search)
{
    const uint64_t size = search->core.open_count;
    const double shift = (search->good_shift + search->bad_shift) / 2;
    set_diagonal(search, shift);
    const bool concave =
        emp_is_concave(search->matrix, search->diagonal, (int32_t)size, search->factor);
    *(concave ? &search->good_shift : &search->bad_shift) = shift;
    search->trials++;
    return size * size * size / 20 + 100;
}

static emp_ascent ascent_at(const core_search *search, core_node *node, int32_t thread)
{
    const size_t size = search->core.open_count;
    const bench *own = &search->benches[thread];
    return (emp_ascent){.function = &search->function,
                        .shares = node->values,
                        .slopes = node->values + size,
                        .fixed = (bool *)(node->values + 2 * size),
                        .buffers = {own->buffers[0], own->buffers[1]}};
}

static void start_branching(core_search *search)
{
    const size_t size = search->core.open_count;
    set_diagonal(search, search->good_shift);
    core_node *root = search->explorer.stacks[0].current;
    emp_ascent ascent = ascent_at(search, root, 0);
    for (size_t at = 0; at < size; at++) {
        search->matrix[at * size + at] = search->diagonal[at];
        ascent.slopes[at] = search->linear[at] -= search->diagonal[at];
    }
    for (size_t at = 0; at < size; at++)
        emp_ascent_add(&ascent, (int32_t)at, search->core.shares[at]);
    root->bound = INFINITY;
    root->index = -1;
    emp_explorer_start(&search->explorer, root, 0);
}

/* Takes the largest shares. The function is quadratic, so its slopes give the plan's value. */
static void offer_rounding(const core_search *search, emp_ascent *ascent, double value,
                           emp_stack *stack)
{
    const bench *own = &search->benches[stack->thread];
    const emp_core *core = &search->core;
    int32_t placed = core->taken_count, fractional = 0;
    for (int32_t at = 0; at < core->open_count; at++)
        if (ascent->shares[at] == 1)
            own->plan[placed++] = core->open[at];
        else if (ascent->shares[at] > 0)
            own->ranked[fractional++] = (emp_keyed){-ascent->shares[at], at};
    const int32_t missing = search->quest->spread.count - placed;
    if (missing > 0)
        emp_select_keyed(own->ranked, fractional, missing - 1);
    for (int32_t at = 0; at < fractional; at++) {
        const emp_keyed *entry = &own->ranked[at];
        if (at < missing)
            own->plan[placed++] = core->open[entry->item];
        own->ranked[at].key += at < missing; /* now its change */
        const double *row = matrix_row(search, entry->item, NULL);
        double slope = ascent->slopes[entry->item] + row[entry->item] * entry->key;
        for (int32_t earlier = 0; earlier < at; earlier++)
            slope += 2 * row[own->ranked[earlier].item] * own->ranked[earlier].key;
        value += slope * entry->key;
    }
    ascent->ticks += (uint64_t)fractional * fractional + core->open_count;
    emp_stack_offer(stack, own->plan, value);
}

/* Stops once the node is refuted, or surely cannot be. */
static emp_tangent climb(emp_ascent *ascent, double cutoff)
{
    emp_tangent tangent;
    bool moving = true;
    for (int32_t count = 0; count < MOST_TANGENTS; count++) {
        for (int32_t step = 0; step < STEPS_PER_TANGENT && moving; step++)
            moving = emp_ascent_step(ascent);
        tangent = emp_ascent_tangent(ascent);
        if (!moving || tangent.bound <= cutoff ||
            tangent.bound - tangent.value < (tangent.value - cutoff) / 2)
            break;
    }
    return tangent;
}

/* The free share whose rounding costs the most: far from whole, and far from other sites. */
static int32_t choose_index(const core_search *search, const emp_ascent *ascent)
{
    int32_t chosen = -1;
    double top = -1;
    for (int32_t at = 0; at < search->core.open_count; at++) {
        const double share = ascent->shares[at];
        const double merit = share * (1 - share) * (search->spacings[at] + 1e-6 * search->longest);
        if (!ascent->fixed[at] && merit > top) {
            top = merit;
            chosen = at;
        }
    }
    return chosen;
}

/* Whether two sites can change places in every plan. */
static bool are_alike(const core_search *search, int32_t first, int32_t second)
{
    const double *own = matrix_row(search, first, NULL), *other = matrix_row(search, second, NULL);
    bool alike = own[second] == 0 && search->linear[first] == search->linear[second];
    for (int32_t at = 0; alike && at < search->core.open_count; at++)
        alike = at == first || at == second || own[at] == other[at];
    return alike;
}

/* A site is left out together with its free duplicates; the other branch stands for taking any. */
static bool take_branch(const core_search *search, const core_node *node, emp_ascent *ascent)
{
    if (node->index < 0)
        return true;
    bool possible = emp_ascent_fix(ascent, node->index, node->share);
    for (int32_t at = 0; possible && node->share == 0 && at < search->core.open_count; at++)
        if (!ascent->fixed[at] && are_alike(search, node->index, at))
            possible = emp_ascent_fix(ascent, at, 0);
    return possible;
}

static void expand(void *context, void *current, emp_stack *stack)
{
    const core_search *search = context;
    core_node *node = current;
    emp_ascent ascent = ascent_at(search, node, stack->thread);
    if (take_branch(search, node, &ascent)) {
        const emp_tangent tangent = climb(&ascent, stack->cutoff);
        node->bound = fmin(node->bound, tangent.bound);
        if (tangent.bound > stack->cutoff)
            offer_rounding(search, &ascent, tangent.value, stack);
        if (tangent.bound > stack->cutoff &&
            emp_ascent_fix_settled(&ascent, tangent, stack->cutoff) > 0) {
            node->index = choose_index(search, &ascent);
            node->share = ascent.shares[node->index] < 0.5;
            emp_stack_push(stack, node);
            node->share = !node->share;
            emp_stack_push(stack, node);
        }
    }
    stack->ticks += ascent.ticks + 4 * (uint64_t)search->core.open_count;
}

static uint64_t core_round(void *state, uint64_t ticks)
{
    core_search *search = state;
    uint64_t taken = 0;
    while (taken < ticks && search->measured < search->core.open_count + search->core.taken_count)
        taken += measure_site(search, search->measured++);
    while (taken < ticks && search->trials < SHIFT_TRIALS) {
        taken += try_shift(search);
        if (search->trials == SHIFT_TRIALS)
            start_branching(search);
    }
    if (taken > 0)
        return taken;
    taken = emp_explorer_round(&search->explorer, ticks);
    emp_quest_bound(search->quest, emp_explorer_bound(&search->explorer));
    return taken;
}

static void release_core(void *state)
{
    emp_explorer_release(&((core_search *)state)->explorer);
}

emp_prover emp_sum_core_prover(emp_quest *quest, emp_core core)
{
    emp_arena *arena = &quest->arena;
    const size_t size = core.open_count;
    core_search *search = EMP_NEW(arena, core_search, 1);
    if (!search)
        return (emp_prover){0};
    *search = (core_search){.quest = quest,
                            .core = core,
                            .matrix = EMP_NEW(arena, double, size *size),
                            .linear = EMP_NEW(arena, double, size),
                            .diagonal = EMP_NEW(arena, double, size),
                            .factor = EMP_NEW(arena, double, size *size),
                            .spacings = EMP_NEW(arena, double, size),
                            .good_shift = -1,
                            .bad_shift = 1,
                            .benches = EMP_NEW(arena, bench, quest->search.threads)};
    search->function = (emp_quadratic){
        core.open_count, search->linear, search->diagonal, 0, matrix_row, search, 1};
    for (size_t at = 0; !arena->failed && at < size; at++)
        search->spacings[at] = INFINITY;
    for (int32_t thread = 0; !arena->failed && thread < quest->search.threads; thread++) {
        bench *own = &search->benches[thread];
        *own = (bench){{EMP_NEW(arena, double, size), EMP_NEW(arena, double, size)},
                       EMP_NEW(arena, emp_keyed, size),
                       EMP_NEW(arena, int32_t, quest->spread.count)};
        for (int32_t at = 0; own->plan && at < core.taken_count; at++)
            own->plan[at] = core.taken[at];
    }
    const size_t node_size = sizeof(core_node) + (2 * size + size / 8 + 1) * sizeof(double);
    emp_explorer_create(quest, node_size, expand, search, &search->explorer);
    return (emp_prover){search, core_round, release_core};
}
