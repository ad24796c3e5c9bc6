/* Alpha-stable noise. */
#include <math.h>

#include "tests/phy/listening.h"

#define NUMBER(...) query_number("t.db", __VA_ARGS__)

static const double alphas[] = {0.6, 1, 1.5, 1.9, 2};

/* A mean of cosines has a standard error of at most 1 / sqrt(count). */
TEST_EACH(the_noise_has_its_characteristic_function_in_every_direction, 5)
{
    const double alpha = alphas[_i], noise = 9;
    listen_to("medium { noise = %g, noise_alpha = %g }", noise, alpha);
    for (int step = 0; step < 6; step++) {
        const double w = 0.15 * (step + 1);
        const rs_complex direction = cexp(CMPLX(0, step * M_PI / 7));
        double mean = 0;
        for (size_t i = 0; i < LISTENED; i++)
            mean += cos(w * creal(listened[i] * direction)) / LISTENED;
        ck_assert_double_eq_tol(mean, exp(-pow(w * sqrt(noise) / 2, alpha)), 4 / sqrt(LISTENED));
    }
}

static void run_bpsk(double alpha, double snr_db, const char *options)
{
    write_file("s.lua", format_text("medium { sample_rate = 1000, snr_db = %g, noise_alpha = %g } "
                                    "node { 'A' } node { 'B' } group { scheme = 'direct', "
                                    "terminals = { 'A', 'B' }, modulation = 'bpsk' }",
                                    snr_db, alpha));
    run_ok("relaysim run s.lua -o t.db --force --frames 30000 %s", options);
}

TEST_EACH(bpsk_in_cauchy_noise_meets_its_closed_form, 3)
{
    const double snr_db = 20.0 * _i, scale = pow(10, -snr_db / 20) / 2;
    run_bpsk(1, snr_db, "-j 1");
    ck_assert_double_eq_tol(NUMBER("SELECT ber FROM error_rates"), 0.5 - atan(1 / scale) / M_PI,
                            4 * NUMBER("SELECT ber_stderr FROM error_rates"));
    ck_assert_double_eq(NUMBER("SELECT count(*) FROM theory"), 0);
}

TEST(workers_agree_on_the_impulses)
{
    run_bpsk(1.3, 10, "-j 1");
    const double errors = NUMBER("SELECT bit_errors FROM error_rates");
    run_bpsk(1.3, 10, "-j 3");
    ck_assert_double_eq(NUMBER("SELECT bit_errors FROM error_rates"), errors);
}

static const char *const groups[] = {
    "'direct', modulation = '16qam'",
    "'zp-ofdm'",
    "'af', relays = { 'R1', 'R2' }",
    "'df', relays = { 'R1', 'R2' }",
    "'pnc-xor', relays = { 'R1' }",
    "'anc-hd', relays = { 'R1', 'R2' }, pilots = 16",
    "'anc-fd', relays = { 'R1', 'R2' }",
    "'jbd', relays = { 'R1' }",
    "'jbd-dstc', relays = { 'R1', 'R2' }",
    "'ddst-skew', relays = { 'R1', 'R2' }",
    "'ncdstc-3phase', relays = { 'R1', 'R2' }",
    "'dlcstc-hd', relays = { 'R1', 'R2' }",
};

TEST_EACH(the_largest_impulses_fail_no_scheme, sizeof groups / sizeof *groups)
{
    write_file("s.lua",
               format_text("medium { sample_rate = 4000, snr_db = 0, noise_alpha = 0.1 } "
                           "node { 'A' } node { 'B' } node { 'R1' } node { 'R2' } "
                           "links { fading = 'static' } "
                           "group { terminals = { 'A', 'B' }, scheme = %s } "
                           "mac { fec = 'conv', decisions = 'soft' } study { duration = 20 } "
                           "flow { 'A', 'B', bytes = 8, arrivals = saturated {} }",
                           groups[_i]));
    run_ok("relaysim run s.lua -o t.db -j 1 --replications 1");
    ck_assert_double_gt(NUMBER("SELECT max(ber) FROM error_rates"), 0.1);
}
