/* Simulated annealing over moves of one facility and exchanges of two, in ever longer runs.
 *
 * The sum of the K smallest scores is flat under most moves. It equals the largest K t - sum of
 * max(t - score, 0) over levels t (Ogryczak and Tamir 2003), so the search rounds the corner of
 * that max: every score near the level then pushes. The rounding shrinks with the temperature.
 *
 * Moves mostly go to sites that are close in one of a few spatial orders, which need only
 * distances. */
#include "dispersion/anneal.h"

#include "base/random.h"
#include "dispersion/board.h"
#include "dispersion/ranks.h"

#include <math.h>
#include <string.h>

enum {
    ORDER_COUNT = 4,
    TRIES_PER_LIFT = 4,
    TRIES_PER_JUMP = 8,
    GLANCES_PER_TRY = 40,
    FIRST_RUN_LIFTS = 30, /* per facility */
    FEW_FACILITIES = 64
};

/* Temperatures are shares of what one facility adds to the objective. */
static const double HOT = 0.12, WARM = 0.025, COLD = 0.005;
/* The rounding of the objective, against the play that the temperature gives a score. */
static const double SOFTNESS = 0.7;
static const double QUENCH_SHARE = 0.1, QUENCH_DEPTH = 1e-3, RUN_GROWTH = 1.5;

typedef struct {
    emp_board board;
    emp_random random;
    int32_t *occupant; /* per site: its facility plus 1, or 0 */

    int32_t run;
    double lifts, run_lifts;
    double first_temperature, last_temperature;
    double temperature, level, width, energy;

    int32_t *best;
    double best_value;
    char padding[64]; /* keeps threads off each other's cache lines */
} chain;

struct emp_annealer {
    emp_quest *quest;
    int32_t *orders[ORDER_COUNT], *places[ORDER_COUNT];
    int32_t scale_count, near_scale_count; /* doublings up to all sites, and to one facility's */
    bool glances;
    chain *chains;
    uint64_t round_ticks;
};

/* Halves the sites again and again across a long direction. */
static void arrange(const emp_ruler *ruler, emp_random *random, emp_keyed *sites, int32_t count)
{
    if (count <= 2)
        return;
    int32_t ends[2] = {0};
    double longest = -1;
    for (int attempt = 0; attempt < 4; attempt++) {
        const int32_t first = sites[emp_random_below(random, count)].item;
        const int32_t second = sites[emp_random_below(random, count)].item;
        const double length = emp_ruler_measure(ruler, first, second);
        if (length > longest) {
            longest = length;
            ends[0] = first;
            ends[1] = second;
        }
    }
    for (int32_t at = 0; at < count; at++) {
        const double near = emp_ruler_measure(ruler, ends[0], sites[at].item);
        const double far = emp_ruler_measure(ruler, ends[1], sites[at].item);
        sites[at].key = near * near - far * far;
    }
    emp_select_keyed(sites, count, count / 2);
    arrange(ruler, random, sites, count / 2);
    arrange(ruler, random, sites + count / 2, count - count / 2);
}

static bool make_orders(emp_arena *arena, emp_annealer *annealer)
{
    emp_quest *quest = annealer->quest;
    const int32_t count = quest->pool_count;
    const emp_ruler ruler = quest->ruler.kind == EMP_CURVED
                                ? emp_ruler_of_chords(quest->spread.space, 1)
                                : quest->ruler;
    emp_keyed *sites = EMP_NEW(arena, emp_keyed, count);
    for (int32_t at = 0; sites && at < count; at++)
        sites[at].item = quest->pool[at];
    while (1 << annealer->scale_count < count)
        annealer->scale_count++;
    while (1 << annealer->near_scale_count < count / quest->spread.count + 2)
        annealer->near_scale_count++;
    emp_random random = emp_random_stream(quest->search.control.seed, 0);
    for (int order = 0; order < ORDER_COUNT; order++) {
        annealer->orders[order] = EMP_NEW(arena, int32_t, count);
        annealer->places[order] = EMP_NEW(arena, int32_t, quest->spread.site_count);
        if (arena->failed)
            return false;
        arrange(&ruler, &random, sites, count);
        for (int32_t at = 0; at < count; at++) {
            annealer->orders[order][at] = sites[at].item;
            annealer->places[order][sites[at].item] = at;
        }
        if (!emp_quest_step(quest, 20 * (uint64_t)count * annealer->scale_count))
            return false;
    }
    emp_arena_drop(arena, sites);
    return true;
}

