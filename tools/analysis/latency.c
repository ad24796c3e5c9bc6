/* The distribution of the latency of delivered packets. It is read from the histogram, which every
 * trace level has, and whose bins are narrower than a line is thick. */
#include "tools/analysis/arrange.h"
#include "tools/analysis/curves.h"

static rs_status add_step(curve_set *curves, const plot_point *point, const rs_query *row,
                          rs_error *err)
{
    series *line;
    RS_TRY(curves_find(curves, point, rs_query_text(row, 0), (series){.style = STYLE_STEPS}, &line,
                       err));
    if (line->count == 0)
        RS_TRY(series_append(line, rs_query_real(row, 1), 0, err));
    return series_append(line, rs_query_real(row, 1), rs_query_real(row, 2), err);
}

static rs_status add_point(curve_set *curves, const plot_point *point, const char *receiver,
                           bool separate, rs_error *err)
{
    rs_query row =
        RS_QUERY(point->db,
                 "SELECT iif(?3, flow, '') AS part, latency_s, 1.0 * sum(packets) OVER "
                 "(PARTITION BY iif(?3, flow, '') ORDER BY latency_s) / sum(packets) OVER "
                 "(PARTITION BY iif(?3, flow, '')) FROM latencies WHERE point_id = ?1 "
                 "AND destination = coalesce(?2, destination) ORDER BY part, latency_s",
                 "iti", {.i = point->id}, {.t = receiver}, {.i = separate});
    rs_status status = RS_OK;
    while (status == RS_OK && rs_query_next(&row))
        status = add_step(curves, point, &row, err);
    return rs_query_finish(&row, status, err);
}

/* A lone point has room for a curve for each flow. */
static rs_status few_flows(const plot_point *point, bool *few, rs_error *err)
{
    enum { MOST_APART = 7 };
    int64_t flows;
    RS_TRY(rs_query_one(
        RS_QUERY(point->db, "SELECT count(*) FROM flows WHERE point_id = ?", "i", {.i = point->id}),
        &flows, err));
    *few = flows <= MOST_APART;
    return RS_OK;
}

rs_status plot_latency(const plot_request *request, figure *plot, rs_error *err)
{
    if (request->x.quantity || request->y.quantity)
        return RS_FAIL(err, RS_EINPUT,
                       "latency draws a distribution, and takes no --x or --y; for latency against "
                       "a parameter, use metric --y latency_median_s");
    selection chosen;
    RS_TRY(selection_read(request, &plot->arena, &chosen, err));
    RS_TRY(arrange_in_curves(&chosen, request, &plot->arena, err));
    bool separate = request->separate;
    if (!separate && chosen.count == 1)
        RS_TRY(few_flows(chosen.points, &separate, err));
    curve_set curves = {.plot = plot};
    for (size_t i = 0; i < chosen.count; i++)
        RS_TRY(add_point(&curves, &chosen.points[i], request->receiver, separate, err));
    if (!figure_has_data(plot))
        return nothing_to_draw(request, "latency", "it needs a flow { } that delivers packets",
                               err);
    plot->x.label = "Latency (s)";
    plot->x.log = request->x.scale == SCALE_LOG;
    plot->x.min = plot->x.log ? plot->x.min : 0;
    plot->y = (axis){"Share of delivered packets", request->y.scale == SCALE_LOG, .max = 1.02};
    plot->y.min = plot->y.log ? figure_extent(plot, true, true).min : 0;
    return RS_OK;
}
