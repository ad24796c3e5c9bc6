#include "phy/medium/ray.h"

#include <assert.h>

void rs_ray_resample(rs_ray *ray, rs_resampler resampler)
{
    rs_delay_line *line = &ray->sent;
    line->delay += resampler.offset;
    line->drift -= resampler.drift;
    line->shift -= resampler.shift;
    /* A path that is tracked exactly must not keep the rounding errors of the fit. */
    if (resampler.drift != 0 && fabs(line->drift) < 1e-9 * fabs(resampler.drift)) {
        line->drift = 0;
        line->shift = fabs(line->shift) < 1e-9 * fabs(resampler.shift) ? 0 : line->shift;
    }
    if (resampler.offset != 0 && fabs(line->delay - round(line->delay)) < 1e-6)
        line->delay = round(line->delay);

    ray->delay = line->delay / (1 + line->drift);
    ray->rate = line->drift / (1 + line->drift);
    ray->phase_step = line->shift / (1 + line->drift);
    ray->phase = line->phase - ray->phase_step * line->delay;
    const rs_complex step = rs_turn(ray->phase_step);
    rs_complex rotation = 1;
    for (size_t i = 0; i < RS_COUNT(ray->turns); i++, rotation *= step)
        ray->turns[i] = (rs_sample)rotation;
}

/* How many samples from one with this fraction on, up to `most`, have its whole delay. */
RS_INLINE size_t samples_at_one_delay(const rs_ray *ray, float fraction, size_t most)
{
    const double room = ray->rate > 0 ? 1 - fraction : fraction, rate = fabs(ray->rate);
    return room < rate * (double)(most - 1) ? (size_t)(room / rate) + 1 : most;
}

/* Adds the ray's arrivals from *arrival on whose inputs lie in the tile, and moves *arrival past
 * them. Returns the input that it needs next, or INT64_MAX at the end of the output. */
RS_INLINE int64_t add_tile(const rs_ray *ray, rs_sample gain, int64_t *arrival,
                           const rs_farrow_branches *branches, rs_span tile,
                           const rs_workspace *workspace, const rs_ports *ports)
{
    while (*arrival < ports->out_span.end) {
        rs_delay_ramp ramp = {.fraction_step = (float)ray->rate, .turns = ray->turns};
        const int64_t input = *arrival - rs_ray_delay(ray, *arrival, &ramp.fraction);
        if (input >= tile.end)
            return input;
        ramp.first = (size_t)(input - tile.start);
        ramp.count = samples_at_one_delay(
            ray, ramp.fraction, (size_t)RS_MIN(tile.end - input, ports->out_span.end - *arrival));
        ramp.gain = gain * rs_ray_phasor(ray, *arrival);
        workspace->kernels->add_path(ports->out + (*arrival - ports->out_span.start), branches,
                                     &ramp);
        *arrival += (int64_t)ramp.count;
    }
    return INT64_MAX;
}

/* Farrow's structure: the input goes through the interpolator's five polynomial branches, a tile at
 * a time so that they stay in the first cache, and each ray sums them at its own fraction. */
RS_VECTOR_LOOP(add_rays,
               (const rs_ray *rays, const rs_sample *gains, size_t count,
                const rs_workspace *workspace, const rs_ports *ports),
               (rays, gains, count, workspace, ports))
{
    enum { HISTORY = RS_FARROW_TAPS - 1 };
    int64_t arrivals[RS_RAYS_AT_ONCE];
    rs_span inputs = {INT64_MAX, INT64_MIN};
    for (size_t r = 0; r < count; r++) {
        arrivals[r] =
            RS_MAX(ports->out_span.start, rs_ray_arrival(&rays[r], ports->in_span.start - 1) + 1);
        if (arrivals[r] < ports->out_span.end) {
            inputs.start = RS_MIN(inputs.start, rs_ray_input(&rays[r], arrivals[r]));
            inputs.end = RS_MAX(inputs.end, rs_ray_input(&rays[r], ports->out_span.end - 1) + 1);
        }
    }
    inputs.end = RS_MIN(inputs.end, ports->in_span.end + HISTORY);
    while (!rs_span_is_empty(inputs)) {
        const size_t needed = RS_MIN(rs_span_length(inputs), RS_FARROW_TILE);
        const size_t length = (needed + RS_WIDEST_VECTOR - 1) & ~(size_t)(RS_WIDEST_VECTOR - 1);
        const rs_span tile = {inputs.start, inputs.start + (int64_t)length};
        rs_sample samples[HISTORY + RS_FARROW_TILE];
        rs_farrow_branches branches;
        rs_read_padded(ports, (rs_span){tile.start - HISTORY, tile.end}, samples);
        workspace->kernels->filter_branches(&branches, samples + HISTORY, &workspace->interpolator,
                                            length);
        inputs.start = INT64_MAX;
        for (size_t r = 0; r < count; r++) {
            const int64_t next =
                add_tile(&rays[r], gains[r], &arrivals[r], &branches, tile, workspace, ports);
            inputs.start = RS_MIN(inputs.start, next);
        }
    }
}

void rs_rays_add(const rs_ray *rays, const rs_sample *gains, size_t count,
                 const rs_workspace *workspace, const rs_ports *ports)
{
    assert(count <= RS_RAYS_AT_ONCE && workspace->lanes == 1);
    add_rays(rays, gains, count, workspace, ports);
}
