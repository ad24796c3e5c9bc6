/* The warning that links change too much: within a phase, for an echo that is taken to be constant,
 * or since the reference, for the partner's signal. */
#include "gains.h"

#include "plugins/common/band_doppler.h"

/* The leak for each square radian by which a link turns, if the echo is estimated and if known. */
#define ESTIMATED_LEAK 0.3
#define KNOWN_LEAK 0.1

/* A steady turn since the reference may reach this many cycles, over the order of the PSK. A code,
 * whose relays turn against each other, bears a quarter as much. */
#define TOLERABLE_TURN 0.2

/* The fit needs a partner of constant power. It bears a beat between relays this many times as fast
 * as a turn of the echo. */
#define BEAT_RATIO 8.0

enum { ECHO, PARTNER };

typedef struct impairment {
    double total, worst; /* 1 is tolerable */
    int cause, from, to; /* of the worst part */
} impairment;

/* The way through one relay to a terminal. Powers are over the partner's through all relays. */
typedef struct branch {
    int terminal, relay;
    const rs_link_info *own, *up, *down; /* `up` is from the partner */
    double signal, echo;
    double beat; /* of the partner's shift against the first branch's, if relays conjugate */
} branch;

/* The mean power gain from a relay's input to a terminal. */
static double onward_gain(const rs_group_info *group, const rs_plan *plan, int terminal, int relay)
{
    const jbd_config *c = group->config;
    double input = group->noise[relay];
    for (int t = RS_A; t <= RS_B; t++)
        if (t != terminal || !jbd_scheme.takes_turns)
            input += group->power[t] * rs_plan_link(plan, t, relay)->mean_gain;
    return pow(jbd_amplitude_gain(group, relay, c->relay_gain, input), 2) *
           rs_plan_link(plan, relay, terminal)->mean_gain;
}

static double leak_of(const jbd_config *c, double cycles)
{
    /* With diversity, the BER rises faster as the SNR falls. */
    return (jbd_knows_echo(c) ? KNOWN_LEAK : ESTIMATED_LEAK) *
           (jbd_scheme.coded || jbd_scheme.selects ? 2 : 1) * pow(2 * RS_PI * cycles, 2);
}

/* A relay that conjugates undoes on the way back a shift of the way out. What is left is a constant
 * phase, from the time between the two, which only the blind estimate cannot take. */
static double echo_leak(const jbd_config *c, const rs_plan *plan, const branch *w)
{
    const jbd_phase *up = &jbd_timing(plan, 0)->up;
    const bool real = jbd_mirrors() && c->detector == JBD_BLIND;
    const bool undone = jbd_mirrors() && !real && band_is_one_shift(w->own, plan->duration) &&
                        band_is_one_shift(w->down, plan->duration);
    const double beat =
        c->detector == JBD_FIT && !jbd_scheme.selects ? fabs(w->beat) / BEAT_RATIO : 0;
    const double doppler = undone ? fabs(w->own->doppler - w->down->doppler) + beat
                                  : fmax(w->own->doppler, w->down->doppler);
    const double samples = real ? (double)(up->end - up->start) : (double)up->period * c->blocks;
    return w->echo * leak_of(c, doppler * samples);
}

static double partner_impairment(const jbd_config *c, const rs_plan *plan, const branch *w,
                                 double limit)
{
    const jbd_schedule *s = jbd_schedule_of(plan);
    const double blocks = /* the reference's age, as it acts */
        c->detector == JBD_COHERENT
            ? c->blocks / 4.0
            : (double)s->format.group_blocks * (1 + c->forgetting / (2 * (1 - c->forgetting)));
    const double age =
        blocks * (double)s->exchanges[jbd_exchange_of(RS_PARTNER(w->terminal))].down.period;
    if (band_is_one_shift(w->up, plan->duration) && band_is_one_shift(w->down, plan->duration)) {
        const double turn = (w->up->doppler + w->down->doppler) * age;
        const int order = (jbd_scheme.coded ? 4 : 1) << rs_modulation_bits(c->modulation);
        return w->signal * pow(turn * order / TOLERABLE_TURN, 2);
    }
    return w->signal * leak_of(c, fmax(w->up->doppler, w->down->doppler) * age) / limit;
}

