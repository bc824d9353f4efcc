/* If the best solution for a blend is as heavy as any, none as heavy is preferred to it. That holds
 * for any blend, so a bold one can be tried, in which preferences are large enough for the search
 * and the bounds to feel: the weight is checked afterwards. */
#include "separation/pack/preference.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* All preferences together count for at least this share of a solution's weight. */
static const double LEAST_SHARE = 1e-6;
static const double PROOF_TOLERANCE = 1e-7, SAME_WEIGHT = 1e-12;

/* A magnitude that outweighs all the others together, such as a mark for missing data, would drown
 * them in rounding. Any smaller one that still outweighs them ranks solutions the same. */
static void tame_outliers(double *values, int32_t count)
{
    double largest = 0, rest = 0;
    for (int32_t site = 0; site < count; site++)
        largest = fmax(largest, fabs(values[site]));
    for (int32_t site = 0; site < count; site++)
        rest += fabs(values[site]) < largest ? fabs(values[site]) : 0;
    if (rest == 0 || !(rest < largest / 8))
        return;
    for (int32_t site = 0; site < count; site++)
        if (fabs(values[site]) == largest)
            values[site] = copysign(ldexp(4, ilogb(rest)), values[site]);
}

bool emp_preference_open(emp_arena *arena, const emp_sites *sites, emp_preference *preference)
{
    *preference = (emp_preference){.sites = sites};
    if (!sites->problem->preference)
        return true;
    double *values = EMP_NEW(arena, double, sites->count);
    if (!values)
        return false;
    bool any = false;
    for (int32_t site = 0; site < sites->count; site++) {
        values[site] = sites->problem->preference[emp_site_candidate(sites, site)];
        any = any || values[site] != 0;
    }
    tame_outliers(values, sites->count);
    return !any || emp_units_of(arena, values, sites->count, &preference->units);
}

static bool mix(emp_arena *arena, const emp_preference *preference, const emp_units *weights,
                double scale, emp_blend *blend)
{
    const int32_t count = preference->sites->count;
    blend->weights = EMP_NEW(arena, double, count);
    for (int32_t site = 0; blend->weights && site < count; site++)
        blend->weights[site] =
            fmax(0, scale * weights->values[site] + blend->rate * preference->units.values[site]);
    return blend->weights;
}

bool emp_preference_blend(emp_arena *arena, emp_preference *preference, double weight,
                          double caution)
{
    const emp_sites *sites = preference->sites;
    emp_units weights;
    if (!emp_units_of(arena, sites->weights, sites->count, &weights))
        return false;
    double total = 0, range = 0, strongest = 0;
    for (int32_t site = 0; site < sites->count; site++) {
        total += weights.values[site];
        range += fabs(preference->units.values[site]);
        strongest = fmax(strongest, fabs(preference->units.values[site]));
    }
    emp_blend *strict = &preference->strict, *trial = &preference->trial;
    if (weights.whole && preference->units.whole && (total + 1) * (range + 1) < 0x1p52) {
        *strict = *trial = (emp_blend){.rate = 1, .exact = true};
        return mix(arena, preference, &weights, range + 1, strict) &&
               mix(arena, preference, &weights, fmin(range + 1, caution * strongest), trial);
    }
    const double unit = weights.whole ? 0.5 : 0;
    *strict = (emp_blend){.rate = fmax(unit, LEAST_SHARE * weight / weights.unit) / range};
    *trial = (emp_blend){.rate = fmax(strict->rate, unit / (caution * strongest))};
    return mix(arena, preference, &weights, 1, strict) &&
           mix(arena, preference, &weights, 1, trial);
}

/* Whether the bound on the trial blend leaves no room for a higher sum of preferences. */
static bool is_proven(const emp_preference *preference, const bool *chosen, double bound)
{
    const emp_sites *sites = preference->sites;
    const double *values = preference->units.values;
    double size = 0, smallest = INFINITY;
    for (int32_t site = 0; site < sites->count; site++) {
        /* A site that only properness forces in costs something that the blend cannot show. */
        if (chosen[site] && values[site] < 0 && preference->trial.weights[site] == 0)
            return false;
        size += chosen[site] ? fabs(values[site]) : 0;
        smallest = values[site] != 0 ? fmin(smallest, fabs(values[site])) : smallest;
    }
    const double value = emp_chosen_sum(sites, preference->trial.weights, chosen);
    if (preference->trial.exact)
        return bound < value + 0.5;
    const double doubt = (fabs(bound - value) + DBL_EPSILON * value) / preference->trial.rate;
    return doubt <= PROOF_TOLERANCE * fmax(size, smallest);
}

emp_status emp_preference_apply(const emp_preference *preference, emp_answer *blended, bool *chosen,
                                bool *proven, emp_error *error)
{
    const emp_sites *sites = preference->sites;
    EMP_TRY(emp_merge_solutions(sites, preference->strict.weights, chosen, blended->chosen, error));
    const double slack = sites->whole ? 0 : SAME_WEIGHT;
    if (emp_chosen_sum(sites, sites->weights, blended->chosen) >=
        emp_chosen_sum(sites, sites->weights, chosen) * (1 - slack))
        memcpy(chosen, blended->chosen, sites->count * sizeof *chosen);
    *proven = is_proven(preference, chosen, blended->bound);
    return EMP_OK;
}
