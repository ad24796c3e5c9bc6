/* Every scheme, with seeded random parameters on seeded random networks: a run is refused with a
 * reason, or completes. RS_TRIALS sets how many runs each scheme gets. */
#include <relaysim/simulation.h>

#include <stdlib.h>

#include "core/array.h"
#include "phy/network/loader.h"
#include "tests/support/test.h"

enum { SHARES = 8, USUAL_TRIALS = 40 };

static rs_stream dice;
static const char *declared; /* the run so far, for a failure's message */

static int below(int count)
{
    return (int)(rs_stream_bits(&dice) % (uint64_t)count);
}

static char *one_of(const char *choices)
{
    char *rest = format_text("%s", choices), *chosen = "";
    for (int seen = 1; rest; seen++) {
        char *choice = strsep(&rest, "|");
        chosen = below(seen) == 0 ? choice : chosen;
    }
    return chosen;
}

static const char *random_number(const rs_param *param)
{
    const bool whole = param->type == RS_PARAM_INT || param->type == RS_PARAM_INT_LIST;
    if (param->choices && below(4) == 0)
        return param->choices;
    if (whole)
        return format_text("%d", (int)param->min + below(below(4) ? 6 : 70));
    const double share = below(4) ? rs_stream_uniform(&dice) : below(2);
    const double span = param->max - param->min;
    return format_text("%.17g", param->min + share * (below(2) ? span : RS_MIN(span, 1)));
}

static const char *random_value(const rs_param *param)
{
    if (param->type == RS_PARAM_BOOL || param->type == RS_PARAM_CHOICE)
        return one_of(param->type == RS_PARAM_BOOL ? "true|false" : param->choices);
    const char *value = random_number(param);
    const bool list = param->type == RS_PARAM_INT_LIST || param->type == RS_PARAM_REAL_LIST;
    for (int more = list ? below(4) : 0; more > 0; more--)
        value = format_text("%s,%s", value, random_number(param));
    return value;
}

static void declare(rs_simulation *simulation, const char *line)
{
    rs_error err;
    declared = format_text("%s\n%s", declared, line);
    ASSERT_OK(rs_simulation_declare(simulation, &err, "%s", line));
}

static void declare_nodes(rs_simulation *simulation, int members, bool budget)
{
    const int reach = (int)strtol(one_of("1|4|60|3000"), NULL, 10);
    for (int m = 0; m < members; m++) {
        const char *at = format_text("%d,%d,-%d", below(reach), below(reach), 5 + 2 * m);
        const char *place = below(4) ? format_text("position=%s", at)
                                     : format_text("mobility=constant_velocity mobility.from=%s "
                                                   "mobility.velocity=%s,0,0",
                                                   at, one_of("0.01|-1|3"));
        const char *level = one_of(budget ? "source_level=130|source_level=160|source_level=190"
                                          : "|||power=100|power=0.001|noise=0|noise=10");
        declare(simulation, format_text("node N%d %s %s", m, place, level));
    }
}

static void declare_network(rs_simulation *simulation, const rs_plugin *plugin, int relays)
{
    const bool budget = below(4) == 0;
    declare(simulation,
            format_text("medium kind=acoustic sample_rate=3kHz carrier=12kHz %s %s",
                        one_of("||motion=continuous"),
                        budget ? "" : one_of("snr_db=-20|snr_db=15|snr_db=60|snr_db=200|noise=0")));
    declare_nodes(simulation, 2 + relays, budget);
    declare(
        simulation,
        format_text("links %s %s %s",
                    one_of("|fading=static|fading=block|fading=bem doppler=2|"
                           "fading=jakes doppler=20|fading=rician k_factor=3"),
                    one_of("||tap_gains=1,0.5|tap_lags=3,4,90"),
                    one_of("||||delay=0|delay=random_delay delay.to=9samples|reciprocal=false")));
    declare(simulation, format_text("link N%d N%d %s", below(2), below(2 + relays),
                                    one_of("|gain_db=-30|gain_db=30|connected=false|delay=0.3")));
    const char *group =
        format_text("group scheme=%s terminals=N0,N1 %s", plugin->name, one_of("|||est_error=0.1"));
    for (const rs_param *param = plugin->params; param && param->name; param++)
        if (below(3) == 0)
            group = format_text("%s %s=%s", group, param->name, random_value(param));
    for (int r = 0; r < relays; r++)
        group = format_text("%s%sN%d", group, r ? "," : " relays=", 2 + r);
    declare(simulation, group);
    declare(simulation, one_of("study frames=2|study frames=3 lanes=5|study frames=2 duration=1h"));
}

static bool completes(const rs_plugin *plugin, int relays)
{
    rs_error err;
    rs_simulation *simulation;
    declared = "";
    ASSERT_OK(rs_simulation_create(&simulation, &err));
    declare_network(simulation, plugin, relays);
    rs_status status = rs_simulation_start(simulation, NULL, &err);
    if (status == RS_OK)
        status = rs_simulation_run(simulation, &err);
    rs_simulation_destroy(simulation);
    const bool refused =
        status == RS_EINPUT && !strstr(err.message, "no reason") && !strstr(err.message, "faulty");
    ck_assert_msg(status == RS_OK || refused, "%s%s", err.message, declared);
    return status == RS_OK;
}

static void try_scheme(const rs_plugin *plugin, long trials)
{
    dice = rs_stream_make(1, 0, plugin->name, "random schemes");
    int accepted = -1, completed = 0; /* a number of relays that has worked */
    for (long trial = 0; trial < trials; trial++) {
        const int relays = accepted >= 0 && below(4) ? accepted : (int)(trial % 5);
        if (completes(plugin, relays)) {
            accepted = relays;
            completed++;
        }
    }
    ck_assert_msg(completed > 0, "%s refused everything", plugin->name);
}

TEST_EACH(a_random_run_is_refused_or_completes, SHARES)
{
    const char *asked = getenv("RS_TRIALS"), **names;
    rs_arena arena = {0};
    rs_error err;
    size_t count;
    ASSERT_OK(rs_plugin_names(&(rs_plugin_path){0}, &arena, &names, &count, &err));
    ck_assert_uint_ge(count, SHARES);
    for (size_t i = (size_t)_i; i < count; i += SHARES) {
        rs_module module;
        ASSERT_OK(rs_module_find(&(rs_plugin_path){0}, names[i], &arena, &module, &err));
        try_scheme(&module.plugin, asked ? strtol(asked, NULL, 10) : USUAL_TRIALS);
        rs_module_unload(&module);
    }
    rs_arena_free(&arena);
}
