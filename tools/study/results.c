#include "tools/study/results.h"

#include <stdio.h>

#include "core/trace/catalogue.h"
#include "tools/columns.h"

/* No errors is a bound where one is known. A point that failed has no estimate. */
#define RATE(rate, high)                                                                           \
    "CASE WHEN " rate " = 0 THEN iif(" high " NOTNULL, printf('< %.1e', " high "), '0') "          \
    "WHEN " rate " THEN printf('%.3e', " rate ") END"
#define INTERVAL(rate, low, high)                                                                  \
    "CASE WHEN " rate " AND " high " NOTNULL THEN printf('%.2e to %.2e', " low ", " high ") END"
#define RATE_COLUMNS(rate, heading)                                                                \
    "ifnull(" RATE(rate, rate "_high") ", '-') AS '" heading "', " INTERVAL(                       \
        rate, rate "_low", rate "_high") " AS '95 % interval' "

#define POINT_COLUMN "CASE WHEN (SELECT count(*) FROM t_point) > 1 THEN point_id END AS point, "

/* Only where the rest of the row would not tell two groups apart. */
#define GROUP_COLUMN(alike)                                                                        \
    "CASE WHEN count(*) OVER (PARTITION BY point_id, " alike ") > 1 THEN group_name END "          \
    "AS 'group', "

#define SECONDS(time)                                                                              \
    "CASE WHEN " time " < 1 THEN printf('%.4g ms', 1e3 * " time ") "                               \
    "WHEN " time " >= 9999.5 THEN printf('%.0f s', " time ") "                                     \
    "WHEN " time " THEN printf('%.4g s', " time ") ELSE '-' END"
#define LATENCY_COLUMNS                                                                            \
    SECONDS("latency_median_s")                                                                    \
    " AS 'latency median', " SECONDS("latency_p95_s") " AS '95th percentile', "

/* clang-format off */
static const char error_table[] =
    "SELECT " POINT_COLUMN "p.label AS parameters, coalesce(e.scheme, p.scheme) AS scheme, "
    GROUP_COLUMN("sender, receiver") "sender || ' -> ' || receiver AS direction, "
    "coalesce(e.frames, 0) AS frames, bit_errors AS 'bit errors', " RATE_COLUMNS("ber", "BER") ", "
    RATE("bler", "bler_high") " AS BLER, p.stop_reason AS 'stopped by' "
    "FROM points p LEFT JOIN error_rates e USING (point_id) ORDER BY point_id, group_name, sender";

static const char coded_table[] =
    "SELECT " POINT_COLUMN "label AS parameters, scheme, " GROUP_COLUMN("sender, receiver")
    "sender || ' -> ' || receiver AS direction, words, word_errors AS 'word errors', "
    RATE_COLUMNS("wer", "WER") ", " RATE("ber", "ber_high") " AS 'decoded BER', "
    "CASE WHEN total_ebn0_db NOTNULL THEN printf('%.2f dB', total_ebn0_db) END AS 'total Eb/N0' "
    "FROM coded_error_rates ORDER BY point_id, group_name, sender";

static const char flow_table[] =
    "SELECT " POINT_COLUMN "f.label AS parameters, f.scheme, "
    "source || ' -> ' || destination AS flow, delivered || ' of ' || offered AS delivered, "
    "nullif(pending, 0) AS pending, " LATENCY_COLUMNS RATE_COLUMNS("ber", "BER")
    "FROM (SELECT *, destination AS receiver FROM flows) f "
    "LEFT JOIN error_rates e USING (point_id, group_name, receiver) "
    "ORDER BY point_id, group_name, source";

/* In place of the other tables, where there are many groups or hops. */
static const char network_table[] =
    "SELECT " POINT_COLUMN "label AS parameters, scheme, "
    "ifnull(used, 0) || ' of ' || declared AS 'groups used', ifnull(sent, 0) AS frames, "
    "CASE WHEN ber THEN printf('%.2e (%s)', ber, worst) WHEN ber = 0 THEN 'no errors' ELSE '-' END "
    "AS 'highest BER', "
    "iif(share, printf('%s (%.2g %%)', node, 100 * share), NULL) AS 'sends most', "
    "stop_reason AS 'stopped by' FROM points "
    "LEFT JOIN (SELECT point_id, count(*) AS declared FROM t_group GROUP BY 1) USING (point_id) "
    "LEFT JOIN (SELECT point_id, count(*) AS used, sum(frames) AS sent FROM (SELECT point_id, "
    "  max(frames) AS frames FROM error_rates WHERE frames GROUP BY 1, group_name) GROUP BY 1) "
    "USING (point_id) "
    "LEFT JOIN (SELECT point_id, sender || ' -> ' || receiver AS worst, max(ber) AS ber "
    "  FROM error_rates GROUP BY 1) USING (point_id) "
    "LEFT JOIN (SELECT point_id, node, max(sending_s / elapsed_s) AS share FROM radios "
    "  WHERE point_id IN (SELECT point_id FROM t_flow) GROUP BY 1) USING (point_id) "
    "ORDER BY point_id";

