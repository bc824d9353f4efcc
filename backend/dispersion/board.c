#include "dispersion/board.h"

#include "base/basics.h"
#include "dispersion/ranks.h"

#include <math.h>
#include <string.h>

/* How far a facility's neighbourhood reaches, in the last distances of its score. */
static const double NEIGHBOURHOOD = 1.9;

bool emp_board_create(emp_arena *arena, const emp_spread *spread, const emp_ruler *ruler,
                      emp_board *board)
{
    const int32_t count = spread->count, total = emp_spread_total(spread);
    const int32_t capacity = spread->sums_all ? 0 : spread->nearest + spread->nearest / 4 + 6;
    *board = (emp_board){.spread = spread,
                         .ruler = ruler,
                         .plan = EMP_NEW(arena, int32_t, count),
                         .scores = EMP_NEW(arena, double, count),
                         .trial = EMP_NEW(arena, double, count),
                         .old_row = EMP_NEW(arena, double, total),
                         .new_row = EMP_NEW(arena, double, total),
                         .scratch = EMP_NEW(arena, double, total),
                         .capacity = capacity,
                         .lengths = EMP_NEW(arena, int32_t, count),
                         .lists = EMP_NEW(arena, double, (size_t)count *capacity),
                         .last = EMP_NEW(arena, double, count),
                         .spare = EMP_NEW(arena, double, count)};
    return emp_targets_create(arena, ruler, NULL, total, &board->targets) &&
           emp_targets_create(arena, ruler, NULL, EMP_MIN(total, EMP_MOST_NEIGHBOURS),
                              &board->neighbours);
}

/* The weighted distances to all facilities if this one stood on the site; its own is 0. */
static void measure(emp_board *board, int32_t facility, int32_t site, double *row)
{
    const emp_spread *spread = board->spread;
    emp_ruler_row(board->ruler, site, &board->targets, row);
    const double *repulsions = emp_spread_row(spread, spread->type_of[facility]);
    for (int32_t other = 0; spread->scaled && other < board->targets.count; other++)
        row[other] *= repulsions[spread->type_of[other]];
    row[facility] = 0;
    board->ticks += 10 + board->targets.count * (board->ruler->cost + spread->scaled) * 2 / 3;
}

/* Copies the row to the scratch without the facility's own entry, and returns how many are left. */
static int32_t copy_others(emp_board *board, int32_t facility, const double *row)
{
    const int32_t others = board->targets.count - 1;
    memcpy(board->scratch, row, others * sizeof *row);
    if (facility < others)
        board->scratch[facility] = row[others];
    return others;
}

static double *list_of(const emp_board *board, int32_t facility)
{
    return board->lists + (size_t)facility * board->capacity;
}

static void read_list(emp_board *board, int32_t facility)
{
    const int32_t nearest = board->spread->nearest;
    const double *list = list_of(board, facility);
    double score = 0;
    for (int32_t rank = 0; rank < nearest; rank++)
        score += board->spread->weights[rank] * list[rank];
    board->scores[facility] = score;
    board->last[facility] = list[nearest - 1];
    board->spare[facility] = board->lengths[facility] > nearest ? list[nearest] : INFINITY;
    board->ticks += 10 + nearest;
}

/* The row may be the scratch. */
static void fill_list(emp_board *board, int32_t facility, const double *row)
{
    const int32_t others = board->targets.count - 1, length = EMP_MIN(others, board->capacity);
    if (row == board->scratch)
        board->scratch[facility] = row[others];
    else
        copy_others(board, facility, row);
    emp_smallest_first(board->scratch, others, length);
    emp_sort_values(board->scratch, length);
    memcpy(list_of(board, facility), board->scratch, length * sizeof *row);
    board->lengths[facility] = length;
    board->ticks += others + 50 * length;
    read_list(board, facility);
}

/* Four running sums, in a fixed order, keep the processor busy and the result repeatable. */
static double sum_of(const double *values, int32_t count)
{
    double sums[4] = {0};
    int32_t at = 0;
    for (; at + 4 <= count; at += 4)
        for (int lane = 0; lane < 4; lane++)
            sums[lane] += values[at + lane];
    for (; at < count; at++)
        sums[0] += values[at];
    return sums[0] + sums[1] + sums[2] + sums[3];
}

static void rescore(emp_board *board, int32_t facility)
{
    measure(board, facility, board->plan[facility], board->scratch);
    if (board->spread->sums_all)
        board->scores[facility] = sum_of(board->scratch, board->targets.count);
    else
        fill_list(board, facility, board->scratch);
}

void emp_board_load(emp_board *board, const int32_t *plan)
{
    const emp_spread *spread = board->spread;
    memmove(board->plan, plan, spread->count * sizeof *plan);
    board->targets.count = emp_spread_total(spread);
    for (int32_t facility = 0; facility < board->targets.count; facility++)
        emp_targets_set(&board->targets, board->ruler, facility,
                        emp_spread_point(spread, plan, facility));
    for (int32_t facility = 0; facility < spread->count; facility++)
        rescore(board, facility);
}

void emp_board_lift(emp_board *board, int32_t facility)
{
    board->lifted = facility;
    measure(board, facility, board->plan[facility], board->old_row);
}

void emp_board_look_around(emp_board *board)
{
    const emp_spread *spread = board->spread;
    const int32_t facility = board->lifted, total = board->targets.count;
    const double reach = fmax(list_of(board, facility)[board->lengths[facility] - 1],
                              NEIGHBOURHOOD * board->last[facility]);
    int32_t count = 0;
    for (int32_t other = 0; other < total; other++)
        if (board->old_row[other] <= reach && other != facility && count < EMP_MOST_NEIGHBOURS) {
            board->neighbour_repulsions[count] = emp_spread_repulsion(spread, facility, other);
            emp_targets_set(&board->neighbours, board->ruler, count++,
                            emp_spread_point(spread, board->plan, other));
        }
    board->neighbours.count = count;
    board->ticks += total / 2 + 10 * count;
}

