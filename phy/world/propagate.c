/* What becomes of a signal between two nodes: its delay, Doppler shift, paths and loss. */
#include "phy/world/world.h"

#include <stdlib.h>
#include <string.h>

#include "core/array.h"
#include "core/bounds.h"
#include "phy/world/bellhop.h"
#include "phy/world/images.h"
#include "phy/world/loss.h"
#include "phy/world/refraction.h"
#include "phy/world/space.h"
#include "phy/world/trajectory.h"

enum { MOST_ITERATIONS = 60 };
static const double surface_margin = 2; /* m above sea level that waves and sensors explain */
static const double bellhop_mismatch = 0.1;

/* The first arrival, from the sender as it sends to the receiver as it hears. */
typedef struct arrival {
    rs_state tx, rx;
    double time;
    double tx_mach, rx_mach; /* each end's speed along the ray, over the wave's */
    bool shadow;
} arrival;

static void trace_ray(const rs_environment *environment, arrival *f)
{
    double gap[3];
    for (int i = 0; i < 3; i++)
        gap[i] = f->rx.at[i] - f->tx.at[i];
    if (!environment->layers) {
        const double distance = rs_norm(gap);
        const double scale = distance > 0 ? 1 / (distance * environment->speed) : 0;
        f->time = distance / environment->speed;
        f->tx_mach = scale * rs_dot(gap, f->tx.velocity);
        f->rx_mach = scale * rs_dot(gap, f->rx.velocity);
        return;
    }
    gap[2] = 0;
    const double range = rs_norm(gap);
    const rs_travel travel = rs_refract(environment->layers, -f->tx.at[2], -f->rx.at[2], range);
    const double scale = range > 0 ? travel.horizontal / range : 0;
    f->time = travel.time;
    f->shadow = travel.shadow;
    f->tx_mach = scale * rs_dot(gap, f->tx.velocity) - travel.vertical[0] * f->tx.velocity[2];
    f->rx_mach = scale * rs_dot(gap, f->rx.velocity) - travel.vertical[1] * f->rx.velocity[2];
}

/* Solves delay = travel time from tx(t) to rx(t + delay) by Newton's method, within a bracket that
 * also corners the moment at which a receiver jumps. */
static rs_status solve_delay(const rs_environment *environment, rs_mover *to, double time_s,
                             arrival *f, rs_error *err)
{
    double delay = 0, early = 0, late = INFINITY;
    for (int i = 0; i < MOST_ITERATIONS; i++) {
        RS_TRY(rs_mover_state(to, time_s + delay, &f->rx, err));
        trace_ray(environment, f);
        if (f->time > RS_MAX_DELAY_S)
            return RS_FAIL(err, RS_EINPUT, "the signal would travel for %g s; the limit is %g s",
                           f->time, RS_MAX_DELAY_S);
        const double step = (f->time - delay) / (1 - f->rx_mach);
        if (!rs_mover_site(to)->moves || fabs(step) <= 1e-11 * f->time + 1e-18)
            break;
        if (step > 0)
            early = delay;
        else
            late = delay;
        delay = delay + step > early && delay + step < late ? delay + step : (early + late) / 2;
    }
    return RS_OK;
}

static const char *geometry_warning(const rs_environment *environment, const arrival *f)
{
    if (environment->kind == RS_WAVE_RADIO)
        return NULL;
    if (fmax(f->tx.at[2], f->rx.at[2]) > surface_margin)
        return "a node is above the surface, and is treated as in water; z is up, so a depth of "
               "20 m is z = -20";
    if (fmin(f->tx.at[2], f->rx.at[2]) < -environment->water_depth)
        return "a node is below the seabed, and is treated as in water";
    if (f->shadow)
        return "the quickest way through the sound-speed profile is no ray (a shadow zone), so the "
               "true loss may be far greater; a bellhop channel can tell";
    return NULL;
}

/* The file gives each path's gain, and its delay after the first. The first comes when the nodes'
 * geometry says, or when the file says if neither node has a place. */
static rs_status take_arrivals(const rs_environment *environment, const rs_bellhop *arrivals,
                               const arrival *f, bool placed, rs_propagation *result, rs_error *err)
{
    if (!RS_RESERVE(result->paths, result->path_capacity, arrivals->path_count))
        return RS_OUT_OF_MEMORY(err);
    result->path_count = arrivals->path_count;
    memcpy(result->paths, arrivals->paths, arrivals->path_count * sizeof *result->paths);
    const double range = hypot(f->rx.at[0] - f->tx.at[0], f->rx.at[1] - f->tx.at[1]);
    if (!placed)
        result->distance_m = hypot(arrivals->range, arrivals->depth - arrivals->source_depth);
    else if (fabs(range - arrivals->range) > bellhop_mismatch * arrivals->range + 1)
        result->warning = "the nodes' range is over 10 % from the one that the Bellhop arrivals "
                          "were computed for, and their loss is used as it is";
    if (fabs(environment->carrier / arrivals->frequency - 1) > bellhop_mismatch)
        result->warning = "the carrier is over 10 % from the frequency that the Bellhop arrivals "
                          "were computed for, and their loss is used as it is";
    return RS_OK;
}

