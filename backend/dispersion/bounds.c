/* Every objective rises with every distance and falls when a neighbour is added. So a bound may
 * overstate distances, and may leave existing facilities out. */
#include "dispersion/bounds.h"

#include "dispersion/ranks.h"
#include "dispersion/start.h"

#include <math.h>

enum { MOST_ANCHORS = 30000000, MOST_EXACT_ANCHORS = 1000000 };

static double span_of_positions(const emp_space *space)
{
    double squared = 0, radius = 0;
    for (int axis = 0; axis < 3; axis++) {
        double low = INFINITY, high = -INFINITY;
        for (int32_t point = 0; point < space->count; point++) {
            low = EMP_MIN(low, space->position[point][axis]);
            high = EMP_MAX(high, space->position[point][axis]);
        }
        squared += (high - low) * (high - low);
    }
    for (int32_t point = 0; space->gap && point < space->count; point++)
        radius = EMP_MAX(radius, space->radii[point]);
    return emp_space_longest_arc(space, sqrt(squared)) + 2 * radius;
}

double emp_space_span(const emp_space *space)
{
    if (space->position)
        return span_of_positions(space);
    double span = 0;
    if (space->kind == EMP_TABLE)
        for (int64_t at = 0; at < space->links.start[space->count]; at++)
            span = EMP_MAX(span, space->links.cost[at]);
    else
        for (int32_t point = 0; point < space->count; point++)
            span = fmax(span, 2 * emp_space_distance(space, 0, point));
    return span;
}

/* The best score of a facility if every distance were `span`. */
static double ceiling_score(const emp_spread *spread, int32_t facility, double span, double *row)
{
    const int32_t others = emp_spread_total(spread) - 1;
    for (int32_t at = 0; at < others; at++)
        row[at] = span * emp_spread_repulsion(spread, facility, at + (at >= facility));
    return emp_score_of(spread, row, others);
}

static void bound_by_span(emp_quest *quest, double span, double *row, double *scores)
{
    const emp_spread *spread = &quest->spread;
    for (int32_t facility = 0; facility < spread->count; facility++)
        scores[facility] =
            facility > 0 && spread->type_of[facility] == spread->type_of[facility - 1]
                ? scores[facility - 1]
                : ceiling_score(spread, facility, span, row);
    emp_quest_bound(quest, emp_sum_of_smallest(scores, spread->count, spread->worst));
}

/* c balls of radius r hold every site, and each holds at most l facilities whose l-th neighbour is
 * farther than 2r. That limits the j-th largest such distance, for each j. */
static bool bound_by_balls(emp_quest *quest, double *bound)
{
    const emp_spread *spread = &quest->spread;
    const int32_t count = spread->count, ranks = EMP_MIN(spread->nearest, count - 1);
    int32_t *centres = EMP_NEW(&quest->arena, int32_t, count);
    double *radii = EMP_NEW(&quest->arena, double, count);
    if (quest->arena.failed || !emp_farthest_first(spread, false, 0, count, centres, radii))
        return false;
    double total = 0, weight = 0, worst = 0;
    for (int32_t rank = 1; rank <= ranks; rank++) {
        weight += spread->weights[rank - 1];
        for (int32_t balls = 0; balls * rank < count; balls++)
            total += spread->weights[rank - 1] * EMP_MIN(rank, count - balls * rank) * 2 *
                     radii[EMP_MAX(balls - 1, 0)];
    }
    for (int32_t larger = count - spread->worst; ranks > 0 && larger < count; larger++)
        worst += weight * 2 * radii[EMP_MAX(larger / ranks - 1, 0)];
    *bound = fmin(worst, total * spread->worst / count);
    return true;
}

/* In a table, a site's score is at most that with its farthest candidates as the other facilities.
 */
static bool bound_by_rows(emp_quest *quest, double *bound)
{
    const emp_spread *spread = &quest->spread;
    const int32_t sites = spread->site_count, others = spread->count - 1;
    double *row = EMP_NEW(&quest->arena, double, sites);
    double *scores = EMP_NEW(&quest->arena, double, sites);
    if (quest->arena.failed)
        return false;
    emp_spread among_new = *spread;
    among_new.nearest = EMP_MIN(spread->nearest, others);
    for (int32_t site = 0; site < sites; site++) {
        for (int32_t other = 0; other < sites; other++)
            row[other] = emp_space_distance(spread->space, site, other);
        emp_smallest_first(row, sites, sites - others);
        scores[site] = emp_score_of(&among_new, row + sites - others, others);
    }
    emp_smallest_first(scores, sites, sites - spread->count);
    *bound = emp_sum_of_smallest(scores + sites - spread->count, spread->count, spread->worst);
    return true;
}

/* The most that ranks past the other new facilities add to the objective. */
static double bound_late_ranks(const emp_spread *spread, double span)
{
    double repulsion = 1, weight = 0;
    for (int32_t at = 0; at < spread->type_count * spread->type_count; at++)
        repulsion = fmax(repulsion, spread->repulsions[at]);
    for (int32_t rank = spread->count - 1; rank < spread->nearest; rank++)
        weight += spread->weights[rank];
    return spread->worst * weight * repulsion * span;
}

