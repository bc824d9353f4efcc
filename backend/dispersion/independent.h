/* Decides whether a graph has so many vertices without a conflict. */
#pragma once

#include "dispersion/clique_cover.h"
#include "dispersion/explorer.h"

typedef enum { EMP_UNDECIDED, EMP_SET_FOUND, EMP_NO_SUCH_SET } emp_decision;

typedef struct {
    emp_arena arena;
    int32_t wanted;
    emp_conflicts graph; /* without the dominated vertices */
    int32_t *original;   /* per vertex */
    int32_t whole_count;
    int32_t *stand_ins; /* per vertex of the whole graph: the one that can replace it, or -1 */
    struct emp_judge *judges;
    emp_explorer explorer;
    emp_decision decision;
    uint64_t ticks;
} emp_trial;

/* Wants as many of the allowed vertices as the quest has facilities. False, with its arena failed,
 * if memory ran out. Release the trial either way. */
bool emp_trial_open(emp_quest *quest, const emp_conflicts *graph, const uint64_t *allowed,
                    emp_trial *trial);
void emp_trial_release(emp_trial *trial);

/* Fills `members` if it finds a set. */
emp_decision emp_trial_round(emp_trial *trial, uint64_t ticks, int32_t *members);

/* What has not been refuted, in parts: every set that is wanted lies within one of them, also after
 * conflicts are added. `part` gets vertices of the whole graph, and must be empty. */
size_t emp_trial_part_count(const emp_trial *trial);
void emp_trial_part(emp_trial *trial, size_t number, uint64_t *part);