double emp_board_glance(emp_board *board, int32_t site)
{
    const int32_t count = board->neighbours.count;
    double distances[EMP_MOST_NEIGHBOURS];
    emp_ruler_row(board->ruler, site, &board->neighbours, distances);
    for (int32_t at = 0; at < count; at++)
        distances[at] *= board->neighbour_repulsions[at];
    board->ticks += 40 + count * (board->ruler->cost + board->spread->nearest);
    return count < board->spread->nearest ? INFINITY
                                          : emp_score_of(board->spread, distances, count);
}

/* Merges the list, less `gone`, with `added`. */
static double weighted_score(const emp_board *board, int32_t facility, double gone, double added)
{
    const double *list = list_of(board, facility);
    const int32_t length = board->lengths[facility];
    double score = 0;
    for (int32_t rank = 0, at = 0; rank < board->spread->nearest; rank++) {
        if (at < length && list[at] >= gone) {
            at++;
            gone = INFINITY;
        }
        const bool takes_added = at >= length || added < list[at];
        score += board->spread->weights[rank] * (takes_added ? added : list[at++]);
        added = takes_added ? INFINITY : added;
    }
    return score;
}

EMP_VECTORISED static void score_others(emp_board *board)
{
    const emp_spread *spread = board->spread;
    const double *gone = board->old_row, *added = board->new_row, *scores = board->scores;
    const double *last = board->last, *spare = board->spare;
    double *restrict trial = board->trial;
    const int32_t count = spread->count;
    board->ticks += 10 + count / 3;
    if (spread->sums_all) {
        for (int32_t at = 0; at < count; at++)
            trial[at] = scores[at] + (added[at] - gone[at]);
    } else if (!spread->weighted) {
        for (int32_t at = 0; at < count; at++) {
            const double inner = last[at], outer = spare[at], lost = gone[at], won = added[at];
            const double ceiling = lost <= inner ? outer : inner;
            trial[at] = scores[at] + (EMP_MIN(won, ceiling) - EMP_MIN(lost, inner));
        }
    } else {
        for (int32_t at = 0; at < count; at++) {
            const bool touched = EMP_MIN(gone[at], added[at]) <= last[at];
            trial[at] = touched ? weighted_score(board, at, gone[at], added[at]) : scores[at];
            board->ticks += touched ? 3 * spread->nearest : 1;
        }
    }
}

void emp_board_try(emp_board *board, int32_t site)
{
    const emp_spread *spread = board->spread;
    const int32_t facility = board->lifted, total = board->targets.count;
    measure(board, facility, site, board->new_row);
    score_others(board);
    board->trial[facility] =
        spread->sums_all
            ? sum_of(board->new_row, total)
            : emp_score_of(spread, board->scratch, copy_others(board, facility, board->new_row));
    board->ticks += spread->sums_all ? total / 4 : total / 2 + 30 * spread->nearest;
}

void emp_board_try_closing(emp_board *board)
{
    for (int32_t other = 0; other < board->spread->count; other++)
        board->new_row[other] = board->spread->sums_all ? 0 : INFINITY;
    score_others(board);
    board->trial[board->lifted] = INFINITY;
}

/* A list always holds the smallest `length` distances, so a value past its end cannot join, unless
 * the list holds all the others. */
static void update_list(emp_board *board, int32_t facility, double gone, double added)
{
    double *list = list_of(board, facility);
    int32_t length = board->lengths[facility];
    const int32_t others = board->targets.count - 1;
    const double end = list[length - 1];
    const bool joins = added < end || length == others;
    if (gone > end && !joins)
        return;
    if (gone <= end) {
        int32_t at = --length;
        while (at > 0 && list[at - 1] >= gone)
            at--;
        memmove(list + at, list + at + 1, (length - at) * sizeof *list);
    }
    if (joins) {
        int32_t at = EMP_MIN(length, board->capacity - 1);
        length = at + 1;
        for (; at > 0 && list[at - 1] > added; at--)
            list[at] = list[at - 1];
        list[at] = added;
    }
    board->lengths[facility] = length;
    board->ticks += 20 + length;
    if (length <= board->spread->nearest && length < others)
        rescore(board, facility);
    else
        read_list(board, facility);
}

void emp_board_commit(emp_board *board, int32_t site)
{
    const int32_t facility = board->lifted, count = board->spread->count;
    board->plan[facility] = site;
    emp_targets_set(&board->targets, board->ruler, facility, site);
    if (board->spread->sums_all) {
        EMP_SWAP(double *, board->scores, board->trial);
    } else {
        for (int32_t other = 0; other < count; other++)
            if (other != facility)
                update_list(board, other, board->old_row[other], board->new_row[other]);
        fill_list(board, facility, board->new_row);
        board->ticks += 2 * (uint64_t)count;
    }
    EMP_SWAP(double *, board->old_row, board->new_row);
}

double emp_board_value(emp_board *board, const double *scores)
{
    const emp_spread *spread = board->spread;
    memcpy(board->scratch, scores, spread->count * sizeof *scores);
    board->ticks +=
        10 + spread->count * (spread->worst > 1 && spread->worst < spread->count ? 5 : 1);
    return emp_sum_of_smallest(board->scratch, spread->count, spread->worst);
}
