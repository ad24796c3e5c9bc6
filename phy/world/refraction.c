/* A ray of horizontal slowness p that covers the range r takes p r + tau(p), where tau sums
 * sqrt(1/c^2 - p^2) over the depths that it crosses. If it covers less than r, the same sum is the
 * time of a way that runs level for the rest, at the depth where c = 1/p. So the first arrival is
 * the least such time over every p that does not overshoot: for the direct way, and for ways that
 * turn above or below both ends. */
#include "phy/world/refraction.h"

#include <assert.h>
#include <math.h>

#include "core/array.h"

enum { FEW_ROWS = 64, MOST_ROWS = 128, BISECTIONS = 46, TRIES_PER_LAYER = 4 };
static const double thinning_tolerance = 0.01; /* m/s, doubled until the rows are few enough */

/* Keeps a row only where no straight line can pass within `tolerance` of all rows since the last
 * one kept. Returns how many there are, and stores them if they fit. */
static size_t thin(const rs_ssp_row *rows, size_t count, double tolerance,
                   rs_ssp_row kept[MOST_ROWS])
{
    size_t total = 0;
    rs_ssp_row last = kept[total++] = rows[0];
    double least = -INFINITY, most = INFINITY; /* slopes that stay near the rows passed over */
    for (size_t i = 1; i < count && total < MOST_ROWS; i++) {
        const double drop = rows[i].depth - last.depth, change = rows[i].speed - last.speed;
        least = fmax(least, (change - tolerance) / drop);
        most = fmin(most, (change + tolerance) / drop);
        const double next =
            i + 1 < count ? (rows[i + 1].speed - last.speed) / (rows[i + 1].depth - last.depth)
                          : NAN;
        if (next >= least && next <= most)
            continue;
        last = kept[total++] = rows[i];
        least = -INFINITY;
        most = INFINITY;
    }
    return total;
}

rs_ssp *rs_layers_make(const rs_ssp *profile, double water_depth, rs_arena *arena)
{
    rs_ssp *layers = RS_NEW(arena, rs_ssp, 1);
    rs_ssp_row *rows = RS_NEW(arena, rs_ssp_row, MOST_ROWS + 2);
    if (!layers || !rows)
        return NULL;
    const bool has_seabed = !isnan(water_depth);
    const size_t used = has_seabed ? rs_ssp_rows_above(profile, water_depth) : profile->count;
    size_t count = 0, kept = 0;
    if (profile->rows[0].depth > 0)
        rows[count++] = (rs_ssp_row){0, profile->rows[0].speed};
    double tolerance = used <= FEW_ROWS ? 0 : thinning_tolerance;
    while (used > 0 && (kept = thin(profile->rows, used, tolerance, rows + count)) == MOST_ROWS)
        tolerance *= 2;
    count += kept;
    if (has_seabed && rows[count - 1].depth < water_depth)
        rows[count++] = (rs_ssp_row){water_depth, rs_ssp_at(profile, water_depth)};
    *layers = (rs_ssp){.rows = rows, .count = count};
    return layers;
}

/* The water between two depths, cut at the profile's rows. */
typedef struct column {
    rs_ssp_row rows[MOST_ROWS + 4];
    size_t count;
} column;

/* In order from `from` to `to`, whichever is deeper. */
static void cut_column(const rs_ssp *layers, double from, double to, column *water)
{
    water->count = 0;
    water->rows[water->count++] = (rs_ssp_row){from, rs_ssp_at(layers, from)};
    for (size_t i = 0; i < layers->count; i++) {
        const rs_ssp_row row = layers->rows[from < to ? i : layers->count - 1 - i];
        if (row.depth > fmin(from, to) && row.depth < fmax(from, to))
            water->rows[water->count++] = row;
    }
    if (to != from)
        water->rows[water->count++] = (rs_ssp_row){to, rs_ssp_at(layers, to)};
}

static double sine(double p, double speed)
{
    const double squared = 1 - p * p * speed * speed;
    return squared > 1e-15 ? sqrt(squared) : 0; /* rounding must not tilt a level ray */
}

typedef struct crossing {
    double range, tau;
} crossing;

/* Through the first `rows` rows, or as far as the ray goes before it turns. In a layer of constant
 * gradient a ray is an arc, whose range and time have closed forms; these are arranged to keep
 * their precision as the gradient goes to 0. */
static crossing cross(const column *water, size_t rows, double p, bool timed)
{
    crossing sum = {0, 0};
    double s1 = sine(p, water->rows[0].speed);
    for (size_t i = 1; i < rows; i++) {
        const double c1 = water->rows[i - 1].speed;
        double c2 = water->rows[i].speed, h = fabs(water->rows[i].depth - water->rows[i - 1].depth);
        if (p * c2 > 1 && c2 > c1) {
            h *= fmax(0, 1 / p - c1) / (c2 - c1);
            c2 = 1 / p;
        }
        const double s2 = sine(p, c2), rise = c2 - c1;
        if (s1 + s2 == 0 && h > 0)
            sum.range = INFINITY; /* level, in water of one speed */
        if (s1 + s2 > 0) {
            const double range = p * h * (c1 + c2) / (s1 + s2);
            sum.range += range;
            if (timed && rise == 0)
                sum.tau += h * s1 / c1;
            else if (timed)
                sum.tau += h / rise * (log1p(rise / c1) + log1p(p * range * rise / h / (1 + s2))) -
                           p * range;
        }
        s1 = s2;
    }
    return sum;
}

