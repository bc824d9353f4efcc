/* Branch and bound for every objective. A node confines each facility to a domain; its children cut
 * one domain in two. Facilities of one type with one domain are interchangeable, so a child says
 * only how many of them go to each side.
 *
 * A depth-first search says little about the bound until it ends. So once it has run for a while, a
 * second one gets a share of the time. That refutes targets between the best plan and the bound,
 * from the top down. */
#include "dispersion/domains.h"
#include "dispersion/explorer.h"
#include "dispersion/prover.h"

#include <float.h>
#include <math.h>

enum { PATIENCE_TICKS = 25 * EMP_ROUND_TICKS, PROOF_TURNS_PER_TARGET = 12 };

typedef struct {
    double bound;
    emp_domain domains[];
} branch_node;

typedef struct {
    emp_sieve sieve;
    emp_evaluator evaluator;
    int32_t *plan;
    char padding[64]; /* keeps threads off each other's cache lines */
} bench;

typedef struct {
    emp_quest *quest;
    const emp_hierarchy *cells;
    bench *benches;
    branch_node *root;
    emp_explorer proof, target;
    uint64_t proof_ticks, target_ticks, ticks_on_target;
    double stride; /* the share of the gap that the next target takes */
} brancher;

static int32_t sites_in(const emp_hierarchy *cells, const emp_domain *domain)
{
    int32_t count = 0;
    for (int lane = 0; lane < domain->count; lane++)
        count += cells->cells[domain->cells[lane]].end - cells->cells[domain->cells[lane]].begin;
    return count;
}

static int32_t count_twins(const emp_spread *spread, const emp_domain *domains, int32_t first)
{
    int32_t twins = 1;
    while (first + twins < spread->count && emp_is_twin(spread, domains, first + twins))
        twins++;
    return twins;
}

/* A cut does most where the domain is wide and shared, close to failing, and the score is low. */
static double merit_of(const emp_sieve *sieve, const emp_domain *domains, int32_t facility,
                       double cutoff)
{
    double slack = 0, score = DBL_MIN;
    for (int lane = 0; lane < domains[facility].count; lane++)
        slack += (sieve->outlooks[facility][lane] - cutoff) / domains[facility].count;
    for (int lane = 0; lane < EMP_LANES; lane++)
        score = EMP_MAX(score, sieve->scores[facility][lane]);
    const double merit = sieve->widths[facility] * count_twins(sieve->spread, domains, facility) /
                         fmax(slack, DBL_MIN);
    if (emp_spread_is_max_sum(sieve->spread))
        return merit;
    return 2 * sieve->spread->worst <= sieve->spread->count ? merit / score / score : merit / score;
}

/* The facility whose domain is to be cut, or -1 if no domain has two cells. */
static int32_t choose_facility(const emp_sieve *sieve, const emp_domain *domains, double cutoff)
{
    emp_keyed chosen = {-1, -1};
    for (int32_t facility = 0; facility < sieve->spread->count; facility++) {
        if (domains[facility].count < 2 || emp_is_twin(sieve->spread, domains, facility))
            continue;
        const double merit = merit_of(sieve, domains, facility, cutoff);
        if (chosen.item < 0 || merit > chosen.key)
            chosen = (emp_keyed){merit, facility};
    }
    return chosen.item;
}

/* The two lanes that are farthest apart. */
static void find_ends(emp_sieve *sieve, const emp_domain *domain, int ends[2])
{
    double width = -INFINITY;
    for (int lane = 1; lane < domain->count; lane++)
        for (int other = 0; other < lane; other++) {
            const double far = emp_sieve_farthest(sieve, domain->cells[lane], domain->cells[other]);
            if (far > width) {
                width = far;
                ends[0] = other;
                ends[1] = lane;
            }
        }
}

/* Each cell goes with the nearer end. The side with the better outlook comes second. */
static void cut_domain(emp_sieve *sieve, const emp_domain *domain, const double *outlook,
                       emp_domain sides[2])
{
    int ends[2] = {0, 1};
    find_ends(sieve, domain, ends);
    double best[2] = {-INFINITY, -INFINITY};
    sides[0] = sides[1] = (emp_domain){0};
    for (int lane = 0; lane < domain->count; lane++) {
        const int32_t cell = domain->cells[lane];
        const bool leans = emp_sieve_farthest(sieve, cell, domain->cells[ends[1]]) <
                           emp_sieve_farthest(sieve, cell, domain->cells[ends[0]]);
        const int side = lane == ends[1] || (lane != ends[0] && leans);
        sides[side].cells[sides[side].count++] = cell;
        best[side] = fmax(best[side], outlook[lane]);
    }
    if (best[0] > best[1])
        EMP_SWAP(emp_domain, sides[0], sides[1]);
}

/* Even shares are pushed last, and so tried first. */
static void push_shares(const brancher *tree, branch_node *node, int32_t first,
                        const emp_domain sides[2], emp_stack *stack)
{
    const emp_spread *spread = &tree->quest->spread;
    const int32_t twins = count_twins(spread, node->domains, first);
    const int32_t room[2] = {sites_in(tree->cells, &sides[0]), sites_in(tree->cells, &sides[1])};
    for (int32_t turn = 0; turn <= twins; turn++) {
        const int32_t share = turn % 2 ? twins - turn / 2 : turn / 2;
        if (share > room[1] || twins - share > room[0])
            continue;
        for (int32_t twin = 0; twin < twins; twin++)
            node->domains[first + twin] = sides[twin < share];
        emp_stack_push(stack, node);
    }
}

