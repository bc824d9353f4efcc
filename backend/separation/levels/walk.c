/* A step forces one site into the solution, evicts its conflicts and fills the room that they
 * leave. That gives another proper solution, whose count is nearly the same. Forcing in the sites
 * of a second solution one by one ends at that solution, so a walk from the fewest to the most
 * passes most of the levels between, and a few walks in different orders pass all. */
#include "separation/levels/walk.h"

#include "base/basics.h"

enum { MOST_WALKS_EACH = 24 };

bool emp_walker_begin(emp_walker *walker, emp_lookout lookout, emp_ledger *ledger, uint64_t seed)
{
    *walker =
        (emp_walker){.lookout = lookout, .ledger = ledger, .random = emp_random_stream(seed, 0)};
    emp_arena *arena = &walker->lookout.hits.arena;
    walker->chosen = EMP_NEW(arena, bool, ledger->site_count);
    walker->wanted = EMP_NEW(arena, bool, ledger->site_count);
    walker->blockers = EMP_NEW(arena, int32_t, ledger->site_count);
    walker->route = EMP_NEW(arena, int32_t, ledger->site_count);
    walker->evicted = EMP_NEW(arena, int32_t, ledger->site_count);
    walker->freed = EMP_NEW(arena, int32_t, ledger->site_count);
    return !arena->failed;
}

static void choose(emp_walker *walker, int32_t site)
{
    const emp_site_list around = emp_look_around(&walker->lookout, site);
    for (int32_t at = 0; at < around.count; at++)
        walker->blockers[around.sites[at]]++;
    walker->chosen[site] = true;
    walker->count++;
    emp_ledger_log(walker->ledger, site);
}

/* Appends the sites that this leaves free to `freed`, and gives its new length. */
static int32_t evict(emp_walker *walker, int32_t site, int32_t freed_count)
{
    const emp_site_list around = emp_look_around(&walker->lookout, site);
    for (int32_t at = 0; at < around.count; at++)
        if (--walker->blockers[around.sites[at]] == 0)
            walker->freed[freed_count++] = around.sites[at];
    walker->chosen[site] = false;
    walker->count--;
    emp_ledger_log(walker->ledger, site);
    return freed_count;
}

static void force(emp_walker *walker, int32_t site)
{
    const emp_site_list around = emp_look_around(&walker->lookout, site);
    int32_t evicted_count = 0, freed_count = 0;
    for (int32_t at = 0; at < around.count; at++)
        if (walker->chosen[around.sites[at]])
            walker->evicted[evicted_count++] = around.sites[at];
    choose(walker, site);
    for (int32_t at = 0; at < evicted_count; at++)
        freed_count = evict(walker, walker->evicted[at], freed_count);
    emp_random_shuffle(&walker->random, walker->freed, freed_count);
    for (int32_t at = 0; at < freed_count; at++)
        if (walker->wanted[walker->freed[at]] && walker->blockers[walker->freed[at]] == 0)
            choose(walker, walker->freed[at]);
    for (int32_t at = 0; at < freed_count; at++)
        if (walker->blockers[walker->freed[at]] == 0)
            choose(walker, walker->freed[at]);
}

/* The nearest witnessed count from `count` on, going down (-1) or up (1). */
static int32_t next_witnessed(const emp_piece *piece, int32_t count, int32_t direction)
{
    while (!emp_piece_has(piece, count))
        count += direction;
    return count;
}

/* Most walks span all the open levels; the others start beside one of them and stray at random.
 * Sets the solution to start from, and gives the length of the route. */
static int32_t plan_walk(emp_walker *walker, const emp_piece *piece)
{
    int32_t from = piece->low, to = piece->high;
    const bool strays = emp_random_below(&walker->random, 4) == 0;
    if (strays) {
        int32_t open = from + emp_random_below(&walker->random, to - from);
        while (emp_piece_has(piece, open))
            open = open < to ? open + 1 : from;
        from = next_witnessed(piece, open, -1);
        to = next_witnessed(piece, open, 1);
    }
    if (emp_random_below(&walker->random, 2))
        EMP_SWAP(int32_t, from, to);
    emp_ledger_replay(walker->ledger, piece->witnesses[from], walker->chosen);
    if (!strays)
        emp_ledger_replay(walker->ledger, piece->witnesses[to], walker->wanted);
    int32_t length = 0;
    for (int32_t at = 0; at < piece->size; at++)
        if (strays || walker->wanted[piece->sites[at]])
            walker->route[length++] = piece->sites[at];
    emp_random_shuffle(&walker->random, walker->route, length);
    return EMP_MIN(length, 2 * piece->high);
}

static void walk(emp_walker *walker, emp_piece *piece)
{
    emp_ledger *ledger = walker->ledger;
    const size_t begin = ledger->log_size;
    size_t useful_end = begin;
    const int32_t length = plan_walk(walker, piece);
    walker->count = 0;
    for (int32_t at = 0; at < piece->size; at++)
        if (walker->chosen[piece->sites[at]])
            choose(walker, piece->sites[at]);
    for (int32_t at = 0; at < length && emp_piece_is_open(piece); at++) {
        if (walker->chosen[walker->route[at]])
            continue;
        force(walker, walker->route[at]);
        ledger->arena.failed = ledger->arena.failed || walker->lookout.hits.arena.failed;
        if (ledger->arena.failed)
            return;
        if (emp_ledger_witness(ledger, piece, walker->count, begin))
            useful_end = ledger->log_size;
    }
    ledger->log_size = useful_end;
    for (int32_t at = 0; at < piece->size; at++) {
        const int32_t site = piece->sites[at];
        walker->chosen[site] = walker->wanted[site] = false;
        walker->blockers[site] = 0;
    }
    walker->lookout.effort += 10 * piece->size;
}

bool emp_walker_advance(emp_walker *walker, int64_t effort)
{
    emp_ledger *ledger = walker->ledger;
    const size_t old_size = ledger->log_size;
    const int64_t end = walker->lookout.effort + effort;
    for (int32_t turn = 0; turn < ledger->piece_count && walker->lookout.effort < end; turn++) {
        emp_piece *piece = &ledger->pieces[walker->next_piece];
        walker->next_piece = (walker->next_piece + 1) % ledger->piece_count;
        for (int32_t walks = 0; walks < MOST_WALKS_EACH && emp_piece_is_open(piece) &&
                                walker->lookout.effort < end && !ledger->arena.failed;
             walks++)
            walk(walker, piece);
    }
    return ledger->log_size > old_size;
}
