#include "tools/analysis/fairness.h"

#include <math.h>
#include <string.h>

#include "core/array.h"

enum { ENERGY, RATE };
static const fair_axis axes[] = {
    [ENERGY] = {"total_ebn0_db", "Total Eb/N0 (dB)", false},
    [RATE] = {"bits_per_sample", "Bits per sample", true},
};
static const double notable_db = 1, notable_ratio = 1.25;

const fair_axis *fair_axis_find(const selection *chosen, const char *name)
{
    for (size_t i = 0; name && i < RS_COUNT(axes); i++)
        if (strcmp(name, axes[i].column) == 0 && !selection_key(chosen, name))
            return &axes[i];
    return NULL;
}

rs_status fair_axis_place(const fair_axis *fair, const char *view, const plot_point *point,
                          const char *receiver, const char *part, double *x, rs_error *err)
{
    char sql[256];
    sqlite3_snprintf(sizeof sql, sql,
                     "SELECT avg(%s) FROM %s WHERE point_id = ? AND receiver = ifnull(?, receiver) "
                     "AND ? IN ('', group_name, 'at ' || receiver)",
                     fair->column, view);
    rs_query row = RS_QUERY(point->db, sql, "itt", {.i = point->id}, {.t = receiver}, {.t = part});
    *x = rs_query_next(&row) ? rs_query_real(&row, 0) : NAN;
    return rs_query_end(&row, err);
}

rs_status note_unfairness(const selection *chosen, const char *view, figure *plot, rs_error *err)
{
    struct cost {
        double of[RS_COUNT(axes)];
    } *costs = RS_NEW(&plot->arena, struct cost, chosen->count);
    if (!costs)
        return RS_OUT_OF_MEMORY(err);
    const plot_point *points = chosen->points;
    for (size_t i = 0; i < chosen->count; i++)
        for (size_t a = 0; a < RS_COUNT(axes); a++)
            RS_TRY(fair_axis_place(&axes[a], view, &points[i], NULL, "", &costs[i].of[a], err));

    const char **schemes = chosen->keys[KEY_SCHEME].values;
    const bool coded = strcmp(view, "error_rates") != 0;
    double gap_db = 0, ratio = 1;
    for (size_t i = 0; i < chosen->count; i++)
        for (size_t k = 0; k < chosen->count; k++)
            if (points[i].x == points[k].x && (coded || strcmp(schemes[i], schemes[k]) != 0)) {
                gap_db = fmax(gap_db, costs[i].of[ENERGY] - costs[k].of[ENERGY]);
                ratio = fmax(ratio, costs[i].of[RATE] / costs[k].of[RATE]);
            }
    if (gap_db < notable_db && ratio < notable_ratio)
        return RS_OK;
    plot->title = rs_arena_format(
        &plot->arena, "At equal SNR, energy per bit differs by %.1f dB and rate %.2f-fold", gap_db,
        ratio);
    plot->caveat =
        "these curves differ in energy per bit or in rate at the same snr_db. For a fair "
        "comparison use --x total_ebn0_db or --x bits_per_sample.";
    return plot->title ? RS_OK : RS_OUT_OF_MEMORY(err);
}
