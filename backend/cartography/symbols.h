/* What each kind of thing looks like, the same on our maps and in QGIS. Hues come from Okabe and
 * Ito's set for colour-blind readers; classes that meet differ in shape or lightness too. */
#pragma once

#include "cartography/story.h"

#include <ogr_api.h>

typedef uint32_t emp_colour; /* 0xRRGGBB */
enum {
    EMP_WHITE = 0xffffff,
    EMP_INK = 0x1f2933,
    EMP_MUTED = 0x5b6570,
    EMP_RULE = 0xd9dde2,
    EMP_BLUE = 0x0b5a9d,
    EMP_SKY = 0x56b4e9,
    EMP_ORANGE = 0xe69f00,
    EMP_VERMILION = 0xd55e00,
    EMP_GREY = 0x9aa3ad
};

typedef enum { EMP_CIRCLE, EMP_SQUARE, EMP_TRIANGLE, EMP_DIAMOND, EMP_CROSS } emp_marker;

typedef struct {
    const char *label;
    emp_colour colour; /* of markers and lines, and inside areas */
    emp_colour edge;   /* around markers and areas */
    double opacity;    /* inside areas */
    double width;      /* of lines and of the edges of areas, in points */
    emp_marker marker;
    double size; /* across a marker, in points */
} emp_symbol;

extern const emp_symbol EMP_EXISTING, EMP_CANDIDATE, EMP_COVERAGE;
/* The more links are shown, the thinner they are. */
emp_symbol emp_link_symbol(double count);
emp_symbol emp_chosen_symbol(const emp_story *story);
emp_symbol emp_zone_symbol(const emp_story *story);
/* `type` is an iterator of the story's types. */
emp_symbol emp_type_symbol(void *type);
emp_symbol emp_background_symbol(int32_t index, const char *label);

/* For a feature that is a line: chosen ones are far wider than the rest. */
double emp_line_width(const emp_symbol *symbol);
/* A faint area is outlined in its own colour, where a white edge would not show. */
emp_colour emp_area_edge(const emp_symbol *symbol);

/* The statuses of sites that were not chosen, in drawing order. */
enum { EMP_EXCLUDED, EMP_FREE, EMP_BLOCKED, EMP_STATUS_COUNT };
extern const char *const EMP_STATUS_NAMES[EMP_STATUS_COUNT];
emp_symbol emp_status_symbol(const emp_story *story, int status);

/* Demand by covered share: a class ends below its limit. */
enum { EMP_SHADE_COUNT = 5 };
extern const double EMP_SHARE_LIMITS[EMP_SHADE_COUNT];
emp_symbol emp_share_symbol(int shade);

typedef struct {
    double lightest, heaviest, mean;
} emp_weights;

/* All zero if the layer is NULL, has no `weight` of ours, or its features weigh the same. */
emp_weights emp_weights_of(OGRLayerH layer);
/* Candidates by weight, in equal steps over that range. */
emp_symbol emp_weight_symbol(emp_arena *arena, int shade, emp_weights weights);

/* For facility types and chart lines. Pairs of colour and marker repeat only after 28. */
emp_symbol emp_series_symbol(int32_t index);
