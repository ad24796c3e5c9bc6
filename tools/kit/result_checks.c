/* Whether what a plugin delivers could be right. */
#include <string.h>

#include "core/array.h"
#include "tools/kit/checks.h"

#define FAINT_NOISE 1e-18

static bool completes(suite *s, const trial *setup, trial_outcome *outcome)
{
    *outcome = trial_run(&s->subject, setup);
    return outcome->failure.status == RS_OK || VERDICT(s, false, "%s", outcome->failure.message);
}

/* By more than four standard errors. */
static bool clearly_below(rs_estimate a, rs_estimate b)
{
    return b.value - a.value > 4 * hypot(a.standard_error, b.standard_error);
}

static const rs_estimate guessing = {.value = 0.5};

static bool is_right_without_noise(suite *s)
{
    trial_outcome outcome;
    if (!completes(s, &(trial){.noise = 0}, &outcome))
        return false;
    if (outcome.error_floor)
        return VERDICT(s, true, "it declares a floor, which is %.2g", worst_ber(&outcome));
    return worst_ber(&outcome) == 0 || VERDICT(s, false, "BER %.3g", worst_ber(&outcome));
}

static bool guesses_without_signal(suite *s)
{
    trial_outcome outcome;
    if (!completes(s, &(trial){.noise = 1, .lines = {"links connected=false"}}, &outcome))
        return false;
    for (size_t r = 0; r < outcome.receivers; r++)
        if (clearly_below(outcome.ber[r], guessing) || clearly_below(guessing, outcome.ber[r]))
            return VERDICT(s, false, "BER %.3g with every link cut", outcome.ber[r].value);
    return true;
}

static bool improves_with_snr(suite *s)
{
    enum { STEPS = 4, FIRST_DB = -5, STEP_DB = 12 };
    trial_outcome at[STEPS];
    for (int i = 0; i < STEPS; i++)
        if (!completes(s, &(trial){.noise = pow(10, -(FIRST_DB + i * STEP_DB) / 10.0)}, &at[i]))
            return false;
    bool falls = true;
    size_t shown = 0;
    for (size_t r = 0; r < at[0].receivers && falls; shown = r++) {
        falls = clearly_below(at[STEPS - 1].ber[r], at[0].ber[r]);
        for (int i = 1; i < STEPS; i++)
            falls &= !clearly_below(at[i - 1].ber[r], at[i].ber[r]);
    }
    return VERDICT(s, falls, "BER %.2g, %.2g, %.2g, %.2g from %d dB in steps of %d",
                   at[0].ber[shown].value, at[1].ber[shown].value, at[2].ber[shown].value,
                   at[3].ber[shown].value, FIRST_DB, STEP_DB);
}

static bool repeats(suite *s)
{
    trial_outcome again;
    return completes(s, &(trial){.noise = USUAL_NOISE}, &again) &&
           (again.checksum == s->usual.checksum ||
            VERDICT(s, false, "two runs with one seed differ in their samples or errors"));
}

static bool shares_no_state(suite *s)
{
    if (s->usual.wrote_globals)
        return VERDICT(s, false, "it changed a global or static variable");
    trial setup = {.noise = USUAL_NOISE, .brief = true, .lines = {"study lanes=1"}};
    trial_outcome alone, beside;
    if (!completes(s, &setup, &alone))
        return false;
    setup.twin = true;
    return completes(s, &setup, &beside) &&
           (alone.checksum == beside.checksum ||
            VERDICT(s, false, "a second group that it cannot hear changes its results"));
}

static bool agrees_across_lanes(suite *s)
{
    if (!s->usual.lanes)
        return VERDICT(s, true, "it does not use them");
    trial_outcome one, many;
    if (!completes(s, &(trial){.noise = 10 * USUAL_NOISE, .lines = {"study lanes=1"}}, &one) ||
        !completes(s, &(trial){.noise = 10 * USUAL_NOISE, .lines = {"study lanes=13"}}, &many))
        return false;
    for (size_t r = 0; r < one.receivers; r++)
        if (clearly_below(one.ber[r], many.ber[r]) || clearly_below(many.ber[r], one.ber[r]))
            return VERDICT(s, false, "BER %.3g with one lane and %.3g with 13", one.ber[r].value,
                           many.ber[r].value);
    return true;
}

/* Ratios must come without noise and without signal too, and their signs must be as good as the
 * bits that the scheme delivers otherwise. */