/* Returns the total power of the paths that stay. */
static double drop_weak_paths(rs_propagation *result, double dynamic_range_db)
{
    double strongest = 0, total = 0;
    for (size_t i = 0; i < result->path_count; i++)
        strongest = fmax(strongest, rs_abs2(result->paths[i].gain));
    const double weakest = strongest * pow(10, -dynamic_range_db / 10);
    size_t kept = 0;
    for (size_t i = 0; i < result->path_count; i++)
        if (rs_abs2(result->paths[i].gain) >= weakest) {
            total += rs_abs2(result->paths[i].gain);
            result->paths[kept++] = result->paths[i];
        }
    result->path_count = kept;
    return total;
}

static rs_status find_paths(const rs_environment *environment, const rs_channel_model *model,
                            const arrival *f, bool placed, double absorption,
                            rs_propagation *result, rs_error *err)
{
    RS_TRY(model->waveguide
               ? rs_images_find(environment, model, &f->tx, &f->rx, absorption, result, err)
               : take_arrivals(environment, model->arrivals, f, placed, result, err));
    const double power = drop_weak_paths(result, model->dynamic_range_db);
    result->loss_db = fmin(-10 * log10(power), 10 * RS_MAX_LEVEL_DB);
    const double first = result->paths[0].delay_s;
    if (!placed)
        result->delay_s = first;
    for (size_t i = 0; i < result->path_count; i++)
        result->paths[i].delay_s = result->delay_s + (result->paths[i].delay_s - first);
    return RS_OK;
}

static rs_status find_loss(const rs_environment *environment, const rs_channel_model *model,
                           const rs_site *from, const rs_site *to, const arrival *f,
                           rs_propagation *result, rs_error *err)
{
    const bool modelled = environment->link_budget && isnan(model->loss_db);
    if (!modelled && !model->has_paths)
        return RS_OK;
    if (modelled && !model->arrivals && result->distance_m == 0 && !from->moves && !to->moves)
        return RS_FAIL(err, RS_EINPUT,
                       "the nodes are at the same spot, so there is no path loss; give each a "
                       "position, or the link a loss_db");
    const double depth = -(f->tx.at[2] + f->rx.at[2]) / 2;
    const double absorption =
        model->arrivals ? 0 : rs_absorption_at(environment, depth, &result->warning);
    if (model->has_paths)
        return find_paths(environment, model, f,
                          from->trajectory->declared || to->trajectory->declared, absorption,
                          result, err);
    result->loss_db =
        rs_distance_loss(environment, model, result->distance_m, absorption, &result->warning);
    return RS_OK;
}

rs_status rs_propagate(const rs_environment *environment, const rs_channel_model *model,
                       rs_mover *from, rs_mover *to, double time_s, const rs_stream *shadowing,
                       rs_propagation *result, rs_error *err)
{
    arrival f = {0};
    RS_TRY(rs_mover_state(from, time_s, &f.tx, err));
    RS_TRY(solve_delay(environment, to, time_s, &f, err));
    f.shadow &= !model->arrivals;
    const double carrier = isnan(environment->carrier) ? 0 : environment->carrier;
    *result = (rs_propagation){
        .distance_m = rs_distance(f.tx.at, f.rx.at),
        .delay_s = f.time,
        .doppler_hz = carrier * (f.tx_mach - f.rx_mach) / (1 - f.tx_mach) + 0.0, /* never -0 */
        .spread_hz =
            carrier * (rs_norm(f.tx.velocity) + rs_norm(f.rx.velocity)) / environment->speed,
        .warning = geometry_warning(environment, &f),
        .paths = result->paths,
        .path_capacity = result->path_capacity,
    };
    RS_TRY(find_loss(environment, model, rs_mover_site(from), rs_mover_site(to), &f, result, err));
    if (!environment->link_budget || !isnan(model->loss_db))
        result->loss_db = environment->link_budget ? model->loss_db : 0;
    result->loss_db += rs_shadowing_loss(model, shadowing, from, f.tx.at, to, f.rx.at);
    return RS_OK;
}
