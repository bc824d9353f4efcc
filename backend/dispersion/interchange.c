/* The heuristic of Lei and Church (2015). Open every site; close, one by one, the facility whose
 * loss leaves the best objective; then make the best swap of an open and a closed site until none
 * helps.
 *
 * The drop takes cubic time, so among many sites it starts from a well-spread part of them. Types
 * are dealt out after it, and the swaps then include exchanges between types. */
#include "dispersion/board.h"
#include "dispersion/methods.h"
#include "dispersion/start.h"

#include <string.h>

enum { MOST_DROPPED = 1000, MOST_TABULATED_SITES = 5000 };

typedef struct {
    double value;
    int32_t facility, site;
} move;

/* Ends a round once the board has done enough for one. */
static bool keeps_going(emp_quest *quest, emp_board *board)
{
    if (board->ticks < EMP_ROUND_TICKS)
        return true;
    const uint64_t ticks = board->ticks;
    board->ticks = 0;
    return emp_quest_step(quest, ticks);
}

/* Leaves the facilities that stay at the front of `open`. */
static bool drop_greedily(emp_quest *quest, int32_t *open, int32_t count)
{
    const emp_spread *spread = &quest->spread;
    emp_spread crowd = *spread;
    crowd.count = count;
    crowd.sums_all = crowd.scaled = false;
    crowd.type_of = EMP_NEW(&quest->arena, int32_t, emp_spread_total(&crowd));
    emp_board board;
    if (!emp_board_create(&quest->arena, &crowd, &quest->ruler, &board))
        return false;
    for (; crowd.count > spread->count; crowd.count--) {
        emp_board_load(&board, open);
        move best = {.value = -1};
        for (int32_t facility = 0; facility < crowd.count; facility++) {
            emp_board_lift(&board, facility);
            emp_board_try_closing(&board);
            const double value = emp_board_value(&board, board.trial);
            if (value > best.value)
                best = (move){value, facility, 0};
            if (!keeps_going(quest, &board))
                return false;
        }
        open[best.facility] = open[crowd.count - 1];
    }
    return true;
}

static void put(emp_board *board, int32_t facility, int32_t site)
{
    emp_board_lift(board, facility);
    emp_board_try(board, site);
    emp_board_commit(board, site);
}

/* `other` is the facility on the site, or -1. */
static double value_after(emp_board *board, int32_t facility, int32_t site, int32_t other)
{
    if (other < 0) {
        emp_board_try(board, site);
        return emp_board_value(board, board->trial);
    }
    if (other < facility || board->spread->type_of[other] == board->spread->type_of[facility])
        return -1;
    const int32_t home = board->plan[facility];
    put(board, facility, site);
    emp_board_lift(board, other);
    emp_board_try(board, home);
    const double value = emp_board_value(board, board->trial);
    put(board, facility, home);
    return value;
}

/* Its facility is -1 if no move helps, or the run has ended. */
static move best_move(emp_quest *quest, emp_board *board, const int32_t *occupant)
{
    move best = {emp_board_value(board, board->scores) * (1 + 1e-10), -1, -1};
    for (int32_t facility = 0; facility < quest->spread.count; facility++) {
        emp_board_lift(board, facility);
        for (int32_t at = 0; at < quest->pool_count; at++) {
            const int32_t site = quest->pool[at];
            const double value = value_after(board, facility, site, occupant[site] - 1);
            if (value > best.value)
                best = (move){value, facility, site};
            if (!keeps_going(quest, board))
                return (move){.facility = -1};
        }
    }
    return best;
}

static void swap_until_stuck(emp_quest *quest, int32_t *plan)
{
    const emp_spread *spread = &quest->spread;
    int32_t *occupant = EMP_NEW(&quest->arena, int32_t, spread->site_count); /* facility plus 1 */
    emp_board board;
    if (!emp_board_create(&quest->arena, spread, &quest->ruler, &board))
        return;
    for (int32_t facility = 0; facility < spread->count; facility++)
        occupant[plan[facility]] = facility + 1;
    quest->value = -1; /* the first plan only stood in for this method's own */
    for (;;) {
        emp_board_load(&board, plan);
        emp_quest_offer(quest, plan, emp_board_value(&board, board.scores));
        const move best = best_move(quest, &board, occupant);
        if (best.facility < 0)
            break;
        const int32_t home = plan[best.facility], other = occupant[best.site] - 1;
        if (other >= 0)
            plan[other] = home;
        plan[best.facility] = best.site;
        EMP_SWAP(int32_t, occupant[home], occupant[best.site]);
    }
    emp_quest_step(quest, board.ticks);
}

/* Fills `sites` with all candidates, or with a well-spread part that starts with the `given`. */
static bool choose_sites(emp_quest *quest, int32_t given, int32_t wanted, int32_t *sites)
{
    if (wanted < quest->spread.site_count)
        quest->arena.failed |=
            !emp_farthest_first(&quest->spread, false, given, wanted, sites, NULL);
    else
        for (int32_t site = 0; site < wanted; site++)
            sites[site] = site;
    return !quest->arena.failed;
}

void emp_disperse_by_interchange(emp_quest *quest)
{
    const emp_spread *spread = &quest->spread;
    const int32_t open_count = EMP_MIN(spread->count + MOST_DROPPED, spread->site_count);
    const int32_t pool_count =
        EMP_MAX(open_count, EMP_MIN(MOST_TABULATED_SITES, spread->site_count));
    int32_t *open = EMP_NEW(&quest->arena, int32_t, open_count);
    int32_t *pool = EMP_NEW(&quest->arena, int32_t, pool_count);
    int32_t *plan = EMP_NEW(&quest->arena, int32_t, spread->count);
    if (quest->arena.failed || !choose_sites(quest, 0, open_count, open))
        return;
    memcpy(pool, open, open_count * sizeof *open);
    const bool pooled = emp_space_has_points(spread->space)
                            ? emp_quest_pool_positions(quest)
                            : choose_sites(quest, open_count, pool_count, pool) &&
                                  emp_quest_pool_table(quest, pool, pool_count);
    if (!pooled || !drop_greedily(quest, open, open_count))
        return;
    if (emp_deal_sites(spread, open, plan))
        swap_until_stuck(quest, plan);
    else
        quest->arena.failed = true;
}
