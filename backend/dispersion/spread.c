#include "dispersion/spread.h"

#include "base/basics.h"

#include <math.h>

/* Products of a factor, a weight and a distance stay finite below this. */
static const double LARGEST_FACTOR = 1e15;

static emp_status check_repulsions(const emp_dispersion *problem, emp_error *error)
{
    const int32_t size = problem->type_count;
    for (int32_t row = 0; row < size; row++)
        for (int32_t column = 0; column < size; column++) {
            const double value = problem->repulsions[row * size + column];
            if (!(value >= 0 && value <= LARGEST_FACTOR))
                return EMP_FAIL(error, EMP_BAD_DATA,
                                "The repulsion of types %d and %d is %g; it must be from 0 to %g.",
                                row, column, value, LARGEST_FACTOR);
            if (column < row && value != problem->repulsions[column * size + row])
                return EMP_FAIL(error, EMP_BAD_DATA,
                                "The repulsion of types %d and %d differs from that of %d and %d.",
                                row, column, column, row);
        }
    return EMP_OK;
}

emp_status emp_spread_count(const emp_dispersion *problem, int64_t *count, emp_error *error)
{
    if (!problem->space || problem->existing_count < 0 ||
        problem->existing_count > problem->space->count)
        return EMP_FAIL(error, EMP_BAD_ARGUMENT,
                        "The problem needs a space that holds its existing facilities.");
    if (problem->type_count < 0 || problem->type_count > EMP_MOST_TYPES)
        return EMP_FAIL(error, EMP_BAD_ARGUMENT, "There can be at most %d types.", EMP_MOST_TYPES);
    *count = problem->type_count ? 0 : problem->count;
    if (problem->type_count == 0)
        return EMP_OK;
    if (!problem->type_counts || !problem->repulsions)
        return EMP_FAIL(error, EMP_BAD_ARGUMENT, "Types need their counts and repulsions.");
    for (int32_t type = 0; type < problem->type_count; type++) {
        if (problem->type_counts[type] < 0)
            return EMP_FAIL(error, EMP_BAD_DATA, "Type %d has a negative count.", type);
        *count += problem->type_counts[type];
    }
    if (problem->count && problem->count != *count)
        return EMP_FAIL(error, EMP_BAD_ARGUMENT, "The count is %d, but the types add up to %lld.",
                        problem->count, (long long)*count);
    return check_repulsions(problem, error);
}

static emp_status set_objective(const emp_dispersion *problem, emp_spread *spread, emp_error *error)
{
    const emp_objective objective = problem->objective;
    const int32_t neighbours = emp_spread_total(spread) - 1;
    if (objective < EMP_MAX_MIN_MIN || objective > EMP_PARTIAL_SUM)
        return EMP_FAIL(error, EMP_BAD_ARGUMENT, "There is no objective %d.", (int)objective);
    if (objective != EMP_PARTIAL_SUM) {
        if (problem->worst || problem->nearest || problem->rank_weights)
            return EMP_FAIL(error, EMP_BAD_ARGUMENT,
                            "Worst, nearest and rank weights belong to the partial sum.");
        spread->worst =
            objective == EMP_MAX_MIN_MIN || objective == EMP_MAX_MIN_SUM ? 1 : spread->count;
        spread->nearest =
            objective == EMP_MAX_MIN_MIN || objective == EMP_MAX_SUM_MIN ? 1 : neighbours;
        return EMP_OK;
    }
    if (problem->worst < 0 || problem->worst > spread->count)
        return EMP_FAIL(error, EMP_BAD_ARGUMENT,
                        "Cannot sum the worst %d scores of %d facilities: give at most %d.",
                        problem->worst, spread->count, spread->count);
    if (problem->nearest < 0 || problem->nearest > neighbours)
        return EMP_FAIL(error, EMP_BAD_ARGUMENT,
                        "Cannot sum the nearest %d distances when a facility has %d others: give "
                        "at most %d.",
                        problem->nearest, neighbours, neighbours);
    if (problem->rank_weights && problem->nearest == 0)
        return EMP_FAIL(error, EMP_BAD_ARGUMENT, "Rank weights need their number as `nearest`.");
    spread->worst = problem->worst ? problem->worst : spread->count;
    spread->nearest = problem->nearest ? problem->nearest : neighbours;
    return EMP_OK;
}

static emp_status set_weights(const emp_dispersion *problem, emp_spread *spread, emp_error *error)
{
    for (int32_t rank = 0; rank < spread->nearest; rank++) {
        const double weight = problem->rank_weights ? problem->rank_weights[rank] : 1;
        if (!(weight >= 0 && weight <= LARGEST_FACTOR))
            return EMP_FAIL(error, EMP_BAD_ARGUMENT,
                            "Rank weight %d is %g; it must be from 0 to %g.", rank + 1, weight,
                            LARGEST_FACTOR);
        spread->weights[rank] = weight;
        spread->weighted |= weight != 1;
    }
    spread->sums_all = !spread->weighted && spread->nearest == emp_spread_total(spread) - 1;
    return EMP_OK;
}

