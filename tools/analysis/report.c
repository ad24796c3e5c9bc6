/* relaysim report */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/array.h"
#include "core/trace/file.h"
#include "tools/analysis/kinds.h"
#include "tools/analysis/listings.h"
#include "tools/analysis/named.h"
#include "tools/analysis/render.h"
#include "tools/analysis/rows.h"
#include "tools/arguments.h"
#include "tools/commands.h"

static const char usage[] =
    "usage: relaysim report TRACE.db [-o FILE.html]\n\n"
    "Writes one page that needs no other file: warnings, plots, results, what they assume, the\n"
    "set-up, and the command that repeats the run. By default it takes the trace's name, with\n"
    ".html.\n";

static const char style[] = {
#include "tools/analysis/report.css.inc"
};

enum { MOST_ROWS = 500 }; /* of a table */

typedef struct report {
    rs_arena arena;
    plot_trace trace;
    const char *output;
    FILE *page;
    bool cannot_draw;
} report;

static rs_status write_listing(report *self, const listing *table, rs_error *err)
{
    const named_query *query = &(named_query){.sql = table->query};
    if (!strchr(table->query, ' '))
        RS_TRY(named_find(table->query, &self->arena, &query, err));
    const char *sql;
    RS_TRY(named_expand(query, self->trace.db, &self->arena, &sql, err));
    rs_query rows = rs_query_start(self->trace.db, sql, "", NULL);
    if (!rs_query_next(&rows))
        return rs_query_end(&rows, err);
    if (table->heading)
        fprintf(self->page, "<h3>%s</h3>\n", table->heading);
    return rows_write_html(rows, MOST_ROWS, self->page, err);
}

static rs_status write_listings(report *self, const listing *tables, rs_error *err)
{
    for (; tables->query; tables++)
        RS_TRY(write_listing(self, tables, err));
    return RS_OK;
}

/* Writes the first column of each row between two pieces of HTML. */
static rs_status write_each(report *self, const char *before, const char *sql, const char *after,
                            rs_error *err)
{
    rs_query row = rs_query_start(self->trace.db, sql, "", NULL);
    while (rs_query_next(&row)) {
        fputs(before, self->page);
        write_html_text(rs_query_text(&row, 0), self->page);
        fputs(after, self->page);
    }
    return rs_query_end(&row, err);
}

/* As an image, a picture can neither run a script nor share its ids with another. */
static void write_picture(const document *picture, const char *caption_text, FILE *page)
{
    fputs("<figure><img alt=\"", page);
    write_html_text(caption_text, page);
    fputs("\" src=\"data:image/svg+xml,", page);
    for (const unsigned char *c = (const unsigned char *)picture->bytes; *c; c++)
        if (*c < ' ' || *c > '~' || strchr("\"#%&<>", *c))
            fprintf(page, "%%%02X", *c);
        else
            putc(*c, page);
    fputs("\"><figcaption>", page);
    write_html_text(caption_text, page);
    fputs("</figcaption></figure>\n", page);
}

/* A plot that the trace has nothing for is left out. Without gnuplot, the page says so. */
static rs_status write_plot(report *self, plot_kind *draw, const char *quantity,
                            const char *caption_text, rs_error *err)
{
    const plot_request request = {&self->trace, 1, .y.quantity = quantity};
    figure plot = figure_empty();
    document picture = {0};
    const rs_status drawn = self->cannot_draw ? RS_EINPUT : draw(&request, &plot, err);
    if (drawn == RS_OK && render(&plot, &(canvas){.format = PICTURE_SVG}, &picture, err) == RS_OK) {
        write_picture(&picture, caption_text, self->page);
    } else if (drawn == RS_OK) {
        self->cannot_draw = true;
        fprintf(stderr, "relaysim: the report lacks its plots: %s\n", err->message);
        fputs("<p class=\"note\">Plots are missing: ", self->page);
        write_html_text(err->message, self->page);
        fputs("</p>\n", self->page);
    }
    free(picture.bytes);
    figure_free(&plot);
    return drawn == RS_EINPUT ? RS_OK : drawn;
}

static rs_status write_plots(report *self, rs_error *err)
{
    static const struct {
        plot_kind *draw;
        const char *caption;
        bool needs_sweep;
    } plots[] = {
        {plot_ber, "Bit error rate over all receivers, with 95 % intervals.", true},
        {plot_goodput, "Goodput over all flows, with 95 % intervals.", true},
        {plot_latency, "Latency of the packets that were delivered.", false},
        {plot_map, "The nodes from above, with any routes, in the first replication.", false},
        {plot_timeline, "The first frames of the first replication.", false},
    };
    sqlite3 *db = self->trace.db;
    int64_t points;
    RS_TRY(rs_sql_number(db, "SELECT count(*) FROM points", &points, err));
    fputs("<div class=\"plots\">\n", self->page);
    for (size_t i = 0; i < RS_COUNT(plots); i++)
        if (points > 1 || !plots[i].needs_sweep)
            RS_TRY(write_plot(self, plots[i].draw, NULL, plots[i].caption, err));
    rs_query metrics =
        RS_QUERY(db, "SELECT DISTINCT metric FROM metrics WHERE ? OR position NOTNULL", "i",
                 {.i = points > 1});
    rs_status status = RS_OK;
    while (status == RS_OK && rs_query_next(&metrics))
        status = write_plot(self, plot_metric, rs_query_text(&metrics, 0),
                            rs_query_text(&metrics, 0), err);
    fputs("</div>\n", self->page);
    return rs_query_finish(&metrics, status, err);
}

