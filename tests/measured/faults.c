/* What the command says of measured channels, sound and faulty. */
#include <math.h>

#include "core/array.h"
#include "tests/measured/formula.h"
#include "tests/support/test.h"

#define LINK(medium, keys, group)                                                                  \
    "medium { kind = 'acoustic', snr_db = 20, " medium " } node { 'A' } node { 'B' } "             \
    "link { 'A', 'B', " keys " } group { terminals = { 'A', 'B' }, " group " }"
#define BAND "sample_rate = 4000, carrier = 12000"
#define PLAIN LINK(BAND, "channel = measured('sea.mat')", "scheme = 'direct'")
#define WITH(options)                                                                              \
    LINK(BAND, "channel = measured('sea.mat', { " options " })", "scheme = 'direct'")

static const struct {
    formula file;
    const char *damage, *script, *message;
} faults[] = {
    {{0}, "truncate -s 900 sea.mat", PLAIN, "sea.mat: the file is truncated: it has 900 bytes"},
    {{.watermark = true}, "truncate -s -3 sea.mat", PLAIN, "the file is truncated"},
    {{.version_7_3 = true}, "truncate -s -900 sea.mat", PLAIN, "the file is truncated"},
    {{0}, "truncate -s 60 sea.mat", PLAIN, "truncated within its header"},
    {{.watermark = true},
     "dd if=/dev/zero of=sea.mat bs=1 seek=2000 count=40 conv=notrunc",
     PLAIN,
     "the file is damaged"},
    {{0}, "echo 1,2,3 > sea.mat", PLAIN, "not a MATLAB file"},
    {{0}, "truncate -s 128 sea.mat", PLAIN, "it has neither h_hat"},
    {{.without = "h_hat"}, "", PLAIN, "the variable h_hat is missing"},
    {{.version_7_3 = true, .without = "fc"}, "", PLAIN, "the variable params.fc is missing"},
    {{.watermark = true, .without = "V0"}, "", PLAIN, "the variable V0 is missing"},
    {{.version_7_3 = true, .with_nan = "h_hat"}, "", PLAIN, "h_hat(2, 2, 1) is NaN"},
    {{.phase = "phi_hat", .with_nan = "phi_hat"}, "", PLAIN, "phi_hat(2, 2) is NaN"},
    {{.watermark = true, .with_nan = "fs_t"}, "", PLAIN, "fs_t is NaN"},
    {{.watermark = true, .speed = 1500}, "", PLAIN, "V0 is 1500; expected -150 to 150"},
    {{0},
     "",
     LINK("sample_rate = 4000, carrier = 14000", "channel = measured('sea.mat')",
          "scheme = 'direct'"),
     "measured at a carrier of 12000 Hz, and the medium's carrier is 14000 Hz"},
    {{0},
     "",
     LINK("sample_rate = 9000, carrier = 12000", "channel = measured('sea.mat')",
          "scheme = 'direct'"),
     "band is too narrow: it is 8000 Hz wide"},
    {{0}, "", WITH("receiver = 3"), "sea.lua:1: measured: receiver is 3, and the file has 2"},
    {{0}, "", WITH("start = 4"), "start is 4 s, and the file lasts 4 s"},
    {{0}, "", WITH("strat = 1"), "start"},
    {{0},
     "",
     LINK(BAND, "fading = 'static', channel = measured('sea.mat')", "scheme = 'direct'"),
     "brings its own fading"},
    {{0},
     "",
     LINK(BAND, "channel = measured('sea.mat', { receiver = 2 })",
          "scheme = 'zp-ofdm', antennas = 2"),
     "a node has 2 antennas, and its measured channel gives only 1"},
    {{0},
     "",
     LINK(BAND ", motion = 'continuous'", "channel = measured('sea.mat')",
          "scheme = 'zp-ofdm', subcarriers = 512, blocks = 40"),
     "its measured channel lasts 4 s"},
};

