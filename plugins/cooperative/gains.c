#include <assert.h>
#include <math.h>

#include "plugins/cooperative/cooperative.h"

void coop_gain(rs_node *node, int from, int to, size_t i, rs_sample *gain)
{
    rs_known_main_gain(node, from, to, node->plan->sends[from].start + (int64_t)i, gain);
    const float amplitude = (float)sqrt(node->group->power[from]);
    for (size_t lane = 0; lane < node->lanes; lane++)
        gain[lane] *= amplitude;
}

bool coop_is_constant(rs_node *node, int from, int to)
{
    const rs_link_info *link = rs_known_link(node, from, to);
    return !link || link->constant;
}

double coop_snr(double signal, double noise)
{
    return signal > 0 ? signal / (noise + 1e-10 * signal) : 0;
}

void coop_link_snr(rs_node *node, int from, int to, double *snr)
{
    rs_sample gain[RS_MAX_LANES];
    coop_gain(node, from, to, 0, gain);
    for (size_t lane = 0; lane < node->lanes; lane++)
        snr[lane] = coop_snr(rs_abs2(gain[lane]), node->group->noise[to]);
}

void coop_amplification(rs_node *node, int relay, size_t i, float *factor)
{
    const rs_group_info *group = node->group;
    const bool fixed = ((const coop_config *)group->config)->gain == COOP_FIXED;
    const double mean = group->power[RS_A] * rs_mean_gain(node, RS_A, relay);
    const size_t lanes = node->lanes;
    rs_sample gain[RS_MAX_LANES];
    if (!fixed)
        coop_gain(node, RS_A, relay, i, gain);
    for (size_t lane = 0; lane < lanes; lane++) {
        const double heard = (fixed ? mean : rs_abs2(gain[lane])) + group->noise[relay];
        /* The floor is for a tap that a moving path has left, where there is no noise. */
        factor[lane] = heard > 0 ? (float)(1 / sqrt(heard + 1e-12 * mean)) : 0;
    }
}

void coop_branch(rs_node *node, int via, size_t i, rs_sample *gain, double *noise)
{
    assert(via != RS_B && via < node->group->members);
    const rs_group_info *group = node->group;
    const size_t lanes = node->lanes;
    coop_gain(node, via, RS_B, i, gain);
    for (size_t lane = 0; lane < lanes; lane++)
        noise[lane] = group->noise[RS_B];
    if (via == RS_A || coop_decodes(group->config))
        return;
    rs_sample first[RS_MAX_LANES];
    float factor[RS_MAX_LANES] = {0};
    coop_gain(node, RS_A, via, i, first);
    coop_amplification(node, via, i, factor);
    for (size_t lane = 0; lane < lanes; lane++) {
        noise[lane] += rs_abs2(gain[lane]) * factor[lane] * factor[lane] * group->noise[via];
        gain[lane] *= factor[lane] * first[lane];
    }
}

/* Under af the best relay gives the highest SNR, and under df its weaker hop is the strongest. */
void coop_best_relay(rs_node *node, int *best)
{
    assert(node->group->relays > 0);
    const bool decodes = coop_decodes(node->group->config);
    double highest[RS_MAX_LANES] = {0}, noise[RS_MAX_LANES] = {0}, first[RS_MAX_LANES] = {0};
    rs_sample gain[RS_MAX_LANES];
    for (int relay = RS_FIRST_RELAY; relay < node->group->members; relay++) {
        coop_branch(node, relay, 0, gain, noise);
        if (decodes)
            coop_link_snr(node, RS_A, relay, first);
        for (size_t lane = 0; lane < node->lanes; lane++) {
            double snr = coop_snr(rs_abs2(gain[lane]), noise[lane]);
            snr = decodes && first[lane] < snr ? first[lane] : snr;
            if (relay == RS_FIRST_RELAY || snr > highest[lane]) {
                highest[lane] = snr;
                best[lane] = relay;
            }
        }
    }
}
