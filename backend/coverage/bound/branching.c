#include "coverage/bound/branching.h"

#include <math.h>
#include <string.h>

enum { ITERATIONS_PER_CHECK = 10, MOST_CHECKS = 60, MOST_PARENTS = 64 };

static const double NODE_MEMORY = 256e6, ROUND_NANOSECONDS = 5e6;

/* A node is split once its bound is within this part of its excess from the relaxation's value. */
static const double NEAR_ENOUGH = 0.5;

typedef struct {
    double bound;
    int32_t site; /* to branch on; -1 if nothing is below */
    uint8_t *states;
    float *amounts;
    float *prices;
} node;

/* One node to be solved, and what came of it. */
typedef struct {
    int32_t parent, child;
    emp_site_state choice;
    double plan_value; /* of the rounded plan, or 0 */
    bool is_short;     /* that has fewer sites than the count */
    int32_t *plan;
    uint64_t work;
} job;

typedef struct {
    emp_cover_lp relaxation;
    emp_hits hits;
    int32_t *blocked;
    int32_t *depths; /* per row, as differences */
    emp_keyed *order;
} bench;

struct emp_cover_tree {
    emp_arena arena, tree_arena;
    emp_cover_run *run;
    const emp_matrix *matrix;
    const emp_cover_sites *sites;
    bench *benches; /* per worker */
    job *jobs;
    emp_facility *plan;
    node *nodes;
    emp_keyed *heap; /* keys are negated bounds */
    int32_t *spare;
    size_t heap_count;
    int32_t node_count, most_nodes, spare_count, most_parents, parents_per_round;
    double cutoff;
    double unproven; /* the best value in the matrix, which may overrate its plan */
};

emp_cover_tree *emp_cover_tree_open(emp_cover_run *run, const emp_matrix *matrix,
                                    const emp_cover_sites *sites)
{
    emp_arena arena = {0};
    emp_cover_tree *tree = EMP_NEW(&arena, emp_cover_tree, 1);
    if (!tree)
        return NULL;
    const double node_size = 200 + 5.0 * matrix->site_count + 4.0 * matrix->row_count;
    *tree = (emp_cover_tree){.arena = arena, .run = run, .matrix = matrix, .sites = sites};
    tree->most_nodes = (int32_t)fmax(NODE_MEMORY / node_size, 4);
    tree->most_parents = EMP_MAX(MOST_PARENTS, run->search.threads);
    tree->benches = EMP_NEW(&tree->arena, bench, run->search.threads);
    for (int32_t at = 0; !tree->arena.failed && at < run->search.threads; at++) {
        bench *opened = &tree->benches[at];
        opened->blocked = EMP_NEW(&tree->arena, int32_t, matrix->site_count);
        opened->depths = EMP_NEW(&tree->arena, int32_t, (size_t)matrix->row_count + 1);
        opened->order = EMP_NEW(&tree->arena, emp_keyed, matrix->site_count);
        emp_cover_lp_open(&tree->arena, matrix, &opened->relaxation);
    }
    if (!tree->arena.failed)
        return tree;
    emp_cover_tree_close(tree);
    return NULL;
}

void emp_cover_tree_close(emp_cover_tree *tree)
{
    if (!tree)
        return;
    for (int32_t at = 0; tree->benches && at < tree->run->search.threads; at++)
        emp_arena_release(&tree->benches[at].hits.arena);
    emp_arena_release(&tree->tree_arena);
    emp_arena_release(&tree->arena);
}

static int32_t new_node(emp_cover_tree *tree)
{
    if (tree->spare_count > 0)
        return tree->spare[--tree->spare_count];
    emp_arena *arena = &tree->tree_arena;
    tree->nodes[tree->node_count] =
        (node){.states = EMP_NEW(arena, uint8_t, tree->matrix->site_count),
               .amounts = EMP_NEW(arena, float, tree->matrix->site_count),
               .prices = EMP_NEW(arena, float, tree->matrix->row_count)};
    return tree->node_count++;
}

static void save(const emp_cover_lp *relaxation, node *saved)
{
    memcpy(saved->states, relaxation->states, (size_t)relaxation->matrix->site_count);
    for (int32_t site = 0; site < relaxation->matrix->site_count; site++)
        saved->amounts[site] = (float)relaxation->amounts[site];
    for (int32_t row = 0; row < relaxation->matrix->row_count; row++)
        saved->prices[row] = (float)relaxation->prices[row];
}

static void restore(const node *saved, emp_cover_lp *relaxation)
{
    memcpy(relaxation->states, saved->states, (size_t)relaxation->matrix->site_count);
    for (int32_t site = 0; site < relaxation->matrix->site_count; site++)
        relaxation->amounts[site] = saved->amounts[site];
    for (int32_t row = 0; row < relaxation->matrix->row_count; row++)
        relaxation->prices[row] = saved->prices[row];
}

