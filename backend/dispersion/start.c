/* Farthest-first traversal (Gonzalez 1985). Among very many positions it looks at a sample. */
#include "dispersion/start.h"

#include "base/random.h"
#include "space/network.h"

#include <math.h>

enum { TRAVERSAL_TICKS = 30000000, LEAST_SITES_PER_PICK = 3 };

typedef struct {
    emp_arena arena;
    const emp_spread *spread;
    int32_t count;
    int32_t *sample;
    double *clearance; /* per sampled site; -1 once picked */
    double *row;
    emp_ruler chords;
    emp_targets targets;
    emp_walk walk;
} traversal;

static void draw_sample(traversal *tour, int32_t wanted)
{
    const emp_spread *spread = tour->spread;
    const int32_t affordable = TRAVERSAL_TICKS / (wanted + spread->existing_count);
    const int32_t enough = EMP_MAX(affordable, LEAST_SITES_PER_PICK * wanted);
    tour->count =
        spread->space->position ? EMP_MIN(spread->site_count, enough) : spread->site_count;
    tour->sample = EMP_NEW(&tour->arena, int32_t, tour->count);
    emp_random random = emp_random_stream(0, 0);
    for (int32_t site = 0, taken = 0; tour->sample && taken < tour->count; site++)
        if (emp_random_below(&random, spread->site_count - site) < tour->count - taken)
            tour->sample[taken++] = site;
}

static bool prepare(traversal *tour, int32_t wanted)
{
    const emp_space *space = tour->spread->space;
    draw_sample(tour, wanted);
    tour->clearance = EMP_NEW(&tour->arena, double, tour->count);
    tour->row = EMP_NEW(&tour->arena, double, tour->count);
    if (tour->arena.failed)
        return false;
    for (int32_t at = 0; at < tour->count; at++)
        tour->clearance[at] = INFINITY;
    tour->chords = emp_ruler_of_chords(space, 1);
    if (space->position)
        return emp_targets_create(&tour->arena, &tour->chords, tour->sample, tour->count,
                                  &tour->targets);
    return space->kind == EMP_TABLE || emp_walk_prepare(&tour->arena, space, &tour->walk);
}

static bool lower_clearance(int32_t point, double distance, void *context)
{
    traversal *tour = context;
    if (point < tour->count)
        tour->clearance[point] = EMP_MIN(tour->clearance[point], distance);
    return true;
}

/* Returns the place of the sampled site that is then the farthest. No clearance exceeds `reach`. */
static int32_t stand_on(traversal *tour, int32_t point, double reach)
{
    const emp_space *space = tour->spread->space;
    if (space->kind == EMP_NETWORK)
        emp_walk_from(space, &tour->walk, point, reach, lower_clearance, tour);
    else if (space->position)
        emp_ruler_row(&tour->chords, point, &tour->targets, tour->row);
    int32_t farthest = 0;
    double widest = -1;
    for (int32_t at = 0; at < tour->count; at++) {
        if (space->position)
            tour->clearance[at] = EMP_MIN(tour->clearance[at], tour->row[at]);
        else if (space->kind == EMP_TABLE)
            lower_clearance(at, emp_space_distance(space, point, at), tour);
        if (tour->sample[at] == point)
            tour->clearance[at] = -1;
        if (tour->clearance[at] > widest) {
            widest = tour->clearance[at];
            farthest = at;
        }
    }
    return farthest;
}

/* Some site on the rim: the farthest from the first. */
static int32_t find_rim(traversal *tour)
{
    const int32_t rim = stand_on(tour, tour->sample[0], INFINITY);
    for (int32_t at = 0; at < tour->count; at++)
        tour->clearance[at] = INFINITY;
    return rim;
}

bool emp_farthest_first(const emp_spread *spread, bool avoid_existing, int32_t given,
                        int32_t wanted, int32_t *sites, double *radii)
{
    traversal tour = {.spread = spread};
    const bool prepared = prepare(&tour, wanted);
    int32_t next = prepared ? find_rim(&tour) : 0;
    for (int32_t at = 0; prepared && avoid_existing && at < spread->existing_count; at++)
        next = stand_on(&tour, spread->site_count + at, tour.clearance[next]);
    for (int32_t pick = 0; prepared && pick < wanted; pick++) {
        if (pick >= given)
            sites[pick] = tour.sample[next];
        next = stand_on(&tour, sites[pick], tour.clearance[next]);
        if (radii)
            radii[pick] = fmax(tour.clearance[next], 0);
    }
    emp_arena_release(&tour.arena);
    return prepared;
}

bool emp_deal_sites(const emp_spread *spread, const int32_t *sites, int32_t *plan)
{
    emp_arena arena = {0};
    emp_keyed *turns = EMP_NEW(&arena, emp_keyed, spread->count);
    if (!turns)
        return false;
    for (int32_t facility = 0; facility < spread->count; facility++) {
        const bool follows =
            facility > 0 && spread->type_of[facility] == spread->type_of[facility - 1];
        turns[facility] = (emp_keyed){follows ? turns[facility - 1].key + 1 : 0, facility};
    }
    emp_sort_keyed(turns, spread->count);
    for (int32_t turn = 0; turn < spread->count; turn++)
        plan[turns[turn].item] = sites[turn];
    emp_arena_release(&arena);
    return true;
}

static bool offer_completion(emp_quest *quest, int32_t *sites, int32_t given, int32_t *plan)
{
    if (!emp_farthest_first(&quest->spread, true, given, quest->spread.count, sites, NULL) ||
        !emp_deal_sites(&quest->spread, sites, plan))
        return false;
    emp_quest_offer(quest, plan, INFINITY);
    return true;
}

bool emp_offer_first_plans(emp_quest *quest, const int32_t *start, int32_t start_count)
{
    const emp_spread *spread = &quest->spread;
    int32_t *sites = EMP_NEW(&quest->arena, int32_t, spread->count);
    int32_t *plan = EMP_NEW(&quest->arena, int32_t, spread->count);
    bool *taken = EMP_NEW(&quest->arena, bool, spread->site_count);
    if (quest->arena.failed || !offer_completion(quest, sites, 0, plan))
        return false;
    int32_t given = 0;
    for (int32_t at = 0; at < start_count && given < spread->count; at++)
        if (!taken[start[at]]) {
            taken[start[at]] = true;
            sites[given++] = start[at];
        }
    return given == 0 || offer_completion(quest, sites, given, plan);
}
