/* The plots of a quantity against a swept parameter: ber, wer, goodput and metric. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "tools/analysis/arrange.h"
#include "tools/analysis/curves.h"
#include "tools/analysis/fairness.h"
#include "tools/analysis/quantities.h"

enum { MOST_THEORIES = 16 };

typedef struct sweep_plot {
    const plot_request *request;
    quantity shown;
    bool built_in; /* and not a metric or closed form of the trace */
    bool by_position;
    const fair_axis *fair; /* NULL if x is a parameter */
    figure *plot;
    curve_set curves;
    const char *theories[MOST_THEORIES];
    int theory_count;
} sweep_plot;

/* A statement need not use the last parameters, and SQLite refuses to bind those. */
static rs_query start(const sweep_plot *self, const plot_point *point, const char *sql)
{
    const rs_cell cells[] = {{.i = point->id},
                             {.t = self->request->receiver},
                             {.i = self->request->separate},
                             {.t = self->shown.name}};
    return rs_query_start(point->db, sql,
                          strstr(sql, "?4")   ? "itit"
                          : strstr(sql, "?3") ? "iti"
                                              : "it",
                          cells);
}

static rs_status find_x(const sweep_plot *self, const plot_point *point, const rs_query *row,
                        double *x, rs_error *err)
{
    *x = self->by_position ? rs_query_real(row, 1) : point->x;
    return self->fair ? fair_axis_place(self->fair, self->shown.costs, point,
                                        self->request->receiver, rs_query_text(row, 0), x, err)
                      : RS_OK;
}

static rs_status add_measurement(sweep_plot *self, const plot_point *point, const rs_query *row,
                                 rs_error *err)
{
    datum value = {NAN, rs_query_real(row, 2), rs_query_real(row, 3), rs_query_real(row, 4)};
    RS_TRY(find_x(self, point, row, &value.x, err));
    if (!isfinite(value.x) || !isfinite(value.y))
        return RS_OK;
    series model = {.style = self->plot->x.names ? STYLE_APART : STYLE_MEASURED};
    series *line;
    RS_TRY(curves_find(&self->curves, point, rs_query_text(row, 0), model, &line, err));
    const bool is_bound = rs_query_int(row, 5) || (self->shown.log && value.y == 0);
    if (!is_bound || self->request->y.scale == SCALE_LINEAR)
        return series_append_datum(line, value, err);
    if (!(value.high > 0)) /* it has no interval */
        return RS_OK;
    model.style = STYLE_BOUND;
    RS_TRY(curves_find(&self->curves, point, rs_query_text(row, 0), model, &line, err));
    return series_append(line, value.x, value.high, err);
}

static rs_status add_theory(sweep_plot *self, const plot_point *point, const rs_query *row,
                            rs_error *err)
{
    const char *name = rs_query_text(row, 1);
    double x;
    RS_TRY(find_x(self, point, row, &x, err));
    if (isnan(x) || (self->request->theory && !is_among(name, self->request->theory)))
        return RS_OK;
    int index = 0;
    while (index < self->theory_count && strcmp(self->theories[index], name) != 0)
        index++;
    if (index == MOST_THEORIES)
        return RS_FAIL(err, RS_EINPUT, "there are more than %d closed forms", MOST_THEORIES);
    if (index == self->theory_count &&
        !(self->theories[self->theory_count++] = rs_arena_text(&self->plot->arena, name)))
        return RS_OUT_OF_MEMORY(err);
    series *line;
    RS_TRY(curves_find(&self->curves, point, rs_query_text(row, 0),
                       (series){.style = STYLE_THEORY, .dashes = index}, &line, err));
    return series_append(line, x, rs_query_real(row, 2), err);
}

typedef rs_status row_reader(sweep_plot *self, const plot_point *point, const rs_query *row,
                             rs_error *err);

static rs_status read_points(sweep_plot *self, const selection *chosen, const char *sql,
                             row_reader *add, rs_error *err)
{
    for (const plot_point *point = chosen->points; point < chosen->points + chosen->count;
         point++) {
        rs_query row = start(self, point, sql);
        rs_status status = RS_OK;
        while (status == RS_OK && rs_query_next(&row))
            status = add(self, point, &row, err);
        RS_TRY(rs_query_finish(&row, status, err));
    }
    return RS_OK;
}

static int by_x(const void *a, const void *b)
{
    const double first = ((const datum *)a)->x, second = ((const datum *)b)->x;
    return (first > second) - (first < second);
}

/* A line through one point, or through places that have no order, would show nothing true. At
 * such a place the curves stand side by side. */
