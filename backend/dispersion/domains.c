/* Every objective rises with every distance, so the largest distances between cells bound it. A
 * facility's score is bounded in each of its cells, against the others' whole domains. Then each
 * cell is tried as a fact, which also lowers the others' scores: a neighbour that comes closer by
 * d, within the ranks that count, costs at least d times the least rank weight.
 *
 * The cells of a domain are the lanes of a vector, so all this is done for four at once. */
#include "dispersion/domains.h"

#include <math.h>
#include <string.h>

#define EACH_LANE(lane) _Pragma("omp simd") for (int lane = 0; lane < EMP_LANES; lane++)

enum { MEMO_BITS = 18, FEW_CELLS = 400, STRIKES_TO_REPEAT = 4 };

/* The distance of two facilities on one site. */
static const double IMPOSSIBLE = -1e200;

typedef struct emp_cell_pair {
    uint64_t key; /* 0 if unused */
    double farthest;
} emp_cell_pair;

bool emp_sieve_create(emp_arena *arena, const emp_spread *spread, const emp_hierarchy *cells,
                      emp_sieve *sieve)
{
    const size_t count = spread->count;
    *sieve = (emp_sieve){.spread = spread,
                         .cells = cells,
                         .memo = EMP_NEW(arena, emp_cell_pair, cells->table ? 0 : 1 << MEMO_BITS),
                         .kind_of = EMP_NEW(arena, int32_t, count),
                         .least_weight = INFINITY,
                         .known = EMP_NEW(arena, emp_domain, count),
                         .widths = EMP_NEW(arena, double, count),
                         .stale = EMP_NEW(arena, bool, count),
                         .blocks = emp_arena_new(arena, count * count, sizeof *sieve->blocks),
                         .reaches = EMP_NEW(arena, emp_lanes, count * count),
                         .scores = EMP_NEW(arena, emp_lanes, count),
                         .cuts = EMP_NEW(arena, emp_lanes, count),
                         .outlooks = EMP_NEW(arena, emp_lanes, count),
                         .ranked = EMP_NEW(arena, emp_lanes, emp_spread_total(spread))};
    if (arena->failed)
        return false;
    for (size_t facility = 1; facility < count; facility++)
        sieve->kind_of[facility] = sieve->kind_of[facility - 1] +
                                   (spread->type_of[facility] != spread->type_of[facility - 1]);
    for (int32_t rank = 0; rank < spread->nearest; rank++)
        sieve->least_weight = fmin(sieve->least_weight, spread->weights[rank]);
    return true;
}

double emp_sieve_farthest(emp_sieve *sieve, int32_t first, int32_t second)
{
    const emp_hierarchy *cells = sieve->cells;
    if (cells->table)
        return cells->table[(size_t)first * cells->count + second];
    const uint64_t key = ((uint64_t)EMP_MIN(first, second) << 32 | EMP_MAX(first, second)) + 1;
    emp_cell_pair *entry = &sieve->memo[key * 0x9E3779B97F4A7C15U >> (64 - MEMO_BITS)];
    if (entry->key != key)
        *entry = (emp_cell_pair){key, emp_hierarchy_measure(cells, first, second, &sieve->ticks)};
    sieve->ticks += 3;
    return entry->farthest;
}

bool emp_is_twin(const emp_spread *spread, const emp_domain *domains, int32_t facility)
{
    return facility > 0 && spread->type_of[facility] == spread->type_of[facility - 1] &&
           memcmp(&domains[facility], &domains[facility - 1], sizeof *domains) == 0;
}

void emp_domain_refine(const emp_hierarchy *cells, emp_domain *domain)
{
    while (domain->count < EMP_LANES) {
        int widest = -1;
        double radius = -1;
        for (int lane = 0; lane < domain->count; lane++) {
            const emp_cell *cell = &cells->cells[domain->cells[lane]];
            if (cell->left && cell->radius > radius) {
                radius = cell->radius;
                widest = lane;
            }
        }
        if (widest < 0)
            break;
        const int32_t left = cells->cells[domain->cells[widest]].left;
        domain->cells[widest] = left;
        domain->cells[domain->count++] = left + 1;
    }
    for (int lane = domain->count; lane < EMP_LANES; lane++)
        domain->cells[lane] = domain->cells[0];
}

/* The second term is 0, or IMPOSSIBLE for a distance of -1. */
static inline double weigh(double distance, double factor)
{
    return factor * distance + (fabs(distance) - distance) * (IMPOSSIBLE / 2);
}

/* Weighs a block of plain distances, and takes the reaches back from its columns. */
static inline void weigh_block(emp_sieve *sieve, int32_t from, int32_t to, double share)
{
    const int32_t count = sieve->spread->count;
    const double repulsion = emp_spread_repulsion(sieve->spread, from, to);
    emp_lanes *restrict block = sieve->blocks[from * count + to], reach;
    EACH_LANE(lane) reach[lane] = -1;
    for (int source = 0; source < EMP_LANES; source++) {
        EACH_LANE(lane)
        {
            reach[lane] = EMP_MAX(block[source][lane], reach[lane]);
            block[source][lane] = weigh(block[source][lane], share * repulsion);
        }
    }
    EACH_LANE(lane)
    sieve->reaches[to * count + from][lane] = weigh(reach[lane], (2 - share) * repulsion);
}