/* Of more than six flows: all together, and the two that deliver least. */
static const char network_flow_table[] =
    "WITH f AS MATERIALIZED (SELECT *, count(*) OVER w AS flows, "
    "  row_number() OVER (w ORDER BY 1.0 * delivered / offered NULLS LAST, latency_mean_s DESC) "
    "  AS rank FROM flows WINDOW w AS (PARTITION BY point_id)) "
    "SELECT " POINT_COLUMN "label AS parameters, flow, "
    "delivered || ' of ' || offered AS delivered, nullif(pending, 0) AS pending, "
    "printf('%.4g bit/s', goodput_bps) AS goodput, " SECONDS("latency_mean_s") " AS 'latency mean', "
    "iif(rank, " SECONDS("latency_median_s") ", NULL) AS median, "
    "iif(rank, " SECONDS("latency_p95_s") ", NULL) AS '95th percentile' "
    "FROM (SELECT point_id, label, iif(flows > 6, 'worst: ', '') || flow AS flow, delivered, "
    "  offered, pending, goodput_bps, latency_mean_s, latency_median_s, latency_p95_s, "
    "  iif(flows > 6, rank, 1) AS rank FROM f WHERE flows <= 6 OR rank <= 2 UNION ALL "
    "  SELECT point_id, label, 'all ' || flows, sum(delivered), sum(offered), sum(pending), "
    "  sum(goodput_bps), sum(latency_mean_s * delivered) / sum(delivered), NULL, NULL, 0 "
    "  FROM f WHERE flows > 6 GROUP BY point_id) ORDER BY point_id, rank, flow";

static const char is_network[] =
    "SELECT EXISTS (SELECT * FROM t_flow WHERE group_id ISNULL) OR "
    "EXISTS (SELECT 1 FROM t_group GROUP BY point_id HAVING count(*) > 8)";

static const char metric_table[] =
    "SELECT " POINT_COLUMN "label AS parameters, scheme, " GROUP_COLUMN("name") "name AS metric, "
    "CASE WHEN value IS NULL THEN '-' WHEN is_probability THEN " RATE("value", "high")
    " ELSE printf('%.4g', value) END AS value, "
    "CASE WHEN is_probability THEN " INTERVAL("value", "low", "high")
    " WHEN high > low THEN printf('%.4g to %.4g', low, high) END AS '95 % interval' "
    "FROM metrics WHERE position IS NULL ORDER BY point_id, group_name";
/* clang-format on */

static const char notes[] =
    "SELECT printf('This is shard %d of %d; ''relaysim merge'' joins them.', shard, shards) "
    "FROM (SELECT * FROM t_run ORDER BY run_id DESC LIMIT 1) WHERE shards > 1 UNION ALL "
    "SELECT DISTINCT 'Over a tenth of a flow''s packets were still pending at the end, so its "
    "latency and delivery ratio look better than they are: the load is too high or the run too "
    "short.' FROM t_flow_total GROUP BY point_id, flow HAVING sum(pending) > 0.1 * sum(offered) "
    "UNION ALL "
    "SELECT DISTINCT iif(point_id IN (SELECT point_id FROM t_memory), "
    "'No intervals are given: frames share their fades, so any from one replication may be too "
    "narrow. Run several, as with --replications 10.', "
    "'With one replication, intervals treat frames and packets as independent and may be too "
    "narrow.') FROM t_point WHERE timed AND replications = 1 AND stop_reason != 'replay' UNION ALL "
    "SELECT printf('These results assume: %s. The view ''assumptions'' explains each.', "
    "group_concat(assumption, ', ')) FROM (SELECT DISTINCT assumption FROM t_assumption ORDER BY "
    "1) "
    "GROUP BY NULL";

static const char warnings[] =
    "SELECT printf('Warning (%s%s): %s%s', coalesce(scheme, 'scenario'), "
    "  CASE WHEN (SELECT count(*) FROM t_point) = 1 THEN '' "
    "  WHEN count(DISTINCT point_id) > 5 THEN printf(', %d points', count(DISTINCT point_id)) "
    "  ELSE ', point ' || group_concat(DISTINCT point_id) END, message, "
    "  iif(count(DISTINCT message) > 1, printf(' (and %d more like it)', "
    "  count(DISTINCT message) - 1), '')) "
    "FROM (SELECT * FROM warnings ORDER BY point_id) GROUP BY scheme, wording "
    "ORDER BY min(point_id) LIMIT 20";

