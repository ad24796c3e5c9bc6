#include "plan.h"

#include <inttypes.h>
#include <math.h>

enum { MAX_BURST_SAMPLES = 1 << 26 };

static const rs_link_info *uplink(const rs_plan *plan, int terminal, int relay)
{
    return rs_plan_link(plan, terminal, RS_RELAY(relay));
}

static const rs_link_info *downlink(const rs_plan *plan, int terminal, int relay)
{
    return rs_plan_link(plan, RS_RELAY(relay), terminal);
}

/* For a link that is there only if it is overheard. */
static double gain_of(const rs_plan *plan, int from, int to)
{
    const rs_link_info *link = rs_plan_link(plan, from, to);
    return link ? link->mean_gain : 0;
}

/* A cut link takes the timing of the other link into the same node, and so costs no prefix. */
static void take_timing(const rs_link_info *link, const rs_link_info *other, int64_t *delay,
                        int64_t *spread)
{
    const rs_link_info *timed = link->mean_gain > 0 ? link : other;
    *delay = timed->mean_gain > 0 ? timed->delay : 0;
    *spread = timed->mean_gain > 0 ? timed->spread : 0;
}

static anc_geometry geometry_of(const rs_group_info *group, const rs_plan *plan)
{
    anc_geometry g = {.interpolated = band_is_interpolated(group, plan)};
    for (int x = RS_A; x <= RS_B; x++) {
        for (int r = 0; r < ANC_RELAYS; r++) {
            const rs_link_info *partners = uplink(plan, RS_PARTNER(x), r);
            const rs_link_info *down = downlink(plan, x, r);
            take_timing(uplink(plan, x, r), partners, &g.up_delay[x][r], &g.up_spread[x][r]);
            take_timing(down, downlink(plan, x, 1 - r), &g.down_delay[x][r], &g.down_spread[x][r]);
            g.cut[x][r] = partners->mean_gain == 0 || down->mean_gain == 0;
        }
    }
    g.direct = gain_of(plan, RS_A, RS_B) > 0 || gain_of(plan, RS_B, RS_A) > 0;
    for (int r = 0; r < ANC_RELAYS; r++) {
        const rs_link_info *across = rs_plan_link(plan, RS_RELAY(r), RS_RELAY(1 - r));
        if (across && across->mean_gain > 0)
            g.overheard[r] = (rs_span){across->delay, across->delay + across->spread + 1};
    }
    return g;
}

static double relay_gain(const rs_group_info *group, rs_plan *plan, int relay)
{
    const anc_config *c = group->config;
    double heard = group->noise[RS_RELAY(relay)];
    for (int x = RS_A; x <= RS_B; x++)
        heard += group->power[x] * uplink(plan, x, relay)->mean_gain;
    const double excess = heard / group->power[RS_RELAY(relay)];
    if (c->relay_gain == ANC_GAIN_AVERAGE)
        return excess > 0 ? 1 / sqrt(excess) : 0;
    if (excess > 10)
        rs_plan_warn(plan, "with relay_gain = \"fixed\", %s sends %.0f dB above its nominal power",
                     group->names[RS_RELAY(relay)], 10 * log10(excess));
    return 1;
}

double anc_onward_gain(const rs_plan *plan, int terminal, int relay)
{
    const anc_schedule *s = plan->schedule;
    const double gain = s->relay[relay].gain;
    return gain * gain * downlink(plan, terminal, relay)->mean_gain;
}

double anc_branch_power(const rs_group_info *group, const rs_plan *plan, int terminal, int relay)
{
    const anc_schedule *s = plan->schedule;
    const int partner = RS_PARTNER(terminal);
    return band_boost(&s->band) * group->power[partner] * uplink(plan, partner, relay)->mean_gain *
           anc_onward_gain(plan, terminal, relay);
}

/* Half-duplex relays whose bursts arrive apart each bring their own noise, which can differ by far
 * more than their signals do. Full-duplex relays are both heard in every slot. */
static void weigh_copies(const rs_group_info *group, const rs_plan *plan, int terminal)
{
    const anc_config *c = group->config;
    anc_schedule *s = plan->schedule;
    anc_reception *at = &s->at[terminal];
    double noise[ANC_RELAYS];
    for (int r = 0; r < ANC_RELAYS; r++)
        noise[r] = group->noise[terminal] * (double)at->copies[r].length / c->subcarriers +
                   group->noise[RS_RELAY(r)] * anc_onward_gain(plan, terminal, r);
    const double total = noise[0] + noise[1];
    for (int r = 0; r < ANC_RELAYS; r++)
        at->weight[r] =
            s->scheme == ANC_HD && total > 0 ? (float)fmax(noise[1 - r] / total, 1e-12) : 1;
}