/* Small steps are the likelier. */
static int32_t propose_site(const emp_annealer *annealer, emp_random *random, int32_t site,
                            int32_t scales)
{
    const int32_t count = annealer->quest->pool_count,
                  order = emp_random_below(random, ORDER_COUNT);
    const double share = emp_random_unit(random);
    const int32_t reach = 2 << (int32_t)(share * share * scales);
    const int32_t from = annealer->places[order][site];
    const int32_t low = EMP_MAX(from - reach, 0), high = EMP_MIN(from + reach, count - 1);
    const int32_t place = low + emp_random_below(random, high - low);
    return annealer->orders[order][place + (place >= from && place < high)];
}

static inline double pressure_of(double shortfall, double width)
{
    const double positive = EMP_MAX(shortfall, 0);
    return EMP_MIN(positive, width);
}

/* Lower is better. Eight running sums, in a fixed order, let it use vector instructions. */
EMP_VECTORISED static double energy_of(const chain *walk, const double *scores)
{
    const int32_t count = walk->board.spread->count;
    const double level = walk->level, width = walk->width;
    double sums[8] = {0}, sum = 0;
    int32_t at = 0;
    for (; at + 8 <= count; at += 8) {
#pragma omp simd
        for (int lane = 0; lane < 8; lane++) {
            const double shortfall = level - scores[at + lane],
                         pressure = pressure_of(shortfall, width);
            sums[lane] += pressure * (2 * shortfall - pressure);
        }
    }
    for (; at < count; at++) {
        const double shortfall = level - scores[at], pressure = pressure_of(shortfall, width);
        sum += pressure * (2 * shortfall - pressure);
    }
    for (int lane = 0; lane < 8; lane++)
        sum += sums[lane];
    return sum / (2 * width);
}

/* The level at which the pressures add up to K, by Newton's method inside a bracket. */
static double find_level(chain *walk)
{
    const emp_spread *spread = walk->board.spread;
    const double *scores = walk->board.scores;
    double low = INFINITY, high = -INFINITY;
    for (int32_t at = 0; at < spread->count; at++) {
        low = EMP_MIN(low, scores[at]);
        high = EMP_MAX(high, scores[at] + walk->width);
    }
    if (spread->worst == spread->count)
        return 4 * high;
    double level = walk->level;
    for (int attempt = 0; attempt < 40; attempt++) {
        level = level > low && level < high ? level : (low + high) / 2;
        double excess = -spread->worst * walk->width;
        int32_t slope = 0;
        for (int32_t at = 0; at < spread->count; at++) {
            const double pressure = pressure_of(level - scores[at], walk->width);
            excess += pressure;
            slope += (pressure > 0) & (pressure < walk->width);
        }
        walk->board.ticks += 2 * (uint64_t)spread->count;
        if (fabs(excess) < 0.02 * walk->width)
            break;
        *(excess > 0 ? &high : &low) = level;
        level = slope ? level - excess / slope : low;
    }
    return level;
}

static void note_plan(chain *walk)
{
    const double value = emp_board_value(&walk->board, walk->board.scores);
    if (value > walk->best_value) {
        walk->best_value = value;
        memcpy(walk->best, walk->board.plan, walk->board.spread->count * sizeof *walk->best);
    }
}

