#include "gains.h"

#include "codeword.h"

#include <relaysim/vector.h>

#include <assert.h>
#include <math.h>
#include <string.h>

/* Keeps the ranking of relays defined when there is no noise. */
#define LEAST_NOISE 1e-60

static bool is_sending(const jbd_instance *me, int terminal)
{
    return jbd_exchange_of(terminal) == me->exchange;
}

/* gains[terminal] is the power gain of its link to the relay. */
static double input_power(const jbd_instance *me, int relay, const double gains[2])
{
    const rs_group_info *group = me->node->group;
    double power = group->noise[relay];
    for (int t = RS_A; t <= RS_B; t++)
        if (is_sending(me, t))
            power += group->power[t] * gains[t];
    return power;
}

double jbd_mean_input(const jbd_instance *me, int relay)
{
    const double gains[2] = {rs_mean_gain(me->node, RS_A, relay),
                             rs_mean_gain(me->node, RS_B, relay)};
    return input_power(me, relay, gains);
}

double jbd_amplitude_gain(const rs_group_info *group, int relay, jbd_gain rule, double input)
{
    if (rule == JBD_FIXED)
        return sqrt(group->power[relay]);
    return input > 0 ? sqrt(group->power[relay] / input) : 0;
}

/* The link's response as the listener's windows see it, half-way through the phase. */
static bool find_response(const jbd_instance *me, int from, int to, rs_sample *response)
{
    const jbd_exchange *timing = jbd_timing(me->node->plan, me->exchange);
    const jbd_phase *phase = from < RS_FIRST_RELAY ? &timing->up : &timing->down;
    const rs_link_info *link = rs_known_link(me->node, from, to);
    rs_sample *taps = link ? RS_ALLOC(me->node, rs_sample, (size_t)link->tap_count) : NULL;
    if (!taps)
        return false;
    const int64_t middle = phase->start + (int64_t)(me->format.phase_blocks * phase->period / 2);
    rs_known_taps(me->node, from, to, RS_SENT_AT, middle, taps);
    band_response(&me->dft, link, taps, link->delay - phase->offset, response);
    return true;
}

/* One relay's view of the subcarriers. */
typedef struct uplinks {
    int relay;
    rs_sample *responses[2]; /* [terminal]; zeros where they are not needed */
} uplinks;

static bool find_uplinks(const jbd_instance *me, int relay, uplinks *u)
{
    const size_t n = me->format.subcarriers;
    const bool needed = jbd_scheme.selects || me->config->relay_gain == JBD_SUBCARRIER;
    u->relay = relay;
    for (int t = RS_A; t <= RS_B; t++) {
        if (!u->responses[t] && !(u->responses[t] = RS_ALLOC(me->node, rs_sample, n)))
            return false;
        memset(u->responses[t], 0, n * sizeof(rs_sample));
        if (needed && is_sending(me, t) && !find_response(me, t, relay, u->responses[t]))
            return false;
    }
    return true;
}

/* The gain on subcarrier k that nominal values and the responses give. They stand in for a
 * measurement, which no other node could repeat. */
static double foreseen_gain(const jbd_instance *me, const uplinks *u, double mean_input, size_t k)
{
    const jbd_gain rule = me->config->relay_gain;
    const double boost = band_boost(&me->dft.band);
    const double gains[2] = {boost * rs_abs2(u->responses[RS_A][k]),
                             boost * rs_abs2(u->responses[RS_B][k])};
    const double input =
        rule == JBD_AVERAGE ? mean_input : input_power(me, u->relay, gains) / boost;
    return jbd_amplitude_gain(me->node->group, u->relay, rule, input);
}

/* The smaller of the two end-to-end SNRs through the relay alone, if its links are reciprocal. */
static double weaker_snr(const jbd_instance *me, const uplinks *u, double mean_input, size_t k)
{
    const rs_group_info *group = me->node->group;
    const double gain = foreseen_gain(me, u, mean_input, k);
    double snr[2];
    for (int t = RS_A; t <= RS_B; t++) {
        const int partner = RS_PARTNER(t);
        const double back = gain * gain * rs_abs2(u->responses[t][k]);
        snr[t] = back * group->power[partner] * rs_abs2(u->responses[partner][k]) /
                 (back * (group->noise[u->relay] + LEAST_NOISE) + group->noise[t] + LEAST_NOISE);
    }
    return snr[RS_A] < snr[RS_B] ? snr[RS_A] : snr[RS_B];
}

