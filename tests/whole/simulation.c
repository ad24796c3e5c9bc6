/* The C interface. tests/kit/install.c builds its example against an installed library. */
#include <relaysim/ofdm.h>
#include <relaysim/simulation.h>

#include <math.h>
#include <pthread.h>

#include "core/array.h"
#include "tests/support/test.h"

static rs_simulation *simulation;

static rs_status start(const char *last_line, const char *trace, rs_error *err)
{
    RS_TRY(rs_simulation_create(&simulation, err));
    RS_TRY(rs_simulation_declare(simulation, err, "medium kind=radio sample_rate=1MHz snr_db=%g",
                                 3.5));
    RS_TRY(rs_simulation_declare(simulation, err, "node A"));
    RS_TRY(rs_simulation_declare(simulation, err, " node  B position=1,2,3 "));
    RS_TRY(rs_simulation_declare(simulation, err,
                                 "group scheme=direct terminals=A,B modulation=bpsk"));
    RS_TRY(rs_simulation_declare(simulation, err, "%s", last_line));
    return rs_simulation_start(simulation, trace, err);
}

TEST_EACH(a_simulation_gives_the_error_rate_of_theory, 2)
{
    rs_error err;
    int64_t bits = 0, errors = 0;
    ASSERT_OK(start("study frames=10000", _i ? "t.db" : NULL, &err));
    ck_assert(rs_simulation_errors(simulation, "B", &bits, &errors, &err) == RS_EINPUT);
    ASSERT_OK(rs_simulation_run(simulation, &err));
    ck_assert(rs_simulation_run(simulation, &err) == RS_EINPUT);
    ck_assert(rs_simulation_errors(simulation, "A", &bits, &errors, &err) == RS_EINPUT);
    ASSERT_OK(rs_simulation_errors(simulation, "B", &bits, &errors, &err));
    rs_simulation_destroy(simulation);
    const double p = erfc(sqrt(pow(10, 0.35))) / 2;
    ck_assert_int_eq(bits, 200000);
    ck_assert_double_eq_tol((double)errors, 2e5 * p, 4 * sqrt(2e5 * p * (1 - p)));
    if (_i)
        ck_assert(query_number("t.db", "SELECT bit_errors FROM error_rates") == (double)errors);
}

static const char *const mistakes[][2] = {
    {"study seed=1", "needs frames or a duration"},
    {"study frames=1 replications=2", "one replication"},
    {"study frame=1", "\"study frame=1\": study: unknown key 'frame'"},
    {"stduy frames=1", "the nearest is 'study'"},
    {"node C mobility.from=1,2,3", "must follow mobility="},
    {"", "unknown declaration"},
};

TEST_EACH(a_mistaken_line_is_named_and_leaves_no_trace, RS_COUNT(mistakes))
{
    rs_error err;
    ck_assert(start(mistakes[_i][0], "t.db", &err) == RS_EINPUT);
    ASSERT_CONTAINS(err.message, mistakes[_i][1]);
    rs_simulation_destroy(simulation);
    run_ok("test ! -e t.db");
}

/* The variable is read when the library loads, so this runs the test above in a new process. */
TEST(a_mistyped_vector_path_fails_the_start)
{
    ASSERT_CONTAINS(run_command("RELAYSIM_VECTOR=avx RS_TEST=gives_the_error_rate_of_theory "
                                "'" RS_BUILD_DIR "/tests/whole/run'")
                        .out,
                    "RELAYSIM_VECTOR is \"avx\"");
}

/* The library runs both groups on one timeline, and the command runs them one after the other. */
TEST(groups_that_no_link_joins_give_the_same_packets_either_way)
{
    const char *lines[] = {"medium kind=radio sample_rate=1000 snr_db=25",
                           "node A",
                           "node B",
                           "node C",
                           "node D",
                           "links fading=jakes doppler=0.3 delay=0.4",
                           "mac arq=selective-repeat access=pipelined",
                           "group scheme=direct terminals=A,B isolated=true",
                           "group scheme=direct terminals=C,D",
                           "flow A B arrivals=poisson arrivals.rate=1",
                           "flow C D arrivals=poisson arrivals.rate=2",
                           "study duration=100"};
    write_file("s.lua",
               "medium { kind = 'radio', sample_rate = 1000, snr_db = 25 }\n"
               "node { 'A' } node { 'B' } node { 'C' } node { 'D' }\n"
               "links { fading = 'jakes', doppler = 0.3, delay = 0.4 }\n"
               "mac { arq = 'selective-repeat', access = 'pipelined' }\n"
               "group { scheme = 'direct', terminals = { 'A', 'B' }, isolated = true }\n"
               "group { scheme = 'direct', terminals = { 'C', 'D' } }\n"
               "flow { 'A', 'B', arrivals = poisson { rate = 1 } }\n"
               "flow { 'C', 'D', arrivals = poisson { rate = 2 } } study { duration = 100 }\n");
    rs_error err;
    ASSERT_OK(rs_simulation_create(&simulation, &err));
    for (size_t i = 0; i < RS_COUNT(lines); i++)
        ASSERT_OK(rs_simulation_declare(simulation, &err, "%s", lines[i]));
    ASSERT_OK(rs_simulation_start(simulation, "together.db", &err));
    ASSERT_OK(rs_simulation_run(simulation, &err));
    rs_simulation_destroy(simulation);
    run_ok(
        "relaysim run s.lua -o apart.db && for trace in together apart; do relaysim sql $trace.db "
        "'SELECT source, created_s, delivered_s, attempts, outcome FROM packets ORDER BY 1, 2' "
        "--csv >$trace.csv; done && cmp together.csv apart.csv");
    ck_assert_double_eq(
        query_number("apart.db", "SELECT count(DISTINCT source) FROM packets WHERE attempts > 1"),
        2);
}

