/* The ratios, against the errors that they predict. */
#include "core/array.h"
#include "tests/support/ratios.h"

/* The arguments are more keys of the links, the delay from R2, and more keys of the group. The
 * relays are noisy and unequal, so that most of the noise is forwarded and coloured. */
#define DIAMOND                                                                                    \
    "medium { sample_rate = 3000, noise = 0.01 } node { 'A', power = 2 } node { 'B' } "            \
    "node { 'R1', noise = 0.3 } node { 'R2', noise = 0.1, power = 3 } "                            \
    "links { tap_lags = { 0, 2, 11 }, tap_gains = { 1, 0.8, 0.9 }, %s } "                          \
    "for _, t in ipairs { 'A', 'B' } do link { 'R2', t, one_way = true, delay = '%d samples' } "   \
    "end group { terminals = { 'A', 'B' }, relays = { 'R1', 'R2' }, subcarriers = 16, "            \
    "blocks = 6, %s }"

/* A period is 54 samples in anc-hd and 76 in anc-fd. */
static const struct {
    const char *link;
    int delay;
    const char *group;
} cases[] = {
    {"fading = 'static'", 0, "scheme = 'anc-hd'"},  /* the copies coincide */
    {"fading = 'block'", 27, "scheme = 'anc-hd'"},  /* they arrive apart */
    {"fading = 'static'", 60, "scheme = 'anc-hd'"}, /* chains, from here on */
    {"fading = 'block'", 100, "scheme = 'anc-hd', modulation = '16qam', guard_subcarriers = 2"},
    {"fading = 'static'", 0, "scheme = 'anc-hd', subcarrier_diversity = true"},
    {"fading = 'static'", 0,
     "scheme = 'anc-fd', subcarrier_diversity = true, guard_subcarriers = 2"},
    {"fading = 'block'", 160, "scheme = 'anc-fd', modulation = '8psk'"},
    {"fading = 'static'", 900, "scheme = 'anc-fd', modulation = 'bpsk'"},
    {"fading = 'static'", 5, "scheme = 'anc-stbc', modulation = '16qam'"},
    {"fading = 'block'", 5, "scheme = 'anc-stbc'"},
    {"fading = 'block'", 5, "scheme = 'anc-ofdm', modulation = '8psk'"},
};

TEST_EACH(ratios_are_calibrated, RS_COUNT(cases))
{
    const ratio_run run =
        run_ratios(1500, DIAMOND, cases[_i].link, cases[_i].delay, cases[_i].group);
    assert_calibrated(&run, 0.05); /* for the noise that is taken to be independent between bins */
    assert_soft_beats_hard(&run, 0.3);
}

TEST_EACH(ratios_allow_for_what_the_model_leaves_out, 2)
{
    const ratio_run run =
        run_ratios(500, DIAMOND, _i ? "fading = 'jakes', doppler = 30" : "fading = 'static'", 60,
                   _i ? "scheme = 'anc-hd'" : "scheme = 'anc-hd', est_error = 0.3");
    assert_soft_beats_hard(&run, 0.1);
}

TEST_EACH(ratios_are_right_without_noise, 4)
{
    const char *scheme = (const char *[]){"anc-fd", "anc-hd", "anc-stbc", "anc-ofdm"}[_i];
    const ratio_run run =
        run_ratios(20,
                   "medium { sample_rate = 3000, noise = 0 } node { 'A' } node { 'B' } node { 'R1' "
                   "} node { 'R2' } links { fading = 'static' } link { 'R2', 'B', delay = '150 "
                   "samples' } link { 'R2', 'A', connected = false } group { scheme = '%s', "
                   "terminals = { 'A', 'B' }, relays = { 'R1', 'R2' } }",
                   scheme);
    ck_assert_double_eq(run.wrong, 0);
    ck_assert_double_gt(run.soft_information, 0.999);
}
