/* Schemes with no equaliser warn when a link's flaw adds errors, and not otherwise. */
#include "core/array.h"
#include "tests/support/ratios.h"

/* A sample is 0.375 m. A moves along the line to the relays, which are together. */
#define LINE                                                                                       \
    "medium { sample_rate = 4000, carrier = 15000, sound_speed = 1500, snr_db = %g, "              \
    "motion = 'continuous' } "                                                                     \
    "node { 'A', mobility = constant_velocity { from = { -%.9g, 0, 0 }, velocity = { %g, 0, 0 } "  \
    "} } node { 'B', position = { 7.5, 0, 0 } } node { 'R1' } node { 'R2' } links { %s } "         \
    "group { terminals = { 'A', 'B' }, %s }"

#define PNC "scheme = 'pnc-xor', relays = 'R1'"
#define ONE_WAY "scheme = 'ddst-oneway', relays = { 'R1', 'R2' }, blocks = 2"
#define ECHO(gain) "tap_lags = { 0, 3 }, tap_gains = { 1, " #gain " }"

static const struct {
    double snr_db, distance, speed;
    const char *links, *group, *warning;
} cases[] = {
    {30, 7.5, 0, "", PNC, NULL},
    {30, 7.51, 0, "", PNC, NULL},
    {30, 7.6875, 0, "", PNC, "falls between samples"},
    {30, 7.6875, 0, "", "scheme = 'direct', modulation = 'bpsk'", NULL},
    {30, 7.6875, 0, "", "scheme = 'direct', modulation = '16qam'", "falls between samples"},
    {30, 7.6875, 5, "", "scheme = 'direct', modulation = '16qam', tracking = 'resample'", NULL},
    {30, 7.6875, 5, "", PNC ", tracking = 'resample'", NULL},
    {30, 7.5, 0, ECHO(0.05), PNC, NULL},
    {30, 7.5, 0, ECHO(0.5), PNC, "needs an OFDM scheme"},
    {-5, 7.5, 0, ECHO(0.5), PNC, NULL},
    {30, 7.6, 0, ECHO(0.5), "scheme = 'direct'", "needs an OFDM scheme"},
    {30, 7.5, 0, ECHO(0.05), "scheme = 'direct'", NULL},
    {30, 7.5, 0, ECHO(0.05), "scheme = 'direct', modulation = '64qam'", "needs an OFDM scheme"},
    {30, 7.5, 0, ECHO(0.05) ", fading = 'static'", "scheme = 'direct'", "needs an OFDM scheme"},
    {30, 7.5, 1e-3, "", ONE_WAY, NULL},
    {30, 7.5, 0.3, "", ONE_WAY, "motion turns the link from A"},
    {30, 7.5, 0, "fading = 'jakes', doppler = 0.01", ONE_WAY, NULL},
    {30, 7.5, 0, "fading = 'jakes', doppler = 2", ONE_WAY, "fades by"},
    {30, 7.5, 0, "tap_lags = { 0, 99 }, tap_gains = { 1, 0.02 }", "scheme = 'toeplitz'", NULL},
    {30, 7.5, 0, "tap_lags = { 0, 99 }, tap_gains = { 1, 0.5 }", "scheme = 'toeplitz'",
     "misses 20 %"},
};

TEST_EACH(a_flaw_is_named_if_it_matters, RS_COUNT(cases))
{
    const ratio_run run = run_bits(1, LINE, cases[_i].snr_db, cases[_i].distance, cases[_i].speed,
                                   cases[_i].links, cases[_i].group);
    if (!cases[_i].warning) {
        ck_assert_str_eq(run.warnings, "");
        return;
    }
    ASSERT_CONTAINS(run.warnings, cases[_i].warning);
    ck_assert_ptr_eq(strchr(run.warnings, '\n'), strrchr(run.warnings, '\n'));
}
