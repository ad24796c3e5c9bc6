#include "phy/medium/excerpt.h"

#include <assert.h>

#include "core/bounds.h"
#include "core/random.h"
#include "phy/dsp/interpolator.h"
#include "phy/medium/profile.h"

rs_cue rs_cue_draw(const rs_stream *stream, int64_t frame, double time_s, int64_t sent_until)
{
    rs_stream draws = rs_stream_branch(stream, (uint64_t)frame);
    return (rs_cue){time_s, rs_stream_uniform(&draws), sent_until};
}

int64_t rs_sent_until(const rs_plan *plan)
{
    int64_t until = 0;
    for (int m = 0; m < RS_MAX_MEMBERS; m++)
        until = RS_MAX(until, plan->sends[m].end);
    return until;
}

static double mean_power(const rs_excerpt *excerpt, int64_t playback_lag)
{
    const rs_playback *playback = excerpt->playback;
    double sum = 0;
    for (size_t a = 0; a < excerpt->antennas && (size_t)playback_lag < playback->lags; a++)
        sum += playback->powers[a * playback->lags + (size_t)playback_lag];
    return sum / (double)excerpt->antennas;
}

double rs_excerpt_power(const rs_excerpt *excerpt, size_t lag)
{
    const bool kept = lag >= excerpt->margin && lag < excerpt->lags - excerpt->margin;
    return kept ? rs_abs2(excerpt->gain) * mean_power(excerpt, excerpt->first_lag + (int64_t)lag)
                : 0;
}

/* The first arrival is the first lag within the dynamic range of the strongest. A long, weak tail
 * can hold much power, so it is cut only where all the rest is that far below the whole. */
static void crop(rs_excerpt *excerpt, double dynamic_range_db)
{
    int64_t first = 0, last = (int64_t)excerpt->playback->lags - 1;
    double strongest = 0, total = 0;
    for (int64_t lag = first; lag <= last; lag++)
        strongest = fmax(strongest, mean_power(excerpt, lag));
    const double share = pow(10, -dynamic_range_db / 10);
    while (mean_power(excerpt, first) < share * strongest)
        first++;
    for (int64_t lag = first; lag <= last; lag++)
        total += mean_power(excerpt, lag);
    for (double spare = share * total; last > first && mean_power(excerpt, last) < spare; last--) {
        spare -= mean_power(excerpt, last);
        total -= mean_power(excerpt, last);
    }
    excerpt->first_lag = first;
    excerpt->lags = (size_t)(last - first + 1);
    excerpt->gain = total > 0 ? 1 / sqrt(total) : 0;
}

/* A tone of f cycles for each snapshot has steps of 4 sin^2(pi f) times its power. Returns the rms
 * frequency of the taps, in cycles per sample. */
static double describe_fading(rs_excerpt *excerpt)
{
    const rs_measured_use *use = excerpt->playback->use;
    double power = 0, steady = 0, steps = 0;
    for (size_t a = 0; a < excerpt->antennas; a++) {
        const rs_measured_element *element = &use->file->elements[use->elements[a]];
        power += element->power;
        steady += element->steady_power;
        steps += element->step_power;
    }
    /* Never 0, which would claim that the taps are Rayleigh. */
    excerpt->k_factor = fmax(steady / fmax(power - steady, 1e-12 * power), 1e-6);
    return asin(fmin(sqrt(steps / power) / 2, 1)) / RS_PI * use->file->time_rate /
           excerpt->playback->sample_rate;
}

double rs_excerpt_start(const rs_excerpt *excerpt, const rs_cue *cue, bool *moved_back)
{
    const rs_playback *playback = excerpt->playback;
    const rs_measured *file = playback->use->file;
    const double played_s = (double)cue->sent_until / playback->sample_rate;
    *moved_back = false;
    if (isnan(playback->use->start_s)) {
        const double last_snapshot_s = (double)(file->times - 1) / file->time_rate;
        const double tail_s = cue->sent_until ? (double)playback->lags / playback->sample_rate : 0;
        return cue->draw * fmax(fmin(file->duration_s, last_snapshot_s) - played_s - tail_s, 0);
    }
    const double due_s = fmod(playback->use->start_s + cue->time_s, file->duration_s);
    *moved_back = due_s + played_s > file->duration_s;
    return *moved_back ? fmax(file->duration_s - played_s, 0) : due_s;
}

double rs_excerpt_time(const rs_excerpt *excerpt, double sample)
{
    return excerpt->start_s + (sample + excerpt->latency) / excerpt->playback->sample_rate;
}

static rs_measured_motion motion_at(const rs_excerpt *excerpt, size_t antenna, double time_s)
{
    const rs_measured_use *use = excerpt->playback->use;
    return rs_measured_motion_at(use->file, use->elements[antenna], excerpt->start_s, time_s);
}