TEST_EACH(a_scheme_of_ones_own_is_found_once_its_folder_is_added, 2)
{
    const char *lines[] = {
        "medium kind=radio sample_rate=1000 snr_db=10",   "node A",        "node B", "node R",
        "group scheme=released-1 terminals=A,B relays=R", "study frames=1"};
    rs_error err;
    ASSERT_OK(rs_simulation_create(&simulation, &err));
    ck_assert(rs_simulation_add_plugin_folder(simulation, "missing", &err) == RS_EINPUT);
    if (_i)
        ASSERT_OK(
            rs_simulation_add_plugin_folder(simulation, RS_BUILD_DIR "/tests/whole/.libs", &err));
    for (size_t i = 0; i < RS_COUNT(lines); i++)
        ASSERT_OK(rs_simulation_declare(simulation, &err, "%s", lines[i]));
    ck_assert_int_eq(rs_simulation_start(simulation, NULL, &err), _i ? RS_OK : RS_EINPUT);
    rs_simulation_destroy(simulation);
}

typedef struct thread_work {
    int first_size;
    rs_status status;
    rs_error err;
    int64_t errors; /* over all sizes, in whichever order */
} thread_work;

static rs_status count_errors(rs_simulation *own, int subcarriers, int64_t *errors, rs_error *err)
{
    const char *lines[] = {"medium kind=acoustic sample_rate=3kHz snr_db=10",
                           "node A",
                           "node B",
                           "node R",
                           "links fading=static",
                           "study frames=1"};
    for (size_t i = 0; i < RS_COUNT(lines); i++)
        RS_TRY(rs_simulation_declare(own, err, "%s", lines[i]));
    RS_TRY(rs_simulation_declare(
        own, err, "group scheme=jbd terminals=A,B relays=R blocks=4 subcarriers=%d", subcarriers));
    RS_TRY(rs_simulation_start(own, NULL, err));
    RS_TRY(rs_simulation_run(own, err));
    int64_t bits;
    return rs_simulation_errors(own, "B", &bits, errors, err);
}

static void *simulate_every_size(void *context)
{
    enum { SIZES = 24 };
    thread_work *work = context;
    for (int i = 0; i < SIZES && work->status == RS_OK; i++) {
        rs_simulation *own;
        int64_t errors = 0;
        work->status = rs_simulation_create(&own, &work->err);
        if (work->status == RS_OK)
            work->status =
                count_errors(own, 32 + 8 * ((work->first_size + i) % SIZES), &errors, &work->err);
        rs_simulation_destroy(own);
        work->errors += errors;
        for (size_t size = 60; size < 100; size++) /* so that threads meet in FFTW's planner */
            rs_dft_destroy(rs_dft_create(size));
    }
    return NULL;
}

TEST(simulations_in_threads_count_as_they_do_alone)
{
    enum { THREADS = 6 };
    pthread_t threads[THREADS];
    thread_work work[THREADS], alone = {0};
    for (int i = 0; i < THREADS; i++) {
        work[i] = (thread_work){.first_size = i};
        ck_assert_int_eq(pthread_create(&threads[i], NULL, simulate_every_size, &work[i]), 0);
    }
    for (int i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
    simulate_every_size(&alone);
    ck_assert_msg(alone.status == RS_OK && alone.errors > 0, "%s", alone.err.message);
    for (int i = 0; i < THREADS; i++)
        ck_assert_msg(work[i].errors == alone.errors, "%lld errors, against %lld alone; %s",
                      (long long)work[i].errors, (long long)alone.errors, work[i].err.message);
}