static void order_points(figure *plot, int curves)
{
    for (series *line = plot->first; line; line = line->next) {
        for (size_t i = 0; plot->x.names && i < line->count; i++)
            line->data[i].x += 0.6 * ((line->colour + 0.5) / curves - 0.5);
        if (line->count > 1)
            qsort(line->data, line->count, sizeof *line->data, by_x);
        if (line->style == STYLE_THEORY && (line->count == 1 || plot->x.names))
            line->style = STYLE_THEORY_MARK;
    }
}

static bool has_bounds(const figure *plot)
{
    const series *line = plot->first;
    while (line && line->style != STYLE_BOUND)
        line = line->next;
    return line != NULL;
}

static rs_status explain_styles(sweep_plot *self, rs_error *err)
{
    bool marks[MOST_THEORIES] = {0};
    for (const series *line = self->plot->first; line; line = line->next)
        marks[line->dashes] |= line->style == STYLE_THEORY_MARK;
    for (int i = 0; i < self->theory_count; i++) {
        const series entry = {self->theories[i], marks[i] ? STYLE_THEORY_MARK : STYLE_THEORY,
                              COLOUR_NEUTRAL, .dashes = i};
        RS_TRY(figure_add(self->plot, entry, NULL, err));
    }
    const series entry = {self->built_in ? "no errors: upper bound" : "never seen: upper bound",
                          STYLE_BOUND, .colour = COLOUR_NEUTRAL};
    return has_bounds(self->plot) ? figure_add(self->plot, entry, NULL, err) : RS_OK;
}

/* Whole decades around what was measured: theory may run far below it. */
static void scale_y(sweep_plot *self)
{
    figure *plot = self->plot;
    const extent all = figure_extent(plot, true, false), positive = figure_extent(plot, true, true);
    const axis_scale asked = self->request->y.scale;
    plot->y.log = asked == SCALE_AUTO ? self->shown.log : asked == SCALE_LOG;
    if (plot->y.log && positive.min <= positive.max) {
        plot->y.min = pow(10, floor(log10(positive.min / (has_bounds(plot) ? 3 : 1.2))));
        plot->y.max = pow(10, ceil(log10(positive.max * (positive.max <= 1 ? 1 : 1.2))));
    } else if (all.min >= 0 && self->built_in) {
        plot->y.min = 0;
    }
}

/* Values such as 1, 10, 100 are spread by their logarithm. */
static void scale_x(const plot_request *request, const selection *chosen, figure *plot)
{
    if (plot->x.names)
        return;
    extent span = figure_extent(plot, false, false);
    size_t low = 0;
    for (size_t i = 0; i < chosen->count && span.min > 0; i++)
        low += chosen->points[i].x < span.max / 9;
    const bool geometric = span.min > 0 && span.max >= 50 * span.min && 3 * low >= chosen->count;
    plot->x.log = request->x.scale == SCALE_AUTO ? geometric : request->x.scale == SCALE_LOG;
    if (plot->x.log)
        span = figure_extent(plot, false, true);
    if (span.min > span.max)
        return;
    const double margin =
        span.max > span.min ? 0.02 * (span.max - span.min) : 1 + fabs(span.max) / 8;
    plot->x.min = plot->x.log ? span.min / 1.2 : span.min - margin;
    plot->x.max = plot->x.log ? span.max * 1.2 : span.max + margin;
}

static rs_status arrange(sweep_plot *self, selection *chosen, rs_error *err)
{
    const plot_request *request = self->request;
    figure *plot = self->plot;
    self->fair = fair_axis_find(chosen, request->x.quantity);
    if (self->fair && !self->shown.costs)
        return RS_FAIL(err, RS_EINPUT, "--x %s is for error rates and metrics, and not for %s",
                       request->x.quantity, self->shown.name);
    if (self->by_position) {
        plot->x.label = "Position";
    } else if (self->fair) {
        plot->x.label = self->fair->label;
        RS_TRY(arrange_along_result(chosen, self->fair->is_rate, err));
    } else {
        RS_TRY(arrange_along_x(chosen, request, plot, err));
    }
    const plot_key *snr = selection_key(chosen, "snr_db");
    if (!self->fair && self->built_in && self->shown.costs && snr && snr->on_x)
        RS_TRY(note_unfairness(chosen, self->shown.costs, plot, err));
    return arrange_in_curves(chosen, request, &plot->arena, err);
}

