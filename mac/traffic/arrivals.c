#include "mac/traffic/arrivals.h"

#include <gsl/gsl_randist.h>
#include <math.h>
#include <string.h>

#include "core/array.h"
#include "core/bounds.h"

#define SPAN(member)                                                                               \
    RS_PARAM(rs_arrivals_spec, member, REAL), .unit = RS_UNIT_TIME, .min = 1e-9,                   \
                                              .max = RS_MAX_DURATION_S, .required = true
#define RATE                                                                                       \
    RS_PARAM(rs_arrivals_spec, rate, REAL), .unit = RS_UNIT_FREQUENCY, .min = 0, .max = 1e9,       \
                                            .required = true

static const struct {
    const char *name;
    rs_param params[4];
} kinds[] = {
    [RS_ARRIVALS_PERIODIC] = {"periodic", {{SPAN(interval), .help = "time between packets"}}},
    [RS_ARRIVALS_POISSON] = {"poisson", {{RATE, .help = "mean packets per second"}}},
    [RS_ARRIVALS_ON_OFF] = {"on_off",
                            {{RATE, .help = "packets per second while on"},
                             {SPAN(on), .help = "mean time on"},
                             {SPAN(off), .help = "mean time off"}}},
    [RS_ARRIVALS_SATURATED] = {"saturated", {{0}}},
    [RS_ARRIVALS_FILE] = {"traffic_file", {{0}}},
};

rs_status rs_arrivals_read(const rs_reader *reader, const rs_value *value, rs_arrivals_spec *spec)
{
    for (size_t kind = 0; value->kind && kind < RS_COUNT(kinds); kind++) {
        const bool is_file = kind == RS_ARRIVALS_FILE;
        if (strcmp(value->kind, kinds[kind].name) != 0 || (is_file && !value->object))
            continue;
        *spec = (rs_arrivals_spec){.kind = (rs_arrivals_kind)kind, .name = kinds[kind].name};
        if (!is_file)
            return rs_params_read_one(reader, value, spec->name, kinds[kind].params, spec);
        spec->file = value->object;
        return RS_OK;
    }
    char brief[RS_VALUE_BRIEF];
    return RS_FAIL_AT(reader->err, value,
                      "flow: arrivals is %s; expected periodic { interval = }, poisson { rate = }, "
                      "on_off { rate = , on = , off = }, saturated {} or traffic_file(\"file\")",
                      rs_value_brief(value, brief));
}

double rs_arrivals_work(const rs_arrivals_spec *spec)
{
    if (spec->kind == RS_ARRIVALS_ON_OFF)
        return (1 + spec->rate * spec->on) / (spec->on + spec->off);
    return spec->kind == RS_ARRIVALS_PERIODIC ? 1 / spec->interval : spec->rate;
}

/* Packets are evenly spaced on a clock that runs only while the flow is on. The flow begins in its
 * steady state, so the mean rate is rate on / (on + off) from the start. */
static double next_on_off(rs_arrivals *arrivals, const gsl_rng *rng, double horizon_s)
{
    const rs_arrivals_spec *spec = arrivals->spec;
    double time = arrivals->time_s + 1 / spec->rate;
    if (arrivals->made == 0) {
        time *= gsl_rng_uniform_pos(rng);
        if (gsl_ran_bernoulli(rng, spec->on / (spec->on + spec->off)))
            arrivals->on_until_s = gsl_ran_exponential(rng, spec->on);
    }
    while (time > arrivals->on_until_s && time < horizon_s) {
        const double pause = gsl_ran_exponential(rng, spec->off);
        time += pause;
        arrivals->on_until_s += pause + gsl_ran_exponential(rng, spec->on);
    }
    return time;
}

static double next_random_time(rs_arrivals *arrivals, double horizon_s)
{
    const gsl_rng rng = rs_stream_as_gsl(&arrivals->stream);
    if (arrivals->spec->rate == 0)
        return horizon_s;
    if (arrivals->spec->kind == RS_ARRIVALS_ON_OFF)
        return next_on_off(arrivals, &rng, horizon_s);
    return arrivals->time_s + gsl_ran_exponential(&rng, 1 / arrivals->spec->rate);
}

bool rs_arrivals_next(rs_arrivals *arrivals, double horizon_s, rs_listed_packet *packet)
{
    const rs_arrivals_spec *spec = arrivals->spec;
    *packet = (rs_listed_packet){.time_s = horizon_s};
    switch (spec->kind) {
    case RS_ARRIVALS_PERIODIC:
        packet->time_s = (double)arrivals->made * spec->interval;
        break;
    case RS_ARRIVALS_SATURATED:
        if (arrivals->made == 0)
            packet->time_s = 0;
        break;
    case RS_ARRIVALS_FILE:
        if (arrivals->made < spec->file->count)
            *packet = spec->file->packets[arrivals->made];
        break;
    default:
        packet->time_s = next_random_time(arrivals, horizon_s);
    }
    arrivals->made++;
    arrivals->time_s = packet->time_s;
    return packet->time_s < horizon_s;
}
