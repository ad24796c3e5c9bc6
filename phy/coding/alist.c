/* MacKay's alist format. Its lines are: the numbers of columns and rows; the largest column and row
 * weights; every column's weight; every row's; then each column's rows, and each row's columns,
 * counted from 1. Zeros that pad a list are skipped, and so are comments from # on. */
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "core/array.h"
#include "phy/coding/ldpc.h"

typedef struct alist_reader {
    const rs_text *text;
    const char *at;
    size_t line; /* of the number last read */
    rs_arena *arena;
    rs_error *err;
    bool by_line; /* it has a line for each list */
} alist_reader;

/* The lists of the columns, or of the rows. */
typedef struct side {
    const char *name, *item;
    uint32_t largest_weight;
    rs_sparse lists;
} side;

#define FAIL(reader, ...) RS_FAIL_IN((reader)->err, (reader)->text, (reader)->line, __VA_ARGS__)

/* Moves to the next word. False at the end of the file. */
static bool find_word(alist_reader *reader)
{
    size_t line = reader->line;
    for (;; reader->at++) {
        if (*reader->at == '#')
            reader->at += strcspn(reader->at, "\n");
        if (*reader->at == '\0')
            return false;
        if (!isspace((unsigned char)*reader->at))
            break;
        line += *reader->at == '\n';
    }
    reader->line = line;
    return true;
}

static size_t word_length(const alist_reader *reader)
{
    return strcspn(reader->at, " \t\n\v\f\r#");
}

static bool at_padding(const alist_reader *reader)
{
    return *reader->at == '0' && word_length(reader) == 1;
}

static void skip_padding(alist_reader *reader)
{
    while (find_word(reader) && at_padding(reader))
        reader->at++;
}

/* `what` and, unless it is 0, `index` name the number in a message. */
static rs_status read_number(alist_reader *reader, const char *what, const char *of, size_t index,
                             size_t min, size_t max, uint32_t *number)
{
    const bool found = find_word(reader);
    const size_t length = word_length(reader);
    size_t value = 0, digits = 0;
    for (; digits < length && isdigit((unsigned char)reader->at[digits]) && value <= max; digits++)
        value = 10 * value + (size_t)(reader->at[digits] - '0');
    *number = (uint32_t)value;
    if (found && digits == length && value >= min && value <= max) {
        reader->at += length;
        return RS_OK;
    }
    char name[64];
    snprintf(name, sizeof name, index > 0 ? "%s %s %zu" : "%s %s", what, of, index);
    if (!found)
        return FAIL(reader, "the file ends before %s", name);
    return FAIL(reader, "%s is '%.*s'; expected a whole number, %zu to %zu", name,
                (int)RS_MIN(length, 20), reader->at, min, max);
}

static rs_status read_weights(alist_reader *reader, side *own)
{
    uint32_t *starts = own->lists.starts = RS_NEW(reader->arena, uint32_t, own->lists.rows + 1);
    if (!starts)
        return RS_OUT_OF_MEMORY(reader->err);
    for (size_t i = 0; i < own->lists.rows; i++) {
        uint32_t weight;
        RS_TRY(read_number(reader, "the weight of", own->name, i + 1, 0, own->largest_weight,
                           &weight));
        starts[i + 1] = starts[i] + weight;
        if (starts[i + 1] > RS_LDPC_MAX_LENGTH * RS_LDPC_MAX_COLUMN_WEIGHT)
            return FAIL(reader, "the %ss have more than %d ones", own->name,
                        RS_LDPC_MAX_LENGTH * RS_LDPC_MAX_COLUMN_WEIGHT);
    }
    return RS_OK;
}

static bool lists(const rs_sparse *matrix, size_t list, size_t item)
{
    for (size_t i = matrix->starts[list]; i < matrix->starts[list + 1]; i++)
        if (matrix->ones[i] == item)
            return true;
    return false;
}

/* Lines need not follow the lists. But where they do, a list of the wrong length is caught at its
 * own line, and not as some later fault. */
