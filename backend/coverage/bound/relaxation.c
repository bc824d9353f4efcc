#include "coverage/bound/relaxation.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Steps of the amounts are longer by this factor, and steps of the prices shorter. */
static const double BALANCE = 2.5;

/* Covers the rounding in the running sums. */
static const double SAFETY = 1e-12;

enum { MOST_LEVEL_STEPS = 50 };

void emp_matrix_add(emp_matrix *matrix, int32_t row, double part)
{
    const size_t first = matrix->site_count ? (size_t)matrix->start[matrix->site_count] : 0;
    if (!EMP_RESERVE(&matrix->arena, matrix->spans, matrix->span_capacity,
                     matrix->span_count + 1) ||
        !matrix->spans)
        return;
    emp_span *next = &matrix->spans[matrix->span_count];
    if (matrix->span_count > first && next[-1].end == row && next[-1].part == (float)part) {
        next[-1].end++;
        return;
    }
    *next = (emp_span){row, row + 1, (float)part};
    matrix->span_count++;
}

void emp_matrix_end_site(emp_matrix *matrix)
{
    if (!EMP_RESERVE(&matrix->arena, matrix->start, matrix->start_capacity, matrix->site_count + 2))
        return;
    matrix->start[0] = 0;
    matrix->start[++matrix->site_count] = (int64_t)matrix->span_count;
}

bool emp_matrix_of_cells(const emp_cover_cells *cells, const emp_lists *cliques_of, double base,
                         emp_matrix *matrix)
{
    const int32_t cell_count = cells->sites_of.count, clique_count = cliques_of->count;
    *matrix = (emp_matrix){
        .row_count = cell_count + clique_count, .clique_count = clique_count, .base = base};
    double *weights = EMP_NEW(&matrix->arena, double, matrix->row_count), total = 0;
    matrix->weights = weights;
    for (int32_t cell = 0; weights && cell < cell_count; cell++)
        total += weights[cell] = cells->weights[cell];
    /* A clique's weight only scales its steps. */
    for (int32_t clique = 0; weights && clique < clique_count; clique++)
        weights[cell_count + clique] = total / clique_count;
    for (int32_t site = 0; site < cells->cells_of.count && !matrix->arena.failed; site++) {
        for (int32_t at = 0; at < emp_list_length(&cells->cells_of, site); at++)
            emp_matrix_add(matrix, emp_list(&cells->cells_of, site)[at], 1);
        for (int32_t at = 0; clique_count && at < emp_list_length(cliques_of, site); at++)
            emp_matrix_add(matrix, cell_count + emp_list(cliques_of, site)[at], 1);
        emp_matrix_end_site(matrix);
    }
    return !matrix->arena.failed;
}

bool emp_cover_lp_open(emp_arena *arena, const emp_matrix *matrix, emp_cover_lp *relaxation)
{
    const size_t sites = (size_t)matrix->site_count, rows = (size_t)matrix->row_count + 1;
    *relaxation = (emp_cover_lp){.matrix = matrix,
                                 .states = EMP_NEW(arena, uint8_t, sites),
                                 .amounts = EMP_NEW(arena, double, sites),
                                 .prices = EMP_NEW(arena, double, rows),
                                 .scores = EMP_NEW(arena, double, sites),
                                 .ranks = EMP_NEW(arena, emp_keyed, sites),
                                 .free_sites = EMP_NEW(arena, int32_t, sites),
                                 .weights = EMP_NEW(arena, double, rows),
                                 .row_steps = EMP_NEW(arena, double, rows),
                                 .site_steps = EMP_NEW(arena, double, sites),
                                 .loads = EMP_NEW(arena, double, rows),
                                 .sums = EMP_NEW(arena, double, rows),
                                 .trials = EMP_NEW(arena, double, sites)};
    for (size_t row = 0; !arena->failed && row < rows; row++)
        relaxation->prices[row] = (int32_t)row < emp_demand_rows(matrix);
    return !arena->failed;
}

/* `loads` holds differences from row to row. */
static inline void load_site(emp_cover_lp *relaxation, int32_t site, double amount)
{
    const emp_matrix *matrix = relaxation->matrix;
    double *loads = relaxation->loads;
    const emp_span *end = matrix->spans + matrix->start[site + 1];
    for (const emp_span *span = matrix->spans + matrix->start[site]; span < end; span++) {
        loads[span->begin] += amount * span->part;
        loads[span->end] -= amount * span->part;
    }
    relaxation->work += (uint64_t)(matrix->start[site + 1] - matrix->start[site]);
}