static void retune(chain *walk)
{
    const emp_spread *spread = walk->board.spread;
    const double progress = walk->lifts / walk->run_lifts / (1 - QUENCH_SHARE);
    const double push = (double)spread->worst / spread->count;
    walk->temperature =
        progress < 1 ? walk->first_temperature *
                           pow(walk->last_temperature / walk->first_temperature, progress)
                     : walk->last_temperature * pow(QUENCH_DEPTH, (progress - 1) / QUENCH_SHARE);
    walk->width = SOFTNESS * walk->temperature / (push * push);
    walk->level = find_level(walk);
    walk->energy = energy_of(walk, walk->board.scores);
    note_plan(walk);
}

/* A typical score among those that count; outliers would make every run too hot. */
static double typical_score(chain *walk, const emp_quest *quest)
{
    emp_board *board = &walk->board;
    const int32_t count = quest->spread.count, middle = (count + 1) / 2;
    memcpy(board->scratch, board->scores, count * sizeof *board->scores);
    emp_smallest_first(board->scratch, count, middle);
    const double median = board->scratch[middle - 1], mean = quest->value / quest->spread.worst;
    const double typical = median > 0 && mean > 0 ? fmin(median, mean) : fmax(median, mean);
    return typical > 0 ? typical : fmax(quest->bound / quest->spread.worst / 10, 1e-100);
}

/* Runs take turns: one warms the best plan of all, the next melts it. */
static void begin_run(chain *walk, const emp_quest *quest)
{
    const emp_spread *spread = &quest->spread;
    for (int32_t facility = 0; facility < spread->count; facility++)
        walk->occupant[walk->board.plan[facility]] = 0;
    emp_board_load(&walk->board, walk->best_value > quest->value ? walk->best : quest->plan);
    for (int32_t facility = 0; facility < spread->count; facility++)
        walk->occupant[walk->board.plan[facility]] = facility + 1;
    const double unit = typical_score(walk, quest) * spread->worst / spread->count;
    walk->first_temperature = unit * (walk->run % 2 ? HOT : WARM);
    walk->last_temperature = unit * COLD;
    walk->run_lifts = FIRST_RUN_LIFTS * spread->count * pow(RUN_GROWTH, walk->run++);
    walk->lifts = 0;
}

static bool accepts(chain *walk, double energy)
{
    const double rise = (energy - walk->energy) / walk->temperature;
    return rise <= 0 || (rise < 20 && emp_random_unit(&walk->random) < exp(-rise));
}

static void settle(chain *walk, int32_t site, double energy)
{
    emp_board_commit(&walk->board, site);
    walk->occupant[site] = walk->board.lifted + 1;
    walk->energy = energy;
    if (walk->board.spread->count <= FEW_FACILITIES)
        note_plan(walk);
}

static void try_move(chain *walk, int32_t site)
{
    emp_board *board = &walk->board;
    emp_board_try(board, site);
    const double energy = energy_of(walk, board->trial);
    board->ticks += 40 + board->spread->count / 3;
    if (accepts(walk, energy)) {
        walk->occupant[board->plan[board->lifted]] = 0;
        settle(walk, site, energy);
    }
}

/* The lifted facility goes first, and comes back if the exchange fails. */
static void try_exchange(chain *walk, int32_t other)
{
    emp_board *board = &walk->board;
    const int32_t facility = board->lifted, home = board->plan[facility], away = board->plan[other];
    if (board->spread->type_of[facility] == board->spread->type_of[other])
        return;
    emp_board_try(board, away);
    emp_board_commit(board, away);
    emp_board_lift(board, other);
    emp_board_try(board, home);
    const double energy = energy_of(walk, board->trial);
    if (accepts(walk, energy)) {
        walk->occupant[away] = facility + 1;
        settle(walk, home, energy);
        return;
    }
    emp_board_lift(board, facility);
    emp_board_try(board, home);
    emp_board_commit(board, home);
}

static double energy_of_one(const chain *walk, double score)
{
    const double shortfall = walk->level - score, pressure = pressure_of(shortfall, walk->width);
    return pressure * (2 * shortfall - pressure) / (2 * walk->width);
}

/* Among many facilities a try is dear and nearly all fail. So this seeks a site close by on which
 * the facility's own score, at least, is acceptable. It may end on the facility's own site. */
