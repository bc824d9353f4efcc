/* The default method: annealing and the exact searches take turns. Annealing gets fewer turns once
 * it has long found nothing.
 *
 * Points of the plane and the ellipsoid are measured as needed. Other spaces are tabulated, so the
 * search works on ever larger pools of well-spread sites, and can prove only if all sites fit. */
#include "dispersion/anneal.h"
#include "dispersion/methods.h"
#include "dispersion/prover.h"
#include "dispersion/start.h"

#include <math.h>

enum {
    FIRST_ROUND_TICKS = EMP_ROUND_TICKS / 128,
    MOST_POOLED_SITES = 5000,
    MOST_TABLE_ENTRIES = 40000000,
    FIRST_POOL = 250,
    MOST_GEODESICS = 20000,
    MOST_PROVERS = 3,
    CLUSTERS_ALONE = 24, /* facilities up to which max-min needs no help from pack */
    STALE_SHARE = 10,
    LONG_STALE_SHARE = 30
};

typedef struct {
    emp_quest *quest;
    emp_annealer *annealer;
    uint64_t round_ticks;
    uint64_t annealed, annealed_at_best;

    emp_anchors anchors;
    emp_hierarchy cells;
    int32_t prover_count;
    bool provers_find_plans; /* better than annealing does */
    emp_prover provers[MOST_PROVERS];
    double debts[MOST_PROVERS]; /* ticks taken beyond annealing's; infinite once finished */
} schedule;

static bool anneal(schedule *plan)
{
    emp_quest *quest = plan->quest;
    const double before = quest->value;
    const uint64_t ticks = emp_annealer_round(plan->annealer, plan->round_ticks);
    plan->annealed += ticks;
    if (quest->value > before)
        plan->annealed_at_best = plan->annealed;
    const bool stale = plan->annealed > 3 * plan->annealed_at_best || plan->provers_find_plans;
    const double share = plan->annealed > 30 * plan->annealed_at_best ? LONG_STALE_SHARE
                         : stale                                      ? STALE_SHARE
                                                                      : 1;
    for (int32_t at = 0; at < plan->prover_count; at++)
        plan->debts[at] -= (double)ticks * share;
    plan->round_ticks = EMP_MIN(plan->round_ticks * 3 / 2, EMP_ROUND_TICKS);
    return emp_quest_step(quest, ticks);
}

/* Anneals on a part of the sites for about as long as tabulating the next part will take. */
static void search_pool(schedule *plan)
{
    emp_quest *quest = plan->quest;
    emp_arena arena = {0};
    const uint64_t enough = plan->annealed + 1000 * quest->search.work;
    plan->annealer = emp_annealer_create(&arena, quest);
    while (plan->annealer && anneal(plan) && plan->annealed < enough)
        continue;
    quest->arena.failed |= arena.failed;
    emp_arena_release(&arena);
}

static bool pool_spread_sites(emp_quest *quest, int32_t size)
{
    const emp_spread *spread = &quest->spread;
    int32_t *sites = EMP_NEW(&quest->arena, int32_t, size);
    if (!sites)
        return false;
    const bool all = size == spread->site_count;
    for (int32_t at = 0; at < (all ? size : spread->count); at++)
        sites[at] = all ? at : quest->plan[at];
    if (!all && !emp_farthest_first(spread, false, spread->count, size, sites, NULL))
        quest->arena.failed = true;
    return !quest->arena.failed && emp_quest_pool_table(quest, sites, size);
}

static int32_t largest_pool(const emp_spread *spread)
{
    int32_t size = EMP_MIN(spread->site_count, MOST_POOLED_SITES);
    while ((int64_t)size * (size + spread->existing_count) > MOST_TABLE_ENTRIES)
        size--;
    return size;
}

/* False if the search cannot or need not go on. */
static bool reach_last_pool(schedule *plan)
{
    emp_quest *quest = plan->quest;
    const emp_spread *spread = &quest->spread;
    const emp_space *space = spread->space;
    if (emp_space_has_points(space) &&
        (space->kind == EMP_PLANE ||
         (int64_t)spread->site_count * space->count / 2 > MOST_GEODESICS))
        return emp_quest_pool_positions(quest);
    const int32_t largest = largest_pool(spread);
    if (largest < spread->count)
        return false;
    const bool costly = space->gap || space->kind == EMP_NETWORK;
    for (int32_t size = EMP_MAX(FIRST_POOL, 2 * spread->count); costly && 2 * size < largest;
         size *= 4) {
        if (!pool_spread_sites(quest, size))
            return false;
        search_pool(plan);
        if (!quest->running || quest->arena.failed)
            return false;
    }
    return pool_spread_sites(quest, largest);
}

static void add_prover(schedule *plan, emp_prover prover)
{
    if (prover.state)
        plan->provers[plan->prover_count++] = prover;
}

static void prepare_provers(schedule *plan)
{
    emp_quest *quest = plan->quest;
    const emp_spread *spread = &quest->spread;
    if (!emp_anchors_measure(quest, &plan->anchors) || !plan->anchors.values ||
        !emp_bound_by_anchors(quest, &plan->anchors))
        return;
    add_prover(plan, emp_max_sum_prover(quest, &plan->anchors));
    const bool one_type = spread->placed_type_count == 1;
    if (!emp_quest_pools_all(quest) ||
        (one_type && emp_spread_is_max_sum(spread) && quest->ruler.kind == EMP_STRAIGHT))
        return;
    if (one_type && emp_spread_is_max_min(spread) &&
        spread->top_repulsion * spread->weights[0] > 0) {
        plan->provers_find_plans = true;
        if (spread->count > CLUSTERS_ALONE)
            add_prover(plan, emp_packing_prover(quest, &plan->anchors));
        if (spread->count <= EMP_MOST_CLUSTERED_FACILITIES &&
            emp_hierarchy_build(quest, &plan->anchors, &plan->cells))
            add_prover(plan, emp_max_min_prover(quest, &plan->cells, &plan->anchors));
    } else if (spread->count <= EMP_MOST_BRANCHED_FACILITIES &&
               emp_hierarchy_build(quest, &plan->anchors, &plan->cells) &&
               emp_hierarchy_tabulate(quest, &plan->cells)) {
        add_prover(plan, emp_branch_prover(quest, &plan->cells));
    }
}

static bool take_turn(schedule *plan)
{
    int32_t next = -1;
    for (int32_t at = 0; at < plan->prover_count; at++)
        if (plan->debts[at] < (next < 0 ? 0 : plan->debts[next]))
            next = at;
    if (next < 0)
        return anneal(plan);
    const uint64_t ticks = plan->provers[next].round(plan->provers[next].state, plan->round_ticks);
    plan->debts[next] += ticks ? (double)ticks : INFINITY;
    return emp_quest_step(plan->quest, ticks);
}

void emp_disperse_automatically(emp_quest *quest)
{
    schedule plan = {.quest = quest, .round_ticks = FIRST_ROUND_TICKS};
    if (!reach_last_pool(&plan))
        return;
    plan.annealer = emp_annealer_create(&quest->arena, quest);
    if (!plan.annealer || !anneal(&plan))
        return;
    prepare_provers(&plan);
    for (bool going = emp_quest_step(quest, 0); going;)
        going = take_turn(&plan);
    for (int32_t at = 0; at < plan.prover_count; at++)
        if (plan.provers[at].release)
            plan.provers[at].release(plan.provers[at].state);
}