static inline double sum_over_site(emp_cover_lp *relaxation, int32_t site)
{
    const emp_matrix *matrix = relaxation->matrix;
    const double *sums = relaxation->sums;
    const emp_span *end = matrix->spans + matrix->start[site + 1];
    double sum = 0;
    for (const emp_span *span = matrix->spans + matrix->start[site]; span < end; span++)
        sum += span->part * (sums[span->end] - sums[span->begin]);
    relaxation->work += 10 + (uint64_t)(matrix->start[site + 1] - matrix->start[site]);
    return sum;
}

/* Rows that an open site covers, or that no free one can, leave the problem. */
static void weigh_rows(emp_cover_lp *relaxation)
{
    const emp_matrix *matrix = relaxation->matrix;
    double *loads = relaxation->loads, load = 0;
    relaxation->covered = matrix->base;
    for (int32_t row = 0; row < matrix->row_count; row++) {
        load += loads[row];
        loads[row] = 0;
        relaxation->weights[row] = load > 0.5 ? 0 : matrix->weights[row];
        relaxation->covered +=
            load > 0.5 && row < emp_demand_rows(matrix) ? matrix->weights[row] : 0;
    }
    for (int32_t at = 0; at < relaxation->free_count; at++)
        load_site(relaxation, relaxation->free_sites[at], 1);
    load = 0;
    for (int32_t row = 0; row < matrix->row_count; row++) {
        load += loads[row];
        loads[row] = 0;
        if (load < 1e-9)
            relaxation->weights[row] = 0;
        relaxation->row_steps[row] = 1 / (BALANCE * (load + 1e-3));
        relaxation->sums[row + 1] = relaxation->sums[row] + relaxation->weights[row];
    }
    relaxation->work += 4 * (uint64_t)matrix->row_count;
}

void emp_cover_lp_begin(emp_cover_lp *relaxation, int32_t count)
{
    const emp_matrix *matrix = relaxation->matrix;
    memset(relaxation->loads, 0, ((size_t)matrix->row_count + 1) * sizeof *relaxation->loads);
    relaxation->wanted = count;
    relaxation->free_count = 0;
    for (int32_t site = 0; site < matrix->site_count; site++) {
        if (relaxation->states[site] == EMP_SITE_FREE)
            relaxation->free_sites[relaxation->free_count++] = site;
        if (relaxation->states[site] == EMP_SITE_OPEN) {
            load_site(relaxation, site, 1);
            relaxation->wanted--;
        }
    }
    weigh_rows(relaxation);
    const double least = 1e-9 * relaxation->sums[matrix->row_count] + 1e-200;
    for (int32_t at = 0; at < relaxation->free_count; at++) {
        const int32_t site = relaxation->free_sites[at];
        relaxation->site_steps[site] = BALANCE / (sum_over_site(relaxation, site) + least);
        if (relaxation->amounts[site] > 0)
            load_site(relaxation, site, relaxation->amounts[site]);
    }
    relaxation->level = 0;
}

/* Raises the price of rows that the amounts leave short, and lowers the others'. */
EMP_VECTORISED static void move_prices(emp_cover_lp *relaxation)
{
    const int32_t count = relaxation->matrix->row_count,
                  demands = emp_demand_rows(relaxation->matrix);
    const double *restrict weights = relaxation->weights, *restrict steps = relaxation->row_steps;
    double *restrict loads = relaxation->loads, *restrict prices = relaxation->prices;
    double *restrict sums = relaxation->sums;
    double running = 1;
    for (int32_t row = 0; row < count; row++)
        loads[row] = running -= loads[row];
    for (int32_t row = 0; row < count; row++) {
        double price = prices[row] + steps[row] * loads[row];
        const double highest = row < demands ? 1 : 0,
                     lowest = row < demands ? 0 : EMP_LOWEST_CLIQUE_PRICE;
        price = price > lowest ? price : lowest;
        prices[row] = price < highest ? price : highest;
        sums[row + 1] = weights[row] * prices[row];
        loads[row] = 0;
    }
    running = 0;
    for (int32_t row = 1; row <= count; row++)
        sums[row] = running += sums[row];
    relaxation->work += 2 * (uint64_t)count;
}

