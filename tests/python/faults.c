/* Mistakes made in the template, and what their author is told. */
#include <stdlib.h>

#include "core/array.h"
#include "tests/support/test.h"

#define RUN "relaysim run scenario.lua --plugin-path . -o t.db --frames 4 --sweep snr_db=9 -j 1"
#define SEND "node.send(0, self.sent)"

static void edit_template(const char *from, const char *to)
{
    run_ok("relaysim plugin new py --python && mv py/* .");
    const char *text = read_file("py.py"), *at = strstr(text, from);
    ck_assert_msg(at, "the template lacks %s", from);
    write_file("py.py", format_text("%.*s%s%s", (int)(at - text), text, to, at + strlen(from)));
}

static void assert_line(const char *message, const char *culprit)
{
    const int line = atoi(run_ok("grep -nF \"%s\" py.py", culprit));
    ASSERT_CONTAINS(message, format_text("py.py:%d: ", line));
    ASSERT_CONTAINS(message, format_text("py.py\", line %d, in ", line));
}

static const struct {
    const char *statement, *message;
} slips[] = {
    {"1 / 0", "ZeroDivisionError: division by zero\nTraceback"},
    {"raise SystemExit", "SystemExit"},
    {"(f := lambda: f())()", "RecursionError"},
    {"np.linalg.inv(np.zeros((2, 2)))", "Singular matrix"},
    {"node.send(0, self.sent.T)", "expected (any, 128 lanes)"},
    {"node.send(0, self.sent[:, 0])", "expected a last axis of lanes"},
    {"node.deliver(bits * 256.0)", "neither 0 nor 1"},
    {"node.plan.link(A, RELAY)", "only `plan` and `theory`"},
    {"node.link(A, B)", "was not wired"},
    {"node.state.taps = 0", "wiring.keeps_state"},
    {"globals().setdefault('first', node).mean_gain(A, B)", "another node"},
};

/* Each point has another block length, which picks its slip. The last point is sound. */
TEST(an_exception_costs_its_replication_and_names_its_line)
{
    const char *code = "", *lengths = "100";
    for (size_t i = 0; i < RS_COUNT(slips); i++) {
        code = format_text("%sif self.block_length == %zu: %s\n            ", code, 101 + i,
                           slips[i].statement);
        lengths = format_text("%zu,%s", 100 + RS_COUNT(slips) - i, lengths);
    }
    edit_template(SEND, format_text("%s" SEND, code));
    run_ok("sed -i 's/^group {/& block_length = p.n,/; s/params {/& n = 1,/' scenario.lua");
    ck_assert_int_eq(run_command(RUN " --sweep n=%s", lengths).status, 1);
    for (size_t i = 0; i < RS_COUNT(slips); i++) {
        const char *message =
            query_text("t.db", "SELECT message FROM failures WHERE point_id = %zu", i + 1);
        ASSERT_CONTAINS(message, slips[i].message);
        assert_line(message, slips[i].statement);
    }
    ck_assert_double_eq(query_number("t.db", "SELECT count(*) FROM error_rates"), 2);
}

/* The message must name the line that holds `culprit`, if there is one. */
static const struct {
    const char *from, *to, *culprit, *message;
} mistakes[] = {
    {SEND, "node.send(1, self.sent)", NULL, "outside the [0, 100) of its plan"},
    {"rs.Knows.TAPS", "rs.Knows.DELAYS", "echo = ", "must give this node Knows.TAPS"},
    {"wiring.knows[t]", "wiring.know[t]", "know[t]", "AttributeError"},
    {"plan.link(t, RELAY)", "plan.link(A, B)", "link(A, B)", "was not wired"},
    {"block.length * self", "0.5 * self", NULL, "plan.bits has 1.0; expected a whole number"},
    {"RELAY = rs", "RELAY = = rs", "= = rs", "SyntaxError"},
    {"def heard", "def herd", NULL, "its class Scheme lacks heard"},
    {"integer(100", "integer(0", NULL, "block_length is 0; expected 1 to 1000000"},
    {"!= 1", "!= 2", NULL, "py refuses: it takes one relay"},
    {"    def frame", "    def theory(self, plan): yield 1 / 0\n    def frame", "1 / 0",
     "in theory"},
};

TEST_EACH(a_mistake_is_named_with_its_line, RS_COUNT(mistakes))
{
    edit_template(mistakes[_i].from, mistakes[_i].to);
    const command_result result = run_command(RUN " 2>&1");
    ck_assert(result.status == 1 || result.status == 2);
    ASSERT_CONTAINS(result.out, mistakes[_i].message);
    if (mistakes[_i].culprit)
        assert_line(result.out, mistakes[_i].culprit);
}

TEST(a_breakpoint_stops_a_replay_and_not_a_run)
{
    edit_template(SEND, "breakpoint()\n            " SEND);
    ck_assert(!strstr(run_ok(RUN), "(Pdb)"));
    const char *out = run_ok("printf 'p bits.shape\\nc\\nc\\n' | "
                             "relaysim replay t.db --point 1 --replication 0 -o r.db");
    ASSERT_CONTAINS(out, "(Pdb) (200, 128)");
}

TEST(the_conformance_suite_finds_flaws_in_python)
{
    edit_template(SEND, "Scheme.last = bits; node.send(0, self.sent * np.random.uniform(0.99, 1))");
    run_ok("sed -i 's/^        held = /        assert last < 9999\\n&/' py.py");
    const char *out = run_command("relaysim plugin test py.py --set block_length=1000").out;
    ASSERT_CONTAINS(out, "FAIL repeatable from a seed: two runs");
    ASSERT_CONTAINS(out, "FAIL instances share no state: it changed a global");
    ASSERT_CONTAINS(out, "py fails in plan"); /* which must not pass for a refusal */
}