/* The free site whose amount is most in doubt, weighed by what it covers. */
static int32_t choose_site(const emp_cover_lp *relaxation)
{
    emp_keyed best = {-1, -1};
    for (int32_t at = 0; at < relaxation->free_count; at++) {
        const int32_t site = relaxation->free_sites[at];
        const double amount = relaxation->amounts[site];
        const double doubt = (amount + 1e-6) * (1.02 - amount) / relaxation->site_steps[site];
        if (relaxation->states[site] == EMP_SITE_FREE && doubt > best.key)
            best = (emp_keyed){doubt, site};
    }
    return best.item;
}

emp_status emp_cover_tree_plant(emp_cover_tree *tree, const emp_cover_lp *root)
{
    emp_arena *arena = &tree->tree_arena;
    emp_arena_release(arena);
    tree->node_count = tree->spare_count = 0;
    tree->heap_count = 0;
    tree->unproven = 0;
    tree->parents_per_round = (tree->run->search.threads + 1) / 2;
    tree->nodes = EMP_NEW(arena, node, tree->most_nodes);
    tree->heap = EMP_NEW(arena, emp_keyed, tree->most_nodes);
    tree->spare = EMP_NEW(arena, int32_t, tree->most_nodes);
    tree->jobs = EMP_NEW(arena, job, 2 * tree->most_parents);
    tree->plan = EMP_NEW(arena, emp_facility, tree->run->count);
    for (int32_t at = 0; !arena->failed && at < 2 * tree->most_parents; at++)
        tree->jobs[at].plan = EMP_NEW(arena, int32_t, tree->run->count);
    const int32_t first = arena->failed ? 0 : new_node(tree);
    if (arena->failed)
        return EMP_OUT_OF_MEMORY(tree->run->error);
    save(root, &tree->nodes[first]);
    tree->nodes[first].bound = tree->run->bound;
    tree->nodes[first].site = choose_site(root);
    emp_heap_push(tree->heap, &tree->heap_count, (emp_keyed){-tree->run->bound, first});
    return EMP_OK;
}

/* A smaller plan that reaches the goal may leave no room for the count, yet it refutes a proof. */
static bool allows_fewer(const emp_cover_tree *tree)
{
    return tree->run->goal > 0 && tree->sites->spacing > 0;
}

static void open_site(const emp_cover_tree *tree, bench *work, int32_t site)
{
    const emp_cover_sites *sites = tree->sites;
    work->relaxation.states[site] = EMP_SITE_OPEN;
    if (sites->spacing == 0)
        return;
    emp_finder_near(&sites->finder, sites->finder.points[site], sites->spacing, &work->hits);
    for (int32_t hit = 0; hit < work->hits.count; hit++)
        work->relaxation.states[work->hits.members[hit]] = EMP_SITE_SHUT;
}

/* Shuts the sites whose score is so low that opening them would bring the bound down to the cutoff.
 */
static int32_t shut_hopeless(const emp_cover_tree *tree, emp_cover_lp *relaxation)
{
    const int32_t wanted = EMP_MIN(relaxation->wanted, relaxation->free_count);
    const double last_in = -relaxation->ranks[wanted - 1].key;
    int32_t shut = 0;
    for (int32_t at = wanted; at < relaxation->free_count; at++) {
        const emp_keyed rank = relaxation->ranks[at];
        if (emp_cover_tighten(tree->run, relaxation->bound - last_in +
                                             relaxation->scores[rank.item]) <= tree->cutoff)
            relaxation->states[rank.item] = EMP_SITE_SHUT;
        shut += relaxation->states[rank.item] == EMP_SITE_SHUT;
    }
    return shut;
}

static double value_of_plan(const emp_matrix *matrix, const int32_t *plan, int32_t count,
                            int32_t *depths)
{
    for (int32_t at = 0; at < count; at++)
        for (int64_t span = matrix->start[plan[at]]; span < matrix->start[plan[at] + 1]; span++) {
            depths[matrix->spans[span].begin]++;
            depths[matrix->spans[span].end]--;
        }
    double value = matrix->base;
    for (int32_t row = 0, depth = 0; row < matrix->row_count; row++) {
        depth += depths[row];
        depths[row] = 0;
        value += depth > 0 && row < emp_demand_rows(matrix) ? matrix->weights[row] : 0;
    }
    return value;
}

/* Takes the open sites, and then those with the largest amounts. */
static void round_to_plan(const emp_cover_tree *tree, bench *work, job *task)
{
    const emp_cover_lp *relaxation = &work->relaxation;
    size_t waiting = 0;
    for (int32_t site = 0; site < tree->matrix->site_count; site++) {
        const uint8_t state = relaxation->states[site];
        work->blocked[site] = 0;
        if (state != EMP_SITE_SHUT)
            emp_heap_push(
                work->order, &waiting,
                (emp_keyed){state == EMP_SITE_OPEN ? -2 : -relaxation->amounts[site], site});
    }
    int32_t count = 0;
    while (waiting > 0 && count < tree->run->count) {
        const int32_t site = emp_heap_pop(work->order, &waiting).item;
        if (work->blocked[site])
            continue;
        task->plan[count++] = site;
        emp_cover_sites_block(tree->sites, site, 1, work->blocked, &work->hits);
    }
    task->is_short = count < tree->run->count;
    if (!task->is_short || allows_fewer(tree))
        task->plan_value = value_of_plan(tree->matrix, task->plan, count, work->depths);
}

