/* docs/scenarios.md agrees with the parameter tables, and its scripts run. */
#include "mac/link/mac_spec.h"
#include "mac/routing/routing_spec.h"
#include "tests/script/fixture.h"

#define PAGE RS_SOURCE_DIR "/docs/scenarios.md"

static const struct {
    const char *heading;
    const rs_param *tables[3];
} sections[] = {
    {"medium", {rs_environment_params, rs_medium_params}},
    {"node", {rs_site_params, rs_node_params}},
    {"interferer", {rs_interferer_params}},
    {"link", {rs_link_params, rs_channel_model_params}},
    {"group", {rs_group_params, rs_group_member_params}},
    {"flow", {rs_flow_params, rs_flow_value_params}},
    {"mesh", {rs_mesh_params}},
    {"routing", {rs_routing_params}},
    {"mac", {rs_mac_params, rs_mac_group_param}},
    {"study", {rs_study_params}},
};

static void assert_row(const char *section, const rs_param *param)
{
    const char *start = format_text("\n| `%s` | ", param->name);
    ASSERT_CONTAINS(section, start);
    const char *cells = strstr(section, start) + strlen(start);
    const char *row = format_text("%.*s", (int)strcspn(cells, "\n"), cells);
    if (param->fallback || param->required) {
        const char *fallback =
            param->required ? "required |" : format_text("`%s` |", param->fallback);
        ck_assert_msg(strstr(row, fallback) == row, "%s: expected %s", param->name, fallback);
    } else {
        ck_assert_msg(row[0] != '`', "%s has no default of its own", param->name);
    }
    for (char *rest = param->choices ? format_text("%s", param->choices) : NULL; rest;) {
        const char *choice = strsep(&rest, "|");
        ASSERT_CONTAINS(row, format_text("`%s`", choice));
    }
}

TEST_EACH(every_key_is_documented_with_its_default_and_choices, RS_COUNT(sections))
{
    char *section = strstr(read_file(PAGE), format_text("\n## %s\n", sections[_i].heading));
    ck_assert_ptr_nonnull(section);
    *strstr(section + 1, "\n## ") = '\0';
    int unmatched_rows = 0;
    for (const char *row = section; (row = strstr(row + 1, "\n| `"));)
        unmatched_rows++;
    for (const rs_param *const *table = sections[_i].tables; *table; table++)
        for (const rs_param *param = *table; param->name; param++, unmatched_rows--)
            assert_row(section, param);
    ck_assert_int_eq(unmatched_rows, 0);
}

/* Their tables are private, so each key is mistyped, and must come back as the nearest name. */
TEST(constructors_take_the_documented_keys)
{
    char *row = strstr(read_file(PAGE), "| `mobility` | `constant_velocity`");
    *strstr(row, "\n\n") = '\0';
    int keys = 0;
    for (const char *use = ""; row;) {
        char *line = strsep(&row, "\n");
        line[strcspn(line, "(.")] = '\0'; /* keys of inner tables follow */
        if (line[2] == '`')
            use = (strsep(&line, "`"), strsep(&line, "`"));
        const char *constructor = (strsep(&line, "`"), strsep(&line, "`"));
        const char *start = strcmp(use, "mobility") == 0 ? "node { 'C',"
                            : strcmp(use, "arrivals") == 0
                                ? "study { duration = 1 } flow { 'A', 'B',"
                                : "link { 'A', 'B',";
        for (; strsep(&line, "`") && line; keys++) {
            const char *key = strsep(&line, "`");
            script *loaded = script_of(format_text(SMALL_SCENARIO "medium { carrier = 1e4 } "
                                                                  "%s %s = %s { %s_ = 1 } }",
                                                   start, use, constructor, key),
                                       "");
            rs_error err;
            ck_assert_int_eq(rs_scenario_resolve(loaded->scenario, 1, &err), RS_EINPUT);
            ASSERT_CONTAINS(err.message, format_text("'%s'", key));
        }
    }
    ck_assert_int_gt(keys, 20);
}

TEST(the_scripts_of_the_page_deliver_packets)
{
    run_ok(
        "awk '/^```lua/ { file = n++ ? \"study.lua\" : \"base.lua\"; next } /^```/ { file = \"\" } "
        "file { print > file }' $SOURCE/docs/scenarios.md");
    run_ok("relaysim run base.lua -o base.db -j 1 --sweep scheme=anc-hd,jbd --replications 1");
    ck_assert_double_eq(query_number("base.db", "SELECT count(DISTINCT point_id) FROM packets "
                                                "WHERE outcome = 'delivered'"),
                        2);
    const char *out = run_ok("relaysim check study.lua --point 5");
    ASSERT_CONTAINS(out, "has 6 points");
    ASSERT_CONTAINS(out, "ebn0_db=10  scheme=jbd  snr_db=13  speed=2");
}
