#include "phy/medium/channel.h"

#include <assert.h>
#include <math.h>

/* One antenna's burst through some of a channel's taps, into one antenna's window. */
typedef struct link_pass {
    const rs_channel *channel;
    rs_workspace *workspace;
    const rs_tap *taps;
    size_t tap_count, first_coefficient;
    rs_ports ports; /* on the sender's clock: a held delay has been taken off the output's span */
} link_pass;

static void pass_steps(const link_pass *p, const rs_sample *gains, rs_span sent,
                       const rs_sample *in, rs_sample *out)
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

/* The cubic through the four knots around each stretch, in powers of the time past the second. */
static void pass_knots(const link_pass *p, const rs_sample *knots, rs_span sent,
                       const rs_sample *in, rs_sample *out)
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

static void pass_knots_in_lanes(const link_pass *p, size_t coefficient, rs_span sent,
                                const rs_sample *in, rs_sample *out)
{
    const size_t lanes = p->workspace->lanes;
    for (int64_t time = sent.start; time < sent.end; time++, in += lanes, out += lanes) {
        _Alignas(64) rs_sample gains[RS_MAX_LANES];
        rs_channel_gain(p->channel, coefficient, time, lanes, gains);
        p->workspace->kernels->add_products(out, in, gains, lanes, 1);
    }
}

__attribute__((noinline)) static void pass_tap_by_tap(const link_pass *p)
{
    const size_t lanes = p->workspace->lanes;
    const rs_ports *ports = &p->ports;
    for (size_t t = 0; t < p->tap_count; t++) {
        const int lag = p->taps[t].lag;
        const rs_span sent = rs_span_overlap(ports->in_span, rs_span_shift(ports->out_span, -lag));
        if (rs_span_is_empty(sent))
            continue;
        const size_t coefficient = p->first_coefficient + t;
        const rs_sample *gains = p->channel->gains + coefficient * p->channel->length * lanes;
        const rs_sample *in = ports->in + (size_t)(sent.start - ports->in_span.start) * lanes;
        rs_sample *out = ports->out + (size_t)(sent.start + lag - ports->out_span.start) * lanes;
        if (p->channel->shape != RS_GAINS_KNOTS)
            pass_steps(p, gains, sent, in, out);
        else if (lanes == 1)
            pass_knots(p, gains, sent, in, out);
        else
            pass_knots_in_lanes(p, coefficient, sent, in, out);
    }
}

/* The taps as a fixed filter with these gains. Its lags are NULL when out of memory. */
RS_INLINE rs_fir fir_of(const link_pass *p, const rs_sample *gains)
{
    rs_workspace *workspace = p->workspace;
    const rs_profile *profile = p->channel->profile;
    if (profile->ray_count == 0)
        return (rs_fir){profile->state.info.lags, gains, p->tap_count, NULL};
    if (!RS_RESERVE(workspace->lags, workspace->lag_capacity, p->tap_count))
        return (rs_fir){0};
    for (size_t t = 0; t < p->tap_count; t++)
        workspace->lags[t] = p->taps[t].lag;
    return (rs_fir){workspace->lags, gains, p->tap_count, NULL};
}

/* Filters with each knot's taps from the knot before it to the one after, and fades from one result
 * to the next. Beyond the played samples the gains hold, as in rs_channel_played_gain. */
__attribute__((noinline)) static bool pass_played(const link_pass *p)
{
    const rs_channel *channel = p->channel;
    const rs_span played = channel->played;
    const rs_sample *turns =
        channel->turns + p->first_coefficient / p->tap_count * rs_span_length(played);
    rs_ports ports = p->ports;
    const rs_span all =
        rs_span_overlap(ports.out_span, (rs_span){ports.in_span.start,
                                                  ports.in_span.end + (int64_t)p->tap_count - 1});
    rs_fir fir = fir_of(p, NULL);
    for (size_t knot = 0; fir.lags && knot < channel->length; knot++) {
        const double centre = ((double)knot - channel->knot_offset) / channel->knot_rate;
        const int64_t start = (int64_t)ceil(centre - 1 / channel->knot_rate);
        const int64_t end = (int64_t)ceil(centre + 1 / channel->knot_rate);
        const rs_span span = {start <= played.start ? all.start : RS_MAX(start, all.start),
                              end >= played.end ? all.end : RS_MIN(end, all.end)};
        if (rs_span_is_empty(span))
            continue;
        ports.out_span = span;
        ports.out = rs_scratch_zeroed(&p->workspace->filtered, rs_span_length(span));
        fir.gains = channel->gains + knot * rs_channel_coefficients(channel) + p->first_coefficient;
        if (!ports.out || !rs_fir_add(&fir, p->workspace, &ports))
            return false;
        for (int64_t n = span.start; n < span.end; n++) {
            const int64_t held = RS_MIN(RS_MAX(n, played.start), played.end - 1);
            const double share = 1 - fabs((double)held - centre) * channel->knot_rate;
            p->ports.out[n - p->ports.out_span.start] +=
                (float)RS_MAX(share, 0) * turns[held - played.start] * ports.out[n - span.start];
        }
    }
    return fir.lags != NULL;
}

RS_INLINE bool pass_taps(const link_pass *p)
{
    if (p->channel->shape == RS_GAINS_PLAYED)
        return pass_played(p);
    if (p->channel->shape != RS_GAINS_CONSTANT || p->workspace->lanes > 1) {
        pass_tap_by_tap(p);
        return true;
    }
    const rs_fir fir = fir_of(p, p->channel->gains + p->first_coefficient);
    return fir.lags && rs_fir_add(&fir, p->workspace, &p->ports);
}