bool emp_bound_quickly(emp_quest *quest)
{
    const emp_spread *spread = &quest->spread;
    const double span = emp_space_span(spread->space);
    double *row = EMP_NEW(&quest->arena, double, emp_spread_total(spread));
    double *scores = EMP_NEW(&quest->arena, double, spread->count);
    if (quest->arena.failed)
        return false;
    bound_by_span(quest, span, row, scores);
    if (spread->count == spread->site_count && spread->placed_type_count == 1)
        emp_quest_bound(quest, quest->value);
    double plain = INFINITY;
    const bool done = spread->space->position            ? emp_bound_by_area(spread, &plain)
                      : spread->space->kind == EMP_TABLE ? bound_by_rows(quest, &plain)
                                                         : bound_by_balls(quest, &plain);
    if (done)
        emp_quest_bound(quest, plain * spread->top_repulsion + bound_late_ranks(spread, span));
    return done;
}

static void add_anchor(const emp_spread *spread, int32_t depth, double *list, double value)
{
    if (spread->sums_all) {
        list[0] += value;
        return;
    }
    int32_t at = depth;
    for (; at > 0 && list[at - 1] > value; at--)
        if (at < depth)
            list[at] = list[at - 1];
    if (at < depth)
        list[at] = value;
}

/* Returns the ticks taken. With `exact`, what may count is measured by the space itself. */
static uint64_t add_existing(const emp_spread *spread, int32_t facility, bool exact,
                             emp_anchors *anchors)
{
    const emp_space *space = spread->space;
    const int32_t point = emp_existing_point(spread, facility), depth = anchors->depth;
    const double *repulsions = emp_spread_row(spread, spread->type_of[facility]);
    const bool by_ruler = emp_space_has_points(space);
    const emp_ruler ruler = by_ruler ? emp_ruler_of_positions(space) : (emp_ruler){0};
    uint64_t ticks =
        (uint64_t)spread->site_count * (by_ruler ? 5 * ruler.cost : emp_distance_cost(space));
    for (int32_t site = 0; site < spread->site_count; site++) {
        double distance = by_ruler ? emp_ruler_measure(&ruler, site, point)
                                   : emp_space_distance(space, point, site);
        bool settled = !by_ruler || ruler.exact || !exact;
        for (int32_t kind = 0; kind < spread->placed_type_count; kind++) {
            double *list = anchors->values + site * anchors->stride + kind * depth;
            const double repulsion = repulsions[spread->placed_types[kind]];
            if (!settled && (spread->sums_all || 0.99 * repulsion * distance < list[depth - 1])) {
                distance = emp_space_distance(space, point, site);
                settled = true;
                ticks += emp_distance_cost(space);
            }
            add_anchor(spread, depth, list, repulsion * distance);
        }
    }
    return ticks;
}

bool emp_anchors_measure(emp_quest *quest, emp_anchors *anchors)
{
    const emp_spread *spread = &quest->spread;
    const int32_t depth = EMP_MIN(spread->sums_all ? 1 : spread->nearest, spread->existing_count);
    *anchors = (emp_anchors){.depth = depth, .stride = (size_t)depth * spread->placed_type_count};
    const size_t size = anchors->stride * spread->site_count;
    if (size > MOST_ANCHORS)
        return true;
    anchors->values = EMP_NEW(&quest->arena, double, size);
    if (!anchors->values)
        return false;
    for (size_t at = 0; !spread->sums_all && at < size; at++)
        anchors->values[at] = INFINITY;
    const bool exact =
        (double)spread->site_count * EMP_MIN(spread->existing_count, 6.0 * spread->nearest) <=
        MOST_EXACT_ANCHORS;
    for (int32_t at = 0; at < spread->existing_count && anchors->values; at++)
        if (!emp_quest_step(quest, add_existing(spread, spread->count + at, exact, anchors)))
            anchors->values = NULL;
    return true;
}

/* The other new facilities are `far` away, weighted. */
static double anchored_score(const emp_spread *spread, const double *list, int32_t depth,
                             double far)
{
    int32_t others = spread->count - 1;
    if (spread->sums_all)
        return list[0] + others * far;
    double score = 0;
    for (int32_t rank = 0, at = 0; rank < spread->nearest; rank++) {
        const bool anchor = at < depth && (others == 0 || list[at] < far);
        score += spread->weights[rank] * (anchor ? list[at++] : far);
        others -= !anchor;
    }
    return score;
}

bool emp_bound_by_anchors(emp_quest *quest, const emp_anchors *anchors)
{
    const emp_spread *spread = &quest->spread;
    if (!anchors->values || anchors->depth == 0)
        return true;
    const int32_t sites = spread->site_count;
    double *scores = EMP_NEW(&quest->arena, double, sites);
    if (!scores)
        return false;
    const double far = emp_space_span(spread->space) * spread->top_repulsion;
    for (int32_t site = 0; site < sites; site++)
        for (size_t at = 0; at < anchors->stride; at += anchors->depth)
            scores[site] = fmax(
                scores[site], anchored_score(spread, anchors->values + site * anchors->stride + at,
                                             anchors->depth, far));
    emp_smallest_first(scores, sites, sites - spread->count);
    emp_quest_bound(
        quest, emp_sum_of_smallest(scores + sites - spread->count, spread->count, spread->worst));
    return true;
}
