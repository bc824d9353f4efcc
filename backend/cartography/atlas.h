/* What a map shows: the result layers sorted into panels and themes, in the map's plane. */
#pragma once

#include "cartography/cartography.h"
#include "cartography/projection.h"
#include "cartography/story.h"

enum { EMP_MOST_PANELS = 6 };

typedef enum {
    EMP_ROLE_BACKGROUND,
    EMP_ROLE_DEMAND,
    EMP_ROLE_CANDIDATE,
    EMP_ROLE_REACH, /* zones and coverage */
    EMP_ROLE_EXISTING,
    EMP_ROLE_CHOSEN,
    EMP_ROLE_LINK
} emp_role;

/* Features that look alike and share a key in the legend. */
typedef struct {
    emp_symbol symbol;
    emp_role role;
    emp_paths paths[EMP_MOST_PANELS];
    int64_t feature_count; /* in all panels */
} emp_theme;

typedef struct {
    const emp_setting *setting; /* NULL for candidates */
    const char *end;            /* for levels: "fewest" or "most" */
    const char *caption;
    const char **names; /* of the chosen sites, while they are few */
    emp_paths places;   /* of the names; a weight is the name's number */
} emp_panel;

typedef struct {
    const emp_story *story;
    emp_projection projection;
    emp_panel panels[EMP_MOST_PANELS];
    int panel_count;
    size_t settings_shown;
    emp_theme *themes; /* drawn by role, then in this order */
    size_t theme_count, capacity;
    emp_box extent;      /* of what must be seen */
    emp_weights weights; /* of the demands, or of weighted candidates */
} emp_atlas;

bool emp_scene_has_geometry(const emp_scene *scene);
void emp_atlas_gather(const emp_scene *scene, const emp_story *story, emp_atlas *atlas);
void emp_atlas_free(emp_atlas *atlas);