/* The headings, and then every row. Returns a bit for each column that has anything in it. */
static uint32_t read_table(rs_query *query, columns *table)
{
    uint32_t filled = 0;
    for (int i = 0; i < (int)table->count; i++) {
        const char *name = sqlite3_column_name(query->statement, i);
        columns_text(table, name ? name : "");
    }
    while (rs_query_next(query))
        for (int i = 0; i < (int)table->count; i++) {
            if (sqlite3_column_type(query->statement, i) == SQLITE_INTEGER)
                columns_number(table, "%s", rs_query_text(query, i));
            else
                columns_text(table, rs_query_text(query, i));
            filled |= (uint32_t)(*rs_query_text(query, i) != '\0') << i;
        }
    return filled;
}

/* Columns that are empty throughout are left out, and so is a table with no rows. */
static rs_status print_table(sqlite3 *db, const char *sql, rs_error *err)
{
    rs_query query = rs_query_start(db, sql, "", NULL);
    columns table = {.count = (size_t)sqlite3_column_count(query.statement)};
    const uint32_t filled = read_table(&query, &table);
    rs_status status = rs_query_end(&query, err);
    if (status == RS_OK && filled) {
        size_t kept = 0;
        for (size_t i = 0; i < table.used; i++)
            if (filled >> i % table.count & 1)
                table.cells[kept++] = table.cells[i];
        table.used = kept;
        table.count = (size_t)__builtin_popcount(filled);
        status = columns_print(&table, stdout, err);
        putchar('\n');
    }
    columns_free(&table);
    return status;
}

static rs_status print_lines(sqlite3 *db, const char *sql, rs_error *err)
{
    rs_query query = rs_query_start(db, sql, "", NULL);
    for (; rs_query_next(&query); putchar('\n'))
        print_harmless(rs_query_text(&query, 0), stdout);
    return rs_query_end(&query, err);
}

static void print_word(FILE *to, const char *word)
{
    sqlite3_str *quoted = sqlite3_str_new(NULL);
    rs_append_shell_word(quoted, word);
    char *text = sqlite3_str_finish(quoted);
    fputs(text ? text : word, to);
    sqlite3_free(text);
}

static rs_status print_tables(sqlite3 *db, bool network, bool flows, rs_error *err)
{
    RS_TRY(print_table(db, network ? network_table : error_table, err));
    if (!network) {
        RS_TRY(print_table(db, coded_table, err));
        RS_TRY(print_table(db, metric_table, err));
    }
    return flows ? print_table(db, network ? network_flow_table : flow_table, err) : RS_OK;
}

static rs_status print_all(sqlite3 *db, const char *trace, rs_error *err)
{
    int64_t flows, network;
    RS_TRY(rs_sql_number(db, "SELECT count(*) FROM t_flow", &flows, err));
    RS_TRY(rs_sql_number(db, is_network, &network, err));
    RS_TRY(print_tables(db, network, flows, err));
    RS_TRY(print_lines(db, notes, err));
    RS_TRY(print_lines(db, warnings, err));
    printf("The trace is %s. Try:\n  relaysim sql ", trace);
    print_word(stdout, trace);
    if (network)
        puts(flows ? " routes    (or load, bottleneck, goodput, latency, ber)"
                   : " ber    (or wer, metrics)");
    else
        printf(" \"%s\"\n",
               flows ? "SELECT source, goodput_bps, latency_mean_s, queueing_s FROM flows"
                     : "SELECT snr_db, receiver, ber, ber_low, ber_high FROM error_rates");
    return RS_OK;
}

rs_status print_results(const char *trace, rs_error *err)
{
    sqlite3 *db;
    RS_TRY(rs_trace_read_back(trace, &db, err));
    const rs_status status = print_all(db, trace, err);
    sqlite3_close(db);
    return status;
}

void print_failure(const char *trace, int64_t point, const char *label, int64_t replication,
                   const char *cause)
{
    fprintf(stderr, "relaysim: point %lld%s%s%s, replication %lld failed: %s\n", (long long)point,
            *label ? " (" : "", label, *label ? ")" : "", (long long)replication, cause);
    fputs("  to repeat it: relaysim replay ", stderr);
    print_word(stderr, trace);
    fprintf(stderr, " --point %lld --replication %lld\n", (long long)point, (long long)replication);
}
