#include "dispersion/programme.h"

#include "dispersion/ranks.h"

#include <math.h>

/* Each pair of options takes several terms, and often a column. */
enum { MOST_OPTION_PAIRS = EMP_MOST_TERMS / 5 };

int32_t emp_option_point(const emp_programme *programme, int32_t option)
{
    const emp_spread *spread = programme->spread;
    return option < programme->open_count ? option / spread->placed_type_count
                                          : spread->site_count + option - programme->open_count;
}

int32_t emp_option_type(const emp_programme *programme, int32_t option)
{
    const emp_spread *spread = programme->spread;
    return option < programme->open_count
               ? spread->placed_types[option % spread->placed_type_count]
               : spread->type_of[spread->count + option - programme->open_count];
}

static double weighted_distance(const emp_programme *programme, int32_t option, int32_t other)
{
    const emp_spread *spread = programme->spread;
    const size_t pair = (size_t)emp_option_point(programme, option) * spread->space->count +
                        emp_option_point(programme, other);
    return emp_spread_row(spread,
                          emp_option_type(programme, option))[emp_option_type(programme, other)] *
           programme->distances[pair] / programme->unit;
}

double emp_option_distance(const emp_programme *programme, int32_t option, int32_t other)
{
    return fmin(weighted_distance(programme, option, other), programme->boundaries[option]);
}

bool emp_option_is_beyond(const emp_programme *programme, int32_t option, int32_t other)
{
    return weighted_distance(programme, option, other) >
           programme->boundaries[option] * (1 + 1e-12);
}

void emp_row_when_open(emp_programme *programme, int32_t option, int32_t other, double big,
                       double right_side)
{
    const bool other_has_binary = other >= 0 && other < programme->open_count;
    emp_model_row(&programme->model, EMP_AT_MOST, right_side + big * (1 + other_has_binary));
    if (big > 0)
        emp_model_term(&programme->model, option, big);
    if (big > 0 && other_has_binary)
        emp_model_term(&programme->model, other, big);
}

/* The logical neighbourhood of Curtin and Church: at best the other new facilities stand on the
 * farthest sites, each as the type that weighs most. The boundary is the L-th distance then. */
static double find_boundary(const emp_programme *programme, int32_t option, double *farthest)
{
    const emp_spread *spread = programme->spread;
    const int32_t unused = spread->site_count - (spread->count - 1);
    for (int32_t point = 0; point < spread->space->count; point++)
        farthest[point] = 0;
    for (int32_t other = 0; other < programme->option_count; other++) {
        const int32_t point = emp_option_point(programme, other);
        farthest[point] = fmax(farthest[point], weighted_distance(programme, option, other));
    }
    emp_smallest_first(farthest, spread->site_count, unused);
    emp_smallest_first(farthest + unused, spread->space->count - unused, spread->nearest);
    return farthest[unused + spread->nearest - 1];
}

static bool measure_options(emp_programme *programme)
{
    const emp_spread *spread = programme->spread;
    const size_t points = spread->space->count;
    emp_arena *arena = &programme->model.arena;
    programme->distances = EMP_NEW(arena, double, spread->site_count *points);
    programme->boundaries = EMP_NEW(arena, double, programme->open_count);
    double *scratch = EMP_NEW(arena, double, points), largest = 0;
    if (arena->failed)
        return false;
    for (size_t site = 0; site < (size_t)spread->site_count; site++)
        for (size_t point = 0; point < points; point++)
            programme->distances[site * points + point] =
                point < site ? programme->distances[point * points + site]
                             : emp_space_distance(spread->space, (int32_t)site, (int32_t)point);
    for (int32_t option = 0; option < programme->open_count; option++) {
        programme->boundaries[option] = find_boundary(programme, option, scratch);
        largest = fmax(largest, programme->boundaries[option]);
    }
    /* A power of two changes no digit. */
    programme->unit = isnormal(largest) ? ldexp(1, ilogb(largest)) : 1;
    for (int32_t option = 0; option < programme->open_count; option++)
        programme->boundaries[option] /= programme->unit;
    return true;
}

