/* The manual's commands and links work, and every shipped scenario runs. */
#include "tests/support/test.h"

/* Runs the page's blocks of shell, but for the lines that build or install. */
static void type_commands(const char *page)
{
    run_ok("ln -s '" RS_BUILD_DIR "' build && ln -s \"$SOURCE/scenarios\" . && "
           "sed -n '/^```sh$/,/^```$/p' \"$SOURCE/%s\" | "
           "grep -vE '^(```|\\./bootstrap|make |sudo |git |cd )' >typed.sh && "
           "grep -q relaysim typed.sh && sh -ex typed.sh",
           page);
}

TEST(the_readme_can_be_typed)
{
    type_commands("README.md");
}

TEST(getting_started_can_be_typed)
{
    run_ok("sed -n '/^```lua$/,/^```$/p' \"$SOURCE/docs/getting-started.md\" | "
           "grep -v '```' >first.lua");
    type_commands("docs/getting-started.md");
}

TEST(the_demo_delivers_both_ways_with_no_given_channel_and_leaves_a_report)
{
    const char *out = run_ok("\"$SOURCE/tools/dev/demo\" '" RS_BUILD_DIR "' .");
    ASSERT_CONTAINS(out, "buoy -> vehicle");
    ASSERT_CONTAINS(out, "vehicle -> buoy");
    ASSERT_CONTAINS(out, "latency median");
    ASSERT_CONTAINS(read_file("demo.html"), "<figure");
    const char *working = "SELECT count(*) FROM flows WHERE delivered > 0.9 * offered";
    ck_assert_double_eq(query_number("demo.db", "%s", working), 2);
    ck_assert_str_eq(query_text("demo.db", "SELECT group_concat(assumption) FROM "
                                           "(SELECT assumption FROM assumptions ORDER BY 1)"),
                     "given_doppler,given_timing");
}

TEST(the_demo_needs_its_relay)
{
    run_ok("relaysim run \"$SOURCE/scenarios/sea_trial.lua\" -o t.db -j 1 --set relay=false "
           "--replications 2");
    ck_assert_double_lt(
        query_number("t.db", "SELECT 1.0 * sum(delivered) / sum(offered) FROM flows"), 0.6);
}

TEST(every_scenario_runs)
{
    run_ok("for script in $(find \"$SOURCE/scenarios\" -name '*.lua'); do "
           "relaysim run \"$script\" -o t.db --force --frames 2 -j 1 >log 2>&1 || "
           "{ echo \"$script\" >&2; cat log >&2; exit 1; }; done");
}

TEST(every_link_in_the_manual_leads_somewhere)
{
    run_ok("cd \"$SOURCE\" && for page in README.md $(find docs -name '*.md'); do "
           "for link in $(grep -oE '\\]\\([^)#]+' \"$page\" | cut -c3-); do "
           "test -e \"$(dirname \"$page\")/$link\" || { echo \"$page: $link\" >&2; exit 1; }; "
           "done; done");
}

TEST(the_tutorial_shows_the_code_that_ships)
{
    const char *shipped = read_file(RS_SOURCE_DIR "/plugins/pnc/xor.c");
    int blocks = 0;
    for (char *at = read_file(RS_SOURCE_DIR "/docs/plugins.md"); (at = strstr(at, "```c\n"));
         blocks++) {
        char *code = at + strlen("```c\n");
        at = strstr(code, "```");
        *at++ = '\0';
        ASSERT_CONTAINS(shipped, code);
    }
    ck_assert_int_eq(blocks, 4);
}