typedef struct way {
    const column *between, *beyond; /* the second is crossed there and back */
    size_t rows_beyond;
    double range;
} way;

static bool overshoots(const way *route, double p)
{
    return cross(route->between, route->between->count, p, false).range +
               2 * cross(route->beyond, route->rows_beyond, p, false).range >
           route->range;
}

static double time_of(const way *route, double p)
{
    return p * route->range + cross(route->between, route->between->count, p, true).tau +
           2 * cross(route->beyond, route->rows_beyond, p, true).tau;
}

/* Bisects for the p that covers the range. The time is stationary there, so the error left in p
 * hardly counts. */
static double aim(const way *route, double short_p, double long_p)
{
    for (int i = 0; i < BISECTIONS; i++) {
        const double p = (short_p + long_p) / 2;
        if (overshoots(route, p))
            long_p = p;
        else
            short_p = p;
    }
    return short_p;
}

static double top_speed(const column *water)
{
    double top = 0;
    for (size_t i = 0; i < water->count; i++)
        top = RS_MAX(top, water->rows[i].speed);
    return top;
}

typedef struct candidate {
    double time, p;
    double heading[2]; /* at each end: 1 down, -1 up */
    bool shadow;
} candidate;

static void offer(candidate *best, const way *route, double p, double heading, bool shadow)
{
    const double time = time_of(route, p);
    if (time < best->time)
        *best = (candidate){time, p, {heading, -heading}, shadow};
}

/* A ray can turn only in water faster than any that it has crossed. */
static void try_turning(way route, double heading, candidate *best)
{
    const column *beyond = route.beyond;
    const double fastest = top_speed(beyond);
    const double between =
        fabs(route.between->rows[0].depth - route.between->rows[route.between->count - 1].depth);
    double record = top_speed(route.between);
    for (size_t i = 1; i < beyond->count && record < fastest; i++) {
        const double excursion = fabs(beyond->rows[i - 1].depth - beyond->rows[0].depth);
        if (hypot(route.range, between + 2 * excursion) > best->time * fastest)
            return;
        const double speed = beyond->rows[i].speed;
        if (speed <= record)
            continue;
        route.rows_beyond = i + 1;
        double before = 1 / record;
        bool was_short = !overshoots(&route, before);
        for (int step = 1; step <= TRIES_PER_LAYER; step++) {
            const double p =
                1 / (speed - (speed - record) * (TRIES_PER_LAYER - step) / TRIES_PER_LAYER);
            const bool is_short = !overshoots(&route, p);
            if (was_short && !is_short)
                offer(best, &route, aim(&route, before, p), heading, false);
            before = p;
            was_short = is_short;
        }
        if (was_short)
            offer(best, &route, before, heading, true);
        record = speed;
    }
}

/* Whether a level ray stays level. */
static bool is_uniform_at(const rs_ssp *layers, double depth)
{
    const double speed = rs_ssp_at(layers, depth), step = 1e-3;
    return rs_ssp_at(layers, depth + step) == speed ||
           (depth > 0 && rs_ssp_at(layers, depth - step) == speed);
}

rs_travel rs_refract(const rs_ssp *layers, double from_depth, double to_depth, double range)
{
    assert(layers->count <= MOST_ROWS + 2); /* from rs_layers_make */
    const double upper = fmin(from_depth, to_depth), lower = fmax(from_depth, to_depth);
    column between, beyond;
    cut_column(layers, upper, lower, &between);
    way route = {.between = &between, .beyond = &between, .range = range};
    const double level = 1 / top_speed(&between), heading = to_depth > from_depth ? 1 : -1;
    const bool reaches = overshoots(&route, level);
    const double p = reaches ? aim(&route, 0, level) : level;
    candidate best = {time_of(&route, p), p, {heading, heading}, !reaches};
    if (range == 0 || (upper == lower && is_uniform_at(layers, upper)))
        best.shadow = false;

    route.beyond = &beyond;
    cut_column(layers, upper, fmin(upper, 0), &beyond);
    try_turning(route, -1, &best);
    cut_column(layers, lower, fmax(lower, layers->rows[layers->count - 1].depth), &beyond);
    try_turning(route, 1, &best);

    rs_travel travel = {.time = best.time, .horizontal = best.p, .shadow = best.shadow};
    for (int end = 0; end < 2; end++) {
        const double speed = rs_ssp_at(layers, end ? to_depth : from_depth);
        travel.vertical[end] = best.heading[end] * sine(best.p, speed) / speed;
    }
    return travel;
}