/* Every domain is one cell: a plan if all are single sites, and else the node is tried again. */
static void finish_node(const brancher *tree, branch_node *node, emp_stack *stack)
{
    bench *own = &tree->benches[stack->thread];
    const emp_spread *spread = &tree->quest->spread;
    for (int32_t facility = 0; facility < spread->count; facility++) {
        const emp_cell *cell = &tree->cells->cells[node->domains[facility].cells[0]];
        if (cell->left) {
            emp_stack_push(stack, node);
            return;
        }
        own->plan[facility] = cell->centre;
        for (int32_t other = 0; other < facility; other++)
            if (own->plan[other] == cell->centre)
                return;
    }
    emp_stack_offer(stack, own->plan, emp_evaluate(&own->evaluator, own->plan));
    stack->ticks +=
        (uint64_t)spread->count * emp_spread_total(spread) * emp_distance_cost(spread->space);
}

static void expand(void *context, void *current, emp_stack *stack)
{
    const brancher *tree = context;
    branch_node *node = current;
    emp_sieve *sieve = &tree->benches[stack->thread].sieve;
    sieve->ticks = 0;
    node->bound = fmin(node->bound, emp_sieve_narrow(sieve, node->domains, stack->cutoff));
    if (node->bound > stack->cutoff) {
        const int32_t facility = choose_facility(sieve, node->domains, stack->cutoff);
        if (facility < 0) {
            finish_node(tree, node, stack);
        } else {
            emp_domain sides[2];
            cut_domain(sieve, &node->domains[facility], sieve->outlooks[facility], sides);
            push_shares(tree, node, facility, sides, stack);
        }
    }
    stack->ticks += sieve->ticks + 20 * (uint64_t)sieve->spread->count;
}

/* A target that took as long as all before it was too bold; one that took little, too timid. */
static uint64_t pursue_target(brancher *tree, uint64_t ticks)
{
    emp_quest *quest = tree->quest;
    const uint64_t budget = tree->target_ticks - tree->ticks_on_target + 2 * EMP_ROUND_TICKS;
    const bool refuted = emp_explorer_is_done(&tree->target);
    if (refuted || tree->ticks_on_target > budget) {
        if (!refuted || tree->ticks_on_target > budget / 2)
            tree->stride /= refuted ? 1.5 : 3;
        else if (tree->ticks_on_target < budget / 8)
            tree->stride = fmin(1.5 * tree->stride, 0.5);
        tree->ticks_on_target = 0;
        emp_explorer_start(&tree->target, tree->root,
                           quest->bound - tree->stride * (quest->bound - quest->value));
    }
    const uint64_t taken = emp_explorer_round(&tree->target, ticks) + 1;
    tree->ticks_on_target += taken;
    tree->target_ticks += taken;
    emp_quest_bound(quest, emp_explorer_bound(&tree->target));
    return taken;
}

static uint64_t branch_round(void *state, uint64_t ticks)
{
    brancher *tree = state;
    if (emp_explorer_is_done(&tree->proof))
        return 0;
    if (tree->proof_ticks > PATIENCE_TICKS + PROOF_TURNS_PER_TARGET * tree->target_ticks)
        return pursue_target(tree, ticks);
    const uint64_t taken = emp_explorer_round(&tree->proof, ticks);
    tree->proof_ticks += taken;
    emp_quest_bound(tree->quest, emp_explorer_bound(&tree->proof));
    return taken;
}

static void release_brancher(void *state)
{
    brancher *tree = state;
    emp_explorer_release(&tree->proof);
    emp_explorer_release(&tree->target);
}

emp_prover emp_branch_prover(emp_quest *quest, const emp_hierarchy *cells)
{
    const emp_spread *spread = &quest->spread;
    emp_arena *arena = &quest->arena;
    const size_t node_size = (sizeof(branch_node) + spread->count * sizeof(emp_domain) + 7) / 8 * 8;
    brancher *tree = EMP_NEW(arena, brancher, 1);
    if (!tree)
        return (emp_prover){0};
    *tree = (brancher){.quest = quest,
                       .cells = cells,
                       .benches = EMP_NEW(arena, bench, quest->search.threads),
                       .root = emp_arena_new(arena, 1, node_size),
                       .stride = 0.2};
    for (int32_t thread = 0; !arena->failed && thread < quest->search.threads; thread++) {
        bench *own = &tree->benches[thread];
        own->plan = EMP_NEW(arena, int32_t, spread->count);
        emp_sieve_create(arena, spread, cells, &own->sieve);
        emp_evaluator_prepare(arena, spread, &own->evaluator);
    }
    if (emp_explorer_create(quest, node_size, expand, tree, &tree->proof) &&
        emp_explorer_create(quest, node_size, expand, tree, &tree->target)) {
        tree->root->bound = INFINITY;
        for (int32_t facility = 0; facility < spread->count; facility++)
            tree->root->domains[facility].count = 1;
        emp_explorer_start(&tree->proof, tree->root, 0);
    }
    return (emp_prover){tree, branch_round, release_brancher};
}
