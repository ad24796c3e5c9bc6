/* The checks, links and knowledge that follow from the parameters alone. */
#include "family.h"

static rs_status check_code(const rs_group_info *group, rs_error *err)
{
    const jbd_config *c = group->config;
    const int size = rs_code_size(c->code);
    if (group->relays != size)
        return RS_FAIL(err, RS_EINPUT,
                       "the code takes %d relays, and the group has %d; real4 is for 4, "
                       "alamouti and real2 are for 2",
                       size, group->relays);
    if (c->code != RS_ALAMOUTI && c->modulation != RS_BPSK)
        return RS_FAIL(err, RS_EINPUT, "a real code is unitary only with modulation = bpsk");
    if (c->blocks % size != 0 || c->blocks < 2 * size)
        return RS_FAIL(err, RS_EINPUT,
                       "blocks is %d; expected a multiple of the code's %d, and at "
                       "least %d for the reference and one group of data",
                       c->blocks, size, 2 * size);
    return RS_OK;
}

static rs_status check_detector(const jbd_config *c, rs_error *err)
{
    if (c->relay_gain == JBD_MEASURED && jbd_knows_echo(c))
        return RS_FAIL(err, RS_EINPUT,
                       "relay_gain = measured is private to the relay, so a genie or "
                       "coherent detector cannot know it; take relay_gain = subcarrier");
    if (c->relay_gain == JBD_MEASURED && jbd_scheme.feedback)
        return RS_FAIL(err, RS_EINPUT,
                       "relay_gain = measured needs blocks of one power, and here "
                       "the references are sent alone; take relay_gain = subcarrier");
    if (c->forgetting >= 1)
        return RS_FAIL(err, RS_EINPUT, "forgetting is %g; expected less than 1", c->forgetting);
    if (c->forgetting > 0 && c->detector == JBD_COHERENT)
        return RS_FAIL(err, RS_EINPUT,
                       "forgetting is %g, but the coherent detector has no "
                       "differential reference; expected 0",
                       c->forgetting);
    return RS_OK;
}

rs_status jbd_wire(const rs_group_info *group, rs_wiring *wiring, rs_error *err)
{
    const jbd_config *c = group->config;
    if (group->relays < 1)
        return RS_FAIL(err, RS_EINPUT, "it needs at least one relay, and the group has none");
    if (jbd_scheme.coded)
        RS_TRY(check_code(group, err));
    RS_TRY(check_detector(c, err));
    RS_TRY(band_check(c->subcarriers, c->guard_subcarriers, err));

    for (int relay = RS_FIRST_RELAY; relay < group->members; relay++) {
        for (int t = RS_A; t <= RS_B; t++)
            wiring->links[t][relay] = wiring->links[relay][t] = true;
        if (jbd_scheme.selects || c->relay_gain == JBD_SUBCARRIER)
            wiring->knows[relay] = RS_KNOWS_TAPS;
    }
    if (jbd_knows_echo(c))
        wiring->knows[RS_A] = wiring->knows[RS_B] = RS_KNOWS_TAPS;
    wiring->reciprocal = jbd_scheme.selects || (jbd_mirrors() && c->detector == JBD_BLIND);
    wiring->error_floor = jbd_subtracts_echo() && !jbd_knows_echo(c);
    wiring->free_relay_power = c->relay_gain == JBD_FIXED;
    if (c->pep)
        wiring->metrics[JBD_PEP_METRIC] = (rs_metric){"pep", RS_METRIC_PAIRWISE, JBD_PEP_TERMS};
    return RS_OK;
}
