#include "phy/network/interferer.h"

#include <math.h>

#include "core/bounds.h"
#include "phy/world/keys.h"

#define PLAIN(member, kind)                                                                        \
    .name = #member, .type = RS_PARAM_##kind, .offset = offsetof(rs_interferer_keys, plain.member)
#define TIME(member, least)                                                                        \
    PLAIN(member, REAL), .unit = RS_UNIT_TIME, .min = (least), .max = RS_MAX_DURATION_S

const rs_param rs_interferer_params[] = {
    {RS_PARAM(rs_interferer_keys, signal, ANY),
     .help = "\"noise\" if not given; \"tone\", \"chirp\" or sigmf(file)"},
    {RS_PARAM(rs_interferer_keys, frequency, REAL), .unit = RS_UNIT_FREQUENCY, .min = 0,
     .max = 1e15, .help = "of its centre; the carrier, or a recording's own, if not given"},
    {RS_PARAM(rs_interferer_keys, offset, REAL), .unit = RS_UNIT_FREQUENCY, .min = -1e15,
     .max = 1e15, .help = "the same, counted from the carrier"},
    {PLAIN(bandwidth, REAL), .unit = RS_UNIT_FREQUENCY, .min = 1e-3, .max = 1e15,
     .help = "of noise or a chirp; the sample rate if not given"},
    {TIME(sweep_time, 1e-12), .help = "of a chirp, which repeats; burst_duration if not given"},
    {PLAIN(bursts, CHOICE), .fallback = "none", .choices = "none|periodic|random",
     .help = "always on, or in bursts that start regularly or as a Poisson process"},
    {TIME(burst_duration, 1e-12), .help = "of each burst"},
    {TIME(burst_interval, 1e-12), .help = "from one burst's start to the next; the mean if random"},
    {TIME(start, 0), .help = "when it first sends; before the run if not given"},
    {TIME(stop, 0), .help = "when it falls silent; never if not given"},
    {0},
};

static rs_status read_signal(const rs_value *signal, const rs_reader *reader, rs_interferer *result)
{
    static const rs_param named = {"signal", RS_PARAM_CHOICE, .choices = "noise|tone|chirp"};
    if (!signal)
        return RS_OK;
    if (rs_is_kind(signal, RS_VALUE_OBJECT, "sigmf")) {
        result->signal = RS_SIGNAL_RECORDING;
        result->recording = signal->object;
        return RS_OK;
    }
    char brief[RS_VALUE_BRIEF];
    if (rs_param_read(reader, signal, "interferer", &named, &result->signal) == RS_OK)
        return RS_OK;
    return RS_FAIL_AT(reader->err, signal,
                      "interferer: signal is %s; expected \"noise\", \"tone\", \"chirp\" or "
                      "sigmf(\"NAME.sigmf-meta\")",
                      rs_value_brief(signal, brief));
}

static rs_status check_times(rs_interferer *me, const rs_value *declared, const rs_reader *reader)
{
    rs_error *err = reader->err;
    if (me->bursts == RS_BURSTS_NONE)
        RS_TRY(rs_refuse_keys(declared, "interferer", "burst_duration|burst_interval",
                              "bursts = \"periodic\" or \"random\"", err));
    else if (!(me->burst_duration <= me->burst_interval &&
               me->burst_duration * reader->sample_rate > 1 - 1e-9))
        return RS_FAIL_AT(err, declared,
                          "interferer: bursts need a burst_duration of one sample or more, and a "
                          "burst_interval that is no shorter");
    if (me->stop <= me->start)
        return RS_FAIL_AT(err, declared, "interferer: stop must be later than start");
    if (me->signal != RS_SIGNAL_CHIRP)
        return rs_refuse_keys(declared, "interferer", "sweep_time", "signal = \"chirp\"", err);
    if (isnan(me->sweep_time))
        me->sweep_time = me->burst_duration;
    if (!(me->sweep_time * reader->sample_rate >= 2))
        return RS_FAIL_AT(err, declared,
                          "interferer: a chirp needs a sweep_time of two samples or more");
    return RS_OK;
}

static rs_status find_centre(const rs_interferer_keys *keys, const rs_value *declared,
                             double carrier, rs_interferer *me, rs_error *err)
{
    if (!isnan(keys->frequency) && !isnan(keys->offset))
        return RS_FAIL_AT(err, declared, "interferer: give frequency or offset, not both");
    double frequency = keys->frequency;
    const rs_sigmf *recording = me->recording;
    if (recording && isnan(frequency) && (recording->real || !isnan(carrier)))
        frequency = recording->real && isnan(recording->frequency) ? 0 : recording->frequency;
    me->centre = !isnan(keys->offset) ? keys->offset : isnan(frequency) ? 0 : frequency - carrier;
    if (isnan(me->centre))
        return RS_FAIL_AT(err, declared,
                          "interferer: %s needs the medium's carrier; give that, or offset",
                          isnan(keys->frequency) ? "a real recording" : "frequency");
    return RS_OK;
}

static rs_status find_band(const rs_value *declared, double carrier, const rs_reader *reader,
                           rs_interferer *me)
{
    const double half = reader->sample_rate / 2, origin = isnan(carrier) ? 0 : carrier;
    if (me->signal == RS_SIGNAL_TONE || me->recording) {
        RS_TRY(rs_refuse_keys(declared, "interferer", "bandwidth",
                              "signal = \"noise\" or \"chirp\"", reader->err));
        me->bandwidth = me->recording ? me->recording->sample_rate : 0;
    } else if (isnan(me->bandwidth)) {
        me->bandwidth = reader->sample_rate;
    }
    const double low = me->centre - (me->recording && me->recording->real ? 0 : me->bandwidth / 2);
    const double high = me->centre + me->bandwidth / 2;
    me->low = fmax(low, -half);
    me->high = fmin(high, half);
    /* A sliver of a recording would need a filter without end. */
    if (me->high - me->low < me->bandwidth * (me->recording ? 1e-4 : 1e-12))
        return RS_FAIL_AT(reader->err, declared,
                          "interferer: it sends from %g to %g Hz, and too little of that lies in "
                          "the medium's band, %g to %g Hz",
                          origin + low, origin + high, origin - half, origin + half);
    return RS_OK;
}

rs_status rs_interferer_resolve(const rs_interferer_keys *keys, const rs_value *declared,
                                double carrier, const rs_reader *reader, rs_interferer *result)
{
    *result = keys->plain;
    RS_TRY(rs_refuse_keys(declared, "interferer", "noise|noise_figure_db", "a node that listens",
                          reader->err));
    RS_TRY(read_signal(keys->signal, reader, result));
    RS_TRY(check_times(result, declared, reader));
    RS_TRY(find_centre(keys, declared, carrier, result, reader->err));
    return find_band(declared, carrier, reader, result);
}
