#include "phy/medium/ray.h"

#include <assert.h>

void rs_ray_resample(rs_ray *ray, rs_resampler resampler)
{
    assert(ray->sent.drift - resampler.drift > -1);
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

enum { HISTORY = RS_FARROW_TAPS - 1, OUTPUT_AT_ONCE = 2048 };

/* Some rays on their way into a stretch of the output. */
typedef struct ray_sum {
    const rs_ray *rays;
    const rs_sample *gains;
    int64_t arrivals[RS_RAYS_AT_ONCE]; /* the next one of each */
    rs_span span;
    float *re, *im; /* [sample of the span], with a vector to spare at each end */
    rs_span tile;   /* of the input */
    rs_farrow_branches branches;
} ray_sum;

RS_INLINE void filter_tile(ray_sum *sum, const rs_workspace *workspace, const rs_ports *ports)
{
    float re[HISTORY + RS_FARROW_TILE], im[HISTORY + RS_FARROW_TILE];
    const rs_span read = {sum->tile.start - HISTORY, sum->tile.end};
    const rs_span held = rs_span_overlap(read, ports->in_span);
    if (held.start != read.start || held.end != read.end) {
        memset(re, 0, rs_span_length(read) * sizeof *re);
        memset(im, 0, rs_span_length(read) * sizeof *im);
    }
    for (int64_t n = held.start; n < held.end; n++) {
        re[n - read.start] = crealf(ports->in[n - ports->in_span.start]);
        im[n - read.start] = cimagf(ports->in[n - ports->in_span.start]);
    }
    workspace->kernels->filter_branches(&sum->branches, re + HISTORY, im + HISTORY,
                                        &workspace->interpolator, rs_span_length(sum->tile));
}

/* Adds those of a ray's next arrivals whose inputs lie in the tile. Returns the input that it needs
 * after them, or INT64_MAX at the end of the span. */
RS_INLINE int64_t add_tile(ray_sum *sum, size_t r, const rs_kernels *kernels)
{
    const rs_ray *ray = &sum->rays[r];
    for (int64_t arrival = sum->arrivals[r]; arrival < sum->span.end;) {
        rs_delay_ramp ramp = {.fraction_step = (float)ray->rate, .turns = ray->turns};
        const int64_t input = arrival - rs_ray_delay(ray, arrival, &ramp.fraction);
        if (input >= sum->tile.end)
            return input;
        ramp.first = (size_t)(input - sum->tile.start);
        ramp.count = samples_at_one_delay(
            ray, ramp.fraction, (size_t)RS_MIN(sum->tile.end - input, sum->span.end - arrival));
        ramp.gain = sum->gains[r] * rs_ray_phasor(ray, arrival);
        const int64_t at = arrival - sum->span.start;
        kernels->add_path(sum->re + at, sum->im + at, &sum->branches, &ramp);
        sum->arrivals[r] = arrival += (int64_t)ramp.count;
    }
    return INT64_MAX;
}

/* What one ray reads of a tile must stay in the first cache for the next. */
RS_INLINE int64_t tile_length(size_t inputs, size_t outputs)
{
    enum { CACHED = 600 };
    const size_t most = outputs <= CACHED ? RS_FARROW_TILE : CACHED;
    const size_t length = inputs <= most ? inputs : (inputs - 1) / ((inputs - 1) / most + 1) + 1;
    return (int64_t)((length + RS_WIDEST_VECTOR - 1) & ~(size_t)(RS_WIDEST_VECTOR - 1));
}

/* Farrow's structure: the input goes through the interpolator's five polynomial branches, a tile at
 * a time, and each ray sums them at its own fraction. */
RS_VECTOR_LOOP(add_rays,
               (ray_sum * sum, size_t count, const rs_workspace *workspace, const rs_ports *ports),
               (sum, count, workspace, ports))
{
    rs_span inputs = {INT64_MAX, INT64_MIN};
    for (size_t r = 0; r < count; r++)
        if (sum->arrivals[r] < sum->span.end) {
            inputs.start = RS_MIN(inputs.start, rs_ray_input(&sum->rays[r], sum->arrivals[r]));
            inputs.end = RS_MAX(inputs.end, rs_ray_input(&sum->rays[r], sum->span.end - 1) + 1);
        }
    inputs.end = RS_MIN(inputs.end, ports->in_span.end + HISTORY);
    if (rs_span_is_empty(inputs))
        return;
    const size_t outputs = rs_span_length(sum->span);
    float re[OUTPUT_AT_ONCE + 2 * RS_WIDEST_VECTOR], im[OUTPUT_AT_ONCE + 2 * RS_WIDEST_VECTOR];
    memset(re, 0, (outputs + 2 * RS_WIDEST_VECTOR) * sizeof *re);
    memset(im, 0, (outputs + 2 * RS_WIDEST_VECTOR) * sizeof *im);
    sum->re = re + RS_WIDEST_VECTOR;
    sum->im = im + RS_WIDEST_VECTOR;
    while (!rs_span_is_empty(inputs)) {
        sum->tile =
            (rs_span){inputs.start, inputs.start + tile_length(rs_span_length(inputs), outputs)};
        filter_tile(sum, workspace, ports);
        inputs.start = INT64_MAX;
        for (size_t r = 0; r < count; r++) {
            const int64_t next = add_tile(sum, r, workspace->kernels);
            inputs.start = RS_MIN(inputs.start, next);
        }
    }
    rs_sample *out = ports->out + (sum->span.start - ports->out_span.start);
    for (size_t i = 0; i < outputs; i++)
        out[i] += CMPLXF(re[RS_WIDEST_VECTOR + i], im[RS_WIDEST_VECTOR + i]);
}

void rs_rays_add(const rs_ray *rays, const rs_sample *gains, size_t count,
                 const rs_workspace *workspace, const rs_ports *ports)
{
    assert(count <= RS_RAYS_AT_ONCE && workspace->lanes == 1);
    ray_sum sum;
    sum.rays = rays;
    sum.gains = gains;
    rs_span left = {INT64_MAX, INT64_MIN};
    for (size_t r = 0; r < count; r++) {
        sum.arrivals[r] = rs_ray_arrival(&rays[r], ports->in_span.start - 1) + 1;
        left.start = RS_MIN(left.start, sum.arrivals[r]);
        left.end = RS_MAX(left.end, rs_ray_arrival(&rays[r], ports->in_span.end + HISTORY) + 1);
    }
    for (left = rs_span_overlap(left, ports->out_span); !rs_span_is_empty(left);
         left.start = sum.span.end) {
        sum.span = (rs_span){left.start, RS_MIN(left.end, left.start + OUTPUT_AT_ONCE)};
        for (size_t r = 0; r < count; r++)
            sum.arrivals[r] = RS_MAX(sum.arrivals[r], sum.span.start);
        add_rays(&sum, count, workspace, ports);
    }
}
