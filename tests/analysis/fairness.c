/* The energy and time that a bit costs, and the queries and plots that use them. */
#include <math.h>
#include <stdlib.h>

#include "tests/analysis/traces.h"

/* With no delay, a frame of `direct` is its symbols and a gap that is the same for all. */
static char *run_schemes(const char *declarations, const char *options)
{
    static const char script[] =
        "local p = params { snr_db = 4, scheme = 'direct', modulation = 'qpsk' }\n"
        "medium { sample_rate = 1000, snr_db = p.snr_db } links { fading = 'none', delay = 0 }\n"
        "node { 'A' } node { 'B' } node { 'R' }\n"
        "group { scheme = p.scheme, terminals = { 'A', 'B' }, block_length = 700,\n"
        "        modulation = p.scheme ~= 'pnc-xor' and p.modulation or nil,\n"
        "        relays = p.scheme ~= 'direct' and { 'R' } or nil }\n";
    write_file("s.lua", format_text("%s%s", script, declarations));
    return run_ok("relaysim run s.lua -o t.db --force -j 1 --frames 100 %s", options);
}

static double first_x(const char *arguments)
{
    const char *script = run_ok("relaysim plot t.db %s -o p.gp && cat p.gp", arguments);
    return strtod(strstr(script, "<< END\n") + strlen("<< END\n"), NULL);
}

TEST(qpsk_and_bpsk_need_the_same_energy_for_a_bit)
{
    run_schemes("", "--sweep snr_db=4:1:8 --sweep modulation=bpsk,qpsk");
    const double half_db = 10 * log10(2);
    ck_assert_double_eq_tol(first_x("ber --x total_ebn0_db --only modulation=qpsk"), 4 - half_db,
                            1e-4);
    ck_assert_double_eq_tol(first_x("ber --x bits_per_sample --only snr_db=4"), 1, 0.01);
    /* Q(sqrt(2 Eb/N0)) is 1e-2 at 4.32 dB. A count of 700 errors is good to 0.07 dB. */
    const char *query = "snr-for-ber --set target=1e-2 --set x=total_ebn0_db";
    ck_assert_double_lt(ask(query, "SELECT max(abs(needed - 4.32)) FROM r"), 4 * 0.07);
    ck_assert_double_eq(ask(query, "SELECT count(needed) FROM r"), 2);
    ck_assert_double_eq_tol(
        ask("snr-for-ber --set target=1e-2", "SELECT max(needed - total_ebn0_db) FROM r"), half_db,
        1e-4);
}

TEST(both_directions_share_the_energy_of_all_nodes)
{
    run_schemes("", "--set scheme=pnc-xor");
    /* Three nodes send a symbol each, in two slots, for one bit each way. */
    ck_assert_double_eq_tol(query_number("t.db", "SELECT max(total_ebn0_db) FROM error_rates"),
                            4 + 10 * log10(1.5), 1e-4);
    ck_assert_double_eq_tol(query_number("t.db", "SELECT min(bits_per_sample) FROM error_rates"), 1,
                            0.01);
}

TEST(a_plot_says_when_its_schemes_cost_differently)
{
    run_schemes("", "--sweep snr_db=0,4 --sweep scheme=direct,af");
    ASSERT_CONTAINS(run_command("relaysim plot t.db ber -o p.gp").err, "--x total_ebn0_db");
    ASSERT_CONTAINS(read_file("p.gp"), "energy per bit differs by 3.0 dB");
    ck_assert_str_eq(run_command("relaysim plot t.db ber --x total_ebn0_db -o p.gp").err, "");
    ck_assert_str_eq(run_command("relaysim plot t.db ber --only scheme=af -o p.gp").err, "");
}

TEST(coded_results_count_only_data_bits)
{
    const char *out = run_schemes("mac { fec = 'conv', word_bits = 64 }", "--sweep snr_db=3,6,20");
    ASSERT_CONTAINS(out, "word errors");
    /* Ten words of 2 (64 + 6) bits fill a frame of 700 symbols. */
    const double ebn0_db = 3 + 10 * log10(700.0 / 640);
    ck_assert_double_eq(query_number("t.db", "SELECT words FROM coded_error_rates"), 1000);
    ck_assert_double_eq(query_number("t.db", "SELECT count(*) FROM error_rates"), 3);
    ck_assert_double_eq_tol(first_x("wer --x total_ebn0_db"), ebn0_db, 1e-4);
    const char *query = "snr-for-ber --set of=wer --set target=0.05";
    ck_assert(ask(query, "SELECT lies_after = 3 AND lies_before = 6 FROM r"));
}

TEST(a_point_without_errors_is_marked_below_every_result)
{
    run_schemes("", "--sweep snr_db=10,30");
    const char *script = run_ok("relaysim plot t.db ber -o p.gp && cat p.gp");
    const double mark = strtod(strstr(script, "using 1:(") + strlen("using 1:("), NULL);
    const double result = query_number("t.db", "SELECT ber FROM error_rates WHERE snr_db = 10");
    ck_assert(query_number("t.db", "SELECT ber_high FROM error_rates WHERE snr_db = 30") > result);
    ck_assert(mark > 0 && mark < result);
}
