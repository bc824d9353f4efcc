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

/* The smallest, or lightest, proper set of candidates: no two conflict, and every other candidate
 * conflicts with one of them or with an existing facility. The methods are auto, lp and greedy. */
EMP_API emp_status emp_disrupt(const emp_separation *problem, const emp_control *control,
                               emp_selection *selection, emp_error *error);

/* A stable level is a number of sites at which a proper solution exists. */
typedef enum {
    EMP_LEVEL_OPEN = 0, /* the search ended first */
    EMP_LEVEL_STABLE,
    EMP_LEVEL_GAP /* proven: no proper solution has this many sites */
} emp_stability;

typedef struct {
    /* The objective is the number of stable levels found, and the bound that of the counts not
     * ruled out. So the verdict is optimal when every count is settled. */
    emp_outcome outcome;
    int32_t fewest, most;             /* of the proper solutions found */
    int32_t fewest_bound, most_bound; /* no proper solution lies outside these */
    emp_stability *stability;         /* of each count from `fewest` to `most` */
    int32_t order_count;          /* arrival orders simulated; fewer than asked if time ran out */
    int32_t *orders;              /* how many of them ended at each count from `fewest` */
    struct emp_ledger *witnesses; /* private */
} emp_level_set;

/* The methods are auto and lp; weights play no part. Also lets the candidates arrive in
 * `order_count` random orders, each staying if it conflicts with none that stayed before. */
EMP_API emp_status emp_levels(const emp_separation *problem, int32_t order_count,
                              const emp_control *control, emp_level_set *levels, emp_error *error);

/* A proper solution with `count` sites, which must be a stable level of this problem's `levels`. */
EMP_API emp_status emp_levels_witness(const emp_separation *problem, const emp_level_set *levels,
                                      int32_t count, emp_selection *selection, emp_error *error);

EMP_API void emp_level_set_free(emp_level_set *levels);

/* ---- Dispersion: disperse ---- */

/* A facility's score is the sum of its L smallest distances to other facilities, new or existing.
 * The objective is the sum of the K smallest scores of the new ones. */
typedef enum {
    EMP_MAX_MIN_MIN = 0, /* K = 1, L = 1 */
    EMP_MAX_SUM_MIN,     /* K = all, L = 1 */
    EMP_MAX_MIN_SUM,     /* K = 1, L = all */
    EMP_MAX_SUM_SUM,     /* K = all, L = all */
    EMP_PARTIAL_SUM      /* K is `worst`, L is `nearest` */
} emp_objective;

enum { EMP_MOST_FACILITIES = 20000, EMP_MOST_TYPES = 1000 };

typedef struct {
    /* The candidates, then the existing facilities. Every candidate needs a finite distance to
     * every other point. */
    const emp_space *space;
    int32_t existing_count;
    int32_t count; /* facilities to place; with types, 0 or the sum of their counts */
    emp_objective objective;

    /* For EMP_PARTIAL_SUM only. */
    int32_t worst, nearest;     /* 0 means all */
    const double *rank_weights; /* `nearest` factors, not negative, nearest first; NULL means 1 */

    /* A distance counts times the repulsion of its two types, so a smaller one pushes harder. */
    int32_t type_count;
    const int32_t *type_counts;    /* how many of each to place; 0 is fine */
    const double *repulsions;      /* a symmetric square table by rows, not negative */
    const int32_t *existing_types; /* -1, or NULL for all: no type, and a repulsion of 1 */

    emp_method method;           /* auto, lp or interchange */
    emp_formulation formulation; /* auto, compact, assignment or multiple-type */
    bool no_elimination;         /* keep the multiple-type constraints that can never bind */
    const int32_t *start;        /* candidates to start from, of any number */
    int32_t start_count;
} emp_dispersion;

typedef struct {
    emp_outcome outcome;
    int32_t count;
    int32_t *sites; /* ascending */
    int32_t *types; /* per site; 0 without types */
    double *scores; /* per site */
    /* Of the integer programme, if one was solved or exported. */
    emp_formulation formulation;
    int64_t constraints, eliminated_constraints;
} emp_dispersal;

/* Chooses the sites that are farthest apart. More facilities than sites is EMP_INFEASIBLE. */
EMP_API emp_status emp_disperse(const emp_dispersion *problem, const emp_control *control,
                                emp_dispersal *dispersal, emp_error *error);

/* Scores a plan of `count` different candidates in place of the problem's counts. `types` may be
 * NULL without types. The verdict is EMP_EVALUATED, with no bound. */
EMP_API emp_status emp_disperse_evaluate(const emp_dispersion *problem, int32_t count,
                                         const int32_t *sites, const int32_t *types,
                                         emp_dispersal *dispersal, emp_error *error);