/* A tie goes to the first relay. */
static bool mute_unselected(const jbd_instance *me, const uplinks *own, float *gains)
{
    const double own_input = jbd_mean_input(me, own->relay);
    uplinks rival = {0};
    for (int relay = RS_FIRST_RELAY; relay < me->node->group->members; relay++) {
        if (relay == own->relay)
            continue;
        if (!find_uplinks(me, relay, &rival))
            return false;
        const double rival_input = jbd_mean_input(me, relay);
        for (size_t k = 0; k < me->format.subcarriers; k++) {
            const double mine = weaker_snr(me, own, own_input, k),
                         theirs = weaker_snr(me, &rival, rival_input, k);
            if (theirs > mine || (theirs == mine && relay < own->relay))
                gains[k] = 0;
        }
    }
    return true;
}

float *jbd_subcarrier_gains(const jbd_instance *me, int relay, const double *measured)
{
    assert(!measured || me->config->relay_gain == JBD_MEASURED);
    float *gains = RS_ALLOC(me->node, float, me->format.subcarriers);
    uplinks own = {0};
    if (!gains || !find_uplinks(me, relay, &own))
        return NULL;
    const double mean_input = jbd_mean_input(me, relay), boost = band_boost(&me->dft.band);
    for (size_t k = 0; k < me->format.subcarriers; k++)
        gains[k] = (float)(measured ? jbd_amplitude_gain(me->node->group, relay, JBD_MEASURED,
                                                         measured[k] / boost)
                                    : foreseen_gain(me, &own, mean_input, k));
    return !jbd_scheme.selects || mute_unselected(me, &own, gains) ? gains : NULL;
}

rs_sample *jbd_known_channel(const jbd_instance *me, int source)
{
    rs_node *node = me->node;
    const size_t n = me->format.subcarriers;
    rs_sample *channel = JBD_ZEROS(me, rs_sample, me->format.group_size);
    rs_sample *up = RS_ALLOC(node, rs_sample, n), *down = RS_ALLOC(node, rs_sample, n);
    if (!channel || !up || !down)
        return NULL;
    const double amplitude =
        me->scale * sqrt(band_boost(&me->dft.band) * node->group->power[source]);
    for (int r = 0; r < node->group->relays; r++) {
        const float *gains = jbd_subcarrier_gains(me, RS_RELAY(r), NULL);
        if (!gains || !find_response(me, source, RS_RELAY(r), up) ||
            !find_response(me, RS_RELAY(r), node->index, down))
            return NULL;
        const bool conjugates = jbd_column_of(&me->format, RS_RELAY(r)).conjugates;
        rs_sample *entry = channel + (jbd_scheme.coded ? (size_t)r * n : 0);
        for (size_t k = 0; k < n; k++)
            entry[k] +=
                (rs_sample)(amplitude * gains[k] * (conjugates ? conjf(up[k]) : up[k]) * down[k]);
    }
    return channel;
}

double *jbd_known_noise(const jbd_instance *me)
{
    rs_node *node = me->node;
    const size_t n = me->format.subcarriers;
    const double power_scale = (double)me->scale * me->scale;
    double *noise = RS_ALLOC(node, double, n);
    rs_sample *down = RS_ALLOC(node, rs_sample, n);
    if (!noise || !down)
        return NULL;
    for (size_t k = 0; k < n; k++)
        noise[k] = power_scale * node->group->noise[node->index];
    for (int relay = RS_FIRST_RELAY; jbd_knows_echo(me->config) && relay < node->group->members;
         relay++) {
        const float *gains = jbd_subcarrier_gains(me, relay, NULL);
        if (!gains || !find_response(me, relay, node->index, down))
            return NULL;
        for (size_t k = 0; k < n; k++)
            noise[k] +=
                power_scale * node->group->noise[relay] * gains[k] * gains[k] * rs_abs2(down[k]);
    }
    return noise;
}

RS_VECTOR_LOOP(add_powers,
               (const rs_sample *spectrum, size_t n, double weight, double *restrict powers),
               (spectrum, n, weight, powers))
{
    for (size_t k = 0; k < n; k++)
        powers[k] += weight * rs_abs2(spectrum[k]);
}

void jbd_add_powers(const rs_sample *spectrum, size_t n, double weight, double *powers)
{
    add_powers(spectrum, n, weight, powers);
}
