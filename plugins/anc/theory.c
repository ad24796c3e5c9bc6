#include "theory.h"

#include <math.h>

#include "bounds.h"
#include "plan.h"

static bool nearly_equal(double a, double b)
{
    return fabs(a - b) <= 1e-9 * fabs(a);
}

/* All four links from A to B are Rayleigh, of one kind, and vary only as that kind does. */
static bool fade_alike(const rs_plan *plan, const rs_link_info *model)
{
    for (int hop = 0; hop < 2 * ANC_RELAYS; hop++) {
        const int relay = RS_RELAY(hop / 2);
        const rs_link_info *link =
            hop % 2 ? rs_plan_link(plan, relay, RS_B) : rs_plan_link(plan, RS_A, relay);
        if (link->fading != model->fading || link->k_factor != 0 ||
            (link->fading == RS_FADING_STATIC && !link->constant) ||
            (link->fading == RS_FADING_BEM && !nearly_equal(link->doppler, model->doppler)))
            return false;
    }
    return true;
}

/* The host leaves out all theory where knowledge is inexact or nodes move. */
static bool bounds_hold(const rs_group_info *group, const rs_plan *plan)
{
    const anc_config *c = group->config;
    const anc_reception *at = &((const anc_schedule *)plan->schedule)->at[RS_B];
    const double power = anc_branch_power(group, plan, RS_B, 0);
    return c->pep_blocks.count && !at->apart && at->block_delay != 0 &&
           !band_is_interpolated(group, plan) && group->noise[RS_RELAY(0)] == 0 &&
           group->noise[RS_RELAY(1)] == 0 && group->noise[RS_B] > 0 && power > 0 &&
           nearly_equal(power, anc_branch_power(group, plan, RS_B, 1)) &&
           fade_alike(plan, rs_plan_link(plan, RS_RELAY(0), RS_B));
}

static void add_pep(rs_theory *theory, rs_theory_kind kind, const char *name, double value)
{
    if (isfinite(value))
        rs_theory_add(theory, RS_B, "pep", kind, name, value);
}

static void add_bounds(const rs_group_info *group, const rs_plan *plan, rs_theory *theory)
{
    const anc_config *c = group->config;
    const anc_schedule *s = plan->schedule;
    const anc_reception *at = &s->at[RS_B];
    const rs_link_info *down[] = {rs_plan_link(plan, RS_RELAY(0), RS_B),
                                  rs_plan_link(plan, RS_RELAY(1), RS_B)};
    const rs_span shared = anc_slot_span(at, at->slots - c->blocks); /* the longest kind of slot */
    const anc_pair pair = {
        .config = c,
        .block_delay = (int)at->block_delay,
        .noise = group->noise[RS_B] * (double)(shared.end - shared.start) / c->subcarriers /
                 anc_branch_power(group, plan, RS_B, 0),
    };
    if (down[0]->fading == RS_FADING_STATIC)
        add_pep(theory, RS_THEORY_UPPER_BOUND, "bound (15)", anc_static_bound(&pair));
    if (down[0]->fading == RS_FADING_BLOCK)
        add_pep(theory, RS_THEORY_UPPER_BOUND, "bound (16)", anc_block_bound(&pair));
    if (down[0]->fading != RS_FADING_BEM)
        return;
    const double cycles = down[0]->doppler * (double)s->blocks.period * c->blocks;
    const double terms = ceil(2 * cycles + 1 - 1e-9); /* as the medium rounds it */
    if (terms > ANC_MAX_BEM_TERMS || c->blocks > ANC_MAX_BEM_BLOCKS)
        return;
    add_pep(theory, RS_THEORY_UPPER_BOUND, "Chernoff bound", anc_bem_bound(&pair, (int)terms));
    add_pep(theory, RS_THEORY_APPROXIMATION, "approximation (20)",
            anc_bem_approximation(&pair, (int)terms, down));
}

void anc_theory(const rs_group_info *group, const rs_plan *plan, rs_theory *theory)
{
    for (int x = RS_A; x <= RS_B; x++)
        rs_theory_add(theory, x, "rate", RS_THEORY_EXACT, "symbols per sample",
                      anc_rate(group->config, plan->schedule, x));
    if (bounds_hold(group, plan))
        add_bounds(group, plan, theory);
}