/* Finds the level of score that, charged to every site, makes the amounts add up to the count. */
static void find_level(emp_cover_lp *relaxation, double most)
{
    double low = 0, high = INFINITY;
    for (int step = 0; step < MOST_LEVEL_STEPS; step++) {
        double total = 0, slope = 0, highest = 0;
        for (int32_t at = 0; at < relaxation->free_count; at++) {
            const double site_step = relaxation->site_steps[relaxation->free_sites[at]];
            const double amount = relaxation->trials[at] - site_step * relaxation->level;
            if (amount <= 0)
                continue;
            total += EMP_MIN(amount, most);
            slope += amount < most ? site_step : 0;
            highest = EMP_MAX(highest, relaxation->trials[at] / site_step);
        }
        relaxation->work += 2 * (uint64_t)relaxation->free_count;
        const double excess = total - relaxation->wanted;
        if (fabs(excess) < 1e-10 || (excess < 0 && relaxation->level == 0))
            return;
        low = excess > 0 ? relaxation->level : low;
        high = excess > 0 ? fmin(high, highest) : relaxation->level;
        const double newton = slope > 0 ? fmax(relaxation->level + excess / slope, 0) : -1;
        const bool inside =
            (newton > low || (newton == 0 && low == 0 && step < 2)) && newton < high;
        relaxation->level = inside ? newton : (low + high) / 2;
    }
}

static void move_amounts(emp_cover_lp *relaxation)
{
    const double most = relaxation->shareable ? relaxation->wanted : 1;
    for (int32_t at = 0; at < relaxation->free_count; at++) {
        const int32_t site = relaxation->free_sites[at];
        relaxation->scores[site] = sum_over_site(relaxation, site);
        relaxation->trials[at] =
            relaxation->amounts[site] + relaxation->site_steps[site] * relaxation->scores[site];
    }
    find_level(relaxation, most);
    for (int32_t at = 0; at < relaxation->free_count; at++) {
        const int32_t site = relaxation->free_sites[at];
        double amount = relaxation->trials[at] - relaxation->site_steps[site] * relaxation->level;
        amount = amount <= 0 ? 0 : EMP_MIN(amount, most);
        const double ahead = 2 * amount - relaxation->amounts[site];
        relaxation->amounts[site] = amount;
        if (ahead != 0)
            load_site(relaxation, site, ahead);
    }
}

static void measure(emp_cover_lp *relaxation)
{
    double load = 0;
    relaxation->value = relaxation->unpriced = relaxation->covered;
    const int32_t demands = emp_demand_rows(relaxation->matrix);
    double priced = 0;
    for (int32_t row = 0; row < relaxation->matrix->row_count; row++) {
        const double weight = relaxation->weights[row], price = relaxation->prices[row];
        load += relaxation->loads[row];
        relaxation->value +=
            row < demands ? weight * EMP_MIN(load, 1) : weight * price * EMP_MAX(load - 1, 0);
        relaxation->unpriced += weight * ((row < demands) - price);
        priced += weight * fabs(price);
    }
    relaxation->unpriced += SAFETY * priced;
    emp_keyed *ranks = relaxation->ranks;
    for (int32_t at = 0; at < relaxation->free_count; at++) {
        const int32_t site = relaxation->free_sites[at];
        ranks[at] = (emp_keyed){-EMP_MAX(relaxation->scores[site], 0), site};
    }
    const int32_t best = EMP_MIN(relaxation->wanted, relaxation->free_count);
    if (best < relaxation->free_count)
        emp_select_keyed(ranks, (size_t)relaxation->free_count, (size_t)best);
    emp_sort_keyed(ranks, (size_t)best);
    relaxation->bound = relaxation->unpriced;
    for (int32_t at = 0; at < best; at++)
        relaxation->bound -= ranks[at].key;
    if (relaxation->shareable && best > 0)
        relaxation->bound = relaxation->unpriced - relaxation->wanted * ranks[0].key;
    relaxation->work +=
        2 * (uint64_t)relaxation->matrix->row_count + 10 * (uint64_t)relaxation->free_count;
}

void emp_cover_lp_iterate(emp_cover_lp *relaxation, int32_t iterations)
{
    for (int32_t iteration = 1; iteration <= iterations; iteration++) {
        move_prices(relaxation);
        move_amounts(relaxation);
    }
    measure(relaxation);
}