static emp_status set_types(const emp_dispersion *problem, const int32_t *types, emp_spread *spread,
                            emp_error *error)
{
    const int32_t given = problem->type_count, untyped = spread->type_count - 1;
    for (int32_t type = 0, facility = 0; !types && type < given; type++)
        for (int32_t copy = 0; copy < problem->type_counts[type]; copy++)
            spread->type_of[facility++] = type;
    for (int32_t facility = 0; given && types && facility < spread->count; facility++) {
        if (types[facility] < 0 || types[facility] >= given)
            return EMP_FAIL(error, EMP_BAD_DATA, "There is no type %d.", types[facility]);
        spread->type_of[facility] = types[facility];
    }
    for (int32_t at = 0; at < spread->existing_count; at++) {
        const int32_t type = problem->existing_types ? problem->existing_types[at] : -1;
        if (type < -1 || type >= given)
            return EMP_FAIL(error, EMP_BAD_DATA, "There is no type %d.", type);
        spread->type_of[spread->count + at] = type < 0 ? untyped : type;
    }
    for (int32_t row = 0; row <= untyped; row++)
        for (int32_t column = 0; column <= untyped; column++) {
            const double value =
                row < given && column < given ? problem->repulsions[row * given + column] : 1;
            spread->repulsions[row * spread->type_count + column] = value;
            spread->scaled |= value != 1;
        }
    return EMP_OK;
}

static void list_placed_types(emp_spread *spread, int32_t *counts)
{
    for (int32_t facility = 0; facility < spread->count; facility++)
        counts[spread->type_of[facility]]++;
    for (int32_t type = 0; type < spread->type_count; type++) {
        if (counts[type] == 0)
            continue;
        spread->placed_types[spread->placed_type_count++] = type;
        for (int32_t other = 0; other <= type; other++)
            if (counts[other] > (other == type))
                spread->top_repulsion =
                    fmax(spread->top_repulsion, emp_spread_row(spread, type)[other]);
    }
}

emp_status emp_spread_prepare(emp_arena *arena, const emp_dispersion *problem, int32_t count,
                              const int32_t *types, emp_spread *spread, emp_error *error)
{
    *spread = (emp_spread){.space = problem->space,
                           .site_count = problem->space->count - problem->existing_count,
                           .existing_count = problem->existing_count,
                           .count = count,
                           .type_count = problem->type_count + 1};
    if (count > EMP_MOST_FACILITIES)
        return EMP_FAIL(error, EMP_TOO_LARGE, "At most %d facilities can be dispersed, not %d.",
                        EMP_MOST_FACILITIES, count);
    if (count < 1 || emp_spread_total(spread) < 2)
        return EMP_FAIL(error, EMP_BAD_ARGUMENT,
                        "Dispersion needs at least 2 facilities, or 1 beside existing ones.");
    EMP_TRY(set_objective(problem, spread, error));
    spread->weights = EMP_NEW(arena, double, spread->nearest);
    spread->repulsions = EMP_NEW(arena, double, spread->type_count * spread->type_count);
    spread->type_of = EMP_NEW(arena, int32_t, emp_spread_total(spread));
    spread->placed_types = EMP_NEW(arena, int32_t, spread->type_count);
    int32_t *counts = EMP_NEW(arena, int32_t, spread->type_count);
    if (arena->failed)
        return EMP_OUT_OF_MEMORY(error);
    EMP_TRY(set_weights(problem, spread, error));
    EMP_TRY(set_types(problem, types, spread, error));
    list_placed_types(spread, counts);
    return EMP_OK;
}

emp_status emp_spread_check_distances(const emp_spread *spread, emp_error *error)
{
    const emp_space *space = spread->space;
    /* What one point of a network reaches is connected. */
    const int32_t checked = space->kind == EMP_TABLE ? spread->site_count : !space->position;
    for (int32_t site = 0; site < checked; site++) {
        if (space->kind == EMP_TABLE &&
            space->links.start[site + 1] - space->links.start[site] == space->count - 1)
            continue;
        for (int32_t other = 0; other < space->count; other++)
            if (isinf(emp_space_distance(space, site, other)))
                return EMP_FAIL(error, EMP_BAD_DATA,
                                "There is no way between points %d and %d, and dispersion needs "
                                "the distance of every pair.",
                                site, other);
    }
    return EMP_OK;
}
