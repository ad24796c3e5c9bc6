/* A link's impulse response against time: delay across, time upwards, and power in steps of colour.
 */
#include <math.h>

#include "core/array.h"
#include "tools/analysis/selection.h"

enum { STEP_DB = 5, MOST_ROWS = 400 };

/* From the weakest step to the strongest, which is drawn last. */
static const series steps[] = {
    {"-30", STYLE_PALE_BAR, .colour = 5}, {"-25", STYLE_BAR, .colour = 5},
    {"-20", STYLE_BAR, .colour = 2},      {"-15", STYLE_BAR, .colour = 4},
    {"-10", STYLE_BAR, .colour = 1},      {"-5 dB or more", STYLE_BAR, .colour = 6}};

typedef struct response {
    plot_point point;
    int64_t replication;
    const char *sender, *receiver;
    double from_s, to_s;
    series *steps[RS_COUNT(steps)];
} response;

/* The first link that was recorded between the nodes asked for. */
static rs_status find_link(response *self, const plot_request *request, rs_arena *arena,
                           rs_error *err)
{
    rs_query row = RS_QUERY(
        self->point.db,
        "SELECT s.name, r.name, min(start_s), max(end_s) FROM t_response h "
        "JOIN t_node s ON s.point_id = h.point_id AND s.node = h.sender "
        "JOIN t_node r ON r.point_id = h.point_id AND r.node = h.receiver "
        "WHERE h.point_id = ? AND replication = ? GROUP BY 1, 2 ORDER BY 3, h.sender, h.receiver",
        "ii", {.i = self->point.id}, {.i = self->replication});
    const char *links = "";
    for (int count = 0; links && !self->sender && rs_query_next(&row); count++) {
        const char *sender = rs_query_text(&row, 0), *receiver = rs_query_text(&row, 1);
        if (count < 8)
            links =
                rs_arena_format(arena, "%s%s%s to %s", links, count ? ", " : "", sender, receiver);
        if ((request->sender && !is_among(sender, request->sender)) ||
            (request->receiver && !is_among(receiver, request->receiver)))
            continue;
        self->sender = rs_arena_text(arena, sender);
        self->receiver = rs_arena_text(arena, receiver);
        self->from_s = request->y.limited ? request->y.min : rs_query_real(&row, 2);
        self->to_s = request->y.limited ? request->y.max : rs_query_real(&row, 3);
        links = self->sender && self->receiver ? links : NULL;
    }
    RS_TRY(rs_query_end(&row, err));
    if (!links)
        return RS_OUT_OF_MEMORY(err);
    if (!*links)
        return RS_FAIL(err, RS_EINPUT,
                       "replication %lld has no impulse responses; run with --trace blocks",
                       (long long)self->replication);
    return self->sender ? RS_OK
                        : RS_FAIL(err, RS_EINPUT,
                                  "no such link carried a signal; --sender and --receiver can "
                                  "name %s",
                                  links);
}

/* `row` is a tap: its snapshot's start and end, its delay and width in ms, and its step. */
static rs_status add_tap(response *self, const rs_query *row, rs_error *err)
{
    const double y[2] = {fmax(rs_query_real(row, 0), self->from_s),
                         fmin(rs_query_real(row, 1), self->to_s)};
    const double x[2] = {rs_query_real(row, 2) - rs_query_real(row, 3) / 2,
                         rs_query_real(row, 2) + rs_query_real(row, 3) / 2};
    const size_t strongest = RS_COUNT(steps) - 1;
    const double step = (double)strongest - floor(rs_query_real(row, 4) / STEP_DB);
    if (step < 0)
        return RS_OK;
    series *cells = self->steps[(size_t)step];
    for (int corner = 0; corner < 4; corner++)
        RS_TRY(series_append(cells, x[corner / 2], y[(corner + 1) / 2 % 2], err));
    return series_append(cells, NAN, NAN, err);
}

/* Snapshots are thinned to what a picture can show, and each lasts until the next. */
static rs_status add_taps(response *self, rs_error *err)
{
    rs_query row = RS_QUERY(
        self->point.db,
        "WITH link AS (SELECT h.* FROM t_response h "
        "  JOIN t_node s ON s.point_id = h.point_id AND s.node = h.sender AND s.name = ?3 "
        "  JOIN t_node r ON r.point_id = h.point_id AND r.node = h.receiver AND r.name = ?4 "
        "  WHERE h.point_id = ?1 AND replication = ?2 AND end_s > ?5 AND start_s < ?6), "
        "thinned AS (SELECT min(start_s) AS start_s, delay_s, step_s, taps FROM link "
        "  GROUP BY floor((start_s - ?5) / (?6 - ?5) * ?7)), "
        "held AS (SELECT *, lead(start_s, 1, (SELECT max(end_s) FROM link)) "
        "  OVER (ORDER BY start_s) AS end_s FROM thinned), "
        "cells AS (SELECT start_s, end_s, delay_s + step_s * json_extract(value, '$[0]') AS at_s, "
        "  step_s, json_extract(value, '$[1]') AS db FROM held, json_each(taps)) "
        "SELECT start_s, end_s, 1e3 * at_s, 1e3 * step_s, max(db) OVER () - db FROM cells",
        "iittrri", {.i = self->point.id}, {.i = self->replication}, {.t = self->sender},
        {.t = self->receiver}, {.r = self->from_s}, {.r = self->to_s}, {.i = MOST_ROWS});
    rs_status status = RS_OK;
    while (status == RS_OK && rs_query_next(&row))
        status = add_tap(self, &row, err);
    return rs_query_finish(&row, status, err);
}

rs_status plot_response(const plot_request *request, figure *plot, rs_error *err)
{
    response self = {0};
    RS_TRY(selection_single(request, plot, &self.point, &self.replication, err));
    RS_TRY(find_link(&self, request, &plot->arena, err));
    for (size_t i = 0; i < RS_COUNT(steps); i++)
        RS_TRY(figure_add(plot, steps[i], &self.steps[i], err));
    RS_TRY(add_taps(&self, err));
    if (!figure_has_data(plot))
        return RS_FAIL(err, RS_EINPUT, "%s sends nothing to %s between %g and %g s", self.sender,
                       self.receiver, self.from_s, self.to_s);
    const extent delays = figure_extent(plot, false, false);
    const double room = 0.04 * (delays.max - delays.min);
    plot->x = (axis){"Delay (ms)", .min = delays.min - room, .max = delays.max + room};
    plot->y = (axis){"Time of sending (s)", .min = self.from_s, .max = self.to_s};
    plot->title = rs_arena_format(&plot->arena, "%s to %s%s%s", self.sender, self.receiver,
                                  plot->title ? ", " : "", plot->title ? plot->title : "");
    return plot->title ? RS_OK : RS_OUT_OF_MEMORY(err);
}
