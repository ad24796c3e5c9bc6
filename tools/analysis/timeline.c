/* Who sends and who listens when: a row for each node, and between the rows a slanted band for
 * each transmission on its way. */
#include <math.h>
#include <string.h>

#include "core/array.h"
#include "tools/analysis/selection.h"

enum { MOST_ROWS = 64, MOST_SHAPES = 20000, FRAMES_SHOWN = 2, NETWORK_FRAMES_SHOWN = 20 };
#define SEND_HEIGHT 0.07
#define LISTEN_HEIGHT 0.13

/* These take ?1 point, ?2 replication, ?3 from and ?4 to, and give: sender, receiver, start, end,
 * delay. Spans that may be joined are neighbours. In a network, only the way to a group's own
 * members is drawn. */
#define IN_REPLICATION " WHERE point_id = ?1 AND replication = ?2 "
static const char arrivals_sql[] =
    "SELECT sender, receiver, sent_s, sent_s + samples / (SELECT sample_rate_hz FROM groups "
    "WHERE point_id = ?1) AS end_s, delay_s FROM arrivals" IN_REPLICATION
    "AND sender <> receiver AND sent_s < ?4 AND end_s + delay_s > ?3 AND (NOT " IS_NETWORK " OR "
    "(group_name, receiver) IN (SELECT group_name, node FROM members WHERE point_id = ?1)) "
    "ORDER BY 1, 2, 3";
static const char sends_sql[] = "SELECT sender, sender, start_s, end_s, 0 FROM sends" IN_REPLICATION
                                "AND start_s < ?4 AND end_s > ?3 ORDER BY 1, 3";
static const char windows_sql[] =
    "SELECT receiver, receiver, start_s, end_s, 0 FROM windows" IN_REPLICATION
    "AND start_s < ?4 AND end_s > ?3 ORDER BY 1, 3";

typedef struct timeline {
    figure *plot;
    plot_point point;
    int64_t replication;
    double from, to; /* s */
    double tick;     /* s in the unit of the axis */
    size_t shapes;
    bool network;
} timeline;

typedef struct span {
    int sender, receiver; /* rows */
    double start, end, delay;
} span;

typedef struct corner {
    double time, row;
} corner;

typedef struct polygon {
    corner corners[16]; /* four, and a cut at most doubles them */
    size_t count;
} polygon;

/* From the top down, each group has its first terminal, its relays and its second terminal. */
static const char group_rows_sql[] =
    "SELECT node FROM nodes JOIN groups USING (point_id, group_name) WHERE point_id = ?1 "
    "ORDER BY group_name DESC, node = first_terminal, node <> second_terminal, node DESC";

/* A network has rows only for the groups at work, in the script's order of nodes. */
static const char network_rows_sql[] =
    "SELECT name FROM t_node WHERE point_id = ?1 AND name IN (SELECT node FROM members "
    "WHERE point_id = ?1 AND group_name IN (SELECT group_name FROM (SELECT group_name, frame, "
    "start_s, "
    "end_s FROM sends" IN_REPLICATION
    "UNION ALL SELECT group_name, frame, start_s, end_s FROM windows" IN_REPLICATION
    ") GROUP BY group_name, frame HAVING min(start_s) < ?4 AND max(end_s) > ?3)) "
    "ORDER BY node DESC";

static rs_status name_rows(timeline *self, rs_error *err)
{
    axis *y = &self->plot->y;
    y->names = RS_NEW(&self->plot->arena, const char *, MOST_ROWS);
    if (!y->names)
        return RS_OUT_OF_MEMORY(err);
    rs_query row = self->network
                       ? RS_QUERY(self->point.db, network_rows_sql, "iirr", {.i = self->point.id},
                                  {.i = self->replication}, {.r = self->from}, {.r = self->to})
                       : RS_QUERY(self->point.db, group_rows_sql, "i", {.i = self->point.id});
    rs_status status = RS_OK;
    while (status == RS_OK && rs_query_next(&row))
        if (y->name_count == MOST_ROWS)
            status = RS_FAIL(err, RS_EINPUT, "a timeline shows at most %d nodes%s", MOST_ROWS,
                             self->network ? "; narrow it with --x-range FROM:TO" : "");
        else if (!(y->names[y->name_count++] =
                       rs_arena_text(&self->plot->arena, rs_query_text(&row, 0))))
            status = RS_OUT_OF_MEMORY(err);
    RS_TRY(rs_query_end(&row, err));
    y->min = -0.4;
    y->max = (double)y->name_count - 0.6;
    return status;
}

