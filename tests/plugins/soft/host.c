/* The host's side of soft decisions. */
#include <math.h>

#include "phy/phy.h"
#include "tests/support/ratios.h"

#define GUESS                                                                                      \
    "medium { kind = 'radio', sample_rate = 1e6, snr_db = 10 } node { 'A' } node { 'B' } "         \
    "group { scheme = 'guess', terminals = { 'A', 'B' }, way = '%s' }"

TEST_EACH(a_ratio_that_is_nan_is_a_fault, 2)
{
    ratio_run run;
    rs_error err;
    ck_assert_int_eq(try_ratios(format_text(GUESS, "nan"), 1, _i, &run, &err), RS_EPLUGIN);
    ASSERT_CONTAINS(err.message, "a ratio that is NaN");
}

TEST(an_infinite_ratio_is_limited)
{
    const ratio_run run = run_ratios(100, GUESS, "certain");
    ck_assert_str_eq(run.warnings, "");
    ck_assert_double_eq_tol(run.soft_information, 1 - run.wrong / run.bits * RS_MAX_RATIO / M_LN2,
                            1e-3);
}

TEST(bits_serve_as_soft_decisions_with_a_warning)
{
    const ratio_run soft = run_ratios(100, GUESS, "bits"), hard = run_bits(100, GUESS, "bits");
    ASSERT_CONTAINS(soft.warnings, "delivers bits and not ratios");
    ck_assert_str_eq(hard.warnings, "");
    ck_assert(soft.bits == 800 && soft.wrong == hard.wrong && isfinite(soft.soft_information));
}
