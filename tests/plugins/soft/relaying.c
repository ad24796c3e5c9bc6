/* The soft outputs of the single-carrier relaying schemes. */
#include <math.h>

#include "core/array.h"
#include "tests/support/ratios.h"

#define PNC                                                                                        \
    "medium { kind = 'radio', sample_rate = 1e6, %s } node { 'A' } node { 'B', power = 3 } "       \
    "node { 'R', power = 10 } links { %s } "                                                       \
    "group { scheme = 'pnc-xor', terminals = { 'A', 'B' }, relays = 'R' }"

/* The relay is the strongest sender, so most errors are its own. */
TEST_EACH(pnc_xor_counts_the_errors_of_its_relay, 2)
{
    const ratio_run run = run_ratios(1000, PNC, _i ? "snr_db = 5" : "snr_db = -2",
                                     _i ? "fading = 'jakes', doppler = 5000" : "");
    assert_calibrated(&run, 0);
    assert_soft_beats_hard(&run, 0);
}

TEST_EACH(pnc_xor_has_ratios_without_noise_or_signal, 2)
{
    const ratio_run run = run_ratios(10, PNC, "noise = 0", _i ? "connected = false" : "");
    ck_assert_double_eq_tol(run.soft_information, _i ? 0 : 1, 1e-6);
}

/* Linear detectors leave interference that is only nearly Gaussian. Under feedback, so are the
 * errors of earlier symbols, and they depend on the symbol that is being decided. */
static const struct {
    const char *settings;
    double slack;
} coherent[] = {
    {"snr_db = 10, detector = 'zf'", 0},
    {"snr_db = 10, detector = 'mmse'", 0.03},
    {"snr_db = 10", 0.15},
    {"snr_db = 10, scheme = 'dlcstc-loop', direct_link = true", 0.15},
    {"snr_db = 8, scheme = 'dlcstc-hd', modulation = 'bpsk'", 0.15},
    {"snr_db = 16, scheme = 'selfcode', modulation = '16qam'", 0.15},
    {"snr_db = 4, scheme = 'toeplitz', blocks = 2", 0.15},
};

TEST_EACH(the_dlcstc_family_gives_calibrated_ratios, RS_COUNT(coherent))
{
    const ratio_run run = run_ratios(2000, "%s", reference_script("dlcstc", coherent[_i].settings));
    assert_calibrated(&run, coherent[_i].slack);
    assert_soft_beats_hard(&run, 0.25);
}

TEST(cross_talk_that_is_believed_cancelled_lowers_the_ratios)
{
    const ratio_run run = run_ratios(
        1000, "%s", reference_script("dlcstc", "snr_db = 25, scheme = 'crosstalk-cancel'"));
    assert_calibrated(&run, 0.5);
    assert_soft_beats_hard(&run, 0.2);
}

static const struct {
    const char *family, *settings;
} non_coherent[] = {
    {"skew_ddst", "snr_db = 10"},
    {"skew_ddst", "snr_db = 16, code = 'alamouti', modulation = '8psk', blocks = 70"},
    {"skew_ddst", "snr_db = 12, code = 'sp2'"},
    {"skew_ddst", "snr_db = 9, code = 'real4', detector = 'feedback'"},
    {"skew_ddst", "snr_db = 25, fading = 'jakes', doppler = 0.01"},
    {"skew_ddst", "snr_db = 12, scheme = 'ddst-blind', refine = 1"},
    {"ncdstc", "snr_db = 15, scheme = 'ddst-oneway'"},
    {"ncdstc", "snr_db = 22, scheme = 'ddst-feedback'"},
    {"ncdstc", "snr_db = 22, scheme = 'ddst-feedback', detector = 'averaged'"},
    {"ncdstc", "snr_db = 22, scheme = 'ddst-feedback', detector = 'openloop'"},
    {"ncdstc", "snr_db = 20"},
    {"ncdstc", "snr_db = 22, protocol = 'df', encoding = 'matrix'"},
    {"ncdstc", "snr_db = 20, relays = 4"},
    {"ncdstc", "snr_db = 15, direct_link = true, detector = 'averaged'"},
    {"ncdstc", "snr_db = 25, scheme = 'ncdstc-2phase'"},
    {"ncdstc", "snr_db = 25, scheme = 'ncdstc-2phase', protocol = 'df'"},
    {"ncdstc", "snr_db = 22, scheme = 'ncdstc-2phase', access = 'alternating', direct_link = true"},
};

/* Rounding may turn a decision that lies on a boundary. */
TEST_EACH(non_coherent_ratios_beat_their_own_signs, RS_COUNT(non_coherent))
{
    const char *script = reference_script(non_coherent[_i].family, non_coherent[_i].settings);
    const ratio_run soft = run_ratios(1000, "%s", script), hard = run_bits(1000, "%s", script);
    assert_soft_beats_hard(&soft, 0.2);
    ck_assert_double_eq_tol(soft.wrong, hard.wrong, 3);
}

/* The terminal's own noise says nothing here: all of it is forwarded. */
TEST(a_terminal_measures_the_noise_that_relays_forward)
{
    const ratio_run run =
        run_ratios(3000, "%s", reference_script("skew_ddst", "snr_db = 8, relay_power = { 1e4 }"));
    assert_calibrated(&run, 1);
    assert_soft_beats_hard(&run, 0.2);
}

static const char *const groups[] = {
    "scheme = 'ddst-skew'",        "scheme = 'ddst-oneway', blocks = 1",
    "scheme = 'ddst-feedback'",    "scheme = 'ncdstc-3phase', modulation = '64psk'",
    "scheme = 'ncdstc-2phase'",    "scheme = 'dlcstc-hd', modulation = '1024qam'",
    "scheme = 'dlcstc-crosstalk'", "scheme = 'dlcstc-loop', detector = 'zf'",
};

#define TWO_RELAYS                                                                                 \
    "medium { kind = 'radio', sample_rate = 1e6, noise = 0 } "                                     \
    "for _, name in ipairs { 'A', 'B', 'R1', 'R2' } do node { name } end links { %s } "            \
    "group { %s, terminals = { 'A', 'B' }, relays = { 'R1', 'R2' } }"

TEST_EACH(ratios_are_sure_without_noise_and_zero_without_signal, RS_COUNT(groups))
{
    const ratio_run clear = run_ratios(20, TWO_RELAYS, "fading = 'static'", groups[_i]);
    ck_assert_double_eq(clear.wrong, 0);
    ck_assert_double_gt(clear.soft_information, 0.99);
    const ratio_run cut = run_ratios(20, TWO_RELAYS, "connected = false", groups[_i]);
    ck_assert_double_eq_tol(cut.soft_information, 0, 1e-6);
}