/* Gets two points of the space and their plain distance; false ends the listing. */
typedef bool (*emp_link_visitor)(emp_link link, void *user);

/* Lists, once each, the pairs that bind the objective: those that make up the K smallest scores,
 * with all that tie. */
EMP_API emp_status emp_disperse_links(const emp_dispersion *problem, const emp_dispersal *dispersal,
                                      emp_link_visitor visit, void *user, emp_error *error);

EMP_API void emp_dispersal_free(emp_dispersal *dispersal);

/* ---- Coverage: cover ---- */

typedef enum {
    EMP_INTEGRATION_EXACT = 0,
    EMP_INTEGRATION_GAUSS,    /* ten concentric circles; not for polygons */
    EMP_INTEGRATION_HEXAGONAL /* a pattern of points; not for polygons */
} emp_integration;

/* One ring of a demand's valid polygon, in the coordinates of the space. It may run either way
 * round, and need not repeat its first vertex. */
typedef struct {
    int32_t demand;
    bool hole;
    int32_t count;
    const double *x, *y;
} emp_ring;

/* Whether a facility may stand somewhere within `margin` of a position. With a margin above 0 it
 * may err towards true. Called from several threads at once. */
typedef bool (*emp_region_function)(double x, double y, double margin, void *user);

/* A demand is a point, a disc or a polygon, with its weight spread evenly. Its covered share is the
 * part of it within the radius of some facility, the boundary included. The objective is the
 * weighted mean share. Tables, networks and spaces of shapes take only given sites, and demands
 * that are covered whole or not at all. */
/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): members are grouped by meaning. */
typedef struct {
    const emp_space *space; /* the demands, then the sites, then the existing facilities */
    int32_t demand_count, existing_count;
    const double *weights;      /* per demand, not negative; NULL weighs all alike */
    const double *demand_radii; /* per demand; NULL makes points */
    const emp_ring *rings;      /* ascending by demand; they take the place of its radius */
    int32_t ring_count;
    emp_integration integration;
    int32_t hexagonal_points; /* 199, 397 or 805; 0 means 805 */

    double radius;       /* of every facility that `radii` does not speak for */
    const double *radii; /* per site, then per existing facility; may be NULL */
    int32_t count;       /* how many facilities to place, unless there is a target */
    double target;       /* if above 0: place the fewest facilities that cover this share */
    double distance;     /* new facilities keep this far from each other and from existing ones */

    /* Facilities need not stand on sites. Any sites are then places worth trying, which helps
     * where the region is narrow. */
    bool anywhere;
    emp_region_function region; /* for `anywhere`; NULL allows every position */
    void *region_user;

    /* Where `auto` starts, however many there are: sites, or positions if `anywhere`. */
    const int32_t *start;
    const double *start_x, *start_y;
    int32_t start_count;

    emp_method method;      /* auto, lp, ascent, genetic or Nelder-Mead */
    int32_t starts;         /* ascent: 0 means 10. Nelder-Mead: 0 means 100 */
    int32_t population;     /* genetic: 0 means 100 */
    int32_t generations;    /* genetic: 0 means 10,000 */
    int32_t second_parents; /* genetic: how many are drawn, to mate the least alike; 0 means 2 */
    double improved_share;  /* genetic: of the first population, by ascent; 0 means 0.2 */
    int32_t vertices;       /* Nelder-Mead: 3 or 4; 0 means 3 */
    bool discrete_start;    /* Nelder-Mead: start from the best plan on the demands' positions */
} emp_coverage;

/* With a target, the outcome is that of the count found, and is optimal only if no smaller count
 * can reach the target either. */
typedef struct {
    emp_outcome outcome;
    int32_t count;
    int32_t *sites;      /* ascending, with 0 for the first site; NULL if `anywhere` */
    double *x, *y;       /* NULL unless the space is one of points */
    double *served;      /* per facility: the weight within its radius */
    double *lost;        /* per facility: the weight that it alone covers */
    double *shares;      /* per demand */
    double share_before; /* what the existing facilities cover by themselves */
    int32_t count_bound; /* with a target: no fewer facilities reach it */
    /* With a target, even if infeasible: per demand, the most share that it can get. */
    double *reachable;
} emp_cover_result;

EMP_API emp_status emp_cover(const emp_coverage *problem, const emp_control *control,
                             emp_cover_result *result, emp_error *error);

/* Scores a plan of different sites, in ascending order, whatever rules it breaks. The bound is 1.
 */
EMP_API emp_status emp_cover_evaluate(const emp_coverage *problem, const int32_t *sites,
                                      int32_t count, emp_cover_result *result, emp_error *error);

EMP_API void emp_cover_result_free(emp_cover_result *result);

#ifdef __cplusplus
}
#endif

#endif
