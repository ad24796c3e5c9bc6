#include "plugins/ddst/ddst.h"

#include <math.h>

int antennas_of(const config *c, int r)
{
    return c->antennas.count == 0 ? 1 : c->antennas.values[c->antennas.count == 1 ? 0 : r];
}

double echo_share(const config *c)
{
    return c->spatial == IDENTITY ? c->zeta : 0;
}

rs_status ddst_wire(const rs_group_info *group, rs_wiring *wiring, rs_error *err)
{
    const config *c = group->config;
    RS_TRY(codebook_check(c->code, c->modulation, c->sp2_psk, err));
    if (group->relays != rs_code_size(c->code))
        return RS_FAIL(err, RS_EINPUT, "this code takes %d relays, and the group has %d",
                       rs_code_size(c->code), group->relays);
    if (c->forgetting >= 1)
        return RS_FAIL(err, RS_EINPUT, "forgetting is %g; it must be below 1", c->forgetting);
    rounds_wire(group, wiring);
    if (c->measure_sinr)
        wiring->metrics[0] = (rs_metric){SINR_METRIC, RS_METRIC_SINR_DB, group->relays};
    return RS_OK;
}

void ddst_plan(const rs_group_info *group, bool sends_conjugate, int echo_blocks, rs_plan *plan)
{
    const config *c = group->config;
    const int size = group->relays;
    const round_layout layout = {
        .slots = {[UPLINK] = {TERMINALS, RELAYS, sends_conjugate ? 2 * size : size},
                  [DOWNLINK] = {RELAYS, TERMINALS, size}},
        .modulation = c->code == RS_SP2 ? RS_16PSK : c->modulation,
        .memory = fmax(c->detector == FEEDBACK ? 1 / (1 - c->forgetting) : 1, echo_blocks / 4.0)};
    rounds_plan(group, &layout, c->blocks, plan);
    plan->blocks[RS_A] = plan->blocks[RS_B] = (size_t)c->blocks - 1;
    plan->bits[RS_A] = plan->bits[RS_B] = plan->blocks[RS_A] * codebook_of(c).bits;
}