static bool gives_sound_ratios(suite *s)
{
    static const char *const soft = "mac fec=conv decisions=soft word_bits=1";
    trial_outcome bits,
        ratios = trial_run(&s->subject, &(trial){.noise = 10 * USUAL_NOISE, .lines = {soft}});
    if (ratios.failure.status == RS_EINPUT)
        return VERDICT(s, true, "not tried, as %s", ratios.failure.message);
    if (ratios.failure.status != RS_OK)
        return VERDICT(s, false, "%s", ratios.failure.message);
    if (ratios.delivers_bits)
        return VERDICT(s, true, "it delivers bits only; see rs_deliver_soft");
    if (!completes(s, &(trial){.noise = 10 * USUAL_NOISE}, &bits))
        return false;
    for (size_t r = 0; r < bits.receivers; r++)
        if (clearly_below(bits.ber[r], ratios.ber[r]))
            return VERDICT(s, false,
                           "BER %.3g from the signs of its ratios, and %.3g from its bits",
                           ratios.ber[r].value, bits.ber[r].value);
    const trial cut = {.noise = 0, .brief = true, .lines = {soft, "links connected=false"}};
    if (!completes(s, &cut, &ratios) ||
        !completes(s, &(trial){.noise = 0, .brief = true, .lines = {soft}}, &ratios))
        return false;
    return ratios.error_floor || worst_ber(&ratios) == 0 ||
           VERDICT(s, false, "BER %.3g from the signs of its ratios, without noise",
                   worst_ber(&ratios));
}

static bool copes_with_unequal_links(suite *s)
{
    trial_outcome outcome;
    if (!completes(s, &(trial){.noise = FAINT_NOISE, .unequal = true}, &outcome))
        return false;
    /* A floor may swallow the weaker direction, but not both. */
    const bool works = outcome.error_floor
                           ? clearly_below(outcome.ber[0], guessing) ||
                                 clearly_below(outcome.ber[outcome.receivers - 1], guessing)
                           : worst_ber(&outcome) == 0;
    return works || VERDICT(s, false, "BER %.3g with next to no noise", worst_ber(&outcome));
}

static bool copes_with_delays(suite *s)
{
    static const struct {
        const char *what;
        trial setup;
    } cases[] = {
        {"100000 samples on every link", {.brief = true, .lines = {"links delay=100000samples"}}},
        {"1 to 11 samples", {.brief = true, .delay_unit = 1}},
        {"37 to 407 samples", {.brief = true, .delay_unit = 37}},
        {"0 to 370 samples", {.brief = true, .delay_unit = -37}},
        {"0 to 3 samples, drawn for each frame",
         {.lines = {"links delay=random_delay delay.to=3samples"}}},
    };
    int refused = 0, warned = 0;
    for (size_t i = 0; i < RS_COUNT(cases); i++) {
        trial setup = cases[i].setup;
        setup.noise = FAINT_NOISE;
        setup.brief &= !s->usual.error_floor; /* a floor is judged by its rate */
        const trial_outcome outcome = trial_run(&s->subject, &setup);
        const char *message = outcome.failure.message;
        if (outcome.failure.status == RS_EINPUT && strstr(message, " refuses"))
            refused++;
        else if (outcome.failure.status != RS_OK || outcome.deaf)
            return VERDICT(s, false, "with delays of %s: %s", cases[i].what,
                           outcome.deaf ? outcome.warning : message);
        else if (outcome.warning[0])
            warned++;
        else if (outcome.error_floor ? worst_ber(&outcome) > 0.4 : worst_ber(&outcome) > 0)
            return VERDICT(s, false, "with delays of %s: BER %.3g without noise, and no warning",
                           cases[i].what, worst_ber(&outcome));
    }
    return VERDICT(s, true, "%d handled, %d with a warning, %d refused",
                   (int)RS_COUNT(cases) - refused - warned, warned, refused);
}

const conformance_check result_checks[] = {
    {"no errors without noise", is_right_without_noise, false,
     "check the windows' timing, the conjugates and the scale, that a noise variance of 0 "
     "divides nothing, and that what rs_alloc gives is cleared before it is added to; if errors "
     "belong to the scheme, set wiring->error_floor"},
    {"BER 0.5 with no signal", guesses_without_signal, false,
     "bits may reach the receiver only as samples, and a mean gain of 0 must divide nothing"},
    {"errors fall as SNR rises", improves_with_snr, false,
     "check that decisions use what was heard, and how group->noise enters gains and thresholds"},
    {"repeatable from a seed", repeats, false,
     "draw random numbers from rs_node_stream only, and write what rs_alloc gives before reading "
     "it"},
    {"instances share no state", shares_no_state, false,
     "keep all that changes in `self`, and make tables const or build them in `open`"},
    {"one lane agrees with many", agrees_across_lanes, false,
     "index every array of bits, samples and gains as [...][lane], with node->lanes lanes"},
    {"soft outputs agree with the bits", gives_sound_ratios, false,
     "a ratio is ln(P(0) / P(1)), so positive for a 0, and is not NaN where noise or gain is 0"},
    {"unequal powers and link gains", copes_with_unequal_links, false,
     "scale by group->power and each link's mean_gain or known taps; neither is always 1"},
    {"awkward delays are handled or refused", copes_with_delays, false,
     "place every window by rs_plan_link's delay and lags; where that cannot work, refuse with "
     "RS_FAIL or warn with rs_plan_warn"},
    {0},
};
