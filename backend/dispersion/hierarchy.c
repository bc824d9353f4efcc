#include "dispersion/hierarchy.h"

#include <math.h>

enum { MOST_TABULATED_CELLS = 2400 };

typedef struct {
    emp_hierarchy *cells;
    emp_ruler rough; /* good enough to choose the splits */
    emp_keyed *order;
} builder;

/* Sets each key to the distance from the site, and returns the farthest site. */
static int32_t measure_from(const emp_ruler *ruler, int32_t site, emp_keyed *members, int32_t count)
{
    int32_t farthest = 0;
    for (int32_t at = 0; at < count; at++) {
        members[at].key = emp_ruler_measure(ruler, site, members[at].item);
        farthest = members[at].key > members[farthest].key ? at : farthest;
    }
    return members[farthest].item;
}

/* Finds two far ends and the site most nearly between them, and returns how many sites lean to the
 * first end. The keys say how much. */
static int32_t survey_cell(const builder *build, emp_cell *cell)
{
    emp_keyed *members = build->order + cell->begin;
    const int32_t count = cell->end - cell->begin;
    const int32_t first = measure_from(&build->rough, members[0].item, members, count);
    const int32_t second = measure_from(&build->rough, first, members, count);
    double tightest = INFINITY;
    int32_t leaning = 0;
    for (int32_t at = 0; at < count; at++) {
        const double near = members[at].key;
        const double far = emp_ruler_measure(&build->rough, second, members[at].item);
        if (EMP_MAX(near, far) < tightest) {
            tightest = EMP_MAX(near, far);
            cell->centre = members[at].item;
        }
        members[at].key = near * near - far * far;
        leaning += near < far;
    }
    for (int32_t at = 0; at < count; at++) {
        const double distance =
            emp_ruler_measure(build->cells->ruler, cell->centre, members[at].item);
        cell->radius = EMP_MAX(cell->radius, distance);
    }
    return leaning;
}

static void split_cell(const builder *build, emp_cell *cell)
{
    emp_hierarchy *cells = build->cells;
    const int32_t count = cell->end - cell->begin, leaning = survey_cell(build, cell);
    if (count == 1)
        return;
    /* Lopsided halves would make the hierarchy deep. */
    const int32_t least = count / 32 + 1;
    const int32_t size = leaning == 0 ? count / 2 : EMP_MAX(least, EMP_MIN(leaning, count - least));
    emp_select_keyed(build->order + cell->begin, count, size);
    cell->left = cells->count;
    cells->cells[cells->count++] = (emp_cell){.begin = cell->begin, .end = cell->begin + size};
    cells->cells[cells->count++] = (emp_cell){.begin = cell->begin + size, .end = cell->end};
}

static void gather_anchors(emp_hierarchy *cells, const emp_anchors *anchors)
{
    const size_t stride = anchors->stride;
    for (int32_t at = cells->count - 1; at >= 0; at--) {
        const emp_cell *cell = &cells->cells[at];
        double *values = cells->anchors.values;
        for (size_t entry = 0; entry < stride; entry++)
            values[at * stride + entry] = cell->left
                                              ? fmax(values[cell->left * stride + entry],
                                                     values[(cell->left + 1) * stride + entry])
                                              : anchors->values[cell->centre * stride + entry];
    }
}

bool emp_hierarchy_build(emp_quest *quest, const emp_anchors *anchors, emp_hierarchy *cells)
{
    const int32_t count = quest->spread.site_count;
    *cells = (emp_hierarchy){.ruler = &quest->ruler,
                             .count = 1,
                             .cells = EMP_NEW(&quest->arena, emp_cell, 2 * (size_t)count),
                             .sites = EMP_NEW(&quest->arena, int32_t, count),
                             .anchors = *anchors};
    cells->anchors.values = EMP_NEW(&quest->arena, double, 2 * anchors->stride * count);
    const builder build = {cells,
                           quest->ruler.kind == EMP_CURVED
                               ? emp_ruler_of_chords(quest->spread.space, 1)
                               : quest->ruler,
                           EMP_NEW(&quest->arena, emp_keyed, count)};
    if (quest->arena.failed)
        return false;
    for (int32_t site = 0; site < count; site++)
        build.order[site].item = site;
    cells->cells[0].end = count;
    uint64_t ticks = 0;
    for (int32_t at = 0; at < cells->count; at++) {
        split_cell(&build, &cells->cells[at]);
        ticks += 30 * (uint64_t)(cells->cells[at].end - cells->cells[at].begin);
        if (ticks >= EMP_ROUND_TICKS && !emp_quest_step(quest, ticks))
            return false;
        ticks = ticks >= EMP_ROUND_TICKS ? 0 : ticks;
    }
    for (int32_t place = 0; place < count; place++)
        cells->sites[place] = build.order[place].item;
    emp_arena_drop(&quest->arena, build.order);
    gather_anchors(cells, anchors);
    return true;
}