static int32_t propose_by_glances(const emp_annealer *annealer, chain *walk)
{
    emp_board *board = &walk->board;
    const int32_t home = board->plan[board->lifted];
    const double limit = energy_of_one(walk, board->scores[board->lifted]) -
                         walk->temperature * log(1 - emp_random_unit(&walk->random));
    for (int attempt = 0; attempt < GLANCES_PER_TRY; attempt++) {
        const int32_t site =
            propose_site(annealer, &walk->random, home, annealer->near_scale_count);
        if (!walk->occupant[site] && energy_of_one(walk, emp_board_glance(board, site)) <= limit)
            return site;
    }
    return home;
}

static void shake_facility(const emp_annealer *annealer, chain *walk)
{
    emp_board *board = &walk->board;
    const emp_spread *spread = board->spread;
    emp_board_lift(board, emp_random_below(&walk->random, spread->count));
    if (annealer->glances)
        emp_board_look_around(board);
    for (int attempt = 0; attempt < TRIES_PER_LIFT; attempt++) {
        const int32_t site = annealer->glances && emp_random_below(&walk->random, TRIES_PER_JUMP)
                                 ? propose_by_glances(annealer, walk)
                                 : propose_site(annealer, &walk->random, board->plan[board->lifted],
                                                annealer->scale_count);
        if (!walk->occupant[site])
            try_move(walk, site);
        board->ticks += 15;
    }
    if (spread->placed_type_count > 1 && emp_random_below(&walk->random, 2))
        try_exchange(walk, emp_random_below(&walk->random, spread->count));
}

static void run_chain(int32_t task, int32_t worker, void *context)
{
    (void)worker;
    const emp_annealer *annealer = context;
    chain *walk = &annealer->chains[task];
    const int32_t lifts_per_tuning = 4 + annealer->quest->spread.count / 16;
    for (walk->board.ticks = 0; walk->board.ticks < annealer->round_ticks;) {
        if (walk->lifts >= walk->run_lifts)
            begin_run(walk, annealer->quest);
        retune(walk);
        for (int32_t lift = 0; lift < lifts_per_tuning; lift++)
            shake_facility(annealer, walk);
        walk->lifts += lifts_per_tuning;
    }
}

emp_annealer *emp_annealer_create(emp_arena *arena, emp_quest *quest)
{
    emp_annealer *annealer = EMP_NEW(arena, emp_annealer, 1);
    chain *chains = EMP_NEW(arena, chain, quest->search.threads);
    if (arena->failed)
        return NULL;
    *annealer = (emp_annealer){.quest = quest,
                               .chains = chains,
                               .glances = quest->spread.count > FEW_FACILITIES &&
                                          4 * quest->spread.nearest <= EMP_MOST_NEIGHBOURS};
    for (int32_t at = 0; at < quest->search.threads; at++) {
        chains[at] = (chain){.random = emp_random_stream(quest->search.control.seed, at + 1),
                             .occupant = EMP_NEW(arena, int32_t, quest->spread.site_count),
                             .best = EMP_NEW(arena, int32_t, quest->spread.count),
                             .best_value = -1};
        if (!emp_board_create(arena, &quest->spread, &quest->ruler, &chains[at].board))
            return NULL;
    }
    return make_orders(arena, annealer) ? annealer : NULL;
}

uint64_t emp_annealer_round(emp_annealer *annealer, uint64_t ticks)
{
    emp_quest *quest = annealer->quest;
    annealer->round_ticks = ticks;
    emp_quest_run_tasks(quest, ticks, run_chain, annealer);
    uint64_t taken = 0;
    for (int32_t at = 0; at < quest->search.threads; at++) {
        const chain *walk = &annealer->chains[at];
        /* The margin keeps drift in the board's sums from passing for progress. */
        if (walk->best_value > quest->value * (1 + 1e-11))
            emp_quest_offer(quest, walk->best, walk->best_value);
        taken += walk->board.ticks;
    }
    return taken;
}
