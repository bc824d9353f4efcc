/* Two kinds of twins are found: sites at one spot, and the sites of a tree node when every site is
 * either surely in conflict with all of the node's box or surely with none of it. So a cluster that
 * is much smaller than the distance shrinks to a few sites. */
#include "separation/disrupt/twins.h"

#include "base/basics.h"

#include <math.h>

static const double NO_DISTANCE = 1e-150; /* its square is still above 0 */
enum { NEARBY_SLOTS = 16 };

typedef struct {
    const emp_sites *sites;
    const emp_tree *tree;
    double squared_sure, squared_reach;
    int32_t *leader; /* per site: the twin that stands for it, or -1 while unknown */
} twin_search;

/* Joins `first` and those of its twins that have no leader yet. */
static void lead_group(twin_search *search, const int32_t *group, int32_t count, int32_t first)
{
    const double *weights = search->sites->weights;
    int32_t leader = first;
    for (int32_t at = 0; at < count; at++)
        if (search->leader[group[at]] < 0 && weights[group[at]] < weights[leader])
            leader = group[at];
    for (int32_t at = 0; at < count; at++)
        if (search->leader[group[at]] < 0)
            search->leader[group[at]] = leader;
    search->leader[first] = leader;
}

/* All points between `low` and `high` conflict with all of the box, or all with none of it. */
static bool is_decided(const twin_search *search, const emp_tree_node *box, const double *low,
                       const double *high)
{
    double nearest = 0, farthest = 0;
    for (int axis = 0; axis < 3; axis++) {
        const double above = low[axis] - box->high[axis], below = box->low[axis] - high[axis];
        const double gap = EMP_MAX(EMP_MAX(above, below), 0);
        const double span = EMP_MAX(high[axis] - box->low[axis], box->high[axis] - low[axis]);
        nearest += gap * gap;
        farthest += span * span;
    }
    return nearest > search->squared_reach || farthest < search->squared_sure;
}

static bool none_tells_apart(const twin_search *search, const emp_tree_node *box,
                             const emp_tree_node *others)
{
    const emp_tree *tree = search->tree;
    if (is_decided(search, box, others->low, others->high))
        return true;
    if (others->left)
        return none_tells_apart(search, box, &tree->nodes[others->left]) &&
               none_tells_apart(search, box, &tree->nodes[others->left + 1]);
    for (int32_t slot = others->begin; slot < others->end; slot++)
        if (!is_decided(search, box, tree->position[slot], tree->position[slot]))
            return false;
    return true;
}

static void merge_nodes(twin_search *search, const emp_tree_node *node)
{
    const emp_tree *tree = search->tree;
    if (!node->left)
        return;
    if (is_decided(search, node, node->low, node->high) &&
        none_tells_apart(search, node, tree->nodes)) {
        const int32_t *group = tree->member + node->begin;
        lead_group(search, group, node->end - node->begin, group[0]);
        return;
    }
    merge_nodes(search, &tree->nodes[node->left]);
    merge_nodes(search, &tree->nodes[node->left + 1]);
}

/* Sites at one spot lie close together in the tree, and to miss a few does no harm. */
static bool repeats_nearby(const emp_tree *tree, int32_t slot, int32_t count)
{
    for (int32_t other = slot + 1; other < EMP_MIN(slot + NEARBY_SLOTS, count); other++)
        if (emp_squared_chord(tree->position[slot], tree->position[other]) == 0)
            return true;
    return false;
}

static bool find_leaders(twin_search *search)
{
    const emp_sites *sites = search->sites;
    const emp_space *space = sites->finder.space;
    const bool has_points = emp_space_has_points(space) && sites->limit > NO_DISTANCE;
    /* In a table, or between shapes, a distance of 0 does not make twins. */
    const bool has_spots = has_points || (space->kind == EMP_NETWORK && sites->limit > NO_DISTANCE);
    if (has_points) {
        search->squared_sure = pow(emp_space_sure_chord(space, sites->limit), 2);
        search->squared_reach = pow(sites->limit + space->rounding, 2);
        merge_nodes(search, search->tree->nodes);
    }
    emp_hits hits = {0};
    for (int32_t slot = 0; slot < sites->count; slot++) {
        const int32_t site = has_points ? search->tree->member[slot] : slot;
        if (search->leader[site] >= 0)
            continue;
        hits.count = 0;
        if (has_spots && (!has_points || repeats_nearby(search->tree, slot, sites->count)))
            emp_finder_near(&sites->finder, emp_site_candidate(sites, site), NO_DISTANCE, &hits);
        lead_group(search, hits.members, hits.count, site);
    }
    const bool succeeded = !hits.arena.failed;
    emp_arena_release(&hits.arena);
    return succeeded;
}

bool emp_merge_twins(emp_arena *arena, const emp_sites *all, emp_distinct *distinct)
{
    *distinct = (emp_distinct){all, *all, EMP_NEW(arena, int32_t, all->count)};
    int32_t *candidates = EMP_NEW(arena, int32_t, all->count);
    double *weights = EMP_NEW(arena, double, all->count);
    twin_search search = {.sites = all, .tree = &all->finder.tree, .leader = distinct->site_of};
    if (arena->failed)
        return false;
    for (int32_t site = 0; site < all->count; site++)
        search.leader[site] = -1;
    if (!find_leaders(&search))
        return false;
    int32_t count = 0;
    for (int32_t site = 0; site < all->count; site++)
        if (search.leader[site] == site) {
            weights[count] = all->weights[site];
            candidates[count++] = emp_site_candidate(all, site);
        }
    if (count == all->count)
        return true;
    emp_sites *sites = &distinct->sites;
    sites->count = count;
    sites->weights = weights;
    if (!emp_finder_build(arena, all->finder.space, candidates, count, &sites->finder))
        return false;
    for (int32_t site = 0; site < all->count; site++)
        distinct->site_of[site] =
            emp_candidate_site(sites, emp_site_candidate(all, search.leader[site]));
    return true;
}

static emp_status start_from(emp_arena *scratch, const emp_distinct *distinct, bool *chosen,
                             emp_error *error)
{
    const emp_sites *sites = &distinct->sites;
    const emp_separation *problem = sites->problem;
    emp_keyed *ranking = EMP_NEW(scratch, emp_keyed, sites->count);
    int32_t *order = EMP_NEW(scratch, int32_t, (int64_t)problem->start_count + sites->count);
    if (scratch->failed)
        return EMP_OUT_OF_MEMORY(error);
    int32_t count = 0;
    for (int32_t at = 0; at < problem->start_count; at++) {
        const int32_t site = emp_candidate_site(distinct->all, problem->start[at]);
        if (site >= 0)
            order[count++] = distinct->site_of[site];
    }
    for (int32_t site = 0; site < sites->count; site++)
        ranking[site] = (emp_keyed){sites->weights[site], site};
    if (problem->weights)
        emp_sort_keyed(ranking, sites->count);
    for (int32_t at = 0; at < sites->count; at++)
        order[count++] = ranking[at].item;
    return emp_sites_fill(sites, order, count, chosen, error);
}

emp_status emp_distinct_start(const emp_distinct *distinct, bool *chosen, emp_error *error)
{
    emp_arena scratch = {0};
    const emp_status status = start_from(&scratch, distinct, chosen, error);
    emp_arena_release(&scratch);
    return status;
}
