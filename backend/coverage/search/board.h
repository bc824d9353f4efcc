/* A plan on the sketch, with what each site would add to it kept up to date. */
#pragma once

#include "base/random.h"
#include "coverage/model/sketch.h"

enum { EMP_LARGEST_WINDOW = 48 };

/* The facilities that one episode may move, and the sites that they may move to. */
typedef struct {
    int32_t count;
    int32_t slots[EMP_LARGEST_WINDOW];
    int32_t option_count;
    int32_t *options;
} emp_cover_window;

/* Belongs to one thread. When memory runs out, `hits.arena.failed` says so. */
typedef struct {
    const emp_sketch *sketch;
    emp_hits hits;
    double value;
    uint64_t key; /* of the set of sites taken */
    int32_t count;
    int32_t *site_of; /* per slot, or -1 */
    double *losses;   /* per slot: the weight that it alone covers */
    size_t slot_capacity, loss_capacity;
    double *weights;  /* per cell */
    int32_t *covers;  /* per cell: how many facilities cover it */
    int32_t *owners;  /* per cell: the exclusive-or of their slots */
    double *gains;    /* per site */
    int32_t *blocked; /* per site: by how many facilities */
    bool *marked;     /* per site; all false between calls */
    float *noise;
    emp_cover_window window;
    uint64_t work;
} emp_cover_board;

bool emp_cover_board_open(emp_cover_board *board, const emp_sketch *sketch);
void emp_cover_board_close(emp_cover_board *board);
bool emp_cover_board_resize(emp_cover_board *board, int32_t count);

/* Moves the slot's facility to a site, or lifts it for site -1. */
void emp_cover_board_move(emp_cover_board *board, int32_t slot, int32_t site);

/* Opens a window on about `size` facilities that stand near each other, and one that does little.
 */
void emp_cover_board_choose_window(emp_cover_board *board, emp_random *random, int32_t size);
/* Lists the options of the window's slots. */
void emp_cover_board_list_options(emp_cover_board *board, emp_random *random);

/* Anneals the window from a temperature down, until no single move helps. If `fine` is above 0,
 * facilities may stand too close at that cost, which rises; some may still do so at the end. */
void emp_cover_board_anneal(emp_cover_board *board, emp_random *random, double temperature,
                            int32_t sweeps, double fine);
