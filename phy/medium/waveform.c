#include "phy/medium/waveform.h"

#include <gsl/gsl_randist.h>
#include <stdlib.h>

#include "core/array.h"
#include "phy/dsp/phasor.h"

/* The low-pass pulse is a sinc under a Blackman window, tabled from its centre to one end. */
enum { ZERO_CROSSINGS = 24, STEPS_PER_CROSSING = 128 };
enum { PULSE_STEPS = ZERO_CROSSINGS * STEPS_PER_CROSSING };

/* The part of one burst that is wanted. Its times count from the burst's start. */
typedef struct piece {
    rs_waveform *waveform;
    rs_stream stream; /* the burst's own */
    double phase;     /* cycles */
    rs_span span;
    rs_sample *out;
    size_t stride;
} piece;

static rs_sample *sample_at(const piece *p, int64_t time)
{
    return p->out + (size_t)(time - p->span.start) * p->stride;
}

struct rs_pulse {
    float values[PULSE_STEPS + 2]; /* with two zeros, for interpolating at the very end */
    float energy;                  /* for a crossing in each unit of time */
};

static rs_pulse *make_pulse(void)
{
    rs_pulse *pulse = calloc(1, sizeof *pulse);
    if (!pulse)
        return NULL;
    double energy = -1; /* the centre is on both sides */
    for (int i = 0; i < PULSE_STEPS; i++) {
        const double x = RS_PI * i / STEPS_PER_CROSSING, angle = x / ZERO_CROSSINGS;
        const double value =
            (i ? sin(x) / x : 1) * (0.42 + 0.5 * cos(angle) + 0.08 * cos(2 * angle));
        pulse->values[i] = (float)value;
        energy += 2 * value * value;
    }
    pulse->energy = (float)(energy / STEPS_PER_CROSSING);
    return pulse;
}

static void read_noise(const piece *p, int64_t first, size_t count, double power, rs_sample *out)
{
    rs_gaussians noise;
    rs_gaussians_init(&noise, p->stream);
    rs_gaussians_read(&noise, (uint64_t)(first + (INT64_C(1) << 60)), count, (float)sqrt(power),
                      out);
}

/* The looped recording, shifted by `shift` cycles for each of its samples. A real one has half its
 * power at negative frequencies, which the filter drops. */
static void read_recording(const rs_sigmf *recording, int64_t first, size_t count, double shift,
                           rs_sample *out)
{
    const int64_t length = (int64_t)recording->count;
    int64_t at = (first % length + length) % length;
    rs_complex phasor = rs_turn(shift * (double)first) * (recording->real ? sqrt(2) : 1);
    const rs_complex step = rs_turn(shift);
    for (size_t i = 0; i < count; i++, phasor *= step, at = at + 1 < length ? at + 1 : 0)
        out[i] = recording->samples[at] * (rs_sample)phasor;
}

/* Noise or a recording: samples at their own rate, with the part that lies in the band moved to
 * 0 Hz, are low-passed to its width at the medium's instants, and moved to its place. */
static bool add_resampled(const piece *p)
{
    rs_waveform *w = p->waveform;
    const rs_interferer *me = w->interferer;
    const double width = me->high - me->low, middle = (me->high + me->low) / 2;
    const double rate = me->recording ? me->recording->sample_rate : width;
    const double ratio = rate / w->sample_rate, cutoff = fmin(width / rate, 1);
    const bool as_it_is = ratio == 1 && cutoff == 1;
    const double reach = as_it_is ? 0 : ZERO_CROSSINGS / cutoff;
    const int64_t first = (int64_t)floor((double)p->span.start * ratio - reach);
    const size_t count = (size_t)((int64_t)ceil((double)p->span.end * ratio + reach) - first) + 1;
    rs_sample *source = rs_scratch_take(&w->source, count);
    if (!source || (!as_it_is && !w->pulse && !(w->pulse = make_pulse())))
        return false;
    if (me->recording)
        read_recording(me->recording, first, count, (me->centre - middle) / rate, source);
    else
        read_noise(p, first, count, width / me->bandwidth / (as_it_is ? 1 : w->pulse->energy),
                   source);

    const double shift = middle / w->sample_rate;
    rs_complex phasor = cutoff * rs_turn(shift * (double)p->span.start);
    const rs_complex step = rs_turn(shift);
    for (int64_t n = p->span.start; n < p->span.end; n++, phasor *= step) {
        const double at = (double)n * ratio - (double)first;
        rs_sample sum = as_it_is ? source[n - first] : 0;
        for (int64_t k = (int64_t)ceil(at - reach); !as_it_is && (double)k <= at + reach; k++) {
            const float place = (float)(fabs(at - (double)k) * cutoff * STEPS_PER_CROSSING);
            const float *near = w->pulse->values + (int)place;
            sum += source[k] * (near[0] + (near[1] - near[0]) * (place - (float)(int)place));
        }
        *sample_at(p, n) += sum * (rs_sample)phasor;
    }
    return true;
}

