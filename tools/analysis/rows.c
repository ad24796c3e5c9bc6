#include "tools/analysis/rows.h"

#include <math.h>
#include <string.h>

#include "core/trace/json.h"
#include "tools/columns.h"

enum { ROWS_PER_PAGE = 10000 };

typedef struct writer {
    rs_query *query;
    int column_count;
    FILE *to;
    size_t rows;
    columns table;
} writer;

/* For people: six digits, and more for large values such as times, whose differences matter. */
static void format_short(double number, char text[RS_NUMBER_BYTES])
{
    snprintf(text, RS_NUMBER_BYTES, "%.*g", fabs(number) < 100 ? 6 : 9, number);
}

static text_cell read_cell(const writer *self, int column, bool exact, char buffer[RS_NUMBER_BYTES])
{
    const int type = sqlite3_column_type(self->query->statement, column);
    if (type != SQLITE_FLOAT)
        return (text_cell){rs_query_text(self->query, column), type == SQLITE_INTEGER};
    (exact ? rs_format_exact : format_short)(rs_query_real(self->query, column), buffer);
    return (text_cell){buffer, true};
}

static const char *column_name(const writer *self, int column)
{
    const char *name = sqlite3_column_name(self->query->statement, column);
    return name ? name : "";
}

static rs_status write_table(writer *self, rs_error *err)
{
    for (int i = 0; i < self->column_count; i++)
        columns_text(&self->table, column_name(self, i));
    while (!ferror(self->to) && rs_query_next(self->query)) {
        for (int i = 0; i < self->column_count; i++) {
            char buffer[RS_NUMBER_BYTES];
            const text_cell cell = read_cell(self, i, false, buffer);
            if (cell.numeric)
                columns_number(&self->table, "%s", cell.text);
            else
                columns_text(&self->table, cell.text);
        }
        if (++self->rows % ROWS_PER_PAGE == 0)
            RS_TRY(columns_print(&self->table, self->to, err));
    }
    return columns_print(&self->table, self->to, err);
}

/* A spreadsheet would run text that starts like a formula, unless an apostrophe comes first. */
static void write_csv_cell(text_cell cell, bool last, FILE *to)
{
    const char first = cell.text[strspn(cell.text, " ")];
    const bool formula = !cell.numeric && first && strchr("=+-@\t\r", first);
    if (formula || strpbrk(cell.text, ",;\t\"\r\n")) {
        fputs(formula ? "\"'" : "\"", to);
        for (const char *c = cell.text; *c; c++) {
            if (*c == '"')
                putc('"', to);
            putc(*c, to);
        }
        putc('"', to);
    } else {
        fputs(cell.text, to);
    }
    putc(last ? '\n' : ',', to);
}

static void write_csv(writer *self)
{
    const int last = self->column_count - 1;
    for (int i = 0; i <= last; i++)
        write_csv_cell((text_cell){column_name(self, i), false}, i == last, self->to);
    for (; !ferror(self->to) && rs_query_next(self->query); self->rows++)
        for (int i = 0; i <= last; i++) {
            char buffer[RS_NUMBER_BYTES];
            write_csv_cell(read_cell(self, i, true, buffer), i == last, self->to);
        }
}

static void write_json_text(const char *text, FILE *to)
{
    for (const unsigned char *c = (const unsigned char *)text; *c; c++)
        if (*c == '"' || *c == '\\')
            fprintf(to, "\\%c", *c);
        else if (*c < ' ')
            fprintf(to, "\\u%04x", *c);
        else
            putc(*c, to);
}

/* A reader would keep only one of two columns of the same name, so the second is "name:2". */
static void write_json_key(const writer *self, int column)
{
    int uses = 1;
    for (int i = 0; i < column; i++)
        uses += strcmp(column_name(self, i), column_name(self, column)) == 0;
    fputs(column ? ", \"" : "\"", self->to);
    write_json_text(column_name(self, column), self->to);
    if (uses > 1)
        fprintf(self->to, ":%d", uses);
    fputs("\": ", self->to);
}

static void write_json_value(const writer *self, int column)
{
    const int type = sqlite3_column_type(self->query->statement, column);
    char buffer[RS_NUMBER_BYTES];
    const text_cell cell = read_cell(self, column, true, buffer);
    if (type == SQLITE_NULL ||
        (type == SQLITE_FLOAT && isinf(rs_query_real(self->query, column)))) {
        fputs("null", self->to);
    } else if (cell.numeric) {
        fputs(cell.text, self->to);
    } else {
        putc('"', self->to);
        write_json_text(cell.text, self->to);
        putc('"', self->to);
    }
}

static void write_json(writer *self)
{
    putc('[', self->to);
    for (; !ferror(self->to) && rs_query_next(self->query); self->rows++) {
        fputs(self->rows ? ",\n {" : "{", self->to);
        for (int i = 0; i < self->column_count; i++) {
            write_json_key(self, i);
            write_json_value(self, i);
        }
        putc('}', self->to);
    }
    fputs("]\n", self->to);
}

void write_html_text(const char *text, FILE *to)
{
    for (; *text; text++)
        if (strchr("<>&\"'", *text))
            fprintf(to, "&#%d;", *text);
        else
            putc(*text, to);
}

static void write_html_cell(const char *tag, text_cell cell, FILE *to)
{
    fprintf(to, "<%s%s>", tag, cell.numeric ? " class=\"number\"" : "");
    write_html_text(cell.text, to);
    fprintf(to, "</%s>", tag);
}

rs_status rows_write_html(rs_query query, size_t limit, FILE *to, rs_error *err)
{
    writer self = {&query, sqlite3_column_count(query.statement), .to = to};
    char buffer[RS_NUMBER_BYTES];
    fputs("<div class=\"rows\"><table>\n<thead><tr>", to);
    for (int i = 0; i < self.column_count; i++) {
        const bool numeric = read_cell(&self, i, false, buffer).numeric;
        write_html_cell("th", (text_cell){column_name(&self, i), numeric}, to);
    }
    fputs("</tr></thead>\n<tbody>\n", to);
    do {
        if (++self.rows > limit)
            continue;
        fputs("<tr>", to);
        for (int i = 0; i < self.column_count; i++)
            write_html_cell("td", read_cell(&self, i, false, buffer), to);
        fputs("</tr>\n", to);
    } while (rs_query_next(&query));
    fputs("</tbody></table></div>\n", to);
    if (self.rows > limit)
        fprintf(to, "<p class=\"note\">The first %zu rows of %zu; relaysim sql gives all.</p>\n",
                limit, self.rows);
    return rs_query_end(&query, err);
}

rs_status rows_write(rs_query query, rows_format format, FILE *to, size_t *count, rs_error *err)
{
    const int column_count = sqlite3_column_count(query.statement);
    writer self = {&query, column_count, to, .table.count = (size_t)column_count};
    rs_status status = RS_OK;
    if (column_count == 0)
        rs_query_next(&query);
    else if (format == ROWS_TABLE)
        status = write_table(&self, err);
    else if (format == ROWS_CSV)
        write_csv(&self);
    else
        write_json(&self);
    columns_free(&self.table);
    *count = self.rows;
    return rs_query_finish(&query, status, err);
}
