/* Gives a table's columns to the fields that were asked for, and says which went where. */
#include "core/text/table_private.h"

#include <assert.h>
#include <string.h>

#include "core/array.h"

enum { MOST_COLUMNS = 1 << 14 };

rs_text_cell rs_sheet_renamed(const rs_sheet *table, rs_text_cell heading)
{
    const rs_value *columns = table->options.columns;
    for (size_t i = 0; columns && i < columns->field_count; i++)
        if (columns->fields[i].type == RS_VALUE_TEXT &&
            rs_cell_equals(heading, rs_cell_of(columns->fields[i].key)))
            return rs_cell_of(columns->fields[i].text);
    return heading;
}

static void note_lookalike(rs_sheet *table, rs_text_cell cell)
{
    for (int f = 0; f < table->field_count; f++) {
        const rs_field *field = &table->format->fields[f];
        const size_t length = strcspn(field->names, "|");
        if (rs_cell_length(cell) > length && strncasecmp(cell.start, field->names, length) == 0 &&
            !rs_heading_rules_out(cell, field))
            table->found[f].lookalike = cell;
    }
}

static rs_status name_column(rs_sheet *table, rs_text_cell written, bool stated, rs_error *err)
{
    if (table->column_count == MOST_COLUMNS)
        return RS_FAIL_ROW(err, &table->rows, "there are more than %d columns", MOST_COLUMNS);
    if (!RS_RESERVE(table->columns, table->column_capacity, table->column_count + 1))
        return RS_OUT_OF_MEMORY(err);
    const int column = (int)table->column_count++;
    const rs_text_cell cell = rs_sheet_renamed(table, written);
    const rs_heading heading = rs_heading_read(cell, table->format->fields);
    stated |= cell.start != written.start;
    table->columns[column] = (rs_sheet_column){written, cell, heading.field, stated};
    if (heading.field < 0) {
        note_lookalike(table, cell);
        return RS_OK;
    }
    rs_sheet_place *place = &table->found[heading.field];
    /* A heading from the option ranks below 0, so before any of the file's. */
    const int rank = stated ? heading.rank - 10 * RS_WILDCARD_RANK : heading.rank;
    if (place->column < 0 || rank < place->rank) {
        place->column = column;
        place->rank = rank;
        place->rival = -1;
        place->unit = heading.unit;
    } else if (rank == place->rank && place->rival < 0) {
        place->rival = column;
    }
    return RS_OK;
}

static rs_status name_from_text(rs_sheet *table, const char *headings, bool stated, rs_error *err)
{
    for (const char *end;; headings = end + 1) {
        end = strchrnul(headings, ',');
        RS_TRY(name_column(table, rs_cell_trimmed((rs_text_cell){headings, end}), stated, err));
        if (!*end)
            return RS_OK;
    }
}

static bool are_headings(const rs_value *columns)
{
    for (size_t i = 0; i < columns->item_count; i++)
        if (columns->items[i].type != RS_VALUE_TEXT)
            return false;
    for (size_t i = 0; i < columns->field_count; i++)
        if (columns->fields[i].type != RS_VALUE_TEXT)
            return false;
    return columns->type == RS_VALUE_TEXT || columns->item_count + columns->field_count > 0;
}

static rs_status check_renaming(const rs_sheet *table, const rs_value *renaming, rs_error *err)
{
    for (size_t c = 0; c < table->column_count; c++)
        if (rs_cell_equals(table->columns[c].written, rs_cell_of(renaming->key)))
            return RS_OK;
    return RS_FAIL_ROW(err, &table->rows,
                       "the option columns renames \"%.60s\", but no column has that heading",
                       renaming->key);
}

