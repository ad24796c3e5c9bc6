#include "phy/medium/channel.h"

#include <math.h>
#include <string.h>

#include "core/array.h"

/* One antenna's block through some of a channel's taps, into one antenna's window. */
typedef struct passage {
    const rs_channel *channel;
    rs_workspace *workspace;
    const rs_tap *taps;
    size_t tap_count, first_coefficient;
    const rs_sample *in;
    rs_span in_span;
    rs_sample *out;
    rs_span out_span; /* on the sender's clock: the delay has been taken off */
} passage;

static void pass_steps(const passage *p, const rs_sample *gains, rs_span sent, const rs_sample *in,
                       rs_sample *out)
{
    const rs_channel *channel = p->channel;
    const size_t lanes = p->workspace->lanes;
    while (sent.start < sent.end) {
        size_t step = 0, count = rs_span_length(sent);
        if (channel->shape == RS_GAINS_STEPS) {
            step = rs_channel_step(channel, sent.start);
            const int64_t next = channel->first_step + (int64_t)(step + 1) * channel->period;
            if (step + 1 < channel->length)
                count = RS_MIN(count, (size_t)(next - sent.start));
        }
        if (lanes == 1)
            p->workspace->kernels->add_scaled(out, &in, gains + step, 1, count);
        else
            p->workspace->kernels->add_products(out, in, gains + step * lanes, lanes, count);
        in += count * lanes;
        out += count * lanes;
        sent.start += (int64_t)count;
    }
}

static void pass_knots(const passage *p, const rs_sample *knots, rs_span sent, const rs_sample *in,
                       rs_sample *out)
{
    const rs_channel *channel = p->channel;
    const float rate = (float)channel->knot_rate, period = rate > 1e-12F ? 1 / rate : 1e12F;
    while (sent.start < sent.end) {
        float x;
        const rs_sample *at = knots + rs_channel_knot(channel, sent.start, &x);
        const size_t count = RS_MIN(rs_span_length(sent), (size_t)((1 - x) * period) + 1);
        const rs_sample curve = 0.5F * (at[-1] + at[1]) - at[0];
        const rs_sample twist = (1.0F / 6) * (at[2] - at[-1]) + 0.5F * (at[0] - at[1]);
        const rs_sample cubic[4] = {at[0], at[1] - at[0] - curve - twist, curve, twist};
        p->workspace->kernels->add_cubic(out, in, cubic, x, rate, count);
        in += count;
        out += count;
        sent.start += (int64_t)count;
    }
}

static void pass_knots_in_lanes(const passage *p, size_t coefficient, rs_span sent,
                                const rs_sample *in, rs_sample *out)
{
    const size_t lanes = p->workspace->lanes;
    for (int64_t time = sent.start; time < sent.end; time++, in += lanes, out += lanes) {
        _Alignas(64) rs_sample gains[RS_MAX_LANES];
        rs_channel_gain(p->channel, coefficient, time, lanes, gains);
        p->workspace->kernels->add_products(out, in, gains, lanes, 1);
    }
}

static void pass_tap_by_tap(const passage *p)
{
    const size_t lanes = p->workspace->lanes;
    for (size_t t = 0; t < p->tap_count; t++) {
        const int lag = p->taps[t].lag;
        const rs_span sent = {RS_MAX(p->in_span.start, p->out_span.start - lag),
                              RS_MIN(p->in_span.end, p->out_span.end - lag)};
        if (sent.start >= sent.end)
            continue;
        const size_t coefficient = p->first_coefficient + t;
        const rs_sample *gains = p->channel->gains + coefficient * p->channel->length * lanes;
        const rs_sample *in = p->in + (size_t)(sent.start - p->in_span.start) * lanes;
        rs_sample *out = p->out + (size_t)(sent.start + lag - p->out_span.start) * lanes;
        if (p->channel->shape != RS_GAINS_KNOTS)
            pass_steps(p, gains, sent, in, out);
        else if (lanes == 1)
            pass_knots(p, gains, sent, in, out);
        else
            pass_knots_in_lanes(p, coefficient, sent, in, out);
    }
}

/* All taps in one sweep over `span` of the output. Where they reach past the block, they read a
 * copy of it between zeros. */
static bool filter(const passage *p, rs_span span)
{
    enum { TERMS_AT_ONCE = 32 };
    if (span.start >= span.end)
        return true;
    const rs_span needed = {span.start - p->taps[p->tap_count - 1].lag, span.end - p->taps[0].lag};
    const rs_sample *in = p->in;
    int64_t in_start = p->in_span.start;
    if (needed.start < p->in_span.start || needed.end > p->in_span.end) {
        const rs_span held = {RS_MAX(needed.start, p->in_span.start),
                              RS_MIN(needed.end, p->in_span.end)};
        rs_sample *padded = rs_scratch_take(&p->workspace->padded, rs_span_length(needed));
        if (!padded)
            return false;
        memset(padded, 0, rs_span_length(needed) * sizeof *padded);
        memcpy(padded + (held.start - needed.start), in + (held.start - in_start),
               rs_span_length(held) * sizeof *padded);
        in = padded;
        in_start = needed.start;
    }
    for (size_t first = 0; first < p->tap_count; first += TERMS_AT_ONCE) {
        const rs_sample *terms[TERMS_AT_ONCE];
        const size_t count = RS_MIN(TERMS_AT_ONCE, p->tap_count - first);
        for (size_t t = 0; t < count; t++)
            terms[t] = in + (span.start - p->taps[first + t].lag - in_start);
        p->workspace->kernels->add_scaled(p->out + (span.start - p->out_span.start), terms,
                                          p->channel->gains + p->first_coefficient + first, count,
                                          rs_span_length(span));
    }
    return true;
}

