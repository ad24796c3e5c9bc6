/* The 95 % intervals, against known limits and against closed forms with the real simulator. */
#include <gsl/gsl_errno.h>
#include <math.h>

#include "core/array.h"
#include "core/statistics.h"
#include "tests/study/rig.h"

static rs_estimate frames_lost(double lost, double frames)
{
    const rs_ratio sums = {frames, frames, lost, frames, lost, lost, fmin(lost, 1)};
    return rs_estimate_error_rate(&(rs_error_counts){&sums, NULL, lost, 1, 0});
}

TEST(rare_independent_errors_get_the_exact_poisson_limits)
{
    static const double limits[][3] = {
        {0, 0, 3.6889}, {1, 0.0253, 5.5716}, {10, 4.7954, 18.3904}, {100, 81.364, 121.627}};
    for (size_t i = 0; i < RS_COUNT(limits); i++) {
        const double n = 1e7;
        const rs_estimate rare = frames_lost(limits[i][0], n),
                          usual = frames_lost(n - limits[i][0], n);
        ck_assert_double_eq_tol(rare.low * n, limits[i][1], 0.01);
        ck_assert_double_eq_tol(rare.high * n, limits[i][2], 0.01);
        ck_assert_double_eq_tol((1 - usual.low) * n, limits[i][2], 0.01);
    }
}

TEST(one_frame_has_no_spread)
{
    const rs_estimate one = frames_lost(1, 1);
    ck_assert(isnan(one.standard_error) && one.low == 0 && one.high == 1);
}

TEST(a_mean_gets_students_interval)
{
    rs_ratio sums = {0};
    for (int i = 1; i <= 5; i++) {
        const rs_ratio one = rs_ratio_of_one(1, i);
        rs_ratio_add(&sums, &one);
    }
    ck_assert_double_eq_tol(rs_estimate_mean(&sums).high, 3 + 2.7764 * sqrt(2.5 / 5), 1e-4);
}

TEST(a_rare_probability_gets_the_poisson_limits)
{
    const rs_estimate rare =
        rs_estimate_probability(&(rs_ratio){3000, 3000, 1, 3000, 1, 1, 0}, NULL, 0);
    ck_assert_double_eq_tol(rare.low * 3000, 0.0253, 0.001);
    ck_assert_double_eq_tol(rare.high * 3000, 5.5716, 0.01);
    const rs_estimate none =
        rs_estimate_probability(&(rs_ratio){3000, 3000, 0, 3000, 0, 0, 0}, NULL, 0);
    ck_assert_double_eq_tol(none.high * 3000, 3.6889, 0.01);
}

/* Under GSL's own handler, which aborts. Two frames give gamma shapes from 0.02 to over 50. */
TEST(no_counts_reach_the_error_handler_of_gsl)
{
    gsl_set_error_handler(NULL);
    for (int errors = 0; errors <= 1000; errors++) {
        rs_ratio frames = rs_ratio_of_one(2000, 200);
        const rs_ratio second = rs_ratio_of_one(2000, errors);
        rs_ratio_add(&frames, &second);
        const rs_estimate ber =
            rs_estimate_error_rate(&(rs_error_counts){&frames, NULL, 2, 0.5, 0});
        ck_assert(ber.low >= 0 && ber.low < ber.value && ber.value < ber.high && ber.high <= 1);
    }
    for (int units = 2; units <= 10002; units++) {
        const rs_estimate mean = rs_estimate_mean(&(rs_ratio){units, units, 0, units, 0, units, 0});
        const double factor = mean.high / mean.standard_error;
        ck_assert(factor > 1.96 && factor < 12.71);
    }
}

static double coverage(double truth)
{
    return query_number("link.db", "SELECT avg(%.9g BETWEEN ber_low AND ber_high) FROM error_rates",
                        truth);
}

static const struct {
    double snr_db;
    int length, frames;
    double fewest, most; /* frames in error, on average */
} slow_fading[] = {
    {20, 200, 100, 3, 5},
    {15, 1000, 50, 6, 10},
    {10, 50, 300, 60, 85},
};

/* Each seed is a point. A coverage of 97 % is four standard errors above the limit. */
TEST_EACH(intervals_cover_the_truth_in_slow_fading, RS_COUNT(slow_fading))
{
    const double snr = pow(10, slow_fading[_i].snr_db / 10),
                 truth = (1 - sqrt(snr / (1 + snr))) / 2;
    write_scenarios();
    run_ok(RUN_LINK "--sweep seed=1:1:300 --set snr_db=%g --set length=%d --frames %d",
           slow_fading[_i].snr_db, slow_fading[_i].length, slow_fading[_i].frames);
    const double in_error = query_number("link.db", "SELECT avg(error_frames) FROM error_rates");
    ck_assert(in_error > slow_fading[_i].fewest && in_error < slow_fading[_i].most);
    ck_assert_double_ge(coverage(truth), 0.93);
    if (in_error > 50) { /* and then it is no longer much wider than the spread between seeds */
        const double spread = sqrt(query_number(
            "link.db", "SELECT avg((ber - %.9g) * (ber - %.9g)) FROM error_rates", truth, truth));
        ck_assert_double_lt(
            query_number("link.db", "SELECT avg(ber_high - ber_low) FROM error_rates"),
            1.3 * 2 * 1.96 * spread);
    }
}

/* With twelve errors in every frame, and with one error in every sixth. */
TEST_EACH(intervals_are_near_the_binomial_in_white_noise, 2)
{
    const double snr_db = _i ? 8 : 4, truth = erfc(sqrt(pow(10, snr_db / 10))) / 2;
    write_scenarios();
    run_ok(RUN_LINK "--sweep seed=1:1:20 --set fading=none --set snr_db=%g --set length=1000 "
                    "--frames 200",
           snr_db);
    const double width = query_number("link.db", "SELECT avg(ber_high - ber_low) FROM error_rates");
    const double binomial = 2 * 1.96 * sqrt(truth * (1 - truth) / 2e5);
    ck_assert(width > 0.95 * binomial && width < 1.25 * binomial);
}
