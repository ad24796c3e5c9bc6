/* Link budgets and the example deployments, through the command. */
#include "tests/world/support.h"

#define NUMBER(...) query_number("trace.db", __VA_ARGS__)

/* At 1 km and 10 kHz, with a wind of 5 m/s, 170 dB gives 77.723 dB Hz. */
TEST_EACH(direct_has_the_error_rate_of_the_sonar_equation, 2)
{
    write_file("sonar.lua",
               format_text("medium { sample_rate = '16 kHz', carrier = '10 kHz', wind = 5 }\n"
                           "node { 'A', source_level = '140 dB re 1 uPa' }\n"
                           "node { 'B', position = { 1000, 0 } }\n"
                           "links { fading = '%s' }\n"
                           "group { scheme = 'direct', terminals = { 'A', 'B' } }\n",
                           _i ? "static" : "none"));
    run_ok("relaysim run sonar.lua -o trace.db -j 1 --seed 1 --frames 20000");
    const double per_bit = pow(10, (77.723 - 30) / 10) / 16000 / 2;
    const double expected = _i ? (1 - sqrt(per_bit / (1 + per_bit))) / 2 : erfc(sqrt(per_bit)) / 2;
    const double error = NUMBER("SELECT ber_stderr FROM error_rates");
    ck_assert_double_lt(error, expected / 50);
    ASSERT_NEAR(NUMBER("SELECT ber FROM error_rates"), expected, 4 * error);
}

static const struct {
    const char *name;
    int relays, frames;
} schemes[] = {
    {"anc-fd", 2, 50},
    {"anc-hd", 2, 50},
    {"anc-ofdm", 2, 50},
    {"anc-stbc", 2, 50},
    {"ddst-blind", 2, 200},
    {"ddst-feedback", 2, 200},
    {"ddst-oneway", 2, 200},
    {"ddst-skew", 2, 200},
    {"ddst-feedback-ofdm", 2, 5},
    {"direct", 0, 500},
    {"dlcstc-crosstalk", 2, 100},
    {"dlcstc-hd", 2, 100},
    {"dlcstc-loop", 2, 100},
    {"jbd", 2, 5},
    {"jbd-dstc", 2, 5},
    {"ncdstc-2phase", 2, 200},
    {"ncdstc-3phase", 2, 200},
    {"oneway-af", 2, 5},
    {"relay-select", 2, 5},
    {"selfcode", 1, 100},
    {"toeplitz", 0, 500},
};

/* Every link has 40 dB, but those of one node have 70. A single Rayleigh hop of 40 dB errs in about
 * one bit of 10000, so 1 % leaves room for any scheme's losses, and none for a wrong scale. */
TEST_EACH(links_30_db_apart_work, RS_COUNT(schemes))
{
    write_file(
        "apart.lua",
        "local p = params { scheme = '', relays = 0, near = '' }\n"
        "medium { sample_rate = 1000, carrier = 1e4, noise_density = 40 }\n"
        "links { loss_db = 60, fading = 'static' }\n"
        "node { 'A', source_level = 170 }\n"
        "node { 'B', source_level = 170 }\n"
        "local relays = {}\n"
        "for r = 1, p.relays do\n"
        "  relays[r] = 'R' .. r\n"
        "  node { relays[r], source_level = 170 }\n"
        "  for _, t in ipairs { 'A', 'B' } do\n"
        "    if p.near == t or p.near == relays[r] then link { t, relays[r], loss_db = 30 } end\n"
        "  end\n"
        "end\n"
        "group { scheme = p.scheme, terminals = { 'A', 'B' }, relays = relays[1] and relays,\n"
        "        overhearing = false }\n");
    run_ok("relaysim run apart.lua -o trace.db -j 1 --seed 1 --set scheme=%s --set relays=%d "
           "--sweep near=A,B,R1 --frames %d",
           schemes[_i].name, schemes[_i].relays, schemes[_i].frames);
    ck_assert_double_lt(NUMBER("SELECT max(ber) FROM error_rates"), 0.01);
}

static void run_example(const char *name, const char *options)
{
    run_ok("relaysim run \"$SOURCE/scenarios/%s.lua\" -o trace.db -j 1 --seed 1 %s", name, options);
}

TEST_EACH(examples_with_traffic_deliver, 3)
{
    run_example((const char *[]){"survey", "deep_water", "road"}[_i], "--replications 1");
    ck_assert_double_gt(NUMBER("SELECT min(delivery_ratio) FROM flows"), 0.9);
    ck_assert_double_eq(NUMBER("SELECT count(*) FROM warnings"), 0);
}

TEST_EACH(examples_with_multipath_carry_bits, 2)
{
    run_example(_i ? "harbour" : "bellhop", "--frames 20");
    ck_assert_double_lt(NUMBER("SELECT min(ber) FROM error_rates"), 0.02);
    ck_assert_double_eq(NUMBER("SELECT count(*) FROM warnings"), 0);
}

TEST(the_delay_tolerant_scheme_wins_at_long_range)
{
    run_example("range_sweep", "--sweep range_m=3000");
    const char *ratio = "SELECT a.%s / b.%s FROM flows a, flows b WHERE a.scheme = 'anc-hd' AND "
                        "b.scheme = 'anc-stbc' AND a.source = 'A' AND b.source = 'A'";
    /* The relays' delays differ by 0.2 s, which is nine blocks of 64 samples. */
    ck_assert_double_gt(NUMBER(ratio, "goodput_bps", "goodput_bps"), 3);
    ck_assert_double_lt(NUMBER(ratio, "latency_median_s", "latency_median_s"), 1 / 3.0);
}
