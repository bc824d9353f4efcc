/* The four formulations of Curtin and Church (2006), one for each classic objective, with their
 * neighbourhood constraint elimination. Each M is the smallest that its row needs. */
#include "dispersion/programme.h"

#include <math.h>

static double largest_boundary(const emp_programme *programme, int32_t first, int32_t count)
{
    double boundary = 0;
    for (int32_t option = first; option < first + count; option++)
        boundary = fmax(boundary, programme->boundaries[option]);
    return boundary;
}

/* "Z <= Q d + M (2 - x - x)": (2) and (28), and (7) and (29), where the paper leaves out the first
 * x and so binds a site whatever its type. */
static void add_pair(emp_programme *programme, int32_t option, int32_t other, bool beyond,
                     int32_t nearest, double ceiling)
{
    if (beyond && programme->eliminates) {
        programme->eliminated++;
        return;
    }
    const double distance = emp_option_distance(programme, option, other);
    emp_row_when_open(programme, option, other, ceiling - distance, distance);
    emp_model_term(&programme->model, nearest, 1);
}

/* The closest pair of all is within the neighbourhood of both its ends. */
static void add_max_min_min(emp_programme *programme)
{
    const double ceiling = largest_boundary(programme, 0, programme->open_count);
    const int32_t least =
        emp_model_continuous(&programme->model, programme->unit, 0, ceiling, "least");
    for (int32_t option = 0; option < programme->open_count; option++)
        for (int32_t other = option + 1; other < programme->option_count; other++)
            if (emp_options_meet(programme, option, other))
                add_pair(programme, option, other,
                         emp_option_is_beyond(programme, option, other) ||
                             (other < programme->open_count &&
                              emp_option_is_beyond(programme, other, option)),
                         least, ceiling);
}

static void add_max_sum_min(emp_programme *programme)
{
    emp_model *model = &programme->model;
    const int32_t kinds = programme->spread->placed_type_count;
    for (int32_t first = 0; first < programme->open_count; first += kinds) {
        const double ceiling = largest_boundary(programme, first, kinds);
        const int32_t nearest = emp_model_continuous(model, programme->unit, 0, ceiling,
                                                     "nearest_%d", first / kinds + 1);
        emp_model_row(model, EMP_AT_MOST, 0);
        emp_model_term(model, nearest, 1);
        for (int32_t option = first; option < first + kinds; option++)
            emp_model_term(model, option, -programme->boundaries[option]);
        for (int32_t option = first; option < first + kinds; option++)
            for (int32_t other = 0; other < programme->option_count; other++)
                if (emp_options_meet(programme, option, other))
                    add_pair(programme, option, other,
                             emp_option_is_beyond(programme, option, other), nearest, ceiling);
    }
}

static double sum_to_existing(const emp_programme *programme, int32_t option)
{
    double sum = 0;
    for (int32_t other = programme->open_count; other < programme->option_count; other++)
        sum += emp_option_distance(programme, option, other);
    return sum;
}

/* Subtracts the distances to every `stride`-th option from `first` on, where open. */
static void subtract_hub(emp_programme *programme, int32_t option, int32_t first, int32_t stride)
{
    for (int32_t other = first; other < programme->open_count; other += stride)
        if (emp_options_meet(programme, option, other))
            emp_model_term(&programme->model, other,
                           -emp_option_distance(programme, option, other));
}

static void add_max_min_sum(emp_programme *programme)
{
    const double ceiling =
        programme->spread->nearest * largest_boundary(programme, 0, programme->open_count);
    const int32_t least =
        emp_model_continuous(&programme->model, programme->unit, 0, ceiling, "least");
    for (int32_t option = 0; option < programme->open_count; option++) {
        emp_row_when_open(programme, option, -1, ceiling, sum_to_existing(programme, option));
        emp_model_term(&programme->model, least, 1);
        subtract_hub(programme, option, 0, 1);
    }
}

/* An option has a hub distance to each type; the first also takes the existing facilities. */
static void add_max_sum_sum(emp_programme *programme)
{
    emp_model *model = &programme->model;
    const int32_t kinds = programme->spread->placed_type_count;
    for (int32_t option = 0; option < programme->open_count; option++)
        for (int32_t kind = 0; kind < kinds; kind++) {
            const double ceiling = programme->spread->nearest * programme->boundaries[option];
            const int32_t hub = emp_model_continuous(model, programme->unit, 0, ceiling,
                                                     "hub_%d_%d", option + 1, kind + 1);
            emp_model_row(model, EMP_AT_MOST, kind == 0 ? sum_to_existing(programme, option) : 0);
            emp_model_term(model, hub, 1);
            subtract_hub(programme, option, kind, kinds);
            emp_model_row(model, EMP_AT_MOST, 0);
            emp_model_term(model, hub, 1);
            emp_model_term(model, option, -ceiling);
        }
}

void emp_add_multiple_type(emp_programme *programme)
{
    const emp_spread *spread = programme->spread;
    if (spread->nearest == 1)
        (spread->worst == 1 ? add_max_min_min : add_max_sum_min)(programme);
    else
        (spread->worst == 1 ? add_max_min_sum : add_max_sum_sum)(programme);
}