/* Where all distances are summed, it does not matter whose score a pair counts in. The bound is
 * tightest if it goes to the facility with the wider domain. */
static inline double share_of_pair(const emp_sieve *sieve, int32_t from, int32_t to)
{
    const double own = sieve->widths[from], other = sieve->widths[to];
    if (!emp_spread_is_max_sum(sieve->spread) || own == other)
        return 1;
    return own > other ? 2 : 0;
}

static inline void measure_pair(emp_sieve *sieve, int32_t from, int32_t to)
{
    const emp_hierarchy *cells = sieve->cells;
    const int32_t count = sieve->spread->count;
    const emp_domain sources = sieve->known[from], targets = sieve->known[to];
    emp_lanes *restrict there = sieve->blocks[from * count + to];
    emp_lanes *restrict back = sieve->blocks[to * count + from];
    for (int source = 0; source < EMP_LANES; source++) {
        const int32_t cell = sources.cells[source];
        if (cells->table) {
            const double *row = cells->table + (size_t)cell * cells->count;
            for (int lane = 0; lane < EMP_LANES; lane++)
                there[source][lane] = back[lane][source] = row[targets.cells[lane]];
        } else {
            for (int lane = 0; lane < EMP_LANES; lane++)
                there[source][lane] = back[lane][source] =
                    emp_sieve_farthest(sieve, cell, targets.cells[lane]);
        }
    }
    const double share = share_of_pair(sieve, from, to);
    weigh_block(sieve, from, to, share);
    weigh_block(sieve, to, from, 2 - share);
    sieve->ticks += (cells->count < FEW_CELLS ? 2 : 4) * EMP_LANES * EMP_LANES;
}

static inline void measure_width(emp_sieve *sieve, int32_t facility)
{
    const emp_domain *domain = &sieve->known[facility];
    double width = 0;
    for (int lane = 0; lane < domain->count; lane++)
        for (int other = 0; other <= lane; other++) {
            const double far = emp_sieve_farthest(sieve, domain->cells[lane], domain->cells[other]);
            width = EMP_MAX(width, far);
        }
    sieve->widths[facility] = width;
}

static inline void measure_changes(emp_sieve *sieve, const emp_domain *domains)
{
    const int32_t count = sieve->spread->count;
    for (int32_t facility = 0; facility < count; facility++) {
        sieve->stale[facility] =
            memcmp(&sieve->known[facility], &domains[facility], sizeof *domains) != 0;
        sieve->known[facility] = domains[facility];
        if (sieve->stale[facility])
            measure_width(sieve, facility);
    }
    for (int32_t from = 0; from < count; from++)
        for (int32_t to = 0; to < from; to++)
            if (sieve->stale[from] || sieve->stale[to])
                measure_pair(sieve, from, to);
}

/* Merges the values into the `*held` smallest so far, of which each lane keeps `wanted`. */
static inline void rank_lanes(emp_lanes *restrict ranked, int32_t *held, int32_t wanted,
                              const double *restrict values)
{
    if (*held < wanted) {
        EACH_LANE(lane) ranked[*held][lane] = INFINITY;
        ++*held;
    }
    for (int32_t rank = *held - 1; rank > 0; rank--) {
        emp_lanes merged;
        EACH_LANE(lane)
        {
            const double raised = EMP_MAX(ranked[rank - 1][lane], values[lane]);
            merged[lane] = EMP_MIN(raised, ranked[rank][lane]);
        }
        memcpy(ranked[rank], merged, sizeof merged);
    }
    emp_lanes least;
    EACH_LANE(lane) least[lane] = EMP_MIN(values[lane], ranked[0][lane]);
    memcpy(ranked[0], least, sizeof least);
}

static inline void score_facility(emp_sieve *sieve, int32_t facility)
{
    const emp_spread *spread = sieve->spread;
    const emp_anchors *anchors = &sieve->cells->anchors;
    const double *own_anchors = anchors->values + sieve->kind_of[facility] * anchors->depth;
    const int32_t count = spread->count;
    int32_t held = anchors->depth;
    for (int32_t rank = 0; rank < held; rank++)
        for (int lane = 0; lane < EMP_LANES; lane++)
            sieve->ranked[rank][lane] =
                own_anchors[sieve->known[facility].cells[lane] * anchors->stride + rank];
    emp_lanes score = {0};
    if (spread->sums_all) {
        for (int32_t other = 0; other < count; other++) /* its own reaches stay 0 */
            EACH_LANE(lane) score[lane] += sieve->reaches[facility * count + other][lane];
        EACH_LANE(lane)
        {
            sieve->scores[facility][lane] = score[lane] + (held ? sieve->ranked[0][lane] : 0);
            sieve->cuts[facility][lane] = INFINITY;
        }
        return;
    }
    for (int32_t other = 0; other < count; other++)
        if (other != facility)
            rank_lanes(sieve->ranked, &held, spread->nearest,
                       sieve->reaches[facility * count + other]);
    for (int32_t rank = 0; rank < held; rank++)
        EACH_LANE(lane) score[lane] += spread->weights[rank] * sieve->ranked[rank][lane];
    EACH_LANE(lane)
    {
        sieve->scores[facility][lane] = sieve->ranked[0][lane] < 0 ? IMPOSSIBLE : score[lane];
        sieve->cuts[facility][lane] = sieve->ranked[held - 1][lane];
    }
    sieve->ticks += (uint64_t)count * held;
}