rs_motion_residual rs_excerpt_residual(const rs_excerpt *excerpt, size_t antenna, double sample)
{
    assert(!isnan(excerpt->start_s));
    const double sample_rate = excerpt->playback->sample_rate;
    const double time_s = rs_excerpt_time(excerpt, sample);
    const double since = (time_s - excerpt->start_s) * sample_rate;
    const double moved_s = motion_at(excerpt, antenna, time_s).delay_s -
                           motion_at(excerpt, 0, excerpt->start_s).delay_s;
    const double delay = moved_s * sample_rate - excerpt->drift * since;
    return (rs_motion_residual){delay,
                                motion_at(excerpt, antenna, time_s - delay / sample_rate).cycles -
                                    excerpt->shift * sample};
}

rs_residual_bounds rs_excerpt_residual_bounds(const rs_excerpt *excerpt, rs_span samples)
{
    const rs_playback *playback = excerpt->playback;
    const double length = (double)rs_span_length(samples);
    const size_t steps =
        (size_t)(length / (rs_playback_motion_step(playback) * playback->sample_rate)) + 1;
    const double step = fmax(length, 1) / (double)steps;
    rs_residual_bounds wander = {0};
    for (size_t a = 0; a < excerpt->antennas; a++) {
        rs_motion_residual before = rs_excerpt_residual(excerpt, a, (double)samples.start);
        wander.farthest = fmax(wander.farthest, fabs(before.delay));
        for (size_t i = 1; i <= steps; i++) {
            const rs_motion_residual now =
                rs_excerpt_residual(excerpt, a, (double)samples.start + (double)i * step);
            wander.farthest = fmax(wander.farthest, fabs(now.delay));
            wander.steepest = fmax(wander.steepest, fabs(now.delay - before.delay) / step);
            wander.frequency += pow((now.cycles - before.cycles) / step, 2);
            before = now;
        }
    }
    wander.frequency = sqrt(wander.frequency / (double)(steps * excerpt->antennas));
    return wander;
}

static void fit_line(rs_excerpt *excerpt, double from_s, double length_s)
{
    const rs_measured_motion early = motion_at(excerpt, 0, from_s);
    const rs_measured_motion late = motion_at(excerpt, 0, from_s + length_s);
    excerpt->drift = (late.delay_s - early.delay_s) / length_s;
    excerpt->shift = (late.cycles - early.cycles) / (length_s * excerpt->playback->sample_rate);
}

/* How far any antenna's delay can be from the line through the whole file, whatever the start. */
static double farthest_anywhere(const rs_excerpt *excerpt, int64_t horizon)
{
    const rs_playback *playback = excerpt->playback;
    const rs_measured_use *use = playback->use;
    const rs_measured_element *elements = use->file->elements;
    double farthest = 0;
    for (size_t a = 1; a < excerpt->antennas; a++) {
        const double parting =
            elements[use->elements[a]].time_scale - elements[use->elements[0]].time_scale;
        farthest = fmax(farthest, playback->apart[a] + fabs(parting) * (double)horizon);
    }
    return farthest + (horizon > 0 ? playback->wander : 0);
}

rs_status rs_excerpt_survey(rs_excerpt *excerpt, const rs_network *network,
                            const rs_link_spec *link, int64_t horizon, const rs_cue *cue,
                            rs_error *err)
{
    const rs_playback *playback = link->model->physical.playback;
    const int antennas =
        RS_MAX(RS_MAX(network->nodes[link->from].antennas, network->nodes[link->to].antennas), 1);
    *excerpt = (rs_excerpt){.playback = playback,
                            .antennas = RS_MIN((size_t)antennas, playback->use->element_count)};
    crop(excerpt, link->model->physical.dynamic_range_db);
    const double tap_frequency = describe_fading(excerpt);
    rs_residual_bounds wander = {.farthest = farthest_anywhere(excerpt, horizon)};
    if (horizon > 0 && cue->sent_until > 0) {
        const rs_span played = {0, RS_MIN(horizon, cue->sent_until) + (int64_t)excerpt->lags};
        excerpt->start_s = rs_excerpt_start(excerpt, cue, &excerpt->moved_back);
        fit_line(excerpt, excerpt->start_s, (double)played.end / playback->sample_rate);
        wander = rs_excerpt_residual_bounds(excerpt, played);
    } else {
        if (horizon > 0)
            fit_line(excerpt, 0, playback->use->file->duration_s);
        excerpt->start_s = NAN;
    }
    /* Jakes fading has an rms frequency of its largest shift over sqrt(2). */
    excerpt->doppler = horizon > 0 ? sqrt(2) * hypot(tap_frequency, wander.frequency) : 0;
    const double margin =
        wander.farthest < 1e-3 ? 0 : ceil(wander.farthest) + RS_INTERPOLATOR_DELAY;
    if ((double)excerpt->lags + 2 * margin > RS_MAX_TAPS)
        return RS_FAIL(err, RS_EINPUT,
                       "its measured channel has %.0f taps at this sample rate, and the limit is "
                       "%d; lower dynamic_range_db or the sample rate",
                       (double)excerpt->lags + 2 * margin, RS_MAX_TAPS);
    excerpt->margin = (size_t)margin;
    excerpt->first_lag -= (int64_t)margin;
    excerpt->lags += 2 * excerpt->margin;
    return RS_OK;
}
