/* Emplace: place things apart, or place things to cover. Arrays in, solution out.
 *
 * Zero every struct before setting its members: zero is each member's default, and later releases
 * add members only at the end. Functions copy what they keep. Several threads may solve at once,
 * also on one space. `error` may be NULL. A result may be freed after a failed call too. */
#ifndef EMPLACE_H
#define EMPLACE_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#define EMP_API __attribute__((visibility("default")))
#else
#define EMP_API
#endif

EMP_API const char *emp_version(void);

/* ---- Errors ---- */

typedef enum {
    EMP_OK = 0,
    EMP_BAD_ARGUMENT, /* the question makes no sense */
    EMP_BAD_DATA,
    EMP_IO_FAILED,
    EMP_NO_MEMORY,
    EMP_TOO_LARGE, /* past a stated limit */
    EMP_NO_ANSWER, /* stopped with neither a solution nor a proof that there is none */
    EMP_INTERNAL   /* a solution failed its independent check */
} emp_status;

typedef struct {
    char message[2048];
} emp_error;

/* ---- Spaces: numbered points and the distances between them ---- */

typedef struct emp_space emp_space;

EMP_API emp_status emp_space_plane(int32_t count, const double *x, const double *y,
                                   emp_space **space, emp_error *error);

typedef struct {
    double semi_major_axis; /* 0 means WGS 84, in metres */
    double flattening;
} emp_ellipsoid;

/* Longitudes and latitudes are in degrees. */
EMP_API emp_status emp_space_ellipsoid(int32_t count, const double *longitude,
                                       const double *latitude, emp_ellipsoid ellipsoid,
                                       emp_space **space, emp_error *error);

typedef struct {
    int32_t from, to;
    double cost;
} emp_link;

/* A link holds both ways; of several for one pair the smallest counts. A pair without a link is
 * infinitely far apart. */
EMP_API emp_status emp_space_table(int32_t count, int64_t link_count, const emp_link *links,
                                   emp_space **space, emp_error *error);

/* Shortest paths over two-way links between nodes. Point i stands on node `nodes[i]`. */
EMP_API emp_status emp_space_network(int32_t count, const int32_t *nodes, int32_t node_count,
                                     int64_t link_count, const emp_link *links, emp_space **space,
                                     emp_error *error);

/* Must be symmetric and safe to call from several threads. */
typedef double (*emp_gap_function)(int32_t first, int32_t second, void *user);

/* Turns the points of a plane or ellipsoid space into shapes. Shape i lies within `radii[i]` of
 * point i, and `gap` measures between two shapes. `user` must outlive the space. */
EMP_API emp_status emp_space_set_shapes(emp_space *space, const double *radii, emp_gap_function gap,
                                        void *user, emp_error *error);

EMP_API int32_t emp_space_count(const emp_space *space);
EMP_API double emp_space_distance(const emp_space *space, int32_t first, int32_t second);
EMP_API void emp_space_free(emp_space *space);

/* ---- What every search shares ---- */

typedef enum {
    EMP_METHOD_AUTO = 0,
    EMP_METHOD_LP,
    EMP_METHOD_GREEDY,
    EMP_METHOD_GENETIC,
    EMP_METHOD_INTERCHANGE,
    EMP_METHOD_ASCENT,
    EMP_METHOD_NELDER_MEAD
} emp_method;

typedef enum {
    EMP_FORMULATION_AUTO = 0,
    EMP_FORMULATION_NODAL,
    EMP_FORMULATION_PAIRWISE,
    EMP_FORMULATION_CLIQUE,
    EMP_FORMULATION_HYBRID,
    EMP_FORMULATION_COMPACT,
    EMP_FORMULATION_ASSIGNMENT,
    EMP_FORMULATION_MULTIPLE_TYPE
} emp_formulation;

typedef struct {
    double best, bound, gap; /* NaN until known */
    double seconds;
} emp_progress;

/* The same problem, seed, threads and work limit give the same answer. NULL means all defaults. */
typedef struct {
    double time_limit; /* seconds; 0 means 30, or none when there is a work limit */
    double gap;        /* stop once proven this close to the best */
    uint64_t seed;
    int32_t threads;          /* 0 means all cores */
    uint64_t work_limit;      /* 0 means none; an outcome's `work` repeats its run */
    const char *export_model; /* a .lp or .mps file to write the integer programme to */
    void (*on_progress)(const emp_progress *progress, void *user);
    bool (*is_cancelled)(void *user); /* asked from any thread; true ends with the best so far */
    void *user;
} emp_control;

typedef enum {
    EMP_FEASIBLE = 0,
    EMP_OPTIMAL, /* proven: exactly for whole-number objectives, else to a relative 1e-7 */
    EMP_INFEASIBLE,
    EMP_EVALUATED
} emp_verdict;

typedef struct {
    emp_verdict verdict;
    double objective;
    double bound; /* no solution beats it */
    double gap;   /* |bound - objective| over the larger of the two */
    double seconds;
    uint64_t work;
    bool cancelled;
    char reason[512]; /* why it is infeasible */
} emp_outcome;

typedef struct {
    emp_outcome outcome;
    int32_t count;
    int32_t *sites; /* ascending */
} emp_selection;

EMP_API void emp_selection_free(emp_selection *selection);

/* ---- Separation: pack, disrupt, levels ---- */

typedef struct {
    const emp_space *space; /* the candidates, then the existing facilities */
    int32_t existing_count;
    double distance;       /* sites closer than this conflict */
    bool strict;           /* so do sites exactly this far apart */
    const double *weights; /* per candidate, not negative; NULL counts sites */
    emp_method method;
    emp_formulation formulation;
    const int32_t *start; /* candidates to start from; they need not be a solution */
    int32_t start_count;
    const double *preference; /* pack only: among the best selections, the highest sum wins */
} emp_separation;

/* The largest, or heaviest, set of candidates without a conflict. */
EMP_API emp_status emp_pack(const emp_separation *problem, const emp_control *control,
                            emp_selection *selection, emp_error *error);

/* Up to `wanted` different, equally good answers of emp_pack; `found` says how many. */
EMP_API emp_status emp_pack_several(const emp_separation *problem, const emp_control *control,
                                    int32_t wanted, emp_selection *selections, int32_t *found,
                                    emp_error *error);

#ifdef __cplusplus
}
#endif

#endif
