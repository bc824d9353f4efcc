#include "dispersion/objective.h"

#include <math.h>

/* Values within this factor of each other bind together. */
static const double TIE = 1 + 1e-9;

bool emp_evaluator_prepare(emp_arena *arena, const emp_spread *spread, emp_evaluator *evaluator)
{
    *evaluator = (emp_evaluator){.spread = spread,
                                 .heap = EMP_NEW(arena, emp_keyed, emp_spread_total(spread)),
                                 .scores = EMP_NEW(arena, double, spread->count),
                                 .reaches = EMP_NEW(arena, double, spread->count)};
    return !arena->failed;
}

/* Saves geodesics and gaps: it never exceeds the distance. */
static double least_distance(const emp_space *space, int32_t first, int32_t second)
{
    if (!space->position)
        return 0;
    const double chord = sqrt(emp_squared_chord(space->position[first], space->position[second]));
    return chord - space->rounding - (space->gap ? space->radii[first] + space->radii[second] : 0);
}

/* Keeps the nearest in a heap of negated distances, so that the farthest of them is on top. */
static void score_nearest(emp_evaluator *evaluator, const int32_t *plan, int32_t facility)
{
    const emp_spread *spread = evaluator->spread;
    emp_keyed *heap = evaluator->heap;
    size_t kept = 0;
    for (int32_t other = 0; other < emp_spread_total(spread); other++) {
        const int32_t point = emp_spread_point(spread, plan, other);
        const double repulsion = emp_spread_repulsion(spread, facility, other);
        const double limit = kept < (size_t)spread->nearest ? INFINITY : -heap[0].key;
        if (other == facility ||
            repulsion * least_distance(spread->space, plan[facility], point) >= limit)
            continue;
        const double distance =
            repulsion * emp_space_distance(spread->space, plan[facility], point);
        if (distance >= limit)
            continue;
        if (kept == (size_t)spread->nearest)
            emp_heap_pop(heap, &kept);
        emp_heap_push(heap, &kept, (emp_keyed){-distance, other});
    }
    evaluator->reaches[facility] = -heap[0].key;
    evaluator->scores[facility] = 0;
    while (kept > 0) {
        const double distance = -emp_heap_pop(heap, &kept).key;
        evaluator->scores[facility] += spread->weights[kept] * distance;
    }
}

static void score_all_pairs(emp_evaluator *evaluator, const int32_t *plan)
{
    const emp_spread *spread = evaluator->spread;
    for (int32_t facility = 0; facility < spread->count; facility++) {
        evaluator->scores[facility] = 0;
        evaluator->reaches[facility] = INFINITY;
    }
    for (int32_t other = 1; other < emp_spread_total(spread); other++)
        for (int32_t facility = 0; facility < EMP_MIN(other, spread->count); facility++) {
            const double distance = emp_spread_repulsion(spread, facility, other) *
                                    emp_space_distance(spread->space, plan[facility],
                                                       emp_spread_point(spread, plan, other));
            evaluator->scores[facility] += distance;
            if (other < spread->count)
                evaluator->scores[other] += distance;
        }
}

double emp_evaluate(emp_evaluator *evaluator, const int32_t *plan)
{
    const emp_spread *spread = evaluator->spread;
    if (spread->sums_all)
        score_all_pairs(evaluator, plan);
    else
        for (int32_t facility = 0; facility < spread->count; facility++)
            score_nearest(evaluator, plan, facility);
    emp_keyed *ranked = evaluator->heap;
    for (int32_t facility = 0; facility < spread->count; facility++)
        ranked[facility] = (emp_keyed){evaluator->scores[facility], facility};
    emp_sort_keyed(ranked, spread->count);
    evaluator->cut = ranked[spread->worst - 1].key;
    double objective = 0;
    for (int32_t rank = 0; rank < spread->worst; rank++)
        objective += ranked[rank].key;
    return objective;
}

/* How far the facility's binding pairs reach; negative if it has none. */
static double binding_reach(const emp_evaluator *evaluator, int32_t facility)
{
    return facility < evaluator->spread->count &&
                   evaluator->scores[facility] <= evaluator->cut * TIE
               ? evaluator->reaches[facility] * TIE
               : -1;
}

void emp_evaluate_links(emp_evaluator *evaluator, const int32_t *plan, emp_link_visitor visit,
                        void *user)
{
    const emp_spread *spread = evaluator->spread;
    emp_evaluate(evaluator, plan);
    for (int32_t facility = 0; facility < spread->count; facility++)
        for (int32_t other = facility + 1; other < emp_spread_total(spread); other++) {
            emp_link link = {plan[facility], emp_spread_point(spread, plan, other), 0};
            const double repulsion = emp_spread_repulsion(spread, facility, other);
            const double reach =
                fmax(binding_reach(evaluator, facility), binding_reach(evaluator, other));
            if (reach < 0 || repulsion * least_distance(spread->space, link.from, link.to) > reach)
                continue;
            link.cost = emp_space_distance(spread->space, link.from, link.to);
            if (repulsion * link.cost <= reach && !visit(link, user))
                return;
        }
}
