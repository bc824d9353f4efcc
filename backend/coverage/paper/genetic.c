/* The ascent from random starts, and the genetic algorithm, of Drezner, Drezner and Kalczynski
 * (section 3). With several threads, as many offspring are bred from the same population at once.
 */
#include "coverage/paper/climber.h"

#include <math.h>
#include <string.h>

enum {
    DEFAULT_STARTS = 10,
    DEFAULT_POPULATION = 100,
    DEFAULT_GENERATIONS = 10000,
    DEFAULT_SECOND_PARENTS = 2
};
static const double DEFAULT_IMPROVED_SHARE = 0.2;

typedef struct {
    emp_party party;
    const emp_cover_run *run;
    int32_t size;
    int32_t *plans; /* per member, its sites ascending; NULL if they are not kept */
    double *values;
    int32_t improved;   /* the first so many members climb; all are drawn alike */
    int32_t *member_of; /* per climber: the member that it is making, or -1 */
} population;

static int32_t *plan_of(const population *people, int32_t member)
{
    return people->plans + (size_t)member * (size_t)people->run->count;
}

static void keep(population *people, int32_t member, const emp_climber *climber)
{
    const size_t count = (size_t)people->run->count;
    memcpy(plan_of(people, member), climber->chosen, count * sizeof *climber->chosen);
    emp_sort_indices(plan_of(people, member), count);
    people->values[member] = climber->fleet.value;
}

static void raise_member(int32_t task, int32_t worker, void *context)
{
    (void)worker;
    const population *people = context;
    emp_climber *climber = &people->party.climbers[task];
    if (climber->climbing) {
        emp_climber_step(climber);
    } else if (people->member_of[task] >= 0) {
        emp_climber_scatter(climber);
        climber->climbing = people->member_of[task] < people->improved;
    }
}

static emp_status raise_population(population *people, bool *goes_on)
{
    emp_party *party = &people->party;
    const int32_t tasks = EMP_MIN(party->count, people->size);
    people->member_of = EMP_NEW(&party->arena, int32_t, tasks);
    if (party->arena.failed)
        return EMP_OUT_OF_MEMORY(people->run->error);
    *goes_on = true;
    for (int32_t begun = 0, finished = 0; *goes_on && finished < people->size;) {
        for (int32_t task = 0; task < tasks; task++)
            if (!party->climbers[task].climbing)
                people->member_of[task] = begun < people->size ? begun++ : -1;
        EMP_TRY(emp_party_round(party, tasks, raise_member, people, goes_on));
        for (int32_t task = 0; task < tasks; task++) {
            if (party->climbers[task].climbing || people->member_of[task] < 0)
                continue;
            if (people->plans)
                keep(people, people->member_of[task], &party->climbers[task]);
            finished++;
        }
    }
    return EMP_OK;
}

/* Counts the sites that two ascending plans share. If `list` is not NULL, it receives those, and
 * from its end backwards the others. */
static int32_t compare_plans(const int32_t *first, const int32_t *second, int32_t count,
                             int32_t *list)
{
    int32_t common = 0, last = 2 * count;
    for (int32_t one = 0, other = 0; one < count || other < count;) {
        const bool from_first = other == count || (one < count && first[one] <= second[other]);
        const bool from_second = one == count || (other < count && second[other] <= first[one]);
        if (list)
            list[from_first && from_second ? common : --last] =
                from_first ? first[one] : second[other];
        common += from_first && from_second;
        one += from_first;
        other += from_second;
    }
    return common;
}

static int32_t choose_second_parent(const population *people, int32_t first, emp_random *random)
{
    const int32_t draws = people->run->problem->second_parents;
    emp_keyed least_alike = {INFINITY, -1};
    for (int32_t draw = 0; draw < (draws ? draws : DEFAULT_SECOND_PARENTS); draw++) {
        const int32_t other =
            (first + 1 + emp_random_below(random, people->size - 1)) % people->size;
        const int32_t common =
            compare_plans(plan_of(people, first), plan_of(people, other), people->run->count, NULL);
        if (common < least_alike.key)
            least_alike = (emp_keyed){common, other};
    }
    return least_alike.item;
}

static void climb_among(emp_climber *climber, int32_t *others, int32_t count)
{
    while (count > 0 && emp_climber_exchange(climber, others, count) &&
           !emp_gauge_failed(&climber->fleet.gauge))
        continue;
}