/* A tone is a chirp of no width. What lies outside the band is not heard. */
static void add_sweep(const piece *p)
{
    const rs_interferer *me = p->waveform->interferer;
    const double rate = p->waveform->sample_rate, lowest = me->centre - me->bandwidth / 2;
    const double sweep = me->signal == RS_SIGNAL_CHIRP ? me->sweep_time : 1;
    for (int64_t n = p->span.start; n < p->span.end; n++) {
        const double sweeps = floor((double)n / rate / sweep),
                     t = (double)n / rate - sweeps * sweep;
        const double rise = me->bandwidth * t / sweep;
        if (fabs(lowest + rise) <= rate / 2)
            *sample_at(p, n) += (rs_sample)rs_turn(p->phase + sweeps * sweep * me->centre +
                                                   (lowest + rise / 2) * t);
    }
}

/* `whole` is all that is wanted, in absolute samples. */
static bool add_burst(const piece *whole, rs_span burst, int64_t start, bool *sent)
{
    rs_waveform *w = whole->waveform;
    const rs_span part = rs_span_overlap(rs_span_overlap(burst, w->active), whole->span);
    if (rs_span_is_empty(part))
        return true;
    *sent = true;
    piece p = *whole;
    p.span = rs_span_shift(part, -start);
    p.out = sample_at(whole, part.start);
    if (w->interferer->signal == RS_SIGNAL_NOISE || w->interferer->recording)
        return add_resampled(&p);
    p.phase = rs_stream_uniform(&p.stream);
    add_sweep(&p);
    return true;
}

void rs_waveform_init(rs_waveform *waveform, const rs_interferer *interferer, double sample_rate,
                      bool timed, rs_stream stream)
{
    const uint64_t key = rs_stream_bits(&stream);
    *waveform =
        (rs_waveform){interferer, sample_rate, rs_stream_make(key, 0, "", "signal"),
                      rs_stream_make(key, 0, "", "bursts"), .active = {INT64_MIN, INT64_MAX}};
    if (timed && !isnan(interferer->start))
        waveform->origin = waveform->active.start = llrint(interferer->start * sample_rate);
    if (timed && !isnan(interferer->stop))
        waveform->active.end = llrint(interferer->stop * sample_rate);
}

/* Time is cut into cells of one burst_interval. A periodic burst starts with each; random ones fall
 * in it at a mean of one, and add up where they overlap. */
bool rs_waveform_add(rs_waveform *waveform, rs_span span, rs_sample *out, size_t stride, bool *sent)
{
    enum { CELL_BRANCHES = 64 };
    const rs_interferer *me = waveform->interferer;
    piece whole = {waveform, waveform->signal, .span = span, .stride = stride};
    whole.out = out;
    if (me->bursts == RS_BURSTS_NONE)
        return add_burst(&whole, span, waveform->origin, sent);
    const double interval = me->burst_interval * waveform->sample_rate;
    const int64_t duration = llrint(me->burst_duration * waveform->sample_rate);
    const int64_t last = (int64_t)floor((double)(span.end - waveform->origin) / interval);
    for (int64_t cell =
             (int64_t)floor((double)(span.start - duration - waveform->origin) / interval);
         cell <= last; cell++) {
        const bool random = me->bursts == RS_BURSTS_RANDOM;
        rs_stream draws = rs_stream_branch(&waveform->schedule, (uint64_t)cell);
        const gsl_rng generator = rs_stream_as_gsl(&draws);
        const unsigned count = random ? gsl_ran_poisson(&generator, 1) : 1;
        for (unsigned i = 0; i < count; i++) {
            const double place = (double)cell + (random ? rs_stream_uniform(&draws) : 0);
            const int64_t start = waveform->origin + (int64_t)floor(place * interval + 1e-6);
            whole.stream = rs_stream_branch(&waveform->signal, (uint64_t)cell * CELL_BRANCHES + i);
            if (start >= waveform->active.start &&
                !add_burst(&whole, (rs_span){start, start + duration}, start, sent))
                return false;
        }
    }
    return true;
}

void rs_waveform_free(rs_waveform *waveform)
{
    free(waveform->pulse);
    free(waveform->source.samples);
}
