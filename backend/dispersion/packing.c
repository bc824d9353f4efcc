/* Max-min with many facilities, by the solver of pack: a plan beats a threshold just if so many
 * sites can be packed more than that apart (Erkut 1990).
 *
 * It bisects between the best plan and the bound. Thresholds that a budget leaves undecided form a
 * band; the next ones are taken from either side of it, and the budget grows once those are thin.
 */
#include "dispersion/prover.h"
#include "separation/pack/solver.h"

#include <math.h>

enum { MOST_EDGES = 3000000, FIRST_BUDGET = 5 * EMP_ROUND_TICKS, BUDGET_GROWTH = 4 };
static const double THIN_SIDE = 0.1, NARROW_GAP = 0.002;

typedef struct {
    emp_quest *quest;
    const emp_anchors *anchors;
    double threshold, band_low, band_high;
    double ceiling; /* thresholds from here up have too many conflicts */
    uint64_t budget, spent;

    emp_arena arena; /* of the present threshold */
    emp_finder finder;
    emp_weighted problem;
    emp_solver *solver;
} packer;

static void close_threshold(void *state)
{
    packer *search = state;
    emp_solver_free(search->solver);
    search->solver = NULL;
    search->quest->arena.failed |= search->arena.failed;
    emp_arena_release(&search->arena);
}

static double next_threshold(packer *search)
{
    const emp_quest *quest = search->quest;
    const double low = emp_quest_cutoff(quest, quest->value),
                 high = fmin(quest->bound, search->ceiling);
    const double below = fmin(search->band_low, high) - low,
                 above = high - fmax(search->band_high, low);
    if (search->band_low <= search->band_high && fmax(below, above) > THIN_SIDE * (high - low))
        return below > above ? low + below / 2 : high - above / 2;
    if (search->band_low <= search->band_high)
        search->budget *= BUDGET_GROWTH;
    search->band_low = INFINITY;
    search->band_high = -INFINITY;
    return high - low > NARROW_GAP * high ? (low + high) / 2 : low;
}

/* The sites that are clear of existing facilities, and their conflicts. */
static emp_status build_graph(packer *search)
{
    const emp_spread *spread = &search->quest->spread;
    const emp_anchors *anchors = search->anchors;
    const double clearance = search->threshold / spread->weights[0];
    int32_t *sites = EMP_NEW(&search->arena, int32_t, spread->site_count), count = 0;
    search->problem.weights = EMP_NEW(&search->arena, double, spread->site_count);
    if (search->arena.failed)
        return EMP_NO_MEMORY;
    for (int32_t site = 0; site < spread->site_count; site++)
        if (anchors->depth == 0 || anchors->values[site * anchors->stride] > clearance) {
            search->problem.weights[count] = 1;
            sites[count++] = site;
        }
    if (!emp_finder_build(&search->arena, spread->space, sites, count, &search->finder))
        return EMP_NO_MEMORY;
    const double limit = fmax(nextafter(clearance / spread->top_repulsion, INFINITY), 1e-150);
    return emp_graph_of_conflicts(&search->arena, &search->finder, limit, MOST_EDGES,
                                  search->quest->search.threads, &search->problem.graph, NULL);
}

/* Returns the ticks taken, or 0 if no useful threshold is small enough. */
static uint64_t open_threshold(packer *search)
{
    emp_quest *quest = search->quest;
    search->threshold = next_threshold(search);
    search->spent = 0;
    const emp_status status = build_graph(search);
    const emp_solver_options options = {.threads = quest->search.threads,
                                        .seed = quest->search.control.seed + search->budget,
                                        .whole = true};
    if (status == EMP_OK)
        search->solver = emp_solver_new(&search->problem, options);
    if (search->solver)
        return 1000 + 20 * emp_graph_size(&search->problem.graph);
    search->arena.failed = status != EMP_TOO_LARGE;
    close_threshold(search);
    search->ceiling = search->threshold;
    return search->ceiling > 1.1 * quest->value ? 2000 * (uint64_t)quest->spread.site_count : 0;
}

static void offer_packing(packer *search)
{
    emp_quest *quest = search->quest;
    bool *chosen = EMP_NEW(&search->arena, bool, search->finder.count);
    int32_t *plan = EMP_NEW(&search->arena, int32_t, quest->spread.count), count = 0;
    search->arena.failed = search->arena.failed || !emp_solver_solution(search->solver, chosen);
    for (int32_t at = 0;
         !search->arena.failed && at < search->finder.count && count < quest->spread.count; at++)
        if (chosen[at])
            plan[count++] = search->finder.points[at];
    if (count == quest->spread.count)
        emp_quest_offer(quest, plan, INFINITY);
}

static uint64_t pack_round(void *state, uint64_t ticks)
{
    packer *search = state;
    emp_quest *quest = search->quest;
    if (!search->solver)
        return open_threshold(search);
    uint64_t taken = 1 + ticks / 100;
    if (!emp_solver_round(search->solver, &taken)) {
        quest->arena.failed = true;
        return 0;
    }
    search->spent += taken;
    const emp_standing standing = emp_solver_standing(search->solver);
    if (standing.value >= quest->spread.count) {
        offer_packing(search);
    } else if (standing.bound < quest->spread.count - 1e-6) {
        emp_quest_bound(quest, search->threshold);
    } else if (standing.closed || search->spent > search->budget) {
        search->band_low = fmin(search->band_low, search->threshold);
        search->band_high = fmax(search->band_high, search->threshold);
    } else if (search->threshold >= quest->value) {
        return taken;
    }
    close_threshold(search);
    return taken;
}

emp_prover emp_packing_prover(emp_quest *quest, const emp_anchors *anchors)
{
    packer *search = EMP_NEW(&quest->arena, packer, 1);
    if (search)
        *search = (packer){.quest = quest,
                           .anchors = anchors,
                           .band_low = INFINITY,
                           .band_high = -INFINITY,
                           .ceiling = INFINITY,
                           .budget = FIRST_BUDGET};
    return (emp_prover){search, pack_round, close_threshold};
}