/* Lowers the node's bound until it is cut off, or clearly will not be. True if it needs children.
 */
static bool tighten(const emp_cover_tree *tree, emp_cover_lp *relaxation, node *child)
{
    for (int check = 0; check < MOST_CHECKS; check++) {
        if (relaxation->wanted == 0 ||
            relaxation->free_count <= (allows_fewer(tree) ? 0 : relaxation->wanted))
            return false;
        emp_cover_lp_iterate(relaxation, ITERATIONS_PER_CHECK);
        child->bound = fmin(child->bound, emp_cover_tighten(tree->run, relaxation->bound));
        if (child->bound <= tree->cutoff || emp_search_overdue(&tree->run->search))
            return false;
        const int32_t shut = shut_hopeless(tree, relaxation);
        if (check > 0 &&
            child->bound - relaxation->value < NEAR_ENOUGH * (child->bound - tree->cutoff))
            break;
        if (shut > relaxation->free_count / 5)
            emp_cover_lp_begin(relaxation, tree->run->count);
    }
    return true;
}

static void solve_child(int32_t index, int32_t worker, void *context)
{
    const emp_cover_tree *tree = context;
    job *task = &tree->jobs[index];
    bench *work = &tree->benches[worker];
    emp_cover_lp *relaxation = &work->relaxation;
    const node *parent = &tree->nodes[task->parent];
    node *child = &tree->nodes[task->child];
    restore(parent, relaxation);
    relaxation->work = 2000 + 4 * (uint64_t)tree->matrix->row_count;
    if (task->choice == EMP_SITE_OPEN)
        open_site(tree, work, parent->site);
    else
        relaxation->states[parent->site] = EMP_SITE_SHUT;
    emp_cover_lp_begin(relaxation, tree->run->count);
    child->bound = parent->bound;
    child->site = -1;
    const bool has_children = tighten(tree, relaxation, child);
    if (child->bound > tree->cutoff)
        round_to_plan(tree, work, task);
    if (has_children) {
        child->site = choose_site(relaxation);
        save(relaxation, child);
    }
    task->work = relaxation->work;
}

static void take_result(emp_cover_tree *tree, const job *task)
{
    emp_cover_run *run = tree->run;
    const node *child = &tree->nodes[task->child];
    if (task->plan_value > fmax(run->best.value, tree->unproven) + EMP_SLIGHT / 16) {
        tree->unproven = task->plan_value;
        for (int32_t at = 0; !task->is_short && at < run->count; at++)
            tree->plan[at] = tree->sites->list[task->plan[at]];
        if (!task->is_short)
            emp_cover_try(run, tree->plan);
    }
    if (child->site >= 0)
        emp_heap_push(tree->heap, &tree->heap_count, (emp_keyed){-child->bound, task->child});
    else
        tree->spare[tree->spare_count++] = task->child;
    if (task->choice == EMP_SITE_SHUT)
        tree->spare[tree->spare_count++] = task->parent;
}

static bool has_work(const emp_cover_tree *tree)
{
    return tree->heap_count > 0 && -tree->heap[0].key > tree->cutoff &&
           tree->most_nodes - tree->node_count + tree->spare_count >= 2;
}

emp_status emp_cover_tree_round(emp_cover_tree *tree, uint64_t *work, bool *ended)
{
    emp_cover_run *run = tree->run;
    tree->cutoff = fmax(emp_cover_cutoff(run), tree->unproven);
    int32_t count = 0;
    while (count < 2 * tree->parents_per_round && has_work(tree)) {
        const int32_t parent = emp_heap_pop(tree->heap, &tree->heap_count).item;
        for (emp_site_state choice = EMP_SITE_OPEN; choice <= EMP_SITE_SHUT; choice++) {
            job *task = &tree->jobs[count++];
            *task = (job){
                .parent = parent, .child = new_node(tree), .choice = choice, .plan = task->plan};
        }
    }
    if (tree->tree_arena.failed)
        return EMP_OUT_OF_MEMORY(run->error);
    emp_parallel_for(run->search.threads, count, solve_child, tree);
    for (int32_t at = 0; at < run->search.threads; at++)
        if (tree->benches[at].hits.arena.failed)
            return EMP_OUT_OF_MEMORY(run->error);
    if (!emp_cover_round_counts(run))
        return EMP_OK;
    double spent = 1;
    for (int32_t at = 0; at < count; at++) {
        take_result(tree, &tree->jobs[at]);
        spent += (double)tree->jobs[at].work;
    }
    *work += (uint64_t)spent;
    const double fitting = ROUND_NANOSECONDS * run->search.threads * count / 2 / spent;
    tree->parents_per_round = (int32_t)fmin(fmax(fitting, run->search.threads), tree->most_parents);
    const double highest = tree->heap_count ? -tree->heap[0].key : 0;
    run->bound = fmin(run->bound, fmax(highest, fmax(tree->cutoff, tree->unproven)));
    *ended = !has_work(tree);
    return EMP_OK;
}