static void add_impairment(impairment *h, const branch *w, int cause, double part)
{
    const int source = cause == ECHO ? w->terminal : RS_PARTNER(w->terminal);
    const bool up = (cause == ECHO ? w->own : w->up)->doppler >= w->down->doppler;
    if (part > h->worst)
        *h = (impairment){.total = h->total,
                          .worst = part,
                          .cause = cause,
                          .from = up ? source : w->relay,
                          .to = up ? w->relay : w->terminal};
    h->total += part;
}

static impairment impairment_at(const rs_group_info *group, const rs_plan *plan, int terminal)
{
    const jbd_config *c = group->config;
    const int partner = RS_PARTNER(terminal);
    branch branches[RS_MAX_RELAYS];
    double signal = 0, noise = group->noise[terminal];
    for (int r = 0; r < group->relays; r++) {
        branch *w = &branches[r];
        const double onward = onward_gain(group, plan, terminal, RS_RELAY(r));
        *w = (branch){.terminal = terminal,
                      .relay = RS_RELAY(r),
                      .own = rs_plan_link(plan, terminal, RS_RELAY(r)),
                      .up = rs_plan_link(plan, partner, RS_RELAY(r)),
                      .down = rs_plan_link(plan, RS_RELAY(r), terminal)};
        w->echo = group->power[terminal] * w->own->mean_gain * onward;
        w->signal = group->power[partner] * w->up->mean_gain * onward;
        w->beat = (w->down->main_drift - w->up->main_drift - branches->down->main_drift +
                   branches->up->main_drift) *
                  group->carrier / group->sample_rate;
        signal += w->signal;
        noise += group->noise[w->relay] * onward;
    }
    impairment h = {0};
    for (branch *w = branches; signal > 0 && w < branches + group->relays; w++) {
        const double limit = band_tolerable_leak(noise / signal);
        w->signal /= signal;
        w->echo /= signal;
        if (!jbd_scheme.takes_turns && c->detector != JBD_TRACK)
            add_impairment(&h, w, ECHO, echo_leak(c, plan, w) / limit);
        add_impairment(&h, w, PARTNER, partner_impairment(c, plan, w, limit));
    }
    return h;
}

static const char *remedies(const jbd_config *c, const impairment *h, bool one_shift)
{
    if (h->cause == PARTNER)
        return c->detector == JBD_COHERENT ? "fewer blocks, or a differential detector"
               : c->forgetting > 0         ? "fewer subcarriers, or less forgetting"
                                           : "fewer subcarriers, or scheme = \"anc-hd\"";
    if (jbd_scheme.feedback)
        return "fewer blocks or subcarriers, or scheme = \"jbd-dstc\" with detector = \"track\"";
    return jbd_mirrors() && c->detector == JBD_BLIND && one_shift
               ? "detector = \"fit\" or \"track\", or fewer blocks or subcarriers"
               : "detector = \"track\", fewer blocks or subcarriers, or scheme = \"oneway-af\"";
}

void jbd_warn_of_doppler(const rs_group_info *group, rs_plan *plan)
{
    const jbd_config *c = group->config;
    const impairment a = impairment_at(group, plan, RS_A), b = impairment_at(group, plan, RS_B);
    const impairment h = a.total > b.total ? a : b;
    if (h.total <= 1)
        return;
    const rs_link_info *link = rs_plan_link(plan, h.from, h.to);
    const bool brief = h.cause == PARTNER && c->detector != JBD_COHERENT;
    const double samples = (double)jbd_timing(plan, 0)->down.period * (brief ? 1 : c->blocks);
    rs_plan_warn(plan,
                 "it assumes links that hold still %s, and in that time the Doppler shift of %.3g "
                 "Hz turns %s to %s by %.3g cycles. Try %s%s",
                 brief ? "from block to block" : "for all the blocks of a phase",
                 link->doppler * group->sample_rate, group->names[h.from], group->names[h.to],
                 link->doppler * samples, band_tracking_advice(link),
                 remedies(c, &h, band_is_one_shift(link, plan->duration)));
}
