/* Where the nodes are, the tracks of those that move, and the routes of a network. */
#include <math.h>
#include <string.h>

#include "tools/analysis/selection.h"

enum { MOST_NAMES = 40, X_COLUMN = 1, Z_COLUMN = 3 }; /* of the queries below */

static rs_status read_coordinate(const char *asked, const char *usual, int *column, axis *scale,
                                 rs_error *err)
{
    static const char *const labels[] = {"x (m)", "y (m)", "z (m)"};
    const char *name = asked ? asked : usual;
    if (strlen(name) != 1 || !strchr("xyz", *name))
        return RS_FAIL(err, RS_EINPUT, "a map's --x and --y are x, y or z, not '%s'", name);
    *column = X_COLUMN + *name - 'x';
    scale->label = labels[*name - 'x'];
    return RS_OK;
}

static rs_status add_position(figure *plot, const rs_query *row, const int columns[2],
                              rs_error *err)
{
    const char *node = rs_query_text(row, 0);
    const double x = rs_query_real(row, columns[0]), y = rs_query_real(row, columns[1]);
    series *track = plot->last;
    if (!plot->captions || strcmp(plot->captions->text, node) != 0) {
        const int colour = track ? track->colour + 1 : 0;
        RS_TRY(figure_add(plot, (series){.style = STYLE_LINE, .colour = colour}, &track, err));
        RS_TRY(figure_add_caption(plot, node, x, y, err));
    }
    const datum *last = track->count ? &track->data[track->count - 1] : NULL;
    return last && last->x == x && last->y == y ? RS_OK : series_append(track, x, y, err);
}

/* The wired links of the groups that carried packets, as the places of both ends. A link that moves
 * is shown up to once in each 24th of the run. */
static const char routes_sql[] =
    "WITH places AS MATERIALIZED (SELECT * FROM positions WHERE point_id = ?1 AND replication = "
    "?2), "
    "uses AS MATERIALIZED (SELECT group_name, min(start_s) AS used_s FROM frames "
    "  WHERE point_id = ?1 AND replication = ?2 AND group_name IN "
    "    (SELECT group_name FROM flow_hops WHERE point_id = ?1) "
    "  GROUP BY group_name, CAST(24 * start_s / (SELECT max(time_s) FROM places) AS INTEGER)), "
    "wired AS MATERIALIZED (SELECT group_name, sender, receiver, used_s FROM links "
    "  JOIN uses USING (group_name) WHERE point_id = ?1 AND wired AND " IS_NETWORK "), "
    "ends AS MATERIALIZED (SELECT node, used_s, x_m, y_m, z_m, min(abs(time_s - used_s)) "
    "  FROM (SELECT sender AS node, used_s FROM wired UNION SELECT receiver, used_s FROM wired) "
    "  JOIN places USING (node) GROUP BY node, used_s) "
    "SELECT DISTINCT 0, a.x_m, a.y_m, a.z_m, b.x_m, b.y_m, b.z_m FROM wired w "
    "CROSS JOIN ends a ON a.node = sender AND a.used_s = w.used_s "
    "CROSS JOIN ends b ON b.node = receiver AND b.used_s = w.used_s";

static rs_status add_routes(figure *plot, const plot_point *point, int64_t replication,
                            const int columns[2], rs_error *err)
{
    rs_query row = RS_QUERY(point->db, routes_sql, "ii", {.i = point->id}, {.i = replication});
    series *routes = NULL;
    rs_status status = RS_OK;
    while (status == RS_OK && rs_query_next(&row)) {
        if (!routes)
            status = figure_add(plot, (series){"route", STYLE_FAINT_LINE, .colour = COLOUR_NEUTRAL},
                                &routes, err);
        for (int end = 0; status == RS_OK && end < 2; end++)
            status = series_append(routes, rs_query_real(&row, columns[0] + 3 * end),
                                   rs_query_real(&row, columns[1] + 3 * end), err);
        if (status == RS_OK)
            status = series_append(routes, NAN, NAN, err);
    }
    return rs_query_finish(&row, status, err);
}

static rs_status add_mark(figure *plot, series_style style, int colour, const datum *at,
                          rs_error *err)
{
    series *mark;
    RS_TRY(figure_add(plot, (series){.style = style, .colour = colour}, &mark, err));
    return series_append_datum(mark, *at, err);
}

static rs_status mark_ends(figure *plot, rs_error *err)
{
    bool moves = false;
    for (const series *track = plot->first; track->style == STYLE_LINE; track = track->next) {
        RS_TRY(add_mark(plot, STYLE_DOT, track->colour, track->data, err));
        if (track->count > 1)
            RS_TRY(add_mark(plot, STYLE_RING, track->colour, &track->data[track->count - 1], err));
        moves |= track->count > 1;
    }
    if (!moves)
        return RS_OK;
    RS_TRY(figure_add(plot, (series){"start", STYLE_DOT, .colour = COLOUR_NEUTRAL}, NULL, err));
    return figure_add(plot, (series){"end", STYLE_RING, .colour = COLOUR_NEUTRAL}, NULL, err);
}

static void frame_axis(axis *scale, extent span, double least_width)
{
    const double half = 0.6 * fmax(span.max - span.min, least_width);
    scale->min = (span.min + span.max) / 2 - half;
    scale->max = (span.min + span.max) / 2 + half;
}

rs_status plot_map(const plot_request *request, figure *plot, rs_error *err)
{
    int columns[2];
    RS_TRY(read_coordinate(request->x.quantity, "x", &columns[0], &plot->x, err));
    RS_TRY(read_coordinate(request->y.quantity, "y", &columns[1], &plot->y, err));
    plot_point point;
    int64_t replication;
    RS_TRY(selection_single(request, plot, &point, &replication, err));
    rs_query row = RS_QUERY(point.db,
                            "SELECT node, x_m, y_m, z_m FROM positions WHERE point_id = ? AND "
                            "replication = ? AND x_m NOTNULL ORDER BY node, time_s",
                            "ii", {.i = point.id}, {.i = replication});
    rs_status status = RS_OK;
    while (status == RS_OK && rs_query_next(&row))
        status = add_position(plot, &row, columns, err);
    RS_TRY(rs_query_finish(&row, status, err));
    if (!plot->first)
        return RS_FAIL(err, RS_EINPUT, "replication %lld has no positions; run with --trace frames",
                       (long long)replication);

    const extent x = figure_extent(plot, false, false), y = figure_extent(plot, true, false);
    const double size = fmax(x.max - x.min, y.max - y.min);
    if (size == 0)
        return RS_FAIL(err, RS_EINPUT, "seen from this side, every node is at the same place");
    if (plot->last->colour >= MOST_NAMES)
        plot->captions = NULL;
    /* Depths are small beside ranges, so a view from the side is stretched. */
    plot->equal_scales = columns[0] != Z_COLUMN && columns[1] != Z_COLUMN;
    frame_axis(&plot->x, x, plot->equal_scales ? size : 1);
    frame_axis(&plot->y, y, plot->equal_scales ? size / 2 : 1);
    RS_TRY(add_routes(plot, &point, replication, columns, err));
    return mark_ends(plot, err);
}
