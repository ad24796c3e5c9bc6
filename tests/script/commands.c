/* relaysim check and relaysim schemes. */
#include <stdlib.h>

#include "tests/script/fixture.h"

TEST(check_prints_each_link_at_the_time_asked_for)
{
    write_file("s.lua", "medium { sample_rate = '1khz', carrier = '25 kHz', absorption = 'none',\n"
                        "         noise_density = 40 }\n"
                        "node { 'A', source_level = 150, mobility = constant_velocity {\n"
                        "       from = { 1120, 0, -9 }, velocity = { -2, 0, 0 } } }\n"
                        "node { 'B', position = { 0, 0, -9 } }\n"
                        "links { spreading = 2, tap_lags = { 0, 4 } }\n"
                        "group { scheme = 'direct', terminals = { 'A', 'B' } }\n");
    char *row = run_ok("relaysim check s.lua --at 1min | sed -n 's/^  A  *B  //p'");
    /* distance, delay, samples, loss, spread, taps, Doppler, SNR */
    const double expected[] = {1000, 1000 / 1500.0,      667,          60, 0.004,
                               2,    25000 * 2 / 1498.0, 150 - 60 - 70};
    for (size_t i = 0; i < RS_COUNT(expected); i++)
        ck_assert_double_eq_tol(strtod(row, &row), expected[i], 1e-4 * expected[i]);
}

TEST(check_shows_the_chosen_point_and_prints_once_for_each)
{
    write_file("s.lua", SMALL_SCENARIO "local p = params { g = 0 }\nlinks { gain_db = p.g }\n"
                                       "print('g is', p.g) study { sweep = { g = { -3, -4 } } }");
    const char *out = run_ok("relaysim check s.lua --point 2");
    ck_assert_ptr_eq(strstr(out, "g is\t-3\ng is\t-4\ns.lua has 2 points, all valid"), out);
    ASSERT_CONTAINS(out, " 6.00  none");
    ck_assert_int_eq(run_command("relaysim check s.lua --point 3").status, 2);
    ck_assert_int_eq(run_command("relaysim check s.lua --at -1").status, 2);
}

TEST(check_prints_a_schemes_warnings)
{
    ASSERT_CONTAINS(run_ok("relaysim check $SOURCE/scenarios/reference/jbd.lua --set cp1=0"),
                    "warning: ");
}

TEST(check_cuts_a_large_network_short_but_keeps_its_warnings)
{
    write_file("s.lua", "medium { sample_rate = 1000, snr_db = 10 } links { tap_lags = { 0, 3 } }\n"
                        "for i = 1, 20 do node { 'A' .. i } node { 'B' .. i } node { 'R' .. i }\n"
                        "  group { scheme = 'jbd', terminals = { 'A' .. i, 'B' .. i },\n"
                        "          relays = { 'R' .. i }, cp1 = i == 20 and 0 or nil } end");
    const char *out = run_ok("relaysim check s.lua");
    ASSERT_CONTAINS(out, "44 more of the 60 nodes");
    ASSERT_CONTAINS(out, "19 more of the 20 groups");
    ASSERT_CONTAINS(out, "warning, in group A20-B20: ");
    ck_assert_uint_lt(strlen(out), 6000);
    const char *all = run_ok("relaysim check s.lua --all");
    ASSERT_CONTAINS(all, "Group A20-B20");
    ck_assert_ptr_null(strstr(all, "--all"));
}

TEST(schemes_lists_plugins_and_their_keys)
{
    write_file("broken.so", "no plugin");
    const char *list = run_ok("relaysim schemes --plugin-path .");
    ASSERT_CONTAINS(list, "\ndirect ");
    ASSERT_CONTAINS(list, "unusable");
    ASSERT_CONTAINS(run_ok("relaysim schemes jbd"), "subcarriers = 64  (whole number from 1 to");
    const command_result unknown = run_command("relaysim schemes jdb");
    ck_assert_int_eq(unknown.status, 2);
    ASSERT_CONTAINS(unknown.err, "'jbd'");
}