/* A ray whose gains change, or that has several taps: these act first, on a copy of its own. */
static bool pass_ray(const link_pass *whole, const rs_ray *ray)
{
    link_pass p = *whole;
    p.taps += ray->first_tap;
    p.tap_count = ray->tap_count;
    p.first_coefficient += ray->first_tap;
    const rs_span in = p.ports.in_span, out = p.ports.out_span;
    p.ports.out_span = rs_span_overlap(
        (rs_span){in.start + p.taps[0].lag, in.end + p.taps[p.tap_count - 1].lag},
        (rs_span){rs_ray_input(ray, out.start) - RS_FARROW_TAPS, rs_ray_input(ray, out.end) + 2});
    if (rs_span_is_empty(p.ports.out_span))
        return true;
    p.ports.out = rs_scratch_zeroed(&p.workspace->ray, rs_span_length(p.ports.out_span));
    if (!p.ports.out || !pass_taps(&p))
        return false;
    rs_rays_add(ray, &(rs_sample){1}, 1, p.workspace,
                &(rs_ports){p.ports.out, p.ports.out_span, whole->ports.out, out});
    return true;
}

/* Rays of one constant tap each share the interpolator's work. */
__attribute__((noinline)) static bool pass_rays(const link_pass *p)
{
    const rs_channel *channel = p->channel;
    const rs_profile *profile = channel->profile;
    const bool shared = channel->shape == RS_GAINS_CONSTANT &&
                        profile->tap_count == profile->ray_count && profile->taps[0].lag == 0;
    for (size_t first = 0; first < profile->ray_count; first += RS_RAYS_AT_ONCE) {
        const size_t count = RS_MIN(profile->ray_count - first, RS_RAYS_AT_ONCE);
        const rs_ray *rays = profile->rays + first;
        rs_ray retuned[RS_RAYS_AT_ONCE];
        for (size_t r = 0; channel->retuning && r < count; r++) {
            retuned[r] = rays[r];
            rs_ray_resample(&retuned[r], *channel->retuning);
        }
        rays = channel->retuning ? retuned : rays;
        if (shared)
            rs_rays_add(rays, channel->gains + p->first_coefficient + first, count, p->workspace,
                        &p->ports);
        for (size_t r = 0; !shared && r < count; r++)
            if (!pass_ray(p, &rays[r]))
                return false;
    }
    return true;
}

/* The ports of one pair of antennas, with `delay` taken off the output's span. */
RS_INLINE rs_ports ports_between(const rs_ports *all, size_t from, size_t to, size_t lanes,
                                 int64_t delay)
{
    return (rs_ports){all->in + from * rs_span_length(all->in_span) * lanes,
                      {all->in_span.start, all->in_span.end},
                      all->out + to * rs_span_length(all->out_span) * lanes,
                      rs_span_shift(all->out_span, -delay)};
}

__attribute__((noinline)) static bool pass_any(const rs_channel *channel, rs_workspace *workspace,
                                               const rs_ports *ports)
{
    const rs_profile *profile = channel->profile;
    const rs_fir *fixed = channel->retuning ? NULL : channel->fixed;
    const bool moves = profile->ray_count > 0 && !fixed;
    const int64_t delay = moves ? 0 : profile->state.info.delay;
    for (size_t to = 0, pair = 0; to < channel->to_antennas; to++)
        for (size_t from = 0; from < channel->from_antennas; from++, pair++) {
            const link_pass p = {channel,
                                 workspace,
                                 profile->taps,
                                 profile->tap_count,
                                 pair * profile->tap_count,
                                 ports_between(ports, from, to, workspace->lanes, delay)};
            if (!(fixed   ? rs_fir_add(&fixed[pair], workspace, &p.ports)
                  : moves ? pass_rays(&p)
                          : pass_taps(&p)))
                return false;
        }
    return true;
}

/* One constant tap. Schemes with slots of a few samples come here very often, for little work. */
static void pass_flat(const rs_channel *channel, const rs_workspace *workspace,
                      const rs_ports *ports)
{
    enum { FEW = 4 };
    const rs_span in = ports->in_span, out = ports->out_span;
    const int64_t delay = channel->profile->state.info.main_delay;
    const int64_t first = RS_MAX(in.start, out.start - delay);
    const int64_t count = RS_MIN(in.end, out.end - delay) - first;
    const size_t lanes = workspace->lanes;
    const rs_sample *gains = channel->gains;
    for (size_t to = 0; count > 0 && to < channel->to_antennas; to++)
        for (size_t from = 0; from < channel->from_antennas; from++, gains += lanes) {
            const rs_sample *x =
                ports->in + (from * rs_span_length(in) + (size_t)(first - in.start)) * lanes;
            rs_sample *y = ports->out +
                           (to * rs_span_length(out) + (size_t)(first + delay - out.start)) * lanes;
            if (lanes > 1)
                workspace->kernels->add_products(y, x, gains, lanes, (size_t)count);
            else if (count > FEW)
                workspace->kernels->add_scaled(y, &x, gains, 1, (size_t)count);
            else
                for (int64_t i = 0; i < count; i++)
                    y[i] += *gains * x[i];
        }
}

bool rs_channel_pass(const rs_channel *channel, rs_workspace *workspace, const rs_ports *ports)
{
    const rs_profile *profile = channel->profile;
    assert(channel->gains);
    if (profile->tap_count > 1 || profile->ray_count > 0 || channel->shape != RS_GAINS_CONSTANT)
        return pass_any(channel, workspace, ports);
    pass_flat(channel, workspace, ports);
    return true;
}