static rs_status draw(sweep_plot *self, rs_error *err)
{
    const plot_request *request = self->request;
    figure *plot = self->plot;
    selection chosen;
    RS_TRY(selection_read(request, &plot->arena, &chosen, err));
    RS_TRY(arrange(self, &chosen, err));

    self->curves.plot = plot;
    if (self->shown.sql)
        RS_TRY(read_points(self, &chosen, self->shown.sql, add_measurement, err));
    if (!self->by_position)
        RS_TRY(read_points(self, &chosen, theory_sql, add_theory, err));
    if (!figure_has_data(plot))
        return nothing_to_draw(
            request, self->shown.name,
            self->fair       ? "no point has it with a total_ebn0_db, which traces of format 1 lack"
            : self->built_in ? self->shown.needs
                             : NEEDS_FRAMES,
            err);
    if (request->theory && self->theory_count == 0 && strcmp(request->theory, "none") != 0)
        return RS_FAIL(err, RS_EINPUT,
                       "there is no closed form '%s' of %s; the query 'theory' lists them",
                       request->theory, self->shown.name);
    plot->y.label = self->shown.label;
    order_points(plot, self->curves.count);
    scale_x(request, &chosen, plot);
    scale_y(self);
    return explain_styles(self, err);
}

/* Looks among the metrics and closed forms of a trace. `known` gathers their names. */
static rs_status find_recorded(sweep_plot *self, sqlite3 *db, const char **known, rs_error *err)
{
    enum { NAME, MEASURED, POSITIONS, HIDDEN, LOGARITHMIC };
    static const char sql[] =
        "SELECT name, max(measured), max(positions), max(hidden), max(is_probability) OR "
        "min(value) >= 0 AND max(value) <= 1 AND min(value) < max(value) / 30 FROM ("
        "SELECT metric AS name, 1 AS measured, position NOTNULL AS positions, 0 AS hidden, value, "
        "is_probability FROM metrics "
        "UNION ALL SELECT name, 1, 0, 1, value, 0 FROM metrics WHERE position NOTNULL "
        "UNION ALL SELECT quantity, 0, 0, 0, value, 0 FROM theory) GROUP BY name";
    rs_arena *arena = &self->plot->arena;
    rs_query row = rs_query_start(db, sql, "", NULL);
    while (*known && rs_query_next(&row)) {
        const char *name = rs_query_text(&row, NAME);
        if (self->shown.name && strcmp(name, self->shown.name) == 0) {
            self->shown.label = label_of_name(name, NULL, arena);
            self->shown.sql = rs_query_int(&row, MEASURED) ? metric_sql : self->shown.sql;
            self->by_position |= rs_query_int(&row, POSITIONS) != 0;
            self->shown.log |= rs_query_int(&row, LOGARITHMIC) != 0;
        }
        if (!rs_query_int(&row, HIDDEN) && strcmp(name, "ber") != 0 && strcmp(name, "bler") != 0)
            *known = rs_arena_format(arena, "%s%s, ", *known, name);
    }
    RS_TRY(rs_query_end(&row, err));
    return *known ? RS_OK : RS_OUT_OF_MEMORY(err);
}

static rs_status plot_quantity(const plot_request *request, const char *name, figure *plot,
                               rs_error *err)
{
    sweep_plot self = {request, {.name = name, .costs = "error_rates"}, .plot = plot};
    const char *known = "";
    for (const quantity *q = built_in_quantities; name && q->name; q++)
        if (strcmp(name, q->name) == 0) {
            self.shown = *q;
            self.built_in = true;
        }
    for (size_t t = 0; !self.built_in && t < request->trace_count; t++)
        RS_TRY(find_recorded(&self, request->traces[t].db, &known, err));
    if (!self.shown.label) {
        for (const quantity *q = built_in_quantities; known && q->name; q++)
            known = rs_arena_format(&plot->arena, "%s%s%s", known, q->name, q[1].name ? ", " : "");
        return RS_FAIL(err, RS_EINPUT, "%s%s%s; --y is one of %s",
                       name ? "there is no quantity '" : "name a quantity", name ? name : "",
                       name ? "'" : "", known ? known : "");
    }
    if (self.by_position && request->x.quantity && strcmp(request->x.quantity, "position") != 0)
        return RS_FAIL(err, RS_EINPUT,
                       "%s has a value for each position: give --x position, or pick one, as in "
                       "--y %s_1",
                       name, name);
    return draw(&self, err);
}

rs_status plot_ber(const plot_request *request, figure *plot, rs_error *err)
{
    return plot_quantity(request, request->y.quantity ? request->y.quantity : "ber", plot, err);
}

rs_status plot_wer(const plot_request *request, figure *plot, rs_error *err)
{
    const char *name = request->y.quantity ? request->y.quantity : "wer";
    return plot_quantity(request, strcmp(name, "ber") == 0 ? "coded_ber" : name, plot, err);
}

rs_status plot_goodput(const plot_request *request, figure *plot, rs_error *err)
{
    return plot_quantity(request, request->y.quantity ? request->y.quantity : "goodput_bps", plot,
                         err);
}

rs_status plot_metric(const plot_request *request, figure *plot, rs_error *err)
{
    return plot_quantity(request, request->y.quantity, plot, err);
}