static int row_of(const axis *y, const char *node)
{
    int row = 0;
    while ((size_t)row + 1 < y->name_count && strcmp(y->names[row], node) != 0)
        row++;
    return row;
}

/* The first few frames in network time; independent frames are all alike, so just one. */
static const char group_times_sql[] =
    "WITH shown AS (SELECT iif(timed, ?3, 1) AS frames FROM points WHERE point_id = ?1) "
    "SELECT (SELECT min(start_s) FROM sends" IN_REPLICATION "), max(end_s) "
    "FROM windows" IN_REPLICATION "AND frame < (SELECT frames FROM shown) + "
    "(SELECT min(frame) FROM windows" IN_REPLICATION ")";

/* A network's first frames, of any group, as far as a silence that would dwarf them. */
static const char network_times_sql[] =
    "WITH spans AS (SELECT min(s.start_s) AS start_s, max(w.end_s) AS end_s FROM "
    "  (SELECT group_name, frame, min(start_s) AS start_s FROM sends" IN_REPLICATION
    "  GROUP BY 1, 2 ORDER BY 3 LIMIT ?3) s JOIN windows w USING (group_name, frame)" IN_REPLICATION
    "  GROUP BY group_name, frame), "
    "gaps AS (SELECT *, start_s - max(end_s) OVER w > 2 * sum(end_s - start_s) OVER w AS late "
    "  FROM spans WINDOW w AS (ORDER BY start_s ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)) "
    "SELECT min(start_s), max(end_s) FROM gaps "
    "WHERE start_s < ifnull((SELECT min(start_s) FROM gaps WHERE late), 1e99)";

static rs_status choose_times(timeline *self, const axis_request *asked, rs_error *err)
{
    int64_t network;
    RS_TRY(rs_query_one(RS_QUERY(self->point.db, "SELECT " IS_NETWORK, "i", {.i = self->point.id}),
                        &network, err));
    self->network = network;
    rs_query row = RS_QUERY(self->point.db, network ? network_times_sql : group_times_sql, "iii",
                            {.i = self->point.id}, {.i = self->replication},
                            {.i = network ? NETWORK_FRAMES_SHOWN : FRAMES_SHOWN});
    const bool found = rs_query_next(&row);
    self->from = found ? rs_query_real(&row, 0) : NAN;
    self->to = found ? rs_query_real(&row, 1) : NAN;
    RS_TRY(rs_query_end(&row, err));
    if (!(self->from < self->to))
        return RS_FAIL(err, RS_EINPUT,
                       "replication %lld has no blocks to draw; run with --trace blocks, or "
                       "replay it",
                       (long long)self->replication);
    if (asked->limited) {
        self->from = asked->min;
        self->to = asked->max;
    }
    return RS_OK;
}

/* The part of a convex shape after `limit` if `side` is 1, or before it if -1. Left to gnuplot,
 * shapes that cross the border are joined to one another. This is Sutherland and Hodgman's step. */
static polygon clip(const polygon *shape, double limit, int side)
{
    polygon kept = {0};
    for (size_t i = 0; i < shape->count; i++) {
        const corner a = shape->corners[i], b = shape->corners[(i + 1) % shape->count];
        const bool inside = side * (a.time - limit) >= 0;
        if (inside)
            kept.corners[kept.count++] = a;
        if (inside != (side * (b.time - limit) >= 0))
            kept.corners[kept.count++] =
                (corner){limit, a.row + (b.row - a.row) * (limit - a.time) / (b.time - a.time)};
    }
    return kept;
}

