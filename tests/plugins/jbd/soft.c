/* The ratios, against the errors that they predict. */
#include "core/array.h"
#include "tests/support/ratios.h"

/* The arguments are the noise, the number of relays and keys of the group. Most of the noise is
 * forwarded, and so coloured by the downlinks. */
#define RELAYED                                                                                    \
    "local noise, relays = %g, {} medium { sample_rate = 3000, noise = noise } "                   \
    "node { 'A', power = 2 } node { 'B' } "                                                        \
    "for r = 1, %d do relays[r] = 'R' .. r node { relays[r], power = r, noise = 5 * noise } end "  \
    "links { tap_lags = { 0, 1, 2 }, tap_gains = { 1, 0.8, 0.6 }, fading = 'static' } "            \
    "group { terminals = { 'A', 'B' }, relays = relays, subcarriers = 16, %s }"

typedef struct setup {
    int relays;
    const char *group;
} setup;

static const setup coherent[] = {
    {1, "scheme = 'jbd', modulation = 'qpsk'"},
    {2, "scheme = 'jbd-dstc', modulation = '8psk', guard_subcarriers = 3"},
    {4, "scheme = 'jbd-dstc', code = 'real4'"},
    {3, "scheme = 'relay-select', modulation = 'qpsk', relay_gain = 'subcarrier'"},
    {2, "scheme = 'oneway-af'"},
};

TEST_EACH(coherent_ratios_are_calibrated, RS_COUNT(coherent))
{
    const ratio_run run =
        run_ratios(1500, RELAYED, 0.04, coherent[_i].relays,
                   format_text("detector = 'coherent', blocks = 12, %s", coherent[_i].group));
    assert_calibrated(&run, 0.05); /* for noise that by chance looks like interference */
    assert_soft_beats_hard(&run, 0.3);
}

static const setup differential[] = {
    {1, "scheme = 'jbd', blocks = 40"},
    {1, "scheme = 'jbd', blocks = 10, modulation = 'qpsk'"},
    {2, "scheme = 'jbd', blocks = 20, modulation = '8psk', detector = 'fit'"},
    {1, "scheme = 'jbd', blocks = 20, modulation = 'qpsk', detector = 'genie', forgetting = 0.8"},
    {2, "scheme = 'jbd-dstc', blocks = 40, modulation = 'qpsk'"},
    {2, "scheme = 'jbd-dstc', blocks = 20, detector = 'track'"},
    {4, "scheme = 'jbd-dstc', blocks = 64, code = 'real4', forgetting = 0.5"},
    {2, "scheme = 'relay-select', blocks = 40, relay_gain = 'measured'"},
    {1, "scheme = 'oneway-af', blocks = 2, modulation = 'qpsk'"},
    {1, "scheme = 'oneway-af', blocks = 20, modulation = 'qpsk'"},
    {2, "scheme = 'ddst-feedback-ofdm', blocks = 20, modulation = 'qpsk'"},
};

TEST_EACH(differential_ratios_beat_hard_decisions, RS_COUNT(differential))
{
    const setup *s = &differential[_i];
    const ratio_run noisy = run_ratios(200, RELAYED, 0.02, s->relays, s->group);
    const ratio_run quiet = run_ratios(200, RELAYED, 0.004, s->relays, s->group);
    assert_soft_beats_hard(&noisy, 0);
    assert_soft_beats_hard(&quiet, 0);
}

TEST_EACH(ratios_have_the_signs_of_the_hard_decisions, 3)
{
    const setup *s = &differential[(int[]){0, 3, 10}[_i]];
    ck_assert_double_eq(run_ratios(20, RELAYED, 0.1, s->relays, s->group).wrong,
                        run_bits(20, RELAYED, 0.1, s->relays, s->group).wrong);
}

TEST(ratios_are_sure_without_noise)
{
    const ratio_run run = run_ratios(5, RELAYED, 0.0, 1, "scheme = 'oneway-af', blocks = 4");
    ck_assert_double_gt(run.soft_information, 0.999);
}