TEST_EACH(a_fault_is_named_in_one_line, RS_COUNT(faults))
{
    write_channel("sea.mat", &faults[_i].file);
    write_file("sea.lua", faults[_i].script);
    run_ok("true; %s", faults[_i].damage);
    const command_result result = run_command("relaysim check sea.lua");
    ck_assert_int_eq(result.status, 2);
    ASSERT_CONTAINS(result.err, faults[_i].message);
    ck_assert_msg(strchr(result.err, '\n')[1] == '\0', "%s", result.err);
}

TEST(a_file_is_read_once_whatever_the_options_and_check_says_what_it_held)
{
    write_channel("sea.mat", &(formula){.phase = "phi_hat"});
    write_file("sea.lua", "local other = measured('sea.mat', { receiver = 2, start = 1 }) "
                          "assert(other.receivers == 2 and other.duration == 4) " PLAIN);
    const char *said = run_ok("relaysim check sea.lua");
    ASSERT_CONTAINS(said, "phi_hat gives the phase and the drift in delay");
    ASSERT_CONTAINS(said, "4 s at 25 Hz; 2 receivers; 32 delays at 8000 Hz");
    ck_assert_ptr_null(strstr(strstr(said, "by measured()") + 1, "by measured()"));
}

TEST(libmatio_is_loaded_only_for_a_file_and_is_named_when_it_is_missing)
{
    ck_assert_ptr_null(strstr(run_ok("ldd " RELAYSIM), "matio"));
    write_channel("sea.mat", &(formula){0});
    write_file("sea.lua", PLAIN);
    const command_result alone = run_command("cp " RELAYSIM " alone && ./alone check sea.lua");
    if (alone.status != 0) /* unless an installed one is found */
        ASSERT_CONTAINS(alone.err, "libmatio-dev");
}

TEST(the_trace_holds_the_impulse_response_of_any_link_and_plot_draws_it)
{
    write_channel("sea.mat", &(formula){0});
    write_file("sea.lua", LINK("sample_rate = 8000, carrier = 12000",
                               "delay = '20 ms', channel = measured('sea.mat', { start = 0.5 })",
                               "scheme = 'direct'"));
    run_ok("relaysim run sea.lua -j 1 --frames 1 --trace blocks -o sea.db");
    const char *gain = "SELECT gain_db FROM impulse_responses WHERE abs(delay_s - %.17g) < 1e-9";
    ck_assert_double_eq_tol(query_number("sea.db", gain, 0.02), 10 * log10(1.69 / 1.565), 0.06);
    ck_assert_double_eq_tol(query_number("sea.db", gain, 0.02 + 15.0 / 8000),
                            10 * log10(0.16 / 1.565), 0.06);
    run_ok("relaysim plot sea.db response -o sea.svg");
    ASSERT_CONTAINS(run_command("relaysim plot sea.db response --sender B").err, "can name A to B");

    write_file("taps.lua",
               LINK(BAND, "tap_lags = { 0, 40 }, tap_powers_db = { 0, -12 }", "scheme = 'direct'"));
    run_ok("relaysim run taps.lua -j 1 --frames 1 --trace blocks -o taps.db");
    ck_assert_double_eq_tol(query_number("taps.db", gain, 0.01), -10 * log10(1 + pow(10, 1.2)),
                            0.06);
    run_ok("relaysim plot taps.db response -o taps.gp");
    ASSERT_CONTAINS(read_file("taps.gp"), "$series4 << END\n9.875 0\n");
}

TEST(the_example_gives_the_same_with_any_number_of_workers)
{
    static const char errors[] = "SELECT group_concat(bit_errors) FROM error_rates";
    for (int workers = 1; workers <= 2; workers++)
        run_ok("relaysim run $SOURCE/scenarios/measured.lua --frames 4 -j %d -o %d.db", workers,
               workers);
    ck_assert_str_eq(query_text("1.db", errors), query_text("2.db", errors));
}