/* From the option's list, or else from `headings`, or else from the current cells. */
rs_status rs_sheet_name_columns(rs_sheet *table, const char *headings, rs_error *err)
{
    const rs_value *columns = table->options.columns;
    if (columns && !are_headings(columns))
        return RS_FAIL_AT(err, columns,
                          "columns: expected a heading for each column, such as { \"time (ms)\", "
                          "\"\", \"depth\" }, or new ones for some, such as { Tiefe = \"depth\" }");
    if (columns && columns->type == RS_VALUE_TEXT)
        return name_from_text(table, columns->text, true, err);
    for (size_t i = 0; columns && i < columns->item_count; i++)
        RS_TRY(name_column(table, rs_cell_of(columns->items[i].text), true, err));
    if (table->column_count == 0 && headings)
        RS_TRY(name_from_text(table, headings, false, err));
    if (table->column_count == 0)
        for (size_t i = 0; i < table->rows.count; i++)
            RS_TRY(name_column(table, table->rows.cells[i], false, err));
    for (size_t i = 0; columns && i < columns->field_count; i++)
        RS_TRY(check_renaming(table, &columns->fields[i], err));
    return RS_OK;
}

rs_status rs_sheet_check_columns(rs_sheet *table, rs_error *err)
{
    for (int f = 0; f < table->field_count; f++) {
        const rs_field *field = &table->format->fields[f];
        rs_sheet_place *place = &table->found[f];
        if (!rs_sheet_measures(table, f))
            continue;
        /* An instrument lists its main sensor first. */
        if (place->rival >= 0 && (table->dialect == &rs_plain_table ||
                                  field->measure == RS_MEASURE_TIME || place->rank < 0))
            return RS_FAIL_IN(err, table->rows.text, table->header_line,
                              "columns %d and %d could both be the %.*s; say which with the option "
                              "columns = { ... }, giving \"\" for the other",
                              place->column + 1, place->rival + 1, RS_FIELD_SHOWN(*field));
        if (!rs_scale_of(place->unit, field->measure, &place->scale))
            return RS_FAIL_IN(err, table->rows.text, table->header_line,
                              "\"%.*s\" is not a known unit of %.*s; give another with the option "
                              "columns = { [\"%.*s\"] = \"%.*s (UNIT)\" }",
                              RS_CELL_SHOWN(place->unit), RS_FIELD_SHOWN(*field),
                              RS_CELL_SHOWN(rs_sheet_column_of(table, f)->written),
                              RS_FIELD_SHOWN(*field));
    }
    return RS_OK;
}

rs_status rs_sheet_need(const rs_sheet *table, int field, rs_error *err)
{
    if (rs_sheet_has(table, field))
        return RS_OK;
    return RS_FAIL_IN(err, table->rows.text, table->header_line,
                      "no column is headed \"%.*s\"; if it has another name, give the option "
                      "columns = { [\"ITS NAME\"] = \"%.*s\" }",
                      RS_FIELD_SHOWN(table->format->fields[field]),
                      RS_FIELD_SHOWN(table->format->fields[field]));
}

rs_status rs_sheet_refuse_lookalike(const rs_sheet *table, int field, rs_error *err)
{
    const rs_text_cell heading = table->found[field].lookalike;
    if (rs_sheet_has(table, field) || !heading.start)
        return RS_OK;
    return RS_FAIL_IN(err, table->rows.text, table->header_line,
                      "the column \"%.*s\" may or may not be the %.*s; give the option "
                      "columns = { [\"%.*s\"] = \"%.*s\" }, or columns = { [\"%.*s\"] = \"\" }",
                      RS_CELL_SHOWN(heading), RS_FIELD_SHOWN(table->format->fields[field]),
                      RS_CELL_SHOWN(heading), RS_FIELD_SHOWN(table->format->fields[field]),
                      RS_CELL_SHOWN(heading));
}

rs_status rs_sheet_ambiguous(const rs_sheet *table, int field, const char *cause, const char *one,
                             const char *other, rs_error *err)
{
    assert(rs_sheet_has(table, field));
    const rs_text_cell heading = rs_sheet_column_of(table, field)->written;
    return RS_FAIL_IN(err, table->rows.text, table->header_line,
                      "%s; if so, give the option columns = { [\"%.*s\"] = \"%s\" }, and if not, "
                      "columns = { [\"%.*s\"] = \"%s\" }",
                      cause, RS_CELL_SHOWN(heading), one, RS_CELL_SHOWN(heading), other);
}

