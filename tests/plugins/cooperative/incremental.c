/* Incremental relaying against its throughput in theory. */
#include <math.h>

#include "tests/support/test.h"

enum { DATA = 32, SLOT = DATA + 32, FRAMES = 4000 };

static double passes_at(double snr)
{
    return pow(1 - erfc(sqrt(snr)) / 2, SLOT);
}

/* By the midpoint rule over the quantiles of the SNR. */
static double passes_in_fading(double mean_snr)
{
    enum { STEPS = 20000 };
    double sum = 0;
    for (int i = 0; i < STEPS; i++)
        sum += passes_at(-mean_snr * log((i + 0.5) / STEPS)) / STEPS;
    return sum;
}

static void run_df(const char *fading, const char *keys)
{
    write_file("s.lua",
               format_text("medium { sample_rate = 1000, snr_db = 5 } node { 'S' } "
                           "node { 'D' } node { 'R1' } node { 'R2' } "
                           "links { delay = 0, fading = '%s' } "
                           "link { 'S', 'R1', gain_db = 60 } link { 'S', 'R2', gain_db = 60 } "
                           "group { scheme = 'df', terminals = { 'S', 'D' }, "
                           "relays = { 'R1', 'R2' }, block_length = %d, %s }",
                           fading, DATA, keys));
    run_ok("relaysim run s.lua -o t.db --force -j 1 --frames %d", FRAMES);
}

/* A frame takes one slot, and the relays' too with the chance that the direct block fails. The
 * relays always decode here, so every slot costs the same energy. */
TEST_EACH(throughput_and_energy_follow_the_direct_link, 4)
{
    const double snr = pow(10, 0.5), fails = 1 - (_i & 1 ? passes_in_fading(snr) : passes_at(snr));
    const int more = _i & 2 ? 1 : 2;
    run_df(_i & 1 ? "static" : "none",
           _i & 2 ? "incremental = true, combining = 'best'" : "incremental = true");
    const double slots = 1 + more * fails, error = 4 * more * sqrt(fails * (1 - fails) / FRAMES);
    const double used =
        DATA / (SLOT * query_number("t.db", "SELECT bits_per_sample FROM error_rates"));
    ck_assert_double_eq_tol(used, slots, error);
    ck_assert_double_eq_tol(query_number("t.db", "SELECT total_ebn0_db FROM error_rates"),
                            5 + 10 * log10(used * SLOT / DATA), 0.01);
    ck_assert_double_eq_tol(
        query_number("t.db", "SELECT value FROM theory WHERE quantity = 'bits_per_sample'"),
        DATA / (SLOT * slots), 1e-4);
}

/* The direct link alone would err some thirty times as often. */
TEST(the_relays_still_help_when_they_are_needed)
{
    run_df("static", "incremental = false");
    const double always = query_number("t.db", "SELECT ber_high FROM error_rates");
    run_df("static", "incremental = true");
    ck_assert_double_lt(query_number("t.db", "SELECT ber_low FROM error_rates"), always);
}