static rs_status add_shape(timeline *self, series_style style, const span *shape, rs_error *err)
{
    if (++self->shapes > MOST_SHAPES)
        return RS_FAIL(err, RS_EINPUT,
                       "that is too much to draw; narrow it with --x-range FROM:TO");
    const int top = (int)self->plot->y.name_count - 1;
    const int colour = style == STYLE_PALE_BAR ? COLOUR_NEUTRAL : top - shape->sender;
    series *line = self->plot->last;
    if (!line || line->style != style || line->colour != colour)
        RS_TRY(figure_add(self->plot, (series){.style = style, .colour = colour}, &line, err));
    const double height = style == STYLE_BAND  ? 0
                          : style == STYLE_BAR ? SEND_HEIGHT
                                               : LISTEN_HEIGHT;
    const double near = shape->sender - height, far = shape->receiver + height;
    polygon outline = {{{shape->start, near},
                        {shape->end, near},
                        {shape->end + shape->delay, far},
                        {shape->start + shape->delay, far}},
                       4};
    outline = clip(&outline, self->from, 1);
    outline = clip(&outline, self->to, -1);
    for (size_t i = 0; outline.count > 0 && i <= outline.count; i++) {
        const corner at = outline.corners[i % outline.count];
        RS_TRY(series_append(line, at.time / self->tick, at.row, err));
    }
    return outline.count > 0 ? series_append(line, NAN, NAN, err) : RS_OK;
}

/* Blocks that follow one another without a visible gap are drawn as one. */
static rs_status add_spans(timeline *self, const char *sql, series_style style, rs_error *err)
{
    const double invisible = 1e-4 * (self->to - self->from);
    rs_query row = RS_QUERY(self->point.db, sql, "iirr", {.i = self->point.id},
                            {.i = self->replication}, {.r = self->from}, {.r = self->to});
    span held = {.sender = -1};
    rs_status status = RS_OK;
    while (status == RS_OK && rs_query_next(&row)) {
        const span next = {row_of(&self->plot->y, rs_query_text(&row, 0)),
                           row_of(&self->plot->y, rs_query_text(&row, 1)), rs_query_real(&row, 2),
                           rs_query_real(&row, 3), rs_query_real(&row, 4)};
        if (next.sender == held.sender && next.receiver == held.receiver &&
            next.start <= held.end + invisible && fabs(next.delay - held.delay) <= invisible) {
            held.end = fmax(held.end, next.end);
            continue;
        }
        status = held.sender < 0 ? RS_OK : add_shape(self, style, &held, err);
        held = next;
    }
    RS_TRY(rs_query_end(&row, err));
    return status == RS_OK && held.sender >= 0 ? add_shape(self, style, &held, err) : status;
}

static void label_time(timeline *self)
{
    const double largest = fmax(fabs(self->from), fabs(self->to));
    self->tick = largest >= 1 ? 1 : largest >= 1e-3 ? 1e-3 : 1e-6;
    axis *x = &self->plot->x;
    x->label = largest >= 1 ? "Time (s)" : largest >= 1e-3 ? "Time (ms)" : "Time (\u00b5s)";
    const double margin = 0.01 * (self->to - self->from);
    x->min = (self->from - margin) / self->tick;
    x->max = (self->to + margin) / self->tick;
    x->fixed = true;
}

rs_status plot_timeline(const plot_request *request, figure *plot, rs_error *err)
{
    static const series legend[] = {
        {"sends", STYLE_BAR, .colour = COLOUR_NEUTRAL},
        {"on its way", STYLE_BAND, .colour = COLOUR_NEUTRAL},
        {"listens", STYLE_PALE_BAR, .colour = COLOUR_NEUTRAL},
    };
    if (request->x.quantity || request->y.quantity)
        return RS_FAIL(err, RS_EINPUT, "a timeline takes no --x or --y");
    timeline self = {.plot = plot};
    RS_TRY(selection_single(request, plot, &self.point, &self.replication, err));
    RS_TRY(choose_times(&self, &request->x, err));
    RS_TRY(name_rows(&self, err));
    label_time(&self);
    RS_TRY(add_spans(&self, arrivals_sql, STYLE_BAND, err));
    RS_TRY(add_spans(&self, windows_sql, STYLE_PALE_BAR, err));
    RS_TRY(add_spans(&self, sends_sql, STYLE_BAR, err));
    if (!figure_has_data(plot))
        return RS_FAIL(err, RS_EINPUT, "nothing happens from %g s to %g s", self.from, self.to);
    for (size_t i = 0; i < RS_COUNT(legend); i++)
        RS_TRY(figure_add(plot, legend[i], NULL, err));
    return RS_OK;
}
