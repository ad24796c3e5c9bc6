/* docs/traces.md names every view, column and query, and the cookbook's recipes run. */
#include "tests/analysis/traces.h"

#define DOCS RS_SOURCE_DIR "/docs/"

/* From `start` up to `end` or the end of the text. */
static char *passage(const char *text, const char *start, const char *end)
{
    ASSERT_CONTAINS(text, start);
    char *copy = format_text("%s", strstr(text, start) + strlen(start));
    char *stop = strstr(copy, end);
    if (stop)
        *stop = '\0';
    return copy;
}

TEST(every_view_column_and_named_query_is_documented)
{
    make_curve("--frames 1");
    const char *page = read_file(DOCS "traces.md");
    const char *shared = passage(page, "## Columns that many views share", "\n#");
    char *views = run_ok("relaysim sql t.db views | tail -n +2 | tr -d , | tr -s ' '");
    for (char *columns; (columns = strsep(&views, "\n")) && *columns;) {
        const char *view = strsep(&columns, " ");
        const char *item = format_text("\n- `%s`:", view);
        const char *own = strstr(page, item)
                              ? passage(passage(page, item, "\n#"), "", "\n- ")
                              : passage(page, format_text("\n### %s\n", view), "\n#");
        while (columns && strcmp(view, "point_parameters") != 0) {
            const char *column = format_text("`%s`", strsep(&columns, " "));
            ck_assert_msg(strstr(own, column) || strstr(shared, column), "%s of %s", column, view);
        }
    }
    const char *table = passage(page, "`relaysim sql --list`", "\n#");
    for (char *names = run_ok("relaysim sql --list | grep -o '^[a-z-]\\+'"); *names;) {
        const char *name = strsep(&names, "\n");
        ASSERT_CONTAINS(table, format_text("`%s`", name));
        run_ok("relaysim sql t.db %s", name);
    }
}

TEST(the_cookbook_runs)
{
    const char *page = read_file(DOCS "cookbook.md");
    run_ok("ln -s $SOURCE/scenarios .");
    for (const char *at = page; (at = strstr(at, "```sh\n")); at++)
        run_ok("set -e\n%s", passage(at, "```sh\n", "```"));
    int recipes = 0;
    for (const char *at = page; (at = strstr(at, "```sql\n")); at++, recipes++) {
        write_file("recipe.sql", passage(at, "```sql\n", "```"));
        const char *rows =
            run_ok("relaysim sql %s \"$(cat recipe.sql)\" | tail -n +2", passage(at, "-- ", "\n"));
        ck_assert_msg(*rows, "no rows from %.200s", at);
    }
    ck_assert_int_gt(recipes, 0);
    query_text("curve.db", "%s", passage(page, "read_sql(\"", "\""));
    query_text("demo.db", "%s", passage(page, "dbGetQuery(db, \"", "\""));
}
