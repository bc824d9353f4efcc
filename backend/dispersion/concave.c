/* Ascent by pairs of coordinates, with the second-order choice of Fan, Chen and Lin (2005). */
#include "dispersion/concave.h"

#include "base/basics.h"
#include "dispersion/ranks.h"

#include <math.h>

/* Shares this close to 0 or 1 are put there. */
static const double SHARE_NOISE = 1e-12;

static const double *row_of(emp_ascent *ascent, int32_t index, int buffer)
{
    const emp_quadratic *function = ascent->function;
    ascent->ticks += 10 + (uint64_t)function->size * function->row_cost;
    return function->row(function->context, index, ascent->buffers[buffer]);
}

EMP_VECTORISED static void add_row(emp_ascent *ascent, int32_t index, const double *row,
                                   double share)
{
    double *restrict slopes = ascent->slopes;
    const int32_t size = ascent->function->size;
    for (int32_t at = 0; at < size; at++)
        slopes[at] += 2 * share * row[at];
    const double sum = ascent->shares[index] + share;
    ascent->shares[index] = sum < SHARE_NOISE ? 0 : sum > 1 - SHARE_NOISE ? 1 : sum;
}

void emp_ascent_add(emp_ascent *ascent, int32_t index, double share)
{
    add_row(ascent, index, row_of(ascent, index, 0), share);
}

/* The free entry with the highest slope that can rise, or for a direction of -1 the lowest that can
 * fall; -1 if none. */
static int32_t steepest(emp_ascent *ascent, double direction)
{
    const double limit = direction > 0;
    int32_t best = -1;
    double slope = -INFINITY;
    for (int32_t at = 0; at < ascent->function->size; at++)
        if (((direction * ascent->slopes[at] > slope) & !ascent->fixed[at]) &&
            ascent->shares[at] != limit) {
            slope = direction * ascent->slopes[at];
            best = at;
        }
    ascent->ticks += 2 * (uint64_t)ascent->function->size;
    return best;
}

bool emp_ascent_step(emp_ascent *ascent)
{
    const double *diagonal = ascent->function->diagonal;
    const int32_t taker = steepest(ascent, 1);
    if (taker < 0)
        return false;
    const double *row = row_of(ascent, taker, 1), top = ascent->slopes[taker];
    int32_t giver = -1;
    double best_gain = 0, amount = 0;
    for (int32_t at = 0; at < ascent->function->size; at++) {
        const double rise = top - ascent->slopes[at];
        if (ascent->shares[at] == 0 || ascent->fixed[at] || !(rise > 1e-14 * fabs(top)))
            continue;
        const double bend = EMP_MAX(2 * row[at] - diagonal[taker] - diagonal[at], rise / 4);
        const double most = EMP_MIN(ascent->shares[at], 1 - ascent->shares[taker]);
        const double step = EMP_MIN(rise / (2 * bend), most), gain = step * (rise - bend * step);
        if (gain > best_gain) {
            best_gain = gain;
            amount = step;
            giver = at;
        }
    }
    if (giver < 0)
        return false;
    add_row(ascent, taker, row, amount);
    emp_ascent_add(ascent, giver, -amount);
    return true;
}

bool emp_ascent_fix(emp_ascent *ascent, int32_t index, double share)
{
    double owed = ascent->shares[index] - share;
    emp_ascent_add(ascent, index, -owed);
    ascent->fixed[index] = true;
    const double direction = owed > 0 ? 1 : -1;
    while (owed * direction > SHARE_NOISE) {
        const int32_t partner = steepest(ascent, direction);
        if (partner < 0)
            return owed * direction < 1e-6;
        const double room = (direction > 0) - ascent->shares[partner];
        const double amount = fabs(room) < fabs(owed) ? room : owed;
        emp_ascent_add(ascent, partner, amount);
        owed -= amount;
    }
    return true;
}

emp_tangent emp_ascent_tangent(emp_ascent *ascent)
{
    const emp_quadratic *function = ascent->function;
    double *negated = ascent->buffers[0], value = 0, free_share = 0, free_slope = 0;
    int32_t free_count = 0;
    for (int32_t at = 0; at < function->size; at++) {
        const double share = ascent->shares[at], slope = ascent->slopes[at];
        value += share * (slope + function->linear[at]) / 2;
        if (ascent->fixed[at])
            continue;
        negated[free_count++] = -slope;
        free_share += share;
        free_slope += share * slope;
    }
    ascent->ticks += 2 * (uint64_t)function->size + 10 * (uint64_t)free_count;
    value += function->constant;
    const int32_t wanted = (int32_t)lround(free_share);
    if (wanted == 0 || wanted == free_count)
        return (emp_tangent){value, value, wanted ? -INFINITY : INFINITY};
    const double highest = -emp_sum_of_smallest(negated, free_count, wanted);
    return (emp_tangent){value, value + fmax(highest - free_slope, 0), -negated[wanted - 1]};
}

int32_t emp_ascent_fix_settled(emp_ascent *ascent, emp_tangent tangent, double cutoff)
{
    int32_t free_count = 0;
    for (int32_t at = 0; at < ascent->function->size; at++) {
        const double excess = ascent->slopes[at] - tangent.threshold;
        ascent->fixed[at] |=
            ascent->shares[at] == (excess > 0) && tangent.bound - fabs(excess) <= cutoff;
        free_count += !ascent->fixed[at];
    }
    return free_count;
}

/* Cholesky's method succeeds just on positive definite matrices. */
EMP_VECTORISED static bool factorise(double *factor, size_t size)
{
    for (size_t pivot = 0; pivot < size; pivot++) {
        const double *source = factor + pivot * size;
        if (!(source[pivot] > 0))
            return false;
        for (size_t row = pivot + 1; row < size; row++) {
            double *restrict target = factor + row * size;
            const double multiple = source[row] / source[pivot];
            for (size_t column = row; column < size; column++)
                target[column] -= multiple * source[column];
        }
    }
    return true;
}

/* The directions that keep the sum are spanned by each entry less the last. */
bool emp_is_concave(const double *matrix, const double *diagonal, int32_t size, double *factor)
{
    if (size < 2)
        return true;
    const size_t last = size - 1;
    const double *last_row = matrix + last * size;
    for (size_t row = 0; row < last; row++)
        for (size_t column = row; column < last; column++)
            factor[row * last + column] =
                last_row[row] + last_row[column] - diagonal[last] -
                (row == column ? diagonal[row] : matrix[row * size + column]);
    return factorise(factor, last);
}
