/* The templates, with the mistakes that an author makes in editing them. */
#include <math.h>

#include "core/array.h"
#include "tests/support/test.h"

#define RUN "relaysim run scenario.lua --plugin-path . -j 1 -o t.db --frames 500 "

/* UBSan would stop at a null link before the host could name it. */
static void build(const char *options, const char *edit)
{
    run_ok("relaysim plugin new my %s && mv my/* . && sed -i '%s' my.c && "
           "MAKEFLAGS= make -s CC='%s' CFLAGS='%s -O0 -w -fno-sanitize=null'",
           options, edit, RS_CC, RS_CFLAGS);
}

static const struct {
    const char *edit, *check, *finding;
    bool overruns;
} mistakes[] = {
    {"s/RS_ALLOC(node, rs_sample, held)/rs_alloc(node, held, sizeof(float))/", "memory is used",
     "bytes that rs_alloc gave it", true},
    {"s/amplify(window->samples, window->count,/amplify(window->samples, window->count + 1,/",
     "memory is used", "wrote past the end of the window", true},
    {"/instance_size/d", "memory is used", "instance_size is 0", true},
    {"/schedule_size/d", "a frame is planned", "schedule_size is 0", true},
    {"s/rs_send(node, 0, me->sent, count)/rs_send(node, 0, me->sent + 1, count)/", "memory is used",
     "rs_send would read past the end of an rs_alloc block", false},
    {"s/ = wiring->links\\[RELAY\\]\\[t\\]//", "a frame is planned", "the link from R", false},
    {"s/rs_known_main_gain(node, partner, RELAY/rs_known_main_gain(node, partner, self/",
     "only wired links", "is not wired", false},
    {"s/rs_known_link(node, RELAY, self)/rs_known_link(node, partner, self)/", "only wired links",
     "which is not wired", false},
    {"/RS_KNOWS_TAPS/d", "only wired links", "undeclared knowledge", false},
    {"s/(float)sqrt(group->power\\[RELAY\\] \\/ heard_power)/1/", "nominal power",
     "above its nominal power", false},
};

TEST_EACH(a_mistake_is_named_by_the_suite_and_by_a_replay, RS_COUNT(mistakes))
{
    const char *finding = mistakes[_i].finding;
#ifdef __SANITIZE_ADDRESS__
    finding = mistakes[_i].overruns ? "AddressSanitizer: heap-buffer-overflow" : finding;
#endif
    build("", mistakes[_i].edit);
    const command_result tested = run_command("relaysim plugin test my.so 2>&1");
    ck_assert_int_eq(tested.status, 1);
    ASSERT_CONTAINS(tested.out, format_text("FAIL %s", mistakes[_i].check));
    ASSERT_CONTAINS(tested.out, finding);
    /* A fault in the plan may leave no trace to replay, so the run itself must name it. */
    const char *replay = "relaysim replay t.db --plugin-path . 2>&1";
    ASSERT_CONTAINS(strstr(mistakes[_i].check, "planned")
                        ? run_command(RUN "--sweep snr_db=20 2>&1").out
                        : run_command(RUN "--sweep snr_db=20 >log 2>&1; %s", replay).out,
                    finding);
}

TEST(an_ordinary_run_warns_of_twice_the_power)
{
    build("--one-way", "s/sqrt(node->group->power\\[node->index\\])/sqrt(2)/");
    run_ok(RUN "--sweep snr_db=20");
    ASSERT_CONTAINS(query_text("t.db", "SELECT message FROM warnings"),
                    "A sends about 3 dB above its nominal power");
}

/* A few frames in one fade put a relay of fixed gain well above its power in many replications. */
TEST_EACH(a_relay_that_follows_its_fades_raises_no_alarm, 2)
{
    write_file("s.lua", format_text("medium { sample_rate = 1000, snr_db = 20 } node { 'A' } "
                                    "node { 'B' } node { 'R' } links { %s } group { scheme = 'af', "
                                    "gain = 'fixed', terminals = { 'A', 'B' }, relays = { 'R' } } "
                                    "study { duration = %d, replications = 40 }",
                                    _i ? "fading = 'jakes', doppler = 0.001" : "fading = 'static'",
                                    _i ? 30 : 1));
    run_ok("relaysim run s.lua -j 1 -o t.db");
    ck_assert_double_eq(
        query_number("t.db", "SELECT count(*) FROM warnings WHERE message LIKE '%%nominal%%'"), 0);
}

TEST(the_scenario_shows_a_broken_echo_canceller)
{
    build("", "s/amplify(echo, held, -gain)/amplify(echo, held, 0)/");
    run_ok(RUN "--sweep snr_db=30");
    ck_assert_double_gt(query_number("t.db", "SELECT min(ber) FROM error_rates"), 0.1);
}

/* A bit is wrong if exactly one hop turns it. */
TEST(the_one_way_template_passes_and_matches_theory)
{
    build("--one-way", "");
    run_ok("relaysim plugin test my.so && " RUN "--set fading=none --sweep snr_db=6");
    const double hop = erfc(sqrt(pow(10, 0.6) / 2)) / 2, p = 2 * hop * (1 - hop);
    ck_assert_double_eq_tol(query_number("t.db", "SELECT ber FROM error_rates"), p,
                            4 * sqrt(p * (1 - p) / 1e5));
}
