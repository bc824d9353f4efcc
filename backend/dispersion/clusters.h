/* Cells that stand in for their sites at one threshold. Two conflict unless some two of their sites
 * are farther apart than it, and none has two such sites itself. So a plan that beats the threshold
 * gives a set of clusters without a conflict. */
#pragma once

#include "base/random.h"
#include "dispersion/clique_cover.h"
#include "dispersion/hierarchy.h"

typedef struct {
    const emp_hierarchy *cells;
    double limit, clearance; /* the threshold between new facilities, and to existing ones */
    int32_t capacity;
    int32_t *cell_of;
    emp_conflicts graph;
    bool full; /* a split found no room; the clusters can no longer be used */
    uint64_t ticks;

    /* The local search. */
    int32_t wanted, *members;
    uint8_t *weights;    /* per two clusters: 0 without a conflict, and rising while one lasts */
    uint16_t *pressures; /* per cluster: the weight of its conflicts with members */
    emp_random random;
} emp_clusters;

bool emp_clusters_create(emp_quest *quest, const emp_hierarchy *cells, emp_clusters *clusters);

/* Keeps the clusters as fine as they were. The clearance is weighted, as the anchors are. */
void emp_clusters_set_threshold(emp_clusters *clusters, double limit, double clearance);

/* One half keeps the cluster's number. A single site stays as it is. */
void emp_clusters_split(emp_clusters *clusters, int32_t cluster);

/* Searches on from `members` for about so many ticks. True once they have no conflict. */
bool emp_clusters_search(emp_clusters *clusters, uint64_t ticks);