static void merge(emp_climber *climber, const int32_t *first, const int32_t *second)
{
    const int32_t count = climber->run->count, site_count = climber->run->sites.count;
    const int32_t common = compare_plans(first, second, count, climber->list);
    int32_t *others = climber->list + 2 * common, other_count = 2 * (count - common);
    emp_random_shuffle(&climber->random, others, other_count);
    for (int32_t slot = 0; slot < count; slot++)
        emp_climber_move(climber, slot, slot < common ? climber->list[slot] : -1);
    int32_t placed = common;
    for (int32_t at = other_count - 1; at >= 0 && placed < count; at--)
        if (!climber->blocked[others[at]]) {
            emp_climber_move(climber, placed++, others[at]);
            others[at] = others[--other_count];
        }
    /* With a spacing, a random mix may leave no room for the count. */
    if (placed < count)
        emp_climber_assign(climber, first);
    climb_among(climber, others, other_count);
    int32_t drawn = 0;
    for (int32_t at = 0; at < site_count && drawn < count / 2; at++) {
        const int32_t pick = at + emp_random_below(&climber->random, site_count - at);
        EMP_SWAP(int32_t, climber->order[at], climber->order[pick]);
        bool chosen = false;
        for (int32_t slot = 0; slot < count; slot++)
            chosen |= climber->chosen[slot] == climber->order[at];
        if (!chosen)
            climber->list[drawn++] = climber->order[at];
    }
    climb_among(climber, climber->list, drawn);
}

static void breed(int32_t task, int32_t worker, void *context)
{
    (void)worker;
    const population *people = context;
    emp_climber *climber = &people->party.climbers[task];
    const int32_t first = emp_random_below(&climber->random, people->size);
    const int32_t second = choose_second_parent(people, first, &climber->random);
    merge(climber, plan_of(people, first), plan_of(people, second));
}

/* The offspring replaces the worst member, unless it is worse or is there already. */
static void admit(population *people, const emp_climber *climber)
{
    const int32_t offspring = people->size;
    const size_t bytes = (size_t)people->run->count * sizeof *people->plans;
    keep(people, offspring, climber);
    int32_t worst = 0;
    for (int32_t member = 0; member < people->size; member++) {
        if (memcmp(plan_of(people, member), plan_of(people, offspring), bytes) == 0)
            return;
        if (people->values[member] < people->values[worst])
            worst = member;
    }
    if (people->values[offspring] >= people->values[worst])
        keep(people, worst, climber);
}

static emp_status evolve(population *people)
{
    const emp_coverage *problem = people->run->problem;
    emp_party *party = &people->party;
    people->size = problem->population ? problem->population : DEFAULT_POPULATION;
    people->improved =
        (int32_t)lround(people->size * (problem->improved_share > 0 ? problem->improved_share
                                                                    : DEFAULT_IMPROVED_SHARE));
    people->plans =
        EMP_NEW(&party->arena, int32_t, ((size_t)people->size + 1) * people->run->count);
    people->values = EMP_NEW(&party->arena, double, (size_t)people->size + 1);
    bool goes_on;
    EMP_TRY(raise_population(people, &goes_on));
    for (int32_t left = problem->generations ? problem->generations : DEFAULT_GENERATIONS;
         goes_on && left > 0; left -= party->count) {
        const int32_t count = EMP_MIN(left, party->count);
        EMP_TRY(emp_party_round(party, count, breed, people, &goes_on));
        for (int32_t task = 0; goes_on && task < count; task++)
            admit(people, &party->climbers[task]);
    }
    return EMP_OK;
}

emp_status emp_cover_by_genetic(emp_cover_solver *solver)
{
    population people = {.run = &solver->run};
    emp_status status = emp_party_open(&people.party, solver);
    if (status == EMP_OK)
        status = evolve(&people);
    emp_party_close(&people.party);
    return status;
}

emp_status emp_cover_by_ascent(emp_cover_solver *solver)
{
    const int32_t starts =
        solver->run.problem->starts ? solver->run.problem->starts : DEFAULT_STARTS;
    population people = {.run = &solver->run, .size = starts, .improved = starts};
    bool goes_on;
    emp_status status = emp_party_open(&people.party, solver);
    if (status == EMP_OK)
        status = raise_population(&people, &goes_on);
    emp_party_close(&people.party);
    return status;
}