/* The best score of `other` for each cell of `facility`. */
static inline void score_given(const emp_sieve *sieve, int32_t facility, int32_t other,
                               double *restrict given)
{
    emp_lanes best;
    const int32_t pair = other * sieve->spread->count + facility;
    const double weight = sieve->least_weight;
    EACH_LANE(lane) best[lane] = IMPOSSIBLE;
    for (int source = 0; source < sieve->known[other].count; source++) {
        const double score = sieve->scores[other][source], *far = sieve->blocks[pair][source];
        const double counted = EMP_MIN(sieve->reaches[pair][source], sieve->cuts[other][source]);
        EACH_LANE(lane)
        {
            const double lowered = score - weight * (counted - far[lane]),
                         left = EMP_MIN(lowered, score);
            best[lane] = EMP_MAX(left, best[lane]);
        }
    }
    memcpy(given, best, sizeof best);
}

static inline void look_ahead(emp_sieve *sieve, int32_t facility)
{
    const emp_spread *spread = sieve->spread;
    const bool all_count = spread->worst == spread->count;
    emp_lanes outlook = {0}, given;
    int32_t held = 0;
    for (int32_t other = 0; other < spread->count; other++) {
        if (other == facility)
            memcpy(given, sieve->scores[facility], sizeof given);
        else
            score_given(sieve, facility, other, given);
        if (all_count)
            EACH_LANE(lane) outlook[lane] += given[lane];
        else
            rank_lanes(sieve->ranked, &held, spread->worst, given);
        sieve->ticks += 3 + sieve->known[other].count + held;
    }
    for (int32_t rank = 0; rank < held; rank++)
        EACH_LANE(lane) outlook[lane] += sieve->ranked[rank][lane];
    memcpy(sieve->outlooks[facility], outlook, sizeof outlook);
}

/* Takes the hopeless cells out of the domain and of the others' view. Returns the best outlook. */
static inline double strike_out(emp_sieve *sieve, int32_t facility, emp_domain *domain,
                                double cutoff, int32_t *struck)
{
    const emp_domain *known = &sieve->known[facility];
    double best = IMPOSSIBLE, *outlook = sieve->outlooks[facility];
    domain->count = 0;
    for (int lane = 0; lane < known->count; lane++) {
        best = EMP_MAX(best, outlook[lane]);
        if (outlook[lane] > cutoff) {
            outlook[domain->count] = outlook[lane];
            domain->cells[domain->count++] = known->cells[lane];
        } else {
            sieve->scores[facility][lane] = IMPOSSIBLE;
            ++*struck;
        }
    }
    for (int lane = domain->count; lane < EMP_LANES; lane++)
        domain->cells[lane] = domain->cells[0];
    return best;
}

EMP_VECTORISED static double sift(emp_sieve *sieve, emp_domain *domains, double cutoff,
                                  int32_t *struck)
{
    const emp_spread *spread = sieve->spread;
    measure_changes(sieve, domains);
    for (int32_t facility = 0; facility < spread->count; facility++)
        score_facility(sieve, facility);
    double bound = INFINITY;
    for (int32_t facility = 0; facility < spread->count && bound > cutoff; facility++) {
        if (emp_is_twin(spread, sieve->known, facility)) {
            domains[facility] = domains[facility - 1];
            memcpy(sieve->scores[facility], sieve->scores[facility - 1], sizeof(emp_lanes));
            memcpy(sieve->outlooks[facility], sieve->outlooks[facility - 1], sizeof(emp_lanes));
            continue;
        }
        look_ahead(sieve, facility);
        const double best = strike_out(sieve, facility, &domains[facility], cutoff, struck);
        bound = EMP_MIN(bound, best);
    }
    sieve->ticks += 50 + 20 * (uint64_t)spread->count;
    return bound;
}

double emp_sieve_narrow(emp_sieve *sieve, emp_domain *domains, double cutoff)
{
    for (;;) {
        for (int32_t facility = 0; facility < sieve->spread->count; facility++)
            emp_domain_refine(sieve->cells, &domains[facility]);
        int32_t struck = 0;
        const double bound = sift(sieve, domains, cutoff, &struck);
        if (bound <= cutoff || struck < STRIKES_TO_REPEAT)
            return bound;
    }
}