/* A search for the farthest pair, which ends once it has found more than `enough`. */
typedef struct {
    const emp_hierarchy *cells;
    double longest, enough;
    uint64_t ticks;
} pair_search;

static void scan_pairs(pair_search *search, const emp_cell *first, const emp_cell *second)
{
    const emp_hierarchy *cells = search->cells;
    for (int32_t from = first->begin; from < first->end && search->longest <= search->enough;
         from++) {
        for (int32_t to = second->begin; to < second->end; to++) {
            const double distance =
                emp_ruler_measure(cells->ruler, cells->sites[from], cells->sites[to]);
            if (from != to && distance > search->longest)
                search->longest = distance;
        }
        search->ticks += 3 * (uint64_t)(second->end - second->begin);
    }
}

static void note_centres(pair_search *search, const emp_cell *first, const emp_cell *second,
                         double between)
{
    const emp_ruler *ruler = search->cells->ruler;
    if (between <= search->longest || first->centre == second->centre)
        return;
    if (!ruler->exact) {
        between = emp_space_distance(ruler->space, first->centre, second->centre);
        search->ticks += emp_distance_cost(ruler->space);
    }
    search->longest = EMP_MAX(search->longest, between);
}

/* By the triangle inequality no pair is farther apart than the centres plus both radii. */
static void descend(pair_search *search, const emp_cell *first, const emp_cell *second,
                    double between)
{
    if (between + first->radius + second->radius <= search->longest ||
        search->longest > search->enough)
        return;
    note_centres(search, first, second, between);
    if (!first->left || (second->left && second->radius > first->radius))
        EMP_SWAP(const emp_cell *, first, second);
    if (!first->left)
        return;
    const emp_ruler *ruler = search->cells->ruler;
    const emp_cell *halves = search->cells->cells + first->left;
    const double lengths[2] = {emp_ruler_measure(ruler, halves[0].centre, second->centre),
                               emp_ruler_measure(ruler, halves[1].centre, second->centre)};
    const int farther = lengths[1] + halves[1].radius > lengths[0] + halves[0].radius;
    search->ticks += 10 + 10 * ruler->cost;
    descend(search, &halves[farther], second, lengths[farther]);
    descend(search, &halves[!farther], second, lengths[!farther]);
}

static double find_farthest(pair_search search, int32_t first, int32_t second, uint64_t *ticks)
{
    const emp_hierarchy *cells = search.cells;
    const emp_cell *from = &cells->cells[first], *to = &cells->cells[second];
    if (cells->ruler->metric)
        descend(&search, from, to, emp_ruler_measure(cells->ruler, from->centre, to->centre));
    else
        scan_pairs(&search, from, to);
    *ticks += search.ticks + 10;
    return search.longest;
}

double emp_hierarchy_measure(const emp_hierarchy *cells, int32_t first, int32_t second,
                             uint64_t *ticks)
{
    return find_farthest((pair_search){cells, -1, INFINITY, 0}, first, second, ticks);
}

bool emp_hierarchy_reach(const emp_hierarchy *cells, int32_t first, int32_t second, double limit,
                         uint64_t *ticks)
{
    return find_farthest((pair_search){cells, limit, limit, 0}, first, second, ticks) > limit;
}

bool emp_hierarchy_tabulate(emp_quest *quest, emp_hierarchy *cells)
{
    const size_t count = cells->count;
    if (count > MOST_TABULATED_CELLS || !cells->ruler->exact)
        return true;
    cells->table = EMP_NEW(&quest->arena, double, count *count);
    if (!cells->table)
        return false;
    for (size_t from = count; from-- > 0;) {
        const emp_cell *cell = &cells->cells[from];
        double *row = cells->table + from * count;
        const double *halves = cells->table + cell->left * count;
        for (size_t to = 0; cell->left && to < count; to++)
            row[to] = EMP_MAX(halves[to], halves[count + to]);
        for (size_t to = count; !cell->left && to-- > 0;) {
            const emp_cell *other = &cells->cells[to];
            row[to] = other->left  ? EMP_MAX(row[other->left], row[other->left + 1])
                      : to == from ? -1
                                   : emp_ruler_measure(cells->ruler, cell->centre, other->centre);
        }
    }
    return true;
}
