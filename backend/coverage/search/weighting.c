/* Row weighting (Gao, Yao, Weise and Li 2015): lift the facility that does least, put it where it
 * best covers a random open cell, and make the cells that stay open heavier. */
#include "coverage/search/weighting.h"

#include <math.h>

/* A site is left alone for this many steps after a move. */
enum { REST = 2 };

static void list_if_open(emp_weighting *search, const emp_cover_board *board, int32_t cell)
{
    if (board->covers[cell] > 0 || search->listed[cell] || board->weights[cell] == 0)
        return;
    search->listed[cell] = true;
    search->open[search->open_count++] = cell;
}

static void weigh_open_cells(emp_weighting *search, emp_cover_board *board)
{
    const emp_cover_cells *cells = &board->sketch->cells;
    const double more = 1.0 / cells->sites_of.count;
    int32_t kept = 0;
    for (int32_t at = 0; at < search->open_count; at++) {
        const int32_t cell = search->open[at], count = emp_list_length(&cells->sites_of, cell);
        search->listed[cell] = board->covers[cell] == 0;
        if (!search->listed[cell])
            continue;
        search->open[kept++] = cell;
        board->weights[cell] += more;
        for (int32_t site = 0; site < count; site++)
            board->gains[emp_list(&cells->sites_of, cell)[site]] += more;
        board->work += 10 + (uint64_t)count;
    }
    search->open_count = kept;
}

/* Of two equally good sites, the one that has rested longer wins. */
static bool beats(const emp_weighting *search, double worth, int32_t site, emp_keyed best)
{
    const double tie = 1e-9 * fabs(worth);
    return search->step - search->moved[site] > REST && worth >= best.key - tie &&
           (worth > best.key + tie || search->moved[site] < search->moved[best.item]);
}

static void move_one(emp_weighting *search, emp_cover_board *board, emp_random *random)
{
    const emp_cover_cells *cells = &board->sketch->cells;
    int32_t slot = emp_random_below(random, board->count);
    emp_keyed leaving = {-INFINITY, board->site_of[slot]};
    for (int32_t other = 0; other < board->count; other++)
        if (-board->losses[other] >= leaving.key &&
            beats(search, -board->losses[other], board->site_of[other], leaving)) {
            leaving = (emp_keyed){-board->losses[other], board->site_of[other]};
            slot = other;
        }
    const int32_t wanted = search->open[emp_random_below(random, search->open_count)];
    emp_cover_board_move(board, slot, -1);
    emp_keyed coming = {-INFINITY, leaving.item};
    for (int32_t at = 0; at < emp_list_length(&cells->sites_of, wanted); at++) {
        const int32_t site = emp_list(&cells->sites_of, wanted)[at];
        if (!board->blocked[site] && beats(search, board->gains[site], site, coming))
            coming = (emp_keyed){board->gains[site], site};
    }
    emp_cover_board_move(board, slot, coming.item);
    search->moved[leaving.item] = search->moved[coming.item] = search->step++;
    for (int32_t at = 0; at < emp_list_length(&cells->cells_of, leaving.item); at++)
        list_if_open(search, board, emp_list(&cells->cells_of, leaving.item)[at]);
    board->work += (uint64_t)board->count + 2 * (uint64_t)emp_list_length(&cells->sites_of, wanted);
}

bool emp_weighting_search(emp_weighting *search, emp_cover_board *board, emp_random *random,
                          uint64_t end)
{
    const int32_t cell_count = board->sketch->cells.sites_of.count;
    emp_arena *arena = &board->hits.arena;
    if (!search->open)
        *search = (emp_weighting){.open = EMP_NEW(arena, int32_t, cell_count),
                                  .listed = EMP_NEW(arena, bool, cell_count),
                                  .moved = EMP_NEW(arena, int64_t, board->sketch->sites.count),
                                  .step = REST + 1};
    if (arena->failed)
        return false;
    for (int32_t cell = 0; cell < cell_count; cell++)
        list_if_open(search, board, cell);
    for (weigh_open_cells(search, board); search->open_count > 0 && board->work < end;
         weigh_open_cells(search, board))
        move_one(search, board, random);
    return search->open_count == 0;
}
