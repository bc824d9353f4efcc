/* Where conflicts are too many to list, only those of a sample of the sites are. The sample holds
 * every site in sparse areas, and some tens around each site in dense ones. */
#pragma once

#include "separation/disrupt/blocking.h"
#include "separation/sites.h"

typedef struct {
    /* The sampled sites must block all sites: its solutions are proper. */
    emp_blocking restricted;
    int32_t *sites; /* per column of `restricted` */
    /* Any sites must block the sampled ones, and may conflict: its bounds hold for the whole. */
    emp_blocking relaxed;
    bool *restricted_start, *relaxed_start;
} emp_sample;

/* The sample includes the proper solution `chosen`, which becomes the start of both problems, and
 * has about `most_ends` conflicts. Returns false if memory ran out. */
bool emp_sample_draw(emp_arena *arena, const emp_sites *sites, const bool *chosen,
                     int64_t most_ends, emp_sample *sample);