static void describe_field(const rs_sheet *table, int f)
{
    static const char *const usual_units[] = {
        [RS_MEASURE_TIME] = "s",           [RS_MEASURE_LENGTH] = "m",
        [RS_MEASURE_DEPTH] = "m",          [RS_MEASURE_SPEED] = "m/s",
        [RS_MEASURE_LATITUDE] = "degrees", [RS_MEASURE_LONGITUDE] = "degrees",
        [RS_MEASURE_TEMPERATURE] = "degC", [RS_MEASURE_PRESSURE] = "dbar",
        [RS_MEASURE_SALINITY] = "PSU",     [RS_MEASURE_CONDUCTIVITY] = "mS/cm",
        [RS_MEASURE_BYTES] = "bytes"};
    static const char *const orders[] = {[RS_DATES_AUTO] = "",
                                         [RS_DATES_DMY] = ", day first",
                                         [RS_DATES_MDY] = ", month first",
                                         [RS_DATES_YMD] = ", year first"};
    const rs_sheet_place *place = &table->found[f];
    const rs_measure measure = rs_sheet_measure(table, f);
    const bool time = measure == RS_MEASURE_TIME;
    char more[256] = "";
    if (time && table->time_form > RS_TIME_SECONDS && !place->scale.dated)
        rs_append(more, sizeof more, ", as %s%s",
                  table->time_form == RS_TIME_OF_DAY  ? "times of day"
                  : table->time_form == RS_TIME_ZONED ? "dates with a zone"
                                                      : "dates in UTC",
                  orders[table->dates]);
    else if (place->unit_in_cells)
        rs_append(more, sizeof more, ", in the units in its cells");
    else if (usual_units[measure] && rs_sheet_has_unit(table, f))
        rs_append(more, sizeof more, ", in %.*s", RS_CELL_SHOWN(place->unit));
    else if (usual_units[measure])
        rs_append(more, sizeof more, ", taken to be in %s", usual_units[measure]);
    if (time && table->time_form == RS_TIME_LOCAL && table->date_column >= 0)
        rs_append(more, sizeof more, "; dates in column %d", table->date_column + 1);
    if (place->hemisphere >= 0)
        rs_append(more, sizeof more, "; hemisphere in column %d", place->hemisphere + 1);
    if (place->quality >= 0)
        rs_append(more, sizeof more, "; quality flags in column %d", place->quality + 1);
    rs_account_note(table->account, "%.*s: column %d, \"%.*s\"%s",
                    RS_FIELD_SHOWN(table->format->fields[f]), place->column + 1,
                    RS_CELL_SHOWN(rs_sheet_column_of(table, f)->written), more);
}

static bool is_read(const rs_sheet *table, int column)
{
    for (int f = 0; f < table->field_count; f++) {
        const rs_sheet_place *place = &table->found[f];
        if (rs_sheet_has(table, f) &&
            (column == place->column || column == place->hemisphere || column == place->quality))
            return true;
    }
    return column == table->date_column && table->time_form == RS_TIME_LOCAL;
}

void rs_sheet_describe(const rs_sheet *table)
{
    char text[200] = "";
    if (table->decimal == ',')
        rs_append(text, sizeof text, ", with a decimal comma");
    if (table->other_lines > 0)
        rs_append(text, sizeof text, "; what follows from line %zu is no part of it",
                  table->first_other);
    rs_account_note(table->account, "the table is lines %zu to %zu%s", table->first_row,
                    table->last_row, text);
    for (int f = 0; f < table->field_count; f++)
        if (rs_sheet_has(table, f))
            describe_field(table, f);
    text[0] = '\0';
    for (size_t c = 0; c < table->column_count; c++) {
        const rs_text_cell heading = table->columns[c].written;
        if (heading.start == heading.end || is_read(table, (int)c))
            continue;
        const bool full = strlen(text) > 120;
        rs_append(text, sizeof text, "%s%.*s", *text ? ", " : "",
                  RS_CELL_SHOWN(full ? rs_cell_of("...") : heading));
        if (full)
            break;
    }
    if (*text)
        rs_account_note(table->account, "other columns: %s", text);
}
