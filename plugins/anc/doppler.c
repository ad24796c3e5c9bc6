/* The warning that links change too much within a block. */
#include "plan.h"

#include "plugins/common/band_doppler.h"

#include <stdio.h>
#include <string.h>

/* Where the relays' copies can be told apart, the leak of one shift fades with its own signal. The
 * constellation then limits it, not the noise: to this, over the number of points. */
#define SHIFT_LEAK 0.2

/* Passes of cancellation bear this many times the leak. */
#define CANCELLED 5.0

/* No block is advised that leaves fewer subcarriers than this between stated guards. */
enum { FEWEST_ADVISED = 8 };

typedef struct impairment {
    double total, worst; /* 1 is tolerable */
    int from, to;        /* of the worst link */
} impairment;

static impairment impairment_at(const rs_group_info *group, const rs_plan *plan, int terminal)
{
    const anc_config *c = group->config;
    const anc_schedule *s = plan->schedule;
    const double signal[] = {anc_branch_power(group, plan, terminal, 0),
                             anc_branch_power(group, plan, terminal, 1)};
    const double total = signal[0] + signal[1];
    double noise = group->noise[terminal];
    for (int r = 0; r < ANC_RELAYS; r++)
        noise += group->noise[RS_RELAY(r)] * anc_onward_gain(plan, terminal, r);
    const bool separable = s->at[terminal].apart || s->scheme == ANC_STBC;
    impairment h = {0};
    for (int hop = 0; hop < 2 * ANC_RELAYS; hop++) {
        const int r = hop / 2, from = hop % 2 ? RS_RELAY(r) : RS_PARTNER(terminal);
        const int to = hop % 2 ? terminal : RS_RELAY(r);
        const rs_link_info *link = rs_plan_link(plan, from, to);
        const bool steps = link->fading == RS_FADING_BLOCK || link->fading == RS_FADING_BEM;
        if (signal[r] == 0 || (steps && link->main_drift == 0))
            continue;
        const double limit = separable && band_is_one_shift(link, plan->duration)
                                 ? SHIFT_LEAK / (1 << rs_modulation_bits(s->modulation))
                                 : band_tolerable_leak(noise / total);
        const double part = signal[r] / total * band_leak(link, c->subcarriers) /
                            (c->ici_passes ? CANCELLED * limit : limit);
        if (part > h.worst)
            h = (impairment){.total = h.total, .worst = part, .from = from, .to = to};
        h.total += part;
    }
    return h;
}

void anc_warn_of_doppler(const rs_group_info *group, rs_plan *plan)
{
    const anc_config *c = group->config;
    const anc_schedule *s = plan->schedule;
    const impairment a = impairment_at(group, plan, RS_A), b = impairment_at(group, plan, RS_B);
    const impairment h = a.total > b.total ? a : b;
    if (h.total <= 1)
        return;
    const rs_link_info *link = rs_plan_link(plan, h.from, h.to);
    const int most = (int)(c->subcarriers / sqrt(h.total));
    const int guards = c->guard_subcarriers == RS_UNSET ? 0 : 2 * c->guard_subcarriers;
    char fewer[40] = "";
    if (most - guards >= FEWEST_ADVISED)
        snprintf(fewer, sizeof fewer, "subcarriers = %d or fewer, or ", most);
    const char *tracking = band_tracking_advice(link);
    char advice[160]; /* each remedy ends in ", or ", and the last loses that */
    const int length =
        snprintf(advice, sizeof advice, "%s%s%s%s", tracking, *tracking ? "or " : "",
                 !anc_is_delay_tolerant(s->scheme) ? "scheme = \"anc-hd\" with ici_passes = 2, or "
                 : c->ici_passes                   ? ""
                                                   : "ici_passes = 2, or ",
                 fewer);
    rs_plan_warn(plan,
                 "it takes each link to be constant within a block, but the Doppler shift from %s "
                 "to %s is %.2g of the subcarrier spacing; expect an error floor%s%.*s",
                 group->names[h.from], group->names[h.to], link->doppler * c->subcarriers,
                 length ? ". Try " : "", length ? length - (int)strlen(", or ") : 0, advice);
}
