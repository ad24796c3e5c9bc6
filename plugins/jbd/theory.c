/* Closed forms, each offered only for the set-up that it was derived for. */
#include "gains.h"

#include <math.h>

/* The paper's high-SNR forms are for long frames, where the blind estimate is nearly exact. */
enum { LONG_FRAME_BLOCKS = 100 };
#define HIGH_SNR 30.0

/* What the way from the partner to one terminal is like through every one of the relays. */
typedef struct branch {
    double source_power, relay_power;
    double up_gain, down_gain, echo_power; /* the last is the terminal's own, at the relay */
    double relay_noise, noise;
} branch;

static bool near(double a, double b)
{
    return fabs(a - b) <= 1e-6 * fabs(b);
}

static bool is_static_rayleigh(const rs_link_info *link)
{
    return link->fading == RS_FADING_STATIC && link->constant && link->k_factor == 0 &&
           link->mean_gain > 0 && !link->interpolated;
}

static branch branch_through(const rs_group_info *group, const rs_plan *plan, int relay,
                             int receiver)
{
    const int source = RS_PARTNER(receiver);
    const double echo_gain =
        jbd_scheme.takes_turns ? 0 : rs_plan_link(plan, receiver, relay)->mean_gain;
    return (branch){.source_power = group->power[source],
                    .relay_power = group->power[relay],
                    .up_gain = rs_plan_link(plan, source, relay)->mean_gain,
                    .down_gain = rs_plan_link(plan, relay, receiver)->mean_gain,
                    .echo_power = group->power[receiver] * echo_gain,
                    .relay_noise = group->noise[relay],
                    .noise = group->noise[receiver]};
}

/* False unless the relays are alike, every link fades as static Rayleigh, and blocks are apart. */
static bool find_common_branch(const rs_group_info *group, const rs_plan *plan, int receiver,
                               branch *common)
{
    const jbd_exchange *timing = jbd_timing(plan, jbd_exchange_of(RS_PARTNER(receiver)));
    *common = branch_through(group, plan, RS_FIRST_RELAY, receiver);
    for (int relay = RS_FIRST_RELAY; relay < group->members; relay++) {
        const branch p = branch_through(group, plan, relay, receiver);
        if (!near(p.relay_power, common->relay_power) ||
            !near(p.relay_noise, common->relay_noise) || !near(p.up_gain, common->up_gain) ||
            !near(p.down_gain, common->down_gain) || !near(p.echo_power, common->echo_power))
            return false;
        for (int t = RS_A; t <= RS_B; t++)
            if (!is_static_rayleigh(rs_plan_link(plan, t, relay)) ||
                !is_static_rayleigh(rs_plan_link(plan, relay, t)))
                return false;
    }
    return timing->up.orthogonal && timing->down.orthogonal;
}

/* BPSK or QPSK in Rayleigh fading, with noise of `inverse_snr` times the mean signal power. */
static double rayleigh_ber(const jbd_config *c, double inverse_snr)
{
    const double u = 1 / (1 + inverse_snr);
    const double correlation = c->detector == JBD_COHERENT ? sqrt(u) : u;
    return (1 -
            correlation / (c->modulation == RS_BPSK ? 1 : sqrt(2 - correlation * correlation))) /
           2;
}

/* Given the downlinks, whose summed power x has a gamma density, the partner's signal is Rayleigh.
 * The trapezoid rule over ln x converges exponentially, and the range leaves out less than 1e-30.
 */
static double exact_ber(const rs_group_info *group, const branch *p, double boost)
{
    const jbd_config *c = group->config;
    const double step = 0.1, signal = p->source_power * p->up_gain;
    const double gain = jbd_amplitude_gain(group, RS_FIRST_RELAY, c->relay_gain,
                                           signal + p->echo_power + p->relay_noise);
    double factorial = 1, sum = 0;
    for (int r = 2; r < group->relays; r++)
        factorial *= r;
    for (int i = -700; i <= 55; i++) {
        const double x = exp(i * step), back = gain * gain * p->down_gain * x;
        sum += exp(group->relays * i * step - x) *
               rayleigh_ber(c, (p->relay_noise + p->noise / back) / (boost * signal));
    }
    return sum * step / factorial;
}

static bool has_exact_ber(const jbd_config *c, const branch *p)
{
    return !jbd_scheme.coded && !jbd_scheme.selects &&
           (jbd_scheme.takes_turns || jbd_knows_echo(c)) && c->modulation <= RS_QPSK &&
           (c->relay_gain == JBD_FIXED || c->relay_gain == JBD_AVERAGE) && p->source_power > 0 &&
           p->relay_power > 0;
}

/* Unit terminals and links, one noise variance, BPSK, and the paper's differential detector. */
static bool is_papers_setup(const jbd_config *c, const branch *p)
{
    const bool echo_removed =
        c->detector == JBD_GENIE || (c->detector != JBD_COHERENT && c->blocks >= LONG_FRAME_BLOCKS);
    return echo_removed && c->modulation == RS_BPSK && near(p->source_power * p->up_gain, 1) &&
           near(p->echo_power, 1) && near(p->down_gain, 1) && near(p->relay_noise, p->noise) &&
           p->noise > 0;
}

/* (15) has its two hops exchanged, which does no harm at unit relay power only. */
static void add_high_snr_ber(const rs_group_info *group, const branch *p, int receiver,
                             rs_theory *theory)
{
    const jbd_config *c = group->config;
    if (jbd_mirrors() && !jbd_scheme.selects && c->relay_gain == JBD_SUBCARRIER &&
        near(p->relay_power, 1) && p->noise <= 1 / HIGH_SNR)
        rs_theory_add(theory, receiver, "ber", RS_THEORY_APPROXIMATION, "equation (15)",
                      p->noise * (1 + 1 / (2.0 * group->relays)));
}

/* (20), for relays that share unit power. The rival differs in two entries, so that Delta is 16. */
static void add_pep_bound(const rs_group_info *group, const branch *p, rs_theory *theory)
{
    const jbd_config *c = group->config;
    const double size = group->relays, delta = 16;
    const double w = sqrt(2 / size) * (2 + p->noise) / p->noise;
    const double bound = pow(16 * log(w) / w, size) / delta;
    if (c->relay_gain == JBD_AVERAGE && near(size * p->relay_power, 1) && log(w) > 1 && bound < 1)
        rs_theory_add(theory, RS_B, "pep",
                      c->detector == JBD_GENIE ? RS_THEORY_UPPER_BOUND : RS_THEORY_APPROXIMATION,
                      "bound (20)", bound);
}

void jbd_theory(const rs_group_info *group, const rs_plan *plan, rs_theory *theory)
{
    const jbd_config *c = group->config;
    const ofdm_band *band = &jbd_schedule_of(plan)->band;
    for (int receiver = RS_A; receiver <= RS_B; receiver++) {
        branch p;
        if (c->forgetting > 0 || !find_common_branch(group, plan, receiver, &p))
            continue;
        if (has_exact_ber(c, &p))
            rs_theory_add(theory, receiver, "ber", RS_THEORY_EXACT, "exact",
                          exact_ber(group, &p, band_boost(band)));
        if (!is_papers_setup(c, &p) || band_has_guards(band))
            continue;
        add_high_snr_ber(group, &p, receiver, theory);
        if (c->pep && receiver == RS_B)
            add_pep_bound(group, &p, theory);
    }
}
