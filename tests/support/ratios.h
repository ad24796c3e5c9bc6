/* Runs a scenario in the test's own process with soft values wanted, and judges the ratios that its
 * scheme delivers. A program that uses this links $(RATIOS_LDADD), with $(HOST_LINK_FLAGS). */
#ifndef RS_TESTS_SUPPORT_RATIOS_H
#define RS_TESTS_SUPPORT_RATIOS_H

#include "tests/support/test.h"

enum { RATIO_BINS = 7 };

/* The bits whose |L| lies in one range. */
typedef struct ratio_bin {
    double bits, wrong;
    double expected;       /* the sum of 1 / (1 + e^|L|) */
    double excess_squares; /* the sum over frames of (wrong - expected)^2 */
} ratio_bin;

/* Over both directions of the scenario's first group. */
typedef struct ratio_run {
    double frames, bits, wrong;
    /* Bits of information in each ratio for a decoder that believes it, 1 - E log2(1 + e^-L) with
     * L positive where it is right; and in its sign alone, 1 - H(BER). */
    double soft_information, hard_information;
    ratio_bin bins[RATIO_BINS];
    const char *warnings; /* a line each */
} ratio_run;

/* Runs at least `frames` independent frames of the script with seed 1. Without `soft` the scheme
 * gets the same bits and channels, and only the counts and warnings are filled in. */
rs_status try_ratios(const char *lua, long frames, bool soft, ratio_run *run, rs_error *err);
ratio_run run_ratios(long frames, const char *lua, ...) RS_PRINTF(2);
ratio_run run_bits(long frames, const char *lua, ...) RS_PRINTF(2);

/* The text of scenarios/reference/FAMILY.lua, with `settings` as in "code = 'sp2', snr_db = 9". */
char *reference_script(const char *family, const char *settings);

/* In each bin, the wrong bits are as many as the ratios say: within four standard errors between
 * frames, beyond a factor of 1 + slack either way. The slack is 0 for exact ratios. */
void assert_calibrated(const ratio_run *run, double slack);

/* The ratios, taken at their word, recover `share` or more of the information that the hard
 * decisions lose. Exact ratios in white noise recover 0.35 at a BER of 0.1, and 0.5 at 0.01. */
void assert_soft_beats_hard(const ratio_run *run, double share);

#endif