static void set_levels(const rs_group_info *group, rs_plan *plan)
{
    anc_schedule *s = plan->schedule;
    for (int r = 0; r < ANC_RELAYS; r++)
        s->relay[r].gain = (float)relay_gain(group, plan, r);
    for (int x = RS_A; x <= RS_B; x++) {
        const double power =
            anc_branch_power(group, plan, x, 0) + anc_branch_power(group, plan, x, 1);
        s->at[x].scale = power > 0 ? (float)(1 / sqrt(fmax(power, 1e-60))) : 1;
        if (power == 0)
            rs_plan_warn(plan, "no relay connects %s to %s, so its bits are guessed",
                         group->names[RS_PARTNER(x)], group->names[x]);
        weigh_copies(group, plan, x);
    }
}

/* The host says which unwired links matter. This names the cure, for those above the noise. */
static void warn_of_overhearing(const rs_group_info *group, rs_plan *plan)
{
    const anc_config *c = group->config;
    const anc_schedule *s = plan->schedule;
    bool across = false, direct = false;
    for (int i = 0; anc_is_delay_tolerant(s->scheme) && i < 2; i++) {
        const int relay = RS_RELAY(i), other = RS_RELAY(1 - i), partner = RS_PARTNER(i);
        across |= !c->stagger_relays &&
                  group->power[other] * gain_of(plan, other, relay) > group->noise[relay];
        direct |= !c->cancel_direct &&
                  group->power[partner] * gain_of(plan, partner, i) > group->noise[i];
    }
    if (across)
        rs_plan_warn(plan,
                     "the relays are in range of each other; %sstagger_relays = true keeps each "
                     "from forwarding the other's bursts",
                     s->scheme == ANC_FD ? "scheme = \"anc-hd\" with " : "");
    if (direct)
        rs_plan_warn(plan, "the terminals are in range of each other; cancel_direct = true removes "
                           "what they overhear");
}

/* Block fading changes between the blocks that a link's receiver decodes, never within one. */
static void describe_links(const rs_group_info *group, rs_plan *plan)
{
    const anc_config *c = group->config;
    const anc_schedule *s = plan->schedule;
    for (int x = RS_A; x <= RS_B; x++) {
        for (int r = 0; r < ANC_RELAYS; r++) {
            rs_plan_fading_blocks(plan, x, RS_RELAY(r), 0, s->blocks.period, c->blocks);
            rs_plan_fading_blocks(plan, RS_RELAY(r), x, s->relay[r].departure[RS_PARTNER(x)],
                                  s->at[x].copies[r].period, c->blocks);
        }
    }
}

static void describe_frame(const rs_group_info *group, rs_plan *plan)
{
    const anc_config *c = group->config;
    const anc_schedule *s = plan->schedule;
    plan->bits_per_symbol = rs_modulation_bits(s->modulation);
    plan->dft_size = c->subcarriers;
    plan->first_subcarrier = (int)(s->band.first + anc_first_data(s));
    plan->subcarriers = (int)s->band.used - c->subcarrier_diversity;
    for (int x = RS_A; x <= RS_B; x++) {
        plan->blocks[x] = (size_t)c->blocks;
        plan->bits[x] = (size_t)c->blocks * (size_t)(plan->subcarriers * plan->bits_per_symbol);
        plan->sends[x] = anc_train_span(&s->blocks);
        plan->listens[x] = anc_reception_span(&s->at[x]);
    }
    for (int r = 0; r < ANC_RELAYS; r++) {
        plan->sends[RS_RELAY(r)] = anc_train_span(&s->relay[r].sends);
        plan->listens[RS_RELAY(r)] = anc_train_span(&s->relay[r].listens);
    }
    for (int member = 0; member < group->members; member++)
        plan->duration =
            max64(plan->duration, max64(plan->sends[member].end, plan->listens[member].end));
}

rs_status anc_plan(anc_scheme scheme, const rs_group_info *group, rs_plan *plan, rs_error *err)
{
    anc_schedule *s = plan->schedule;
    const anc_geometry geometry = geometry_of(group, plan);
    RS_TRY(anc_schedule_make(scheme, group->config, &geometry, s, err));
    const int64_t period = max64(s->blocks.period, s->relay[0].sends.period);
    if (period > MAX_BURST_SAMPLES / s->blocks.count)
        return RS_FAIL(err, RS_EINPUT,
                       "%" PRId64 " blocks of %" PRId64 " samples, prefix included, exceed the "
                       "limit of %d samples in a frame",
                       s->blocks.count, period, MAX_BURST_SAMPLES);
    set_levels(group, plan);
    describe_links(group, plan);
    describe_frame(group, plan);
    anc_warn_of_doppler(group, plan);
    warn_of_overhearing(group, plan);
    band_warn_of_edges(group, plan, &s->band);
    return RS_OK;
}
