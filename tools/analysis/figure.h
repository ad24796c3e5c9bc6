/* What a plot shows, free of how gnuplot is told. Text is always plain text. */
#ifndef RS_TOOLS_ANALYSIS_FIGURE_H
#define RS_TOOLS_ANALYSIS_FIGURE_H

#include <relaysim/error.h>

#include "core/arena.h"

typedef enum series_style {
    STYLE_MEASURED, /* marks with intervals, joined by a line */
    STYLE_APART,    /* the same with no line, for values that have no order */
    STYLE_BOUND,    /* marks at the foot of the plot, each with a bar up to its y: "at most" */
    STYLE_THEORY,   /* a dashed line */
    STYLE_THEORY_MARK,
    STYLE_STEPS,
    STYLE_LINE,
    STYLE_FAINT_LINE,
    STYLE_DOT,
    STYLE_RING,
    STYLE_BAR, /* these three are polygons: solid, translucent and pale */
    STYLE_BAND,
    STYLE_PALE_BAR,
} series_style;

enum { COLOUR_NEUTRAL = -1 };

/* An x of NaN lifts the pen. `low` and `high` are NaN where there is no interval. */
typedef struct datum {
    double x, y, low, high;
} datum;

typedef struct series {
    const char *label; /* NULL to stay out of the legend; with no data it is only there */
    series_style style;
    int colour; /* from 0; it picks the mark too */
    int dashes; /* from 0 */
    datum *data;
    size_t count, capacity;
    struct series *next;
} series;

typedef struct axis {
    const char *label;
    bool log;
    double min, max; /* NaN to follow the data */
    bool fixed;      /* the range is in a unit of the plot's choosing, and is not to be replaced */
    const char **names; /* of the places 0, 1, ... on an axis that has no numbers */
    size_t name_count;
} axis;

typedef struct caption {
    const char *text;
    double x, y;
    struct caption *next;
} caption;

typedef struct figure {
    rs_arena arena;
    const char *title;  /* may be NULL */
    const char *caveat; /* a sentence for whoever makes the plot; may be NULL */
    axis x, y;
    bool equal_scales;
    series *first, *last; /* drawn in this order */
    caption *captions;
} figure;

figure figure_empty(void);
void figure_free(figure *plot);

/* Adds a series with the label, style, colour and dashes of `model`. `added` may be NULL. */
rs_status figure_add(figure *plot, series model, series **added, rs_error *err);
rs_status series_append(series *line, double x, double y, rs_error *err);
rs_status series_append_datum(series *line, datum value, rs_error *err);
rs_status figure_add_caption(figure *plot, const char *text, double x, double y, rs_error *err);

bool figure_has_data(const figure *plot);

typedef struct extent {
    double min, max; /* min > max if there is nothing */
} extent;

/* Of the x or the y of all series but the lines of theory; with `positive`, of the values above 0.
 */
extent figure_extent(const figure *plot, bool of_y, bool positive);

/* "relay_snr_db" gives "Relay SNR (dB)". `unit` is for a name that tells none, and may be NULL. */
const char *label_of_name(const char *name, const char *unit, rs_arena *arena);

#endif