/* One facility to a site, and the right number of each type. */
static void add_openings(emp_programme *programme)
{
    const emp_spread *spread = programme->spread;
    const int32_t kinds = spread->placed_type_count;
    emp_model *model = &programme->model;
    for (int32_t option = 0; option < programme->open_count; option++)
        emp_model_binary(model, 0, "open_%d_%d", option / kinds + 1,
                         emp_option_type(programme, option) + 1);
    for (int32_t site = 0; kinds > 1 && site < spread->site_count; site++) {
        emp_model_row(model, spread->count == spread->site_count ? EMP_EQUAL : EMP_AT_MOST, 1);
        for (int32_t kind = 0; kind < kinds; kind++)
            emp_model_term(model, site * kinds + kind, 1);
    }
    for (int32_t kind = 0; kind < kinds; kind++) {
        int32_t wanted = 0;
        for (int32_t facility = 0; facility < spread->count; facility++)
            wanted += spread->type_of[facility] == spread->placed_types[kind];
        emp_model_row(model, EMP_EQUAL, wanted);
        for (int32_t site = 0; site < spread->site_count; site++)
            emp_model_term(model, site * kinds + kind, 1);
    }
}

emp_status emp_programme_build(const emp_spread *spread, const emp_dispersion *problem,
                               emp_formulation formulation, emp_programme *programme,
                               emp_error *error)
{
    *programme = (emp_programme){.spread = spread,
                                 .model = {.maximise = true},
                                 .unit = 1,
                                 .eliminates = !problem->no_elimination};
    const double options = (double)spread->site_count * spread->placed_type_count;
    const double levels = formulation == EMP_FORMULATION_MULTIPLE_TYPE ? 1
                          : formulation == EMP_FORMULATION_ASSIGNMENT
                              ? spread->nearest + options / 10
                          : spread->weighted ? spread->nearest
                                             : 1;
    if (options * (options + spread->existing_count) * levels > MOST_OPTION_PAIRS)
        return EMP_FAIL(error, EMP_TOO_LARGE,
                        "The integer programme for %d sites would have more than %d terms. The "
                        "method auto needs none.",
                        spread->site_count, EMP_MOST_TERMS);
    programme->open_count = (int32_t)options;
    programme->option_count = programme->open_count + spread->existing_count;
    if (!measure_options(programme))
        return EMP_OUT_OF_MEMORY(error);
    add_openings(programme);
    if (formulation == EMP_FORMULATION_COMPACT)
        emp_add_compact(programme);
    else if (formulation == EMP_FORMULATION_ASSIGNMENT)
        emp_add_assignment(programme);
    else
        emp_add_multiple_type(programme);
    return emp_model_status(&programme->model, error);
}

static void read_plan(const emp_programme *programme, const double *values, int32_t *plan)
{
    const int32_t kinds = programme->spread->placed_type_count;
    int32_t placed = 0;
    for (int32_t kind = 0; kind < kinds; kind++)
        for (int32_t option = kind; option < programme->open_count; option += kinds)
            if (values[option] > 0.5 && placed < programme->spread->count)
                plan[placed++] = option / kinds;
}

emp_status emp_programme_solve(emp_programme *programme, emp_quest *quest, emp_error *error)
{
    int32_t *plan = EMP_NEW(&quest->arena, int32_t, quest->spread.count);
    if (!plan)
        return EMP_OUT_OF_MEMORY(error);
    emp_model_result result;
    EMP_TRY(emp_model_solve(&programme->model, &quest->search, true, &result, error));
    if (result.has_solution) {
        read_plan(programme, result.values, plan);
        emp_quest_offer(quest, plan, INFINITY);
    }
    /* A bound below a known plan is lp_solve's numerical trouble, and proves nothing. */
    const double noise = 1e-9 * programme->unit;
    if (result.bound >= quest->value * (1 - 1e-7) - noise)
        emp_quest_bound(quest, result.bound <= quest->value + noise ? quest->value : result.bound);
    return EMP_OK;
}