static rs_status check_line(const alist_reader *reader, const side *own, size_t list)
{
    alist_reader ahead = *reader;
    size_t entries = 0;
    for (; find_word(&ahead) && ahead.line == reader->line; ahead.at += word_length(&ahead))
        entries += !at_padding(&ahead);
    const size_t weight = rs_row_weight(&own->lists, list - 1);
    if (entries == weight || entries == 0)
        return RS_OK;
    return FAIL(reader, "%s %zu has %zu entries, but a weight of %zu", own->name, list, entries,
                weight);
}

/* Each one must also be in `other`, unless that is NULL. */
static rs_status read_lists(alist_reader *reader, side *own, const rs_sparse *other)
{
    rs_sparse *matrix = &own->lists;
    uint32_t *last_list = RS_NEW(reader->arena, uint32_t, matrix->columns + 1);
    matrix->ones = RS_NEW(reader->arena, uint32_t, matrix->starts[matrix->rows]);
    if (!last_list || !matrix->ones)
        return RS_OUT_OF_MEMORY(reader->err);
    for (uint32_t list = 1; list <= matrix->rows; list++) {
        skip_padding(reader);
        if (reader->by_line && rs_row_weight(matrix, list - 1) > 0)
            RS_TRY(check_line(reader, own, list));
        for (size_t i = matrix->starts[list - 1]; i < matrix->starts[list]; i++) {
            uint32_t item;
            RS_TRY(read_number(reader, "an entry of", own->name, list, 1, matrix->columns, &item));
            if (last_list[item] == list)
                return FAIL(reader, "%s %u lists %s %u twice", own->name, list, own->item, item);
            if (other && !lists(other, item - 1, list - 1))
                return FAIL(reader, "%s %u lists %s %u, but that %s does not list it", own->name,
                            list, own->item, item, own->item);
            last_list[item] = list;
            matrix->ones[i] = item - 1;
        }
    }
    return RS_OK;
}

static rs_status read_heading(alist_reader *reader, side *columns, side *rows)
{
    uint32_t n, m;
    RS_TRY(read_number(reader, "the number of", "columns", 0, 1, RS_LDPC_MAX_LENGTH, &n));
    RS_TRY(read_number(reader, "the number of", "rows", 0, 1, RS_LDPC_MAX_LENGTH, &m));
    columns->lists = (rs_sparse){.rows = n, .columns = m};
    rows->lists = (rs_sparse){.rows = m, .columns = n};
    RS_TRY(read_number(reader, "the largest weight of", "a column", 0, 1, RS_LDPC_MAX_COLUMN_WEIGHT,
                       &columns->largest_weight));
    RS_TRY(read_number(reader, "the largest weight of", "a row", 0, 1, n, &rows->largest_weight));
    RS_TRY(read_weights(reader, columns));
    RS_TRY(read_weights(reader, rows));
    if (columns->lists.starts[n] != rows->lists.starts[m])
        return FAIL(reader, "the weights of the rows add up to %u, and those of the columns to %u",
                    rows->lists.starts[m], columns->lists.starts[n]);
    return rows->lists.starts[m] > 0 ? RS_OK : FAIL(reader, "every weight is 0");
}

/* The lines from here on that have a word. */
static size_t count_lines(alist_reader ahead)
{
    size_t count = 0;
    for (; find_word(&ahead); count++)
        ahead.at += strcspn(ahead.at, "\n");
    return count;
}

rs_status rs_ldpc_read(const rs_text *alist, rs_arena *arena, rs_ldpc **ldpc, rs_error *err)
{
    alist_reader reader = {alist, alist->chars, 1, arena, err, false};
    side columns = {.name = "column", .item = "row"}, rows = {.name = "row", .item = "column"};
    RS_TRY(read_heading(&reader, &columns, &rows));
    reader.by_line = count_lines(reader) == columns.lists.rows + rows.lists.rows;
    RS_TRY(read_lists(&reader, &columns, NULL));
    RS_TRY(read_lists(&reader, &rows, &columns.lists));
    skip_padding(&reader);
    if (find_word(&reader))
        return FAIL(&reader, "'%.*s' follows the last row; expected the end of the file",
                    (int)RS_MIN(word_length(&reader), 20), reader.at);
    const rs_status status = rs_ldpc_build(&rows.lists, arena, ldpc, err);
    if (status == RS_EINPUT)
        rs_error_prefix(err, "%s:1", alist->name);
    return status;
}