static bool pass_taps(const passage *p)
{
    enum { WORTH_SPLITTING = 1024 };
    const int first_lag = p->taps[0].lag, last_lag = p->taps[p->tap_count - 1].lag;
    if (p->tap_count == 1 || p->channel->shape != RS_GAINS_CONSTANT || p->workspace->lanes > 1 ||
        (size_t)(last_lag - first_lag) > 2 * rs_span_length(p->in_span)) {
        pass_tap_by_tap(p);
        return true;
    }
    const rs_span all = {RS_MAX(p->out_span.start, p->in_span.start + first_lag),
                         RS_MIN(p->out_span.end, p->in_span.end + last_lag)};
    /* The inner part starts on a whole vector of the window. */
    const int64_t skipped = RS_MAX(all.start, p->in_span.start + last_lag) - p->out_span.start;
    const rs_span inner = {p->out_span.start + ((skipped + 7) & ~7),
                           RS_MIN(all.end, p->in_span.end + first_lag)};
    if (inner.end - inner.start < WORTH_SPLITTING)
        return filter(p, all);
    return filter(p, (rs_span){all.start, inner.start}) && filter(p, inner) &&
           filter(p, (rs_span){inner.end, all.end});
}

/* Filters with each knot's taps from the knot before it to the one after, and fades from one result
 * to the next. Beyond the played samples the gains hold, as in rs_channel_played_gain. */
static bool pass_played(const passage *whole)
{
    const rs_channel *channel = whole->channel;
    const rs_span played = channel->played;
    const rs_sample *turns =
        channel->turns + whole->first_coefficient / whole->tap_count * rs_span_length(played);
    const rs_span all = {
        RS_MAX(whole->out_span.start, whole->in_span.start),
        RS_MIN(whole->out_span.end, whole->in_span.end + (int64_t)whole->tap_count - 1)};
    rs_channel still = *channel;
    still.shape = RS_GAINS_CONSTANT;
    still.length = 1;
    passage p = *whole;
    p.channel = &still;
    for (size_t knot = 0; knot < channel->length; knot++) {
        const double centre = ((double)knot - channel->knot_offset) / channel->knot_rate;
        const int64_t start = (int64_t)ceil(centre - 1 / channel->knot_rate);
        const int64_t end = (int64_t)ceil(centre + 1 / channel->knot_rate);
        p.out_span = (rs_span){start <= played.start ? all.start : RS_MAX(start, all.start),
                               end >= played.end ? all.end : RS_MIN(end, all.end)};
        if (rs_span_is_empty(p.out_span))
            continue;
        p.out = rs_scratch_take(&p.workspace->filtered, rs_span_length(p.out_span));
        if (!p.out)
            return false;
        memset(p.out, 0, rs_span_length(p.out_span) * sizeof *p.out);
        still.gains = channel->gains + knot * rs_channel_coefficients(channel);
        if (!pass_taps(&p))
            return false;
        for (int64_t n = p.out_span.start; n < p.out_span.end; n++) {
            const int64_t held = RS_MIN(RS_MAX(n, played.start), played.end - 1);
            const double share = 1 - fabs((double)held - centre) * channel->knot_rate;
            whole->out[n - whole->out_span.start] +=
                (float)RS_MAX(share, 0) * turns[held - played.start] * p.out[n - p.out_span.start];
        }
    }
    return true;
}

/* How many samples from `arrival` on, up to `most`, have its whole delay. */
static size_t samples_at_one_delay(const rs_ray *ray, float fraction, size_t most)
{
    if (ray->rate == 0)
        return most;
    const double room = (ray->rate > 0 ? 1 - fraction : fraction) / fabs(ray->rate);
    return room < (double)(most - 1) ? (size_t)room + 1 : most;
}

void rs_ray_add_delayed(const rs_ray *ray, const rs_workspace *workspace, const rs_sample *in,
                        int64_t in_start, rs_sample *out, rs_span span)
{
    enum { PHASOR_RUN = 512 }; /* a float phasor keeps its precision that long */
    for (int64_t n = span.start; n < span.end;) {
        rs_glide glide = {.fraction_step = (float)ray->rate,
                          .phasor = rs_ray_phasor(ray, n),
                          .turns = ray->turns};
        const int64_t delay = rs_ray_delay(ray, n, &glide.fraction);
        const size_t count =
            samples_at_one_delay(ray, glide.fraction, (size_t)RS_MIN(span.end - n, PHASOR_RUN));
        workspace->kernels->add_delayed(out + (n - span.start), in + (n - delay - in_start),
                                        &workspace->interpolator, &glide, count);
        n += (int64_t)count;
    }
}

