#include "config.h"

enum { MAX_PEP_BLOCKS = 256 }; /* the experiment's cost grows with the square of the blocks */

const rs_param anc_params[] = {
    {RS_PARAM(anc_config, modulation, CHOICE), .fallback = "qpsk", .choices = RS_MODULATION_NAMES,
     .help = "constellation"},
    {RS_PARAM(anc_config, subcarriers, INT), .fallback = "64", .min = 1, .max = RS_MAX_SUBCARRIERS,
     .help = "size of an OFDM block"},
    BAND_GUARD_PARAM(anc_config),
    {RS_PARAM(anc_config, blocks, INT), .fallback = "10", .min = 1, .max = 100000,
     .help = "OFDM blocks in a frame, in each direction"},
    {RS_PARAM(anc_config, cp, INT), .fallback = "auto", .choices = "auto", .min = 0, .max = 1 << 24,
     .unit = RS_UNIT_SAMPLES, .help = "cyclic prefix; auto is the shortest that is always enough"},
    {RS_PARAM(anc_config, relay_gain, CHOICE), .fallback = "average", .choices = "average|fixed",
     .help = "average holds a relay at its nominal power in the long run; fixed is a gain of 1"},
    {RS_PARAM(anc_config, subcarrier_diversity, BOOL), .fallback = "false",
     .help = "the second relay shifts by one subcarrier, and one stays empty "
             "(anc-fd, anc-hd)"},
    {RS_PARAM(anc_config, delay_diversity, BOOL), .fallback = "false",
     .help = "a relay waits for one more block if a block's two copies would coincide "
             "(anc-fd, anc-hd)"},
    {RS_PARAM(anc_config, ici_passes, INT), .fallback = "0", .min = 0, .max = 100,
     .help = "passes that cancel interference between subcarriers (anc-fd, anc-hd)"},
    {RS_PARAM(anc_config, stagger_relays, BOOL), .fallback = "false",
     .help = "time each relay's bursts to miss the other's windows, with a longer prefix if need "
             "be (anc-hd)"},
    {RS_PARAM(anc_config, cancel_direct, BOOL), .fallback = "false",
     .help = "a terminal cancels what it overhears of its partner directly (anc-fd, anc-hd)"},
    {RS_PARAM(anc_config, equal_rate, BOOL), .fallback = "false",
     .help = "enlarge the constellation to reach the rate of anc-hd (anc-stbc, anc-ofdm)"},
    {RS_PARAM(anc_config, baseline_cp, CHOICE), .fallback = "common", .choices = "common|per_phase",
     .help = "whether the uplink and the downlink share one prefix length (anc-stbc, anc-ofdm)"},
    {RS_PARAM(anc_config, measure_sinr, BOOL), .fallback = "false",
     .help = "record the metrics sinr_a_db and sinr_b_db: what each terminal's decisions explain, "
             "over what they leave"},
    {RS_PARAM(anc_config, pep_blocks, INT_LIST), .min = 0, .max = MAX_PEP_BLOCKS - 1,
     .help = "record the metric pep at the second terminal, for a rival sequence that is wrong in "
             "these blocks, counted from 0 (anc-fd, anc-hd)"},
    {0},
};

static rs_status check_two_phase(anc_scheme scheme, const anc_config *c, rs_error *err)
{
    const char *option = c->subcarrier_diversity ? "subcarrier_diversity"
                         : c->delay_diversity    ? "delay_diversity"
                         : c->ici_passes         ? "ici_passes"
                         : c->pep_blocks.count   ? "pep_blocks"
                                                 : NULL;
    if (option)
        return RS_FAIL(err, RS_EINPUT, "%s is for anc-fd and anc-hd only", option);
    if (scheme == ANC_STBC && c->blocks % 2)
        return RS_FAIL(err, RS_EINPUT, "blocks is %d; the code pairs them, so it must be even",
                       c->blocks);
    return RS_OK;
}

static rs_status check_pep(const anc_config *c, rs_error *err)
{
    if (c->subcarrier_diversity)
        return RS_FAIL(err, RS_EINPUT,
                       "pep_blocks follows single subcarriers, which subcarrier_diversity mixes; "
                       "set only one of them");
    if (c->blocks > MAX_PEP_BLOCKS)
        return RS_FAIL(err, RS_EINPUT, "blocks is %d; pep_blocks allows at most %d", c->blocks,
                       MAX_PEP_BLOCKS);
    for (size_t i = 0; i < c->pep_blocks.count; i++)
        if (c->pep_blocks.values[i] >= c->blocks)
            return RS_FAIL(err, RS_EINPUT, "pep_blocks names block %d; expected 0 to %d",
                           c->pep_blocks.values[i], c->blocks - 1);
    return RS_OK;
}

static rs_status check(anc_scheme scheme, const rs_group_info *group, rs_error *err)
{
    const anc_config *c = group->config;
    if (group->relays != ANC_RELAYS)
        return RS_FAIL(err, RS_EINPUT, "it takes exactly 2 relays, and the group has %d",
                       group->relays);
    RS_TRY(band_check(c->subcarriers, c->guard_subcarriers, err));
    if (!anc_is_delay_tolerant(scheme))
        return check_two_phase(scheme, c, err);
    if (c->stagger_relays && scheme == ANC_FD)
        return RS_FAIL(
            err, RS_EINPUT,
            "stagger_relays needs relays that pause, and these listen all the time; take anc-hd");
    return c->pep_blocks.count ? check_pep(c, err) : RS_OK;
}

rs_status anc_wire(anc_scheme scheme, const rs_group_info *group, rs_wiring *wiring, rs_error *err)
{
    const anc_config *c = group->config;
    RS_TRY(check(scheme, group, err));
    for (int terminal = RS_A; terminal <= RS_B; terminal++) {
        wiring->full_duplex[terminal] = anc_is_delay_tolerant(scheme);
        wiring->knows[terminal] = RS_KNOWS_TAPS;
        wiring->cancels[RS_PARTNER(terminal)][terminal] = c->cancel_direct;
        if (c->measure_sinr)
            wiring->metrics[ANC_METRIC_SINR + terminal] =
                (rs_metric){terminal == RS_A ? "sinr_a_db" : "sinr_b_db", RS_METRIC_SINR_DB, 1};
    }
    wiring->free_relay_power = c->relay_gain == ANC_GAIN_FIXED;
    for (int relay = RS_RELAY(0); relay < group->members; relay++) {
        wiring->links[RS_A][relay] = wiring->links[relay][RS_A] = true;
        wiring->links[RS_B][relay] = wiring->links[relay][RS_B] = true;
        wiring->full_duplex[relay] = scheme == ANC_FD;
        wiring->knows[relay] =
            scheme == ANC_FD && !c->delay_diversity ? RS_KNOWS_NOTHING : RS_KNOWS_DELAYS;
    }
    if (c->pep_blocks.count)
        wiring->metrics[ANC_METRIC_PEP] = (rs_metric){"pep", RS_METRIC_PAIRWISE, c->blocks + 1};
    return RS_OK;
}
