#include "separation/disrupt/fixing.h"

#include <math.h>
#include <string.h>

bool emp_fixings_begin(emp_relaxation *relaxation, emp_fixings *fixings)
{
    emp_arena *arena = relaxation->arena;
    const int32_t count = relaxation->problem->column_count;
    *fixings =
        (emp_fixings){relaxation, EMP_NEW(arena, int8_t, count), EMP_NEW(arena, int32_t, count), 0};
    if (arena->failed)
        return false;
    memset(fixings->value, EMP_UNFIXED, count);
    return true;
}

static void fix(emp_fixings *fixings, int32_t column, bool chosen)
{
    fixings->value[column] = (int8_t)chosen;
    fixings->trail[fixings->count++] = column;
    emp_relaxation_fix(fixings->relaxation, column, chosen);
}

/* Chooses the row's last column if no other is left. False if there is none at all. */
static bool propagate_row(emp_fixings *fixings, int32_t row)
{
    int32_t only = -1;
    EMP_EACH_LISTED (column, &fixings->relaxation->problem->columns_of, row) {
        if (fixings->value[column] == 0)
            continue;
        if (fixings->value[column] == 1 || only >= 0)
            return true;
        only = column;
    }
    if (only >= 0)
        fix(fixings, only, true);
    return only >= 0;
}

static bool propagate(emp_fixings *fixings, int32_t first)
{
    const emp_blocking *problem = fixings->relaxation->problem;
    for (int32_t next = first; next < fixings->count; next++) {
        const int32_t column = fixings->trail[next];
        if (fixings->value[column] == 0) {
            EMP_EACH_LISTED (row, &problem->rows_of, column)
                if (!propagate_row(fixings, row))
                    return false;
            continue;
        }
        EMP_EACH_LISTED (other, &problem->conflicts, column) {
            if (fixings->value[other] == 1 && other != column)
                return false;
            if (fixings->value[other] == EMP_UNFIXED)
                fix(fixings, other, false);
        }
    }
    return true;
}

bool emp_fix_column(emp_fixings *fixings, int32_t column, bool chosen)
{
    fix(fixings, column, chosen);
    return propagate(fixings, fixings->count - 1);
}

bool emp_fix_by_reduced_costs(emp_fixings *fixings, double cutoff)
{
    const emp_relaxation *relaxation = fixings->relaxation;
    const int32_t first = fixings->count;
    for (int32_t column = 0; column < relaxation->problem->column_count; column++) {
        const double cost = relaxation->reduced_costs[column];
        if (fixings->value[column] == EMP_UNFIXED && relaxation->bound + fabs(cost) > cutoff)
            fix(fixings, column, cost < 0);
    }
    return propagate(fixings, first);
}

void emp_fixings_undo(emp_fixings *fixings, int32_t count)
{
    while (fixings->count > count) {
        const int32_t column = fixings->trail[--fixings->count];
        fixings->value[column] = EMP_UNFIXED;
        emp_relaxation_fix(fixings->relaxation, column, EMP_UNFIXED);
    }
}