/* Passes the ray's taps into scratch, and from there through the moving delay. */
static bool pass_ray(const passage *whole, const rs_ray *ray)
{
    enum { OVERREAD = 8 };
    rs_ray retuned;
    if (whole->channel->retuning) {
        retuned = *ray;
        rs_ray_resample(&retuned, *whole->channel->retuning);
        ray = &retuned;
    }
    passage p = *whole;
    p.taps += ray->first_tap;
    p.tap_count = ray->tap_count;
    p.first_coefficient += ray->first_tap;
    const int64_t last = p.in_span.end + p.taps[p.tap_count - 1].lag + RS_FARROW_TAPS;
    const rs_span span = {
        RS_MAX(whole->out_span.start, rs_ray_arrival(ray, p.in_span.start + p.taps[0].lag) - 1),
        RS_MIN(whole->out_span.end, rs_ray_arrival(ray, last) + 1)};
    if (span.start >= span.end)
        return true;

    float fraction;
    p.out_span.start = span.start - rs_ray_delay(ray, span.start, &fraction) - RS_FARROW_TAPS;
    p.out_span.end = span.end - rs_ray_delay(ray, span.end, &fraction) + 2;
    p.out = rs_scratch_take(&p.workspace->ray, rs_span_length(p.out_span) + OVERREAD);
    if (!p.out)
        return false;
    memset(p.out, 0, (rs_span_length(p.out_span) + OVERREAD) * sizeof *p.out);
    if (!(p.channel->shape == RS_GAINS_PLAYED ? pass_played(&p) : pass_taps(&p)))
        return false;

    rs_ray_add_delayed(ray, p.workspace, p.out, p.out_span.start,
                       whole->out + (span.start - whole->out_span.start), span);
    return true;
}

__attribute__((noinline)) static bool pass_any(const rs_channel *channel, rs_workspace *workspace,
                                               const rs_sample *in, rs_span in_span, rs_sample *out,
                                               rs_span out_span)
{
    const rs_profile *profile = channel->profile;
    const int64_t delay = profile->ray_count ? 0 : profile->state.info.delay;
    passage p = {.channel = channel,
                 .workspace = workspace,
                 .taps = profile->taps,
                 .tap_count = profile->tap_count,
                 .in_span = in_span,
                 .out_span = {out_span.start - delay, out_span.end - delay}};
    for (size_t to = 0; to < channel->to_antennas; to++)
        for (size_t from = 0; from < channel->from_antennas; from++) {
            p.in = in + from * rs_span_length(in_span) * workspace->lanes;
            p.out = out + to * rs_span_length(out_span) * workspace->lanes;
            if (profile->ray_count == 0 && !pass_taps(&p))
                return false;
            for (size_t r = 0; r < profile->ray_count; r++)
                if (!pass_ray(&p, &profile->rays[r]))
                    return false;
            p.first_coefficient += profile->tap_count;
        }
    return true;
}

/* One constant tap. Schemes with slots of a few samples come here very often, for little work. */
static void pass_flat(const rs_channel *channel, const rs_workspace *workspace, const rs_sample *in,
                      rs_span in_span, rs_sample *out, rs_span out_span)
{
    enum { FEW = 4 };
    const int64_t delay = channel->profile->state.info.main_delay;
    const int64_t first = RS_MAX(in_span.start, out_span.start - delay);
    const int64_t count = RS_MIN(in_span.end, out_span.end - delay) - first;
    const size_t lanes = workspace->lanes;
    const rs_sample *gains = channel->gains;
    for (size_t to = 0; count > 0 && to < channel->to_antennas; to++)
        for (size_t from = 0; from < channel->from_antennas; from++, gains += lanes) {
            const rs_sample *x =
                in + (from * rs_span_length(in_span) + (size_t)(first - in_span.start)) * lanes;
            rs_sample *y =
                out +
                (to * rs_span_length(out_span) + (size_t)(first + delay - out_span.start)) * lanes;
            if (lanes > 1)
                workspace->kernels->add_products(y, x, gains, lanes, (size_t)count);
            else if (count > FEW)
                workspace->kernels->add_scaled(y, &x, gains, 1, (size_t)count);
            else
                for (int64_t i = 0; i < count; i++)
                    y[i] += *gains * x[i];
        }
}

bool rs_channel_pass(const rs_channel *channel, rs_workspace *workspace, const rs_sample *in,
                     rs_span in_span, rs_sample *out, rs_span out_span)
{
    const rs_profile *profile = channel->profile;
    if (profile->tap_count > 1 || profile->ray_count > 0 || channel->shape != RS_GAINS_CONSTANT)
        return pass_any(channel, workspace, in, in_span, out, out_span);
    pass_flat(channel, workspace, in, in_span, out, out_span);
    return true;
}
