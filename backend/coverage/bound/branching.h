/* Best-first branch and bound over which sites to open, bounded by the relaxation. */
#pragma once

#include "coverage/bound/relaxation.h"
#include "coverage/model/run.h"

typedef struct emp_cover_tree emp_cover_tree;

/* The matrix must bound every plan of the run by one on `sites`. NULL if memory ran out. */
emp_cover_tree *emp_cover_tree_open(emp_cover_run *run, const emp_matrix *matrix,
                                    const emp_cover_sites *sites);
void emp_cover_tree_close(emp_cover_tree *tree);

/* Starts afresh below a relaxation with no site fixed. */
emp_status emp_cover_tree_plant(emp_cover_tree *tree, const emp_cover_lp *root);

/* Gives the run bounds and plans, and adds to `work`. Sets `ended` when nothing is left to do, or
 * no memory to do it in. */
emp_status emp_cover_tree_round(emp_cover_tree *tree, uint64_t *work, bool *ended);