static rs_status write_head(report *self, rs_error *err)
{
    static const char name[] = "SELECT name FROM files WHERE kind = 'script' LIMIT 1";
    static const char summary[] =
        "SELECT printf('%s; %d point%s, %,d frames in %,d replications; seed %s. ', "
        "replace(group_concat(DISTINCT scheme), ',', ', '), count(*), iif(count(*) = 1, '', 's'), "
        "sum(frames), sum(replications), group_concat(DISTINCT seed)) || (SELECT printf('Run at %s "
        "by relaysim %s (vector path %s).', started, version, vector_path) FROM runs) FROM points";
    fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
          "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
          "<meta http-equiv=\"Content-Security-Policy\" "
          "content=\"default-src 'none'; img-src data:; style-src 'unsafe-inline'\">\n",
          self->page);
    RS_TRY(write_each(self, "<title>", name, " - relaysim</title>\n", err));
    fprintf(self->page, "<style>\n%s</style>\n", style);
    RS_TRY(write_each(self, "<h1>", name, "</h1>\n", err));
    return write_each(self, "<p class=\"note\">", summary, "</p>\n", err);
}

static rs_status write_page(report *self, rs_error *err)
{
    static const char count_routed[] = "SELECT count(*) FROM flows WHERE group_name ISNULL";
    int64_t routed;
    RS_TRY(rs_sql_number(self->trace.db, count_routed, &routed, err));
    RS_TRY(write_head(self, err));
    RS_TRY(write_listings(self, problem_tables, err));
    fputs("<h2>Results</h2>\n", self->page);
    RS_TRY(write_plots(self, err));
    RS_TRY(write_listings(self, flow_tables, err));
    if (routed)
        RS_TRY(write_listings(self, route_tables, err));
    RS_TRY(write_listings(self, group_tables, err));
    fputs("<h2>What the results assume</h2>\n", self->page);
    RS_TRY(write_listing(self, &assumption_table, err));
    RS_TRY(write_each(self, "<p class=\"note\">",
                      "SELECT 'The relaysim that ran this study recorded neither its assumptions, "
                      "nor its medium and links.' WHERE EXISTS (SELECT * FROM nodes) AND "
                      "NOT EXISTS (SELECT * FROM medium)",
                      "</p>\n", err));
    fputs("<h2>Repeating the run</h2>\n", self->page);
    RS_TRY(write_each(self, "<pre>",
                      "SELECT printf('cd %s\n%s', iif(folder GLOB '*[^A-Za-z0-9/._-]*', '''' || "
                      "replace(folder, '''', '''\\''''') || '''', folder), command) FROM runs",
                      "</pre>\n", err));
    fputs("<p class=\"note\">The same build and vector path give the same numbers. Name another "
          "trace with -o to keep this one.</p>\n<h2>Set-up</h2>\n",
          self->page);
    RS_TRY(write_listings(self, set_up_tables, err));
    fputs("<h3>Scripts</h3>\n", self->page);
    RS_TRY(write_each(self, "<pre>",
                      "SELECT printf('-- %s\n%s', name, text) FROM files WHERE text NOTNULL",
                      "</pre>\n", err));
    fputs("</html>\n", self->page);
    return RS_OK;
}

static rs_status take_output(void *context, int option, const char *value, rs_error *err)
{
    (void)option;
    const char *ending = strrchr(value, '.');
    if (!ending || (strcasecmp(ending, ".html") != 0 && strcasecmp(ending, ".htm") != 0))
        return RS_FAIL(err, RS_EINPUT, "%s: a report's name must end in .html", value);
    ((report *)context)->output = value;
    return RS_OK;
}

static const char *default_output(const char *trace, rs_arena *arena)
{
    const size_t length = strlen(trace);
    const bool usual = length > strlen(".db") && strcmp(trace + length - strlen(".db"), ".db") == 0;
    return rs_arena_format(arena, "%.*s.html", (int)(length - (usual ? strlen(".db") : 0)), trace);
}

static rs_status run(report *self, int argc, char **argv, rs_error *err)
{
    static const struct option options[] = {{"output", required_argument, NULL, 'o'}, {0}};
    operands rest;
    RS_TRY(arguments_read(argc, argv, &(argument_syntax){usage, options, take_output}, self, &rest,
                          err));
    if (rest.helped)
        return RS_OK;
    if (rest.count != 1)
        return USAGE_ERROR(err, "report", "expected one trace");
    self->trace.path = rest.words[0];
    RS_TRY(rs_trace_read(self->trace.path, &self->trace.db, err));
    if (!self->output)
        self->output = default_output(self->trace.path, &self->arena);
    document page = {0};
    self->page = self->output ? open_memstream(&page.bytes, &page.size) : NULL;
    if (!self->page)
        return RS_OUT_OF_MEMORY(err);
    rs_status status = write_page(self, err);
    const bool failed = ferror(self->page);
    if ((fclose(self->page) != 0 || failed) && status == RS_OK)
        status = RS_OUT_OF_MEMORY(err);
    if (status == RS_OK)
        status = document_save(&page, self->output, err);
    free(page.bytes);
    if (status == RS_OK)
        printf("Wrote %s\n", self->output);
    return status;
}

int command_report(int argc, char **argv)
{
    report self = {0};
    rs_error err;
    const rs_status status = run(&self, argc, argv, &err);
    sqlite3_close(self.trace.db);
    rs_arena_free(&self.arena);
    return status == RS_OK ? EXIT_DONE : report_error(&err);
}
